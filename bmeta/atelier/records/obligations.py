"""Reads a `.pog`: the proof obligations of a component.

A goal is to follow from the hypotheses of its obligation's groups, the obligation's own, and its
local ones. Those of a group or an obligation are cut into conjuncts, and a `Set` among them is
found in `sets` instead. Any other `Set` is read as what it says: `S : FIN1(S)`, or
`S = {a, b} & card(S) = 2`.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from bmeta.atelier.records.elements import Element, read_xml
from bmeta.atelier.records.files import Damage, quoted, reading
from bmeta.atelier.records.formulas import Formula, FormulaReader, UnsupportedFormula, conjuncts
from bmeta.atelier.records.nodes import carrier_of, elements_of
from bmeta.atelier.records.spellings import CONSTANTS
from bmeta.atelier.records.type_table import TypeTable
from bmeta.notation.syntax import Node
from bmeta.notation.types import Type

Sets = dict[str, tuple[str, ...]]  # a deferred one has no elements


@dataclass(frozen=True, eq=False)
class Group:
    """All the `Define`s of one name. The obligations that use it share it."""

    name: str
    sets: Sets
    hypotheses: tuple[Formula, ...]
    types: dict[str, Type]


@dataclass(frozen=True)
class Goal:
    tag: str
    hypotheses: tuple[Formula, ...]  # one for each `Local_Hyp` that it uses, unless that is empty
    conclusion: Formula
    line: int


@dataclass(frozen=True, eq=False)
class Obligation:
    tag: str
    groups: tuple[Group, ...]
    hypotheses: tuple[Formula, ...]
    goals: tuple[Goal, ...]
    own_sets: Sets
    own_types: dict[str, Type]

    @property
    def sets(self) -> Sets:
        """Returns the sets of its groups, and its own."""
        of_groups = {name: found for group in self.groups for name, found in group.sets.items()}
        return of_groups | self.own_sets

    @property
    def types(self) -> dict[str, Type]:
        """Returns the types that the file records for free identifiers. See `type_table`."""
        of_groups = {name: found for group in self.groups for name, found in group.types.items()}
        return of_groups | self.own_types


@dataclass(frozen=True, eq=False)
class ProofObligations:
    groups: dict[str, Group]
    obligations: tuple[Obligation, ...]

    @property
    def goals(self) -> list[tuple[Obligation, Goal]]:
        """Returns the goals in the order of the file."""
        return [(obligation, goal) for obligation in self.obligations for goal in obligation.goals]

    def names(self, component: str) -> list[str]:
        """Names each goal `Component.tag.n`, where n counts those of its tag so far."""
        counts, names = Counter[str](), []
        for obligation, _ in self.goals:
            counts[obligation.tag] += 1
            names.append(f"{component}.{obligation.tag}.{counts[obligation.tag]}")
        return names


def _tag(element: Element) -> str:
    """Returns the first tag. Older files have a second one, which names a clause."""
    return next((tag.text for tag in element.all("Tag")), "")


def _declared(element: Element, reader: FormulaReader) -> tuple[str, tuple[str, ...]] | None:
    """Returns the name and the elements of a `Set`, unless a value was put for its name."""
    if element.tag != "Set" or (carrier := carrier_of(element)).tag != "Id":
        return None
    name = reader.declare(carrier)
    return None if name in CONSTANTS else (name, elements_of(element))


def _context(elements: list[Element], reader: FormulaReader) -> tuple[Sets, tuple[Formula, ...]]:
    sets: Sets = {}
    hypotheses = []
    for element in conjuncts(elements):
        declared = _declared(element, reader)
        if declared is None or sets.setdefault(*declared) != declared[1]:
            hypotheses.append(reader.predicate(element))
    return sets, tuple(hypotheses)


def _groups(root: Element, table: TypeTable) -> dict[str, Group]:
    contents: dict[str, list[Element]] = defaultdict(list)
    for define in root.all("Define"):
        contents[define.attribute("name")] += define.children
    groups = {}
    for name, elements in contents.items():
        reader = FormulaReader(table)
        sets, hypotheses = _context(elements, reader)
        groups[name] = Group(name, sets, hypotheses, reader.types)
    return groups


def _references_and_conclusion(goal: Element) -> tuple[list[Element], Element]:
    """Takes apart `Ref_Hyp & Ref_Hyp => conclusion`, which older files write as the goal."""
    references: list[Element] = []
    while (goal.tag, goal.attributes.get("op")) == ("Binary_Pred", "=>"):
        antecedent, consequent = goal.exactly(2)
        parts = list(conjuncts([antecedent]))
        if any(part.tag != "Ref_Hyp" for part in parts):
            break
        references += parts
        goal = consequent
    return references, goal


def _goal(element: Element, reader: FormulaReader) -> Goal:
    references = element.all("Ref_Hyp")
    conclusion: Formula = UnsupportedFormula("the file records no goal here", element.line)
    if element.all("Goal"):
        inner, written = _references_and_conclusion(element.one("Goal").exactly(1)[0])
        references += inner
        conclusion = reader.predicate(written)
    hypotheses = [reader.predicate(reference) for reference in references]
    non_trivial = tuple(formula for formula in hypotheses if formula != Node("btrue"))
    return Goal(_tag(element), non_trivial, conclusion, element.line)


def _obligation(element: Element, groups: Mapping[str, Group], table: TypeTable) -> Obligation:
    element.allow_only("Comment", "Tag", "Definition", "Hypothesis", "Local_Hyp", "Simple_Goal")
    used = {}
    for definition in element.all("Definition"):
        if (name := definition.attribute("name")) not in groups:
            raise Damage(f"no group of hypotheses is named {quoted(name)}", definition.line)
        used[name] = groups[name]
    reader = FormulaReader(table, element.all("Local_Hyp"))
    sets, hypotheses = _context(element.inside("Hypothesis"), reader)
    goals = tuple(_goal(goal, reader) for goal in element.all("Simple_Goal"))
    return Obligation(_tag(element), tuple(used.values()), hypotheses, goals, sets, reader.types)


def read_obligations(path: Path) -> ProofObligations:
    with reading(path):
        root = read_xml(path, "Proof_Obligations")
        root.allow_only("Define", "Proof_Obligation", "TypeInfos", "RichTypesInfo")
        table = TypeTable(root)
        groups = _groups(root, table)
        found = [_obligation(element, groups, table) for element in root.all("Proof_Obligation")]
        return ProofObligations(groups, tuple(found))
