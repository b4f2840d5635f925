"""What a run tests: bmeta itself, a user's properties, or another embedding."""

import hashlib
import os
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pytest

ANSWER_SECONDS = 10.0
_OWN_PROPERTIES = "bmeta.properties"
_WITHOUT_PROPERTIES = "bmeta.harness.embeddings"  # pytest needs something to collect


@dataclass(frozen=True)
class Subject:
    """Plain data, so that it can travel to a worker. Paths are as the user wrote them."""

    folder: str = ""  # where the run was started
    paths: Sequence[str] = ()
    embedding_file: str = ""
    embedding_command: str = ""
    answer_seconds: float = ANSWER_SECONDS
    patterns_file: str = ""
    meets_the_kernel: bool = True  # not so for an embedding that has none of its operations

    @property
    def embedding(self) -> str:
        return self.embedding_file or self.embedding_command

    @property
    def command(self) -> list[str]:
        """Starts the embedding. A Python file gets a process too, so that it may hang or die."""
        if self.embedding_file:
            server = "bmeta.harness.embeddings.server"
            return [sys.executable, "-P", "-m", server, self.embedding_file]
        return shlex.split(self.embedding_command)

    @property
    def options(self) -> list[str]:
        """That select it on the command line."""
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
            package = _OWN_PROPERTIES if self.meets_the_kernel else _WITHOUT_PROPERTIES
            return ["--pyargs", package, "--import-mode=importlib"]
        above = os.path.commonpath([path.parent for path in self._absolute_paths])
        return ["--import-mode=prepend", f"--confcutdir={above}"]

    def enter(self, config: pytest.Config) -> None:
        """Before collection. As arguments, xdist would want to copy the paths to other machines."""
        if self.paths:
            config.args[:] = map(str, self._absolute_paths)
            os.chdir(self.folder)
            sys.path += [self.folder] * (self.folder not in sys.path)

    def digest(self, modules: Sequence[Path]) -> str:
        """Of the user's files, which a worker on another machine must have unchanged."""
        files = [*modules] if self.paths else []
        files += [Path(self.folder, self.embedding_file)] * bool(self.embedding_file)
        contents = sorted(file.read_bytes() for file in set(files) if file.is_file())
        return hashlib.sha256(b"\0".join(contents)).hexdigest()
