"""Everything that a name can stand for in the proof obligations of one component.

A rule matches names. Besides the data that the component can see, an obligation holds data that it
cannot, and the parameters, local variables and bound variables of the text that it was made from.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bmeta.atelier.project.component import PREDICATES, Component
from bmeta.atelier.project.gaps import Gap
from bmeta.atelier.project.passages import Passage
from bmeta.atelier.project.surroundings import Surroundings, reached
from bmeta.atelier.project.visibility import (
    INSTANTIATING,
    UNDECLARED,
    VARIABLE,
    Declaration,
    Instance,
)


class Meaning(NamedTuple):
    description: str  # such as "a constant of Track"
    component: Component
    at: int
    declaration: Declaration | None = None  # unless it is local to a formula or an operation

    def __str__(self) -> str:
        return f"{self.description} ({self.component.place(self.at)})"


def _passages(instances: Iterable[Instance], *clauses: str) -> Iterator[tuple[Component, Passage]]:
    for component in dict.fromkeys(instance.component for instance in instances):
        for clause in clauses:
            yield from ((component, passage) for passage in component.passages.get(clause, ()))


def _unprefixed(name: str) -> str:
    return name.rpartition(".")[2]


def _passages_in_obligations(around: Surroundings) -> list[tuple[Component, Passage]]:
    """Returns the static clauses, and the substitutions that the component has, calls or promotes.

    A call is taken for one of every operation of that name, which can only add meanings.
    """
    operated = reached(around.module, by=("EXTENDS",))
    instantiated = reached(around.module, by=INSTANTIATING)
    running = [
        *_passages(operated, "OPERATIONS", "PROMOTES"),
        *_passages(instantiated, "INITIALISATION"),
    ]
    uncalled = defaultdict(list)
    for component, operation in _passages(around.instances, "OPERATIONS"):
        uncalled[operation.operation].append((component, operation))
    for _, passage in running:
        for name in sorted(passage.mentions):
            running += uncalled.pop(_unprefixed(name), [])
    return [*running, *_passages(around.roles, *PREDICATES, *INSTANTIATING)]


def undeclared_in(instance: Instance, *clauses: str) -> Iterator[Declaration]:
    """Finds the names that these clauses use and that the instance cannot see."""
    conjuncts = (one for clause in clauses for one in instance.component.conjuncts[clause])
    for formula in filter(None, (conjunct.formula for conjunct in conjuncts)):
        for name in sorted(formula.free - instance.visible.keys()):
            at = next(node.at for node in formula.walk() if node.text == name)
            yield Declaration(name, UNDECLARED, instance.component, at)


def _declarations(around: Surroundings) -> Iterator[Declaration]:
    # An actual parameter replaces the formal one, also in the machines that use this one.
    instantiated = {instance.component for instance in around.instances if instance.use.given_by}
    for instance in around.instances:
        yield from instance.own.values()
        if instance.use.has_state:
            yield from undeclared_in(instance, *PREDICATES)
            is_replaced = bool(around.instantiations(instance))
        else:
            is_replaced = instance.component in instantiated
        if not is_replaced:
            yield from instance.parameters.values()


def meanings_in(around: Surroundings) -> dict[str, list[Meaning]]:
    meanings = defaultdict(list)
    for datum in dict.fromkeys(map(around.datum, _declarations(around))):
        article = "an" if datum.kind[0] in "aeiou" else "a"
        description = f"{article} {datum.kind} of {datum.component.name}"
        meanings[datum.name].append(Meaning(description, datum.component, datum.at, datum))
    # To the prover, the dot of `aa.vv` is an operator, and `vv` a name.
    for name in [name for name in meanings if "." in name]:
        variables = [m for m in meanings[name] if m.declaration and m.declaration.kind == VARIABLE]
        for meaning in variables:
            plain = meanings[_unprefixed(name)]
            if all(other.component is not meaning.component for other in plain):
                plain.append(meaning._replace(description=f"the end of {name}", declaration=None))
    for component, passage in dict.fromkeys(_passages_in_obligations(around)):
        for local in passage.locals:
            meanings[local.name].append(Meaning(local.role, component, local.at))
    return dict(meanings)


def _no_definition_can_change(component: Component) -> bool:
    """Tells whether it is a machine that only states predicates about its own data.

    Any other identifier may be the call of a definition, which is text: it may stand for more
    elements of a set, bind any name, or regroup the predicates around it.
    """
    own = {*component.sets, *component.constants, *component.variables}
    passages = (passage for some in component.passages.values() for passage in some)
    is_plain = all(p.mentions <= own and not (p.locals or p.operation) for p in passages)
    return is_plain and component.kind == "MACHINE" and not component.parameters


def hiding_gap(instances: Sequence[Instance]) -> Gap | None:
    """Returns a gap in which any name may have one more meaning, if there is one."""
    for instance in instances:
        if gap := next((gap for gap in instance.gaps if gap.may_hide_names), None):
            return gap
        missing = instance.component.missing_definitions
        if missing and not _no_definition_can_change(instance.component):
            return missing[0]
    return None
