"""The types of B: given sets, a few built-in sets, enumerations, products, records, powersets."""

from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

_DECLARED = "SETS "


class Type(NamedTuple):
    kind: str
    args: tuple["Type", ...] = ()
    name: str = ""  # of an enumeration or a record, it also lists the labels

    def __str__(self) -> str:
        if self.kind == "POW":
            return f"POW({self.element})"
        if self.kind == "*":
            return " * ".join(f"({t})" if t.kind == "*" else str(t) for t in self.args)
        if self.kind == "struct":
            return f"struct({', '.join(map('{} : {}'.format, self.labels, self.args))})"
        return self.name.removeprefix(_DECLARED).partition("=")[0] or self.kind

    @property
    def element(self) -> "Type":
        return self.args[0]

    @property
    def labels(self) -> tuple[str, ...]:
        """The elements of an enumeration, or the fields of a record."""
        return _labels(self.name)

    @property
    def is_tuple(self) -> bool:
        return self.kind in ("*", "struct")

    @property
    def is_variable(self) -> bool:
        """Whether it stands for any type, unlike a set that a component declares."""
        return self.kind == "given" and not self.name.startswith(_DECLARED)

    @property
    def is_rigid(self) -> bool:
        """Whether no part of it is a variable."""
        return not self.is_variable and all(arg.is_rigid for arg in self.args)

    def place_of(self, label: str) -> int:
        """Returns the place of a field or an element. The fields of a pair are 0 and 1."""
        return int(label) if self.kind == "*" else self.labels.index(label)

    def with_args(self, args: Sequence["Type"]) -> "Type":
        return Type(self.kind, tuple(args), self.name)

    def given_sets(self) -> set[str]:
        if self.kind == "given":
            return {self.name}
        return {name for arg in self.args for name in arg.given_sets()}


@lru_cache(maxsize=256)
def _labels(name: str) -> tuple[str, ...]:
    return tuple(name.rpartition("=")[2].split(","))


PRED = Type("PRED")
BIG = Type("BIG")
INTEGER = Type("INTEGER")
BOOL = Type("BOOL")
STRING = Type("STRING")


def given(name: str) -> Type:
    return Type("given", name=name)


def deferred(name: str) -> Type:
    return given(_DECLARED + name)


def enumerated(name: str, elements: Sequence[str]) -> Type:
    return Type("enumerated", name=f"{name}={','.join(elements)}")


def declared(name: str, elements: Sequence[str]) -> Type:
    """Returns the type of a set in SETS. A deferred one has no elements."""
    return enumerated(name, elements) if elements else deferred(name)


def record_of(fields: Mapping[str, Type]) -> Type:
    labels = sorted(fields)
    return Type("struct", tuple([fields[label] for label in labels]), ",".join(labels))


def set_of(element: Type) -> Type:
    return Type("POW", (element,))


def pair_of(left: Type, right: Type) -> Type:
    return Type("*", (left, right))


def _cut(text: str, sign: str) -> list[str]:
    """Cuts the text at each such sign that is outside brackets."""
    parts, level = [""], 0
    for character in text:
        level += {"(": 1, ")": -1}.get(character, 0)
        if level == 0 and character == sign:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def parse_type(text: str) -> Type:
    """Reads what `str` writes. Any name that is not built in is a given set."""
    text = text.strip()
    if (factors := _cut(text, "*"))[1:]:
        return reduce(pair_of, map(parse_type, factors))
    if text.endswith(")"):
        head, _, inner = text[:-1].partition("(")
        if head == "struct":
            fields = (field.partition(":") for field in _cut(inner, ","))
            return record_of({label.strip(): parse_type(t) for label, _, t in fields})
        return set_of(parse_type(inner)) if head == "POW" else parse_type(inner)
    return Type(text) if text in ("PRED", "BIG", "INTEGER", "BOOL", "STRING") else given(text)
