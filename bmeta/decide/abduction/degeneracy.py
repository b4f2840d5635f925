"""Tells the restrictions that mend a claim from those that only leave it nothing to say.

`dom(A * B) = A` follows from `not(B = {})`. It also follows from `A = {}`, but then it only says
that `{} = {}`; and from `A <: dom(A * B)`, which is half of the claim itself.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from bmeta.decide.abduction.restrictions import DIFFERENT, DISJOINT, Restriction, Term
from bmeta.decide.abduction.samples import Sample, bits
from bmeta.notation.operators import OPERATORS
from bmeta.notation.syntax import Node, free_types, identifier
from bmeta.notation.types import INTEGER

_MEMBERSHIPS = ("in", "not_in")


def comparisons(consequent: Node) -> Iterator[Node]:
    """Those that it concludes, such as `a = b` or `x : S`. Their operands are its *sides*."""
    if consequent.op == "implies":
        yield from comparisons(consequent.args[1])
    elif consequent.op in ("and", "or", "not", "iff", "forall", "exists"):
        for part in consequent.args:
            yield from comparisons(part)
    elif consequent.args[1:] and OPERATORS[consequent.op].is_relation:
        yield consequent


def _is_long(term: Term) -> bool:
    """More than a name, or an operator such as `dom` or `card` on one."""
    return term.size > 2


def _bare_sides(comparison: Node) -> set[Node]:
    """`a + 1 <= b` compares a with b, and so does `a : POW(b)`."""

    def bare(side: Node) -> Node:
        if comparison.op in _MEMBERSHIPS:
            return side.args[0] if side.op == "pow" else side
        is_shifted = side.op in ("add", "subtract") and side.args[1].op == "number"
        return side.args[0] if is_shifted and comparison.op != "equal" else side

    return set(map(bare, comparison.args))


def restates(restriction: Restriction, comparison: Node) -> bool:
    """Whether it compares the same two sides, or speaks of the whole of a long one."""
    sides, operands = set(comparison.args), {term.typed for term in restriction.terms}
    if restriction.form == DISJOINT and any(
        side.op == "inter" and set(side.args) == operands for side in sides
    ):
        return True
    bare = _bare_sides(comparison)
    if operands in (sides, bare, {side for side in bare if side.free}):
        is_a_gap = restriction.form == DIFFERENT and "equal" not in comparison.op
        return not is_a_gap or any(map(_is_long, restriction.terms))  # `a <= b => a < b` has one
    long = {term.typed for term in restriction.terms if _is_long(term)}
    if comparison.op in _MEMBERSHIPS and len(operands) == 2:
        long.discard(comparison.args[0])  # `a + b <= MAXINT` is a fair mend of `a + b : NAT`
    return not sides.isdisjoint(long)


def _says_something(sample: Sample, term: Node) -> int:
    """The cases in which it is neither empty nor zero."""
    nothing = {"INTEGER": 0, "POW": frozenset[object]()}.get(term.type.kind)
    return bits(value is None or value != nothing for value in sample.values(term))


def _sides(consequent: Node) -> list[Node]:
    every = (side for comparison in comparisons(consequent) for side in comparison.args)
    return [side for side in every if side.free and side.free <= consequent.free]


def telling_cases(sample: Sample, consequent: Node) -> int:
    """Those in which no side is empty or zero, apart from sides that always are."""
    cases = sample.whole
    for side in _sides(consequent):
        cases = cases & _says_something(sample, side) or cases
    return cases


def _names(terms: Sequence[Term]) -> list[Node]:
    return [identifier(*named) for named in free_types(term.typed for term in terms).items()]


def _confuses_two_names(one: Restriction, met: int, sample: Sample) -> bool:
    """As `b <= a` does beside `a <= b`: the rule then compares a term with itself."""
    for a, b in combinations(_names(one.terms), 2):
        pairs = zip(sample.values(a), sample.values(b), strict=True)
        if a.type == b.type and not met & bits(x != y for x, y in pairs):
            return True
    return False


def is_trivial(chosen: Sequence[Restriction], met: int, sample: Sample, consequent: Node) -> bool:
    """Whether the cases that are `met` leave a set that they name empty, or a number fixed.

    One name may be pinned in so many words, as by `t = {}`, if the sides still say something.
    """
    operands = {term.typed for one in chosen for term in one.terms if term.typed.free}
    if chosen[1:] and any(
        operands == {side for side in _bare_sides(comparison) if side.free}
        for comparison in comparisons(consequent)
    ):
        return True  # `a <= 0 & 0 <= b` restates `a <= b` in two steps
    pinned = [one.terms[0].typed for one in chosen if one.form.pins]
    if pinned and (
        pinned[1:]
        or consequent.free <= pinned[0].free
        or not all(met & _says_something(sample, side) for side in _sides(consequent))
    ):
        return True
    filled = met
    for name in _names([term for one in chosen for term in one.terms]):
        kept = [value for place, value in enumerate(sample.values(name)) if met >> place & 1]
        if name not in pinned and name.type == INTEGER and len(set(kept)) < 2:
            return True
        if name not in pinned and name.type.kind == "POW":
            filled &= _says_something(sample, name)
    return not filled or any(_confuses_two_names(one, met, sample) for one in chosen)
