"""Which branches of the trusted code the nightly cases take, and which none ever does."""

import json
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import coverage

from bmeta.harness.trusted import ROOT, trusted_files

Arc = tuple[int, int]  # from one line to the next


def _meter() -> coverage.Coverage:
    files = [str(ROOT / file) for file in trusted_files()]
    meter = coverage.Coverage(data_file=None, branch=True, include=files, config_file=False)
    meter.set_option("run:disable_warnings", ["no-data-collected"])
    return meter


class Tracer:
    """Records the branches that one worker takes."""

    def __init__(self) -> None:
        self._meter = _meter()
        self._count = 0
        self._sent: set[tuple[str, Arc]] = set()

    def _arcs(self) -> set[tuple[str, Arc]]:
        data = self._meter.get_data()
        return {(file, arc) for file in data.measured_files() for arc in data.arcs(file) or ()}

    @contextmanager
    def tracing(self) -> Iterator[None]:
        """Traces one shard afresh, so that its cases do not depend on the shards before it."""
        self._meter, self._count = _meter(), 0
        with self._meter.collect():
            yield

    def has_reached_more(self) -> bool:
        before, self._count = self._count, len(self._arcs())
        return self._count > before

    def unsent(self) -> dict[str, list[Arc]]:
        new = self._arcs() - self._sent
        self._sent |= new
        found: dict[str, list[Arc]] = {}
        for file, arc in sorted(new):
            found.setdefault(Path(file).relative_to(ROOT.resolve()).as_posix(), []).append(arc)
        return found


def summary(arcs: Mapping[str, Iterable[Arc]]) -> dict[str, Any]:
    """Counts the branches inside functions, and lists each that was never taken."""
    meter = _meter()
    taken = {str((ROOT / file).resolve()): set(arcs.get(file, ())) for file in trusted_files()}
    meter.get_data().add_arcs({file: found or {(-1, 1)} for file, found in taken.items()})
    with tempfile.TemporaryDirectory(prefix="bmeta-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        meter.json_report(outfile=str(path := Path(folder, "coverage.json")))
        files = json.loads(path.read_text())["files"]
    total, never = 0, []
    for name, report in files.items():
        file = Path(name).resolve().relative_to(ROOT.resolve()).as_posix()
        for function, own in report["functions"].items():
            if function:
                total += own["summary"]["num_branches"]
                never += [
                    f"{file}:{start} in {function}, "
                    + (f"to line {end}" if end > 0 else "to its end")
                    for start, end in own["missing_branches"]
                ]
    return {"branches": total, "taken": total - len(never), "never": sorted(never)}
