"""The verdicts of `bmeta check`, for people and for programs."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bmeta.checker.verdicts import VERDICTS, Verdict
from bmeta.report.junit import Case
from bmeta.report.output import write_reports
from bmeta.report.page import Card, Page
from bmeta.report.terminal import say, say_rows
from bmeta.report.text import counted


def counts(verdicts: Sequence[Verdict]) -> dict[str, int]:
    tally = Counter(verdict.verdict for verdict in verdicts)
    return {name: tally[name] for name in VERDICTS if tally[name]}


def summary(verdicts: Sequence[Verdict]) -> str:
    parts = ", ".join(f"{count} {name}" for name, count in counts(verdicts).items())
    return counted(len(verdicts), "rule") + (f": {parts}" if parts else "")


def findings_first(verdicts: Sequence[Verdict]) -> list[Verdict]:
    return sorted(verdicts, key=lambda verdict: VERDICTS.index(verdict.verdict))


def say_verdicts(verdicts: Sequence[Verdict]) -> None:
    for verdict in findings_first(verdicts):
        say(verdict.title, verdict.verdict, before=verdict.place + " ")
        say_rows(verdict.rows())
    say()
    say(summary(verdicts))


def check_document(verdicts: Sequence[Verdict], interrupted: bool) -> dict[str, Any]:
    rules = [asdict(verdict) for verdict in verdicts]
    return {"format": 1, "interrupted": interrupted, "counts": counts(verdicts), "rules": rules}


def write_check_reports(
    folder: Path, verdicts: Sequence[Verdict], failing: Collection[str], interrupted: bool
) -> None:
    """`failing` are the verdicts that fail the command."""
    cases = []
    for verdict in verdicts:
        problem = (
            "error"
            if verdict.verdict == "error"
            else "failure"
            if verdict.verdict in failing
            else "skipped"
        )
        outcome = (
            ()
            if verdict.verdict == "proved"
            else (problem, f"{verdict.verdict}: {verdict.message}", str(verdict))
        )
        cases.append(Case(verdict.file, verdict.name, verdict.seconds, *outcome))
    ordered = findings_first(verdicts)
    status = "failed" if any(verdict.verdict in failing for verdict in verdicts) else "passed"
    page = Page(
        "bmeta check",
        "interrupted" if interrupted else status,
        summary(verdicts),
        "Findings and warnings",
        [
            Card(v.verdict, v.title if v.kind else v.name, v.rows(), v.place.rstrip(":"))
            for v in ordered
            if v.rows()
        ],
        "Rules",
        ("verdict", "rule", "place", "method", "seconds"),
        [(v.verdict, v.name, f"{v.file}:{v.line}", v.method, f"{v.seconds:.2f}") for v in ordered],
    )
    write_reports(folder, check_document(verdicts, interrupted), cases, page)
