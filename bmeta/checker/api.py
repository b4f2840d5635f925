"""From files and text to verdicts."""

import warnings
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

from bmeta.atelier import theories as atelier
from bmeta.checker.atelier.kinds import read_kinds
from bmeta.checker.encodings import reader as encodings
from bmeta.checker.scopes import ContextError
from bmeta.checker.session import DEFAULT_TIMEOUT, Options, Session
from bmeta.checker.verdicts import Verdict
from bmeta.notation.lexer import tokenize
from bmeta.notation.source import Rule, Source, Unreadable, read_file


def rules_of_text(text: str, file: str) -> Iterator[Rule]:
    """Cuts a text into rules. Its first keyword tells its format."""
    source = Source(file, text)
    keyword = next((t.text for t in tokenize(source.text) if t.text in ("RULE", "THEORY")), "")
    keyword = keyword or next((t.text.upper() for t in tokenize(source.text)), "")
    return encodings.rules_in(source) if keyword == "RULE" else atelier.rules_in(source)


def rules_of_file(
    path: Path, hashes: dict[str, str] | None = None, trouble: str = ""
) -> Iterator[Rule]:
    """Reads a file's rules, and adds its hash to `hashes`. `trouble` is why it cannot be read."""
    try:
        if trouble:
            raise Unreadable(trouble)
        sha256, text = read_file(path)
    except Unreadable as cause:
        return iter([Rule("", "(file)", str(path), 1, 1, "", str(cause))])
    if hashes is not None:
        hashes[str(path)] = sha256
    return rules_of_text(text, str(path))


def give_context_file(session: Session, path: Path) -> str:
    """Returns the file's hash. Raises `ContextError`."""
    try:
        sha256, text = read_file(path)
    except Unreadable as cause:
        raise ContextError(str(cause)) from None
    session.give_context(text, path)
    return sha256


def _checked(
    rules: Iterable[Rule], options: Options, context: str | PathLike[str], folder: Path
) -> list[Verdict]:
    session = Session(options)
    if not isinstance(context, str):
        give_context_file(session, Path(context))
    elif context:
        session.give_context(context, folder / "<context>")
    verdicts = list(session.verdicts(list(rules)))
    list(session.repaired())  # it fills in those same verdicts
    for notice in session.notices:
        warnings.warn(str(notice), stacklevel=3)
    return verdicts


def check_text(
    text: str,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    workers: int = 1,
    context: str | PathLike[str] = "",
    allow: str | Iterable[str] = (),
    repairs: bool = True,
) -> list[Verdict]:
    """Returns a verdict for each rule in the text of a rule file.

    `context` is B text about constants, or a component, or the `Path` of either. An `unguarded`
    finding of a kind in `allow` is a warning. Without `repairs`, none are sought for refuted rules.
    """
    options = Options(
        timeout, read_kinds(allow), reads_projects=False, workers=workers, repairs=repairs
    )
    return _checked(rules_of_text(text, "<text>"), options, context, Path())


def check_file(
    path: str | PathLike[str],
    *,
    timeout: float = DEFAULT_TIMEOUT,
    workers: int = 1,
    context: str | PathLike[str] = "",
    allow: str | Iterable[str] = (),
    project: bool = True,
    repairs: bool = True,
    libraries: Iterable[str | PathLike[str]] = (),
) -> list[Verdict]:
    """Returns a verdict for each rule of the file, in its `project` unless given a `context`."""
    options = Options(
        timeout,
        read_kinds(allow),
        reads_projects=project,
        workers=workers,
        repairs=repairs,
        libraries=tuple(map(Path, libraries)),
    )
    return _checked(rules_of_file(Path(path)), options, context, Path(path).parent)


def assert_proved(verdicts: Iterable[Verdict]) -> None:
    """Fails, with the evidence, unless there are rules and all are proved."""
    verdicts = list(verdicts)
    if not verdicts:
        raise AssertionError("there are no rules to check")
    if others := [str(verdict) for verdict in verdicts if verdict.verdict != "proved"]:
        raise AssertionError("\n".join(others))
