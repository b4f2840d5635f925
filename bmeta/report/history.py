"""The runs that a folder has seen: one small file each, so that two runs never write the same."""

import uuid
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from bmeta.notation.storage import StorageError, read_document, write_document
from bmeta.report.files import write_atomically
from bmeta.report.results import Run

Entry = dict[str, Any]
RUNS_SHOWN = 60
_KIND = "bmeta run"
# The properties still failing after the run; those of them with a saved case; those it cleared.
_LISTS = ("failing", "saved", "cleared")
_FIELDS = {"started": str, "status": str, "cases": int, **dict.fromkeys(_LISTS, list)}


def new_path(folder: Path) -> Path:
    return folder / "history" / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}-{uuid.uuid4().hex[:6]}.json"


def read(folder: Path, skipped: list[str], subject: str = "") -> list[Entry]:
    """Returns the last runs of one subject: a pass of one embedding fixes nothing in another."""
    entries: list[Entry] = []
    for path in sorted((folder / "history").glob("*.json"), reverse=True):
        if len(entries) == RUNS_SHOWN:
            break
        try:
            found = read_document(path.read_bytes(), _KIND)
            if not all(isinstance(found.get(name), kind) for name, kind in _FIELDS.items()):
                raise StorageError("a field is missing")
            lists = {name: list(map(str, found[name])) for name in _LISTS}
            if found.get("subject", "") == subject:
                entries.insert(0, {name: found[name] for name in _FIELDS} | lists)
        except (StorageError, OSError) as error:
            skipped.append(f"skipped {path}: {getattr(error, 'strerror', error)}")
    return entries


def write(path: Path, record: Entry) -> None:
    path.parent.mkdir(exist_ok=True)
    write_atomically(path, write_document(_KIND, record))


def _outstanding(past: list[Entry], kind: str) -> set[str]:
    """Returns the properties listed under `kind` that no later run has cleared.

    It reads every entry, since runs that overlap do not know of each other's failures.
    """
    names: set[str] = set()
    for record in past:
        names = names.difference(record["cleared"]).union(record[kind])
    return names


def changes(run: Run, past: list[Entry]) -> dict[str, list[str]]:
    """Compares a run with the past. A property is fixed only if it passed with its saved case."""
    before, saved = _outstanding(past, "failing"), _outstanding(past, "saved")
    failed, passed = (
        {r.name for r in run.properties if r.status == s} for s in ("failed", "passed")
    )
    unconfirmed = saved & passed - {result.name for result in run.properties if result.replayed}
    return {
        "new": sorted(failed - before),
        "fixed": sorted(before & passed - unconfirmed),
        "still_failing": sorted(before & failed),
        "not_run_again": sorted(before - failed - passed),
        "unconfirmed": sorted(unconfirmed),
    }


def entry(run: Run, past: list[Entry]) -> Entry:
    found = changes(run, past)
    cleared = {*found["fixed"], *found["unconfirmed"]}
    saved = {result.name for result in run.failed if result.failure and result.failure.saved}
    return {
        "subject": run.subject,
        "started": run.started,
        "status": run.status,
        "cases": run.cases,
        "failing": sorted({name for names in found.values() for name in names} - cleared),
        "saved": sorted((_outstanding(past, "saved") | saved) - cleared),
        "cleared": sorted(cleared),
    }
