"""Sequences: functions whose domain is 1..n."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count, permutations, product

from bmeta.notation.operators import Op
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.meanings.sets import card, without_empty
from bmeta.oracles.evaluation.values import Set, Value


def sequence(items: Iterable[Value]) -> frozenset[Value]:
    return frozenset(enumerate(map(v.concrete, items), 1))


def as_list(s: Set) -> list[Value] | None:
    if v.size_of(s) == v.INFINITE:
        return None
    table = dict(pairs := v.concrete(s))
    places = range(1, len(pairs) + 1)
    return [table[n] for n in places] if all(n in table for n in places) else None


def _items(s: Set, at_least: int = 0) -> list[Value]:
    items = as_list(s)
    if items is None or not 0 <= at_least <= len(items):
        raise v.Undefined
    return items


def _admits(s: Set, injective: bool, candidate: Set) -> bool:
    items = as_list(candidate)
    if items is None or (injective and len(set(items)) < len(items)):
        return False
    return all(v.contains(s, item) for item in items)


def _generate(s: Set, injective: bool) -> Iterator[Value]:
    base, complete = v.some_members(s)
    base.sort(key=v.sort_key)
    for length in range(len(base) + 1) if injective or not base else count():
        v.spend(length)
        yield from map(
            sequence, permutations(base, length) if injective else product(base, repeat=length)
        )
    if not complete:
        raise v.Unknown


def _sequences(s: Set, injective: bool) -> v.LazySet:
    size = v.size_of(s)
    if size == 0:
        size = 1
    elif size is not None:
        size = None if injective and size != v.INFINITE else v.INFINITE
    return v.LazySet(partial(_admits, s, injective), partial(_generate, s, injective), size)


def _permutations(s: Set) -> v.LazySet:
    length = card(s)
    return v.LazySet(
        lambda candidate: _admits(s, True, candidate) and card(candidate) == length,
        lambda: map(sequence, permutations(v.concrete(s))),
    )


FUNCTIONS: dict[Op, Callable[..., Value]] = {
    "sequence": lambda *items: sequence(items),
    "seq": lambda s: _sequences(s, False),
    "seq1": lambda s: without_empty(_sequences(s, False)),
    "iseq": lambda s: _sequences(s, True),
    "iseq1": lambda s: without_empty(_sequences(s, True)),
    "perm": _permutations,
    "size": lambda s: len(_items(s)),
    "rev": lambda s: sequence(_items(s)[::-1]),
    "first": lambda s: _items(s, 1)[0],
    "last": lambda s: _items(s, 1)[-1],
    "front": lambda s: sequence(_items(s, 1)[:-1]),
    "tail": lambda s: sequence(_items(s, 1)[1:]),
    "concat": lambda s, t: sequence(_items(s) + _items(t)),
    "prepend": lambda x, s: sequence([x, *_items(s)]),
    "append": lambda s, x: sequence([*_items(s), x]),
    "take": lambda s, n: sequence(_items(s, n)[:n]),
    "drop": lambda s, n: sequence(_items(s, n)[n:]),
    "conc": lambda s: sequence([item for part in _items(s) for item in _items(part)]),
}
