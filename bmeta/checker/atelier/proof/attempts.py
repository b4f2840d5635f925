"""The proof of one rule, as far as it has got."""

from collections.abc import Sequence
from functools import cached_property, partial

from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.proof.obligations import NoProof, obligations
from bmeta.decide.engine import Step, prove, refute
from bmeta.decide.limits import FEW_CLAIMS
from bmeta.decide.problem import Problem, Problems
from bmeta.decide.provers.interface import Proof


class RuleProof:
    def __init__(self, rule: TheoryRule, context: Context, allowed: Kinds, known: Problems) -> None:
        self._claims, self._known = partial(obligations, rule, context, allowed), known
        self.obstacle = ""  # why no claims can cover the rule

    @cached_property
    def problems(self) -> list[Problem]:
        try:
            return [self._known.of(claim) for claim in self._claims()]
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

    def is_hopeless(self, steps: Sequence[Step]) -> bool:
        """Says whether an obligation is false, which is quicker to show than to fail to prove."""
        plain = (p for p in self.problems if all(node.op != "meta" for node in p.claim.walk()))
        return any(refute(problem, steps) for problem in plain)
