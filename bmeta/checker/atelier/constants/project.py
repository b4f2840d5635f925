"""Follows a component's links, and gathers what its rules may assume."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from bmeta.atelier.project.component import Component, Link
from bmeta.atelier.project.files import Files
from bmeta.atelier.project.gaps import DAMAGED, FAULTY, MISSING, UNSUPPORTED, Gap
from bmeta.atelier.spelling import UNSUPPORTED_CALLS
from bmeta.checker.atelier.constants.facts import DeclaredSet, Fact, Scope
from bmeta.checker.atelier.constants.instances import OWNING, Instance, Use
from bmeta.notation.syntax import Node, free_in, identifier, make
from bmeta.notation.types import Type
from bmeta.oracles.substitution import substitute

MOST_INSTANCES = 20_000


def _reached(*starts: Instance, by: tuple[str, ...] = ()) -> list[Instance]:
    """The nearest first. `by` are the clauses to follow, if not all."""
    order, seen = list(starts), set(starts)
    for instance in order:
        for clause, link in instance.links:
            if link not in seen and (not by or clause in by):
                seen.add(link)
                order.append(link)
    return order


def _as_a_set(t: Type) -> Node:
    parts = tuple(map(_as_a_set, t.args))
    if t.kind in ("given", "enumerated"):
        return identifier(str(t))
    op = {"POW": "pow", "*": "product"}.get(t.kind, t.kind)
    return Node(op, parts, t.name)


def _hidden_names(instances: list[Instance]) -> dict[Instance, dict[str, str]]:
    """B lets a component reuse a name that it cannot see, and then they are two things."""
    refined = _reached(instances[0], by=("REFINES",))
    direct = [link for instance in refined for _, link in instance.links]
    visible = {i.use.component for i in _reached(*refined, *direct, by=("INCLUDES", "EXTENDS"))}
    owners: dict[str, dict[Component, None]] = defaultdict(dict)
    root = instances[0].use.component
    for instance in sorted(instances, key=lambda i: i.use.component not in visible):
        for name in instance.declared:
            if name in root.other_names:  # there it may be the parameter of an operation
                owners[name][root] = None
            owners[name][instance.use.component] = None
    hidden: dict[Instance, dict[str, str]] = defaultdict(dict)
    reused = {name: list(own) for name, own in owners.items() if set(list(own)[1:]) - visible}
    for instance in instances if reused else ():
        pending = set(reused)
        for other in _reached(instance):
            for name in pending.intersection(other.declared):
                pending.remove(name)
                if (owner := other.use.component) not in (*visible, reused[name][0]):
                    hidden[instance][name] = f"{owner.name}.{name}"
    return hidden


def _renamed(fact: Fact, names: Mapping[str, str]) -> Fact:
    if fact.formula.free.isdisjoint(names):
        return fact
    # Its types may speak of a hidden set by its old name, which does no harm.
    types = {node.text: node.type for node in fact.formula.walk() if node.op == "id"}
    values = {old: identifier(new, types[old]) for old, new in names.items() if old in types}
    return replace(fact, formula=substitute(fact.formula, values))


def _undeclared(instances: list[Instance]) -> Iterator[Gap]:
    declared = {name for instance in instances for name in instance.declared}
    for instance in instances:
        for clause, facts in (("", instance.properties), ("INVARIANT", instance.invariant)):
            for formula in (fact.formula for fact in facts if not fact.formula.free <= declared):
                name = min(formula.free - declared)
                at = next(node.at for node in formula.walk() if node.text == name)
                declared.add(name)
                kind, cause = FAULTY, f"{name} is not declared"
                if name in UNSUPPORTED_CALLS:
                    kind, cause = UNSUPPORTED, f"bmeta has no meaning for {UNSUPPORTED_CALLS[name]}"
                yield instance.use.component.gap(kind, at, cause, clause)
    stated = free_in(fact.formula for instance in instances for fact in instance.properties)
    for instance in instances:
        component = instance.use.component
        for name in (n for n in component.constants if n in instance.constants and n not in stated):
            yield component.gap(FAULTY, component.text.find(name), f"no property has {name}")


def _scope(root: Instance) -> Scope:
    instances = _reached(root)
    hidden, valued = _hidden_names(instances), set(root.valued)
    sets: dict[str, DeclaredSet] = {}
    constants: set[str] = set()
    variables: dict[str, Fact | None] = {}
    properties: list[Fact] = []
    invariant: list[Fact] = []
    for instance in reversed(instances):  # what makes a term defined mostly comes from further off
        names, origin = hidden.get(instance, {}), instance.origin
        for name, elements in instance.sets.items():
            if name in valued and name not in names:
                constants.add(name)
                finite = make("in", identifier(name), make("fin1", identifier(name)))
                properties.append(Fact(finite, origin))
            elif elements or names.get(name, name) not in sets:
                sets[names.get(name, name)] = DeclaredSet(
                    tuple(names.get(e, e) for e in elements), origin
                )
        known = (name for name in instance.constants if name not in instance.unsettled)
        constants.update(names.get(name, name) for name in known)
        for name in instance.variables:
            t = root.types.get(name) if name not in names else None
            typing = t and Fact(make("in", identifier(name), _as_a_set(t)), origin)
            variables[names.get(name, name)] = typing or None
        properties += [_renamed(fact, names) for fact in instance.properties]
        invariant += [_renamed(fact, names) for fact in instance.invariant]
    gaps = list(dict.fromkeys(gap for instance in instances for gap in instance.gaps))
    macros = frozenset(root.use.component.macros)
    gaps = gaps or list(_undeclared(instances))
    return Scope(
        root.origin, sets, frozenset(constants), properties, variables, invariant, macros, gaps
    )


class Project:
    def __init__(self, files: Files) -> None:
        self.files = files
        self._instances: dict[Use, Instance] = {}
        self._entered: dict[Component, None] = {}

    def scope_of(self, component: Component) -> Scope:
        return _scope(self._instance(Use(component, has_own_parameters=True, has_values=True)))

    def _instance(self, use: Use) -> Instance:
        if not use.component.parameters:
            use = use._replace(has_own_parameters=False)
        if not use.component.predicates["VALUES"]:
            use = use._replace(has_values=False)
        if use not in self._instances:
            instance = Instance(use)
            instance.declare()
            self._entered[use.component] = None
            for link in use.component.links:
                instance.links += [
                    (link.clause, self._instance(u)) for u in self._uses(instance, link)
                ]
            del self._entered[use.component]
            instance.state_its_facts()
            self._instances[use] = instance
        return self._instances[use]

    def _fault(self, link: Link, target: Component) -> str:
        if target in self._entered:
            entered = list(self._entered)
            cycle = " -> ".join(c.name for c in [*entered[entered.index(target) :], target])
            return f"{link.clause} {link.name} closes a cycle: {cycle}"
        if (
            link.clause in OWNING
            and not target.gaps
            and len(link.actuals) != len(target.parameters)
        ):
            wanted, given = len(target.parameters), len(link.actuals)
            return f"{link.name} has {wanted} parameters, and is given {given}"
        if len(self._instances) > MOST_INSTANCES:
            return f"the project has more than {MOST_INSTANCES:,} instances of components"
        return ""

    def _uses(self, user: Instance, link: Link) -> Iterator[Use]:
        component, prefix = user.use.component, user.use.prefix * (link.clause in OWNING)
        target = component if link.name == component.name else None
        if not (target := self.files.named(link.name, component.path) or target):
            cause = f"{link.clause} {link.name}, but that component is missing"
            user.gaps.append(component.gap(MISSING, link.at, cause))
        elif fault := self._fault(link, target):
            user.gaps.append(component.gap(DAMAGED, link.at, fault))
        else:
            actuals = tuple(map(user.renamed, link.actuals))
            is_refined = link.clause == "REFINES"
            yield Use(
                target, prefix + link.prefix, actuals, is_refined, has_state=user.use.has_state
            )
            if link.prefix:  # Atelier B renames no constant
                agree = len({o.actuals for o in component.links if o.name == link.name}) == 1
                yield Use(target, prefix, actuals * agree, has_state=False)
