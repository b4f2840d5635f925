"""Chooses the search for a goal, and runs it."""

import math
import time

from bmeta import kernel as k
from bmeta.notation.carriers import carriers_declared
from bmeta.prover.deduction import by_contradiction, within
from bmeta.prover.search.first_order import FirstOrderSearch, OutOfTime
from bmeta.prover.search.set_theory import SetTheorySearch


def prove(goal: k.Sequent, seconds: float = 10, rounds: float = math.inf) -> k.Theorem | None:
    """Proves the goal, or returns None if the search gives up. Limit `rounds` to be repeatable."""
    search = SetTheorySearch if carriers_declared(goal.hypotheses) else FirstOrderSearch
    try:
        contradiction = search(goal, time.monotonic() + seconds).run(rounds)
    except OutOfTime:
        return None
    if contradiction is None:
        return None
    return within(goal.hypotheses, by_contradiction(goal.conclusion, contradiction))
