"""The patterns whose instances a simplifier is given: those of `hello`, and of a rule file."""

from contextlib import suppress
from pathlib import Path

from bmeta.atelier.rules import parse_rule
from bmeta.atelier.spelling import Unsupported
from bmeta.atelier.theories import rules_in
from bmeta.harness.embeddings.b_formulas import typings_of
from bmeta.harness.embeddings.conventions import Conventions
from bmeta.harness.session import SetupError
from bmeta.notation.errors import NotationError
from bmeta.notation.printer import print_node
from bmeta.notation.source import Source, Unreadable, read_file


def check_declared(conventions: Conventions) -> None:
    for pattern in conventions.patterns:
        try:
            typings_of(pattern)
        except NotationError as error:
            place = f"at character {error.at + 1} of the embedding's pattern {pattern!r:.80}"
            raise SetupError(f"{place}: {error.cause}") from None


def patterns_in(file: str) -> tuple[list[str], list[str]]:
    """Returns what each rule of an Atelier B file matches, and a note on those left out."""
    try:
        rules = list(rules_in(Source(file, read_file(Path(file))[1])))
    except Unreadable as cause:
        raise SetupError(f"{file} {cause}") from None
    patterns = {}
    for place, rule in enumerate(rules):
        with suppress(NotationError, Unsupported):
            if not rule.fault and (pattern := parse_rule(rule.text).pattern):
                typings_of(text := print_node(pattern))
                patterns[place] = text
    if not patterns:
        raise SetupError(f"{file} has no Atelier B rule that can be read, and so no pattern")
    unread = [rule.name for place, rule in enumerate(rules) if place not in patterns]
    notes = [f"{file}: no pattern could be taken from {', '.join(unread)}"] if unread else []
    return list(dict.fromkeys(patterns.values())), notes
