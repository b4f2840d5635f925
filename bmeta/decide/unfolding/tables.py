"""Lists a closed set of up to some 100,000 members, by a loop that is compiled for it.

Whether a function on 16 bits is one to one is hard for Z3, and takes a moment to count.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from bmeta.decide import limits
from bmeta.decide.unfolding import constructors
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, free_types, split
from bmeta.notation.types import BOOL, INTEGER, Type
from bmeta.oracles.evaluation.meanings.numbers import divide

# What is undefined may have any value.
_PYTHON: dict[Op, str] = {
    "add": "{} + {}", "subtract": "{} - {}", "multiply": "{} * {}", "negate": "-{}",
    "mod": "{0} % {1} if {1} else 0", "less": "{} < {}", "at_most": "{} <= {}",
    "divide": "{0} // {1} if {0} >= 0 < {1} else divide({0}, {1}) if {1} else 0",
    "greater": "{} > {}", "at_least": "{} >= {}", "equal": "{} == {}", "iff": "{} == {}",
    "and": "{} and {}", "or": "{} or {}", "implies": "not {} or {}", "not": "not {}", "bool": "{}",
    "btrue": "True", "TRUE": "True", "bfalse": "False", "FALSE": "False", "pair": "({}, {})",
    "if": "{1} if {0} else {2}",
}  # fmt: skip


class Family(NamedTuple):
    """The values of `element`, for all values of the variables that meet the guard."""

    variables: Mapping[str, Type]
    guard: Node
    element: Node
    is_a_function: bool = False


class _NoTable(Exception):
    pass


class _Loop:
    """The body of the loop. It holds numbers and names of our own, and none of a user's text."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.variables = {name: f"x{n}" for n, name in enumerate(variables)}
        self.lines: list[str] = []
        self._names: dict[Node, str] = {}

    def value(self, term: Node) -> str:
        if term.op == "id" and term.text in self.variables:
            return self.variables[term.text]
        if term.op in ("number", "element"):
            return str(int(term.text) if term.op == "number" else term.type.place_of(term.text))
        if term not in self._names:
            code = self._code(term)
            self._names[term] = f"t{len(self._names)}"
            self.lines.append(f"{self._names[term]} = {code}")
        return self._names[term]

    def _code(self, term: Node) -> str:
        if term.op in _PYTHON:
            return _PYTHON[term.op].format(*map(self.value, term.args))
        if (table := constructors.as_table(term)) is None:
            raise _NoTable
        # Two tables are the same set if they have the same keys, and the same values in order.
        entries = sorted((repr(_constant(key)), self.value(value)) for key, value in table.items())
        return f"({' '.join(key for key, _ in entries)!r}, {', '.join(v for _, v in entries)})"


def _constant(literal: Node) -> object:
    if literal.op == "pair":
        return tuple(map(_constant, literal.args))
    if literal.op == "element":
        return literal.type.place_of(literal.text)
    return literal.op == "TRUE" if literal.type == BOOL else constructors.as_number(literal)


def _alternatives(name: str, conjunct: Node) -> list[object] | None:
    """Returns the values that a conjunct such as `x = 0 or x = 1` allows."""
    options = split("or", conjunct)
    if all(
        o.op == "equal" and o.args[0].op == "id" and o.args[0].text == name
        and constructors.is_literal(o.args[1])
        for o in options
    ):  # fmt: skip
        return [_constant(option.args[1]) for option in options]
    return None


def _bounds(name: str, conjuncts: list[Node], upper: bool) -> Iterator[int]:
    """Yields the upper, or else the lower, bounds that the conjuncts put on the variable."""
    loosest, tightest = (max, min) if upper else (min, max)
    for conjunct in conjuncts:
        if conjunct.op == "or":
            options = [list(_bounds(name, split("and", o), upper)) for o in split("or", conjunct)]
            if all(options):
                yield loosest(map(tightest, options))
        elif conjunct.op in constructors.COMPARISONS:
            is_on_the_left = upper == (conjunct.op in ("less", "at_most"))
            variable, other = conjunct.args if is_on_the_left else reversed(conjunct.args)
            bound = constructors.as_number(other)
            if variable.op == "id" and variable.text == name and bound is not None:
                yield bound


def _range(name: str, t: Type, conjuncts: list[Node]) -> Sequence[object]:
    """Returns the values to try, and takes out a conjunct that then has nothing more to say."""
    for conjunct in conjuncts:
        if (values := _alternatives(name, conjunct)) is not None:
            conjuncts.remove(conjunct)
            return values
    if t == BOOL or t.kind == "enumerated":
        return (False, True) if t == BOOL else range(len(t.labels))
    highs, lows = (list(_bounds(name, conjuncts, upper)) for upper in (True, False))
    if t != INTEGER or not (highs and lows):
        raise _NoTable
    return range(max(lows), min(highs) + 1)


def _ranges(family: Family) -> tuple[list[Sequence[object]], Node]:
    conjuncts = split("and", family.guard)
    ranges = [_range(name, t, conjuncts) for name, t in family.variables.items()]
    return ranges, constructors.all_of(conjuncts)


def is_bounded(family: Family) -> bool:
    try:
        return bool(_ranges(family))
    except _NoTable:
        return False


def _rows_of(family: Family, most: int = limits.THOROUGH.unfolded_rows) -> Iterator[Any]:
    ranges, guard = _ranges(family)
    if any(values[most:] for values in ranges) or math.prod(map(len, ranges)) > most:
        raise _NoTable
    loop = _Loop(list(family.variables))
    loop.lines.append(f"if not {loop.value(guard)}: continue")
    loop.lines.append(f"yield {loop.value(family.element)}")
    targets = "".join(f"{name}, " for name in loop.variables.values())
    source = "\n  ".join([f"def rows(cases):\n for ({targets}) in cases:", *loop.lines])
    namespace: dict[str, Any] = {"divide": divide}
    exec(source, namespace)
    found: Iterator[object] = namespace["rows"](itertools.product(*ranges))
    return found


def rows(families: Sequence[Family]) -> frozenset[Any] | None:
    """Returns the members, as values that compare as they do, or None if it cannot list them."""
    try:
        return frozenset().union(*[_rows_of(family) for family in families])
    except _NoTable:
        return None


def _can_be_compiled(formula: Node) -> bool:
    try:
        return bool(_Loop(sorted(formula.free)).value(formula))
    except _NoTable:
        return False


def holds_throughout(conjuncts: Sequence[Node], claim: Node, most: int) -> bool:
    """Tells whether the conjuncts about its variables alone leave few cases, all true."""
    variables = free_types([claim])
    usable = [c for c in conjuncts if c.free <= variables.keys() and _can_be_compiled(c)]
    try:
        return all(_rows_of(Family(variables, constructors.all_of(usable), claim), most))
    except _NoTable:
        return False
