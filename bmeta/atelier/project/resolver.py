"""Resolves each identifier around a component, and restates the predicates with a name per datum.

A datum keeps its name only if that can mean nothing else in the component's obligations. Take

    MACHINE M CONSTANTS cc, dd PROPERTIES cc = 5 & dd = cc OPERATIONS op(cc) = ... END

Here `cc` may be the parameter of `op`. So the statements are `cc__M = 5` and `dd = cc__M`: a rule
learns that `dd` is 5, and nothing of `cc`.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.project.component import Conjunct
from bmeta.atelier.project.gaps import FAULTY, UNSUPPORTED, Gap
from bmeta.atelier.project.meanings import hiding_gap, meanings_in, undeclared_in
from bmeta.atelier.project.surroundings import Surroundings, named_first
from bmeta.atelier.project.visibility import ELEMENT, SET, UNDECLARED, Declaration, Instance
from bmeta.atelier.spelling import REAL_CALLS, UNSUPPORTED_CALLS
from bmeta.notation.syntax import Node, free_in, fresh_name, identifier, make
from bmeta.partition import Partition

ALIAS_MARK = "__"
_CLAUSES = ("CONSTRAINTS", "PROPERTIES", "VALUES", "INVARIANT")


class Statement(NamedTuple):
    """One conjunct of a clause, in the resolver's names."""

    formula: Node | None  # none if it could not be read
    names: frozenset[str]
    clause: str
    instance: Instance
    at: int
    has_reals: bool = False
    written: Conjunct | None = None  # none if B demands it without its being written


def _renamed(node: Node, values: dict[str, Node]) -> Node:
    """Replaces free identifiers. A binder that would capture a name of a value is renamed."""
    if node.free.isdisjoint(values):
        return node
    if node.op == "id":
        return replace(values[node.text], at=node.at)
    inside = {name: value for name, value in values.items() if name not in node.bound}
    arriving = free_in(value for name, value in inside.items() if name in node.free)
    bound = list(node.bound)
    for place, name in enumerate(bound):
        if name in arriving:
            bound[place] = fresh_name(name, {*arriving, *bound, *free_in(node.args)})
            inside[name] = identifier(bound[place])
    args = [_renamed(arg, inside if binds else values) for arg, binds in node.scoped_args()]
    return replace(node, args=tuple(args), bound=tuple(bound))


def _is_finite_and_not_empty(members: Node) -> Node:
    return make("in", members, make("fin1", members))


class Resolution:
    def __init__(self, root: Instance) -> None:
        self.around = Surroundings(root)
        self.meanings = meanings_in(self.around)
        self.hiding_gap = hiding_gap(self.around.instances)
        self._symbols: dict[Declaration, str] = {}
        self._taken = set(self.meanings)

    def symbol(self, declaration: Declaration) -> str:
        """Returns the name that this datum has in the statements, and that no other has."""
        if (datum := self.around.datum(declaration)) not in self._symbols:
            name, meanings = datum.name, self.meanings.get(datum.name, [])
            if is_joker(name):
                name = fresh_name(name + ALIAS_MARK, self._taken)
            elif [meaning.declaration for meaning in meanings] != [datum]:
                name = fresh_name(name + ALIAS_MARK + datum.component.name, self._taken)
            self._taken.add(name)
            self._symbols[datum] = name
        return self._symbols[datum]

    def _value_of(self, name: str, instance: Instance, is_in_an_actual: bool = False) -> Node:
        """Resolves an identifier of the instance's text. A parameter gets its actual value."""
        found = instance.visible.get(name) or Declaration(name, UNDECLARED, instance.component, 0)
        owners = [instance] if is_in_an_actual else [instance, *instance.linked("USES")]
        for owner in (owner for owner in owners if found == owner.parameters.get(name)):
            given = self.around.instantiations(owner)
            # In an actual parameter, only the links upward are followed, so that this ends.
            is_followed = len(given) == 1 and (given[0] is owner or not is_in_an_actual)
            if is_followed and given[0].use.given_by:
                user, link = given[0].use.given_by
                if actual := dict(zip(owner.parameters, link.actuals, strict=False)).get(name):
                    return self._resolved(actual, user, is_in_an_actual=True)
        return identifier(self.symbol(found))

    def _resolved(self, formula: Node, instance: Instance, is_in_an_actual: bool = False) -> Node:
        values = {n: self._value_of(n, instance, is_in_an_actual) for n in sorted(formula.free)}
        return _renamed(formula, {n: v for n, v in values.items() if v != identifier(n)})

    def _statement(self, conjunct: Conjunct, clause: str, instance: Instance) -> Statement:
        names = free_in(self._value_of(name, instance) for name in sorted(conjunct.names))
        formula = conjunct.formula and self._resolved(conjunct.formula, instance)
        calls_reals = any(name in conjunct.names - instance.visible.keys() for name in REAL_CALLS)
        has_reals = conjunct.has_reals or calls_reals
        return Statement(formula, names, clause, instance, conjunct.at, has_reals, conjunct)

    def _implicit(self, instance: Instance) -> Iterator[tuple[str, Node]]:
        """Returns what B demands without its being written, each with a clause to count it in."""
        for name, parameter in instance.parameters.items() if instance.use.given_by else ():
            actual = replace(self._value_of(name, instance), at=parameter.at)
            if name.isupper():
                yield "CONSTRAINTS", _is_finite_and_not_empty(actual)
            elif not actual.total:
                yield "CONSTRAINTS", make("equal", actual, actual)
        for datum in self.valued_sets if instance is self.around.root else ():
            at = instance.component.text.find(datum.name)
            yield "PROPERTIES", _is_finite_and_not_empty(Node("id", text=self.symbol(datum), at=at))

    def statements(self, *clauses: str) -> list[Statement]:
        """Returns the statements of each instance, after those of the instances that it names."""
        return [statement for statement in self._statements if statement.clause in clauses]

    def assertions(self) -> list[Statement]:
        """Returns the component's own, which no rule may assume."""
        root = self.around.root
        own = [
            self._statement(c, "ASSERTIONS", root) for c in root.component.conjuncts["ASSERTIONS"]
        ]
        unread = {name for s in self._statements if not s.formula for name in s.names}
        has_reals = any(statement.has_reals for statement in self._statements)
        return [
            s._replace(formula=None) if s.has_reals or (has_reals and s.names & unread) else s
            for s in own
        ]

    def written_names(self) -> dict[str, str]:
        """Returns, for each symbol so far, the name in the text, unless two data share that."""
        uses = Counter(datum.name for datum in self._symbols)
        return {symbol: d.name for d, symbol in self._symbols.items() if uses[d.name] == 1}

    @cached_property
    def _statements(self) -> list[Statement]:
        """Counts as unread all that may be about reals, which would be typed as integers."""
        written = list(self._written())
        partition = Partition(statement.names for statement in written if statement.formula)
        reals = partition.leaders(name for s in written if s.has_reals for name in s.names)
        return [
            statement._replace(formula=None)
            if reals & partition.leaders(statement.names)
            else statement
            for statement in written
        ]

    def _written(self) -> Iterator[Statement]:
        for instance in named_first(self.around.root):
            for clause, formula in self._implicit(instance):
                yield Statement(formula, formula.free, clause, instance, formula.at)
            for clause in _CLAUSES:
                is_foreign = clause == "VALUES" and instance is not self.around.root
                if not is_foreign and (instance.use.has_state or clause != "INVARIANT"):
                    for conjunct in instance.component.conjuncts[clause]:
                        yield self._statement(conjunct, clause, instance)

    @property
    def valued_sets(self) -> list[Declaration]:
        """Returns the deferred sets that the component values, and that are then no types."""
        root = self.around.root
        names: list[str] = []
        for equation, all_names, *_ in root.component.conjuncts["VALUES"]:
            names += sorted(free_in(equation.args[:1]) if equation else all_names)
        found = map(root.visible.get, names)
        return [self.around.datum(d) for d in found if d and d.kind == SET and not d.elements]

    def other_spellings(self) -> Iterator[tuple[str, str]]:
        """Pairs `aa.SS` with the symbol of SS, since a prefix does not make another set."""
        for name, found in self.around.root.visible.items():
            if found.kind in (SET, ELEMENT) and name != found.name and name not in self.meanings:
                yield name, self.symbol(found)

    def gaps(self) -> list[Gap]:
        instances = self.around.instances
        read = dict.fromkeys(gap for instance in instances for gap in instance.gaps)
        # What could not be read may well explain the other faults.
        return list(read or dict.fromkeys([*self._undeclared_names(), *self._untyped_constants()]))

    def _undeclared_names(self) -> Iterator[Gap]:
        for instance in (i for i in self.around.instances if i.use.has_state):
            component, reported = instance.component, set()
            for clause in _CLAUSES:
                for found in undeclared_in(instance, clause):
                    kind, cause = FAULTY, f"{found.name} is not declared"
                    if lacking := UNSUPPORTED_CALLS.get(found.name):
                        kind, cause = UNSUPPORTED, f"bmeta has no meaning for {lacking}"
                    if found.name not in reported:
                        reported.add(found.name)
                        yield component.gap(kind, found.at, cause, clause)

    def _untyped_constants(self) -> Iterator[Gap]:
        stated = {
            self.around.datum(instance.visible[name])
            for instance in self.around.instances
            for clause in ("PROPERTIES", "VALUES")
            for conjunct in instance.component.conjuncts[clause]
            for name in conjunct.names & instance.visible.keys()
        }
        for instance in self.around.instances:
            for name in instance.component.constants:
                if self.around.datum(own := instance.own[name]) not in stated:
                    yield own.component.gap(FAULTY, own.at, f"no property has {name}", "CONSTANTS")
