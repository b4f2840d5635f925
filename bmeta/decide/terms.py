"""Builds typed terms, mostly from B text, and finds or replaces those of a claim."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from bmeta.notation.building import node_count
from bmeta.notation.inference import typed_as
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, fresh_name, identifier, with_scopes
from bmeta.notation.types import PRED, Type
from bmeta.oracles.definitions import template
from bmeta.oracles.substitution import substitute


@lru_cache(maxsize=1024)
def _typed(text: str, types: tuple[tuple[str, Type], ...], result: Type) -> Node:
    return typed_as(result, template(text), dict(types))


def written(text: str, result: Type = PRED, /, **parts: Node) -> Node:
    """Parses the text, with typed terms for its names. Raises `TypingError` if they do not fit."""
    types = tuple([(name, part.type) for name, part in parts.items()])
    return substitute(_typed(text, types, result), parts)


def either(condition: Node, then: Node, otherwise: Node) -> Node:
    """Returns a conditional term. Only the branch that is taken needs to be defined."""
    return Node("if", (condition, then, otherwise), type=then.type)


def binder(op: Op, variables: Sequence[Node], *args: Node, result: Type = PRED) -> Node:
    names, types = tuple(x.text for x in variables), tuple(x.type for x in variables)
    return Node(op, args, bound=names, type=result, bound_types=types)


def components(term: Node, count: int) -> list[Node] | None:
    """Undoes `tuple_of`. Returns None if the term is not written as a tuple of so many."""
    if count == 1:
        return [term]
    first = components(term.args[0], count - 1) if term.op == "pair" else None
    return first and [*first, term.args[1]]


def new_variable(stem: str, of_type: Type, claim: Node) -> Node:
    taken = {name for node in claim.walk() for name in (node.text, *node.bound)}
    return identifier(fresh_name(stem, taken), of_type)


def ground_terms(claim: Node) -> list[Node]:
    """Returns the expressions in the claim that mention no bound variable, smallest first."""
    found = (n for n, scope in with_scopes(claim) if n.type != PRED and n.free.isdisjoint(scope))
    return sorted(dict.fromkeys(found), key=node_count)


def has_more_nodes(node: Node, most: int) -> bool:
    return next(islice(node.walk(), most, None), None) is not None


def replaced(node: Node, old: Node, new: Node) -> Node:
    """Puts `new` for `old`, except below a binder of a name that either mentions."""
    if node == old:
        return new
    is_hidden = not (old.free | new.free).isdisjoint(node.bound)
    return node if is_hidden else node.map(lambda arg: replaced(arg, old, new))
