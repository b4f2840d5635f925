"""Well-typed nested terms of all of B, over a few identifiers, and values for those.

Each binder confines its variables to `WINDOW`, or to sets of `ELEMENTS`, so that a plain loop can
judge it. The variables reuse the names of identifiers and of each other.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from hypothesis import strategies as st

from bmeta.notation import parser
from bmeta.notation.operators import OPERATORS, RECORDS, UNTYPED_ONLY, UNWRITTEN, Op, Operator
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import BOOL, INTEGER, PRED, STRING, Type, pair_of, set_of
from bmeta.oracles.evaluation.meanings.sequences import sequence
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.substitution import substitute
from bmeta.strategies.sweeps import is_sequence_type
from bmeta.strategies.tape import Tape, decoded

WINDOW, ELEMENTS = range(-9, 13), range(-1, 4)
SET, PAIR = set_of(INTEGER), pair_of(INTEGER, INTEGER)
RELATION = set_of(PAIR)
# a and b are also the names of the operands in each definition.
TYPES = {
    "a": INTEGER, "n": INTEGER, "b": SET, "s": SET, "r": RELATION, "f": RELATION, "q": RELATION,
    "U": set_of(SET), "p": PAIR, "P": PRED,
}  # fmt: skip
Scope = Mapping[str, Type]
parse = cache(parser.parse)

_BOUND_NAMES = ("x", "y", "a", "n", "x", "b", "i", "x1")
_NUMBERS = (0, 1, 2, 3, 1, 2, -1, 4, -2, 5, 7, -3, 10, 33, 40, 64, 65)
_LENGTHS = (1, 2, 2, 3, 0, 3, 4, 5, 9, 12)
_FREE_TYPES = (*[INTEGER] * 9, BOOL, PAIR, SET, STRING)
_NOT_GENERATED: set[Op] = {"id", "meta", "choice", "big", "BIG", *RECORDS, *UNWRITTEN}
_NOT_GENERATED |= {operator.name for operator in UNTYPED_ONLY}
_OF_SEQUENCES: tuple[Op, ...] = ("sequence", "sequence", "rev", "concat", "append", "prepend")
_BOOLEANS: tuple[Op, ...] = ("TRUE", "FALSE")
_OF_FUNCTIONS: tuple[Op, ...] = ("lambda", "sequence", "succ", "pred")
_RESULTS: dict[Op, tuple[Type, ...]] = {
    "subst": (INTEGER, PRED, SET),
    "setof": (SET, RELATION, set_of(SET)),
    "lambda": (RELATION, set_of(pair_of(PAIR, INTEGER))),
}
_BOUND_TYPES = (*[(INTEGER,)] * 5, *[(INTEGER, INTEGER)] * 2, (SET,), (INTEGER,) * 3)
GENERATED = [name for name in OPERATORS if name not in _NOT_GENERATED]
# X is the variable, L and H are small numbers, S a small set, R a small relation, T any set.
_RANGES = (
    "X : S", "X : L..H", "L <= X & X <= H", "L < X & X < H", "H >= X & X > L", "X >= L & H > X",
    "X = L", "H = X", "X : T & X : -3..6", "X : NATURAL & X <= H", "X |-> L : R", "H |-> X : R",
    "X : dom(R)", "X /= L & X : S", "X : S & X /: T", "X = L or X = H", "X : -3..6 & X < H",
    "6 / X > L & X : S", "X : S & 6 / X > L", "X mod 2 = 0 & X : L..H", "X <= X + L & X : S",
    "X : {L, H, L}", "X : -3..6 & X : {X, L}",
)  # fmt: skip
_RANGES_OF_TWO = (
    "X |-> Y : R", "Y |-> X : R", "X |-> Y : S * (L..H)", "X : S & Y = X + 1", "Y : S & X = Y",
    "X : S & Y : X..H", "Y : S & X : Y..H", "X : S & Y : S & X < Y", "X |-> Y = L |-> H",
    "X |-> X : R & Y : S", "X < Y & L <= X & Y <= H",
)  # fmt: skip
_RANGES_OF_A_SET = (
    "X <: S", "X : POW(S)", "X <<: S", "X = S", "X : POW1(S)", "S <: X & X <: -1..3",
)  # fmt: skip


def fits(scheme: Type, t: Type, found: dict[str, Type]) -> bool:
    if scheme.kind == "given":
        return t != PRED and found.setdefault(scheme.name, t) == t
    return scheme.kind == t.kind and all(
        fits(part, own, found) for part, own in zip(scheme.args, t.args, strict=True)
    )


@cache
def makers(t: Type) -> list[Op]:
    """Returns the operators that can give a term of this type."""
    return [
        name
        for name in GENERATED
        if (name == "setof" and t in _RESULTS["setof"])
        or name == "subst"
        or (name != "setof" and fits(OPERATORS[name].result, t, {}))
        if name != "lambda" or (t.element.args[0] in (INTEGER, PAIR))
    ]


def with_bound(scope: Scope, names: Sequence[str], types: Sequence[Type]) -> Scope:
    """Returns the scope inside a binder, with the binder's variables last."""
    outer = {name: t for name, t in scope.items() if name not in names}
    return outer | dict(zip(names, types, strict=True))


def number(n: int) -> Node:
    return make("negate", number(-n)) if n < 0 else Node("number", text=str(n))


class FormulaTape(Tape):
    """Builds trees that carry no types. Inference gives them theirs."""

    def filled(self, scheme: Type, found: dict[str, Type]) -> Type:
        if scheme.kind == "given":
            return found.get(scheme.name) or found.setdefault(scheme.name, self.pick(_FREE_TYPES))
        return Type(scheme.kind, tuple([self.filled(part, found) for part in scheme.args]))

    def leaf(self, t: Type, scope: Scope) -> Node:
        names = [name for name, own in scope.items() if own == t]
        if names and self.below(5) < 3:
            return identifier(self.pick([*names[-2:], *names]))
        if t == INTEGER:
            return number(self.pick(_NUMBERS))
        if t == PRED:
            return self.applied(self.pick(("less", "equal", "in", "at_most")), t, 1, scope)
        if is_sequence_type(t) and self.below(2):
            return self.applied("sequence", t, 1, scope)
        by_kind: dict[str, Op] = {"POW": "extension", "*": "pair", "STRING": "string"}
        op = by_kind[t.kind] if t.kind in by_kind else self.pick(_BOOLEANS)
        return self.applied(op, t, 1, scope)

    def term(self, t: Type, depth: int, scope: Scope = TYPES) -> Node:
        if depth <= 0 or self.below(5) == 0:
            return self.leaf(t, scope)
        return self.applied(self.pick(makers(t)), t, depth, scope)

    def small(self, t: Type, scope: Scope, hidden: tuple[str, ...]) -> Node:
        names = [identifier(name) for name, own in scope.items() if own == t and name not in hidden]
        literals = {INTEGER: "0 1 2 3 -1", SET: "{1,2} 0..3 {}", RELATION: "{1|->2,2|->0,1|->3}"}
        return self.pick([*names, *map(parse, literals[t].split())])

    def confined(
        self, types: tuple[Type, ...], depth: int, scope: Scope
    ) -> tuple[tuple[str, ...], Node, Scope]:
        """Returns variables of these types, a condition that confines them, and the inner scope."""
        bound = tuple(dict.fromkeys(_BOUND_NAMES[self.below(8) :] + _BOUND_NAMES))[: len(types)]
        inner = with_bound(scope, bound, types)
        of_one = _RANGES if types[0] == INTEGER else _RANGES_OF_A_SET
        text = self.pick(_RANGES_OF_TWO if types[1:] else of_one)
        form = parse(f"{text} & Z : S" if len(types) == 3 else text)
        parts = dict(zip("XYZ", map(identifier, bound), strict=False))
        small = {"L": INTEGER, "H": INTEGER, "S": SET, "R": RELATION}
        parts |= {n: self.small(t, inner, bound) for n, t in small.items() if n in form.free}
        if "T" in form.free:
            parts["T"] = self.pick([self.small(SET, inner, bound), Node("NATURAL"), parse("0..40")])
        condition = substitute(form, parts)
        if self.below(3) == 2:
            condition = make("and", condition, self.term(PRED, depth - 1, inner))
        return bound, condition, inner

    def binder(self, op: Op, t: Type, depth: int, scope: Scope) -> Node:
        if op in ("setof", "lambda"):
            element = t.element if op == "setof" else t.element.args[0]
            types = element.args if element == PAIR else (element,)
        else:
            types = self.pick(_BOUND_TYPES)
        bound, condition, inner = self.confined(types, depth, scope)
        if op == "setof":
            return Node(op, (condition,), bound=bound)
        body = self.term(t.element.args[1] if op == "lambda" else t, depth - 1, inner)
        if op in ("forall", "exists"):
            guarded = make("implies" if op == "forall" else "and", condition, body)
            return Node(op, (guarded,), bound=bound)
        return Node(op, (condition, body), bound=bound)

    def substitution(self, t: Type, depth: int, scope: Scope) -> Node:
        bound = self.pick((("a",), ("x",), ("a", "n"), ("n", "x")))
        values = [self.small(INTEGER, scope, ()) for _ in bound]
        if self.below(4) == 3:
            values[0] = make("divide", values[0], self.small(INTEGER, scope, ()))
        body = self.term(t, depth - 1, {**scope, **dict.fromkeys(bound, INTEGER)})
        return Node("subst", (*values, body), bound=bound)

    def applied(
        self, op: Op, t: Type, depth: int, scope: Scope = TYPES, inner: Op | None = None
    ) -> Node:
        """Builds a term with `op` outermost, and `inner` atop the first operand that it fits."""
        operator, found = OPERATORS[op], dict[str, Type]()
        if op == "subst":
            return self.substitution(t, depth, scope)
        if op == "setof" or operator.form == "binder":
            return self.binder(op, t, depth, scope)
        if op in ("number", "string"):
            texts = [str(abs(n)) for n in _NUMBERS] if op == "number" else ["", "a", "A", "a ", "0"]
            return Node(op, text=self.pick(texts))
        fits(operator.result, t, found)
        types = [self.filled(operand, found) for operand in operator.operands]
        if op in ("extension", "sequence"):
            length = self.pick(_LENGTHS if types[0] == INTEGER else _LENGTHS[:6])
            items = [self.term(types[0], min(depth - 1, 1), scope) for _ in range(length)]
            if self.below(4) == 3:
                items += items[:1]
            return Node(op, tuple(items))
        args = []
        for own in types:
            if inner and inner in makers(own):
                args.append(self.applied(inner, own, 1, scope))
                inner = None
            else:
                args.append(self.operand(operator, own, depth - 1, scope))
        return Node(op, tuple(args))

    def operand(self, of: Operator, t: Type, depth: int, scope: Scope) -> Node:
        """Builds an operand, often one for which a partial operator is defined."""
        is_indexed = t.kind == "POW" and t.element.args[:1] == (INTEGER,)
        wants_a_sequence = "sequence" in of.defined_if and is_indexed and self.below(3)
        if wants_a_sequence and (ops := [op for op in _OF_SEQUENCES if op in makers(t)]):
            return self.applied(self.pick(ops) if depth > 0 else "sequence", t, depth, scope)
        if of.name == "apply" and t == RELATION and self.below(2):
            return self.applied(self.pick(_OF_FUNCTIONS), t, max(depth, 1), scope)
        return self.term(t, depth, scope)

    def result_type(self, op: Op) -> Type:
        return self.pick(_RESULTS[op]) if op in _RESULTS else self.filled(OPERATORS[op].result, {})

    def model(self) -> Model:
        def small_set() -> frozenset[int]:
            size = self.below(5)
            return frozenset([self.pick(ELEMENTS[1:]) - self.below(2) for _ in range(size)])

        def pair() -> tuple[int, int]:
            return self.pick(ELEMENTS[1:]), self.pick(ELEMENTS)

        values: dict[str, Any] = {
            "a": self.pick(_NUMBERS[:10]), "n": self.pick(_NUMBERS[:10]),
            "b": small_set(), "s": small_set(),
            "r": frozenset([pair() for _ in range(self.below(6))]),
            "f": frozenset({x: self.pick(ELEMENTS) for x in ELEMENTS if self.below(6)}.items()),
            "q": sequence([self.pick(ELEMENTS) for _ in range(self.below(5))]),
            "U": frozenset([small_set() for _ in range(self.below(4))]),
            "p": pair(), "P": bool(self.below(2)),
        }  # fmt: skip
        return Model({}, TYPES, values)


def formulas(depth: int = 3, outermost: Sequence[Op] = GENERATED) -> st.SearchStrategy[Node]:
    """Draws predicates and expressions, with one of these operators outermost."""

    def decode(tape: FormulaTape) -> Node:
        op = tape.pick(outermost)
        return tape.applied(op, tape.result_type(op), depth)

    return decoded(decode, 50 * depth, FormulaTape)


def formula_models() -> st.SearchStrategy[Model]:
    return decoded(FormulaTape.model, 60, FormulaTape)
