"""A program that answers one line with one line, and that may do anything else instead."""

import contextlib
import os
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import Any

LONGEST_ANSWER, _STDERR_KEPT = 16 << 20, 64 << 10
_CHUNK = 1 << 16

# A worker can be killed outright. This then sees its input end, and leaves no program running.
_GUARDIAN = "import os, sys; sys.stdin.read(); os.killpg(int(sys.argv[1]), 9)"


class NoAnswer(Exception):
    """Says what the program did instead, to follow its name."""


def _excerpt(data: bytes | bytearray) -> str:
    return repr(bytes(data[:120]).decode(errors="replace").rstrip("\r\n"))


def _started(command: Sequence[str], folder: str | None, output: int) -> Any:
    """Starts a command in a session of its own, which Ctrl-C does not reach."""
    return subprocess.Popen(
        command,
        bufsize=0,
        cwd=folder,
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        start_new_session=True,
    )


class Process:
    def __init__(self, command: Sequence[str], folder: str) -> None:
        try:
            self._child = _started(command, folder, subprocess.PIPE)
        except OSError as error:
            raise NoAnswer(f"cannot be started: {error.filename}: {error.strerror}") from None
        guardian = [sys.executable, "-I", "-S", "-c", _GUARDIAN, str(self._child.pid)]
        self._guardian = _started(guardian, None, subprocess.DEVNULL)
        self._printed, self._stderr = bytearray(), bytearray()
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._child.stdout, selectors.EVENT_READ, self._printed)
        self._selector.register(self._child.stderr, selectors.EVENT_READ, self._stderr)
        os.set_blocking(self._child.stdin.fileno(), False)

    def _listen(self, seconds: float) -> None:
        for key, _ in self._selector.select(seconds):
            if key.data is None:
                continue
            key.data.extend(data := os.read(key.fd, _CHUNK))
            if not data:
                self._selector.unregister(key.fileobj)
        del self._stderr[:-_STDERR_KEPT]

    def _send(self, unsent: bytes) -> bytes:
        """Writes to the program, and returns what the pipe had no room for."""
        try:
            return unsent[self._child.stdin.write(unsent) or 0 :]
        except BrokenPipeError:  # its output or its exit will tell more
            return b""

    def _fate(self) -> str:
        try:
            status = self._child.wait(1)
        except subprocess.TimeoutExpired:
            return "closed its standard output"
        if status < 0:
            return f"was killed by signal {-status} ({signal.strsignal(-status)})"
        return f"exited with status {status}"

    def ask(self, request: str, seconds: float) -> bytes:
        self._listen(0)
        if self._printed:
            raise NoAnswer(f"printed {_excerpt(self._printed)} before it was asked")
        unsent, deadline = f"{request}\n".encode(), time.monotonic() + seconds
        while b"\n" not in self._printed:
            unsent = unsent and self._send(unsent)
            left = deadline - time.monotonic()
            partly = f", after printing {_excerpt(self._printed)}" if self._printed else ""
            if self._child.stdout not in self._selector.get_map():
                raise NoAnswer(f"{self._fate()} without an answer{partly}")
            if len(self._printed) > LONGEST_ANSWER:
                raise NoAnswer(f"printed over {LONGEST_ANSWER >> 20} MiB with no end of line")
            if left <= 0:
                raise NoAnswer(f"gave no whole line within {seconds:.3g} s{partly}")
            self._listen(min(left, 0.001) if unsent else left)
        line, _, rest = bytes(self._printed).partition(b"\n")
        self._printed[:] = rest
        return line

    def check_silent(self) -> None:
        if self._printed:
            raise NoAnswer(f"printed {_excerpt(self._printed)} after its answer")

    def take_stderr(self) -> str:
        """Returns the end of what it has written to standard error since the last call."""
        self._listen(0)
        text = self._stderr.decode(errors="replace")
        self._stderr.clear()
        return text

    def stop(self) -> None:
        self._guardian.kill()
        with contextlib.suppress(OSError):
            os.killpg(self._child.pid, signal.SIGKILL)
        self._selector.close()
        for process in (self._child, self._guardian):
            with process:  # closes its pipes, and waits for it
                pass
