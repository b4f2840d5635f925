"""The files that `bmeta run` writes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from bmeta import kernel
from bmeta.report.history import Entry
from bmeta.report.junit import Case
from bmeta.report.page import Bar, Card, Chart, Page, write_reports
from bmeta.report.results import CHANGES, Result, Run
from bmeta.report.text import counted

_SIZE_BANDS = (1, 10, 20, 30, 40, 60, 100)
_DEEPEST, _ENOUGH_TO_DRAW = 7, 10


def _banded(counts: dict[str, int], starts: Sequence[int]) -> list[Bar]:
    bars = []
    for low, high in pairwise([*starts, math.inf]):
        label = f"{low}+" if high == math.inf else f"{low}–{high - 1}"
        total = sum(n for key, n in counts.items() if low <= int(key) < high)
        bars.append(Bar(str(low) if high == low + 1 else label, total))
    return bars


def _histograms(generated: dict[str, dict[str, int]]) -> Iterator[Chart]:
    sizes, depths, rules = (generated.get(kind, {}) for kind in ("sizes", "binders", "rules"))
    if sum(sizes.values()) >= _ENOUGH_TO_DRAW:
        caption = "Nodes of the largest term, in one case of sixteen."
        yield Chart("Term size", caption, _banded(sizes, _SIZE_BANDS))
        caption = "Most nested binders, in the same cases."
        yield Chart("Binder depth", caption, _banded(depths, range(_DEEPEST + 1)))
    if rules:
        caption = "Derivations among those cases that use each rule."
        bars = [Bar(rule, rules.get(rule, 0)) for rule in kernel.RULES]
        yield Chart("Rule coverage", caption, bars, sideways=True)


def _trend(entries: Sequence[Entry]) -> Chart:
    bars = [
        Bar(str(len(e["failing"]) or ""), e["cases"], e["status"], f"{e['started']}, {e['status']}")
        for e in entries
    ]
    caption = "Cases in each run; beneath, its failures, if any. Point at one for its date."
    return Chart("Trend", caption, bars)


def _row(result: Result) -> tuple[str, ...]:
    shares = (
        f"{count / result.cases:.0%}" if result.cases else ""
        for count in (result.vacuous, result.unknown)
    )
    return (
        result.status,
        result.name,
        result.lemma,
        f"{result.cases:,}",
        *shares,
        f"{result.seconds:.1f}",
    )


def _cases(run: Run) -> list[Case]:
    cases = []
    for result in run.properties:
        outcome: tuple[str, ...] = () if result.status == "passed" else ("skipped", result.status)
        if result.failure:
            outcome = "failure", result.failure.message, result.failure.as_text(result.lemma)
        cases.append(Case(result.topic, result.name, result.seconds, *outcome))
    if embedding := run.embedding:
        cases = [replace(case, group=f"{embedding.name}.{case.group}") for case in cases]
        cases += [
            Case(f"{embedding.name}.untested", name, 0, "skipped", "untested")
            for name in (*run.never_called, *embedding.not_supplied)
        ]
    return cases + [Case("workers", cause, 0, "error", cause) for cause in run.problems]


def _page(run: Run, trend: Sequence[Entry]) -> Page:
    tags = {name: CHANGES[kind].lower() for kind, names in run.changes.items() for name in names}
    cards = [
        Card(
            "failed",
            r.name,
            [("lemma", r.lemma), *r.failure.lines()],
            tags.get(r.name, ""),
            r.failure.trees,
        )
        for r in run.failed
        if r.failure
    ]
    lists = {
        "Operations tested": [f"{op}: {counted(n, 'call')}" for op, n in sorted(run.calls.items())],
        "Untested: supplied, but never called": run.never_called,
        "Untested: not supplied": run.embedding.not_supplied if run.embedding else [],
        "Workers lost": run.problems,
        **{CHANGES[k]: names for k, names in run.changes.items()},
        "Notes": run.notes,
        f"{run.reach}. Never taken:": run.coverage.get("never", []),
    }
    selection = [*run.paths, f"-k {run.keyword}"] if run.keyword else run.paths
    return Page(
        "bmeta run",
        run.status,
        ", ".join([run.summary, f"profile {run.profile}", *selection, f"started {run.started}"]),
        "Failures, smallest first",
        cards,
        "Properties",
        ("status", "property", "lemma", "cases", "vacuous", "unknown", "seconds"),
        [_row(result) for result in sorted(run.properties, key=lambda r: r.status == "passed")],
        numeric=4,
        lists={title: items for title, items in lists.items() if items},
        facts={"What was tested": dict(run.scope[:1])} if run.scope else {},
        charts=sorted(
            [*_histograms(run.generated), _trend(trend)], key=lambda chart: chart.sideways
        ),
    )


def write_run(folder: Path, run: Run, trend: Sequence[Entry]) -> None:
    write_reports(folder, run.to_json(), _cases(run), _page(run, trend))
