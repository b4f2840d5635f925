"""Builds typed terms from B text, and finds those of a claim."""

from collections.abc import Iterable
from functools import lru_cache, reduce

from bmeta.notation.inference import typed_as
from bmeta.notation.syntax import Node, fresh_name, identifier, with_scopes
from bmeta.notation.types import PRED, Type, pair_of
from bmeta.oracles.definitions import template
from bmeta.oracles.substitution import substitute


@lru_cache(maxsize=1024)
def _typed(text: str, types: tuple[tuple[str, Type], ...], result: Type) -> Node:
    return typed_as(result, template(text), dict(types))


def written(text: str, result: Type = PRED, /, **parts: Node) -> Node:
    """The text with typed terms for its identifiers. Raises `TypingError` if they do not fit."""
    types = tuple([(name, part.type) for name, part in parts.items()])
    return substitute(_typed(text, types, result), parts)


def tuple_of(terms: Iterable[Node]) -> Node:
    return reduce(lambda a, b: Node("pair", (a, b), type=pair_of(a.type, b.type)), terms)


def new_variable(stem: str, of_type: Type, claim: Node) -> Node:
    taken = {name for node in claim.walk() for name in (node.text, *node.bound)}
    return identifier(fresh_name(stem, taken), of_type)


def ground_terms(claim: Node) -> list[Node]:
    """The expressions in it that mention no bound variable, smallest first."""
    found = (n for n, scope in with_scopes(claim) if n.type != PRED and n.free.isdisjoint(scope))
    return sorted(dict.fromkeys(found), key=lambda node: sum(1 for _ in node.walk()))
