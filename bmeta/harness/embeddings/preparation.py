"""Greets an embedding before any worker starts, and finds the properties that bear on it."""

from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from bmeta.atelier.rules import parse_rule
from bmeta.atelier.spelling import Unsupported
from bmeta.atelier.theories import rules_in
from bmeta.harness.embeddings.b_formulas import typings_of
from bmeta.harness.embeddings.client import Breakdown, Client, Greeting
from bmeta.harness.embeddings.comparison import Comparison
from bmeta.harness.embeddings.conventions import (
    ALL_OPERATIONS,
    ON_BINDERS,
    SIMPLIFIERS,
    TEXT,
    Conventions,
)
from bmeta.harness.embeddings.protocol import OPERATIONS
from bmeta.harness.embeddings.selection import bearing_on
from bmeta.harness.preparation import Catalogue, Prepared, narrowed
from bmeta.harness.session import SetupError, collection_of, matcher
from bmeta.harness.subject import Subject
from bmeta.notation.errors import NotationError
from bmeta.notation.printer import print_node
from bmeta.notation.source import Source, Unreadable, read_file
from bmeta.report.results import Embedding


def _check_patterns(conventions: Conventions) -> None:
    for pattern in conventions.patterns:
        try:
            typings_of(pattern)
        except NotationError as error:
            place = f"at character {error.at + 1} of the embedding's pattern {pattern!r:.80}"
            raise SetupError(f"{place}: {error.cause}") from None


def _patterns_in(file: str) -> tuple[list[str], list[str]]:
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


def _greeted(subject: Subject) -> Greeting:
    client = Client(subject)
    try:
        greeting = client.hello()
    except Breakdown as broken:
        said = "".join(f"; its stderr ends: {s}" for s in broken.stderr.strip().splitlines()[-1:])
        raise SetupError(f"{subject.embedding}: asked {broken.request}, {broken}{said}") from None
    finally:
        client.close()
    if not greeting.operations:
        names = ", ".join(ALL_OPERATIONS)
        raise SetupError(f"{subject.embedding} supplies none of the operations: {names}")
    _check_patterns(greeting.conventions)
    if not subject.patterns_file:
        return greeting
    if set(SIMPLIFIERS).isdisjoint(greeting.operations):
        raise SetupError(f"--patterns is for an embedding that supplies {' or '.join(SIMPLIFIERS)}")
    patterns, notes = _patterns_in(subject.patterns_file)
    conventions = replace(
        greeting.conventions, patterns=(*greeting.conventions.patterns, *patterns)
    )
    return greeting._replace(conventions=conventions, notes=greeting.notes + notes)


def _not_supplied(greeting: Greeting) -> list[str]:
    """Returns those that it could supply, of each kind of which it supplies some."""
    kinds = (
        kind for kind in (OPERATIONS, ON_BINDERS, SIMPLIFIERS) if set(kind) & {*greeting.operations}
    )
    possible = (
        name for kind in kinds for name in kind if not greeting.conventions.obstacle_to(name)
    )
    return [name for name in possible if name not in greeting.operations]


def prepare_embedding(subject: Subject, keyword: str) -> Prepared:
    if subject.embedding_file:
        Path(subject.embedding_file).stat()
    greeting = _greeted(subject)
    name, operations, conventions, notes = greeting
    meets_the_kernel = conventions.variables != TEXT and any(op in OPERATIONS for op in operations)
    subject = narrowed(subject, keyword) if meets_the_kernel else replace(subject, topics=[])
    found, matches = collection_of(subject, keyword), matcher(keyword)
    own = Comparison(Client(subject), operations, conventions).own_properties
    properties = [prop for prop in own if matches(prop.name)]
    properties += bearing_on(operations, found.matching)
    if not properties:
        raise SetupError(
            f"-k {keyword!r} matches no property that bears on {', '.join(operations)}"
        )
    embedding = Embedding(
        name, subject.embedding, operations, _not_supplied(greeting), asdict(conventions)
    )
    known = Catalogue(own + found.everything, subject.topics if meets_the_kernel else None)
    return Prepared(subject, properties, known, subject.digest(found.files), notes, embedding)
