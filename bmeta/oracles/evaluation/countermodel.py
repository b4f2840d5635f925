"""Looks through small models, smallest first, for one that makes a predicate false."""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, islice, product
from random import Random

from bmeta.notation.syntax import Node, free_types, given_sets
from bmeta.notation.types import INTEGER, Type
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT
from bmeta.oracles.evaluation.meanings.sequences import sequence
from bmeta.oracles.evaluation.model import UNBOUNDED, Model
from bmeta.oracles.evaluation.values import Interval, Value

_MOST_PER_TYPE = 70
_OFTEN_UNBOUNDED: list[Value] = [
    *(Interval(*bounds) for bounds in UNBOUNDED),
    *map(frozenset, ((), (0,), (-1, 1))),
]


class Pool:
    """The literals of some formulas, which are the values most likely to matter to them."""

    def __init__(self, formulas: Sequence[Node]) -> None:
        nodes = [node for formula in formulas for node in formula.walk()]
        written = [int(node.text) for node in nodes if node.op == "number"]
        if any(node.op in ("NAT", "NAT1", "INT", "MAXINT", "MININT") for node in nodes):
            written += [MAXINT, MININT]
        near = [n + step for n in dict.fromkeys(written) for step in (0, 1, -1)]
        self.numbers = list(dict.fromkeys([0, 1, -1, 2, 3, -2, *near]))
        self.names: dict[str, list[Value]] = {
            kind: list(dict.fromkeys([*(node.text for node in nodes if node.op == op), *"123"]))
            for kind, op in (("BIG", "big"), ("STRING", "string"))
        }
        self.chooses = any(node.op == "choice" for node in nodes)

    def values(self, of_type: Type, size: int) -> list[Value]:
        """Returns the first values of a type, smallest first; all of them, if they are few."""
        match of_type.kind:
            case "given":
                return list(range(1, size + 1))
            case "POW":
                base = self.values(of_type.element, size)[:12]
                subsets = (
                    frozenset(c) for n in range(len(base) + 1) for c in combinations(base, n)
                )
                return list(islice(subsets, _MOST_PER_TYPE))
            case "*":
                left, right = (self.values(part, size)[:6] for part in of_type.args)
                return [(left[i], right[j]) for i, j in by_total([len(left), len(right)])]
            case "struct":
                parts = [self.values(part, size)[:6] for part in of_type.args]
                places = islice(by_total([*map(len, parts)]), _MOST_PER_TYPE)
                return [tuple(map(list.__getitem__, parts, chosen)) for chosen in places]
            case "enumerated":
                return list(range(1, len(of_type.labels) + 1))
            case "INTEGER":
                return self.numbers[:_MOST_PER_TYPE]
        return self.names.get(of_type.kind, [False, True])


def by_total(limits: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yields every tuple of numbers below the limits, in order of their sum."""

    def summing_to(total: int, place: int) -> Iterator[tuple[int, ...]]:
        if place == len(limits):
            yield ()
            return
        for first in range(max(0, total - room[place + 1]), min(total, limits[place] - 1) + 1):
            for rest in summing_to(total - first, place + 1):
                yield (first, *rest)

    room = [sum(limit - 1 for limit in limits[place:]) for place in range(len(limits) + 1)]
    for total in range(room[0] + 1):
        yield from summing_to(total, 0)


def _small_sequences(items: list[Value]) -> list[Value]:
    return [sequence(chosen) for n in range(4) for chosen in product(items[:3], repeat=n)]


@lru_cache(maxsize=512)
def _picks(limits: tuple[int, ...], budget: int, seed: int) -> list[tuple[int, ...]]:
    """Returns all the tuples below the limits if they are few, or the least and a random spread."""
    if math.prod(limits) <= budget:
        return list(by_total(limits))
    random = Random(seed)
    spread = [tuple(map(random.randrange, limits)) for _ in range(budget // 2)]
    return [*islice(by_total(limits), budget // 2), *spread]


def small_models(
    formulas: Sequence[Node],
    budget: int,
    largest: int = 3,
    sequences: Collection[str] = (),
    reach: int = 0,
    infinite: bool = False,
) -> Iterator[Model]:
    """Yields about `budget` for each size of carrier: the smallest, and then a random spread.

    The identifiers in `sequences` get only sequences for values. Integers go out to `reach`.
    With `infinite`, sets of integers are often unbounded.
    """
    types, sets, pool = free_types(formulas), given_sets(formulas), Pool(formulas)
    pool.numbers = list(dict.fromkeys([*pool.numbers, *range(reach), *range(0, -reach, -1)]))
    for size in range(1, largest + 1) if sets else (1,):
        options = [
            _small_sequences(pool.values(t.element.args[1], size))
            if name in sequences
            else _OFTEN_UNBOUNDED
            if infinite and t.args == (INTEGER,)
            else pool.values(t, size)
            for name, t in types.items()
        ]
        limits = (*map(len, options), 6 if pool.chooses else 1)
        sizes = dict.fromkeys(sets, size)
        for *places, choice in _picks(limits, budget, size):
            values = dict(zip(types, map(list.__getitem__, options, places), strict=True))
            yield Model(sizes, types, values, choice)
