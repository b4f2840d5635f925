"""Tells whether two installs of bmeta would test the same code in the same way."""

import hashlib
import os
from importlib.util import find_spec
from pathlib import Path

_SEPARATE = ("strategies", "properties")  # they lie outside `bmeta/` in an editable install


def _digests(folders: dict[str, Path]) -> dict[str, str]:
    return {
        f"{prefix}/{path.relative_to(folder).as_posix()}": hashlib.sha256(
            path.read_bytes().replace(b"\r\n", b"\n")
        ).hexdigest()
        for prefix, folder in folders.items()
        for path in (*folder.rglob("*.py"), *folder.rglob("*.rules"))
        if path.is_file()
    }


def source_digests() -> dict[str, str]:
    specs = map(find_spec, ("bmeta", *(f"bmeta.{name}" for name in _SEPARATE)))
    found = [(spec.name, spec.origin) for spec in specs if spec and spec.origin]
    return _digests({name.replace(".", "/"): Path(origin).parent for name, origin in found})


def checkout_around(folder: Path) -> Path | None:
    signs = ("pyproject.toml", "bmeta/kernel/rules.py", *_SEPARATE)
    places = (folder, *folder.parents)
    return next((p for p in places if all(os.path.exists(p / sign) for sign in signs)), None)  # noqa: PTH110


def differences_from(checkout: Path) -> list[str]:
    """Returns the source files of a checkout that are not as installed."""
    folders = {"bmeta": checkout / "bmeta", **{f"bmeta/{n}": checkout / n for n in _SEPARATE}}
    names = {name for name, _ in _digests(folders).items() ^ source_digests().items()}
    return sorted(n.removeprefix("bmeta/") if n.split("/")[1] in _SEPARATE else n for n in names)
