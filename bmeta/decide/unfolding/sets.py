"""Questions about unfolded sets, answered in terms of their members."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from bmeta.decide.unfolding import constructors, tables
from bmeta.decide.unfolding.constructors import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    halves,
    implying,
    negation,
    one_of,
    quantified,
)
from bmeta.decide.unfolding.tables import Family
from bmeta.notation import building
from bmeta.notation.building import bound_variables, dom, number, pair, ran, tuple_of
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import Type
from bmeta.oracles.evaluation.meanings.relations import ARROWS

Env = Mapping[str, Node]
_Test = Callable[[Node], Node]
_OF_RELATIONS: tuple[Op, ...] = ("union", "override", "inverse", "dom", "ran", "if")


def is_explicit(s: Node) -> bool:
    """Tells whether there is a better way to name its members than `x : s`."""
    if s.op in _OF_RELATIONS:
        return any(map(is_explicit, s.args))
    return s.op in ("lambda", "extension", "product")


def _is_hard_to_test(s: Node) -> bool:
    """Tells whether a test of membership asks for the source of an image."""
    if s.op in ("ran", "inverse"):
        return is_explicit(s)
    return s.op in _OF_RELATIONS and any(map(_is_hard_to_test, s.args))


def _inverse(relation: Node) -> Node:
    return relation.args[0] if relation.op == "inverse" else building.inverse(relation)


class SetQuestions(ABC):
    def __init__(self) -> None:
        self._rows: dict[Node, frozenset[Any] | None] = {}

    @abstractmethod
    def unfold(self, node: Node, env: Env) -> Node: ...

    @abstractmethod
    def bind(
        self, variables: Mapping[str, Type], conditions: Sequence[Node], env: Env
    ) -> tuple[dict[str, Type], Node, Env]:
        """Returns new variables for the values that meet the conditions, a guard, and an env."""

    def families(self, s: Node) -> list[Family]:
        """Returns families that together are the set, with new variables at each call."""
        return [family for family in self._families(s) if family.guard != FALSE]

    def _families(self, s: Node) -> Iterator[Family]:
        if s.op == "extension":
            yield from (Family({}, TRUE, item, is_a_function=True) for item in s.args)
        elif s.op in ("lambda", "setof"):
            own = bound_variables(s)
            variables, guard, env = self.bind(own, s.args[:1], {})
            element = tuple_of([env[name] for name in s.bound])
            if s.op == "lambda":
                element = pair(element, self.unfold(s.args[1], env))
            yield Family(variables, guard, element, is_a_function=s.op == "lambda")
        elif s.op == "product":
            for a, b in product(*map(self.families, s.args)):
                variables = {**a.variables, **b.variables}
                element, single = pair(a.element, b.element), not b.variables
                yield Family(variables, all_of([a.guard, b.guard]), element, single)
        elif is_explicit(s):
            yield from self._families_of_operands(s)
        else:
            member = make("in", identifier("?member", s.type.element), identifier("?set", s.type))
            variables, guard, env = self.bind({"?member": s.type.element}, [member], {"?set": s})
            yield Family(variables, guard, env["?member"])

    def _families_of_operands(self, s: Node) -> Iterator[Family]:
        def where(relation: Node, holds: _Test) -> Iterator[Family]:
            for f in self.families(relation):
                yield f._replace(guard=all_of([f.guard, holds(f.element)]))

        if s.op == "if":
            yield from where(s.args[1], lambda _: s.args[0])
            yield from where(s.args[2], lambda _: negation(s.args[0]))
        elif s.op == "override":
            yield from where(s.args[0], lambda p: negation(self.in_domain(halves(p)[0], s.args[1])))
            yield from self.families(s.args[1])
        elif s.op == "union":
            yield from (*self.families(s.args[0]), *self.families(s.args[1]))
        else:
            for f in self.families(s.args[0]):
                x, y = halves(f.element)
                yield Family(f.variables, f.guard, {"dom": x, "ran": y}.get(s.op) or pair(y, x))

    def rows(self, s: Node) -> frozenset[Any] | None:
        if s not in self._rows:
            self._rows[s] = None if s.free else tables.rows(self.families(s))
        return self._rows[s]

    def every(self, s: Node, holds: _Test) -> Node:
        if (members := constructors.literals(s)) is not None:
            return all_of(map(holds, members))
        return all_of(self._throughout(family, holds) for family in self.families(s))

    def _throughout(self, f: Family, holds: _Test) -> Node:
        return quantified("forall", f.variables, implying(f.guard, lambda: holds(f.element)))

    def some(self, s: Node, holds: _Test) -> Node:
        return any_of(
            quantified("exists", f.variables, all_of([f.guard, holds(f.element)]))
            for f in self.families(s)
        )

    def equal(self, a: Node, b: Node) -> Node:
        if a == b or (constructors.is_literal(a) and constructors.is_literal(b)):
            return constructors.truth(a == b)
        if a.type.is_tuple and {a.op, b.op} & {"pair", "rec"}:
            labels = a.type.labels if a.type.kind == "struct" else "01"
            return all_of(
                self.equal(constructors.field(a, n), constructors.field(b, n)) for n in labels
            )
        left, right = constructors.as_table(a), constructors.as_table(b)
        if left is not None and right is not None:
            same_keys = left.keys() == right.keys()
            return all_of(self.equal(left[x], right[x]) for x in left) if same_keys else FALSE
        are_open = any(
            side.op in ("id", "dom", "apply") and not is_explicit(side) for side in (a, b)
        )
        if a.type.kind == "POW" and (is_explicit(a) or is_explicit(b)) and not are_open:
            return all_of(self.subset(*sides) for sides in ((a, b), (b, a)))
        return make("equal", a, b)

    def subset(self, a: Node, b: Node) -> Node:
        if a == b or b.op in ("carrier", "INTEGER"):
            return TRUE
        large = self.rows(b) if _is_hard_to_test(b) and not a.free else None
        if large is not None and (small := self.rows(a)) is not None:
            return constructors.truth(small <= large)
        return self.every(a, lambda x: self.member(x, b))

    def in_domain(self, x: Node, f: Node) -> Node:
        if f.op == "lambda":
            return self.unfold(f.args[0], constructors.parts_for(f.bound, x))
        if f.op in ("union", "override"):
            return any_of(self.in_domain(x, part) for part in f.args)
        if is_explicit(f):
            return self.some(f, lambda p: self.equal(x, halves(p)[0]))
        return make("in", x, dom(f))

    def applied(self, f: Node, x: Node) -> Node:
        """Returns some image of x, if it has any."""
        if f.op == "lambda":
            return self.unfold(f.args[1], constructors.parts_for(f.bound, x))
        if f.op == "extension" and f.args:
            value = halves(f.args[-1])[1]
            for source, image in map(halves, f.args[-2::-1]):
                value = one_of(self.equal(x, source), image, value)
            return value
        if f.op in ("union", "override") and is_explicit(f):
            first, second = (self.applied(part, x) for part in f.args)
            return one_of(self.in_domain(x, f.args[1]), second, first)
        if f.op == "if":
            return one_of(f.args[0], *[self.applied(branch, x) for branch in f.args[1:]])
        return Node("apply", (f, x), type=f.type.element.args[1])

    def is_function(self, f: Node) -> Node:
        if f.op == "lambda" or constructors.as_table(f) is not None:
            return TRUE
        families, copies = self.families(f), self.families(f)
        if not all(one.is_a_function for one in families) and (rows := self.rows(f)) is not None:
            return constructors.truth(len(dict(rows)) == len(rows))

        def agree(one: Family, other: Family) -> Node:
            (x, y), (u, w) = halves(one.element), halves(other.element)
            premise = all_of([one.guard, other.guard, self.equal(x, u)])
            variables = {**one.variables, **other.variables}
            return quantified("forall", variables, implying(premise, lambda: self.equal(y, w)))

        # A family that is a function needs no comparison with its own copy.
        return all_of(
            agree(one, other)
            for place, one in enumerate(families)
            for other in (copies[place + 1 :] if one.is_a_function else copies[place:])
        )

    def _is_arrow(self, f: Node, family: Node) -> Iterator[Node]:
        arrow = ARROWS.get(family.op)
        sources, targets = family.args
        yield self.subset(dom(f), sources)
        yield self.subset(ran(f), targets)
        if arrow:
            yield self.is_function(f)
            yield self.subset(sources, dom(f)) if arrow.total else TRUE
            yield self.is_function(_inverse(f)) if arrow.injective else TRUE
            yield self.subset(targets, ran(f)) if arrow.surjective else TRUE

    def _member_of_a_family(self, x: Node, s: Node) -> Node | None:
        """Unfolds `x : s` for an explicit set x, if s is a set of subsets or of functions."""
        if s.op in (*ARROWS, "relations"):
            return all_of(self._is_arrow(x, s))
        if s.op == "pow" or (s.op == "fin" and all(map(tables.is_bounded, self.families(x)))):
            return self.subset(x, s.args[0])
        if s.op in ("seq", "seq1") and (table := constructors.as_table(x)):
            is_row = table.keys() == {number(n + 1) for n in range(len(table))}
            return all_of(
                [constructors.truth(is_row), *(self.member(y, s.args[0]) for y in table.values())]
            )
        return None

    def member(self, x: Node, s: Node) -> Node:
        def of(place: int, part: Node = x) -> Node:
            return self.member(part, s.args[place])

        if x.args and (ends := constructors.ends(s)) and constructors.is_within(x, *ends):
            return TRUE
        match s.op:
            case "carrier" | "INTEGER" | "BOOL":
                return TRUE
            case "interval":
                sides = ((s.args[0], x), (x, s.args[1]))
                return all_of(constructors.computed(make("at_most", *two)) for two in sides)
            case "extension":
                return any_of(self.equal(x, item) for item in s.args)
            case "union":
                return any_of([of(0), of(1)])
            case "inter" | "difference":
                return all_of([of(0), of(1) if s.op == "inter" else negation(of(1))])
            case "product":
                return all_of(map(of, (0, 1), halves(x)))
            case "struct":
                values = [constructors.field(x, label) for label in x.type.labels]
                return all_of(map(self.member, values, s.fields()))
            case "setof":
                return self.unfold(s.args[0], constructors.parts_for(s.bound, x))
            case "inverse":
                return of(0, pair(*halves(x)[::-1]))
            case "dom":
                return self.in_domain(x, s.args[0])
            case "lambda":
                source, image = halves(x)
                return all_of(
                    [self.in_domain(source, s), self.equal(image, self.applied(s, source))]
                )
        if is_explicit(s):
            return self.some(s, lambda member: self.equal(x, member))
        if s.op == "fin" and constructors.function_count(x) is not None:
            return self.subset(x, s.args[0])
        return (is_explicit(x) and self._member_of_a_family(x, s)) or make("in", x, s)
