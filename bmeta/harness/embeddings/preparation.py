"""Greets an embedding before any worker starts, and finds the properties that bear on it."""

from dataclasses import asdict, replace
from pathlib import Path

from bmeta.harness.embeddings.client import Breakdown, Client, Greeting
from bmeta.harness.embeddings.comparison import Comparison
from bmeta.harness.embeddings.conventions import ALL_OPERATIONS, ON_BINDERS, SIMPLIFIERS, TEXT
from bmeta.harness.embeddings.patterns import check_declared, patterns_in
from bmeta.harness.embeddings.protocol import OPERATIONS
from bmeta.harness.embeddings.selection import bearing_on
from bmeta.harness.preparation import Catalogue, Prepared, narrowed
from bmeta.harness.session import SetupError, collection_of, matcher
from bmeta.harness.subject import Subject
from bmeta.report.results import Embedding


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
    check_declared(greeting.conventions)
    if not subject.patterns_file:
        return greeting
    if set(SIMPLIFIERS).isdisjoint(greeting.operations):
        raise SetupError(f"--patterns is for an embedding that supplies {' or '.join(SIMPLIFIERS)}")
    patterns, notes = patterns_in(subject.patterns_file)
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
