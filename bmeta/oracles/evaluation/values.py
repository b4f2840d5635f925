"""The values of B, and sets too large to list.

An element of a given or an enumerated set is a number from 1, and an element of BIG is its name.
A pair or a record is a tuple. A set is a frozenset, or a `LazySet`, which is never inside a value.
"""

import itertools
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from itertools import combinations, count, islice
from typing import Any

Value = Any
INFINITE = math.inf
HUGE = 10**100  # stands for any finite size beyond reach; never a true count
SAMPLES = 12
FUEL = 20_000


class Unknown(Exception):
    """The answer needs a set that is infinite or too large. Never a pass, never a refutation."""


class Undefined(Exception):
    """An operator was applied outside its domain."""


class _Meter(threading.local):
    """Bounds work by steps and not by the clock, so that answers are repeatable."""

    fuel = 0


meter = _Meter()


@contextmanager
def metered(fuel: int) -> Iterator[_Meter]:
    """Gives the work inside it this much fuel, and leaves that of any work around it as it was."""
    outer, meter.fuel = meter.fuel, fuel
    try:
        yield meter
    finally:
        meter.fuel = outer


def spend(steps: int = 1) -> None:
    meter.fuel -= steps
    if meter.fuel < 0:
        raise Unknown


class LazySet:
    """`generate` yields members, none twice. It ends quietly only if it gave them all."""

    __slots__ = ("generate", "has", "listing", "size")

    def __init__(
        self,
        has: Callable[[Value], bool],
        generate: Callable[[], Iterable[Value]],
        size: float | None = None,
    ) -> None:
        self.has, self.generate, self.size = has, generate, size
        self.listing: frozenset[Value] | None = None


Set = frozenset[Value] | LazySet


class Interval(LazySet):
    """Not empty. A missing bound is an infinity."""

    __slots__ = ("high", "low")

    def __init__(self, low: Any, high: Any) -> None:
        size = INFINITE if INFINITE in (abs(low), abs(high)) else min(high - low + 1, HUGE)
        super().__init__(lambda n: low <= n <= high, self._numbers, size)
        self.low, self.high = low, high

    def _numbers(self) -> Iterator[int]:
        """Yields its members from the one nearest to zero, outward."""
        start = min(max(0, self.low), self.high)
        yield start
        for distance in count(1):
            above, below = start + distance <= self.high, start - distance >= self.low
            if above:
                yield start + distance
            if below:
                yield start - distance
            elif not above:
                return


class Subsets(LazySet):
    """POW(of). Only finite members are generated, so `of` itself is worth trying too."""

    __slots__ = ("of",)

    def __init__(self, of: Set, generate: Callable[[], Iterable[Value]]) -> None:
        super().__init__(lambda subset: is_subset(subset, of), generate, power(2, size_of(of)))
        self.of = of


def interval(low: Any, high: Any) -> Set:
    if INFINITE not in (abs(low), abs(high)) and high - low < 32:
        return frozenset(range(low, high + 1))
    return Interval(low, high)


def size_of(s: Set) -> float | None:
    if isinstance(s, frozenset):
        return len(s)
    return s.size if s.listing is None else len(s.listing)


def beyond_reach(s: Set) -> bool:
    return isinstance(s, LazySet) and s.listing is None and (s.size or 0) > meter.fuel


def members(s: Set) -> Iterator[Value]:
    """Yields all its members; or some of them, and then raises `Unknown`."""
    if isinstance(s, frozenset):
        return iter(s)
    return _lazy_members(s) if s.listing is None else iter(s.listing)


def _lazy_members(s: LazySet) -> Iterator[Value]:
    sampling = beyond_reach(s)
    for member in islice(s.generate(), SAMPLES if sampling else None):
        spend()
        yield member
    if sampling:
        raise Unknown


def some_members(s: Set) -> tuple[list[Value], bool]:
    """Returns as many members as are in reach, and whether that is all of them."""
    found: list[Value] = []
    try:
        for member in members(s):
            found.append(member)
    except Unknown:
        return found[:SAMPLES], False
    return found, True


def concrete(value: Value) -> Value:
    """Returns the value in the one form that can be compared and stored."""
    if not isinstance(value, LazySet):
        return value
    if value.listing is None:
        if beyond_reach(value):
            raise Unknown
        value.listing = frozenset(members(value))
    return value.listing


def listed(value: Value, fuel: int = FUEL) -> Value:
    """Does as `concrete`, with fuel of its own."""
    meter.fuel = fuel
    return concrete(value)


def contains(s: Set, value: Value) -> bool:
    if isinstance(s, LazySet):
        return s.has(value)
    if isinstance(value, LazySet):
        return any(equal(value, member) for member in s)
    return value in s


def is_subset(a: Set, b: Set) -> bool:
    if isinstance(a, frozenset) and isinstance(b, frozenset):
        return a <= b
    if a is b:
        return True
    if isinstance(a, Interval) and isinstance(b, Interval):
        return bool(b.low <= a.low and a.high <= b.high)
    small, large = size_of(a), size_of(b)
    if small is not None and large is not None and small > large:
        return False
    return both(
        lambda: all(contains(b, member) for member in members(a)),
        lambda: not isinstance(a, Subsets) or a.size != INFINITE or contains(b, a.of),
    )


def both(first: Callable[[], bool], second: Callable[[], bool]) -> bool:
    """Computes Kleene's conjunction, in which false beats unknown."""
    try:
        if not first():
            return False
    except Unknown:
        if second():
            raise
        return False
    return second()


def is_finite(s: Set) -> bool:
    size = size_of(s)
    return size != INFINITE if size is not None else concrete(s) is not None


def is_empty(s: Set) -> bool:
    size = size_of(s)
    return size == 0 if size is not None else all(False for _ in members(s))


def selected(s: Set, keep: Callable[[Value], bool]) -> Set:
    if isinstance(s, frozenset):
        spend(len(s) // 8)
        return frozenset([member for member in s if keep(member)])
    return LazySet(
        lambda x: both(lambda: s.has(x), lambda: keep(x)), lambda: filter(keep, members(s))
    )


def equal(a: Value, b: Value) -> bool:
    if isinstance(a, LazySet) or isinstance(b, LazySet):
        return both(lambda: is_subset(a, b), lambda: is_subset(b, a))
    return bool(a == b)


def sort_key(value: Value) -> Any:
    """Orders the values of one type, smaller sets first."""
    if isinstance(value, frozenset):
        return len(value), sorted(map(sort_key, value))
    return tuple(map(sort_key, value)) if isinstance(value, tuple) else value


def power(base: float | None, exponent: float | None) -> float | None:
    """Raises one size to another. None is a size that is not known."""
    if base is None or exponent is None:
        return None
    if exponent == 0 or base in (0, 1):
        return 1 if exponent == 0 else base
    if INFINITE in (base, exponent):
        return INFINITE
    return HUGE if exponent * math.log10(base) >= 100 else int(base) ** int(exponent)


def times(a: float | None, b: float | None) -> float | None:
    """Multiplies two sizes."""
    if a == 0 or b == 0:
        return 0
    if a is None or b is None:
        return None
    return INFINITE if INFINITE in (a, b) else min(a * b, HUGE)


def powerset(s: Set) -> LazySet:
    def generate() -> Iterator[Value]:
        base, complete = some_members(s)
        base.sort(key=sort_key)
        for size in range(len(base) + 1):
            yield from map(frozenset, combinations(base, size))
        if not complete:
            raise Unknown

    return Subsets(s, generate)


def product(s: Set, t: Set) -> Set:
    size = times(size_of(s), size_of(t))
    if size == 0:
        return frozenset()
    if isinstance(s, frozenset) and isinstance(t, frozenset) and len(s) * len(t) <= 64:
        return frozenset([(a, b) for a in s for b in t])

    def generate() -> Iterator[Value]:
        (lefts, all_lefts), (rights, all_rights) = some_members(s), some_members(t)
        yield from ((a, b) for a in lefts for b in rights)
        if not (all_lefts and all_rights):
            raise Unknown

    def has(pair: Value) -> bool:
        return both(lambda: contains(s, pair[0]), lambda: contains(t, pair[1]))

    return LazySet(has, generate, size)


def tuples(sets: Sequence[Set]) -> LazySet:
    """Returns the set of the tuples that have one member of each set."""

    def generate() -> Iterator[Value]:
        found = [some_members(s) for s in sets]
        yield from itertools.product(*[some for some, _ in found])
        if not all(complete for _, complete in found):
            raise Unknown

    def has(values: Value, place: int = 0) -> bool:
        return place == len(sets) or both(
            lambda: contains(sets[place], values[place]), lambda: has(values, place + 1)
        )

    size = reduce(times, map(size_of, sets))
    return LazySet(has, tuple if size == 0 else generate, size)


def all_names(first: Iterable[str]) -> LazySet:
    """Returns an infinite set of names that starts with these."""
    known = sorted(first)

    def generate() -> Iterator[str]:
        yield from known
        yield from (name for n in count(1) if (name := str(n)) not in known)

    return LazySet(lambda _: True, generate, INFINITE)
