"""Binding on named terms, as a textbook has it. Nothing here goes through the kernel.

A loose De Bruijn index is a free variable like any other, under a name that no text has. So a term
keeps its meaning when it moves under a binder, and there is no index to adjust.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from bmeta.notation.syntax import Node, free_in, fresh_name, identifier
from bmeta.oracles.substitution import substitute

_LOOSE = "↑"


def loose(place: int) -> str:
    """Names the variable that is this many places beyond all the binders, from 0."""
    return f"{_LOOSE}{place}"


def place_of(name: str) -> int | None:
    """Returns the place of a loose variable, and nothing for any other."""
    is_loose = name.startswith(_LOOSE) and name[1:].isdecimal()
    return int(name[1:]) if is_loose else None


def nameless(node: Node, levels: Mapping[Node, int] = {}, depth: int = 0) -> Any:
    """Returns what two terms share if they differ only in the names of bound variables.

    A binder takes only the occurrences that have both its name and its type.
    """
    if node.op == "id":
        return levels.get(node, node.text), node.type
    if node.bound:
        levels = {**levels, **{x: depth + n for n, x in enumerate(variables_of(node))}}
    parts = [nameless(arg, levels, depth + len(node.bound)) for arg in node.args]
    return node.op, node.text, len(node.bound), node.bound_types, parts


def renamed(node: Node, names: Mapping[str, str]) -> Node:
    """Changes these names wherever they stand, free or bound, with no care for capture."""
    text = names.get(node.text, node.text) if node.op == "id" else node.text
    args = tuple([renamed(arg, names) for arg in node.args])
    return replace(node, args=args, text=text, bound=tuple(names.get(x, x) for x in node.bound))


def variables_of(binder: Node) -> list[Node]:
    return [identifier(x, *binder.bound_types[n : n + 1]) for n, x in enumerate(binder.bound)]


def free_occurrences(node: Node, hidden: frozenset[str] = frozenset()) -> list[Node]:
    if node.op == "id":
        return [] if node.text in hidden else [node]
    return [found for arg in node.args for found in free_occurrences(arg, hidden.union(node.bound))]


def shifted(node: Node, by: int) -> Node:
    """Adds to each loose index. Raises `ValueError` if one would go below the first."""
    values = {}
    for variable in free_occurrences(node):
        if (place := place_of(variable.text)) is not None:
            if place + by < 0:
                raise ValueError("an index would be negative")
            values[variable.text] = replace(variable, text=loose(place + by))
    return substitute(node, values)


def quantified(variables: Sequence[Node], body: Node, is_typed: bool) -> Node:
    types = tuple(variable.type for variable in variables) if is_typed else ()
    return Node("forall", (body,), bound=tuple(x.text for x in variables), bound_types=types)


def instantiated(forall: Node, values: Sequence[Node | None]) -> Node:
    """Removes the variables that get a value. Each value is read outside the binder."""
    outside = free_in(filter(None, values))
    taken = {*outside, *forall.bound, *forall.free}
    replacements, kept = {}, []
    for variable, value in zip(variables_of(forall), values, strict=True):
        if value is None:
            name = fresh_name(variable.text, taken) if variable.text in outside else variable.text
            taken.add(name)
            kept.append(value := replace(variable, text=name))
        replacements[variable.text] = value
    body = substitute(forall.args[0], replacements)
    return quantified(kept, body, bool(forall.bound_types)) if kept else body
