"""Works out, before any worker starts, which properties a run has."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path

from bmeta.folders import files_below
from bmeta.harness.embeddings.client import Breakdown, Client, Greeting
from bmeta.harness.embeddings.comparison import Comparison
from bmeta.harness.embeddings.conventions import ALL_OPERATIONS, ON_BINDERS, SIMPLIFIERS, TEXT
from bmeta.harness.embeddings.patterns import check_declared, patterns_in
from bmeta.harness.embeddings.protocol import OPERATIONS
from bmeta.harness.embeddings.selection import bearing_on
from bmeta.harness.execution import Property
from bmeta.harness.session import SetupError, collection_of, matcher
from bmeta.harness.subject import Subject
from bmeta.report.results import Embedding


@dataclass
class Prepared:
    subject: Subject
    properties: list[Property]
    everything: list[Property]  # with those that are not selected, whose saved cases are known
    digest: str
    notes: list[str]
    embedding: Embedding | None = None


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


def _for_an_embedding(subject: Subject, keyword: str) -> Prepared:
    greeting = _greeted(subject)
    name, operations, conventions, notes = greeting
    meets_the_kernel = conventions.variables != TEXT and any(op in OPERATIONS for op in operations)
    subject = replace(subject, meets_the_kernel=meets_the_kernel)
    found = collection_of(subject, keyword)
    own, matches = (
        Comparison(Client(subject), operations, conventions).own_properties,
        matcher(keyword),
    )
    properties = [prop for prop in own if matches(prop.name)] + bearing_on(
        operations, found.matching
    )
    if not properties:
        raise SetupError(
            f"-k {keyword!r} matches no property that bears on {', '.join(operations)}"
        )
    embedding = Embedding(
        name, subject.embedding, operations, _not_supplied(greeting), asdict(conventions)
    )
    everything = own + found.matching + found.deselected
    return Prepared(subject, properties, everything, subject.digest(found.files), notes, embedding)


def _holds_tests(path: Path) -> bool:
    return path.match("test_*.py") or path.match("*_test.py")


def prepare(subject: Subject, keyword: str) -> Prepared:
    for path in (*subject.paths, *filter(None, [subject.embedding_file])):
        Path(path).stat()
        if path in subject.paths and Path(path).is_file() and not path.endswith(".py"):
            raise SetupError(f"{path} is no Python file; for a file of rules, use `bmeta check`")
        for file in files_below(Path(path), _holds_tests) if Path(path).is_dir() else ():
            if file.trouble:
                raise SetupError(f"{file.path} {file.trouble}")
    if subject.embedding:
        return _for_an_embedding(subject, keyword)
    found = collection_of(subject, keyword)
    notes = [f"left out, as marked for pytest: {', '.join(found.skipped)}"] * bool(found.skipped)
    everything = found.matching + found.deselected
    return Prepared(subject, found.matching, everything, subject.digest(found.files), notes)
