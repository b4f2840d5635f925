"""Which declaration each identifier of a component means.

The rules are those of the B Language Reference Manual: chapter 7, and the tables of appendix C. A
component sees its own names, and what the machines that it names directly *export*. A machine
exports its own data and those of the machines that it includes, but never its parameters, nor what
it sees or uses.

A refinement may declare a datum of its abstraction again, or get it from a machine that it names.
The two declarations are then *glued*: they are one datum.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bmeta.atelier.project.component import Component, Link
from bmeta.atelier.project.files import Files
from bmeta.atelier.project.gaps import DAMAGED, MISSING, Gap, NotFound

SET, ELEMENT, CONSTANT, VARIABLE, PARAMETER = "set", "element", "constant", "variable", "parameter"
UNDECLARED = "undeclared name"
INSTANTIATING = ("INCLUDES", "EXTENDS", "IMPORTS")
MOST_INSTANCES = 20_000


@dataclass(frozen=True)
class Declaration:
    name: str  # with the prefixes of its instance
    kind: str
    component: Component
    at: int = field(compare=False)
    is_abstract: bool = False
    elements: tuple[str, ...] = ()  # of an enumerated set, or of the set of an element
    # For a variable of a machine with set parameters, whose type depends on their values.
    given_by: "tuple[Instance, Link] | None" = None

    def may_be_glued_to(self, other: "Declaration") -> bool:
        return (self.kind, self.elements) == (other.kind, other.elements)


class Use(NamedTuple):
    """A component as another one names it."""

    component: Component
    prefix: str = ""
    given_by: "tuple[Instance, Link] | None" = None  # the link that has its actual parameters
    has_state: bool = True  # not so for the constants that all renamed instances share


@dataclass(eq=False)
class Instance:
    use: Use
    links: list[tuple[Link, "Instance"]] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    # Each of these is by the name that the component's own text has for it.
    parameters: dict[str, Declaration] = field(default_factory=dict)
    own: dict[str, Declaration] = field(default_factory=dict)
    exported: dict[str, Declaration] = field(default_factory=dict)
    visible: dict[str, Declaration] = field(default_factory=dict)
    glued: list[tuple[Declaration, Declaration]] = field(default_factory=list)

    @property
    def component(self) -> Component:
        return self.use.component

    @property
    def name(self) -> str:
        return self.use.prefix + self.component.name

    def linked(self, *clauses: str) -> list["Instance"]:
        return [instance for link, instance in self.links if link.clause in clauses]


def _declare(instance: Instance) -> None:
    component, prefix = instance.component, instance.use.prefix

    def declaration(name: str, kind: str, full_name: str) -> Declaration:
        at, is_abstract = component.places[name], name in component.abstract
        return Declaration(full_name, kind, component, at, is_abstract)

    for name in component.parameters:
        instance.parameters[name] = declaration(name, PARAMETER, prefix + name)
    for name, elements in component.sets.items():
        for own, kind in ((name, SET), *((element, ELEMENT) for element in elements)):
            instance.own[own] = replace(declaration(own, kind, own), elements=elements)
    # Atelier B renames no constant. ProB does, so a renamed instance has both kinds.
    for name in component.constants:
        instance.own[name] = declaration(name, CONSTANT, prefix + name)
    given_by = instance.use.given_by if any(map(str.isupper, component.parameters)) else None
    for name in component.variables if instance.use.has_state else ():
        instance.own[name] = replace(declaration(name, VARIABLE, prefix + name), given_by=given_by)


def _exported_by(instance: Instance, *clauses: str) -> Iterator[tuple[str, Declaration]]:
    for link, other in instance.links:
        if link.clause in clauses:
            yield from ((link.prefix + name, found) for name, found in other.exported.items())


def _look_around(instance: Instance) -> None:
    """Fills in what the instance sees and exports, once that is known of those that it names."""
    included = list(_exported_by(instance, *INSTANTIATING))
    seen = list(_exported_by(instance, "SEES", "USES"))
    inherited: dict[str, Declaration] = {}
    for abstraction in instance.linked("REFINES"):
        inherited |= {**abstraction.parameters, **abstraction.exported}
        # A refinement has to see all that its abstraction sees.
        instance.visible |= _exported_by(abstraction, "SEES")
    # An implementation may also leave it to a namesake to give a value to its own data.
    is_an_implementation = instance.component.kind == "IMPLEMENTATION"
    redeclared = [*instance.parameters.items(), *instance.own.items()]
    for earlier, later in (
        (inherited, [*redeclared, *included, *seen]),
        (instance.own if is_an_implementation else {}, [*included, *seen]),
    ):
        instance.glued += [
            (earlier[name], namesake)
            for name, namesake in later
            if name in earlier and earlier[name].may_be_glued_to(namesake)
        ]
    # Abstract data that a refinement does not declare again are visible there for the last time.
    lasting = {name: found for name, found in inherited.items() if not found.is_abstract}
    instance.exported = {**dict(included), **instance.own, **lasting}
    for used in instance.linked("USES"):
        instance.visible |= used.parameters
    instance.visible |= {**dict(seen), **inherited, **instance.exported, **instance.parameters}


class Instances:
    """Follows the links between the components of a project. Each instance is made once."""

    def __init__(self, files: Files) -> None:
        self._files = files
        self._made: dict[Use, Instance] = {}
        self._entered: dict[Component, None] = {}

    def of(self, use: Use) -> Instance:
        if use not in self._made:
            instance = Instance(use, gaps=list(use.component.gaps))
            _declare(instance)
            self._entered[use.component] = None
            for link in use.component.links:
                for own, other in self._uses(instance, link):
                    instance.links.append((own, self.of(other)))
            del self._entered[use.component]
            _look_around(instance)
            self._made[use] = instance
        return self._made[use]

    def _fault(self, link: Link, target: Component) -> str:
        if target in self._entered:
            entered = list(self._entered)
            cycle = " -> ".join(c.name for c in [*entered[entered.index(target) :], target])
            return f"{link.clause} {link.name} closes a cycle: {cycle}"
        wanted, given = len(target.parameters), len(link.actuals)
        if link.clause in INSTANTIATING and not target.gaps and wanted != given:
            return f"{link.name} has {wanted} parameters, and is given {given}"
        if len(self._made) > MOST_INSTANCES:
            return f"the project has more than {MOST_INSTANCES:,} instances of components"
        return ""

    def _uses(self, user: Instance, link: Link) -> Iterator[tuple[Link, Use]]:
        component = user.component
        try:
            is_itself = link.name == component.name
            target = component if is_itself else self._files.named(link.name, component.path)
        except NotFound as cause:
            whole = f"{link.clause} {link.name}, but that component {cause}"
            user.gaps.append(component.gap(MISSING, link.at, whole))
            return
        if fault := self._fault(link, target):
            user.gaps.append(component.gap(DAMAGED, link.at, fault))
            return
        prefix = user.use.prefix if link.clause in INSTANTIATING else ""
        given_by = (user, link) if link.actuals else None
        yield link, Use(target, prefix + link.prefix, given_by, user.use.has_state)
        if link.prefix:
            actuals = {other.actuals for other in component.links if other.name == link.name}
            shared = Use(target, prefix, given_by if len(actuals) == 1 else None, has_state=False)
            yield link._replace(prefix=""), shared
