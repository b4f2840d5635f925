"""Works out, before any worker starts, which properties a run has."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bmeta.folders import files_below
from bmeta.harness.property import Property
from bmeta.harness.session import SetupError, collection_of
from bmeta.harness.subject import Subject
from bmeta.harness.topics import topic_files, topic_of, topics_for
from bmeta.report.results import Embedding


class Catalogue(dict[str, Property]):
    """Every property by its name, selected or not. A topic is loaded when it is first asked for."""

    def __init__(self, properties: Iterable[Property], loaded: Sequence[str] | None) -> None:
        super().__init__((prop.name, prop) for prop in properties)
        self._unloaded = set() if loaded is None else {*map(topic_of, topic_files())} - {*loaded}

    def __missing__(self, name: str) -> Property:
        if (topic := name.partition(".")[0]) not in self._unloaded:
            raise KeyError(name)
        self._unloaded.remove(topic)
        self.update((prop.name, prop) for prop in collection_of(Subject(topics=[topic])).everything)
        return self[name]


@dataclass
class Prepared:
    subject: Subject
    properties: list[Property]
    known: Catalogue  # against which the saved failures are checked
    digest: str
    notes: list[str]
    embedding: Embedding | None = None


def narrowed(subject: Subject, keyword: str) -> Subject:
    """Leaves out the topics in which -k cannot match. A user's files are all loaded."""
    return subject if subject.paths else replace(subject, topics=topics_for(keyword))


def _holds_tests(path: Path) -> bool:
    return path.match("test_*.py") or path.match("*_test.py")


def prepare(subject: Subject, keyword: str) -> Prepared:
    for path in subject.paths:
        Path(path).stat()
        if Path(path).is_file() and not path.endswith(".py"):
            raise SetupError(f"{path} is no Python file; for a file of rules, use `bmeta check`")
        for file in files_below(Path(path), _holds_tests) if Path(path).is_dir() else ():
            if file.trouble:
                raise SetupError(f"{file.path} {file.trouble}")
    subject = narrowed(subject, keyword)
    found = collection_of(subject, keyword)
    notes = [f"left out, as marked for pytest: {', '.join(found.skipped)}"] if found.skipped else []
    known = Catalogue(found.everything, subject.topics)
    return Prepared(subject, found.matching, known, subject.digest(found.files), notes)
