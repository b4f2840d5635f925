"""The proof of one rule, as far as it has got."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial

from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.proof.obligations import NoProof, obligations
from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step, prove
from bmeta.decide.limits import FEW_CLAIMS
from bmeta.decide.problem import Problem
from bmeta.decide.provers.interface import Proof


class RuleProof:
    """Proves each of a rule's obligations. It shares the progress made on the `known` problems."""

    def __init__(
        self,
        rule: TheoryRule,
        context: Context,
        allowed: Kinds,
        clock: Clock,
        known: Iterable[Problem] = (),
    ) -> None:
        self._claims, self._clock = partial(obligations, rule, context, allowed), clock
        self._known = {problem.formulas: problem for problem in known}
        self.obstacle = ""  # why no claims can cover the rule

    @cached_property
    def problems(self) -> list[Problem]:
        try:
            return [self._known.get(c) or Problem(c, self._clock) for c in self._claims()]
        except NoProof as obstacle:
            self.obstacle = str(obstacle)
            return []

    def attempt(self, steps: Sequence[Step]) -> list[Proof]:
        """Returns a proof of each obligation, or else none at all."""
        proofs = []
        for problem in self.problems:
            if proof := prove(problem, steps):
                proofs.append(proof)
            elif len(self.problems) > FEW_CLAIMS:
                break
        return proofs if len(proofs) == len(self.problems) else []
