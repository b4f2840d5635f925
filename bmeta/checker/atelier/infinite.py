"""Whether the prover can apply a guarded rule to the values of an infinite counterexample.

As for finite values, the applier has the last word. It is given a plain goal, and hypotheses that
give each name its value. What it then leaves to prove must be true, and what the rule claims false.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from bmeta.atelier.applier import Application
from bmeta.atelier.matching import IllFormed, instantiate
from bmeta.atelier.normal_form import normalised
from bmeta.checker.atelier.kinds import KINDS
from bmeta.checker.atelier.search.finder import Finder
from bmeta.checker.atelier.search.scenes import Stage, stages
from bmeta.checker.atelier.search.trial import Trial, trial_of
from bmeta.decide.limits import QUICK
from bmeta.decide.refuters.infinite.judge import InfiniteCounterexample, Values
from bmeta.decide.refuters.infinite.search import ClosedTermSearch
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, free_in, identifier, make
from bmeta.notation.types import BOOL, PRED

_MOST_STAGES = 12
_AS_BOOLEANS = {"btrue": Node("TRUE", type=BOOL), "bfalse": Node("FALSE", type=BOOL)}


def _trials(finder: Finder, values: Values) -> Iterator[tuple[Stage, Trial]]:
    """Plain scenes in which each joker matches a name, or the numeral that is its value."""
    numerals = {
        joker: parse_atelier_b(value.text)
        for joker, value in values.items()
        if value.op == "number"
    }
    for shape in (shape for shape in finder.shapes if shape.rule == finder.rule):
        for stage in islice(stages(shape, finder.taken, numerals), _MOST_STAGES):
            if any(numerals.get(j) != text for j, text in stage.literals.items() if j in values):
                continue
            with suppress(IllFormed):
                trial = trial_of(finder.applier, stage.scene(), finder.context, finder.clock)
                if trial and not trial.sketch.out_of_order:
                    yield stage, trial


def _in_the_scene(stage: Stage, values: Values) -> Values:
    """By the names that the scene has for the jokers. There a predicate is `pp = TRUE`."""
    own = {joker: identifier(name) for joker, name in stage.names.items()}
    return {
        instantiate(identifier(name), {**own, **stage.literals}).text: (
            _AS_BOOLEANS.get(value.op, value) if name in own else value
        )
        for name, value in values.items()
        if name not in stage.literals
    }


def _outcome(application: Application) -> tuple[object, ...]:
    return application.goal, application.shown, application.successors, application.out_of_order


def _still_applies(trial: Trial, values: Values) -> bool:
    """With the values among the hypotheses, in one of two forms: a guard may forbid the other."""
    texts = {
        n: parse_atelier_b(print_node(v)) for n, v in values.items() if n not in trial.open_names
    }
    for op in ("equal", "in"):
        facts = [
            make("iff", identifier(name), text)
            if values[name].type == PRED
            else make(op, identifier(name), text if op == "equal" else make("extension", text))
            for name, text in texts.items()
        ]
        new = [fact for fact in facts if normalised(fact) not in trial.setting.hypotheses]
        again = trial.setting.apply_to_any_goal(*new)
        if again and _outcome(again) == _outcome(trial.sketch):
            return True
    return False


def can_be_applied(finder: Finder, found: InfiniteCounterexample) -> bool:
    """Raises `Unsupported` if it comes to a guard that has no meaning here."""
    named = free_in(found.formulas)
    values = {name: value for name, value in found.values.items() if name in named}
    for stage, trial in _trials(finder, values):
        fixed = _in_the_scene(stage, values)
        types = {name: value.type for name, value in fixed.items()}
        for problem in trial.problems(frozenset(KINDS), types):
            search = ClosedTermSearch(problem.formulas, finder.clock, fixed)
            if again := next(search.counterexamples(QUICK.guesses), None):
                own = {name: again.values[name] for name in sorted(problem.claim.free)}
                if _still_applies(trial, own):
                    return True
    return False
