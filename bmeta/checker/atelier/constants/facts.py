"""What a component, or a file of predicates, gives its rules."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from bmeta.atelier.project.gaps import Gap
from bmeta.notation.errors import line_and_column
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node


def digest(parts: Iterable[object]) -> str:
    return hashlib.sha256(ascii(list(parts)).encode()).hexdigest()


@dataclass(frozen=True, eq=False)
class Fact:
    formula: Node
    origin: str  # the component that states it
    has_types: bool = False  # not if `-` or `*` leave it several typings
    file: tuple[str, str] = ("", "")  # its name and its text

    @property
    def place(self) -> tuple[str, int, int]:
        start = min(node.at for node in self.formula.walk() if node.at or node is self.formula)
        return self.file[0], *line_and_column(self.file[1], start)

    @cached_property
    def text(self) -> str:
        return print_node(self.formula)

    @cached_property
    def digest(self) -> str:
        empty = (
            n.type for n in self.formula.walk() if not n.args and n.op in ("extension", "sequence")
        )
        return digest([self.origin, self.text, self.has_types, *empty])


class DeclaredSet(NamedTuple):
    elements: tuple[str, ...]  # a deferred set has none
    origin: str


@dataclass(frozen=True)
class Scope:
    name: str = ""  # of the component, if there is one
    sets: Mapping[str, DeclaredSet] = field(default_factory=dict)
    constants: frozenset[str] = frozenset()
    properties: Sequence[Fact] = ()
    variables: Mapping[str, Fact | None] = field(default_factory=dict)  # each with its type
    invariant: Sequence[Fact] = ()
    macros: frozenset[str] = frozenset()
    gaps: Sequence[Gap] = ()
