"""A run of the properties, as a page."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from bmeta import kernel
from bmeta.report.history import Entry
from bmeta.report.page import Bar, Card, Chart, Page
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


def page_of_run(run: Run, trend: Sequence[Entry]) -> Page:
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
