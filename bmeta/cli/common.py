"""What the commands share: exit statuses, bad input, and the number of workers."""

import math
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from bmeta import interrupts

CLEAN, FINDING, BAD_INPUT, INTERRUPTED = 0, 1, 2, interrupts.STATUS


def within(least: float = -math.inf, most: float = math.inf) -> Callable[[int | None], int | None]:
    """Checks an option. Typer's own bounds would show in the help, as `x>=0`."""

    def checked(number: int | None) -> int | None:
        if number is not None and not least <= number <= most:
            raise typer.BadParameter(
                f"give {least} or more" if number < least else f"give {most} or less"
            )
        return number

    return checked


Workers = Annotated[
    int | None,
    typer.Option(
        "-n",
        "--workers",
        metavar="N",
        callback=within(0),
        help="Parallel workers.",
        show_default="all cores",
    ),
]
ReportFolder = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Also write JSON, JUnit and HTML reports."),
]
ReportsWithSarif = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Also write JSON, JUnit, SARIF and HTML."),
]
Libraries = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="DIR", help="Also seek components and definition files here. May be repeated."
    ),
]
Maxint = Annotated[
    int | None, typer.Option(metavar="N", callback=within(1), help="MAXINT, if not the project's.")
]
Minint = Annotated[
    int | None,
    typer.Option(metavar="N", callback=within(most=0), help="MININT, if not the project's."),
]
CacheFolder = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep verdicts here, and skip what is unchanged.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]


class BadInput(Exception):
    """Ends the command with this one line and exit status 2."""


@contextmanager
def as_bad_input(*errors: type[Exception]) -> Iterator[None]:
    try:
        yield
    except errors as error:
        raise BadInput(error) from None


def worker_count(asked: int | None) -> int:
    if asked is not None:
        return max(asked, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def existing_libraries(folders: list[Path] | None) -> tuple[Path, ...]:
    if absent := [path for path in folders or () if not path.is_dir()]:
        raise BadInput(f"--library: {absent[0]}: no such folder")
    return tuple(folders or ())


def writable_folder(folder: Path) -> Path:
    """Creates the folder, and refuses now one that could not be written later."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except FileExistsError:
        raise BadInput(f"cannot write into {folder}: it is not a folder") from None
    except OSError as error:
        raise BadInput(f"cannot write into {folder}: {error.strerror}") from None
    return folder.resolve()


def _positive(seconds: float) -> float:
    if not 0 < seconds <= 10**6:
        raise typer.BadParameter("give a number of seconds above 0, up to a million")
    return seconds


def timeout_option(help_text: str) -> Any:
    return typer.Option(metavar="SECONDS", callback=_positive, help=help_text)
