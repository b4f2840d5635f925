"""The condition under which a typed tree is well defined, read from left to right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from bmeta.notation.operators import OPERATORS
from bmeta.notation.syntax import Node, conjunction, implication, make, split
from bmeta.notation.types import PRED, pair_of, set_of
from bmeta.oracles.definitions import applied


def range_of(binder: Node) -> Node:
    """Returns the set of the values that a binder's variables take."""
    element = reduce(pair_of, binder.bound_types)
    return replace(binder, op="setof", args=binder.args[:1], type=set_of(element))


def _of_all(nodes: Sequence[Node], known: frozenset[Node]) -> list[Node]:
    found: list[Node] = []
    for node in nodes:
        found += conditions(node, known.union(found))
    return found


def _in_turn(
    first: Node, reached: Node, rest: Sequence[Node], known: frozenset[Node]
) -> list[Node]:
    """Returns the conditions of the first, and those of the rest where that is reached."""
    found = conditions(first, known)
    later = _of_all(rest, known.union(found, split("and", reached)))
    return found + ([implication([reached, conjunction(later)])] if later else [])


def conditions(node: Node, known: frozenset[Node] = frozenset()) -> list[Node]:
    """Returns those not `known`. Each is itself well defined wherever those before it hold."""
    if node.total:
        return []
    first, *rest = node.args
    inside = (
        frozenset([fact for fact in known if fact.free.isdisjoint(node.bound)])
        if node.bound
        else known
    )
    if node.op in ("and", "implies", "or"):
        found = _in_turn(first, make("not", first) if node.op == "or" else first, rest, known)
    elif node.op == "subst":
        found = _of_all(node.args[:-1], known)
        if inner := conditions(node.args[-1], inside):
            found.append(replace(node, args=(*node.args[:-1], conjunction(inner)), type=PRED))
    elif node.bound:
        inner = _in_turn(first, first, rest, inside)
        every = Node(
            "forall", (conjunction(inner),), bound=node.bound, bound_types=node.bound_types
        )
        found = [every] if inner else []
    else:
        found = _of_all(node.args, known)
    if node.partial:
        operands = (range_of(node),) if node.bound else node.args
        found += split("and", applied(OPERATORS[node.op].defined_if, operands))
    return [condition for condition in dict.fromkeys(found) if condition not in known]


def where_defined(claim: Node) -> Node:
    """Says nothing of the cases in which the claim is not well defined."""
    return implication([*conditions(claim), claim])


def defined_and(claim: Node) -> Node:
    return conjunction([*conditions(claim), claim])


def keeps_its_value(rewrite: Node) -> Node:
    """Says of `L = R` or `L <=> R` that wherever L is defined, so is R, and they agree."""
    left, right = rewrite.args
    assumed = conditions(left)
    needed = conditions(right, frozenset(assumed))
    return implication([*assumed, conjunction([*needed, rewrite])]) if needed else rewrite
