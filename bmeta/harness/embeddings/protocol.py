"""The operations that an embedding may supply, and their values as JSON."""

import inspect
from collections.abc import Callable
from typing import Any

from bmeta import kernel as k
from bmeta.notation.storage import CONSTRUCTORS

VERSION = 1
OPERATIONS: dict[str, Callable[..., Any]] = {
    **{
        name: function
        for name in k.__all__
        if inspect.getmodule(function := getattr(k, name)) is k.operations
    },
    **k.RULES,
}


class Malformed(Exception):
    """Says which part of a value is wrong, and how."""


def excerpt(value: Any) -> str:
    return f"{value!r:.60}"


def encoded(value: Any) -> Any:
    match value:
        case k.Term():
            fields = [encoded(part) for part in value.parts] or value.__reduce__()[1]
            return [type(value).__name__, *fields]
        case k.Theorem() | k.Sequent():
            return {
                "hypotheses": encoded(value.hypotheses),
                "conclusion": encoded(value.conclusion),
            }
        case tuple() | list() | set() | frozenset():
            return [encoded(part) for part in value]
        case int() | str():
            return value
    raise Malformed(f"{excerpt(value)} is not a term, a sequent, a number or a truth value")


def _term(written: Any, sort: type = k.Term) -> Any:
    if not (isinstance(written, list) and written and isinstance(written[0], str)):
        raise Malformed(f"{excerpt(written)} is not a constructor's name and its fields")
    name, *fields = written
    if name not in CONSTRUCTORS:
        raise Malformed(f"there is no constructor {excerpt(name)}")
    if any(type(field) not in (list, int, str) for field in fields):  # to Python, true is 1
        raise Malformed(f"{name} cannot take {excerpt(fields)}")
    try:
        term = CONSTRUCTORS[name](*[_term(f) if isinstance(f, list) else f for f in fields])
    except TypeError as error:
        raise Malformed(f"{error!s:.200}") from None
    if not isinstance(term, sort):
        raise Malformed(f"a sequent holds predicates, and {name} makes an expression")
    return term


def decoded(written: Any) -> Any:
    match written:
        case int() | str():
            return written
        case {"hypotheses": [*hypotheses], "conclusion": conclusion}:
            g = tuple([_term(p, k.Predicate) for p in hypotheses])
            return k.Sequent(g, _term(conclusion, k.Predicate))
        case [] | [list(), *_]:
            return tuple([_term(part) for part in written])
        case list():
            return _term(written)
    raise Malformed(f"{excerpt(written)} is not a term, a sequent, a number or a truth value")
