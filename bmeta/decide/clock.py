"""The time for one rule or goal, and what it was spent on.

Searches are bounded by the counts in `limits.py`. The clock only cuts them short.
"""

import signal
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


class OutOfTime(Exception):
    pass


class _Alarm(BaseException):
    """Passes through code that catches every `Exception`."""


@dataclass
class Attempt:
    """One line of `--explain`."""

    round: str
    step: str
    seconds: float = 0.0
    outcome: str = ""  # a verdict, what it showed short of one, or what stopped it
    rests_on: str = ""  # the provers of a proof, and the hypotheses that they were given


class Clock:
    def __init__(self, seconds: float) -> None:
        self.restart(seconds)

    def restart(self, seconds: float) -> None:
        """Starts on the next goal, for goals that share problems and so their clock."""
        self._end = time.monotonic() + seconds
        self.attempts: list[Attempt] = []

    def left(self) -> float:
        """Returns the seconds that are left. Raises `OutOfTime` when there are none."""
        seconds = self._end - time.monotonic()
        if seconds <= 0:
            raise OutOfTime
        return seconds

    def share(self, part: float) -> "Clock":
        """Returns a clock for a part of the time that is left, with the same list of attempts."""
        shorter = Clock((self._end - time.monotonic()) * part)
        shorter.attempts = self.attempts
        return shorter

    @contextmanager
    def attempt(self, in_round: str, step: str) -> Iterator[Attempt]:
        """Records a step and its time. Steps that it takes within it count as part of it."""
        place, started = len(self.attempts), time.monotonic()
        attempt = Attempt(in_round, step)
        try:
            yield attempt
        except OutOfTime:
            attempt.outcome = "out of time"
            raise
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            attempt.outcome = (
                f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"
            )
            raise
        finally:
            attempt.seconds = round(time.monotonic() - started, 4)
            self.attempts[place:] = [attempt]

    def within(self, work: Callable[[], T]) -> T | None:
        """Runs work that may never look at the clock. Returns None if the time is up first.

        No context manager will do: the timer could ring in its `__exit__`, outside the `try`.
        """

        def ring(*_: object) -> None:
            raise _Alarm

        signal.signal(signal.SIGALRM, ring)
        try:
            try:
                signal.setitimer(signal.ITIMER_REAL, self.left())
                return work()
            finally:
                signal.signal(signal.SIGALRM, lambda *_: None)
                signal.setitimer(signal.ITIMER_REAL, 0)
        except (_Alarm, OutOfTime, MemoryError):
            return None
