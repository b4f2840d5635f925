"""A goal in a setting, and its verdict."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Literal, NamedTuple

from bmeta.checker.atelier.constants.facts import digest
from bmeta.checker.audit.contradictions import Satisfiability
from bmeta.checker.audit.deciding import Refutation, Search
from bmeta.checker.audit.models import CLOCK, value_texts
from bmeta.checker.audit.results import Goal
from bmeta.checker.audit.sequents import Hypotheses, Sequent, Setting, sequent_in, text_of
from bmeta.checker.verdicts import Proved, Verdict
from bmeta.decide.clock import OutOfTime
from bmeta.decide.provers.interface import Proof
from bmeta.notation.printer import excerpt
from bmeta.notation.syntax import Node, free_in, given_sets, split
from bmeta.notation.types import Type, given
from bmeta.oracles.definedness import conditions

_LOST = "cut short"
_MOST_SHOWN = 12  # values, besides those of the goal's own names


@dataclass(frozen=True, eq=False)
class Question:
    setting: Setting
    local: Sequence[Node | None]  # None for a hypothesis that was not read
    goal: Node
    asks: Literal["true where defined", "defined", "defined and true"]
    hints: Mapping[str, Type] = field(default_factory=dict)

    @property
    def key(self) -> str:
        texts = map(text_of, (*self.local, self.goal))
        return digest([self.setting.digest, self.asks, sorted(self.hints.items()), *texts])


class Task(NamedTuple):
    goal: Goal  # which gets the verdict
    question: Question | None  # none if it cannot be read


def _claims(question: Question, goal: Node) -> list[tuple[Node, bool]]:
    """Returns what to show, in order, each with whether it is a condition of definedness."""
    claims = []
    for conjunct in split("and", goal):
        if question.asks != "true where defined":
            claims += [(condition, True) for condition in conditions(conjunct)]
        if question.asks != "defined":
            claims.append((conjunct, False))
    return claims or [(Node("btrue"), True)]


def _refuted(
    sequent: Sequent, hypotheses: Hypotheses, claim: Node, is_a_condition: bool, found: Refutation
) -> Verdict:
    assert sequent.goal
    values = value_texts(hypotheses, sequent.goal, found.parts, sequent.types)
    sets = [str(given(name)) for name in given_sets([claim]) if str(given(name)) in values]
    further = sorted(found.names.difference(claim.free, hypotheses.defined))[:_MOST_SHOWN]
    shown = [f"{name} = {values[name]}" for name in (*sorted(claim.free), *further, *sets)]
    label = "false when" if shown else "false"
    rows = [("needs", text_of(claim))] if is_a_condition else []
    if not is_a_condition and claim != sequent.goal:
        rows.append(("fails at", text_of(claim)))
    rows += [("" if n else label, text) for n, text in enumerate(shown or ["always"])]
    if loose := sorted(claim.free - free_in(hypotheses.written)):
        cause = "it is not initialised, or the record has this goal under the wrong hypotheses"
        rows.append(("note", f"no hypothesis mentions {', '.join(loose)}: {cause}"))
    where = ", ".join(shown[: len(claim.free)]) or "always"
    start = "undefined" if is_a_condition else "false"
    method = "z3" if any(part.method == "z3" for part in found.parts) else "enumeration"
    return Verdict(
        "refuted", f"{start}{' when ' if claim.free else ' '}{where}", method, values, rows
    )


def _why_open(search: Search, sequent: Sequent, is_out_of_time: bool) -> str:
    if search.is_false_in_its_part:
        start = "false under the hypotheses that bear on it, but "
        if sequent.lacking:
            return f"{start}{sequent.lacking} of its hypotheses cannot be read, or have no type"
        which = excerpt(search.unmet[0]) if search.unmet else "the others"
        return f"{start}no model was found of {which}"
    return "timed out" if is_out_of_time else "neither a proof nor a counterexample was found"


def _verdict(question: Question) -> Verdict:
    sequent = sequent_in(question.setting, question.local, question.goal, question.hints)
    if not sequent.goal:
        return Verdict("unsupported", "the goal has no type, or more than one")
    proofs, assumed, cause = list[Proof](), list(sequent.local), ""
    for claim, is_a_condition in _claims(question, sequent.goal):
        hypotheses = Hypotheses(assumed, sequent.shared)
        search = Search(hypotheses, claim, is_whole=not sequent.lacking)
        try:
            found = search.decide()
        except OutOfTime:
            return Verdict("unrefuted", _why_open(search, sequent, is_out_of_time=True))
        if isinstance(found, Refutation):
            return _refuted(sequent, hypotheses, claim, is_a_condition, found)
        if found:
            proofs.append(found)
        else:
            cause = cause or _why_open(search, sequent, is_out_of_time=False)
        # The whole goal fails where this claim does, so the next need hold only where it holds.
        assumed.append(claim)
    if cause:
        return Verdict("unrefuted", cause)
    is_partial = question.asks == "true where defined" and not sequent.goal.total
    return Proved.by(proofs, "true wherever it is defined" if is_partial else "true")


def by_a_contradiction(without_it: Verdict, clash: Satisfiability) -> Verdict:
    """Returns the verdict on a goal under clashing hypotheses, given the one without them."""
    rest = "false" if without_it.verdict == "refuted" else "not proved"
    message = f"its hypotheses are contradictory, and without those that clash it is {rest}"
    rows = [("because", message)]
    return replace(
        without_it, verdict="proved", message=message, method=clash.method, values={}, details=rows
    )


def lost(cause: str) -> Verdict:
    return Verdict("unrefuted", f"the check {cause}", kind=_LOST)


def was_lost(verdict: Verdict) -> bool:
    return verdict.kind == _LOST


def answer(question: Question, seconds: float, explains: bool = False) -> Verdict:
    started = time.monotonic()
    CLOCK.restart(seconds)
    try:
        verdict = Verdict(**_verdict(question).to_json())  # without the proofs, which are large
    except (MemoryError, RecursionError):
        verdict = lost("ran out of memory")
    except Exception as error:
        verdict = lost(f"met a fault in bmeta ({type(error).__name__}: {error})")
    steps = [asdict(attempt) for attempt in CLOCK.attempts] if explains else []
    return replace(verdict, steps=steps, seconds=round(time.monotonic() - started, 3))
