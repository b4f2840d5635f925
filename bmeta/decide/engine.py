"""Takes steps of the portfolio on a problem, and remembers what they found."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.decide.provers.interface import Proof, Prover
from bmeta.decide.refuters.infinite.judge import InfiniteCounterexample
from bmeta.decide.refuters.interface import Counterexample, Refuter


class Misapplier(NamedTuple):
    """Seeks a wrong application of a rule. Only a front end can, so `decide` passes over it."""

    name: str
    only_if_true: bool = False  # it waits until the rule is proved as a law


Unit = Prover | Refuter | Misapplier


class Step(NamedTuple):
    unit: Unit
    budget: Budget


class _Progress:
    def __init__(self, _: Problem) -> None:
        self.proof: Proof | None = None
        self.taken: set[Step] = set()  # those that would find nothing more


def proof_of(problem: Problem) -> Proof | None:
    """Returns the proof that some earlier step has found."""
    return problem.kept(_Progress).proof


def prove(problem: Problem, steps: Iterable[Step]) -> Proof | None:
    """Tries the provers among the steps. None is tried twice with one budget."""
    progress = problem.kept(_Progress)
    for step in steps:
        if isinstance(step.unit, Prover) and not (progress.proof or step in progress.taken):
            progress.proof = step.unit.proof(problem, step.budget)
            progress.taken.add(step)
    return progress.proof


def counterexamples(
    problem: Problem, steps: Iterable[Step]
) -> Iterator[Counterexample | InfiniteCounterexample]:
    """Tries the refuters among the steps, unless the problem is proved."""
    progress = problem.kept(_Progress)
    for step in steps:
        if isinstance(step.unit, Refuter) and not (progress.proof or step in progress.taken):
            found = None
            for found in step.unit.counterexamples(problem, step.budget):
                yield found
            if found is None:
                progress.taken.add(step)


def refute(problem: Problem, steps: Iterable[Step]) -> Counterexample | None:
    """Returns the first counterexample that is a model."""
    found = counterexamples(problem, steps)
    return next((one for one in found if isinstance(one, Counterexample)), None)


def decide(problem: Problem, steps: Iterable[Step]) -> bool | None:
    """Takes the steps in order, until the problem is proved (True) or refuted (False)."""
    for step in steps:
        if prove(problem, [step]):
            return True
        if next(counterexamples(problem, [step]), None):
            return False
    return None
