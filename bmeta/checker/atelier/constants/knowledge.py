"""Sorts what a scope says into definitions, and groups of properties that share a constant.

With `SPEED = 0..TOP & TOP : 1..200 & GAP > 0`, a rule about SPEED gets `0..TOP` for that name, and
assumes `TOP : 1..200`. GAP does not bear on it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from bmeta.atelier.jokers import stem_of
from bmeta.checker.atelier.constants.definitions import Definitions
from bmeta.checker.atelier.constants.facts import Fact, Scope, digest
from bmeta.checker.atelier.context import Context
from bmeta.notation.syntax import Node, conjunction, identifier, make
from bmeta.oracles.definedness import conditions
from bmeta.oracles.substitution import substitute
from bmeta.partition import Partition


class Requirement(NamedTuple):
    """A property, or else that the value which it gives a constant is defined."""

    fact: Fact
    defines: Node | None = None

    @property
    def names(self) -> frozenset[str]:
        return self.defines.free | self.fact.deferred_sets if self.defines else self.fact.names

    @property
    def formula(self) -> Node:
        if not self.defines:
            return self.fact.formula
        if self.fact.has_types:
            return conjunction(conditions(self.defines))
        return make("equal", self.defines, self.defines)


@dataclass(eq=False)
class Group:
    """Requirements that share constants. One that has none is a group of its own."""

    requirements: list[Requirement]
    is_closed: bool
    key: str


class Knowledge:
    """The definitions and groups of one scope. `base` has the values of MAXINT and MININT."""

    def __init__(
        self, scope: Scope, base: Context, definable: Collection[str] | None = None
    ) -> None:
        self.scope, self.base = scope, base
        constants = scope.constants if definable is None else frozenset(definable)
        self.definitions = Definitions(replace(scope, constants=constants))
        self._partition = Partition[str](())
        self._open: dict[str, Group] = {}
        self.groups = list(self._grouped())

    def _requirements(self) -> Iterator[Requirement]:
        defined = {d.fact: d for d in self.definitions.of.values()}
        for name, (elements, _) in self.scope.sets.items():
            if not elements:
                yield Requirement(self.definitions.of[name].fact)
        for fact in (fact for fact in self.scope.properties if fact.is_read):
            if fact not in defined:
                yield Requirement(fact)
            elif not defined[fact].value.total:
                yield Requirement(fact, defined[fact].value)

    def _group(self, requirements: list[Requirement], is_closed: bool) -> Group:
        parts = [
            (r.fact.digest, bool(r.defines), self.definitions.digest(r.names)) for r in requirements
        ]
        return Group(requirements, is_closed, digest([self.base.maxint, self.base.minint, parts]))

    def _grouped(self) -> Iterator[Group]:
        supports = [(r, self.definitions.support(r.names)) for r in self._requirements()]
        self._partition = Partition(support for _, support in supports)
        members = defaultdict(list)
        for requirement, support in supports:
            if support:
                members[self._partition.leader(min(support))].append(requirement)
            else:
                yield self._group([requirement], is_closed=True)
        self._open = {leader: self._group(own, is_closed=False) for leader, own in members.items()}
        yield from self._open.values()

    @cached_property
    def with_invariant(self) -> "Knowledge":
        scope = self.scope
        typings = [fact for fact in scope.variables.values() if fact]
        everything = replace(
            scope,
            constants=scope.constants.union(scope.variables),
            properties=[*scope.properties, *scope.invariant, *typings],
            variables={},
        )
        return Knowledge(everything, self.base, definable=scope.constants)

    def with_only(self, places: Collection[int]) -> "Knowledge":
        """Returns what is known from the properties at these places alone."""
        properties = [self.scope.properties[place] for place in sorted(places)]
        scope = replace(
            self.scope, properties=properties, obligations=(), never_hypotheses=(), guesses={}
        )
        return Knowledge(scope, self.base)

    def knows(self, name: str) -> bool:
        scope = self.scope
        return (
            name in scope.constants
            or name in self.definitions.of
            or stem_of(name) in scope.variables
        )

    def variables_among(self, names: Collection[str]) -> list[str]:
        return [name for name in names if stem_of(name) in self.scope.variables]

    def _typings(self, names: Collection[str]) -> list[Fact]:
        """Returns the types of the variables among them, before and after an operation too."""
        facts = {name: self.scope.variables.get(stem_of(name)) for name in sorted(names)}
        return [
            replace(fact, formula=substitute(fact.formula, {stem_of(name): identifier(name)}))
            for name, fact in facts.items()
            if fact
        ]

    def with_their_types(self, names: Collection[str]) -> set[str]:
        return set(names).union(*[fact.formula.free for fact in self._typings(names)])

    def open_groups(self, names: Collection[str]) -> list[Group]:
        support = sorted(self.definitions.support(self.with_their_types(names)))
        leaders = dict.fromkeys(map(self._partition.leader, support))
        return [self._open[leader] for leader in leaders if leader in self._open]

    def _mentioned(self, names: Collection[str]) -> list[str]:
        groups = self.open_groups(names)
        others = [r.names for group in groups for r in group.requirements]
        return self.definitions.needed_for(self.with_their_types(names).union(*others))

    def bearing_on(self, names: Collection[str], groups: Sequence[Group]) -> list[Group]:
        """Returns the groups that speak of these names, or only of what defines them."""
        if not groups:
            return []
        mentioned, own = set(self._mentioned(names)), self.open_groups(names)

        def is_about_them(requirement: Requirement) -> bool:
            named = requirement.fact.formula.free
            return bool(named) and named <= mentioned

        return [g for g in groups if g in own or (g.is_closed and is_about_them(g.requirements[0]))]

    def formulas(self, group: Group) -> list[Node]:
        return [self._spelt_out(requirement.formula) for requirement in group.requirements]

    def _spelt_out(self, formula: Node) -> Node:
        return self.base.with_limits(self.definitions.inlined(formula))

    def key(self, names: Collection[str]) -> str:
        """Returns a digest that is the same wherever these names have the same context."""
        known = sorted(name for name in names if self.knows(name) or self.open_groups([name]))
        state = []
        if self.variables_among(known):
            state = [*(f.digest for f in self._typings(known)), self.with_invariant.key(known)]
        values = self.definitions.digest(self.with_their_types(known))
        groups = [group.key for group in self.open_groups(known)]
        macros = sorted(self.scope.macros.intersection(names))
        unknown = [self.scope.meanings_of(name) for name in sorted(names) if not self.knows(name)]
        return digest([known, state, values, groups, macros, self.scope.name and unknown])

    def assumed(self, names: Collection[str]) -> list[Fact]:
        defined = [self.definitions.of.get(name) for name in self._mentioned(names)]
        stated = [r.fact for group in self.open_groups(names) for r in group.requirements]
        return list(
            dict.fromkeys([*(d.fact for d in defined if d), *stated, *self._typings(names)])
        )

    def context(self, names: Collection[str]) -> Context:
        predicates = [f for group in self.open_groups(names) for f in self.formulas(group)]
        predicates += [self._spelt_out(fact.formula) for fact in self._typings(names)]
        mentioned = self._mentioned(names)
        # A counterexample names elements, so each that may occur in one needs its definition.
        sets = [name for name in mentioned if name in self.scope.sets]
        elements = [element for name in sets for element in self.scope.sets[name].elements]
        values = self.definitions.values({*names, *sets, *elements})
        return replace(
            self.base,
            predicates=tuple(predicates),
            definitions={name: self.base.with_limits(value) for name, value in values.items()},
            constants=frozenset(n for n in mentioned if n in self.scope.constants).union(values),
        )
