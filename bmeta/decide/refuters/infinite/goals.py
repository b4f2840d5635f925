"""What must be true of a counterexample, as small goals.

To falsify `P => !s.(Q or R)` it is enough that P, not(Q) and not(R) hold for one set s. Such an s
is a *witness*: a further name for which the search finds a value, since Z3 cannot invent a set.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from bmeta.decide.refuters.infinite.closed_terms import is_flat
from bmeta.notation.building import bound_variables
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, free_in, fresh_name, identifier, make
from bmeta.notation.types import PRED
from bmeta.oracles.definedness import conditions
from bmeta.oracles.definitions import applied
from bmeta.oracles.substitution import substitute

DEFINEDNESS = -1
_MOST_WAYS, _MOST_GOALS = 6, 60
_RESTATED: dict[Op, str] = {
    "not_equal": "not(a = b)",
    "not_subset": "not(a <: b)",
    "strict_subset": "a <: b & not(b <: a)",
    "not_strict_subset": "not(a <<: b)",
    "equal": "a <: b & b <: a",
    "subset": "!member.(member : a => member : b)",
}


class Goal(NamedTuple):
    formula: Node
    serves: int  # the place of an antecedent or of the consequent, or DEFINEDNESS


def _compares_families(node: Node) -> bool:
    compared = node.args[0].type if node.op in _RESTATED else PRED
    return compared.kind == "POW" and not is_flat(compared.element)


def _binds_a_set(node: Node) -> bool:
    return node.op in ("forall", "exists") and not all(map(is_flat, node.bound_types))


def _may_need_a_witness(node: Node) -> bool:
    return any(_binds_a_set(part) or _compares_families(part) for part in node.walk())


def _all_of(parts: Sequence[tuple[Node, bool]], taken: frozenset[str]) -> Iterator[list[Node]]:
    if not parts:
        yield []
        return
    for first in _ways(*parts[0], taken):
        for rest in _all_of(parts[1:], taken | free_in(first)):
            yield first + rest


def _ways(node: Node, truth: bool, taken: frozenset[str]) -> Iterator[list[Node]]:
    """Yields lists of formulas, each of which is enough to give the node this truth value."""
    as_it_is = [node if truth else make("not", node)]
    if node.op == "not":
        yield from _ways(node.args[0], not truth, taken)
    elif node.op in ("and", "or", "implies"):
        parts = [(node.args[0], truth != (node.op == "implies")), (node.args[1], truth)]
        if truth == (node.op == "and"):
            yield from _all_of(parts, taken)
        elif _may_need_a_witness(node):
            yield from (way for part in parts for way in _ways(*part, taken))
        else:
            yield as_it_is
    elif node.op == "iff" and _may_need_a_witness(node):
        for left in (True, False):
            yield from _all_of([(node.args[0], left), (node.args[1], left == truth)], taken)
    elif node.op == ("exists" if truth else "forall") and _may_need_a_witness(node):
        witnesses = {}
        for name, of_type in bound_variables(node).items():
            witnesses[name] = identifier(fresh_name(name, taken), of_type)
            taken |= {witnesses[name].text}
        yield from _ways(substitute(node.args[0], witnesses), truth, taken)
    elif _compares_families(node) and not (truth and node.op in ("equal", "subset")):
        yield from _ways(applied(_RESTATED[node.op], node.args), truth, taken)
    else:
        yield as_it_is


def _goals_from(
    formulas: Sequence[Node], place: int, taken: frozenset[str]
) -> Iterator[list[Goal]]:
    if place == len(formulas):
        yield []
        return
    for way in _ways(formulas[place], place < len(formulas) - 1, taken):
        own = [Goal(c, DEFINEDNESS) for c in conditions(formulas[place])]
        for formula in way:
            own += [*(Goal(c, DEFINEDNESS) for c in conditions(formula)), Goal(formula, place)]
        for rest in _goals_from(formulas, place + 1, taken | free_in(way)):
            yield own + rest


def ways_to_falsify(formulas: Sequence[Node], reserved: Collection[str] = ()) -> list[list[Goal]]:
    """Returns lists of goals. If one holds, all formulas are defined and only the last false."""
    if len(formulas) > _MOST_GOALS:
        return []
    ways = _goals_from(formulas, 0, free_in(formulas).union(reserved))
    return [list(dict.fromkeys(goals)) for goals in islice(ways, _MOST_WAYS)]
