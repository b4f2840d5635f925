"""Makes the arguments of a failing call smaller, one step at a time.

Arguments are terms, numbers, `None` and lists of those. A step need not give a valid call: whoever
tries it checks that.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from bmeta.notation.syntax import Node
from bmeta.oracles.binding import renamed

T = TypeVar("T")
Path = tuple[int, ...]
_PLAIN_NAMES = ("x", "y", "z")
_LEAVES = (Node("number", text="0"), Node("number", text="1"), Node("btrue"), Node("extension"))


def places(node: Node, path: Path = ()) -> Iterator[Path]:
    """Returns the path to each part, in the order of `Node.walk`."""
    yield path
    for number, arg in enumerate(node.args):
        yield from places(arg, (*path, number))


def with_part(node: Node, path: Path, part: Node) -> Node:
    if not path:
        return part
    args = list(node.args)
    args[path[0]] = with_part(args[path[0]], path[1:], part)
    return node.with_args(args)


def terms_in(value: Any) -> list[Node]:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [term for part in value for term in terms_in(part)]
    return [value] if isinstance(value, Node) else []


def names_in(value: Any) -> list[str]:
    parts = (part for term in terms_in(value) for part in term.walk())
    return list(dict.fromkeys(n for p in parts for n in ([p.text] if p.op == "id" else p.bound)))


def with_terms(value: Any, change: Callable[[Node], Any]) -> Any:
    if isinstance(value, dict):
        return {key: with_terms(part, change) for key, part in value.items()}
    if isinstance(value, list):
        return [with_terms(part, change) for part in value]
    return change(value) if isinstance(value, Node) else value


def with_a_name_changed(value: Any, old: str, new: str) -> Any:
    return with_terms(value, lambda term: renamed(term, {old: new}))


def size_of(value: Any) -> int:
    return sum(1 + len(part.bound) for term in terms_in(value) for part in term.walk())


def without_variable(binder: Node, place: int) -> Node:
    bound, types = binder.bound, binder.bound_types
    return replace(
        binder,
        bound=bound[:place] + bound[place + 1 :],
        bound_types=types[:place] + types[place + 1 :],
    )


def _steps_at_the_top(nodes: Sequence[Node]) -> Iterator[Sequence[Node]]:
    """Takes the same step in each of some terms that have the same shape."""
    below = list(zip(*(list(node.walk())[1:] for node in nodes), strict=False))
    yield from sorted(below, key=lambda parts: size_of(list(parts)))
    first = nodes[0]
    for place in range(len(first.bound)) if first.bound[1:] else ():
        yield [without_variable(node, place) for node in nodes]
    for place in range(len(first.args)) if first.op in ("extension", "sequence") else ():
        yield [node.with_args(node.args[:place] + node.args[place + 1 :]) for node in nodes]
    yield from ([leaf] * len(nodes) for leaf in _LEAVES if first.args)


def _steps_in(nodes: Sequence[Node]) -> Iterator[list[Node]]:
    parts = zip(places(nodes[0]), *(node.walk() for node in nodes), strict=False)
    for path, *there in parts:
        for smaller in _steps_at_the_top(there):
            yield [with_part(node, path, part) for node, part in zip(nodes, smaller, strict=True)]


def _steps(value: Any) -> Iterator[Any]:
    if isinstance(value, Node):
        yield from (node for (node,) in _steps_in([value]))
    elif isinstance(value, int):
        yield from (n for n in (1, -1, 2, value // 2) if abs(n) < abs(value))
    elif isinstance(value, list):
        yield from (value[:n] + value[n + 1 :] for n in range(len(value)) if value[1:])
        for place, item in enumerate(value):
            for smaller in (*([None] if isinstance(item, Node) else ()), *_steps(item)):
                yield [*value[:place], smaller, *value[place + 1 :]]


def _joint_steps(arguments: list[Any]) -> Iterator[list[Any]]:
    """Takes steps that keep two arguments in line with each other."""
    match arguments:
        case [Node() as one, Node() as other] if list(places(one)) == list(places(other)):
            yield from _steps_in(arguments)
        case [Node() as binder, [*values]] if len(values) == len(binder.bound) > 1:
            for n in range(len(values)):
                yield [without_variable(binder, n), values[:n] + values[n + 1 :]]


def _with_plainer_names(arguments: list[Any]) -> Iterator[list[Any]]:
    """Merges two names, or shortens one. What stands for an index is no name."""
    names = sorted(filter(str.isascii, names_in(arguments)), key=lambda name: (len(name), name))
    for place, old in enumerate(names):
        for new in (*names[:place], *(_PLAIN_NAMES if old[1:] else ())):
            yield with_a_name_changed(arguments, old, new)


def _candidates(arguments: list[Any]) -> Iterator[list[Any]]:
    yield from _joint_steps(arguments)
    for place, argument in enumerate(arguments):
        for smaller in _steps(argument):
            yield [*arguments[:place], smaller, *arguments[place + 1 :]]
    yield from _with_plainer_names(arguments)


def shrunk(
    arguments: list[Any], finding: T, fails: Callable[[list[Any]], T | None], seconds: float
) -> T:
    """Returns the finding for the smallest arguments that it reaches and that still fail."""
    deadline, candidates = time.monotonic() + seconds, _candidates(arguments)
    while time.monotonic() < deadline and (smaller := next(candidates, None)) is not None:
        if found := fails(smaller):
            finding, candidates = found, _candidates(smaller)
    return finding
