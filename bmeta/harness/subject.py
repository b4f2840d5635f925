"""What a run tests: bmeta itself, a user's properties, or another embedding."""

import hashlib
import os
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pytest

from bmeta.harness.topics import PACKAGE, topic_of

ANSWER_SECONDS = 10.0


class _OnlyTopics:
    """A pytest plugin that keeps the other topics from being imported."""

    def __init__(self, topics: Sequence[str]) -> None:
        self._topics = topics

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        is_a_topic = collection_path.match("test_*.py")
        return True if is_a_topic and topic_of(collection_path) not in self._topics else None


@dataclass(frozen=True)
class Subject:
    """What to test, as plain data that can travel to a worker. Paths are as the user wrote them."""

    folder: str = ""  # where the run was started
    paths: Sequence[str] = ()
    embedding_file: str = ""
    embedding_command: str = ""
    answer_seconds: float = ANSWER_SECONDS
    patterns_file: str = ""
    topics: Sequence[str] | None = None  # of bmeta's own, if not all of them are to be loaded

    @property
    def embedding(self) -> str:
        return self.embedding_file or self.embedding_command

    @property
    def command(self) -> list[str]:
        """Returns what starts the embedding. A file gets a process too, as it may hang or die."""
        if self.embedding_file:
            server = "bmeta.harness.embeddings.server"
            return [sys.executable, "-P", "-m", server, self.embedding_file]
        return shlex.split(self.embedding_command)

    @property
    def options(self) -> list[str]:
        """Returns the words that select it on the command line."""
        seconds = self.answer_seconds
        flags = {
            "--embedding": self.embedding_file,
            "--embedding-command": self.embedding_command,
            "--patterns": self.patterns_file,
            "--answer-timeout": f"{seconds:g}" if seconds != ANSWER_SECONDS else "",
        }
        return [*self.paths, *(word for flag in flags.items() if flag[1] for word in flag)]

    @property
    def _absolute_paths(self) -> list[Path]:
        return [Path(self.folder, path).resolve() for path in self.paths]

    @property
    def pytest_options(self) -> list[str]:
        if not self.paths:
            return ["--pyargs", PACKAGE, "--import-mode=importlib"]
        above = os.path.commonpath([path.parent for path in self._absolute_paths])
        return ["--import-mode=prepend", f"--confcutdir={above}"]

    def enter(self, config: pytest.Config) -> None:
        """Tells pytest what to collect. Paths among its arguments would be copied by xdist."""
        if self.topics is not None:
            config.pluginmanager.register(_OnlyTopics(self.topics))
        if self.paths:
            config.args[:] = map(str, self._absolute_paths)
            os.chdir(self.folder)
            if self.folder not in sys.path:
                sys.path.append(self.folder)

    def digest(self, modules: Sequence[Path]) -> str:
        """Hashes the user's files, which a worker on another machine must have unchanged."""
        files = [*modules] if self.paths else []
        if self.embedding_file:
            files.append(Path(self.folder, self.embedding_file))
        contents = sorted(file.read_bytes() for file in set(files) if file.is_file())
        return hashlib.sha256(b"\0".join(contents)).hexdigest()
