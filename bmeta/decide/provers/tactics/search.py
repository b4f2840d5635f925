"""Tries each tactic on a claim, and hands the obligations that it leaves to Z3."""

from collections.abc import Iterator
from itertools import islice, takewhile

from bmeta.decide.clock import Clock
from bmeta.decide.limits import STEADY
from bmeta.decide.provers.tactics import induction
from bmeta.decide.provers.tactics.abstraction import restatements
from bmeta.decide.provers.tactics.facts import facts_about
from bmeta.decide.provers.tactics.measures import FOLDS
from bmeta.decide.provers.tactics.steps import antecedents, consequent, follows_stepwise
from bmeta.decide.provers.tactics.witnesses import with_witnesses
from bmeta.decide.skolemisation import without_quantifiers
from bmeta.decide.terms import has_more_nodes, written
from bmeta.notation.operators import ARROWS
from bmeta.notation.syntax import Node, identifier, implication, split
from bmeta.notation.types import INTEGER
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.definitions import DEFINITIONS, applied
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.smt.proof import NegatedGoal, parts_of
from bmeta.oracles.substitution import substitute

_MOST_PARTS, _CASES, _FUEL = 6, 12, 1000
_MOST_NODES = 1500


def _tidied(node: Node) -> Node:
    """Puts S for `{x | x : S}`, which the conditions of a sum are full of."""
    match node := node.map(_tidied):
        case Node("setof", (Node("in", (x, s)),), bound=(name,)) if name not in s.free:
            return s if x == identifier(name, x.type) else node
    return node


def _skolemised(claim: Node) -> Node:
    """Restates an inclusion or a universal goal for a new variable."""
    facts, goal = antecedents(claim), consequent(claim)
    if goal.op == "subset" and goal.args[0].type.element.kind == "*":
        goal = written("!(x,y).(x |-> y : s => x |-> y : t)", s=goal.args[0], t=goal.args[1])
    elif goal.op == "subset":
        goal = written("!x.(x : s => x : t)", s=goal.args[0], t=goal.args[1])
    return implication([*facts, without_quantifiers(goal, set(claim.free))])


def _ready_for_induction(claim: Node) -> Node:
    """Skolemises a claim that is defined everywhere, and keeps it so."""
    goal = consequent(claim)
    if goal.op == "subset" and goal.args[0].type.element != INTEGER:
        return claim
    # In `!x.(P) & Q`, Q need not be defined where P holds of one x only.
    return _skolemised(claim) if goal.total else _tidied(where_defined(_skolemised(claim)))


def _arrow_in_parts(claim: Node) -> list[Node]:
    """Splits a goal `f : A >-> B` into being a function, being total, and so on."""
    goal = consequent(claim)
    if goal.op != "in" or (arrow := goal.args[1]).op not in ARROWS:
        return [claim]
    definition = applied(DEFINITIONS[arrow.op], arrow.args, arrow.type)
    conditions = substitute(definition.args[0], {definition.bound[0]: goal.args[0]})
    return [implication([*antecedents(claim), part]) for part in split("and", conditions)]


class Tactics:
    """Remembers Z3's answers, so that a second try goes on from where the first stopped."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.queries_left = clock, 0
        self._answers: dict[Node, bool] = {}

    def _seems_false(self, claim: Node) -> bool:
        self.clock.left()
        holds = Evaluator(claim)
        if any(node.op == "meta" for node in claim.walk()):
            return False
        return any(holds.truth(m, _FUEL) is False for m in small_models([claim], _CASES, 2))

    def _z3_proves(self, claim: Node, queries: int = 2) -> bool:
        """Proves it whatever its undefined terms stand for: being undefined meets no obligation."""
        if claim not in self._answers and self.queries_left > 0:
            self._answers[claim] = False
            for answer in islice(
                NegatedGoal(claim, self.clock.left).answers(STEADY.effort), queries
            ):
                self.queries_left -= 1
                if answer == "unsat":
                    self._answers[claim] = True
                    break
        return self._answers.get(claim, False)

    def _is_valid(self, claim: Node, is_a_step: bool) -> bool:
        claim = _tidied(implication([*facts_about(claim), claim]))
        has_sums = any(node.op in FOLDS for node in claim.walk())
        if self._z3_proves(claim, 1 if has_sums else 3):
            return True
        if is_a_step or has_sums:
            return follows_stepwise(claim, self._proves_in_parts)
        return self._proves_in_parts(claim)

    def _proves_in_parts(self, claim: Node) -> bool:
        return all(map(self._z3_proves, _arrow_in_parts(claim)))

    def _all_valid(self, claims: tuple[Node, ...]) -> bool:
        if any(map(self._seems_false, claims)):
            return False
        return all(self._is_valid(claim, len(claims) > 1) for claim in claims)

    def _reductions(self, claim: Node) -> Iterator[tuple[Node, ...]]:
        """Yields lists of obligations that each give the claim. It must be defined everywhere."""
        yield (claim,)
        facts, goal = antecedents(claim), consequent(claim)
        yield from ((instance,) for instance in with_witnesses(facts, goal))
        yield from (step.obligations for step in induction.inductions(claim, generalised=False))

    def _without_sums(self, claim: Node) -> Iterator[tuple[Node, ...]]:
        for wider, part in induction.over_part_of_a_range(claim):
            yield induction.on_a_set(_tidied(where_defined(wider)), part).obligations

    def _can_go_on(self, _: object) -> bool:
        return self.queries_left > 0

    def _follows(self, reductions: Iterator[tuple[Node, ...]]) -> bool:
        return any(self._all_valid(claims) for claims in takewhile(self._can_go_on, reductions))

    def _proves_restated(self, claim: Node) -> bool:
        restated = takewhile(self._can_go_on, restatements(claim))
        return any(self._z3_proves(r, 1) for r in restated) or self._z3_proves(
            where_defined(claim), 3
        )

    def proves_by_abstraction(self, claim: Node, queries: int) -> bool:
        """Proves the claim part by part. Asks Z3 nothing unless some part can be restated."""
        if has_more_nodes(claim, _MOST_NODES):
            return False
        self.queries_left = queries
        parts = [_skolemised(part) for part in parts_of(claim)]
        applies = any(next(restatements(part), None) for part in parts)
        return applies and all(map(self._proves_restated, parts))

    def proves(self, claim: Node, queries: int) -> bool:
        """Proves the claim with further facts, with a witness, or by an induction."""
        if has_more_nodes(claim, _MOST_NODES):
            return False
        self.queries_left = queries
        whole = _tidied(where_defined(claim))
        if self._follows(self._reductions(whole)) or self._follows(self._without_sums(claim)):
            return True
        parts = [_ready_for_induction(part) for part in parts_of(whole)]
        is_new = parts != [whole] and len(parts) <= _MOST_PARTS
        if is_new and all(self._follows(self._reductions(part)) for part in parts):
            return True
        return self._follows(s.obligations for s in induction.inductions(whole, generalised=True))
