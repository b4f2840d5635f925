"""Approximate values: a set is a test of membership, and is seen through a window of samples.

A value's *anchors* are the integers that went into it. A window has the small integers and those
near each anchor, its double and its half, so in `!x.(#y.(y > x))` each x finds its y.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain

from bmeta.decide.refuters.infinite.closed_terms import INTEGERS, values_of
from bmeta.notation.syntax import Node
from bmeta.notation.types import INTEGER, Type
from bmeta.oracles.evaluation.values import Undefined, Unknown, Value, spend

Anchors = frozenset[int]
_SMALL = (0, 1, -1, 2, -2, 3, -3, 4, -4)
_LONGEST_PERIOD = 3


@dataclass(eq=False, slots=True)
class ApproximateSet:
    test: Callable[[Value], bool]
    anchors: Anchors
    items: Sequence[Value] | None = None  # all its members, if it is written as a list
    domain: "ApproximateSet | None" = None  # this and the next two, if it is a lambda
    domain_type: Type | None = None
    at: Callable[[Value], Value] | None = None
    indexed: "ApproximateSet | None" = None  # the lambda of which it is the range
    known: dict[Value, bool] = field(default_factory=dict)

    def has(self, value: Value) -> bool:
        if (answer := self.known.get(value)) is None:
            answer = self.known[value] = self.test(value)
        return answer


def anchors_of(values: Iterable[Value]) -> Anchors:
    found: set[int] = set()
    for value in values:
        if isinstance(value, ApproximateSet):
            found |= value.anchors
        elif isinstance(value, tuple):
            found |= anchors_of(value)
        elif isinstance(value, int) and abs(value) > 1:
            found.add(value)
    return frozenset(found)


@lru_cache(maxsize=4096)
def _integers_near(anchors: Anchors) -> Sequence[int]:
    near = list(_SMALL)
    for n in sorted(anchors):
        near += [m + step for m in (n, 2 * n, n // 2, -n) for step in (0, 1, -1)]
        near += [n + 2, n - 2, 2 * n + 2, -2 * n - 1, -1 - n // 2]
    return tuple(dict.fromkeys(near))


def _integers_beyond(anchors: Anchors) -> Sequence[int]:
    """Returns integers so far out that a set which has one is taken for infinite."""
    start = 20 + 4 * max(map(abs, anchors), default=0)
    return [sign * (start + step) for sign in (1, -1) for step in range(_LONGEST_PERIOD)]


def _among(values: Iterable[Value], s: ApproximateSet) -> Iterator[Value]:
    for value in values:
        spend()
        if s.has(value):
            yield value


class Sampler:
    """Answers questions about approximate sets. `t` is always the type of their members."""

    def __init__(self, value_of: Callable[[Node], Value]) -> None:
        self._value_of = value_of

    def window(self, t: Type, anchors: Anchors) -> Iterable[Value]:
        if t == INTEGER:
            return _integers_near(anchors)
        if t.kind == "*":
            left, right = t.args
            return (
                (x, y)
                for x in self.window(left, anchors)
                for y in self.window(right, anchors | anchors_of([x]))
            )
        usual = map(self._value_of, values_of(t))
        if t == INTEGERS:
            return chain(usual, (self.listed([n], INTEGER) for n in sorted({-1, *anchors})))
        return usual

    def members(
        self, s: ApproximateSet, t: Type, anchors: Anchors = frozenset()
    ) -> Iterator[Value]:
        """Yields the members that are in a window, perhaps with repeats."""
        if s.items is not None:
            yield from s.items
        elif (f := s.indexed or s).domain and f.at and f.domain_type:
            for x in self.members(f.domain, f.domain_type, anchors):
                yield f.at(x) if s.indexed else (x, f.at(x))
        else:
            yield from _among(self.window(t, anchors | s.anchors), s)

    def _beyond(self, t: Type, anchors: Anchors) -> Iterator[Value]:
        if t == INTEGER:
            yield from _integers_beyond(anchors)
        elif t.kind == "*":
            for side in (0, 1):
                for x in self._beyond(t.args[side], anchors):
                    others = self.window(t.args[1 - side], anchors | anchors_of([x]))
                    yield from ((y, x) if side else (x, y) for y in others)
        elif t.kind == "POW":
            yield from (self.listed([x], t.element) for x in self._beyond(t.element, anchors))

    def is_finite(self, s: ApproximateSet, t: Type) -> bool:
        if (f := s.indexed or s).domain and f.domain_type and (f is s or t.kind == "POW"):
            return self.is_finite(f.domain, f.domain_type)
        return s.items is not None or all(False for _ in _among(self._beyond(t, s.anchors), s))

    def equal(self, a: Value, b: Value, t: Type) -> bool:
        if t.kind == "POW":
            return a is b or all(
                other.has(x)
                for one, other in ((a, b), (b, a))
                for x in self.members(one, t.element, other.anchors)
            )
        return all(map(self.equal, a, b, t.args)) if t.args else bool(a == b)

    def listing(self, s: ApproximateSet, t: Type) -> list[Value]:
        """Returns each member once. Raises `Undefined` if the set seems infinite."""
        if not self.is_finite(s, t):
            raise Undefined
        found: list[Value] = []
        for x in self.members(s, t):
            spend(len(found) // 4)
            if not any(self.equal(x, y, t) for y in found):
                found.append(x)
        return found

    def listed(self, items: Sequence[Value], t: Type) -> ApproximateSet:
        return ApproximateSet(
            lambda x: any(self.equal(x, y, t) for y in items), anchors_of(items), items
        )

    def images(self, r: ApproximateSet, x: Value, t: Type) -> Iterator[Value]:
        if r.domain and r.at:
            yield from [r.at(x)] if r.domain.has(x) else ()
            return
        for y in self.window(t, r.anchors | anchors_of([x])):
            spend()
            if r.has((x, y)):
                yield y

    def paths(self, r: ApproximateSet, t: Type, length: int | None = None) -> ApproximateSet:
        """Relates the ends of the paths of this many steps, or else of one or more."""

        def has(pair: Value) -> bool:
            front, seen = {pair[0]}, set[Value]()
            reach = 6 + max(map(abs, anchors_of([pair, r])), default=0)
            for _ in range(2 * reach if length is None else length):
                front = {
                    y for x in front for y in self.images(r, x, t) if t != INTEGER or abs(y) < reach
                }
                spend()
                if not front:
                    break
                if length is None:
                    if pair[1] in front:
                        return True
                    front -= seen
                    seen |= front
            return pair[1] in front

        if t.args:
            raise Unknown
        return ApproximateSet(has, r.anchors | anchors_of([length]))
