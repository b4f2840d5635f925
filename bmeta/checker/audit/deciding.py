"""Proves one goal from some of its hypotheses, or finds values that meet them all and falsify it.

Each round of the portfolio is taken on four problems, from the smallest to the largest: the goal
under the declarations of its names, as written and inlined; under the most relevant hypotheses as
written; and under all the inlined ones that share an unknown with it.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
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
from bmeta.decide.portfolio import ABSTRACTION, ON_FACTS, TACTICS, Z3, Z3_ON_ALL, in_round, select
from bmeta.decide.problem import Problem
from bmeta.decide.provers.interface import Proof
from bmeta.notation.inference import readings
from bmeta.notation.syntax import Node, free_in, given_sets, make

_ON_DECLARATIONS = select(STEADY, Z3)
_ON_THE_WHOLE = [step for step in select() if step != Step(Z3_ON_ALL, GLANCE)]
_SELECTIVE = select(THOROUGH, Z3, ABSTRACTION, TACTICS)
_Posed = tuple[str, Problem, list[Step]]  # with its title, and the steps to take on it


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
        formulas = [*dict.fromkeys(same or self._declarations(self._goal)), self._goal]
        # In their most general typing, a byte that they never look into is any element.
        return problem_of(*next(readings(formulas)).formulas)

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

    def _narrow_problems(self) -> Iterator[_Posed]:
        yield "declarations", self._declared, _ON_DECLARATIONS
        yield "relevant hypotheses", self._written, _SELECTIVE
        yield "declarations, inlined", self._declared_inlined, ON_FACTS

    def _proof(self, budget: Budget, problems: Iterable[_Posed]) -> Proof | None:
        for title, problem, steps in problems:
            with CLOCK.attempt(budget.name, f"provers on {title}") as attempt:
                if proof := prove(problem, in_round(budget, steps)):
                    attempt.outcome = f"proved by {proof.prover}"
                    return proof
        return None

    def _in_its_part(self, budget: Budget) -> Proof | None:
        """Takes one round. Most goals are proved at a glance, and most of the rest are false."""
        if budget is GLANCE and (proof := self._proof(budget, self._narrow_problems())):
            return proof
        is_due = budget not in (GLANCE, QUICK) or _is_small(self._whole.formulas)
        if is_due:
            with CLOCK.attempt(budget.name, "refuters") as attempt:
                formulas = [*self._whole.antecedents, make("not", self._inlined_goal)]
                if found := model_of(formulas, budget, is_shown=True):
                    self._falsified, attempt.outcome = found, "false in its part"
                    return None
        narrow = () if budget is GLANCE else self._narrow_problems()
        whole = [("all that bear on it", self._whole, _ON_THE_WHOLE)] if is_due else []
        return self._proof(budget, chain(narrow, whole))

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
            if not self._falsified and (proof := self._in_its_part(budget)):
                return proof
            if self._falsified or (budget is QUICK and _is_small(self._hypotheses.constraints)):
                with CLOCK.attempt(budget.name, "the other hypotheses"):
                    found = self._from_the_other_parts(budget)
                if found:
                    return found if self._is_whole or isinstance(found, Proof) else None
        return None
