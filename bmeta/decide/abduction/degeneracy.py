"""Tells the restrictions that mend a claim from those that only leave it nothing to say.

The claim `dom(A * B) = A` is false. It concludes one *comparison*, whose *sides* are `dom(A * B)`
and `A`. It follows from each of these restrictions, but only the first is a repair:

    not(B = {})
    A <: dom(A * B)    *restates* the claim, since it compares the same two sides
    A = {}             is *trivial*, since the claim then only says that {} = {}

A case in which a side is empty or zero is *degenerate*. A set of cases is an integer, with a bit
for each case of a sample.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from bmeta.decide.abduction.restrictions import DIFFERENT, DISJOINT, Restriction, Term
from bmeta.decide.abduction.samples import Sample, bits
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.syntax import Node, free_types, identifier
from bmeta.notation.types import INTEGER

_MEMBERSHIPS: tuple[Op, ...] = ("in", "not_in")
_EQUATIONS: tuple[Op, ...] = ("equal", "not_equal")


def comparisons(consequent: Node) -> Iterator[Node]:
    """Yields the comparisons that it concludes, such as `a = b` or `x : S`."""
    if consequent.op == "implies":
        yield from comparisons(consequent.args[1])
    elif consequent.op in ("and", "or", "not", "iff", "forall", "exists"):
        for part in consequent.args:
            yield from comparisons(part)
    elif len(consequent.args) > 1 and OPERATORS[consequent.op].is_relation:
        yield consequent


def _is_long(term: Term) -> bool:
    """Tells whether it is more than a name, or an operator such as `dom` or `card` on one."""
    return term.size > 2


def _bare_sides(comparison: Node) -> set[Node]:
    """Returns what it compares at heart: a and b, for `a + 1 <= b` and for `a : POW(b)`."""

    def bare(side: Node) -> Node:
        if comparison.op in _MEMBERSHIPS:
            return side.args[0] if side.op == "pow" else side
        is_shifted = side.op in ("add", "subtract") and side.args[1].op == "number"
        return side.args[0] if is_shifted and comparison.op != "equal" else side

    return set(map(bare, comparison.args))


def _with_names(terms: set[Node]) -> set[Node]:
    return {term for term in terms if term.free}


def restates(restriction: Restriction, comparison: Node) -> bool:
    """Tells whether it compares the same two sides, or speaks of the whole of a long one."""
    sides, bare = set(comparison.args), _bare_sides(comparison)
    operands = {term.typed for term in restriction.terms}
    long = {term.typed for term in restriction.terms if _is_long(term)}
    intersected = [set(side.args) for side in sides if side.op == "inter"]
    if restriction.form == DISJOINT and operands in intersected:
        return True
    if operands in (sides, bare, _with_names(bare)):
        # `not(a = b)` is a fair repair of `a <= b => a < b`.
        makes_it_strict = restriction.form == DIFFERENT and comparison.op not in _EQUATIONS
        return bool(long) or not makes_it_strict
    if comparison.op in _MEMBERSHIPS and len(operands) == 2:
        long.discard(comparison.args[0])  # `a + b <= MAXINT` is a fair repair of `a + b : NAT`
    return not sides.isdisjoint(long)


def _neither_empty_nor_zero(sample: Sample, term: Node) -> int:
    """Returns the cases in which the term is neither empty nor zero."""
    nothing = {"INTEGER": 0, "POW": frozenset[object]()}.get(term.type.kind)
    return bits(value is None or value != nothing for value in sample.values(term))


def _sides(consequent: Node) -> list[Node]:
    """Returns the sides that have names, none of them bound."""
    every = (side for comparison in comparisons(consequent) for side in comparison.args)
    return [side for side in every if side.free and side.free <= consequent.free]


def non_degenerate_cases(sample: Sample, consequent: Node) -> int:
    """Returns the cases in which no side is empty or zero, apart from sides that always are."""
    cases = sample.whole
    for side in _sides(consequent):
        if fewer := cases & _neither_empty_nor_zero(sample, side):
            cases = fewer
    return cases


def _names(terms: Sequence[Term]) -> list[Node]:
    return [identifier(*named) for named in free_types(term.typed for term in terms).items()]


def _restate_together(chosen: Sequence[Restriction], consequent: Node) -> bool:
    """Tells whether they restate a comparison in two steps, as `a <= 0 & 0 <= b` does `a <= b`."""
    operands = _with_names({term.typed for one in chosen for term in one.terms})
    compared = [_with_names(_bare_sides(comparison)) for comparison in comparisons(consequent)]
    return len(chosen) > 1 and operands in compared


def _pin_too_much(pinned: list[Node], met: int, sample: Sample, consequent: Node) -> bool:
    """Allows one term to be pinned, as by `t = {}`, if that leaves the sides something to say."""
    if not pinned:
        return False
    if len(pinned) > 1 or consequent.free <= pinned[0].free:
        return True
    return not all(met & _neither_empty_nor_zero(sample, side) for side in _sides(consequent))


def _fix_a_number(names: list[Node], met: int, sample: Sample) -> bool:
    """Tells whether one of the names is an integer with a single value in these cases."""
    for name in names:
        values = (value for place, value in enumerate(sample.values(name)) if met >> place & 1)
        if name.type == INTEGER and len(set(values)) < 2:
            return True
    return False


def _empty_a_set(names: list[Node], met: int, sample: Sample) -> bool:
    """Tells whether in each of these cases one of the names is an empty set."""
    for name in names:
        if name.type.kind == "POW":
            met &= _neither_empty_nor_zero(sample, name)
    return not met


def _equates_two_names(one: Restriction, met: int, sample: Sample) -> bool:
    """Tells whether two of its names are equal in these cases, as under `a <= b & b <= a`."""
    for a, b in combinations(_names(one.terms), 2):
        pairs = zip(sample.values(a), sample.values(b), strict=True)
        if a.type == b.type and not met & bits(x != y for x, y in pairs):
            return True
    return False


def is_trivial(chosen: Sequence[Restriction], met: int, sample: Sample, consequent: Node) -> bool:
    """Tells whether the restrictions, which the cases `met` meet, leave nothing to claim."""
    pinned = [one.terms[0].typed for one in chosen if one.form.pins]
    names = _names([term for one in chosen for term in one.terms])
    unpinned = [name for name in names if name not in pinned]
    return (
        _restate_together(chosen, consequent)
        or _pin_too_much(pinned, met, sample, consequent)
        or _fix_a_number(unpinned, met, sample)
        or _empty_a_set(unpinned, met, sample)
        or any(_equates_two_names(one, met, sample) for one in chosen)
    )
