"""Judges the text of one rule. The result does not depend on where that text stands."""

import time
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from bmeta.atelier import theories as atelier
from bmeta.atelier.rules import parse_rule
from bmeta.atelier.scripts import FORWARD
from bmeta.atelier.spelling import Unsupported
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.in_scope import Doubts, Withheld, check_in_scope
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.repeats import shape_of
from bmeta.checker.encodings import reader as encodings
from bmeta.checker.encodings.check import check_schema
from bmeta.checker.verdicts import Proved, Verdict, worst
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.notation.errors import NotationError
from bmeta.notation.priorities import Remark
from bmeta.notation.source import Rule
from bmeta.notation.syntax import Node


class Job(NamedTuple):
    rule: Rule
    knowledge: Knowledge
    doubts: Doubts = Doubts()
    withheld: Withheld | None = None


@dataclass
class Judgement:
    verdict: Verdict
    at: int = 0  # of an error, in the rule's text
    remarks: list[Remark] = field(default_factory=list)
    shape: str = ""  # the same for rules that differ in the names of their jokers alone
    is_repeatable: bool = True
    was_cut_short: bool = False  # perhaps before the rule was even read

    def to_json(self) -> Any:
        verdict = self.verdict.to_json()
        return {"verdict": verdict, "at": self.at, "remarks": self.remarks, "shape": self.shape}

    @staticmethod
    def from_json(stored: Any) -> "Judgement":
        verdict = Verdict.from_json(stored["verdict"])
        remarks = [Remark(*remark) for remark in stored["remarks"]]
        return Judgement(verdict, stored["at"], remarks, stored["shape"])


def _decide(job: Job, allowed: Kinds, clock: Clock, judgement: Judgement) -> list[Verdict]:
    """Returns one verdict for each direction in which the rule is applied."""
    rule = job.rule
    if rule.language != atelier.LANGUAGE:
        schema = encodings.read_schema(rule.text, judgement.remarks)
        return [check_schema(schema.map(job.knowledge.base.with_limits), clock)]
    try:
        read = replace(
            parse_rule(rule.text, judgement.remarks), as_written=atelier.is_patch_prover(rule.file)
        )
    except Unsupported as construct:
        return [Verdict("unsupported", f"bmeta has no meaning for {construct}")]
    ways = dict.fromkeys(read.in_direction(way == FORWARD) for way in rule.directions)
    judgement.shape = shape_of(list(ways))
    return [
        check_in_scope(way, job.knowledge, job.doubts, allowed, clock, job.withheld) for way in ways
    ]


def _certify(verdict: Verdict, claims: list[Node], seconds: float) -> None:
    """Tries to derive the claims in the kernel. Whatever becomes of that, the verdict stands."""
    from bmeta.decide.provers.derivations import NotDerived, certificates

    try:
        verdict.derived = [found._asdict() for found in certificates(claims, seconds)]
        verdict.method = "kernel" if verdict.derived else verdict.method
    except NotDerived as cause:
        verdict.not_derived = str(cause)
    except (OutOfTime, MemoryError, RecursionError):
        verdict.not_derived = "the search ran out of time or memory"
    except Exception as error:
        verdict.not_derived = f"the search met a fault in bmeta ({type(error).__name__}: {error})"


def _merged(verdicts: list[Verdict], kernel_seconds: float) -> Verdict:
    verdict = Verdict(**worst(verdicts).to_json())  # without the proofs, which are large
    if kernel_seconds and verdict.verdict == "proved":
        claims = [p.claim for one in verdicts if isinstance(one, Proved) for p in one.proofs]
        _certify(verdict, claims, kernel_seconds)
    return verdict


def lost(cause: str) -> Judgement:
    verdict = Verdict("unrefuted", f"the check {cause}")
    return Judgement(verdict, is_repeatable=cause == "timed out", was_cut_short=True)


def judge(
    job: Job, allowed: Kinds, seconds: float, kernel_seconds: float = 0, explains: bool = False
) -> Judgement:
    started, judgement = time.monotonic(), Judgement(Verdict("error", job.rule.fault))
    clock = Clock(seconds)
    try:
        if not job.rule.fault:
            judgement.verdict = _merged(_decide(job, allowed, clock, judgement), kernel_seconds)
    except NotationError as error:
        judgement.verdict, judgement.at = Verdict("error", error.cause), error.at
    except (MemoryError, RecursionError):
        judgement = lost("ran out of memory")
    except Exception as error:
        judgement = lost(f"met a fault in bmeta ({type(error).__name__}: {error})")
    if explains:
        judgement.verdict.steps = [asdict(attempt) for attempt in clock.attempts]
    judgement.verdict.seconds = round(time.monotonic() - started, 3)
    return judgement


def _point_at_the_error(verdict: Verdict, rule: Rule, at: int) -> None:
    start = max(rule.text.rfind("\n", 0, at) + 1, at - 50)
    line = rule.text[start : at + 50].partition("\n")[0].replace("\t", " ")
    indent = len(line) - len(line.lstrip())
    verdict.details = [("because", verdict.message)]
    if line.strip():
        verdict.details += [("in", line.strip()), ("", " " * (at - start - indent) + "^")]
    verdict.message = "line {}, column {}: ".format(*rule.locate(at)) + verdict.message


def placed(judgement: Judgement, rule: Rule) -> Verdict:
    verdict, at = Verdict(**judgement.verdict.to_json()), min(judgement.at, len(rule.text))
    verdict.name, verdict.file, verdict.text = rule.name, rule.file, rule.text
    verdict.line, verdict.column = rule.locate(at)
    if verdict.verdict == "error":
        _point_at_the_error(verdict, rule, at)
    for remark in dict.fromkeys(judgement.remarks):
        verdict.warnings.append(
            "line {}, column {}: ".format(*rule.locate(remark.at)) + remark.text
        )
    return verdict
