"""Simplifying constructors: each works out at once what is plain from its operands' literals."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from bmeta.notation import building
from bmeta.notation.building import number, pair
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, balanced, make, split
from bmeta.notation.types import BOOL, Type, set_of
from bmeta.oracles.evaluation.meanings import FUNCTIONS
from bmeta.oracles.evaluation.values import Undefined, Unknown

TRUE, FALSE = Node("btrue"), Node("bfalse")
SMALL = 64  # a set of up to so many literals is gone through one by one
COMPARISONS: tuple[Op, ...] = ("less", "at_most", "greater", "at_least")
ARITHMETIC: tuple[Op, ...] = ("add", "subtract", "multiply", "divide", "mod", "power", "negate")
Table = dict[Node, Node]


class TooMuchWork(Exception):
    pass


def truth(holds: bool) -> Node:
    return TRUE if holds else FALSE


def as_number(term: Node) -> int | None:
    if term.op == "negate" and term.args[0].op == "number":
        return -int(term.args[0].text)
    return int(term.text) if term.op == "number" else None


def is_literal(term: Node) -> bool:
    """Tells whether it is a literal. Two have the same value only if they are the same term."""
    if term.op == "pair":
        return all(map(is_literal, term.args))
    return term.op in ("TRUE", "FALSE", "element") or as_number(term) is not None


def is_within(term: Node, low: int, high: int) -> bool:
    """Tells whether its form shows it within the bounds, as `x mod 8 / 4` is within 0..1."""
    if (value := as_number(term)) is not None:
        return low <= value <= high
    if term.op == "if":
        return all(is_within(branch, low, high) for branch in term.args[1:])
    by = as_number(term.args[1]) if term.op in ("mod", "divide") else None
    if by is None or by <= 0 or low > 0 or high < 0:
        return False
    return by - 1 <= high if term.op == "mod" else is_within(term.args[0], 0, (high + 1) * by - 1)


def ends(s: Node) -> tuple[int, int] | None:
    """Returns the bounds of a set that is written as all the numbers from one to another."""
    numbers = [n for arg in s.args if (n := as_number(arg)) is not None]
    if s.op not in ("interval", "extension") or not numbers or len(numbers) < len(s.args):
        return None
    if s.op == "interval":
        return numbers[0], numbers[1]
    return (min(numbers), max(numbers)) if max(numbers) - min(numbers) < len(set(numbers)) else None


def computed(term: Node) -> Node:
    """Evaluates an arithmetic operator or a comparison, if its operands are numerals."""
    operands = [as_number(arg) for arg in term.args]
    if None not in operands:
        with suppress(Undefined, Unknown):
            value = FUNCTIONS[term.op](*operands)
            return truth(value) if term.op in COMPARISONS else number(value)
    return term


def _connective(op: Op, neutral: Node, decisive: Node, formulas: Iterable[Node]) -> Node:
    parts: dict[Node, None] = {}
    for formula in formulas:
        if formula.op == decisive.op:
            return decisive
        parts.update(dict.fromkeys(split(op, formula)))
    parts.pop(neutral, None)
    return balanced(op, list(parts)) if parts else neutral


def all_of(formulas: Iterable[Node]) -> Node:
    return _connective("and", TRUE, FALSE, formulas)


def any_of(formulas: Iterable[Node]) -> Node:
    return _connective("or", FALSE, TRUE, formulas)


def negation(formula: Node) -> Node:
    if formula in (TRUE, FALSE):
        return truth(formula == FALSE)
    return formula.args[0] if formula.op == "not" else make("not", formula)


def implying(premise: Node, conclusion: Callable[[], Node]) -> Node:
    if premise == FALSE or (concluded := conclusion()) == TRUE:
        return TRUE
    return concluded if premise == TRUE else make("implies", premise, concluded)


def quantified(op: Op, variables: Mapping[str, Type], body: Node) -> Node:
    used = {name: t for name, t in variables.items() if name in body.free}
    return building.quantified(op, used, body)


def one_of(condition: Node, first: Node, second: Node) -> Node:
    if condition in (TRUE, FALSE) or first == second:
        return second if condition == FALSE else first
    if first.op == second.op == "pair":
        return pair(*[one_of(condition, *two) for two in zip(first.args, second.args, strict=True)])
    return Node("if", (condition, first, second), type=first.type)


def field(term: Node, label: str) -> Node:
    """Selects a field of a record, or of a pair, whose labels are 0 and 1."""
    place = term.type.place_of(label)
    if term.op in ("pair", "rec"):
        return term.args[place] if term.op == "pair" else term.fields()[place]
    if term.op == "if":
        return one_of(term.args[0], *[field(branch, label) for branch in term.args[1:]])
    return Node("field", (term,), label, type=term.type.args[place])


def halves(term: Node) -> tuple[Node, Node]:
    return field(term, "0"), field(term, "1")


def parts_for(names: Sequence[str], value: Node) -> dict[str, Node]:
    """Reads (x |-> y) |-> z into the variables x, y, z."""
    parts = {}
    for name in names[:0:-1]:
        value, parts[name] = halves(value)
    return {**parts, names[0]: value}


def listing(element: Type, items: Iterable[Node]) -> Node:
    return Node("extension", tuple(dict.fromkeys(items)), type=set_of(element))


def as_listing(element: Type, table: Table) -> Node:
    return listing(element, [pair(*entry) for entry in table.items()])


def as_table(s: Node) -> Table | None:
    """Returns the entries of a set that lists one value for each of some literals."""
    if s.op != "extension" or s.type.element.kind != "*":
        return None
    table = dict(map(halves, s.args))
    return table if len(table) == len(s.args) and all(map(is_literal, table)) else None


def literals(s: Node) -> list[Node] | None:
    """Returns the members of the set, if they are a few literals."""
    if s.op == "extension" and len(s.args) <= SMALL and all(map(is_literal, s.args)):
        return list(s.args)
    if s.op == "interval":
        low, high = map(as_number, s.args)
        if low is not None and high is not None and high - low < SMALL:
            return [number(n) for n in range(low, high + 1)]
    if s.op in ("BOOL", "carrier") and (t := s.type.element) == BOOL:
        return [Node("FALSE", type=t), Node("TRUE", type=t)]
    if s.op == "carrier" and (t := s.type.element).kind == "enumerated" and not t.labels[SMALL:]:
        return [Node("element", text=label, type=t) for label in t.labels]
    return None


def function_count(s: Node) -> int | None:
    """Returns the size of `A --> B`, if each side is a few literals."""
    if s.op != "tfun":
        return None
    sources, targets = map(literals, s.args)
    return None if sources is None or targets is None else int(len(targets) ** len(sources))
