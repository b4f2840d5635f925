"""Proves one goal from some of its hypotheses, or finds values that meet them all and falsify it.

Each round of the portfolio is taken on four problems, from the smallest to the largest: the goal
under the declarations of its names, as written and inlined; under the most relevant hypotheses as
written; and under all the inlined ones that share an unknown with it.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from bmeta.checker.audit.models import (
    CLOCK,
    Valuation,
    contradiction_in,
    model_of,
    problem_of,
)
from bmeta.checker.audit.sequents import Hypotheses
from bmeta.decide import limits
from bmeta.decide.engine import Step, prove
from bmeta.decide.limits import BUDGETS, GLANCE, QUICK, STEADY, THOROUGH, Budget
from bmeta.decide.portfolio import ABSTRACTION, ON_FACTS, TACTICS, Z3, in_round, select
from bmeta.decide.problem import Problem
from bmeta.decide.provers.interface import Proof
from bmeta.notation.syntax import Node, free_in, given_sets, make

_ON_DECLARATIONS = select(STEADY, Z3)
_SELECTIVE = select(THOROUGH, Z3, ABSTRACTION, TACTICS)


class Refutation(NamedTuple):
    parts: list[Valuation]  # the first falsifies the goal
    names: frozenset[str]  # of the hypotheses that bear on it


def _is_small(formulas: Sequence[Node]) -> bool:
    nodes = (node for formula in formulas for node in formula.walk())
    return not any(count > limits.LARGEST_EARLY_PROBLEM for count, _ in enumerate(nodes))


class Search:
    """One goal on its way to a verdict. It is not refuted unless the hypotheses are `whole`."""

    def __init__(self, hypotheses: Hypotheses, goal: Node, is_whole: bool) -> None:
        self._hypotheses, self._goal, self._is_whole = hypotheses, goal, is_whole
        self._falsified: Valuation | None = None  # under the hypotheses that bear on it
        self.unmet: list[Node] = []  # other hypotheses, as written, of which no model is known

    @property
    def is_false_in_its_part(self) -> bool:
        return self._falsified is not None

    def _declarations(self, goal: Node) -> list[Node]:
        counts = any(node.op in ("fin", "fin1", "card") for node in goal.walk())
        names = [*(given_sets([goal]) if counts else ()), *sorted(goal.free)]
        return [h for name in names for h in self._hypotheses.declarations_of(name)]

    @cached_property
    def _declared(self) -> Problem:
        same = [self._goal] if self._goal in self._hypotheses.written else []
        return problem_of(*dict.fromkeys(same or self._declarations(self._goal)), self._goal)

    @cached_property
    def _inlined_goal(self) -> Node:
        return self._hypotheses.inlined(self._goal)

    @cached_property
    def _declared_inlined(self) -> Problem:
        own = map(self._hypotheses.inlined, self._declarations(self._inlined_goal))
        return problem_of(*dict.fromkeys(own), self._inlined_goal)

    @cached_property
    def _written(self) -> Problem:
        return Problem([*self._hypotheses.written, self._goal], CLOCK)

    @cached_property
    def _parts(self) -> list[list[int]]:
        return self._hypotheses.parts(self._inlined_goal)

    def _constraints(self, places: Sequence[int]) -> list[Node]:
        return list(dict.fromkeys(self._hypotheses.constraints[place] for place in places))

    @cached_property
    def _whole(self) -> Problem:
        return problem_of(*self._constraints(self._parts[0]), self._inlined_goal)

    def _is_due(self, budget: Budget) -> bool:
        return budget not in (GLANCE, QUICK) or _is_small(self._whole.formulas)

    def _problems(self, budget: Budget) -> Iterator[tuple[str, Problem, list[Step]]]:
        yield "declarations", self._declared, _ON_DECLARATIONS
        yield "relevant hypotheses", self._written, _SELECTIVE
        yield "declarations, inlined", self._declared_inlined, ON_FACTS
        if self._is_due(budget):
            yield "all that bear on it", self._whole, select()

    def _proof(self, budget: Budget) -> Proof | None:
        for title, problem, steps in self._problems(budget):
            with CLOCK.attempt(budget.name, f"provers on {title}") as attempt:
                if proof := prove(problem, in_round(budget, steps)):
                    attempt.outcome = f"proved by {proof.prover}"
                    return proof
        return None

    def _from_the_other_parts(self, budget: Budget) -> Proof | Refutation | None:
        """Seeks a model of each, up to this round. One that has none proves any goal."""
        models, self.unmet = [], []
        for places in self._parts[1:]:
            formulas, found = self._constraints(places), None
            for earlier in BUDGETS[: BUDGETS.index(budget) + 1]:
                if found := model_of(formulas, earlier):
                    models.append(found)
                    break
                if proof := contradiction_in(formulas, earlier):
                    return proof
            if not found:
                self.unmet += [self._hypotheses.written[place] for place in places]
        if self.unmet or not self._falsified:
            return None
        bearing = [self._hypotheses.written[place] for place in self._parts[0]]
        return Refutation([self._falsified, *models], free_in(bearing))

    def decide(self) -> Proof | Refutation | None:
        """Raises `OutOfTime`."""
        for budget in BUDGETS:
            if not self._falsified and (proof := self._proof(budget)):
                return proof
            if not self._falsified and self._is_due(budget):
                with CLOCK.attempt(budget.name, "refuters") as attempt:
                    formulas = [*self._whole.antecedents, make("not", self._inlined_goal)]
                    self._falsified = model_of(formulas, budget, is_shown=True)
                    attempt.outcome = "false in its part" if self._falsified else ""
            if self._falsified or (budget is QUICK and _is_small(self._hypotheses.constraints)):
                with CLOCK.attempt(budget.name, "the other hypotheses"):
                    found = self._from_the_other_parts(budget)
                if found:
                    return found if self._is_whole or isinstance(found, Proof) else None
        return None
