"""The ways to prove one claim by unfolding, the cheapest first."""

from collections.abc import Sequence
from functools import cached_property

from bmeta.decide.clock import Clock
from bmeta.decide.unfolding.claims import Unfolded
from bmeta.decide.unfolding.constructors import FALSE
from bmeta.decide.unfolding.tables import MOST_ROWS
from bmeta.notation.syntax import Node
from bmeta.oracles.smt.proof import QUICK

_FEW_CASES = 5000


class Unfolding:
    def __init__(self, formulas: Sequence[Node], clock: Clock) -> None:
        self.whole = self.lighter = Unfolded(formulas, clock)
        # Antecedents that may be undefined are costly, and seldom needed.
        few = [formula for formula in formulas[:-1] if formula.total]
        if len(few) < len(formulas) - 1:
            self.lighter = Unfolded([*few, formulas[-1]], clock)
        self.seems_false = False  # to Z3, once `method` has been asked for

    @property
    def is_plainly_false(self) -> bool:
        return self.whole.formula == FALSE

    @cached_property
    def method(self) -> str:
        """By which it is proved, if it is."""
        for unfolded in dict.fromkeys((self.lighter, self.whole)):
            if unfolded.holds_case_by_case(_FEW_CASES):
                return "enumeration"
            for answer in unfolded.answers(QUICK):
                self.seems_false = answer == "sat"
                if answer == "unsat":
                    return "z3"
            if not self.seems_false and unfolded.holds_case_by_case(MOST_ROWS):
                return "enumeration"
        return ""
