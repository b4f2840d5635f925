"""Puts each operator at each operand of each other, wherever the types allow it.

For `card` and `..` that gives `card(a..n)`, which is the most general; `card(3..1)` and
`card(-3..2)`, for a simplifier that computes; and one with random operands, which often repeat.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, product
from random import Random

from bmeta.harness.embeddings.b_formulas import SIGNATURE, RedexTape
from bmeta.harness.embeddings.conventions import Conventions
from bmeta.notation.operators import OPERATORS, Op, Operator
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.syntax import Node, identifier
from bmeta.notation.types import BOOL, INTEGER, STRING, Type
from bmeta.oracles.substitution import substitute
from bmeta.strategies.formulas import PAIR, RELATION, SET, Scope, makers

_SIMPLEST_FIRST = (INTEGER, PAIR, SET, RELATION, BOOL, STRING)
_LITERALS = (
    {"a": "3", "n": "1", "b": "{1,2}", "s": "{2,3}", "r": "{1|->0,1|->2}", "f": "{1|->2,3|->0}"},
    {"a": "-3", "n": "2", "b": "{2,2}", "s": "{}", "r": "{2|->2}", "f": "{2|->0}", "q": "[2,1]"},
)
_TRIES = 6


class _GeneralTape(RedexTape):
    """Takes a variable for each operand, and another one each time."""

    def __init__(self, random: Random, conventions: Conventions) -> None:
        super().__init__(random, conventions)
        self._used = Counter[Type]()

    def filled(self, scheme: Type, found: dict[str, Type]) -> Type:
        if scheme.kind == "given":
            return found.get(scheme.name, INTEGER)
        return super().filled(scheme, found)

    def term(self, t: Type, depth: int, scope: Scope = SIGNATURE) -> Node:
        if not (names := [name for name, own in scope.items() if own == t]):
            return super().term(t, 0, scope)
        self._used[t] += 1
        return identifier(names[(self._used[t] - 1) % len(names)])

    def operand(self, of: Operator, t: Type, depth: int, scope: Scope) -> Node:
        if t == RELATION and (of.name == "apply" or "sequence" in of.defined_if):
            return identifier("f" if of.name == "apply" else "q")
        return self.term(t, depth, scope)


def _at_operand(tape: RedexTape, outer: Operator, place: int, inner: Op) -> Iterator[Node]:
    """Gives one term, of the simplest types that fit, or none."""
    scheme = outer.operands[place]
    names = sorted(scheme.given_sets())
    for types in product(_SIMPLEST_FIRST, repeat=len(names)):
        found = dict(zip(names, types, strict=True))
        if inner in makers(t := tape.filled(scheme, found)):
            operand = tape.applied(inner, t, 1, SIGNATURE)
            tape.remember(operand, t)  # so that the other operands may repeat it
            others = [tape.filled(other, found) for other in outer.operands]
            args = (
                operand if n == place else tape.operand(outer, own, 0, SIGNATURE)
                for n, own in enumerate(others)
            )
            yield Node(outer.name, tuple(args))
            return


def _in_a_binder(tape: RedexTape, binder: Op, inner: Op) -> Iterator[Node]:
    for _ in range(_TRIES):
        tape.forced = inner
        node = tape.with_outermost(binder, 1)
        if not tape.forced:
            yield node
            return


def _nested(conventions: Conventions, outer: Operator, inner: Op) -> Iterator[Node]:
    random = Random(f"{outer.name} {inner}")
    if outer.name == "setof" or outer.form == "binder":
        yield from _in_a_binder(RedexTape(random, conventions), outer.name, inner)
        return
    for place in range(len(outer.operands)):
        for general in _at_operand(_GeneralTape(random, conventions), outer, place, inner):
            yield general
            for literals in _LITERALS:
                values = {x: parse_atelier_b(literals[x]) for x in general.free & literals.keys()}
                yield substitute(general, values)
        yield from _at_operand(RedexTape(random, conventions), outer, place, inner)


def each_inside_each(conventions: Conventions, one_in: int) -> list[Node]:
    operators = RedexTape(Random(0), conventions).operators
    pairs = islice(product(operators, repeat=2), 0, None, one_in)
    nested = (_nested(conventions, OPERATORS[outer], inner) for outer, inner in pairs)
    return list(dict.fromkeys(term for terms in nested for term in terms))
