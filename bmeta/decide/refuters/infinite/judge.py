"""Establishes closed formulas: by exact evaluation, or by a proof. All of the trust is here."""

from contextlib import suppress

from bmeta.decide.clock import Clock
from bmeta.decide.refuters.infinite.approximate import ApproximateEvaluator
from bmeta.decide.refuters.infinite.closed_forms import guesses
from bmeta.decide.refuters.infinite.first_order import first_order
from bmeta.notation.syntax import Node, split
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import Env
from bmeta.oracles.smt.proof import QUICK, plain_denial
from bmeta.oracles.smt.script import Script, TooLarge
from bmeta.oracles.smt.solver import Query

EVALUATION, PROOF = "evaluation", "Z3"
_FUEL_TO_EVALUATE, _FUEL_TO_GUESS = 2000, 15_000
# What a query costs, in steps of approximate evaluation.
_COST = {"unsat": 3000, "sat": 4000, "unknown": 20_000}


class Judge:
    """`spent` counts its work, so that a search can be bounded without a clock."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.approximate, self.spent = clock, ApproximateEvaluator(), 0
        self._methods: dict[Node, str] = {}
        self._answers: dict[str, str] = {}
        self._forms: dict[Node, Node] = {}

    def may_hold(self, formula: Node, values: dict[str, Node]) -> bool:
        """A guess, which serves only to discard."""
        v.meter.fuel = _FUEL_TO_GUESS
        try:
            env: Env = {name: self.approximate.value(value) for name, value in values.items()}
            return bool(self.approximate.value(formula, env))
        except v.Unknown:
            return True
        except v.Undefined:
            return False
        finally:
            self.spent += 5 + _FUEL_TO_GUESS - max(v.meter.fuel, 0)

    def established(self, formula: Node) -> str:
        """How a closed formula that is well defined was shown true. Empty if it was not."""
        if formula not in self._methods:
            truth = Evaluator(formula).truth(Model(), _FUEL_TO_EVALUATE)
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
        """By Z3, of a closed formula that is well defined."""
        plain = first_order(self._with_closed_forms(formula))
        if self._z3_proves(plain):
            return True
        parts = split("and", plain)
        return len(parts) > 1 and all(map(self._z3_proves, parts))

    def _z3_proves(self, formula: Node) -> bool:
        for rounds in (0, 2):  # of lemmas
            with suppress(TooLarge):
                if (script := plain_denial(formula, rounds, Script()).text()) not in self._answers:
                    self._answers[script] = Query(script, QUICK, self.clock.left()).answer
                    self.spent += _COST[self._answers[script]]
                if self._answers[script] == "unsat":
                    return True
        return False
