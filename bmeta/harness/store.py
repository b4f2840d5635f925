"""The folder of saved failures."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bmeta.folders import files_below
from bmeta.harness.execution import sample_of
from bmeta.harness.property import Property
from bmeta.harness.saved import KIND, kinds_in, load_case, load_search
from bmeta.notation.storage import RefusedStep, StorageError, read_document
from bmeta.report.files import write_atomically

_MAX_BYTES = 16 << 20


def _check_kinds(prop: Property, case: dict[str, Any], recorded: Any) -> None:
    """Refuses a value that is of neither the recorded kind nor one that is drawn today."""
    for label, value in case.items():
        kinds = kinds_in(value)
        if not (isinstance(recorded, dict) and recorded.get(label) == sorted(kinds)):
            usual = {kind for drawn in sample_of(prop) for kind in kinds_in(drawn[label])}
            if usual and (strange := kinds - usual):
                raise StorageError(
                    f"{label} is of type {max(strange)}, which {prop.name} never takes"
                )


@dataclass(frozen=True)
class Store:
    """A folder of saved failures. Files are named by content, so runs can share it."""

    folder: Path
    as_given: Path  # the user's own way to write the folder

    def label(self, path: Path) -> str:
        return str(self.as_given / path.relative_to(self.folder))

    def save(self, name: str, text: str) -> Path:
        digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(
            path := self.folder / f"{re.sub(r'[^A-Za-z0-9_.]', '_', name)}-{digest}.json", text
        )
        return path

    def _read(self, path: Path, properties: Mapping[str, Property]) -> tuple[str, str]:
        if path.stat().st_size > _MAX_BYTES:
            raise StorageError("too large for a saved failure")
        document = read_document(path.read_bytes(), KIND)
        name, case = document.get("property"), document.get("case")
        try:
            prop = properties[name if isinstance(name, str) else ""]
        except KeyError:
            cause = f"there is no property {name!r:.100} among those of this run"
            raise StorageError(cause) from None
        if load_search(text := json.dumps(document)):
            return prop.name, text
        labels = prop.case_labels
        if not isinstance(case, dict) or case.keys() != labels:
            raise StorageError(f"{name} takes {', '.join(sorted(labels)) or 'no values'}")
        with suppress(RefusedStep):
            _check_kinds(prop, load_case(text), document.get("kinds"))
        return prop.name, text

    def cases(
        self, properties: Mapping[str, Property], skipped: list[str]
    ) -> Iterator[tuple[str, str, str]]:
        """Yields each one's property, file and text. A useless file is noted and left alone."""
        for path, trouble in sorted(files_below(self.folder, lambda p: p.suffix == ".json")):
            try:
                if trouble:
                    raise StorageError(trouble)
                name, text = self._read(path, properties)
            except (StorageError, OSError) as error:
                skipped.append(f"skipped {self.label(path)}: {getattr(error, 'strerror', error)}")
            else:
                yield name, self.label(path), text
