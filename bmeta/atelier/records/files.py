"""The text of a recorded file, and the one error that the readers raise."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bmeta.notation.source import Unreadable, read_file, with_plain_line_ends

MAX_FILE_BYTES = 64 << 20
_LONGEST_QUOTE = 40


class DamagedRecord(Exception):
    """A file that cannot be read. `line` is 0 if the fault has no place."""

    def __init__(self, file: str, line: int, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file, self.line, self.cause = file, line, cause

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.cause}"


class Damage(Exception):
    """A fault in the file that is being read. `reading` adds the name of the file."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause, line)
        self.cause, self.line = cause, line


@contextmanager
def reading(path: Path) -> Iterator[None]:
    try:
        yield
    except Damage as damage:
        raise DamagedRecord(str(path), damage.line, damage.cause) from None
    except Unreadable as cause:
        raise DamagedRecord(str(path), 0, str(cause)) from None


def quoted(text: str) -> str:
    """Quotes text from a file, short and plain enough for a message."""
    shown = "".join(sign if sign.isprintable() else "?" for sign in text[:_LONGEST_QUOTE])
    return f"`{shown}...`" if len(text) > _LONGEST_QUOTE else f"`{shown}`"


def text_of(path: Path) -> str:
    with suppress(OSError):  # `read_file` gives the reason
        if path.exists() and not path.is_file():
            raise Damage("is not a regular file")
    text = with_plain_line_ends(read_file(path, MAX_FILE_BYTES)[1])
    if not text.strip():
        raise Damage("is empty")
    return text
