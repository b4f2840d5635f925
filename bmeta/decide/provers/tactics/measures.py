"""Reads a count, a sum or a product as a weight on each value x.

    card(S)                      1 where x : S, and 0 elsewhere
    PI(i).(i : 1..n | s(i))      s(x) where x : 1..n, and 1 elsewhere

A sum over a sequence that is made of others is first cut and shifted, so that x is a place in
those. For `s ^ t` the weight at x is `s(x) + t(x)`, each where it has a value. No cut or shift
changes a sum, so a badly chosen one can only lose a proof.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bmeta.decide.terms import binder, components, either, written
from bmeta.notation.building import number, tuple_of
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, conjunction, identifier, join, make, with_scopes
from bmeta.notation.types import INTEGER, Type, set_of
from bmeta.oracles.definedness import range_of
from bmeta.oracles.substitution import substitute

FOLDS: tuple[Op, ...] = ("SIGMA", "PI")
MEMBER = "?member"  # the names of a measure's variables start so, and no name in a claim does
# The place in a sequence of what stands at x in its operand. `a` and `b` are the operands.
_PLACES: dict[Op, str] = {
    "append": "x", "front": "x", "take": "x", "override": "x", "prepend": "x + 1",
    "tail": "x - 1", "drop": "x - b", "rev": "size(a) + 1 - x",
}  # fmt: skip
# The other way, where that is not x itself.
_ORIGINS: dict[Op, str] = {
    "prepend": "x - 1", "tail": "x + 1", "drop": "x + b", "rev": "size(a) + 1 - x",
}  # fmt: skip


class Measure(NamedTuple):
    """Wherever `term` is defined, it is the sum or product of `weight` over a finite `support`."""

    term: Node
    op: Op
    support: Node
    weight: Node  # is neutral outside the support
    element: Type
    is_a_count: bool = False  # the weight is 1 throughout the support

    @property
    def variables(self) -> list[Node]:
        return variables_for(self.element, MEMBER)

    @property
    def x(self) -> Node:
        return tuple_of(self.variables)

    def at(self, formula: Node, point: Node) -> Node:
        """Puts a point for x. It must be a tuple of as many components as x is."""
        names = [variable.text for variable in self.variables]
        values = components(point, len(names)) or ()
        return substitute(formula, dict(zip(names, values, strict=True)))

    def members(self) -> Node:
        return binder("setof", self.variables, self.support, result=set_of(self.element))

    def without(self, points: Sequence[Node]) -> Node:
        """Returns the sum or product over all values but the points."""
        condition = conjunction([*apart(self.x, points), self.support])
        return binder(self.op, self.variables, condition, self.weight, result=INTEGER)


def variables_for(t: Type, stem: str) -> list[Node]:
    """Returns variables whose tuple has this type, as many as can be."""
    if t.kind != "*":
        return [identifier(stem, t)]
    return [*variables_for(t.args[0], f"{stem}'"), identifier(stem, t.args[1])]


def apart(x: Node, points: Sequence[Node]) -> list[Node]:
    return [make("not_equal", x, point) for point in points]


def neutral(op: Op) -> Node:
    return number(0 if op == "SIGMA" else 1)


def combined(op: Op, terms: Sequence[Node]) -> Node:
    """Returns the sum of the terms for SIGMA, and their product for PI."""
    if len(terms) <= 1:
        return terms[0] if terms else neutral(op)
    operator: Op = "add" if op == "SIGMA" else "multiply"
    return Node(operator, (combined(op, terms[:-1]), terms[-1]), type=INTEGER)


class _Piece(NamedTuple):
    """The condition and the term of a sum or product over x."""

    x: Node
    condition: Node
    term: Node

    def where(self, text: str, **parts: Node) -> "_Piece":
        narrower = make("and", written(text, x=self.x, **parts), self.condition)
        return _Piece(self.x, narrower, self.term)

    def reindexed(self, text: str, **parts: Node) -> "_Piece":
        """Changes the variable. The text must be a bijection of the integers."""
        place = {self.x.text: written(text, INTEGER, x=self.x, **parts)}
        return _Piece(self.x, substitute(self.condition, place), substitute(self.term, place))


def _cut(piece: _Piece, s: Node) -> Iterator[_Piece]:
    """Turns places in `s` into places in the sequences that it is made of."""
    if s.op == "concat":
        a, b = s.args
        yield from _cut(piece.where("x <= size(a)", a=a), a)
        yield from _cut(piece.where("x > size(a)", a=a).reindexed("x + size(a)", a=a), b)
    elif s.op in _PLACES:
        moved = piece.reindexed(_PLACES[s.op], a=s.args[0], b=s.args[-1])
        yield from _cut(moved, s.args[1] if s.op == "prepend" else s.args[0])
    else:
        yield piece


def aligned_place(s: Node, place: Node) -> Node:
    """Returns the x at which a sum over `s` has its term for a place. In `a ^ b`, it is in `a`."""
    if s.op not in (*_PLACES, "concat"):
        return place
    inner = written(_ORIGINS.get(s.op, "x"), place.type, x=place, a=s.args[0], b=s.args[-1])
    return aligned_place(s.args[1] if s.op == "prepend" else s.args[0], inner)


def _readings(piece: _Piece) -> Iterator[tuple[Node, Node]]:
    """Yields each function that the piece reads, with the place at which it does."""
    for node, scope in (*with_scopes(piece.term), *with_scopes(piece.condition)):
        if node.free.isdisjoint(scope):
            match node:
                case Node("apply", (s, place)):
                    yield s, place
                case Node("in", (place, Node("image", (Node("inverse", (s,)), _)))):
                    yield s, place


def _moved_to(piece: _Piece, place: Node) -> _Piece | None:
    """Makes the place the variable, if it is x itself, or x shifted or reflected."""
    if place == piece.x:
        return piece
    if place.op in ("add", "subtract") and piece.x in place.args:
        is_first = place.args[0] == piece.x
        c = place.args[1] if is_first else place.args[0]
        if piece.x.text not in c.free:
            inverse = "x - c" if place.op == "add" else "x + c" if is_first else "c - x"
            return piece.reindexed(inverse, c=c)
    return None


def _aligned(piece: _Piece) -> list[_Piece]:
    """Makes x the place at which the piece reads its first sequence, or array."""
    for s, place in sorted(_readings(piece), key=lambda reading: reading[1] != piece.x):
        if piece.x.text not in s.free and (moved := _moved_to(piece, place)):
            return list(_cut(moved, s))
    return [piece]


def operands_at(node: Node, x: Node) -> list[Node]:
    """Returns the operands of a binder, with the components of `x` for its variables."""
    values = components(x, len(node.bound)) or ()
    return [substitute(arg, dict(zip(node.bound, values, strict=True))) for arg in node.args]


def _member(element: Type) -> Node:
    return tuple_of(variables_for(element, MEMBER))


def _measure(term: Node, op: Op, element: Type, condition: Node, value: Node) -> Measure:
    whole = _Piece(_member(element), condition, value)
    pieces = _aligned(whole) if element == INTEGER else [whole]
    support = join("or", [piece.condition for piece in pieces])
    weight = combined(op, [either(piece.condition, piece.term, neutral(op)) for piece in pieces])
    is_a_count = op == "SIGMA" and len(pieces) == 1 and value == number(1)
    return Measure(term, op, support, weight, element, is_a_count)


def count_of(term: Node, s: Node) -> Measure:
    """Reads the term as the number of members of `s`."""
    x = _member(s.type.element)
    condition = operands_at(s, x)[0] if s.op == "setof" else make("in", x, s)
    return _measure(term, "SIGMA", x.type, condition, number(1))


def measure_of(term: Node) -> Measure | None:
    """Reads a `card`, a `size`, a SIGMA or a PI, or a multiple of one of the first three."""
    match term:
        case Node("card", (s,)):
            return count_of(term, s)
        case Node("size"):
            return count_of(term, written("1..n", set_of(INTEGER), n=term))
        case Node("SIGMA" | "PI"):
            element = range_of(term).type.element
            return _measure(term, term.op, element, *operands_at(term, _member(element)))
        case Node("multiply", factors):
            for factor, other in (factors, factors[::-1]):
                if (measure := measure_of(other)) and measure.op == "SIGMA":
                    weight = written("c * w", INTEGER, c=factor, w=measure.weight)
                    return Measure(term, "SIGMA", measure.support, weight, measure.element)
    return None
