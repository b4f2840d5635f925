"""What a component, or a file of predicates, gives its rules."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from bmeta.atelier.jokers import stem_of
from bmeta.atelier.project.gaps import Gap
from bmeta.atelier.project.meanings import Meaning
from bmeta.atelier.project.obligations import Obligation
from bmeta.notation.errors import line_and_column
from bmeta.notation.printer import excerpt, print_node
from bmeta.notation.syntax import Node, given_sets
from bmeta.notation.types import given

_MOST_MEANINGS = 3


def digest(parts: Iterable[object]) -> str:
    return hashlib.sha256(ascii(list(parts)).encode()).hexdigest()


@dataclass(frozen=True, eq=False)
class Fact:
    formula: Node
    origin: str  # the component that states it
    has_types: bool = False  # not if `-` or `*` leave it several typings
    file: tuple[str, str] = ("", "")  # its name and its text
    at: int = 0
    unread_names: frozenset[str] | None = None  # of a predicate for which `btrue` stands in
    written: Node | None = None  # as its author has it; none if it is implied

    @property
    def is_read(self) -> bool:
        return self.unread_names is None

    @property
    def place(self) -> tuple[str, int, int]:
        return self.file[0], *line_and_column(self.file[1], self.at)

    @property
    def quoted(self) -> str:
        if not self.is_read:
            return "a property that was not read"
        return excerpt(self.written) if self.written else f"B's demand that {excerpt(self.formula)}"

    @cached_property
    def deferred_sets(self) -> frozenset[str]:
        """Returns the deferred sets in its types, which it need not name, as in `aa = {}`."""
        types = (given(name) for name in given_sets([self.formula]))
        return frozenset(str(t) for t in types if not t.is_variable)

    @cached_property
    def names(self) -> frozenset[str]:
        return self.formula.free.union(self.deferred_sets, self.unread_names or ())

    @cached_property
    def text(self) -> str:
        return print_node(self.formula)

    @cached_property
    def digest(self) -> str:
        empty = (
            n.type for n in self.formula.walk() if not n.args and n.op in ("extension", "sequence")
        )
        return digest(
            [self.origin, self.text, self.has_types, self.is_read, sorted(self.names), *empty]
        )


class DeclaredSet(NamedTuple):
    elements: tuple[str, ...]  # a deferred set has none
    origin: str


@dataclass(frozen=True, eq=False)
class Scope:
    name: str = ""  # of the component, if there is one
    sets: Mapping[str, DeclaredSet] = field(default_factory=dict)
    constants: frozenset[str] = frozenset()
    properties: Sequence[Fact] = ()
    variables: Mapping[str, Fact | None] = field(default_factory=dict)  # each with its type
    invariant: Sequence[Fact] = ()
    macros: frozenset[str] = frozenset()
    gaps: Sequence[Gap] = ()
    hiding_gap: Gap | None = None  # in which any name may have another meaning
    meanings: Mapping[str, Sequence[Meaning]] = field(default_factory=dict)
    # The rest name properties by their places.
    obligations: Sequence[Obligation] = ()
    never_hypotheses: Sequence[int] = ()
    guesses: Mapping[int, str] = field(default_factory=dict)  # each picks a meaning for this name

    def meanings_of(self, name: str) -> str:
        """Says what the name can stand for, and where that is declared."""
        meanings = self.meanings.get(stem := stem_of(name), ())
        if len(meanings) == 1:
            return f"{stem} is {meanings[0]}"
        if not meanings:
            return f"{name} is not declared where this rule applies"
        return f"{stem} may be {', or '.join(map(str, meanings[:_MOST_MEANINGS]))}"
