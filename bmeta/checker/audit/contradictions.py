"""Whether a setting has a model, and if not, a least set of its hypotheses that has none."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from bmeta.checker.audit.models import CLOCK, contradiction_in, model_of
from bmeta.checker.audit.sequents import Hypotheses, Setting, sequent_in
from bmeta.decide.clock import OutOfTime
from bmeta.decide.limits import BUDGETS, Budget
from bmeta.notation.syntax import Node, split

SATISFIABLE, CONTRADICTORY, UNKNOWN = "satisfiable", "contradictory", "unknown"


class Satisfiability(NamedTuple):
    word: str
    places: Sequence[int] = ()  # in the setting: of a contradiction, or of what got no model
    is_least: bool = False  # without any one of them, the others have a model
    method: str = ""  # of the proof that they clash


class _Parts:
    """The parts of some hypotheses of which no model is known yet."""

    def __init__(self, hypotheses: Hypotheses) -> None:
        self._hypotheses, self.open = hypotheses, hypotheses.parts()[1:]
        self.method = ""

    def contradictory(self, rounds: Sequence[Budget]) -> list[int]:
        """Returns the places of a part that has no model, if it finds one."""
        for budget in rounds:
            for places in list(self.open):
                formulas = list(dict.fromkeys(self._hypotheses.constraints[n] for n in places))
                if model_of(formulas, budget):
                    self.open.remove(places)
                elif proof := contradiction_in(formulas, budget):
                    self.method = proof.method
                    return places
        return []


def _with_their_definitions(hypotheses: Hypotheses, places: Sequence[int]) -> list[Node]:
    needed = [hypotheses.written[place] for place in places]
    for formula in needed:
        defining = (hypotheses.defined.get(name) for name in sorted(formula.free))
        needed += [equation for equation in defining if equation and equation not in needed]
    return [formula for formula in dict.fromkeys(hypotheses.written) if formula in needed]


def _least(core: list[Node]) -> tuple[list[Node], bool]:
    """Drops hypotheses while the rest stay contradictory: halves first, and at last single ones."""
    size, is_least = len(core), False
    with suppress(OutOfTime):
        while size > 1:
            size, start, is_sure = (size + 1) // 2, 0, True
            while start < len(core):
                parts = _Parts(Hypotheses(fewer := core[:start] + core[start + size :]))
                if parts.contradictory(BUDGETS[: 3 if size == 1 else 2]):
                    core = fewer
                else:
                    start, is_sure = start + size, is_sure and not parts.open
            is_least = is_sure and size == 1
    return core, is_least or len(core) == 1


def satisfiability_of(setting: Setting, seconds: float) -> Satisfiability:
    CLOCK.restart(seconds)
    sequent = sequent_in(setting, (), Node("bfalse"))
    own = sequent.formulas[: len(setting.formulas)]

    def places_of(chosen: Sequence[Node]) -> list[int]:
        first = {
            part: n for n, f in reversed(list(enumerate(own))) if f for part in split("and", f)
        }
        return sorted({first[formula] for formula in chosen if formula in first})

    parts = _Parts(hypotheses := sequent.shared)
    with suppress(OutOfTime):
        if places := parts.contradictory(BUDGETS[:3]):
            core, is_least = _least(_with_their_definitions(hypotheses, places))
            return Satisfiability(CONTRADICTORY, places_of(core), is_least, parts.method)
    if parts.open:
        return Satisfiability(UNKNOWN, places_of([hypotheses.written[n] for n in parts.open[0]]))
    if sequent.lacking:
        return Satisfiability(UNKNOWN, [place for place, f in enumerate(own) if not f])
    return Satisfiability(SATISFIABLE)
