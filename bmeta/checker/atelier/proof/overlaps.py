"""Two jokers that match lists of variables may share some of them, as `xx,yy` and `yy,zz` do.

Mostly that changes nothing: a shared variable can be renamed in one of the two binders, and the
result is an application in which they share none. It cannot be renamed where one joker of the rule
stands under each binder in turn, or where x itself stands under the binder of y.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from bmeta.atelier.jokers import free_jokers, is_joker
from bmeta.checker.atelier.proof.binders import for_all
from bmeta.checker.atelier.proof.lists import may_be_a_list
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, SUBGOAL, TEXT, Meaning
from bmeta.notation.building import nodes_in
from bmeta.notation.syntax import Node

_SHARED = "shared'"


def _formulas(meaning: Meaning) -> list[Node]:
    general = meaning.not_in_hypotheses(meaning.variables)
    assumed = [for_all(f, general) for f in meaning.formulas(SUBGOAL, HYPOTHESIS)]
    return [meaning.consequent, *assumed, *meaning.formulas(TEXT)]


def _under(node: Node, pair: set[str], nearest: str = "") -> Iterator[tuple[str, str]]:
    """Yields each name, with the nearest of the two binders above it."""
    if node.op == "id" and nearest:
        yield node.text, nearest
    for arg, bound in node.scoped_args():
        yield from _under(arg, pair, min(pair.intersection(bound), default=nearest))


def _cannot_be_renamed_apart(meaning: Meaning, x: str, y: str) -> bool:
    binders = defaultdict(set[str], {x: {x}, y: {y}})
    for formula in _formulas(meaning):
        for name, nearest in _under(formula, {x, y}):
            binders[name].add(nearest)
    for guard in meaning.not_free:
        binders[guard.right].update({x, y}.intersection(guard.unless))
    sharing = {
        name: nearest
        for name, nearest in binders.items()
        if (is_joker(name) or name in (x, y))
        and name not in meaning.literals
        and not (meaning.is_not_free(x, name) or meaning.is_not_free(y, name))
    }
    related = [sharing.get(name, set()) for name in free_jokers(*meaning.formulas(TEXT))]
    return any(len(nearest) > 1 for nearest in [*sharing.values(), set[str]().union(*related)])


def _may_share(meaning: Meaning, x: str, y: str) -> bool:
    nodes = nodes_in(_formulas(meaning))
    if meaning.apart(x, y) or any({x, y} <= set(node.bound) for node in nodes):
        return False
    return may_be_a_list(meaning, x) or may_be_a_list(meaning, y)


def _with_a_shared_variable(meaning: Meaning, pair: set[str]) -> Meaning:
    def widened(node: Node) -> Node:
        node = node.map(widened)
        return replace(node, bound=(*node.bound, _SHARED)) if pair & set(node.bound) else node

    inherited = {c._replace(left=_SHARED) for c in meaning.not_free if c.left in pair}
    inherited |= {c._replace(right=_SHARED) for c in meaning.not_free if c.right in pair}
    variables = {**meaning.variables, _SHARED: None}
    return replace(
        meaning.map(widened),
        variables=variables,
        not_free=meaning.not_free | {c for c in inherited if not c.unless},
        different=meaning.different | {frozenset((_SHARED, other)) for other in variables},
    )


def with_overlaps(meaning: Meaning) -> list[Meaning] | None:
    """Returns readings that together cover every overlap, or None if it cannot be read so."""
    pairs = [pair for pair in combinations(meaning.variables, 2) if _may_share(meaning, *pair)]
    if not any(_cannot_be_renamed_apart(meaning, *pair) for pair in pairs):
        return [meaning]
    # What only ! and # bind, and no formula uses as a value, can be split into its parts.
    pair, nodes = set(pairs[0]), nodes_in(_formulas(meaning))
    as_values = [n for n in nodes if n.op not in ("forall", "exists") and pair & {n.text, *n.bound}]
    if len(pairs) > 1 or as_values or any(pair & set(c.unless) for c in meaning.not_free):
        return None
    return [meaning, _with_a_shared_variable(meaning, pair)]
