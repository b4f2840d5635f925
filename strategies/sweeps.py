"""Values for the identifiers of a typed formula: all the small ones, and varied larger ones."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, combinations, islice, product
from operator import eq, lt
from random import Random

from bmeta.notation.types import INTEGER, Type
from bmeta.oracles.evaluation.meanings.sequences import sequence
from bmeta.oracles.evaluation.model import UNBOUNDED, Model
from bmeta.oracles.evaluation.values import Interval, Value
from bmeta.strategies.tape import Tape

_MOST_MEMBERS = 9
_SHAPES: tuple[Callable[[Value, Value], bool], ...] = (
    lambda x, y: x == 1, lambda x, y: y == 1, eq, lambda x, y: y == x + 1, lt,
)  # fmt: skip


def unions(blocks: Sequence[frozenset[Value]]) -> list[Value]:
    chosen = (some for n in range(len(blocks) + 1) for some in combinations(blocks, n))
    return [frozenset[Value]().union(*some) for some in chosen]


def is_sequence_type(t: Type) -> bool:
    return t.kind == "POW" and t.element.kind == "*" and t.element.args[0] == INTEGER


def _small(t: Type, size: int, outermost: bool = False) -> list[Value]:
    if t.kind == "given":
        return list(range(1, size + 1))
    if t == INTEGER:
        return list(range(-2, size + 3) if outermost else range(size + 2))
    if t.is_tuple:
        return list(product(*[_small(part, size) for part in t.args]))
    if t.kind != "POW":
        return [False, True]
    if t.element == INTEGER and outermost:
        finite = unions([frozenset([n]) for n in range(-1, size + 1)])
        return [*finite, *(Interval(*bounds) for bounds in UNBOUNDED)]
    members = _small(t.element, size)
    if not is_sequence_type(t):
        return unions([frozenset([member]) for member in members[:_MOST_MEMBERS]])
    items = _small(t.element.args[1], size)[: 1 + size]
    rows = [sequence(row) for n in range(size + 2) for row in product(items, repeat=n)]
    if outermost:
        rows += [frozenset(some) for n in (1, 2) for some in combinations(members[:6], n)]
    return list(dict.fromkeys(rows))


def spread(options: Sequence[Sequence[Value]], budget: int) -> Iterator[tuple[Value, ...]]:
    """Yields every tuple, or a random sample of as many as the budget allows."""
    if math.prod(map(len, options)) <= budget:
        return product(*options)
    random = Random(0)
    return (tuple([random.choice(values) for values in options]) for _ in range(budget))


def _extreme(t: Type, size: int) -> list[Value]:
    """Returns sets that are empty, single or whole, and relations that are a star or a chain."""
    is_flat = t.kind == "POW" and not any(part.args for part in t.element.args)
    if not is_flat or t.element.kind == "POW" or is_sequence_type(t):
        return _small(t, 2, outermost=True)[:8]
    members = _small(t.element, size)
    sets = [[], members[:1], members]
    if t.element.kind == "*":
        sets += [[pair for pair in members if has(*pair)] for has in _SHAPES]
    return list(dict.fromkeys(map(frozenset, sets)))


def small_models(types: Mapping[str, Type], sets: Sequence[str], budget: int) -> Iterator[Model]:
    """Yields the models of up to three elements, within a budget per size, then extreme ones."""
    for size in (1, 2, 3, 4):
        options = [
            _small(t, size, outermost=True) if size < 4 else _extreme(t, size)
            for t in types.values()
        ]
        if size != 3 or math.prod(map(len, options)) <= budget:
            for values in spread(options, budget):
                yield Model(dict.fromkeys(sets, size), types, dict(zip(types, values, strict=True)))


def _relation(tape: Tape, sources: list[Value], targets: list[Value]) -> Iterator[Value]:
    style = tape.below(6)
    if style == 4:  # a star, whose hub is the first element
        return ((x, targets[0]) for x in sources if tape.below(8))
    if style == 5:
        return ((sources[0], y) for y in targets if tape.below(8))
    if style == 0:  # a long chain, perhaps closed
        chain_ = list(zip(sources, chain(targets[1:], targets[: tape.below(2)]), strict=False))
        return islice(chain_, tape.below(2), None)
    if style == 1:
        return ((x, tape.pick(targets)) for x in sources if tape.below(6))
    return (pair for pair in product(sources, targets) if bool(tape.below(7)) == (style == 2))


def _varied(tape: Tape, t: Type, size: int) -> Value:
    if t == INTEGER:
        return tape.below(size + 4) - 2
    if t.is_tuple:
        return tuple([_varied(tape, part, size) for part in t.args])
    if t.kind != "POW":
        return tape.pick(_small(t, size))
    if is_sequence_type(t) and tape.below(4):
        length = tape.below(size + 2)
        return sequence([_varied(tape, t.element.args[1], min(size, 3)) for _ in range(length)])
    if t.element.kind == "*" and not any(part.args for part in t.element.args):
        return frozenset(_relation(tape, *[_small(part, size) for part in t.element.args]))
    count = tape.pick((0, 1, 2, size, 2 * size))
    return frozenset([_varied(tape, t.element, size) for _ in range(count)])


def varied_model(tape: Tape, types: Mapping[str, Type], sets: Sequence[str]) -> Model:
    """Builds a model with long chains and sequences, and with dense and sparse relations."""
    size = 3 + tape.below(6)
    values = {name: _varied(tape, t, size) for name, t in types.items()}
    return Model(dict.fromkeys(sets, size), types, values)
