"""What a refuter is, and how its guesses are confirmed."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from bmeta.decide import limits
from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.infinite.judge import InfiniteCounterexample
from bmeta.decide.refuters.shrinking import shrunk
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import FUEL
from bmeta.oracles.substitution import substitute

# Infinite values are beyond the evaluator, and come already established by `infinite/judge.py`.
Guess = Model | InfiniteCounterexample | None


class Counterexample(NamedTuple):
    problem: Problem  # the one that was to be refuted, or an instance of it
    model: Model
    method: str

    def smallest_first(self) -> Iterator[Model]:
        """Yields the model once shrunk, and then as it was found, in case that is of more use."""
        yield shrunk(self.model, lambda smaller: self.problem.fails_in(smaller, FUEL))
        yield self.model


@dataclass(frozen=True)
class Refuter:
    """`guesses` yields models that may falsify a problem. It is not trusted, so any will do.

    With `instances`, it works on those in place of the problem; see `decide/instances.py`.
    """

    name: str
    method: str  # as a verdict names it
    guesses: Callable[[Problem, Budget], Iterable[Guess]]
    fuel: int = limits.FUEL_PER_CASE  # to evaluate one guess
    instances: Callable[[Problem], Iterable[Problem]] = lambda problem: [problem]

    def counterexamples(
        self, problem: Problem, budget: Budget
    ) -> Iterator[Counterexample | InfiniteCounterexample]:
        """Yields the first guess that the evaluator confirms, for each instance."""
        for instance in self.instances(problem):
            for guess in self.guesses(instance, budget):
                if isinstance(guess, InfiniteCounterexample):
                    terms = {x: substitute(t, guess.values) for x, t in instance.terms.items()}
                    yield replace(guess, values=guess.values | terms)
                elif guess and instance.fails_in(guess, self.fuel):
                    model = replace(guess, types=instance.types)
                    if model.is_well_typed():
                        yield Counterexample(instance, model, self.method)
                        break
