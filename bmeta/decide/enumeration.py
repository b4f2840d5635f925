"""Goes through every case that a problem's antecedents leave, if those are few."""

from collections.abc import Iterator
from contextlib import suppress

from bmeta.decide import limits
from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.notation.syntax import Node, conjunction
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import build
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import BIG_NAMES, MODEL, Env, assignments


def _every_case(problem: Problem) -> Iterator[Env]:
    types, start = problem.types, {MODEL: Model(), BIG_NAMES: ()}
    if not types:
        return iter([start])
    binder = Node("forall", bound=tuple(types), bound_types=tuple(types.values()))
    return assignments(binder, conjunction(problem.antecedents), build)(start)


def _first_false_case(problem: Problem) -> Model | None:
    """Returns None if there is none. Raises `Unknown` if it cannot see every case."""
    has_many_meanings = any(node.op in ("choice", "meta") for node in problem.claim.walk())
    # A finite stand-in for a given set would prove nothing.
    if has_many_meanings or problem.given_sets:
        raise v.Unknown
    if len(problem.types) > limits.MOST_NAMES_TO_ENUMERATE:
        raise v.Unknown
    assumed, concluded = build(conjunction(problem.antecedents)), build(problem.consequent)
    for env in _every_case(problem):
        problem.clock.left()
        problem.cases += 1
        with suppress(v.Undefined):
            if assumed(env):
                if not concluded(env):
                    return Model({}, problem.types, {name: env[name] for name in problem.types})
                problem.met += 1
    return None


class Enumeration:
    """Serves both a prover and a refuter, so that the cases are gone through once."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._fuel = problem, 0
        self.is_complete = False  # every case is true, or one was found false
        self.false_case: Model | None = None

    def run(self, budget: Budget) -> "Enumeration":
        fuel = budget.fuel if self._problem.types else limits.FUEL_IF_CLOSED
        if fuel > self._fuel and not self.is_complete:
            self._fuel = fuel
            with suppress(v.Unknown), v.metered(fuel):
                self.false_case = _first_false_case(self._problem)
                self.is_complete = True
        return self


def all_cases_hold(problem: Problem, budget: Budget) -> bool:
    outcome = problem.kept(Enumeration).run(budget)
    return outcome.is_complete and outcome.false_case is None


def a_false_case(problem: Problem, budget: Budget) -> list[Model | None]:
    return [problem.kept(Enumeration).run(budget).false_case]
