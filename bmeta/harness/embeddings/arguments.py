"""The arguments and results of the operations on binders, by their kinds, to and from JSON."""

import json
from collections.abc import Sequence
from typing import Any

from bmeta.harness.embeddings.binder_lemmas import (
    DECLARATION,
    DECLARATIONS,
    NUMBER,
    PAIRS,
    TERM,
    TRUTH,
    VALUES,
    VARIABLE,
    VARIABLES,
)
from bmeta.harness.embeddings.dialects import Dialect
from bmeta.harness.embeddings.protocol import Malformed, excerpt
from bmeta.notation.syntax import Node, identifier

_PAIR, _VALUE = "pair", "value"
_ITEMS = {PAIRS: _PAIR, VALUES: _VALUE, DECLARATIONS: DECLARATION, VARIABLES: VARIABLE}


def _check(holds: bool, value: Any, wanted: str) -> None:
    if not holds:
        raise Malformed(f"{excerpt(value)} is not {wanted}")


def _one_for_each(kinds: Sequence[str], values: Any) -> Any:
    _check(isinstance(values, list) and len(values) == len(kinds), values, "the right arguments")
    return values


class Arguments:
    """Reads, writes and shows values. Raises `Malformed` on one that is not of its kind."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect

    def write_all(self, kinds: Sequence[str], values: Any) -> list[Any]:
        return [*map(self.write, kinds, _one_for_each(kinds, values))]

    def read_all(self, kinds: Sequence[str], written: Any) -> list[Any]:
        return [*map(self.read, kinds, _one_for_each(kinds, written))]

    def write(self, kind: str, value: Any) -> Any:
        if kind == VARIABLES:
            return [self.write(VARIABLE, identifier(name)) for name in sorted(value)]
        if kind in _ITEMS:
            return [self.write(_ITEMS[kind], item) for item in value]
        if kind == _PAIR:
            return self.write_all((VARIABLE, TERM), value)
        if kind in (NUMBER, TRUTH) or (kind == _VALUE and value is None):
            return value
        is_of_the_kind = isinstance(value, Node) and (kind in (TERM, _VALUE) or value.op == "id")
        _check(is_of_the_kind, value, kind)
        if kind == VARIABLE:
            return self._dialect.write_variable(value)
        if kind == DECLARATION:
            return self._dialect.write_declaration(value)
        return self._dialect.write(value)

    def read(self, kind: str, written: Any) -> Any:
        if kind in _ITEMS:
            _check(isinstance(written, list), written, "a list")
            items = [self.read(_ITEMS[kind], item) for item in written]
            return {variable.text for variable in items} if kind == VARIABLES else items
        if kind == _PAIR:
            return self.read_all((VARIABLE, TERM), written)
        if kind in (NUMBER, TRUTH):
            wanted = (int, "a number") if kind == NUMBER else (bool, "true or false")
            _check(type(written) is wanted[0], written, wanted[1])
            return written
        if kind == VARIABLE:
            return self._dialect.read_variable(written)
        if kind == DECLARATION:
            return self._dialect.read_declaration(written)
        return None if kind == _VALUE and written is None else self._dialect.read(written)

    def read_answer(self, kind: str, written: Any) -> tuple[Any, Any]:
        """Returns the value, and also its JSON, in which a failure shows it."""
        return self.read(kind, written), written

    def terms_among(self, kinds: Sequence[str], values: Sequence[Any]) -> list[Node]:
        found: list[Node] = []
        for kind, value in zip(kinds, values, strict=True):
            if kind in (TERM, VALUES):
                found += filter(None, [value] if kind == TERM else value)
            elif kind == PAIRS:
                found += [term for _, term in value]
        return found

    def shown(self, kind: str, written: Any) -> str:
        if kind in _ITEMS:
            return f"[{', '.join(self.shown(_ITEMS[kind], item) for item in written)}]"
        if kind == _PAIR:
            return f"{self.shown(VARIABLE, written[0])} := {self.shown(TERM, written[1])}"
        if kind in (VARIABLE, DECLARATION):
            name = written[0] if isinstance(written, list) else written
            return f"#{name}" if type(name) is int else str(name)
        if kind in (NUMBER, TRUTH) or written is None:
            return json.dumps(written)
        return self._dialect.shown(written)
