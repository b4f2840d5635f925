"""Holds the checker's verdicts on Atelier B rules to what the applier can do with them."""

from contextlib import suppress
from functools import lru_cache
from random import Random

from bmeta.atelier.applier import Applier
from bmeta.atelier.rules import parse_formula, parse_rule
from bmeta.atelier.spelling import Unsupported
from bmeta.checker.atelier.check import Check
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.proof.attempts import RuleProof
from bmeta.checker.atelier.search.adversarial_goals import Goal
from bmeta.checker.atelier.search.evidence import confirmed, judged
from bmeta.checker.atelier.search.finder import Finder
from bmeta.checker.atelier.search.shapes import shapes
from bmeta.checker.atelier.search.trial import trial_of
from bmeta.decide.clock import Clock
from bmeta.decide.engine import refute
from bmeta.decide.limits import GLANCE, QUICK
from bmeta.decide.portfolio import (
    MISAPPLICATIONS,
    SMALL_MODELS,
    select,
)
from bmeta.decide.problem import Problems
from bmeta.notation.errors import TypingError
from bmeta.notation.printer import print_node, print_sequent
from bmeta.notation.syntax import Node
from bmeta.strategies.atelier_rules import joker_texts
from bmeta.strategies.tape import Tape
from bmeta.testing.marks import Vacuous

_SECONDS = 600


def read(text, forward=False):
    return parse_rule(text).in_direction(forward)


def is_proved(rule):
    """Tries the proof alone, since the search for applications would hide a wrong one."""
    try:
        return bool(
            RuleProof(rule, Context(), frozenset(), Problems(Clock(_SECONDS))).attempt(
                select(QUICK)
            )
        )
    except TypingError:
        return False


@lru_cache(maxsize=2)
def _finder(rule):
    return Finder(rule, Context(), Clock(10**6))


def applies(rule):
    with suppress(Unsupported):
        return _finder(rule).applies()
    return False


def _at_random(rule, tries):
    """Seeks a wrong application in random text, which owes nothing to the checker's guesses."""
    random, applier, every = Random(0), Applier(rule), list(shapes(rule))
    for _ in range(tries if every else 0):
        texts, around = joker_texts(Tape(random.randbytes(60)))
        values = {joker: parse_formula(texts[joker]) for joker in rule.jokers & texts.keys()}
        goal = Goal(random.choice(every), values, around if rule.rewrites else ())
        trial = trial_of(applier, goal, Context(), Clock(_SECONDS))
        for problem in trial.problems(frozenset()) if trial else ():
            found = refute(problem, select(GLANCE, SMALL_MODELS))
            if found and (wrong := confirmed(trial, found.model)):
                return wrong
    return None


def a_wrong_application(rule, goals):
    with suppress(Unsupported):
        found = _finder(rule).find(QUICK._replace(goals=goals, applications=0))
        return found.wrong if found else _at_random(rule, goals)
    return None


def described(wrong):
    step = wrong.application
    successors = "; ".join(map(print_node, step.successors)) or "nothing"
    return f"{print_sequent(step.hypotheses, step.goal or Node('btrue'))} gives {successors}"


def assert_no_wrong_application_if_proved(rule, goals):
    if not (is_proved(rule) and applies(rule)):
        raise Vacuous
    wrong = a_wrong_application(rule, goals)
    assert wrong is None, f"the rule is proved, but {described(wrong)}"


# Most findings come at a glance, and the deeper searches mostly end with no verdict to judge.
_BRIEF_ATTEMPTS = select(QUICK, SMALL_MODELS, MISAPPLICATIONS)


def assert_each_finding_is_an_application(rule):
    """Checks the rule, holds any finding to the applier, and returns the verdict."""
    try:
        check = Check(rule, Context(), frozenset(), Clock(_SECONDS))
    except TypingError:
        raise Vacuous from None
    check.finder = _finder(rule)
    verdict = check.decide(_BRIEF_ATTEMPTS)
    if verdict.verdict not in ("refuted", "unguarded"):
        return verdict
    found = check.finding or check.finder.realise(check.counterexample)
    assert found, f"the rule is {verdict.verdict}, but the applier cannot use the counterexample"
    assert judged(found.wrong.application, found.wrong.model, Context()) is not None
    assert (verdict.verdict == "unguarded") == bool(verdict.kind)
    for repair in verdict.repairs:
        wrong = a_wrong_application(rule.with_antecedents(repair), 10)
        assert wrong is None, f"{repair} is offered, but then {described(wrong)}"
    return verdict
