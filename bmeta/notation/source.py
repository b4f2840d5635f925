"""Rule files as people save them, and the rules cut out of them."""

import codecs
import hashlib
import re
from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path

from bmeta.notation.errors import NotationError, line_and_column
from bmeta.notation.lexer import Token
from bmeta.notation.parser import check_chains

MAX_FILE_BYTES = 32 << 20
MAX_RULE_CHARACTERS = 1 << 20
_MANY_TOKENS = 20_000  # enough to be worth refusing before they are read again

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("bmeta-1252", _as_windows_1252)


def decode(data: bytes) -> str:
    """Guesses the encoding. Bytes that are not UTF-8 are read as Windows-1252, and so Latin-1."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    head = data[:400]
    if not encoding and head.count(0) > len(head) // 4:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    return data.decode(encoding, "replace") if encoding else data.decode("utf-8-sig", "bmeta-1252")


class Unreadable(Exception):
    """Gives the reason why a file cannot be read."""


def read_file(path: Path, limit: int | None = None) -> tuple[str, str]:
    """Returns the file's SHA-256 and its text. Raises `Unreadable`."""
    limit = limit or MAX_FILE_BYTES
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise Unreadable(f"larger than the limit of {limit >> 20} MiB")
    return hashlib.sha256(data).hexdigest(), decode(data)


def with_plain_line_ends(text: str) -> str:
    """Turns each line end into a newline, and drops the Ctrl-Z with which DOS ends a file."""
    text, ending = re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text), "\x1a \t\n"
    body = text.rstrip(ending)
    return body + text[len(body) :].replace("\x1a", "")


@dataclass(frozen=True, slots=True)
class Rule:
    """The text of one rule, not yet parsed; or, with a `fault`, a damaged stretch of its file."""

    language: str
    name: str
    file: str
    line: int
    column: int
    text: str
    fault: str = ""
    directions: tuple[str, ...] = ()  # in which Atelier B's prover applies it

    def locate(self, at: int) -> tuple[int, int]:
        """Returns the line and column in the file of an offset in the rule."""
        line, column = line_and_column(self.text, at)
        return self.line + line - 1, column + (self.column - 1 if line == 1 else 0)


class Source:
    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, with_plain_line_ends(text)
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", self.text))]

    def rule(self, language: str, name: str, tokens: list[Token], fault: str = "") -> Rule:
        start, end = tokens[0].at, tokens[-1].at + len(tokens[-1].text)
        if end - start > MAX_RULE_CHARACTERS and not fault:
            fault = f"the rule is longer than the limit of {MAX_RULE_CHARACTERS:,} characters"
        if len(tokens) > _MANY_TOKENS and not fault:
            try:
                check_chains(tokens)
            except NotationError as error:
                fault = error.cause
        if fault:
            end = min(end, start + 200)
        line = bisect_right(self._line_starts, start)
        column = start - self._line_starts[line - 1] + 1
        return Rule(language, name, self.file, line, column, self.text[start:end], fault)
