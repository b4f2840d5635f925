"""Finds the metavariables of a statement in a goal. The caller checks the guess."""

from collections.abc import Iterator
from typing import Any

from bmeta import kernel as k
from bmeta.notation.embedding import CORE, separation
from bmeta.notation.operators import Op
from bmeta.notation.schema import Schema
from bmeta.notation.syntax import Node, make

_CONSTRUCTORS: dict[Op, type] = {
    **CORE, "times": k.Product, "forall": k.Forall, "setof": k.Comprehension, "big": k.BigElement,
}  # fmt: skip


def _unsugared(pattern: Node) -> Node:
    match pattern.op, pattern.args:
        case "or", (p, q):
            return make("implies", make("not", p), q)
        case "iff", (p, q):
            return make("and", make("implies", p, q), make("implies", q, p))
        case "exists", (p,):
            return make("not", Node("forall", (make("not", p),), bound=pattern.bound))
    return pattern


def _match(pattern: Node, t: Any, values: dict[str, Any], fresh: Iterator[int]) -> bool:
    pattern = _unsugared(pattern)
    if pattern.op == "id":
        values.setdefault(pattern.text, t)
        return True
    if pattern.op == "subst":
        return True  # any term is the result of some substitution
    if not isinstance(t, _CONSTRUCTORS[pattern.op]):
        return False
    patterns: tuple[Any, ...] = pattern.args
    parts = list(t.parts)  # type: ignore[attr-defined]
    if pattern.op == "big":
        values.setdefault(pattern.text, t.name)  # type: ignore[attr-defined]
    if pattern.bound:
        variable = values.setdefault(pattern.bound[0], next(fresh))
        parts[-1] = k.inst(k.Var(variable), 1, parts[-1])
        patterns = separation(pattern) or () if pattern.op == "setof" else patterns
    return all(_match(p, part, values, fresh) for p, part in zip(patterns, parts, strict=True))


def findable(schema: Schema) -> set[str]:
    """Returns the metavariables that a goal determines."""
    found, stack = set(), list(schema.conclusion.formulas)
    while stack:
        node = stack.pop()
        if node.op != "subst":
            found |= {node.text, *node.bound}
            stack += node.args
    return found - {""}


def match(
    schema: Schema, goal: k.Sequent, given: dict[str, Any], fresh: Iterator[int]
) -> dict[str, Any] | None:
    """Matches the schema's conclusion, which in the library has the form `G, P... |- Q`."""
    context, *patterns = schema.conclusion.formulas
    shared = len(goal.hypotheses) + 1 - len(patterns)
    if shared < 0:
        return None
    values = {context.text: goal.hypotheses[:shared], **given}
    terms = (*goal.hypotheses[shared:], goal.conclusion)
    fits = all(_match(p, t, values, fresh) for p, t in zip(patterns, terms, strict=True))
    return values if fits else None
