"""Finds the files below a folder. Links are followed, and nothing is passed over in silence."""

import os
import stat
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple


class Found(NamedTuple):
    path: Path
    trouble: str = ""  # why it cannot be read, though it is or may hold a wanted file


def _trouble(path: Path, error: OSError) -> Found:
    is_dangling = isinstance(error, FileNotFoundError) and os.path.islink(path)  # noqa: PTH114
    cause = (
        f"it is a link to {path.readlink()}, which is not there" if is_dangling else error.strerror
    )
    return Found(path, f"cannot be read: {cause}")


def files_below(
    top: Path, is_wanted: Callable[[Path], bool], enters: Callable[[Path], bool] = lambda _: True
) -> Iterator[Found]:
    """Yields the wanted files below a folder, except hidden ones.

    Each folder is read once, by a name without links if it has one.
    """
    seen: set[tuple[int, int]] = set()
    plain, linked = [top], list[Path]()
    while plain or linked:
        folder = (plain or linked).pop()
        try:
            if (identity := ((own := folder.stat()).st_dev, own.st_ino)) in seen:
                continue
            seen.add(identity)
            paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        except OSError as error:
            yield _trouble(folder, error)
            continue
        for path in paths:
            try:
                mode = path.stat().st_mode
            except OSError as error:
                if is_wanted(path) or not path.suffix:  # then it may be meant for a folder
                    yield _trouble(path, error)
                continue
            if stat.S_ISDIR(mode):
                if enters(path):
                    (linked if path.is_symlink() else plain).append(path)
            elif is_wanted(path):
                yield Found(path, "" if stat.S_ISREG(mode) else "is not a regular file")
