"""What the `bdp` folder of a project says of its integers and of its libraries."""

import os
import re
from collections.abc import Sequence
from itertools import takewhile
from operator import eq
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier.project.gaps import DAMAGED, Gap
from bmeta.notation.errors import line_and_column

RESOURCES, LIBRARIES = "AtelierB", ".lib"
_BOUND = re.compile(
    r"^[ \t]*ATB[ \t]*\*[ \t]*BCOMP[ \t]*\*[ \t]*(MAXINT|MININT)_value[ \t]*:?[ \t]*(.*?)[ \t]*$",
    re.MULTILINE | re.IGNORECASE,
)
_FORMS = {
    "MAXINT": (re.compile(r"\+?0*[1-9][0-9]{0,99}"), "a whole number above 0"),
    "MININT": (re.compile(r"0|-[0-9]{1,100}"), "a whole number, at most 0"),
}


class Settings(NamedTuple):
    file: str = ""
    bounds: dict[str, int | Gap] = {}  # noqa: RUF012  # those of MAXINT and MININT that it sets


def database_of(folder: Path) -> Path | None:
    """Returns the `bdp` of a folder that is a project."""
    return next(filter(os.path.isdir, (folder / "bdp", folder / "BDP")), None)


def read_settings(text: str, file: str) -> Settings:
    bounds: dict[str, int | Gap] = {}
    for line in _BOUND.finditer(text):
        name, value = line[1].upper(), line[2]
        form, wanted = _FORMS[name]
        place = line_and_column(text, line.start(2))
        if not form.fullmatch(value):
            bounds[name] = Gap(DAMAGED, file, *place, f"{name} must be {wanted}, not `{value}`")
        elif bounds.setdefault(name, int(value)) != int(value):
            bounds[name] = Gap(DAMAGED, file, *place, f"{name} is set twice, to different values")
    return Settings(file, bounds)


def listed_libraries(text: str) -> list[str]:
    """Returns the paths in a `.lib` file, with `/` between their parts and without the `bdp`."""
    paths = (path.strip().strip('"').replace("\\", "/") for path in re.split("[;\n]", text))
    return [re.sub(r"/+(?i:bdp)?/*$", "", path) for path in paths if path]


def matching_project(listed: str, projects: Sequence[Path]) -> Path | None:
    """Finds a library among these, by the longest ending that it shares with the author's path."""
    wanted = listed.lower().split("/")[::-1]

    def shared_parts(project: Path) -> int:
        parts = Path(os.path.abspath(project)).as_posix().lower().split("/")  # noqa: PTH100
        return sum(takewhile(bool, map(eq, wanted, parts[::-1])))

    longest = max(map(shared_parts, projects), default=0)
    best = [project for project in projects if shared_parts(project) == longest]
    return best[0] if longest and len(best) == 1 else None
