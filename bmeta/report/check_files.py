"""The files that `bmeta check --out` writes. The page is the record of a validation."""

from itertools import groupby
from pathlib import Path
from typing import Any

from bmeta.checker.cache import versions
from bmeta.checker.verdicts import ERROR, Notice, Verdict
from bmeta.report import sarif
from bmeta.report.checks import CheckRun, findings_first
from bmeta.report.files import json_text
from bmeta.report.junit import Case
from bmeta.report.page import Card, Page, write_reports

_SARIF_KINDS = {
    "refuted": "The rule is false for the values shown.",
    "unguarded": "The prover can apply the rule to get rid of a false goal.",
    "error": "The rule does not parse, or has no type.",
    "needs-context": "The rule is false for some values of names that it does not define.",
    "unrefuted": "The rule is neither proved nor refuted.",
    "unsupported": "The rule has a construct or a guard that has no meaning here.",
    "proved": "The rule is proved, but has a warning or repeats another.",
    "component": "A component or a context is not read whole, or may have no model.",
}


def _sarif(run: CheckRun) -> dict[str, Any]:
    results = [
        sarif.result(
            "component", "error" if run.fails(notice) else "warning", notice.message, notice
        )
        for notice in run.notices
    ]
    for verdict in (verdict for verdict in run.verdicts if verdict.rows()):
        level = (
            "error" if run.fails(verdict) else "note" if verdict.verdict == "proved" else "warning"
        )
        lines = [f"{verdict.verdict}: {verdict.name}", *(" ".join(row) for row in verdict.rows())]
        results.append(sarif.result(verdict.verdict, level, "\n".join(lines), verdict))
    return sarif.document(results, _SARIF_KINDS, not run.interrupted, integers=run.integers)


def _problem(run: CheckRun, item: Verdict | Notice, is_an_error: bool) -> str:
    return "error" if is_an_error else "failure" if run.fails(item) else "skipped"


def _cases(run: CheckRun) -> list[Case]:
    cases = []
    for verdict in run.verdicts:
        outcome: tuple[str, ...] = ()
        if verdict.verdict != "proved" or not verdict.context_has_a_model:
            message = (
                verdict.message if verdict.verdict != "proved" else "the context may have no model"
            )
            problem = _problem(run, verdict, verdict.verdict == "error")
            outcome = problem, f"{verdict.verdict}: {message}", str(verdict)
        cases.append(Case(verdict.file, verdict.name, verdict.seconds, *outcome))
    for notice in run.notices:
        problem = _problem(run, notice, notice.severity == ERROR)
        cases.append(
            Case(notice.file, f"line {notice.line}", 0, problem, notice.message, str(notice))
        )
    return cases


def _card(verdict: Verdict) -> Card:
    rows = [("rule", verdict.text), *verdict.rows()] if verdict.text else verdict.rows()
    further = ("method", verdict.method), ("component", verdict.component)
    rows += [(label, text) for label, text in further if text]
    if verdict.integers.get("from"):
        rows.append(("integers", "{minint}..{maxint}, from {from}".format_map(verdict.integers)))
    by_origin = groupby(sorted(verdict.assumed, key=lambda f: f["from"]), lambda f: f["from"])
    for origin, facts in by_origin:
        rows.append(("assumed", "\n".join([f"from {origin}:", *(f["predicate"] for f in facts)])))
    title = verdict.title if verdict.kind or verdict.cached else verdict.name
    return Card(verdict.verdict, title, rows, verdict.place.rstrip(":"))


def _page(run: CheckRun) -> Page:
    ordered = findings_first(run.verdicts)
    notices = [
        Card(
            "error" if n.severity == ERROR else "warning",
            n.file,
            [("because", n.message)],
            f"line {n.line}" if n.line else "",
        )
        for n in run.notices
    ]
    return Page(
        "bmeta check",
        run.status,
        run.summary,
        "Findings and warnings",
        notices + [_card(v) for v in ordered if v.verdict != "proved" or v.warnings],
        "Rules",
        ("verdict", "rule", "place", "method", "seconds"),
        [(v.verdict, v.name, f"{v.file}:{v.line}", v.method, f"{v.seconds:.2f}") for v in ordered],
        records=[_card(v) for v in ordered if v.verdict == "proved" and not v.warnings],
        facts={
            "Versions and options": {**versions(), **{k: str(v) for k, v in run.settings.items()}},
            "Files read, with their SHA-256": run.hashes,
        },
    )


def write_check_reports(folder: Path, run: CheckRun) -> None:
    more = {"report.sarif": json_text(_sarif(run))}
    write_reports(folder, run.to_json(), _cases(run), _page(run), more)
