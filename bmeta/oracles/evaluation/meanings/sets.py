"""The meanings of the connectives and of the operators on sets."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce

from bmeta.notation.operators import Op
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.values import Set, Value

EMPTY: Set = frozenset()


def union(a: Set, b: Set) -> Set:
    if isinstance(a, frozenset) and isinstance(b, frozenset):
        return a | b

    def generate() -> Iterator[Value]:
        (first, all_first), (second, all_second) = v.some_members(a), v.some_members(b)
        yield from dict.fromkeys(first + second)
        if not (all_first and all_second):
            raise v.Unknown

    def has(x: Value) -> bool:
        return not v.both(lambda: not v.contains(a, x), lambda: not v.contains(b, x))

    infinite = v.INFINITE in (v.size_of(a), v.size_of(b))
    return v.LazySet(has, generate, v.INFINITE if infinite else None)


def inter(a: Set, b: Set) -> Set:
    if isinstance(a, v.Interval) and isinstance(b, v.Interval):
        return v.interval(max(a.low, b.low), min(a.high, b.high))
    if isinstance(b, frozenset) or v.beyond_reach(a):
        a, b = b, a
    return v.selected(a, lambda x: v.contains(b, x))


def _without_an_end(a: v.Interval, b: Set) -> Set | None:
    """Returns the difference, if it is again an interval."""
    if isinstance(b, frozenset) and len(b) == 1:
        b = v.Interval(min(b), min(b))
    if not isinstance(b, v.Interval):
        return None
    if b.low <= a.low:
        return EMPTY if a.high <= b.high else v.interval(max(a.low, b.high + 1), a.high)
    return v.interval(a.low, min(a.high, b.low - 1)) if a.high <= b.high else None


def difference(a: Set, b: Set) -> Set:
    if isinstance(a, v.Interval) and (exact := _without_an_end(a, b)) is not None:
        return exact
    rest = v.selected(a, lambda x: not v.contains(b, x))
    if isinstance(rest, v.LazySet) and v.size_of(a) == v.INFINITE and isinstance(b, frozenset):
        rest.size = v.INFINITE
    return rest


def union_of(family: Iterable[Set]) -> Set:
    return reduce(union, family, EMPTY)


def inter_of(family: Iterable[Set]) -> Set:
    sets = list(family)
    if not sets:
        raise v.Undefined
    return reduce(inter, sets)


def card(s: Set) -> int:
    size = v.size_of(s)
    if size == v.INFINITE:
        raise v.Undefined
    if size == v.HUGE:
        raise v.Unknown
    return len(v.concrete(s)) if size is None else int(size)


def without_empty(family: v.LazySet) -> Set:
    """Removes the empty set from a family that has it as a member."""
    size = family.size if family.size in (None, v.HUGE, v.INFINITE) else (family.size or 0) - 1
    return v.LazySet(
        lambda s: v.both(lambda: family.has(s), lambda: not v.is_empty(s)),
        lambda: filter(None, family.generate()),
        size,
    )


def finite_subsets(s: Set) -> v.LazySet:
    subsets = v.powerset(s)
    return v.LazySet(
        lambda t: v.both(lambda: v.is_finite(t), lambda: subsets.has(t)),
        subsets.generate,
        subsets.size,
    )


def is_strict_subset(a: Set, b: Set) -> bool:
    return v.both(lambda: v.is_subset(a, b), lambda: not v.is_subset(b, a))


FUNCTIONS: dict[Op, Callable[..., Value]] = {
    "btrue": lambda: True,
    "bfalse": lambda: False,
    "TRUE": lambda: True,
    "FALSE": lambda: False,
    "BOOL": lambda: frozenset((False, True)),
    "bool": bool,
    "not": lambda p: not p,
    "iff": lambda p, q: p == q,
    "equal": v.equal,
    "not_equal": lambda a, b: not v.equal(a, b),
    "in": lambda a, s: v.contains(s, a),
    "not_in": lambda a, s: not v.contains(s, a),
    "subset": v.is_subset,
    "not_subset": lambda s, t: not v.is_subset(s, t),
    "strict_subset": is_strict_subset,
    "not_strict_subset": lambda s, t: not is_strict_subset(s, t),
    "pair": lambda a, b: (v.concrete(a), v.concrete(b)),
    "product": v.product,
    "pow": v.powerset,
    "pow1": lambda s: without_empty(v.powerset(s)),
    "fin": finite_subsets,
    "fin1": lambda s: without_empty(finite_subsets(s)),
    "extension": lambda *items: frozenset(map(v.concrete, items)),
    "union": union,
    "inter": inter,
    "difference": difference,
    "union_of": lambda family: union_of(v.members(family)),
    "inter_of": lambda family: inter_of(v.members(family)),
    "card": card,
}
