"""Whether a group of properties has a model. Without one, every rule would be proved."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from bmeta.checker.atelier.constants.facts import Fact
from bmeta.checker.atelier.constants.knowledge import Group, Knowledge
from bmeta.decide import limits
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.engine import decide, prove
from bmeta.decide.limits import QUICK
from bmeta.decide.portfolio import ON_CONTEXTS
from bmeta.decide.problem import Problem
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.syntax import Node, conjunction, free_in, given_sets, make
from bmeta.oracles.definedness import conditions, defined_and
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model

HAS_A_MODEL, UNKNOWN = "has a model", "no model found"
CONTRADICTORY, ILL_DEFINED = "contradictory", "ill defined"


class Satisfiability(NamedTuple):
    word: str
    place: int = 0  # of the requirement to blame


def _truth(closed: Node, clock: Clock) -> bool | None:
    """Decides a closed formula. One that is undefined counts as false."""
    claim = defined_and(closed)
    if (holds := Evaluator(claim).truth(Model(), QUICK.fuel)) is not None:
        return holds
    if (holds := decide(Problem([claim], clock), ON_CONTEXTS)) is not None:
        return holds
    return False if prove(Problem([make("not", claim)], clock), ON_CONTEXTS) else None


def has_a_model(formulas: Sequence[Node], clock: Clock) -> bool | None:
    if not free_in(formulas) and not given_sets(formulas):
        return _truth(conjunction(formulas), clock)
    is_contradictory = decide(Problem([*formulas, Node("bfalse")], clock), ON_CONTEXTS)
    return None if is_contradictory is None else not is_contradictory


def _culprit(formulas: Sequence[Node], group: Group, clock: Clock) -> Satisfiability:
    """Finds, among formulas that have no model, the first that has none with those before it."""
    low, high = 0, len(formulas) - 1
    while low < high:
        middle = (low + high) // 2
        is_enough = has_a_model(formulas[: middle + 1], clock) is False
        low, high = (low, middle) if is_enough else (middle + 1, high)
    needs = conditions(formulas[low])
    if group.requirements[low].defines or (
        needs and has_a_model([*formulas[:low], *needs], clock) is False
    ):
        return Satisfiability(ILL_DEFINED, low)
    return Satisfiability(CONTRADICTORY, low)


def satisfiability_of(knowledge: Knowledge, group: Group, seconds: float) -> Satisfiability:
    clock = Clock(seconds)
    try:
        typings = [
            r.formulas
            for r in islice(readings(knowledge.formulas(group)), limits.READINGS_OF_A_CONTEXT)
        ]
        answers = [has_a_model(formulas, clock) for formulas in typings]
    except (OutOfTime, TypingError, RecursionError, MemoryError):
        return Satisfiability(UNKNOWN)
    if set(answers) != {False}:
        return Satisfiability(HAS_A_MODEL if True in answers else UNKNOWN)
    try:
        return _culprit(typings[0], group, clock)
    except OutOfTime:
        return Satisfiability(CONTRADICTORY, len(typings[0]) - 1)


def blamed(group: Group, answer: Satisfiability) -> Fact:
    """Returns the property to point at, which is one that somebody wrote if the group has any."""
    facts = [requirement.fact for requirement in group.requirements]
    nearest = [*facts[answer.place :: -1], *facts]
    return next((fact for fact in nearest if fact.written), nearest[0])


def described(group: Group, answer: Satisfiability) -> str:
    fact = blamed(group, answer)
    quoted = fact.quoted
    if answer.word == UNKNOWN:
        others = sum(r.fact is not fact and bool(r.fact.written) for r in group.requirements)
        with_others = f" and the {others} that share its constants" if others else ""
        return f"no model was found of the property {quoted}{with_others}, in {fact.origin}"
    if answer.word == ILL_DEFINED:
        return f"{fact.origin} is ill defined: {quoted} has a term with no value"
    return f"{fact.origin} is contradictory, and so would prove every rule: {quoted} cannot hold"
