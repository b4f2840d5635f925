"""Keeps the account of a run, and puts each finding on disk as it comes."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bmeta.harness.store import Store
from bmeta.report import history
from bmeta.report.files import write_atomically
from bmeta.report.results import Failure, Result, Run
from bmeta.report.runs import write_run
from bmeta.report.text import printable

_SECONDS_BETWEEN_CHECKPOINTS = 2
_LOG_KEPT = 1 << 20
EMBEDDING_LOG = "embedding-stderr.txt"


class Ledger:
    def __init__(
        self, run: Run, folder: Path, store: Store, on_progress: Callable[[], None]
    ) -> None:
        self.run, self.folder, self.store, self.on_progress = run, folder, store, on_progress
        self.shards = 0
        self.arcs: dict[str, set[tuple[int, int]]] = {}
        self._results = {result.name: result for result in run.properties}
        self._past = history.read(folder, run.notes, run.subject)
        self._record = history.new_path(folder)
        self._unshrunk: dict[str, set[Path]] = {}
        self._started, self._checkpoint = time.monotonic(), 0.0
        self._has_news = False  # a failure that the reports lack
        self._log = ""
        self.unwritten: dict[str, str] = {}  # for each kind of file, why its last write failed

    @contextmanager
    def _writing(self, kind: str) -> Iterator[None]:
        """Notes a failure to write, and lets the run go on: its results can still be printed."""
        try:
            yield
        except OSError as error:
            named = f"{error.filename}: {error.strerror}"
            self.unwritten[kind] = named if error.filename else str(error)
        else:
            self.unwritten.pop(kind, None)

    def _save(self, result: Result) -> Path | None:
        if not result.failure or not result.failure.document:
            return None
        with self._writing(result.name):
            path = self.store.save(result.name, result.failure.document)
            result.failure.document, result.failure.saved = "", self.store.label(path)
            return path
        return None

    def note_first_failure(self, result: Result) -> None:
        known = set(self.store.folder.glob("*.json"))
        if (path := self._save(result)) and path not in known:
            self._unshrunk.setdefault(result.name, set()).add(path)
        self._absorb(replace(result, cases=0, vacuous=0, unknown=0))

    def note_result(self, result: Result) -> None:
        self.shards += 1
        self.run.count_generated(result)
        if result.log:
            self._log = f"{self._log}--- during {result.name}\n{result.log}"[-_LOG_KEPT:]
        for file, arcs in result.arcs.items():
            self.arcs.setdefault(file, set()).update((start, end) for start, end in arcs)
        account = self._results[result.name]
        if path := self._save(result):
            # The shrunk case replaces the first one, which this run saved moments ago.
            for first in self._unshrunk.pop(result.name, set()) - {path}:
                if account.failure and account.failure.saved == self.store.label(first):
                    account.failure = None
                first.unlink(missing_ok=True)
        self._absorb(result)
        self.on_progress()

    def failure_of(self, name: str) -> Failure | None:
        return self._results[name].failure

    def note_lost(self, name: str, cause: str, command: str) -> None:
        self.note_problem(cause)
        self._absorb(Result(name, "", "failed", failure=Failure(cause, command=command)))

    def note_problem(self, cause: str) -> None:
        if cause not in self.run.problems:
            self.run.problems.append(cause)

    def _absorb(self, result: Result) -> None:
        self._results[result.name].absorb(result)
        self._has_news |= result.failure is not None
        if self._has_news and time.monotonic() - self._checkpoint > _SECONDS_BETWEEN_CHECKPOINTS:
            self.checkpoint()
            self._has_news, self._checkpoint = False, time.monotonic()

    def checkpoint(self) -> None:
        """Writes the reports with the status `interrupted`, which is true if the run never ends."""
        self.write(replace(self.run, interrupted=True))

    def write(self, run: Run) -> None:
        run.seconds = round(time.monotonic() - self._started, 1)
        run.changes = history.changes(run, self._past)
        trend = [*self._past, history.entry(run, self._past)]
        with self._writing("reports"):
            write_run(self.folder, run, trend)
        with self._writing("log"):
            if run.embedding:
                write_atomically(self.folder / EMBEDDING_LOG, printable(self._log))
        with self._writing("history"):
            if any(result.status != "not run" for result in run.properties):
                history.write(self._record, trend[-1])
