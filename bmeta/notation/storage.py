"""Stores terms and derivations as JSON tables, whose rows refer to earlier ones by number.

The term `x = x` is the rows `["Var", 1], ["Eq", 0, 0]`, so sharing is kept. Loading trusts nothing:
each step goes through its kernel rule.
"""

import inspect
import json
from collections.abc import Iterable, Mapping
from typing import Any

from bmeta import kernel as k
from bmeta.kernel.rules import Context

FORMAT = 1
MAX_TERM_NODES = 2_000_000  # counted as a tree; a short file can describe a far larger one

CONSTRUCTORS = {  # in the order of their codes in Coq's `Reader.v`
    constructor.__name__: constructor
    for constructor in (
        k.And, k.Implies, k.Not, k.Forall, k.Eq, k.In, k.PredVar, k.Var, k.Pair, k.Choice, k.Big,
        k.Pow, k.Product, k.Comprehension, k.BigElement,
    )
}  # fmt: skip
_SORTS = {
    name: [parameter.annotation for parameter in inspect.signature(rule).parameters.values()]
    for name, rule in k.RULES.items()
}


class StorageError(ValueError):
    """A stored file cannot be read. The message names the place and the cause."""


class RefusedStep(StorageError):
    """The file is well formed, and the kernel refuses one of its steps."""


def _new_subterms(term: k.Term, known: Mapping[k.Term, int]) -> Iterable[k.Term]:
    """Yields unknown subterms, parts first. The caller adds each to `known` before the next."""
    stack = [term]
    while stack:
        missing = [part for part in stack[-1].parts if part not in known]
        if missing:
            stack.extend(reversed(missing))
        elif (top := stack.pop()) not in known:
            yield top


def tree_size(term: k.Term, sizes: dict[k.Term, int]) -> int:
    """Counts nodes, up to just above the limit. `sizes` remembers the work."""
    if term not in sizes:
        for new in _new_subterms(term, sizes):
            sizes[new] = min(1 + sum(sizes[part] for part in new.parts), MAX_TERM_NODES + 1)
    return sizes[term]


class TableWriter:
    def __init__(self) -> None:
        self.tables: dict[str, list[Any]] = {"terms": [], "contexts": [], "steps": []}
        self._numbers: dict[Any, int] = {}

    def _add(self, table: str, key: object, row: list[Any]) -> None:
        self._numbers[key] = len(self.tables[table])
        self.tables[table].append(row)

    def term(self, term: k.Term) -> int:
        for new in _new_subterms(term, self._numbers):
            fields = [self._numbers[part] for part in new.parts] or new.__reduce__()[1]
            self._add("terms", new, [type(new).__name__, *fields])
        return self._numbers[term]

    def context(self, g: tuple[k.Predicate, ...]) -> int:
        if g not in self._numbers:
            self._add("contexts", g, [self.term(p) for p in g])
        return self._numbers[g]

    def _argument(self, argument: Any) -> Any:
        if isinstance(argument, k.Theorem):
            return self._numbers[argument]
        if isinstance(argument, k.Term):
            return self.term(argument)
        return self.context(argument) if isinstance(argument, tuple) else argument

    def theorem(self, theorem: k.Theorem) -> int:
        for step in k.steps(theorem):
            if step not in self._numbers:
                self._add("steps", step, [step.rule, *map(self._argument, step.arguments)])
        return self._numbers[theorem]


def entry(table: list[Any], number: Any, noun: str) -> Any:
    if type(number) is not int or not 0 <= number < len(table):
        raise StorageError(f"{number!r:.40} is not the number of an earlier {noun}")
    return table[number]


class TableReader:
    def __init__(self, document: Mapping[str, Any]) -> None:
        self.terms: list[k.Term] = []
        self.contexts: list[tuple[k.Term, ...]] = []
        self.steps: list[k.Theorem] = []
        self._sizes: dict[k.Term, int] = {}
        self._read(document, "term", self.terms, self._term)
        self._read(document, "context", self.contexts, self._context)
        self._read(document, "step", self.steps, self._step)

    def _read(self, document: Mapping[str, Any], noun: str, table: list[Any], read: Any) -> None:
        if not isinstance(rows := document.get(f"{noun}s"), list):
            raise StorageError(f"the list of {noun}s is missing")
        for number, row in enumerate(rows):
            try:
                if not isinstance(row, list):
                    raise StorageError("expected a list")
                table.append(read(row))
            except k.RuleError as error:
                raise RefusedStep(f"step {number}: {error}") from None
            except (StorageError, TypeError) as error:
                raise StorageError(f"{noun} {number}: {error}") from None
            except RecursionError:
                raise StorageError(f"{noun} {number}: nested too deeply") from None

    def _term(self, row: list[Any]) -> k.Term:
        if not row or row[0] not in CONSTRUCTORS:
            raise StorageError(f"no such constructor: {row[:1]!r:.40}")
        constructor, fields = CONSTRUCTORS[row[0]], row[1:]
        if constructor not in (k.Var, k.PredVar, k.BigElement):
            fields = [entry(self.terms, number, "term") for number in fields]
        return constructor(*fields)

    def _context(self, row: list[Any]) -> tuple[k.Term, ...]:
        return tuple([entry(self.terms, number, "term") for number in row])

    def _argument(self, sort: object, written: Any) -> Any:
        if sort is k.Theorem:
            return entry(self.steps, written, "step")
        if sort == Context:
            return entry(self.contexts, written, "context")
        return written if sort in (int, str) else entry(self.terms, written, "term")

    def _step(self, row: list[Any]) -> k.Theorem:
        if not row or row[0] not in _SORTS:
            raise StorageError(f"no such rule: {row[:1]!r:.40}")
        sorts = _SORTS[row[0]]
        if len(row) != 1 + len(sorts):
            raise StorageError(f"{row[0]} takes {len(sorts)} arguments")
        arguments = list(map(self._argument, sorts, row[1:]))
        if int in sorts:  # the rules that walk through their terms
            walked = [a for a in arguments if isinstance(a, k.Term)]
            for premise in (a for a in arguments if isinstance(a, k.Theorem)):
                walked += [*premise.hypotheses, premise.conclusion]
            if any(tree_size(term, self._sizes) > MAX_TERM_NODES for term in walked):
                raise StorageError(f"a term has more than {MAX_TERM_NODES:,} nodes")
        return k.RULES[row[0]](*arguments)


def read_document(data: bytes, kind: str) -> dict[str, Any]:
    """Returns the JSON object in a file that bmeta wrote, if its kind and format are right."""
    try:
        document = json.loads(data)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise StorageError(f"{place}: truncated or not JSON ({error.msg})") from None
    except (ValueError, RecursionError):
        raise StorageError("not JSON text") from None
    if not isinstance(document, dict) or type(number := document.get("format")) is not int:
        raise StorageError(f"not a {kind}: it has no format number")
    if number > FORMAT:
        raise StorageError(f"format {number} is newer than this bmeta reads: upgrade it")
    if number < 1 or document.get("kind") != kind:
        raise StorageError(f"not a {kind}")
    return document


def write_document(kind: str, fields: Mapping[str, Any]) -> str:
    """Writes JSON with one table row on each line."""

    def field(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return "[\n" + ",\n".join(json.dumps(row, ensure_ascii=False) for row in value) + "\n]"
        return json.dumps(value, ensure_ascii=False)

    entries = {"format": FORMAT, "kind": kind, **fields}
    lines = [f'"{name}": {field(value)}' for name, value in entries.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"
