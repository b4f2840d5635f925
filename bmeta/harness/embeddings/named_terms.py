"""Generates terms in which names clash, as trees. Nothing here goes through the kernel.

A case has only a few names, so that they shadow each other. They differ by a suffix, as the fresh
names of most substitutions do.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count
from random import Random

from bmeta.harness.embeddings.conventions import INDEXES, NAMES, TEXT, Conventions
from bmeta.harness.embeddings.trees import comprehension, hinted
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import BIG, PRED, Type, given, pair_of, set_of
from bmeta.oracles.binding import loose, quantified

FAMILIES = (
    "x y", "x y z", "x y z", "x x$1 y", "x x$1 x$2 y", "x x$1 y y$1", "x x0 y", "x x0 x1 y",
    "x x1 x2 y", "x x1 x11", "x x0 x00", "x x_1 x_2 y", "x x_0 x_ y", "x X xx", "x9 x10 x y",
    "x x' y", "x x' x'' y",
)  # fmt: skip
BOUNDARIES = (1 << 8, 1 << 16, 1 << 20)  # at which an index may outgrow what holds it
_BINDER_SIZES = (*[1] * 14, *[2] * 14, *[3] * 7, 4, 4, 5, 6, 9, 17, 34, 66)
# In these tables, an entry is repeated to make it more likely.
_COMPOUND: Counter[Op] = Counter({"forall": 9, "and": 5, "implies": 2, "not": 1})
_ATOMIC: tuple[Op, ...] = ("equal", "in", "equal", "in", "equal", "in", "meta")
_MAKERS: dict[str, list[Op]] = {"*": ["pair", "pair"], "POW": ["setof", "setof"], "BIG": ["big"]}
_MAKERS_OF_SETS_OF: dict[str, list[Op]] = {"POW": ["pow"], "*": ["product"], "BIG": ["BIG"]}
_A = given("A")
_TYPES_NEEDING: tuple[tuple[Type, Op], ...] = (
    (set_of(_A), "in"), (set_of(_A), "in"), (pair_of(_A, _A), "pair"), (BIG, "BIG"),
)  # fmt: skip
_Scope = Mapping[str, Type]


def family(random: Random, conventions: Conventions) -> list[str]:
    """Picks the names of one case. In B text a quote is an operator, and so in no name."""
    usable = [names for names in FAMILIES if conventions.variables != TEXT or "'" not in names]
    return random.choice(usable).split()


def spare_names(names: Sequence[str]) -> Iterator[str]:
    return (name for n in count(3) if (name := f"{names[0]}{n}") not in names)


class NamedTerms:
    """Makes the terms of one case. Without types, each has the type `PRED`, which says nothing."""

    def __init__(self, random: Random, conventions: Conventions) -> None:
        self.random, self.conventions = random, conventions
        self.names = family(random, conventions)
        self._levels, self._types = count(), dict[str, Type]()
        self._free = [] if conventions.variables == INDEXES else list(self.names)
        if conventions.variables == INDEXES or (conventions.has_indexes and random.random() < 0.5):
            self._free += map(loose, self._loose_places())

    def _loose_places(self) -> list[int]:
        if self.random.random() < 0.75:
            return list(range(self.random.choice((2, 3, 3, 5))))
        boundary = self.random.choice(BOUNDARIES)
        return [0, 1, *(boundary + offset for offset in self.random.sample(range(-5, 3), 3))]

    def _has(self, op: Op) -> bool:
        return op not in self.conventions.lacking

    def some_type(self) -> Type:
        if not self.conventions.typed:
            return PRED
        others = [t for t, op in _TYPES_NEEDING if self._has(op)]
        return self.random.choice([*[_A] * 6, given("B"), *others])

    def _set_of(self, t: Type) -> Type:
        return set_of(t) if self.conventions.typed else PRED

    def free_variable(self, t: Type | None = None, scope: _Scope = {}) -> Node:
        t = t or self.some_type()
        has_no_names = self.conventions.variables == INDEXES
        spare = map(loose, count()) if has_no_names else spare_names(self.names)
        candidates = chain(self.random.sample(self._free, len(self._free)), spare)
        return identifier(next(x for x in candidates if x not in scope and self._can_have(x, t)), t)

    def _can_have(self, name: str, t: Type) -> bool:
        """Gives the name this type for the whole case, and returns false if it has another."""
        return self._types.setdefault(name, t) == t

    def _variable(self, t: Type, scope: _Scope) -> Node:
        bound = [name for name, own in scope.items() if own == t]
        if bound and self.random.random() < 0.65:
            return identifier(self.random.choice(bound), t)
        return self.free_variable(t, scope)

    def _declared(self, types: list[Type], scope: _Scope) -> tuple[list[Node], _Scope]:
        shuffled, chosen = self.random.sample(self.names, len(self.names)), dict[str, Type]()
        has_names = self.conventions.variables == NAMES
        for t in types:
            unused = (x for x in chain(shuffled, spare_names(self.names)) if x not in chosen)
            chosen[next(x for x in unused if not has_names or self._can_have(x, t))] = t
        only_hint = shuffled[0] if self.random.random() < 0.15 else ""
        variables = [
            identifier(name if has_names else hinted(only_hint or name, next(self._levels)), t)
            for name, t in self.random.sample(list(chosen.items()), len(chosen))
        ]
        return variables, {**scope, **{x.text: x.type for x in variables}}

    def forall(self, depth: int = 3, scope: _Scope = {}) -> Node:
        size = self.random.choice(_BINDER_SIZES) if self.conventions.binds_many else 1
        variables, inside = self._declared([self.some_type() for _ in range(size)], scope)
        return quantified(variables, self.predicate(depth - 1, inside), self.conventions.typed)

    def predicate(self, depth: int = 4, scope: _Scope = {}) -> Node:
        ops = (*_COMPOUND.elements(), *_ATOMIC) if depth > 0 else _ATOMIC
        op = self.random.choice([op for op in ops if self._has(op)])
        if op == "forall":
            return self.forall(depth, scope)
        if op == "meta":
            return Node(op, text=self.random.choice("PQ"))
        if op in ("equal", "in"):
            t = self.some_type()
            types = t, self._set_of(t) if op == "in" else t
            return make(op, *(self.expression(own, min(depth, 2), scope) for own in types))
        return make(op, *(self.predicate(depth - 1, scope) for _ in range(1 if op == "not" else 2)))

    def _makers(self, t: Type) -> list[Op]:
        if not self.conventions.typed:
            return ["pair", "pair", "setof", "setof", "choice", "pow", "product", "BIG", "big"]
        if t.kind == "POW":
            return [*_MAKERS["POW"], *_MAKERS_OF_SETS_OF.get(t.element.kind, [])]
        return [*_MAKERS.get(t.kind, []), "choice"]

    def expression(self, t: Type, depth: int = 2, scope: _Scope = {}) -> Node:
        makers = list(filter(self._has, self._makers(t)))
        if depth <= 0 or not makers or self.random.random() < 0.6:
            return self._variable(t, scope)
        op, is_typed = self.random.choice(makers), self.conventions.typed
        if op == "setof":
            (variable,), inside = self._declared([t.element if is_typed else t], scope)
            domain, body = self.expression(t, depth - 1, scope), self.predicate(depth - 1, inside)
            return comprehension(variable, domain, body, is_typed)
        if op in ("BIG", "big"):
            return Node(op, text=self.random.choice("jkx") if op == "big" else "")
        return make(op, *(self.expression(own, depth - 1, scope) for own in self._operands(op, t)))

    def _operands(self, op: Op, t: Type) -> Sequence[Type]:
        if not self.conventions.typed:
            return [t, t] if op in ("pair", "product") else [t]
        if op == "product":
            return [*map(set_of, t.element.args)]
        return [set_of(t)] if op == "choice" else t.args

    def term(self) -> Node:
        if self.random.random() < 0.15:
            return self.expression(self.some_type(), 3)
        return self.predicate(self.random.choice((2, 3, 3, 4, 5)))

    def type_of(self, variable: Node) -> Type:
        return variable.type
