"""The line to an embedding during a run: it asks, and counts what was tested and what was not."""

import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from bmeta.harness.embeddings.client import Client, Unsupported
from bmeta.harness.embeddings.conventions import Conventions
from bmeta.report.results import Shown

_LONGEST_MESSAGE, _LONGEST_REASON, _LINES_OF_STDERR = 2000, 100, 5


def _cut(message: str) -> str:
    return message if len(message) <= _LONGEST_MESSAGE else f"{message[:_LONGEST_MESSAGE]} ..."


class Line:
    def __init__(self, client: Client, conventions: Conventions) -> None:
        self.client, self.conventions = client, conventions
        # Each of these is by operation.
        self.calls, self.unsupported, self.changed = Counter[str](), Counter[str](), Counter[str]()
        self.reasons = Counter[str]()

    def ask(
        self,
        operation: str,
        arguments: Sequence[Any],
        read: Callable[[Any], Any],
        types: Mapping[str, str] = {},
    ) -> Any:
        """Returns what `read` makes of the value, or another kind of answer. Raises `Breakdown`."""
        self.calls[operation] += 1
        answer = self.client.ask(operation, arguments, read, types)
        if isinstance(answer, Unsupported):
            self.calls -= Counter([operation])
            self.unsupported[operation] += 1
            if answer.reason and not self.reasons:  # one from each shard is enough
                self.reasons[answer.reason[:_LONGEST_REASON]] = 1
        return answer

    def exchange(self) -> list[Shown]:
        """Describes the last request, and what the embedding wrote to standard error meanwhile."""
        lines = self.client.last_stderr.strip().splitlines()[-_LINES_OF_STDERR:]
        logged = [Shown("its stderr", line[:300]) for line in lines]
        return [Shown("request", _cut(self.client.last_request)), *logged]

    def seconds_left(self, wanted: float) -> float:
        return min(wanted, self.client.patient_until - time.time() - 1)

    def take_counts(self) -> dict[str, dict[str, int]]:
        counts = {"calls": self.calls, "unsupported": self.unsupported, "changed": self.changed}
        counts["reasons"] = self.reasons
        taken = {kind: dict(own) for kind, own in counts.items() if own or kind == "calls"}
        for own in counts.values():
            own.clear()
        return taken
