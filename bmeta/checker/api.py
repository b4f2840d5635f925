"""From files and text to verdicts."""

import time
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path

from bmeta import pool
from bmeta.atelier import theories as atelier
from bmeta.atelier.rules import parse_rule
from bmeta.atelier.spelling import Unsupported
from bmeta.checker.atelier.context import Context, is_consistent, read_context
from bmeta.checker.atelier.kinds import Kinds, read_kinds
from bmeta.checker.atelier.verdict import check_atelier_rule
from bmeta.checker.encodings import reader as encodings
from bmeta.checker.encodings.check import check_schema
from bmeta.checker.verdicts import VERDICTS, Verdict
from bmeta.decide.clock import Clock
from bmeta.notation.errors import NotationError, line_and_column
from bmeta.notation.lexer import tokenize
from bmeta.notation.priorities import Remark
from bmeta.notation.source import MAX_FILE_BYTES, Rule, Source, decode, with_plain_line_ends
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT

DEFAULT_TIMEOUT = 10
NO_MODEL = "no model of the context was found: if it is contradictory, `proved` means nothing"
_GRACE = 2  # seconds that a worker gets, beyond the time limit, to stop by itself


@dataclass(frozen=True)
class Options:
    timeout: float = DEFAULT_TIMEOUT
    context: Context = field(default_factory=Context)
    allowed: Kinds = frozenset()


class ContextError(ValueError):
    """The context cannot be read, or is contradictory."""


def options_with(
    timeout: float, context: str = "", maxint: int = MAXINT, minint: int = MININT
) -> tuple[Options, bool]:
    """The options, and whether the context was shown to have a model."""
    text = with_plain_line_ends(context)
    try:
        read = read_context(text, maxint, minint)
    except NotationError as error:
        raise ContextError(
            "line {}, column {}: ".format(*line_and_column(text, error.at)) + error.cause
        ) from None
    contexts = [read] if read.predicates else []
    for consistent in pool.in_order(
        partial(is_consistent, timeout), contexts, 1, timeout + _GRACE, lambda *_: None
    ):
        if consistent is False:
            raise ContextError("the context is contradictory, and so would prove every rule")
        return Options(timeout, read), bool(consistent)
    return Options(timeout, read), True


def rules_of_text(text: str, file: str) -> Iterator[Rule]:
    """The first keyword tells the format."""
    source = Source(file, text)
    keyword = next((t.text for t in tokenize(source.text) if t.text in ("RULE", "THEORY")), "")
    return encodings.rules_in(source) if keyword == "RULE" else atelier.rules_in(source)


def rules_of_file(path: Path) -> Iterator[Rule]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
        fault = f"larger than the limit of {MAX_FILE_BYTES >> 20} MiB" * (
            len(data) > MAX_FILE_BYTES
        )
    except OSError as error:
        fault = f"cannot be read: {error.strerror}"
    if fault:
        return iter([Rule("", "(file)", str(path), 1, 1, "", fault)])
    return rules_of_text(decode(data), str(path))


def _placed(verdict: Verdict, rule: Rule, at: int = 0) -> Verdict:
    verdict.name, verdict.file = rule.name, rule.file
    verdict.line, verdict.column = rule.locate(at)
    return verdict


def _error(rule: Rule, cause: str, at: int) -> Verdict:
    start = max(rule.text.rfind("\n", 0, at) + 1, at - 50)
    line = rule.text[start : at + 50].partition("\n")[0].replace("\t", " ")
    indent = len(line) - len(line.lstrip())
    details = [("because", cause)]
    if line.strip():
        details += [("in", line.strip()), ("", " " * (at - start - indent) + "^")]
    place = "line {}, column {}".format(*rule.locate(at))
    return _placed(Verdict("error", f"{place}: {cause}", details=details), rule, at)


def _in_each_direction(
    rule: Rule, options: Options, remarks: list[Remark], clock: Clock
) -> Verdict:
    try:
        read = parse_rule(rule.text, remarks)
    except Unsupported as construct:
        return Verdict("unsupported", f"bmeta has no meaning for {construct}")
    read = replace(read, as_written=Path(rule.file).name.lower() == atelier.PATCH_PROVER)
    ways = dict.fromkeys(read.in_direction(way == atelier.FORWARD) for way in rule.directions)
    verdicts = [check_atelier_rule(way, options.context, options.allowed, clock) for way in ways]
    return min(verdicts, key=lambda verdict: VERDICTS.index(verdict.verdict))


def _judged(rule: Rule, options: Options, remarks: list[Remark]) -> Verdict:
    clock = Clock(options.timeout)
    if rule.language == atelier.LANGUAGE:
        return _in_each_direction(rule, options, remarks, clock)
    schema = encodings.read_schema(rule.text, remarks)
    return check_schema(schema.map(options.context.with_limits), clock)


def check_rule(options: Options, rule: Rule) -> Verdict:
    if rule.fault:
        return _error(rule, rule.fault, 0)
    started, remarks = time.monotonic(), list[Remark]()
    try:
        verdict = _placed(_judged(rule, options, remarks), rule)
    except NotationError as error:
        verdict = _error(rule, error.cause, error.at)
    except (MemoryError, RecursionError):
        verdict = _lost(rule, "ran out of memory")
    except Exception as error:
        verdict = _lost(rule, f"met a fault in bmeta ({type(error).__name__}: {error})")
    for remark in dict.fromkeys(remarks):
        verdict.warnings.append(
            "line {}, column {}: ".format(*rule.locate(remark.at)) + remark.text
        )
    verdict.seconds = round(time.monotonic() - started, 3)
    return verdict


def _lost(rule: Rule, cause: str) -> Verdict:
    return _placed(Verdict("unrefuted", f"the check {cause}"), rule)


def check_rules(rules: Iterable[Rule], options: Options, workers: int) -> Iterator[Verdict]:
    return pool.in_order(
        partial(check_rule, options), rules, workers, options.timeout + _GRACE, _lost
    )


def _checked(
    rules: Iterable[Rule], timeout: float, workers: int, context: str, allow: str | Iterable[str]
) -> list[Verdict]:
    allowed = read_kinds(allow)
    options, has_model = options_with(timeout, context)
    if not has_model:
        warnings.warn(NO_MODEL, stacklevel=3)
    return list(check_rules(rules, replace(options, allowed=allowed), max(workers, 1)))


def check_text(
    text: str,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    workers: int = 1,
    context: str = "",
    allow: str | Iterable[str] = (),
) -> list[Verdict]:
    """A verdict for each rule in the text of a rule file.

    `context` is B text about constants. An `unguarded` finding of a kind in `allow` is a warning.
    """
    return _checked(rules_of_text(text, "<text>"), timeout, workers, context, allow)


def check_file(
    path: str | PathLike[str],
    *,
    timeout: float = DEFAULT_TIMEOUT,
    workers: int = 1,
    context: str = "",
    allow: str | Iterable[str] = (),
) -> list[Verdict]:
    """A verdict for each rule in the file."""
    return _checked(rules_of_file(Path(path)), timeout, workers, context, allow)


def assert_proved(verdicts: Iterable[Verdict]) -> None:
    """Fails, with the evidence, unless there are rules and all are proved."""
    verdicts = list(verdicts)
    if not verdicts:
        raise AssertionError("there are no rules to check")
    if others := [str(verdict) for verdict in verdicts if verdict.verdict != "proved"]:
        raise AssertionError("\n".join(others))
