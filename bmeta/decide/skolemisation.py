"""Restates a consequent so that a few values can show it false, where all are too many to try."""

from dataclasses import replace

from bmeta.decide.terms import written
from bmeta.notation.syntax import Node, fresh_name, identifier, make
from bmeta.oracles.evaluation.meanings.relations import ARROWS, Arrow
from bmeta.oracles.substitution import substitute

# What follows from f : a <-> b, and from an injection, for a lambda f.
_TYPED = "!source.(source : dom(f) => source : a & f(source) : b)"
_TOTAL = "!source.(source : a => source : dom(f))"
_INJECTIVE = "!(one,other).(one : dom(f) & other : dom(f) & f(one) = f(other) => one = other)"
_IN_RANGE = "!source.(source : dom(f) => f(source) : b)"
_INCLUDED = "!element.(element : a => element : b)"


def _included(small: Node, large: Node) -> Node:
    if small.op == "ran" and small.args[0].op == "lambda":
        return written(_IN_RANGE, f=small.args[0], b=large)
    return written(_INCLUDED, a=small, b=large)


def _consequences(atom: Node) -> list[Node]:
    """Returns universal claims that follow from an atom about a lambda."""
    if not any(node.op == "lambda" for node in atom.walk()) or len(atom.args) != 2:
        return []
    left, right = atom.args
    if atom.op == "subset" or (atom.op == "in" and right.op == "pow"):
        return [_included(left, right if atom.op == "subset" else right.args[0])]
    if atom.op == "equal" and left.type.kind == "POW":
        return [_included(left, right), _included(right, left)]
    if atom.op == "in" and left.op == "lambda" and right.op in (*ARROWS, "relations"):
        arrow = ARROWS.get(right.op)
        texts = [_TYPED]
        if isinstance(arrow, Arrow) and arrow.total:
            texts.append(_TOTAL)
        if isinstance(arrow, Arrow) and arrow.injective:
            texts.append(_INJECTIVE)
        return [written(text, f=left, a=right.args[0], b=right.args[1]) for text in texts]
    return []


def without_quantifiers(node: Node, taken: set[str]) -> Node:
    """Skolemises a goal: puts new names, which it adds to `taken`, for its universal variables.

    Where the goal is defined, it is false just if the result is for some values of those.
    """
    if node.op == "iff" and node.args[1].op == "btrue":
        skolemised = without_quantifiers(node.args[0], taken)
        return node if skolemised == node.args[0] else skolemised
    if node.op == "not" and node.args[0].op == "exists":
        inner = node.args[0]
        node = replace(inner, op="forall", args=(make("not", inner.args[0]),))
    if node.op == "forall":
        names = {}
        for name, t in zip(node.bound, node.bound_types, strict=True):
            names[name] = identifier(fresh_name(name, taken), t)
            taken.add(names[name].text)
        return without_quantifiers(substitute(node.args[0], names), taken)
    if node.op in ("and", "or", "implies"):
        left = node.args[0] if node.op == "implies" else without_quantifiers(node.args[0], taken)
        return node.with_args([left, without_quantifiers(node.args[1], taken)])
    return node


def skolemised_forms(consequent: Node, taken: set[str]) -> list[Node]:
    """Returns Skolemised claims that follow from the consequent, and so can refute it."""
    body = without_quantifiers(consequent, taken)
    atom = body.args[0] if body.op == "iff" and body.args[1].op == "btrue" else body
    forms = [without_quantifiers(weaker, set(taken)) for weaker in _consequences(atom)]
    return forms if body == consequent else [body, *forms]
