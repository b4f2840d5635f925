"""Well-typed terms, sequents and models over the fixed signature.

Each quantifier is anchored: its variable meets a term of the outer scope in some atom, so that the
signature determines its type.
"""

from functools import lru_cache
from random import Random
from typing import Any

from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta.notation.types import BIG, Type, set_of
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Value
from bmeta.strategies.signature import (
    BIG_NAMES,
    ELEMENT,
    LAP,
    PAIR,
    PREDICATE_NAMES,
    SET,
    TYPES,
    indexes_of,
    type_of,
)
from bmeta.strategies.tape import Tape, built, decoded, picks, scaled

Stack = tuple[Type, ...]  # the types of the binders above, innermost first
COMMON_TYPES = (ELEMENT, ELEMENT, ELEMENT, SET, ELEMENT, PAIR, BIG, SET)
_HIDDEN = Type("hidden")  # a binder that the term must not mention


class TypedTape(Tape):
    """Builds well-typed terms. `size` bounds their depth."""

    def type(self) -> Type:
        return self.pick(COMMON_TYPES)

    def variable(self, of_type: Type, stack: Stack) -> k.Expression:
        bound = [place + 1 for place, t in enumerate(stack) if t == of_type]
        options = bound * 2 + [index + len(stack) for index in indexes_of(of_type)]
        if options:
            return k.Var(self.pick(options))
        return self.constructed(of_type, 0, stack)

    def constructed(self, of_type: Type, size: int, stack: Stack) -> k.Expression:
        """Builds an expression with the constructor that belongs to the type."""
        if of_type == BIG:
            return k.BigElement(self.pick(BIG_NAMES))
        if of_type.kind == "*":
            return k.Pair(*[self.expression(part, size, stack) for part in of_type.args])
        element = of_type.element if of_type.kind == "POW" else ELEMENT
        if element == BIG:
            return k.Big()
        if element.kind == "POW":
            return k.Pow(self.expression(element, size, stack))
        if element.kind == "*":
            return k.Product(*[self.expression(set_of(t), size, stack) for t in element.args])
        return self.variable(of_type, stack)

    def expression(self, of_type: Type, size: int, stack: Stack = ()) -> k.Expression:
        kind = self.below(8) if size > 0 else 0
        if kind < 3:
            return self.variable(of_type, stack)
        if kind < 5:
            return self.constructed(of_type, size - 1, stack)
        if of_type.kind == "POW" and (kind < 7 or of_type != SET):
            domain = self.expression(of_type, size - 1, stack)
            return k.Comprehension(domain, self.predicate(size - 1, (of_type.element, *stack)))
        if kind == 7 or (kind == 6 and of_type == ELEMENT):
            return k.Choice(self.expression(set_of(of_type), size - 1, stack))
        return self.constructed(of_type, size - 1, stack)

    def atom(self, size: int, stack: Stack = ()) -> k.Predicate:
        kind = self.below(8)
        if kind == 0:
            return k.PredVar(self.pick(PREDICATE_NAMES))
        of_type = self.pick([*(t for t in stack[:2] * 3 if t != _HIDDEN), *COMMON_TYPES])
        left = self.expression(of_type, size, stack)
        if kind < 6:
            return k.In(left, self.expression(set_of(of_type), size, stack))
        return k.Eq(left, self.expression(of_type, size, stack))

    def body(self, of_type: Type, size: int, stack: Stack = ()) -> k.Predicate:
        """Builds the body of a quantifier over `of_type`."""
        anchor: k.Predicate
        if self.below(4) < 3:
            anchor = k.In(k.Var(1), self.expression(set_of(of_type), size - 1, (_HIDDEN, *stack)))
        else:
            anchor = k.Eq(k.Var(1), self.expression(of_type, size - 1, (_HIDDEN, *stack)))
        shape = self.below(6)
        if shape == 0:
            return anchor
        rest = self.predicate(size, (of_type, *stack))
        if shape < 4:
            return k.Implies(anchor, rest)
        return k.Not(k.And(anchor, rest)) if shape == 4 else k.Implies(rest, anchor)

    def predicate(self, size: int, stack: Stack = ()) -> k.Predicate:
        kind = self.below(9) if size > 0 else 0
        if kind < 3:
            return self.atom(size, stack)
        if kind == 3:
            return k.Not(self.predicate(size - 1, stack))
        if kind < 6:
            connective = k.And if kind == 4 else k.Implies
            return connective(self.predicate(size - 1, stack), self.predicate(size - 1, stack))
        universal = k.Forall(self.body(self.type(), size - 1, stack))
        return k.Not(universal) if kind == 8 else universal

    def context(self, size: int = 1) -> tuple[k.Predicate, ...]:
        return tuple([self.predicate(size) for _ in range(self.pick((0, 1, 1, 2)))])

    def value(self, of_type: Type, size: int) -> Value:
        if of_type.kind == "given":
            return 1 + self.below(size)
        if of_type.kind == "*":
            return tuple([self.value(part, size) for part in of_type.args])
        if of_type.kind == "POW":
            return frozenset([self.value(of_type.element, size) for _ in range(self.below(4))])
        return self.pick(BIG_NAMES) if of_type == BIG else self.below(2) == 1

    def model(self) -> Model:
        size = self.pick((1, 2, 2, 2, 3))
        values = {name: self.value(of_type, size) for name, of_type in TYPES.items()}
        return Model({ELEMENT.name: size}, TYPES, values, self.below(8), BIG_NAMES)


def typed(decode: Any, length: int) -> st.SearchStrategy[Any]:
    """Draws what `decode` makes of a `TypedTape`."""
    return decoded(decode, length, TypedTape)


def typed_predicates(depth: int = 3) -> st.SearchStrategy[k.Predicate]:
    return typed(lambda tape: tape.predicate(scaled(depth)), 16 * depth)


def typed_expressions(depth: int = 3) -> st.SearchStrategy[k.Expression]:
    return typed(lambda tape: tape.expression(tape.type(), scaled(depth)), 12 * depth)


def typed_sequents(depth: int = 2) -> st.SearchStrategy[k.Sequent]:
    return typed(lambda tape: k.Sequent(tape.context(), tape.predicate(scaled(depth))), 24 * depth)


def _substitution(tape: TypedTape) -> tuple[int, k.Expression, k.Predicate]:
    p = tape.predicate(scaled(3))
    i = tape.pick([i for i in range(1, LAP + 1) if not k.not_free(i, p)] or [1])
    return i, tape.expression(type_of(i), 2), p


def typed_substitutions() -> st.SearchStrategy[tuple[int, k.Expression, k.Predicate]]:
    """Draws an index, an expression of its type, and a predicate in which it usually occurs."""
    return typed(_substitution, 60)


def models() -> st.SearchStrategy[Model]:
    """Draws a value for each of x, y, S, T, z, u, r, U, P, Q and R."""
    return typed(TypedTape.model, 32)


@lru_cache(maxsize=512)
def _several_models(seed: int, count: int) -> tuple[Model, ...]:
    tape = TypedTape(Random(seed).randbytes(40 * count))
    return tuple([tape.model() for _ in range(count)])


def model_lists(count: int = 6) -> st.SearchStrategy[tuple[Model, ...]]:
    """Draws several models, so that hypotheses have a fair chance to hold in one."""
    return built(lambda high, low: _several_models(16 * high + low, count), *[picks(range(16))] * 2)
