"""Instances of a rule with metavariables, by plain replacement of names."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from bmeta import kernel as k
from bmeta.notation.embedding import Reader, Writer, separation
from bmeta.notation.errors import NotationError
from bmeta.notation.schema import DIFFERS, Claim, Condition, Schema
from bmeta.notation.syntax import Node, fresh_name, identifier, make
from bmeta.oracles.substitution import expand_substitutions, substitute

# A `var` or a `name` is a string, a `hyps` a tuple of trees, and the others a tree.
Instance = Mapping[str, Any]


def _replace(node: Node, instance: Instance, domain_bound: bool) -> Node:
    """Puts in the instance's values, with capture: that is the point of a metavariable."""
    within = partial(_replace, instance=instance, domain_bound=domain_bound)
    if node.op == "id" and node.text in instance:
        value = instance[node.text]
        return replace(identifier(value) if isinstance(value, str) else value, at=node.at)
    if node.op == "big":
        return Node("big", text=instance.get(node.text, node.text))
    if len(node.bound) > 1 and not domain_bound and node.op in ("forall", "exists"):
        inner = Node(node.op, node.args, bound=node.bound[1:])
        return within(Node(node.op, (inner,), bound=node.bound[:1]))
    bound = tuple(instance.get(name, name) for name in node.bound)
    if len(set(bound)) < len(bound):
        raise NotationError("a variable is listed twice", node.at)
    if node.op == "setof" and not domain_bound and (parts := separation(node)):
        return _separation(bound[0], *[part and within(part) for part in parts])
    args = tuple([within(arg) for arg in node.args])
    return Node(node.op, args, node.text, bound, node.at, node.type)  # a carrier is its type


def _separation(name: str, *parts: Any) -> Node:
    """Builds {x | x : S & P} with S outside the binder, as in the paper."""
    domain, body = parts
    if name in domain.free:
        renamed = fresh_name(name, domain.free | (body.free if body else set()))
        name, body = renamed, body and substitute(body, {name: identifier(renamed)})
    membership = make("in", identifier(name), domain)
    return Node("setof", (make("and", membership, body) if body else membership,), bound=(name,))


def claim_of(claim: Claim, instance: Instance, domain_bound: bool = False) -> Claim:
    formulas: list[Node] = []
    for node in claim.formulas:
        listed = instance.get(node.text) if node.op == "id" else None
        if isinstance(listed, tuple):
            formulas += listed
        else:
            formulas.append(expand_substitutions(_replace(node, instance, domain_bound)))
    return Claim(tuple(formulas[:-1]), formulas[-1])


def meets(condition: Condition, instance: Instance) -> bool:
    left, right = instance[condition.left], instance[condition.right]
    if condition.relation == DIFFERS or isinstance(right, str):
        return bool(left != right)
    return all(left not in node.free for node in (right if isinstance(right, tuple) else [right]))


def kernel_instance(schema: Schema, values: Mapping[str, Any]) -> tuple[bool, list[k.Sequent]]:
    """Returns whether kernel values meet the side conditions, and the sequents they give."""
    reader = Reader(lambda index: f"v{index}", ())
    convert: dict[str, Callable[[Any], Any]] = {
        "hyps": lambda g: tuple(map(reader.read, g)),
        "var": reader.name_of,
        "name": str,
    }
    instance = {
        name: convert.get(sort, reader.read)(values[name]) for name, sort in schema.sorts.items()
    }
    sequents = []
    for claim in schema.claims:
        writer = Writer(lambda name: int(name[1:]))
        *g, p = (writer.write(node, k.Predicate) for node in claim_of(claim, instance).formulas)
        sequents.append(k.Sequent(tuple(g), p))
    return all(meets(condition, instance) for condition in schema.conditions), sequents
