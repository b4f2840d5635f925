"""The time left for one rule. Searches are bounded by counts; the clock only cuts them short."""

import time


class OutOfTime(Exception):
    pass


class Clock:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    def left(self) -> float:
        """Raises `OutOfTime` when there is none."""
        seconds = self._end - time.monotonic()
        if seconds <= 0:
            raise OutOfTime
        return seconds

    def share(self, part: float) -> "Clock":
        return Clock((self._end - time.monotonic()) * part)
