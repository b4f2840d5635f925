"""Makes a counterexample as small as it will go."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import permutations

from bmeta.decide import limits
from bmeta.decide.clock import OutOfTime
from bmeta.notation.types import INTEGER, Type, given
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.meanings.sequences import as_list, sequence
from bmeta.oracles.evaluation.model import Model


def _smaller_numbers(n: int) -> Iterator[int]:
    sign, step = (1 if n > 0 else -1), abs(n)
    if n < 0:
        yield -n
    while step:
        yield n - sign * step
        step //= 2


def _smaller(value: v.Value, t: Type) -> Iterator[v.Value]:
    if isinstance(value, v.Interval):
        yield from map(frozenset, ((), (0,), (1,), (0, 1)))
        if value.size != v.INFINITE:
            yield from (v.interval(value.low, n) for n in _smaller_numbers(value.high))
            yield from (v.interval(n, value.high) for n in _smaller_numbers(value.low))
    elif t.kind == "POW":
        items = sorted(value, key=v.sort_key)
        yield from (frozenset(items[:n]) for n in (0, len(items) // 2) if n < len(items))
        if t.element.args[:1] == (INTEGER,) and t.element.kind == "*" and (row := as_list(value)):
            yield from (sequence(row[:n] + row[n + 1 :]) for n in range(len(row)))
        yield from (value - {item} for item in items)
        yield from (value - {item} | {new} for item in items for new in _smaller(item, t.element))
    elif t.is_tuple:
        for n, part in enumerate(t.args):
            yield from ((*value[:n], new, *value[n + 1 :]) for new in _smaller(value[n], part))
    elif t.kind in ("given", "enumerated"):
        yield from range(1, value)
    elif t == INTEGER:
        yield from _smaller_numbers(value)
    elif value is True:
        yield False


def _renamed(value: v.Value, t: Type, of: Type, change: Callable[[int], int]) -> v.Value:
    if t == of:
        return change(value)
    if t.is_tuple:
        return tuple(
            [_renamed(part, own, of, change) for part, own in zip(value, t.args, strict=True)]
        )
    if t.kind == "POW" and isinstance(value, frozenset):
        return frozenset([_renamed(item, t.element, of, change) for item in value])
    return value


def _everywhere(model: Model, of: Type, change: Callable[[int], int]) -> Model:
    return replace(
        model, values={n: _renamed(x, model.types[n], of, change) for n, x in model.values.items()}
    )


def _merge(gone: int, into: int, element: int) -> int:
    """Removes one element from a carrier, and renumbers those above it."""
    element = into if element == gone else element
    return element - (element > gone)


def _numbers_in(model: Model) -> list[int]:
    found: set[int] = set()
    _everywhere(model, INTEGER, lambda n: found.add(n) or n)  # type: ignore[func-returns-value]
    return sorted(found, key=abs, reverse=True)


def _smaller_models(model: Model) -> Iterator[Model]:
    for name, size in model.sizes.items():
        for gone, into in permutations(range(size, 0, -1), 2) if size < 7 else [(size, 1)]:
            merged = _everywhere(model, given(name), partial(_merge, gone, into))
            yield replace(merged, sizes={**model.sizes, name: size - 1})
    for name, value in model.values.items():
        yield from (model.assign(name, small) for small in _smaller(value, model.types[name]))
    # A number often must be the same in several values, and so can shrink only in all at once.
    for old in _numbers_in(model):
        for new in _smaller_numbers(old):
            yield _everywhere(model, INTEGER, lambda n: new if n == old else n)  # noqa: B023


def shrunk(model: Model, fails: Callable[[Model], bool]) -> Model:
    tries = iter(range(limits.TRIES_TO_SHRINK // (1 + len(model.values) // limits.MANY_NAMES)))
    with suppress(OutOfTime):
        while smaller := next(
            (m for m, _ in zip(_smaller_models(model), tries, strict=False) if fails(m)), None
        ):
            model = smaller
    return model
