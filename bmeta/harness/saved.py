"""Saved failures. A file holds the case itself, so it owes nothing to Hypothesis or a strategy."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from bmeta import kernel as k
from bmeta.notation.storage import (
    StorageError,
    TableReader,
    TableWriter,
    entry,
    read_document,
    write_document,
)
from bmeta.notation.syntax import Node
from bmeta.notation.types import parse_type
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import INFINITE, Interval
from bmeta.report.results import Shown

KIND = "bmeta failure"


class Unsaveable(TypeError):
    """The value would not come back from a file as it is."""


def _is_foreign(value: Any) -> bool:
    """Tells whether its class is a user's, which may be a subclass of one that can be saved."""
    return type(value).__module__.partition(".")[0] not in ("builtins", "bmeta")


def _encode(value: Any, tables: TableWriter) -> Any:
    def each(values: Any) -> list[Any]:
        return [_encode(part, tables) for part in values]

    match value:
        case _ if _is_foreign(value):
            pass
        case None | bool() | int() | str():
            return value
        case k.Term():
            return {"term": tables.term(value)}
        case k.Theorem():
            return {"theorem": tables.theorem(value)}
        case k.Sequent(g, p):
            return {"sequent": [tables.context(g), tables.term(p)]}
        case tuple():
            return each(value)
        case list():
            return {"list": each(value)}
        case frozenset():
            return {"set": sorted(each(value), key=json.dumps)}
        case Interval():
            return {
                "interval": [None if abs(n) == INFINITE else n for n in (value.low, value.high)]
            }
        case dict() if all(type(name) is str for name in value):
            return {"names": dict(zip(value, each(value.values()), strict=True))}
        case Node():
            return {"tree": each((value.op, value.args, value.text, value.bound))}
        case Model():
            types = {name: str(t) for name, t in value.types.items()}
            return {
                "model": each(
                    (dict(value.sizes), types, dict(value.values), value.choice, value.big)
                )
            }
    raise Unsaveable(type(value).__name__)


def _decode(written: Any, tables: TableReader) -> Any:
    if isinstance(written, list):
        return tuple([_decode(part, tables) for part in written])
    match written:
        case {"term": number}:
            return entry(tables.terms, number, "term")
        case {"theorem": number}:
            return entry(tables.steps, number, "step")
        case {"sequent": [g, p]}:
            return k.Sequent(entry(tables.contexts, g, "context"), entry(tables.terms, p, "term"))
        case {"list": [*items]}:
            return list(_decode(items, tables))
        case {"set": [*members]}:
            return frozenset(_decode(members, tables))
        case {"interval": [low, high]}:
            return Interval(-INFINITE if low is None else low, INFINITE if high is None else high)
        case {"names": {**values}}:
            return {name: _decode(value, tables) for name, value in values.items()}
        case {"tree": [_, _, _, _] as fields}:
            return Node(*_decode(fields, tables))
        case {"model": [_, _, _, _, _] as fields}:
            sizes, types, *rest = _decode(fields, tables)
            return Model(sizes, {name: parse_type(text) for name, text in types.items()}, *rest)
        case dict():
            raise StorageError(f"not a value: {written!r:.60}")
    return written


def kinds_in(value: Any) -> set[str]:
    """Names the type of a value and, for a tuple or a list, the types of its items."""
    if isinstance(value, k.Term):
        return {"Predicate" if isinstance(value, k.Predicate) else "Expression"}
    if isinstance(value, tuple | list) and not isinstance(value, k.Sequent):
        return {"list", *(f"list of {kind}" for item in value for kind in kinds_in(item))}
    return {type(value).__name__}


def _document(name: str, lemma: str, shown: list[Shown], **content: Any) -> str:
    readable = {item.label: item.text for item in shown}
    return write_document(KIND, {"property": name, "lemma": lemma, "shown": readable, **content})


def dump_case(name: str, lemma: str, case: Mapping[str, Any], shown: list[Shown]) -> str:
    tables = TableWriter()
    values = {label: _encode(value, tables) for label, value in case.items()}
    kinds = {label: sorted(kinds_in(value)) for label, value in case.items()}
    return _document(name, lemma, shown, case=values, kinds=kinds, **tables.tables)


class Search(NamedTuple):
    """A search to repeat, which is saved in place of a case if it was the strategy that failed."""

    seed: str
    cases: int
    size: float


def dump_search(name: str, lemma: str, search: Search, shown: list[Shown]) -> str:
    return _document(name, lemma, shown, search=search._asdict())


def load_search(text: str) -> Search | None:
    match read_document(text.encode(), KIND).get("search"):
        case None:
            return None
        case {"seed": str(seed), "cases": int(cases), "size": int(size) | float(size)} if (
            cases > 0 and size > 0
        ):
            return Search(seed, cases, size)
    raise StorageError("its search is malformed")


def load_case(text: str) -> dict[str, Any]:
    """Reads a saved case. Raises `RefusedStep` for a derivation that needed a faulty kernel."""
    document = read_document(text.encode(), KIND)
    tables = TableReader(document)
    try:
        return {label: _decode(value, tables) for label, value in document["case"].items()}
    except (KeyError, TypeError, AttributeError, RecursionError) as error:
        raise StorageError(f"its case is malformed ({error!r:.80})") from None
