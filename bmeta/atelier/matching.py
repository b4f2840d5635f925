"""Matches and builds text, as the prover does: with no types, and no thought of capture.

A comma is an operator like any other, and groups to the left. So `[a]` matches `[1,2,3]` with
a := 1,2,3, and `!(x,y).P` matches `!(aa,bb,cc).(...)` with x := aa,bb.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from bmeta.atelier.jokers import NO_VARIABLES, is_joker
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, identifier, join, split

Filter = Mapping[str, Node]  # the text that each joker stands for

_LISTINGS: tuple[Op, ...] = ("sequence", "extension")
_BIND_A_TUPLE: tuple[Op, ...] = ("setof", "lambda", "subst")


class IllFormed(Exception):
    """The text would not be a formula, as when a binder gets `1 + 1` for its variable."""


def operands(op: Op, node: Node) -> list[Node]:
    """Returns a, b, c of `a op b op c`. An operand in brackets on the right stays whole."""
    found = []
    while node.op == op:
        found.append(node.args[1])
        node = node.args[0]
    return [node, *reversed(found)]


def variable_list(names: Iterable[str]) -> Node:
    nodes = [identifier(name) for name in names]
    return join("comma", nodes) if nodes else NO_VARIABLES


def variables_of(node: Node) -> list[str] | None:
    """Returns the names in a variable or a list of different ones, and otherwise None."""
    items = split("comma", node)
    names = [item.text for item in items if item.op == "id" and item != NO_VARIABLES]
    return names if len(set(names)) == len(items) else None


def _parts(node: Node) -> list[Node]:
    """Returns the operands as the prover sees them, with each list as one formula."""
    args = list(node.args)
    if node.op in _LISTINGS and args:
        args = [join("comma", args)]
    elif node.op == "subst":
        args = [join("comma", args[:-1]), args[-1]]
    return [variable_list(node.bound), *args] if node.bound else args


def _halves(name: str) -> list[Node]:
    stem, _, suffix = name.partition("$")
    return [identifier(stem), Node("number" if suffix.isdecimal() else "id", text=suffix)]


def _match(pattern: Node, text: Node, found: dict[str, Node]) -> bool:
    if pattern.op == "id" and is_joker(pattern.text):
        if "$" not in pattern.text:
            return found.setdefault(pattern.text, text) == text
        if text.op != "id" or "$" not in text.text:
            return False
        wanted, given = _halves(pattern.text), _halves(text.text)
    elif (pattern.op, pattern.text) == (text.op, text.text):
        wanted, given = _parts(pattern), _parts(text)
    else:
        return False
    pairs = zip(wanted, given, strict=True)
    return len(wanted) == len(given) and all([_match(part, own, found) for part, own in pairs])


def match(pattern: Node, text: Node, values: Filter = {}) -> Filter | None:
    """Extends the values so that the pattern is this text, or returns None."""
    found = dict(values)
    return found if _match(pattern, text, found) else None


def _name(name: str, values: Filter) -> Node:
    if "$" not in name:
        return values.get(name) or identifier(name)
    stem, suffix = (values.get(half.text, half) for half in _halves(name))
    if stem.op != "id" or suffix.op not in ("id", "number") or "$" in stem.text + suffix.text:
        raise IllFormed
    return identifier(f"{stem.text}${suffix.text}")


def instantiate(pattern: Node, values: Filter) -> Node:
    """Puts each joker's value for it, and leaves one that has none. Raises `IllFormed`."""
    if pattern.op == "id":
        return _name(pattern.text, values) if is_joker(pattern.text) else pattern
    args = [instantiate(arg, values) for arg in pattern.args]
    if pattern.op in _LISTINGS and args:
        args = [*operands("comma", args[0]), *args[1:]]
    if not pattern.bound:
        return pattern.with_args(args)
    listed = instantiate(variable_list(pattern.bound), values)
    names = variables_of(listed)
    if names is None or (pattern.op in _BIND_A_TUPLE and listed != variable_list(names)):
        raise IllFormed
    if pattern.op == "subst" and len(names) > len(pattern.bound):
        args = [*operands("comma", args[0]), *args[1:]]
        if len(args) != len(names) + 1:
            raise IllFormed
    return replace(pattern, args=tuple(args), bound=tuple(names))


class Place(NamedTuple):
    """A subformula, and the way down to it."""

    text: Node
    around: tuple[str, ...]  # the variables bound there, innermost first
    path: tuple[int, ...]


def places(formula: Node) -> Iterator[Place]:
    """Yields the subformulas in the prover's order: a whole before its parts, from the right."""
    stack = [Place(formula, (), ())]
    while stack:
        yield (place := stack.pop())
        for number, (arg, bound) in enumerate(place.text.scoped_args()):
            around = tuple(dict.fromkeys([*bound, *place.around]))
            stack.append(Place(arg, around, (*place.path, number)))


def replaced(formula: Node, path: tuple[int, ...], new: Node) -> Node:
    if not path:
        return new
    args = list(formula.args)
    args[path[0]] = replaced(args[path[0]], path[1:], new)
    return formula.with_args(args)
