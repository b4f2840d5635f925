"""The types that a file records for its expressions.

A declared set is read as `deferred(name)`, even if it is enumerated. Version 1.0 of the obligations
writes INTEGER in its place, so these types are hints, and not what inference would find.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bmeta.atelier.records.elements import Element
from bmeta.atelier.records.files import Damage
from bmeta.atelier.records.spellings import REAL_TYPES
from bmeta.notation.types import BOOL, INTEGER, STRING, Type, deferred, pair_of, record_of, set_of

MAX_COPIED_CHARACTERS = 4_000_000
_MAX_DEPTH = 100
_BUILT_IN = {"INTEGER": INTEGER, "BOOL": BOOL, "STRING": STRING}


class RecordedType(NamedTuple):
    type: Type | None = None  # if it is recorded in full, and bmeta has it
    has_reals: bool = False
    labels: tuple[str, ...] = ()  # of a record


def _type(element: Element, depth: int = 0) -> Type | None:
    if depth > _MAX_DEPTH:
        return None
    if element.tag == "Id":
        name = element.attribute("value")
        return None if name in REAL_TYPES else _BUILT_IN.get(name, deferred(name))
    parts = element.inside("Record_Item") if element.tag == "Struct" else element.children
    args = [arg for part in parts if (arg := _type(part, depth + 1))]
    if len(args) < len(parts):
        return None
    match element.tag, args:
        case "Unary_Exp", [member]:
            return set_of(member)
        case "Binary_Exp", [left, right]:
            return pair_of(left, right)
        case "Struct", _ if args and len(labels := _labels(element)) == len(args):
            return record_of(dict(zip(labels, args, strict=True)))
    return None


def _labels(element: Element) -> tuple[str, ...]:
    return tuple(item.attribute("label") for item in element.all("Record_Item"))


def _has_reals(element: Element) -> bool:
    waiting = [element]
    while waiting:
        part = waiting.pop()
        if part.attributes.get("value") in REAL_TYPES:
            return True
        waiting += part.children
    return False


class TypeTable:
    """Reads the recorded types. Equal ones are one object, so that `is` compares them."""

    def __init__(self, root: Element) -> None:
        self._copied = 0
        self._shared: dict[Type | None, Type | None] = {}
        self._by_reference = {
            entry.attribute("id"): self._read(entry.exactly(1)[0])
            for entry in root.inside("TypeInfos")
        }

    def _read(self, element: Element) -> RecordedType:
        found = _type(element)
        shared = self._shared.setdefault(found, found)
        return RecordedType(shared, _has_reals(element), _labels(element))

    def charge_for_copying(self, labels: Sequence[str], update: Element) -> None:
        """Limits the labels that record updates copy, which could otherwise outgrow the file."""
        self._copied += sum(len(label) + 1 for label in labels)
        if self._copied > MAX_COPIED_CHARACTERS:
            limit = f"{MAX_COPIED_CHARACTERS:,} characters"
            raise Damage(f"the record updates expand to more than {limit}", update.line)

    def of(self, expression: Element) -> RecordedType:
        if expression.type_info:
            return self._read(expression.type_info)
        return self._by_reference.get(expression.attributes.get("typref", ""), RecordedType())
