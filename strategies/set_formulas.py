"""Well-typed formulas of sets, relations and functions, over one given set."""

from functools import reduce

from hypothesis import strategies as st

from bmeta.notation.constructs import CONSTRUCTS
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.syntax import Node, identifier, join, make
from bmeta.notation.types import PRED, Type, pair_of, set_of
from bmeta.strategies.formulas import Scope, fits, with_bound
from bmeta.strategies.signature import ELEMENT, PAIR, SET, TYPES, with_elements
from bmeta.strategies.tape import Tape, decoded

FREE = {name: TYPES[name] for name in ("x", "y", "S", "T", "u", "r", "U", "P")}
_OPERATORS: tuple[Op, ...] = (
    "and", "or", "implies", "iff", "not", "equal", "not_equal", "in", "not_in", "subset",
    "in", "equal", "pair", "product", "pow", "extension", "closure", *CONSTRUCTS,
)  # fmt: skip
_INCLUSIONS: tuple[Op, ...] = ("subset", "strict_subset", "not_strict_subset")
_BOUND_NAMES = ("a", "x", "b", "S", "f", "TYPE1")  # also those of operands, and of a carrier


class _SetTape(Tape):
    def leaf(self, t: Type, scope: Scope) -> Node:
        if names := [name for name, own in scope.items() if own == t]:
            return identifier(self.pick([*names[-1:], *names]))
        if t.kind == "*":
            return make("pair", *[self.leaf(part, scope) for part in t.args])
        return make("extension", self.leaf(t.element, scope))

    def binder(self, op: Op, types: list[Type], rest: list[Type], depth: int, scope: Scope) -> Node:
        first = self.below(len(_BOUND_NAMES))
        names = tuple((_BOUND_NAMES * 2)[first : first + len(types)])
        inner = with_bound(scope, names, types)
        body = self.term(PRED, depth, inner)
        if self.below(2):
            pattern = join("pair", map(identifier, names))
            confined = make("in", pattern, self.term(set_of(reduce(pair_of, types)), 0, inner))
            body = make("implies" if op == "forall" else "and", confined, body)
        return Node(op, (body, *[self.term(t, depth, inner) for t in rest]), bound=names)

    def bound_term(self, t: Type, depth: int, scope: Scope) -> Node:
        if t == PRED:
            types = self.pick(([ELEMENT], [ELEMENT, ELEMENT], [SET], [PAIR]))
            return self.binder(self.pick(("forall", "exists")), types, [], depth, scope)
        ways: list[tuple[Op, list[Type], list[Type]]]
        ways = [("setof", [t.element], []), ("UNION", [ELEMENT], [t]), ("INTER", [ELEMENT], [t])]
        if t.element.kind == "*":
            left, right = t.element.args
            ways += [("setof", [left, right], []), ("lambda", [left], [right])]
        return self.binder(*self.pick(ways), depth, scope)

    def term(self, t: Type, depth: int, scope: Scope = FREE) -> Node:
        if depth <= 0 and t != PRED:
            return self.leaf(t, scope)
        if depth > 0 and t.kind in ("PRED", "POW") and self.below(5) == 4:
            return self.bound_term(t, depth - 1, scope)
        makers = [op for op in _OPERATORS if fits(OPERATORS[op].result, t, {})]
        if depth <= 0:
            makers = [op for op in makers if OPERATORS[op].is_relation]
        operator, found = OPERATORS[self.pick(makers)], dict[str, Type]()
        fits(operator.result, t, found)
        if operator.name in _INCLUSIONS:
            found["a"] = self.pick((ELEMENT, PAIR))
        elif t == PRED:
            found["a"] = self.pick((ELEMENT, PAIR, SET, set_of(PAIR)))
        schemes = operator.operands * (self.below(3) if operator.name == "extension" else 1)
        types = [with_elements(scheme, found) for scheme in schemes]
        args = [self.term(own, depth - self.pick((1, 1, 2)), scope) for own in types]
        return make(operator.name, *args)


def set_formulas(depth: int = 3) -> st.SearchStrategy[Node]:
    """Draws untyped trees, whose free identifiers have the types of `FREE`."""
    return decoded(lambda tape: tape.term(PRED, depth), 24 * depth, _SetTape)
