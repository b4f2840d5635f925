"""The verdicts of `bmeta check`, for the terminal and as JSON."""

import sys
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from threading import Lock, Timer
from typing import Any

from bmeta.checker.cache import versions
from bmeta.checker.rule_files import TRY_AUDIT
from bmeta.checker.session import Options
from bmeta.checker.verdicts import ERROR, FINDINGS, NO_MODEL, VERDICTS, Notice, Verdict
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT
from bmeta.report.terminal import say, say_rows
from bmeta.report.text import counted

PROVED_LISTED = 20
_MOMENT = 0.7  # seconds


def counts(verdicts: Sequence[Verdict]) -> dict[str, int]:
    tally = Counter(verdict.verdict for verdict in verdicts)
    return {name: tally[name] for name in VERDICTS if tally[name]}


def summary(verdicts: Sequence[Verdict]) -> str:
    parts = ", ".join(f"{count} {name}" for name, count in counts(verdicts).items())
    return counted(len(verdicts), "rule") + (f": {parts}" if parts else "")


def findings_first(verdicts: Sequence[Verdict]) -> list[Verdict]:
    return sorted(verdicts, key=lambda verdict: VERDICTS.index(verdict.verdict))


@dataclass
class CheckRun:
    options: Options
    is_strict: bool
    verdicts: list[Verdict] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)  # SHA-256, of each file that was read
    interrupted: bool = False
    unwritten: list[OSError] = field(default_factory=list)  # of the proofs

    def fails(self, item: Verdict | Notice) -> bool:
        if isinstance(item, Notice):
            return item.severity == ERROR or (self.is_strict and item.severity == NO_MODEL)
        if self.is_strict:
            return item.verdict != "proved" or not item.context_has_a_model
        return item.verdict in (*FINDINGS, "error")

    @property
    def has_errors(self) -> bool:
        return "error" in counts(self.verdicts) or any(n.severity == ERROR for n in self.notices)

    @property
    def status(self) -> str:
        failed = any(map(self.fails, self.verdicts)) or any(map(self.fails, self.notices))
        return "interrupted" if self.interrupted else "failed" if failed else "passed"

    @property
    def summary(self) -> str:
        errors = sum(notice.severity == ERROR for notice in self.notices)
        cached = sum(verdict.cached for verdict in self.verdicts)
        derived = sum(bool(verdict.derived) for verdict in self.verdicts)
        parts = {
            summary(self.verdicts): True,
            f"{derived:,} derived in the kernel": self.options.derives,
            f"{counted(errors, 'error')} in components": errors,
            "no model of the context was found": any(n.severity == NO_MODEL for n in self.notices),
            f"{cached:,} from the cache": cached,
        }
        return "; ".join(text for text, applies in parts.items() if applies)

    @property
    def integers(self) -> list[dict[str, Any]]:
        """The different bounds under which the rules were judged."""
        different = {str(verdict.integers): verdict.integers for verdict in self.verdicts}
        return list(filter(None, different.values()))

    @property
    def integers_of_projects(self) -> list[str]:
        """A sentence for each project that sets its own."""
        wording = "{from}: MAXINT is {maxint}, and MININT is {minint}"
        return [wording.format_map(bounds) for bounds in self.integers if bounds["from"]]

    def _bound(self, name: str, chosen: int | None, default: int) -> int:
        """Returns the value that it had for every rule, or else the one outside any project."""
        values: set[int] = {bounds[name] for bounds in self.integers}
        return values.pop() if len(values) == 1 else default if chosen is None else chosen

    @property
    def settings(self) -> dict[str, Any]:
        options = self.options
        return {
            "strict": self.is_strict, "timeout": options.timeout, "allow": sorted(options.allowed),
            "maxint": self._bound("maxint", options.maxint, MAXINT),
            "minint": self._bound("minint", options.minint, MININT),
            "project": options.reads_projects, "libraries": list(map(str, options.libraries)),
            "proofs": options.derives, "repairs": options.repairs,
        }  # fmt: skip

    def to_json(self) -> dict[str, Any]:
        return {
            "format": 1,
            "interrupted": self.interrupted,
            "counts": counts(self.verdicts),
            "rules": [verdict.to_json() for verdict in self.verdicts],
            "notices": [notice._asdict() for notice in self.notices],
            "options": self.settings,
            "versions": versions(),
            "files": self.hashes,
        }


def say_notice(notice: Notice) -> None:
    say(notice.message, "error" if notice.severity == ERROR else "warning", notice.place + " ")


def _worth_listing(proved: list[Verdict]) -> list[Verdict]:
    if len(proved) <= PROVED_LISTED:
        return proved
    doubtful = [v for v in proved if v.warnings] + [
        v for v in proved if v.repeats and not v.warnings
    ]
    return doubtful[: PROVED_LISTED // 2]


class Listing:
    """Prints the verdicts, then the repairs that come after them, and the summary last.

    On a terminal the verdicts wait a moment, since a repair reads best beside its counterexample.
    Elsewhere they do not, so that the layout never depends on the speed of the machine.
    """

    def __init__(self, run: CheckRun, every_rule: bool) -> None:
        self._run = run
        self._proved = [verdict for verdict in run.verdicts if verdict.verdict == "proved"]
        self._listed = self._proved if every_rule else _worth_listing(self._proved)
        self._unrepaired: set[int] | None = None  # the verdicts that were printed with no repair
        self._gap, self._turn = True, Lock()
        self._timer = Timer(_MOMENT, self._say_verdicts)
        self._timer.daemon = True
        if sys.stdout.isatty():
            self._timer.start()
        else:
            self._say_verdicts()

    def _say_verdicts(self) -> None:
        with self._turn:
            if self._unrepaired is not None:
                return
            self._unrepaired = set()
            for notice in self._run.notices:
                say_notice(notice)
            others = [v for v in findings_first(self._run.verdicts) if v.verdict != "proved"]
            for verdict in others + self._listed:
                shown = copy(verdict)  # its repairs may come in meanwhile
                if not shown.repairs:
                    self._unrepaired.add(id(verdict))
                say(shown.title, shown.verdict, before=shown.place + " ")
                say_rows(shown.rows())
            sys.stdout.flush()

    def say_repairs(self, verdict: Verdict) -> None:
        """Prints its repairs, unless they are, or will be, printed with the verdict."""
        with self._turn:
            if id(verdict) in (self._unrepaired or ()):
                if self._gap:
                    say()
                self._gap = False
                say(verdict.name, "repair", before=verdict.place + " ")
                say_rows(verdict.repair_rows())
                sys.stdout.flush()

    def finish(self) -> None:
        self._timer.cancel()
        self._say_verdicts()
        say()
        for sentence in self._run.integers_of_projects:
            say(sentence)
        if len(self._listed) < len(self._proved):
            warned = sum(bool(verdict.warnings) for verdict in self._proved)
            repeats = sum(bool(verdict.repeats) for verdict in self._proved)
            say(f"--all lists each proved rule: {warned:,} with a warning, {repeats:,} repeats")
        if self._run.is_strict and (left := len(self._run.verdicts) - len(self._proved)):
            say(f"--strict fails on each rule that is not proved: {left:,}")
        if not (self._run.verdicts or self._run.interrupted):
            say(f"There is no rule here; {TRY_AUDIT}.")
        say(self._run.summary)
