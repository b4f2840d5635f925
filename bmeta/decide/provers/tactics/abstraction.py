"""Restates a claim with unknowns for its counts, sums and closures, and with facts about those.

Z3 would state every lemma about each such term, and compare every two sets that they name. With
unknowns in their place it is left with elements and numbers, which it handles far better.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice, permutations

from bmeta.decide.provers.tactics.counting import (
    Counting,
    count_of_range,
    defined_measures,
    mean_facts,
)
from bmeta.decide.provers.tactics.facts import lemma, path_inductions
from bmeta.decide.provers.tactics.items import (
    by_items,
    is_composite,
    with_operands_defined,
    with_places_counted,
    with_updates_spliced,
)
from bmeta.decide.provers.tactics.measures import FOLDS, MEMBER, Measure, measure_of
from bmeta.decide.provers.tactics.steps import antecedents, consequent
from bmeta.decide.terms import ground_terms, has_more_nodes, written
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, conjunction, identifier, implication, make
from bmeta.notation.types import INTEGER
from bmeta.oracles.definedness import conditions, where_defined
from bmeta.oracles.definitions import DEFINITIONS, applied
from bmeta.oracles.substitution import substitute

_ABSTRACTED: tuple[Op, ...] = ("card", "SIGMA", "PI", "closure1")
_MOST_CLOSURES, _MOST_INVARIANTS, _MOST_PAIRINGS = 4, 4, 12
_MOST_NODES_TO_INLINE = 400


def _with_unknowns(claim: Node, is_replaced: Callable[[Node], bool]) -> Node:
    """Puts an unknown for each such term that has no bound variable, the same for equal terms."""
    unknowns: dict[Node, Node] = {}

    def visit(node: Node, scope: frozenset[str]) -> Node:
        if node.op == "closure":
            node = applied(DEFINITIONS["closure"], node.args, node.type)
        if is_replaced(node) and node.free.isdisjoint(scope):
            return unknowns.setdefault(node, identifier(f"?unknown {len(unknowns)}", node.type))
        return node.map(lambda arg: visit(arg, scope.union(node.bound)))

    return visit(claim, frozenset())


def _without_finiteness(fact: Node) -> Node:
    match fact:
        case Node("in", (s, Node("fin", (whole,)))):
            return make("subset", s, whole)
        case Node("in", (s, Node("fin1", (whole,)))):
            return written("s : POW1(t)", s=s, t=whole)
    return fact


def _abstracted(claim: Node, facts: Sequence[Node]) -> Node:
    assumed = [*map(_without_finiteness, antecedents(claim)), *facts]
    whole = implication([*assumed, consequent(claim)])
    return by_items(_with_unknowns(whole, lambda node: node.op in _ABSTRACTED))


def _other_measures(claim: Node) -> Iterator[Measure]:
    """Yields all ground measures, and the count of each set that a bound set may stand for."""
    terms = ground_terms(claim)
    yield from filter(None, (measure_of(term) for term in terms if term.op in _ABSTRACTED))
    counted = {n.args[0].type for n in claim.walk() if n.op == "card" and n not in terms}
    sets = (term for term in terms if term.op == "id" and term.type in counted)
    yield from filter(None, (measure_of(written("card(s)", INTEGER, s=s)) for s in sets))


def _by_counting(claim: Node) -> Iterator[Node]:
    """Tries each kind of fact apart, since Z3 loses its way among all of them."""
    measures = defined_measures(claim)
    if not measures:
        return
    counting = Counting(claim, measures)
    points = counting.definitions
    yield _abstracted(claim, [*points, *counting.decompositions()])
    pairings = islice(counting.pairings(), _MOST_PAIRINGS)
    yield _abstracted(claim, [*points, *counting.decompositions(widely=True), *pairings])
    if sums := [measure.term for measure in measures if measure.term.op == "SIGMA"]:
        means = [fact for total in sums for fact in mean_facts(total)]
        yield _abstracted(claim, means)
        yield _abstracted(claim, [*points, *counting.decompositions(strictly=True)])
        with_ranges = Counting(claim, [*measures, *map(count_of_range, sums)])
        yield _abstracted(claim, [*points, *with_ranges.decompositions(), *means])


def _by_counting_and_lemmas(claim: Node) -> Iterator[Node]:
    """Keeps the claim's own terms, for the lemmas. So it can also show other measures defined."""
    defined = defined_measures(claim)
    others = [measure for measure in _other_measures(claim) if measure not in defined]
    if defined or others:
        counting = Counting(claim, defined + others)
        guard = [condition for other in others for condition in conditions(other.term)]
        facts = implication([*guard, conjunction(list(counting.decompositions()))])
        whole = implication([*counting.definitions, facts, where_defined(claim)])
        yield _with_unknowns(whole, lambda node: node.op in FOLDS and MEMBER in node.bound)


def _by_paths(claim: Node) -> Iterator[Node]:
    """Compares each closure with those of smaller terms, then with all, then tries invariants."""
    terms = ground_terms(claim)
    closed = dict.fromkeys(term.args[0] for term in terms if term.op in ("closure", "closure1"))
    graphs = list(closed)[:_MOST_CLOSURES]
    if not graphs:
        return
    facts = [lemma("closure_is_transitive", a=r) for r in graphs]
    pairs = [(small, large) for small, large in combinations(graphs, 2) if small.type == large.type]
    down = [lemma("closure_with_more_edges", a=large, b=small) for small, large in pairs]
    up = [lemma("closure_with_more_edges", a=small, b=large) for small, large in pairs]
    # Z3 can apply these two without end, so they come late.
    ends = [lemma("closure_has_the_same_ends", a=r) for r in graphs]
    steps = [lemma("closure_unfolds", a=r) for r in graphs]
    for more in (down, down + up, down + ends, down + up + steps):
        yield _abstracted(claim, [*facts, *more])
    for induction in islice(path_inductions(claim, terms), _MOST_INVARIANTS):
        yield _abstracted(claim, [*facts, induction])


def _with_sequences_inlined(claim: Node) -> Node:
    """Puts `s <- e` for `t` after an antecedent `t = s <- e`, so that its parts can be seen."""
    if has_more_nodes(claim, _MOST_NODES_TO_INLINE):
        return claim
    for fact in antecedents(claim):
        for name, value in permutations(fact.args) if fact.op == "equal" else ():
            if name.op == "id" and name.text not in value.free and is_composite(value):
                return _with_sequences_inlined(substitute(claim, {name.text: value}))
    return claim


def restatements(claim: Node) -> Iterator[Node]:
    """Yields claims of which any one gives this one, wherever it is defined.

    That is, if it holds whatever its own undefined terms stand for.
    """
    claim = with_places_counted(with_operands_defined(_with_sequences_inlined(claim)))
    yield from _by_counting(claim)
    yield from _by_counting_and_lemmas(claim)
    yield from _by_paths(claim)
    if spliced := with_updates_spliced(claim):
        yield by_items(spliced)
    if (unfolded := by_items(claim)) != claim:
        yield unfolded
