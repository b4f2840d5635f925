"""A component as another one uses it: with a prefix, with actual parameters, and with types."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.project.component import Component
from bmeta.atelier.project.gaps import FAULTY, Gap
from bmeta.checker.atelier.constants.facts import Fact
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.syntax import Node, free_in, identifier, make
from bmeta.notation.types import Type, deferred, enumerated, set_of
from bmeta.oracles.substitution import substitute

OWNING = ("INCLUDES", "EXTENDS", "IMPORTS")  # the links that make an instance
_MOST_TYPE_ERRORS = 20


class Use(NamedTuple):
    component: Component
    prefix: str = ""
    actuals: tuple[Node, ...] = ()
    has_own_parameters: bool = False  # it is the rule's own component, or one that this refines
    has_values: bool = False  # it is the rule's own
    has_state: bool = True  # not so for the constants that all renamed instances share


def _apart_from_jokers(name: str) -> str:
    return f"{name}__" if is_joker(name) else name


def _is_rigid(t: Type) -> bool:
    return not t.is_variable and all(map(_is_rigid, t.args))


@dataclass(eq=False)
class Instance:
    use: Use
    links: list[tuple[str, "Instance"]] = field(default_factory=list)  # each with its clause
    gaps: list[Gap] = field(default_factory=list)
    sets: dict[str, tuple[str, ...]] = field(default_factory=dict)
    constants: list[str] = field(default_factory=list)
    unsettled: list[str] = field(default_factory=list)  # parameters on which its instances differ
    variables: list[str] = field(default_factory=list)
    properties: list[Fact] = field(default_factory=list)
    invariant: list[Fact] = field(default_factory=list)
    types: dict[str, Type] = field(default_factory=dict)  # of all the names that it can see
    _values: dict[str, Node] = field(default_factory=dict)  # for the names in its text

    @property
    def origin(self) -> str:
        return self.use.prefix + self.use.component.name

    @property
    def declared(self) -> list[str]:
        elements = [element for own in self.sets.values() for element in own]
        return [*self.sets, *elements, *self.constants, *self.variables]

    def declare(self) -> None:
        """Before its links are followed."""
        component, prefix = self.use.component, self.use.prefix
        self.gaps += component.gaps
        for name, elements in component.sets.items():
            self.sets[_apart_from_jokers(name)] = tuple(map(_apart_from_jokers, elements))
        self._values = dict(zip(component.parameters, self.use.actuals, strict=False))
        for name in component.parameters[len(self.use.actuals) :]:
            own = (
                _apart_from_jokers(name) if self.use.has_own_parameters else f"{self.origin}.{name}"
            )
            self._values[name] = identifier(own)
            if name.isupper():
                self.sets[own] = ()
            else:
                self.constants.append(own)
                self.unsettled += [own] * (not self.use.has_state)
        for names, own_names in (
            (component.constants, self.constants),
            (component.variables * self.use.has_state, self.variables),
        ):
            own_names += [_apart_from_jokers(prefix + name) for name in names]
            self._values |= {name: identifier(prefix + name) for name in names if prefix}

    def renamed(self, formula: Node) -> Node:
        """Text of the component, in the names that a rule uses."""
        values = {
            name: identifier(_apart_from_jokers(name)) for name in formula.free if is_joker(name)
        }
        if prefix := self.use.prefix:
            values |= {n: identifier(prefix + n) for n in formula.free if prefix + n in self.types}
        return substitute(formula, {**values, **self._values})

    def _inherit_types(self) -> None:
        for _, link in self.links:
            self.types |= link.types
        for _, link in self.links:
            self.types |= {name: link.types[name] for name in link.declared if name in link.types}
        inherited = {n for clause, link in self.links if clause != "SEES" for n in link.declared}
        for name in set(self.declared) - inherited:
            self.types.pop(name, None)
        for name, elements in self.sets.items():
            t = enumerated(name, elements) if elements else deferred(name)
            self.types |= {name: set_of(t), **dict.fromkeys(elements, t)}
        # A set that gets a value is no type of its own any more.
        valued = [deferred(name).name for name in self.valued]
        if valued:
            self.types = {n: t for n, t in self.types.items() if t.given_sets().isdisjoint(valued)}

    @property
    def valued(self) -> list[str]:
        equations = self.use.component.predicates["VALUES"] * self.use.has_values
        return [_apart_from_jokers(e.args[0].text) for e in equations if e.op == "equal"]

    def _aliases(self) -> Iterator[Node]:
        """A prefix does not make another set."""
        for name, elements in self.use.component.sets.items() if self.use.prefix else ():
            for own in (name, *elements):
                self.constants.append(self.use.prefix + own)
                yield make("equal", identifier(self.constants[-1]), self.renamed(identifier(own)))

    def state_its_facts(self) -> None:
        """Once those of its links are stated."""
        self._inherit_types()
        predicates = self.use.component.predicates
        values = predicates["VALUES"] * self.use.has_values
        written = [*values, *predicates["CONSTRAINTS"], *predicates["PROPERTIES"]]
        self.properties = self._typed([*self._aliases(), *map(self.renamed, written)], "PROPERTIES")
        invariant = predicates["INVARIANT"] * self.use.has_state
        self.invariant = self._typed([*map(self.renamed, invariant)], "INVARIANT")

    def _typed(self, formulas: list[Node], clause: str) -> list[Fact]:
        for _ in range(_MOST_TYPE_ERRORS):
            try:
                first, *others = islice(readings(formulas, self._types_in(formulas)), 2)
            except TypingError as error:
                self.gaps.append(self.use.component.gap(FAULTY, error.at, error.cause, clause))
                formulas = _without_the_one_at(error.at, formulas)
                continue
            file = str(self.use.component.path), self.use.component.text
            if others:
                return [Fact(formula, self.origin, False, file) for formula in formulas]
            self.types |= {name: t for name, t in first.types.items() if _is_rigid(t)}
            return [Fact(formula, self.origin, True, file) for formula in first.formulas]
        return []

    def _types_in(self, formulas: Sequence[Node]) -> Mapping[str, Type]:
        return {name: self.types[name] for name in free_in(formulas) if name in self.types}


def _without_the_one_at(at: int, formulas: list[Node]) -> list[Node]:
    places = (n for n, formula in enumerate(formulas) if any(p.at == at for p in formula.walk()))
    place = max(places, default=len(formulas) - 1)
    return formulas[:place] + formulas[place + 1 :]
