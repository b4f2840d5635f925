"""Establishes closed formulas: by exact evaluation, or by a proof. All of the trust is here."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.decide.limits import STEADY
from bmeta.decide.refuters.infinite.approximate import ApproximateEvaluator
from bmeta.decide.refuters.infinite.closed_forms import guesses
from bmeta.decide.refuters.infinite.first_order import first_order
from bmeta.decide.refuters.infinite.goals import DEFINEDNESS, Goal
from bmeta.notation.syntax import Node, free_in, split
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import Env
from bmeta.oracles.smt.proof import NegatedGoal
from bmeta.oracles.substitution import substitute

EVALUATION, PROOF = "evaluation", "Z3"
# What a query costs, in steps of approximate evaluation.
_COST = {"unsat": 3000, "sat": 4000, "unknown": 20_000}


Values = dict[str, Node]


@dataclass(frozen=True)
class InfiniteCounterexample:
    formulas: Sequence[Node]  # with INTEGER for each given set
    values: Values  # closed terms, for the free names and the consequent's witnesses
    methods: Mapping[int, Collection[str]]  # for the place of each formula, and for DEFINEDNESS


class Judge:
    """Counts its work in `spent`, so that a search can be bounded without a clock."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.approximate, self.spent = clock, ApproximateEvaluator(), 0
        self._methods: dict[Node, str] = {}
        self._proved: dict[Node, bool] = {}
        self._forms: dict[Node, Node] = {}

    def may_hold(self, formula: Node, values: dict[str, Node]) -> bool:
        """Guesses by approximate evaluation. That serves only to discard values."""
        with v.metered(limits.FUEL_TO_APPROXIMATE) as meter:
            try:
                env: Env = {name: self.approximate.value(value) for name, value in values.items()}
                return bool(self.approximate.value(formula, env))
            except v.Unknown:
                return True
            except v.Undefined:
                return False
            finally:
                self.spent += 5 + limits.FUEL_TO_APPROXIMATE - max(meter.fuel, 0)

    def confirmed(
        self, formulas: Sequence[Node], goals: Sequence[Goal], values: Values
    ) -> InfiniteCounterexample | Node:
        """Establishes each goal for these values, or else returns the first that it cannot."""
        methods: dict[int, set[str]] = {DEFINEDNESS: set()}
        # A goal is judged after the conditions of its definedness, which come before it.
        for formula, serves in goals:
            if not (method := self.established(substitute(formula, values))):
                return formula
            methods.setdefault(serves, set()).add(method)
        failing = [goal.formula for goal in goals if goal.serves == len(formulas) - 1]
        shown = {name: values[name] for name in sorted(free_in([*formulas, *failing]))}
        return InfiniteCounterexample(formulas, shown, methods)

    def established(self, formula: Node) -> str:
        """Tries to show a closed, well-defined formula true. Returns how, or "" if it fails."""
        if formula not in self._methods:
            truth = Evaluator(formula).truth(Model(), limits.QUICK.fuel)
            self.spent += 300
            if truth is None:
                self._methods[formula] = PROOF if self.proves(formula) else ""
            else:
                self._methods[formula] = EVALUATION if truth else ""
        return self._methods[formula]

    def _with_closed_forms(self, node: Node) -> Node:
        node = node.map(self._with_closed_forms)
        if node not in self._forms:
            likely = (g for g in guesses(node, self.approximate) if self.may_hold(g.provided, {}))
            self._forms[node] = next((g.form for g in likely if self.established(g.provided)), node)
        return self._forms[node]

    def proves(self, formula: Node) -> bool:
        """Proves a closed, well-defined formula by Z3."""
        plain = first_order(self._with_closed_forms(formula))
        if self._z3_proves(plain):
            return True
        parts = split("and", plain)
        return len(parts) > 1 and all(map(self._z3_proves, parts))

    def _z3_proves(self, formula: Node) -> bool:
        if formula not in self._proved:
            self._proved[formula] = False
            negated = NegatedGoal(formula, self.clock.left, lemma_rounds=(0, 2))
            for answer in islice(negated.answers(STEADY.effort), 2):
                self.spent += _COST[answer]
                if answer == "unsat":
                    self._proved[formula] = True
                    break
        return self._proved[formula]
