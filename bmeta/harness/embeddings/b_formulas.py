"""Generates formulas of the whole mathematical language, for an embedding that speaks text.

A random formula seldom holds what a simplifier looks for. So these repeat their own subterms and
are rich in neutral elements; others fill in a pattern.
"""

from collections import defaultdict
from itertools import islice
from random import Random

from bmeta.harness.embeddings.conventions import Conventions
from bmeta.harness.embeddings.logical_formulas import logical_formula
from bmeta.harness.embeddings.named_terms import family, spare_names
from bmeta.notation.inference import readings
from bmeta.notation.operators import Op
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.syntax import Node, free_types, identifier, join, make, retyped
from bmeta.notation.types import INTEGER, PRED, Type
from bmeta.oracles.binding import renamed
from bmeta.oracles.substitution import expand_substitutions
from bmeta.strategies.formulas import (
    GENERATED,
    RELATION,
    SET,
    TYPES,
    FormulaTape,
    Scope,
    makers,
)

SIGNATURE = {name: t for name, t in TYPES.items() if t != PRED}  # B has no predicate variables
_WITH_FEW_NAMES = {**dict.fromkeys(("a", "n", "x", "y"), INTEGER), "s": SET, "r": RELATION}
_BINDERS: tuple[Op, ...] = (
    "forall", "exists", "forall", "setof", "lambda", "SIGMA", "PI", "UNION", "INTER",
)  # fmt: skip
_QUANTIFIERS: tuple[tuple[Op, Op], ...] = (("forall", "implies"), ("exists", "and"))
_OUTERMOST: tuple[Op | None, ...] = ("forall", "exists", "and", None)
_NEUTRAL = {INTEGER: ("0", "1"), PRED: ("btrue", "bfalse"), SET: ("{}", "{}", "NATURAL", "INTEGER")}
_TAPE_LENGTH, _TRIES, _MOST_READINGS = 900, 6, 8


class RedexTape(FormulaTape):
    def __init__(self, random: Random, conventions: Conventions) -> None:
        super().__init__(random.randbytes(_TAPE_LENGTH))
        self.lacking = conventions.lacking | {"subst"}
        self.operators = [op for op in GENERATED if op not in self.lacking]
        self.binders = [op for op in _BINDERS if op not in self.lacking]
        self.forced: Op | None = None  # the operator of the next term that it can make
        self._made: dict[Type, list[tuple[Node, Scope]]] = defaultdict(list)

    def is_allowed(self, node: Node) -> bool:
        return all(part.op not in self.lacking for part in node.walk())

    def remember(self, node: Node, t: Type, scope: Scope = SIGNATURE) -> None:
        self._made[t].append((node, scope))

    def _again(self, t: Type, scope: Scope) -> list[Node]:
        """Returns the earlier terms that fit here, where a binder may have taken their names."""
        return [
            node
            for node, there in self._made[t]
            if all(scope.get(name) == there[name] for name in node.free)
        ]

    def _new(self, t: Type, depth: int, scope: Scope) -> Node:
        allowed = [op for op in makers(t) if op not in self.lacking]
        if self.forced and self.forced in allowed:
            op, self.forced = self.forced, None
            return self.applied(op, t, max(depth, 1), scope)
        if self.below(4) == 3 and (earlier := self._again(t, scope)):
            return self.pick(earlier)
        if self.below(8) == 7 and (texts := _NEUTRAL.get(t, ("{}",) if t.kind == "POW" else ())):
            return parse_atelier_b(self.pick(texts))
        if depth <= 0 or not allowed or self.below(6) == 0:
            return self.leaf(t, scope)
        return self.applied(self.pick(allowed), t, depth, scope)

    def term(self, t: Type, depth: int, scope: Scope = SIGNATURE) -> Node:
        for _ in range(_TRIES):
            if self.is_allowed(node := self._new(t, depth, scope)):
                self.remember(node, t, scope)
                return node
        return next((identifier(name) for name, own in scope.items() if own == t), node)

    def with_outermost(self, op: Op, depth: int, scope: Scope = SIGNATURE) -> Node:
        tries = (self.applied(op, self.result_type(op), depth, scope) for _ in range(_TRIES))
        return next(filter(self.is_allowed, tries), identifier("s"))

    def under_a_binder(self, node: Node, t: Type) -> Node:
        """Binds a name that the term may well mention."""
        name = self.pick(("a", "n"))
        confined = make("in", identifier(name), parse_atelier_b(self.pick(("s", "b", "0..2"))))
        if t != PRED:
            return Node("lambda", (confined, node), bound=(name,))
        op, connective = self.pick(_QUANTIFIERS)
        return Node(op, (make(connective, confined, node),), bound=(name,))


def any_formula(random: Random, conventions: Conventions) -> Node:
    tape = RedexTape(random, conventions)
    op = random.choice(tape.binders if tape.binders and random.random() < 0.3 else tape.operators)
    return tape.with_outermost(op, random.choice((1, 2, 2, 3)))


def typings_of(pattern: str) -> list[Node]:
    """Reads a formula with jokers. Any free identifier is one. Raises `NotationError`."""
    equation = make("rewrite", parse_atelier_b(pattern), identifier("?"))
    found = islice(readings([equation]), _MOST_READINGS)
    return [retyped(reading.formulas[0].args[0], lambda _: INTEGER) for reading in found]


def instance_of(random: Random, conventions: Conventions, typed_pattern: Node) -> Node:
    """Fills in the jokers as text, so that a binder of the pattern may capture their names."""
    tape = RedexTape(random, conventions)
    jokers = free_types([typed_pattern])
    values = {name: tape.term(t, random.choice((0, 0, 1, 2))) for name, t in jokers.items()}
    for name in (name for name, t in jokers.items() if t == PRED and random.random() < 0.5):
        values[name] = logical_formula(random, conventions.lacking, random.choice((0, 1, 1)))

    def filled(node: Node, names: dict[str, str]) -> Node:
        if node.op == "id":
            return identifier(names[node.text]) if node.text in names else values[node.text]
        inside = dict(names)
        for name, t in zip(node.bound, node.bound_types, strict=True):
            usual = [x for x, own in SIGNATURE.items() if own == t and x not in inside.values()]
            inside[name] = random.choice(usual or [f"x{len(inside)}"])
        args = tuple(filled(arg, inside if binds else names) for arg, binds in node.scoped_args())
        return Node(node.op, args, node.text, tuple(inside[name] for name in node.bound))

    instance = expand_substitutions(filled(typed_pattern, {}))
    wrapped = tape.under_a_binder(instance, typed_pattern.type)
    return wrapped if random.random() < 0.4 and tape.is_allowed(wrapped) else instance


class ClashingFormulas:
    """Has the methods of `NamedTerms`, and makes formulas of all of B with the same few names."""

    def __init__(self, random: Random, conventions: Conventions) -> None:
        self.random, self.conventions = random, conventions
        self.names = family(random, conventions)
        self._tape = RedexTape(random, conventions)
        supply = [*random.sample(self.names, len(self.names)), *islice(spare_names(self.names), 7)]
        self._names = dict(zip(("x", "y", "a", "n", "x1", "i", "b"), supply, strict=False))
        self._types = {self._names.get(name, name): t for name, t in _WITH_FEW_NAMES.items()}

    def type_of(self, variable: Node) -> Type:
        return self._types.get(variable.text, INTEGER)

    def free_variable(self) -> Node:
        return identifier(self.random.choice(list(self._types)))

    def expression(self, t: Type, depth: int = 1) -> Node:
        return renamed(
            self._tape.term(t, self.random.randint(0, depth), _WITH_FEW_NAMES), self._names
        )

    def predicate(self) -> Node:
        self._tape.forced = self.random.choice(_OUTERMOST)
        return renamed(self._tape.term(PRED, 2, _WITH_FEW_NAMES), self._names)

    def forall(self) -> Node:
        names = self.random.sample(("x", "y", "a", "n"), self.random.choice((1, 2, 2, 3)))
        typing = join("and", (make("in", identifier(name), Node("INTEGER")) for name in names))
        body = make("implies", renamed(typing, self._names), self.predicate())
        return Node("forall", (body,), bound=tuple(self._names[name] for name in names))

    def term(self) -> Node:
        tape, random = self._tape, self.random
        op = random.choice(
            tape.binders if tape.binders and random.random() < 0.6 else tape.operators
        )
        tape.forced = random.choice([None, *tape.binders])
        return renamed(tape.with_outermost(op, 2, _WITH_FEW_NAMES), self._names)
