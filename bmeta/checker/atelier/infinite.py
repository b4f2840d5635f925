"""Whether the prover can apply a guarded rule to the values of an infinite counterexample.

As for finite values, the applier has the last word. It is given a plain goal, and hypotheses that
give each name its value. What it then leaves to prove must be true, and what the rule claims false.
"""

from collections.abc import Iterator
from itertools import islice

from bmeta.atelier.applier import Application
from bmeta.checker.atelier.kinds import KINDS
from bmeta.checker.atelier.search.adversarial_goals import PlainGoal, plain_goals
from bmeta.checker.atelier.search.finder import Finder
from bmeta.checker.atelier.search.trial import Trial
from bmeta.decide import limits
from bmeta.decide.limits import QUICK
from bmeta.decide.refuters.infinite.judge import InfiniteCounterexample, Values
from bmeta.decide.refuters.infinite.search import ClosedTermSearch
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, free_in, identifier, make
from bmeta.notation.types import BOOL, PRED

_AS_BOOLEANS = {"btrue": Node("TRUE", type=BOOL), "bfalse": Node("FALSE", type=BOOL)}


def _trials(finder: Finder, values: Values) -> Iterator[tuple[PlainGoal, Trial]]:
    """Tries plain goals in which each joker matches a name, or the numeral that is its value."""
    numerals = {j: parse_atelier_b(v.text) for j, v in values.items() if v.op == "number"}
    for shape in (shape for shape in finder.shapes if shape.rule == finder.rule):
        for plain in islice(
            plain_goals(shape, finder.taken, numerals), limits.GOALS_FOR_INFINITE_VALUES
        ):
            found = finder.candidate(plain) if plain.agrees_with(values | numerals) else None
            if found and not found.trial.sketch.out_of_order:
                yield plain, found.trial


def _in_the_goal(plain: PlainGoal, values: Values) -> Values:
    """Returns the values by the goal's names for the jokers. There a predicate is `pp = TRUE`."""
    return {
        plain.name_for(name): _AS_BOOLEANS.get(value.op, value) if name in plain.names else value
        for name, value in values.items()
        if name not in plain.literals
    }


def _outcome(application: Application) -> tuple[object, ...]:
    return application.goal, application.shown, application.successors, application.out_of_order


def _still_applies(trial: Trial, values: Values) -> bool:
    """Tells whether the rule applies as before, with the values among the hypotheses."""
    facts = {
        n: make("iff" if v.type == PRED else "equal", identifier(n), parse_atelier_b(print_node(v)))
        for n, v in values.items()
    }
    for new in trial.as_hypotheses(facts):
        again = trial.setting.apply_to_any_goal(*new)
        if again and _outcome(again) == _outcome(trial.sketch):
            return True
    return False


def can_be_applied(finder: Finder, found: InfiniteCounterexample) -> bool:
    """Seeks such an application. Raises `Unsupported` on a guard that has no meaning here."""
    named = free_in(found.formulas)
    values = {name: value for name, value in found.values.items() if name in named}
    for plain, trial in _trials(finder, values):
        fixed = _in_the_goal(plain, values)
        types = {name: value.type for name, value in fixed.items()}
        for problem in trial.problems(frozenset(KINDS), types):
            search = ClosedTermSearch(problem.formulas, finder.clock, fixed)
            if again := next(search.counterexamples(QUICK.infinite_steps), None):
                own = {name: again.values[name] for name in sorted(problem.claim.free)}
                if _still_applies(trial, own):
                    return True
    return False
