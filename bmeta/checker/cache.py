"""Results of earlier checks, a file for each. A file that is not as it was written is ignored."""

import json
import uuid
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from bmeta import __version__
from bmeta.checker.atelier.constants.facts import digest
from bmeta.identity import source_digests

_MOST_BYTES = 64 << 20


@cache
def versions() -> dict[str, str]:
    """Returns the version of everything that a verdict depends on."""
    sources = digest(sorted(source_digests().items()))[:16]
    libraries = {name: version(name) for name in ("z3-solver", "hypothesis")}
    return {"bmeta": __version__, "bmeta sources": sources, **libraries}


class Cache:
    """Keeps results in a folder. Without a folder, it keeps nothing."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    def _path(self, folder: Path, key: str) -> Path:
        return folder / f"{digest([key, versions()])}.json"

    def get(self, key: str) -> Any:
        if self.folder and (path := self._path(self.folder, key)).is_file():
            with (
                suppress(OSError, ValueError, KeyError, TypeError, RecursionError),
                path.open("rb") as file,
            ):
                entry = json.loads(file.read(_MOST_BYTES))
                if entry["seal"] == digest([path.name, json.dumps(entry["value"])]):
                    return entry["value"]
        return None

    def put(self, key: str, value: Any) -> None:
        """Writes the value if it can: a cache that cannot be written only saves no time."""
        if not self.folder:
            return
        path, temporary = self._path(self.folder, key), self.folder / f".{uuid.uuid4().hex}.tmp"
        entry = {"format": 1, "seal": digest([path.name, json.dumps(value)]), "value": value}
        with suppress(OSError):
            try:
                temporary.write_text(json.dumps(entry), "ascii")
                temporary.replace(path)
            finally:
                temporary.unlink(missing_ok=True)
