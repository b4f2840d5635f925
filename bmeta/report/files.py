"""Writing files so that a reader, or a crash, never sees half of one."""

import json
import os
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any


def write_atomically(path: Path, text: str) -> None:
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("w", encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, f"cannot be written: {error.strerror}", str(path)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_together(folder: Path, texts: Mapping[str, str]) -> None:
    """Writes all that it can. It removes an old file that it cannot renew, lest that mislead."""
    errors = []
    for name, text in texts.items():
        try:
            write_atomically(folder / name, text)
        except OSError as error:
            with suppress(OSError):
                (folder / name).unlink()
            errors.append(f"{error.filename}: {error.strerror}")
            if os.path.isfile(folder / name):  # noqa: PTH113
                errors.append("the one there is from an earlier run")
    if errors:
        raise OSError("; ".join(errors))


def json_text(document: Any) -> str:
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"
