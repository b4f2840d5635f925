"""What Ctrl-C and SIGTERM do.

A `KeyboardInterrupt` can land in an import, a destructor or pytest, and be lost or mistaken there.
So a signal ends the process at once, except while a command has results to save.
"""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STATUS = 130
STOPPING = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def handled_by(handle: Callable[[], None], signals: tuple[int, ...] = STOPPING) -> Iterator[None]:
    before = {number: signal.signal(number, lambda *_: handle()) for number in signals}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def ending_the_process(clean_up: Callable[[], None]) -> Iterator[None]:
    def end() -> None:
        clean_up()
        os._exit(STATUS)

    with handled_by(end):
        yield


@contextmanager
def blocked() -> Iterator[None]:
    """Holds the signals back. A worker started meanwhile hears none before it is ready to."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOPPING)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def leave_to_the_parent() -> None:
    """Makes a worker ignore Ctrl-C and obey SIGTERM. It started with both blocked."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING)


class Watch:
    """Lets a signal cut short only `interruptible` work, so that the results are still saved."""

    def __init__(self) -> None:
        self.interrupted = self._is_interruptible = False

    def hear(self) -> None:
        self.interrupted = True
        if self._is_interruptible:
            self._is_interruptible = False
            raise KeyboardInterrupt

    def interruptible(self, work: Callable[[], None]) -> None:
        try:
            self._is_interruptible = True
            if not self.interrupted:
                work()
            self._is_interruptible = False
        except KeyboardInterrupt:
            self.interrupted = True


@contextmanager
def watched() -> Iterator[Watch]:
    with handled_by((watch := Watch()).hear):
        yield watch
