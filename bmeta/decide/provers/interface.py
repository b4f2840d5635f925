"""What a prover is, and the one place where a proof is made."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from bmeta.decide.limits import QUERIES_ON_RELEVANT, Budget
from bmeta.decide.problem import Problem
from bmeta.decide.relevance import most_relevant
from bmeta.notation.syntax import Node

Method = Literal["enumeration", "z3"]


@dataclass(frozen=True)
class Proof:
    claim: Node
    prover: str
    method: Method  # what it trusts, besides that prover's own code
    hypotheses: tuple[Node, ...]  # those that the prover was given
    is_selective: bool  # those are not all that the claim has


@dataclass(frozen=True)
class Prover:
    """`proves` says True only of a problem that holds wherever it is defined. It is trusted.

    A `selective` prover is given only the hypotheses that are most relevant to the goal.
    """

    name: str
    method: Method
    proves: Callable[[Problem, Budget], bool]
    selective: bool = False

    def proof(self, problem: Problem, budget: Budget) -> Proof | None:
        if self.selective:
            budget = budget._replace(queries=min(budget.queries, QUERIES_ON_RELEVANT))
        for tried in most_relevant(problem, budget) if self.selective else [problem]:
            if self.proves(tried, budget):
                return Proof(
                    problem.claim, self.name, self.method, tried.antecedents, self.selective
                )
        return None


def method_of(proofs: Iterable[Proof]) -> Method:
    """Names what several proofs trust together: Z3, if any of them does."""
    return "z3" if any(proof.method == "z3" for proof in proofs) else "enumeration"
