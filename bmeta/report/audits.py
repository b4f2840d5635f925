"""The results of `bmeta audit`: for the terminal, as JSON, and as files."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from bmeta.checker.audit.contradictions import SATISFIABLE
from bmeta.checker.audit.results import (
    AGREED,
    DISPUTED,
    FALSE,
    FINDINGS,
    OPEN,
    STANDINGS,
    TRUE,
    VACUOUS,
    ComponentResult,
    Goal,
)
from bmeta.checker.audit.session import Audit
from bmeta.checker.cache import versions
from bmeta.checker.verdicts import ERROR, Verdict
from bmeta.report import sarif
from bmeta.report.checks import counts, say_notice
from bmeta.report.files import json_text
from bmeta.report.junit import Case
from bmeta.report.page import Card, Page, write_reports
from bmeta.report.terminal import say, say_rows
from bmeta.report.text import counted

_LISTED = 10  # of each standing that is no finding
_HEADINGS = {
    DISPUTED: "Proved by Atelier B, and false",
    VACUOUS: "Contradictory hypotheses, and what is proved only by them",
    FALSE: "False",
    TRUE: "Unproved in Atelier B, and true",
    OPEN: "Undecided",
    AGREED: "Proved",
}


class _Entry(NamedTuple):
    """A component or a goal, as every report shows it."""

    standing: str
    word: str
    verdict: Verdict  # which has its name and its place
    rows: list[tuple[str, str]]

    @property
    def place(self) -> str:
        return ":".join(str(part) for part in (self.verdict.file, self.verdict.line) if part)


def _of_a_component(result: ComponentResult) -> _Entry:
    standing = (
        VACUOUS if result.is_contradictory else AGREED if result.context == SATISFIABLE else OPEN
    )
    own = (quote.line for quote in result.conjuncts if quote.file == result.file)
    named = Verdict("", result.message, name=result.name, file=result.file, line=next(own, 0))
    return _Entry(standing, result.context, named, result.rows())


def _of_a_goal(goal: Goal, if_refuted: str = "refuted") -> _Entry:
    word = if_refuted if goal.verdict.verdict == "refuted" else goal.verdict.verdict
    return _Entry(goal.standing, word, goal.verdict, goal.rows())


def _tally(noun: str, words: dict[str, int]) -> str:
    parts = ", ".join(f"{count:,} {word}" for word, count in words.items())
    return counted(sum(words.values()), noun) + (f": {parts}" if parts else "")


@dataclass
class AuditRun:
    audit: Audit
    interrupted: bool = False

    @property
    def _definedness(self) -> list[Goal]:
        return [goal for result in self.audit.components for goal in result.definedness]

    @property
    def _parameters(self) -> list[Goal]:
        return [goal for result in self.audit.components for goal in result.parameters]

    def entries(self) -> list[_Entry]:
        """Returns all that was judged, with first what an engineer must know first."""
        entries = [
            *map(_of_a_component, self.audit.components),
            *(_of_a_goal(goal, "ill-defined") for goal in self._definedness),
            *map(_of_a_goal, (*self._parameters, *self.audit.assertions, *self.audit.obligations)),
        ]
        return sorted(entries, key=lambda entry: STANDINGS.index(entry.standing))

    @property
    def has_errors(self) -> bool:
        return any(notice.severity == ERROR for notice in self.audit.notices)

    @property
    def status(self) -> str:
        failed = self.has_errors or any(entry.standing in FINDINGS for entry in self.entries())
        return "interrupted" if self.interrupted else "failed" if failed else "passed"

    def _summary_lines(self) -> Iterator[str]:
        audit = self.audit
        yield _tally("component", Counter(result.context for result in audit.components))
        if words := Counter(_of_a_goal(goal, "ill-defined").word for goal in self._definedness):
            yield _tally(
                "partial conjunct", {w.replace("proved", "defined"): n for w, n in words.items()}
            )
        if self._parameters:
            yield _tally(
                "instanced constraint", counts([goal.verdict for goal in self._parameters])
            )
        yield _tally("assertion", counts([goal.verdict for goal in audit.assertions]))
        line = _tally("obligation", counts([goal.verdict for goal in audit.obligations]))
        if stated := [goal.atelier for goal in audit.obligations if goal.atelier]:
            proved = stated.count("proved")
            line += f"; Atelier B proved {proved:,} of the {len(stated):,} that have a state"
        yield line if audit.obligations else f"{line}; Atelier B writes them to .pog files"
        if errors := sum(notice.severity == ERROR for notice in audit.notices):
            yield f"{counted(errors, 'error')} in the files"
        if self.interrupted:
            yield f"interrupted, with {counted(audit.left, 'goal')} left"

    def to_json(self) -> dict[str, Any]:
        audit, options = self.audit, self.audit.options
        return {
            "format": 1,
            "interrupted": self.interrupted,
            "components": [result.to_json() for result in audit.components],
            "assertions": [goal.to_json() for goal in audit.assertions],
            "obligations": [goal.to_json() for goal in audit.obligations],
            "notices": [notice._asdict() for notice in audit.notices],
            "options": {"timeout": options.timeout, "libraries": list(map(str, options.libraries))},
            "versions": versions(),
        }

    def say(self, everything: bool) -> None:
        entries = self.entries()
        for standing in STANDINGS if everything else STANDINGS[:-1]:
            own = [entry for entry in entries if entry.standing == standing]
            _say_group(standing, own, len(own) if everything or standing in FINDINGS else _LISTED)
        for notice in self.audit.notices:
            say_notice(notice)
        if self.audit.notices:
            say()
        for line in self._summary_lines():
            say(line)

    def _page(self, entries: Sequence[_Entry]) -> Page:
        cards = [
            Card(entry.word, f"{entry.verdict.name}: {entry.standing}", entry.rows, entry.place)
            for entry in entries
            if entry.standing != AGREED
        ]
        cards += [
            Card("error" if n.severity == ERROR else "warning", n.place, [("because", n.message)])
            for n in self.audit.notices
        ]
        columns = ("verdict", "name", "standing", "place", "seconds")
        rows: list[tuple[str, ...]] = [
            (e.word, e.verdict.name, e.standing, e.place, f"{e.verdict.seconds:.2f}")
            for e in entries
        ]
        summary = "; ".join(self._summary_lines())
        titles = "Findings, and what is undecided", "All that was judged"
        return Page(
            "bmeta audit", self.status, summary, titles[0], cards, titles[1], columns, rows,
            facts={"Versions": versions()},
        )  # fmt: skip

    def write(self, folder: Path) -> None:
        entries, cases, results = self.entries(), [], []
        for standing, word, verdict, rows in entries:
            text = "\n".join([f"{word}: {verdict.name}", *(" ".join(row) for row in rows)])
            problem = "failure" if standing in FINDINGS else "skipped" if standing == OPEN else ""
            cases.append(Case(verdict.file, verdict.name, verdict.seconds, problem, standing, text))
            if problem:
                level = "error" if standing in FINDINGS else "warning"
                results.append(sarif.result(standing, level, text, verdict))
        for notice in self.audit.notices:
            is_an_error = notice.severity == ERROR
            problem = "error" if is_an_error else "skipped"
            cases.append(Case(notice.file, "(file)", 0, problem, notice.message, str(notice)))
            results.append(
                sarif.result("file", "error" if is_an_error else "warning", notice.message, notice)
            )
        meanings = {**_HEADINGS, "file": "A file is damaged, stale or only partly read"}
        more = {"report.sarif": json_text(sarif.document(results, meanings, not self.interrupted))}
        write_reports(folder, self.to_json(), cases, self._page(entries), more)


def _say_group(standing: str, entries: Sequence[_Entry], listed: int) -> None:
    if not entries:
        return
    say(f"{_HEADINGS[standing]}: {len(entries):,}")
    for entry in entries[:listed]:
        say(entry.verdict.name, entry.word, before=f"{entry.place}: ")
        say_rows(entry.rows)
    if entries[listed:]:
        say(f"--all lists the other {len(entries) - listed:,}")
    say()
