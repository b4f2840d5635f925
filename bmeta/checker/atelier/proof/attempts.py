"""The proof of one rule, as far as it has got."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import islice

from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.proof.obligations import Claim, NoProof, obligations
from bmeta.decide.clock import Clock
from bmeta.decide.problem import Problem

_FEW = 4  # with more claims, a way that fails on one is not tried on the rest


class Proof:
    """`known` are problems that others work on too, whose progress it shares."""

    def __init__(
        self, rule: TheoryRule, context: Context, allowed: Kinds, clock: Clock, *known: Problem
    ) -> None:
        self._claims = partial(obligations, rule, context, allowed)
        self._clock, self._known, self.obstacle = clock, known, ""

    def _problem(self, claim: Claim) -> Problem:
        shared = (problem for problem in self._known if tuple(problem.formulas) == claim)
        return next(shared, None) or Problem(claim, self._clock)

    @cached_property
    def problems(self) -> list[Problem]:
        try:
            return [self._problem(claim) for claim in self._claims()]
        except NoProof as obstacle:
            self.obstacle = str(obstacle)
            return []

    def attempt(self, way: Callable[[Problem], bool]) -> str:
        """The method, once every claim is proved."""
        failures: Iterator[Problem] = (p for p in self.problems if not (p.proved_by or way(p)))
        if list(islice(failures, 1 if len(self.problems) > _FEW else None)):
            return ""
        return max((problem.proved_by for problem in self.problems), default="")

    def quickly(self) -> bool:
        """With no search beside it, which could hide a wrong proof."""
        return bool(self.attempt(Problem.prove_at_once) or self.attempt(Problem.prove_once_more))
