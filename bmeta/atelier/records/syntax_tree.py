"""Reads a `.bxml`: the static clauses of a component, with its definitions expanded."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier.records.elements import Element, read_xml
from bmeta.atelier.records.files import Damage, quoted, reading
from bmeta.atelier.records.formulas import Formula, FormulaReader, conjuncts
from bmeta.atelier.records.nodes import carrier_of, checked_name, elements_of
from bmeta.atelier.records.type_table import TypeTable
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import Type

_KINDS = {"abstraction": "MACHINE", "refinement": "REFINEMENT", "implementation": "IMPLEMENTATION"}
_LINKS = ("Includes", "Extends", "Imports", "Sees", "Uses")
_PREDICATES = ("Constraints", "Properties", "Invariant", "Assertions")


class Link(NamedTuple):
    clause: str  # REFINES, INCLUDES, EXTENDS, IMPORTS, SEES or USES
    prefix: str  # with its dot
    name: str
    actuals: tuple[Formula, ...]


@dataclass(frozen=True, eq=False)
class SyntaxTree:
    """Holds in `predicates` the conjuncts of each clause of predicates, by its keyword.

    Atelier B starts CONSTRAINTS with what it assumes of each set parameter. Version 1.0 writes
    `not(S = {})`, perhaps after `S : FIN(S)`. What older files write is read as `S : FIN1(S)`.
    """

    name: str
    kind: str  # MACHINE, REFINEMENT or IMPLEMENTATION
    parameters: tuple[str, ...]
    links: tuple[Link, ...]
    sets: dict[str, tuple[str, ...]]  # a deferred one has no elements
    concrete_constants: tuple[str, ...]
    abstract_constants: tuple[str, ...]
    concrete_variables: tuple[str, ...]
    abstract_variables: tuple[str, ...]
    predicates: dict[str, list[Formula]]
    types: dict[str, Type]  # of the free identifiers, where the file records one


def _link(clause: str, reference: Element, reader: FormulaReader) -> Link:
    names = [part.text for part in (*reference.all("Instance"), reference.one("Name"))]
    prefix, dot, name = checked_name(".".join(names), reference).rpartition(".")
    actuals = tuple(map(reader.expression, reference.inside("Parameters")))
    return Link(clause, prefix + dot, name, actuals)


def _links(root: Element, reader: FormulaReader) -> Iterator[Link]:
    for clause in root.children:
        if clause.tag == "Abstraction":
            yield Link("REFINES", "", checked_name(clause.text, clause), ())
        elif clause.tag in _LINKS:
            clause.allow_only("Referenced_Machine")
            for reference in clause.children:
                yield _link(clause.tag.upper(), reference, reader)


def _equation(valuation: Element, reader: FormulaReader) -> Formula:
    name = checked_name(valuation.attribute("ident"), valuation)
    reader.note_type(name, valuation)
    value = reader.expression(valuation.exactly(1)[0])
    return make("equal", identifier(name), value) if isinstance(value, Node) else value


def _predicates(root: Element, reader: FormulaReader) -> dict[str, list[Formula]]:
    found = {
        tag.upper(): [reader.predicate(conjunct) for conjunct in conjuncts(root.inside(tag))]
        for tag in _PREDICATES
    }
    found["VALUES"] = [_equation(valuation, reader) for valuation in root.inside("Values")]
    return found


def read_syntax_tree(path: Path) -> SyntaxTree:
    with reading(path):
        root = read_xml(path, "Machine")
        reader = FormulaReader(TypeTable(root))
        if (kind := root.attribute("type")) not in _KINDS:
            raise Damage(f"{quoted(kind)} is no kind of component", root.line)

        def names(tag: str) -> tuple[str, ...]:
            return tuple(map(reader.declare, root.inside(tag)))

        return SyntaxTree(
            name=checked_name(root.attribute("name"), root),
            kind=_KINDS[kind],
            parameters=names("Parameters"),
            links=tuple(_links(root, reader)),
            sets={reader.declare(carrier_of(s)): elements_of(s) for s in root.inside("Sets")},
            concrete_constants=names("Concrete_Constants"),
            abstract_constants=names("Abstract_Constants"),
            concrete_variables=names("Concrete_Variables"),
            abstract_variables=names("Abstract_Variables"),
            predicates=_predicates(root, reader),
            types=reader.types,
        )
