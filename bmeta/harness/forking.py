"""Starts a local worker as a copy of the controller, which has already imported what it needs.

The copy then does what a new interpreter would for execnet: it runs the line that it is sent. A
copy is safe only before the session has threads, so a worker that is lost is replaced by a new
interpreter.
"""

import ast
import contextlib
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator, Sequence

from bmeta import interrupts
from bmeta.harness.topics import topic_files

_USUAL_RECURSION_LIMIT = 1000


def _as_a_new_interpreter() -> None:
    """Undoes what could make the copy behave unlike a worker on another machine."""
    sys.setrecursionlimit(_USUAL_RECURSION_LIMIT)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
    sys.stdin = os.fdopen(0, closefd=False)
    sys.stdout = os.fdopen(1, "w", closefd=False)
    sys.stderr = os.fdopen(2, "w", buffering=1, errors="backslashreplace", closefd=False)
    topics = {file.stem for file in topic_files()}
    for name in [name for name in sys.modules if name.rpartition(".")[2] in topics]:
        del sys.modules[name]


class Fork:
    """A worker that waits for its gateway, with the two pipes to it."""

    def __init__(self, earlier: Sequence["Fork"]) -> None:
        (its_input, writing), (reading, its_output) = os.pipe(), os.pipe()
        self.stdin, self.stdout = os.fdopen(writing, "wb"), os.fdopen(reading, "rb")

        def serve() -> None:
            for fork in (*earlier, self):  # or no worker would see that the controller has died
                fork.close_pipes()
            os.dup2(its_input, 0)
            os.dup2(its_output, 1)
            os.close(its_input)
            os.close(its_output)
            _as_a_new_interpreter()
            if line := sys.stdin.readline():
                exec(ast.literal_eval(line), {})

        self.process = multiprocessing.get_context("fork").Process(target=serve)
        with interrupts.blocked():
            self.process.start()
        os.close(its_input)
        os.close(its_output)

    def close_pipes(self) -> None:
        for pipe in (self.stdin, self.stdout):
            with contextlib.suppress(OSError):
                pipe.close()


@contextlib.contextmanager
def forked(count: int) -> Iterator[list[Fork]]:
    """Yields this many workers, or none outside Linux. None of them outlives the block."""
    forks: list[Fork] = []
    try:
        while len(forks) < count and sys.platform == "linux":
            forks.append(Fork(forks))
        yield list(forks)
    finally:
        for fork in forks:
            fork.process.kill()
            fork.process.join()
            fork.close_pipes()
