"""Tells whether two installs of bmeta would test the same code in the same way."""

import hashlib
from importlib.util import find_spec
from pathlib import Path

_SEPARATE = ("strategies", "properties")  # they lie outside `bmeta/` in an editable install


def _sources(package: str) -> dict[str, Path]:
    spec = find_spec(package)
    if not spec or not spec.origin:
        return {}
    folder, prefix = Path(spec.origin).parent, package.replace(".", "/")
    paths = [*folder.rglob("*.py"), *folder.rglob("*.rules")]
    return {f"{prefix}/{path.relative_to(folder).as_posix()}": path for path in paths}


def source_digests() -> dict[str, str]:
    sources = _sources("bmeta")
    for name in _SEPARATE:
        sources |= _sources(f"bmeta.{name}")
    return {
        name: hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
        for name, path in sources.items()
    }
