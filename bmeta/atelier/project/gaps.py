"""A gap is a part of a project that could not be read."""

from typing import NamedTuple

DAMAGED = "damaged"  # a file, its definitions or its links
FAULTY = "faulty"  # one item of a clause does not parse, has no type, or has an unknown name
MISSING = "missing"
UNSUPPORTED = "unsupported"


class NotFound(Exception):
    """Ends a sentence about a file: it "is missing", or "may be" one of two that differ."""


class Gap(NamedTuple):
    kind: str
    file: str
    line: int  # this and the column are 0 for the file as a whole
    column: int
    cause: str
    in_invariant: bool = False
    may_hide_names: bool = True  # what is lost may give any name another meaning

    @property
    def place(self) -> tuple[str, int, int]:
        return self.file, self.line, self.column

    def __str__(self) -> str:
        return "".join(f"{part}:" for part in self.place if part) + f" {self.cause}"
