"""A worker's side of a run on an embedding."""

import time
from collections.abc import Callable

from bmeta.harness.embeddings.client import Client
from bmeta.harness.embeddings.comparison import Comparison
from bmeta.harness.embeddings.conventions import read_conventions
from bmeta.harness.embeddings.hints import Hints
from bmeta.harness.property import Property
from bmeta.harness.shards import Plan, Shard
from bmeta.report.results import Result, Shown


class Connection:
    """Runs shards on the embedding, and adds a hint to a failure that a convention explains."""

    def __init__(self, plan: Plan) -> None:
        conventions = read_conventions(plan.conventions)
        self.comparison = Comparison(Client(plan.subject), plan.operations, conventions)
        self._plan, self._hints = plan, Hints(self.comparison)

    def run(self, shard: Shard, seconds: float, execute: Callable[[Property], Result]) -> Result:
        client, plan = self.comparison.client, self._plan
        # A hang must be put down to its request before the controller puts it down to the worker.
        patient_until = time.time() + min(seconds + plan.grace, plan.stall) - 2
        client.patient_until = self._hints.client.patient_until = patient_until
        result = self.comparison.run(shard.prop, execute)
        if (failure := result.failure) and failure.refutes and not client.has_hung:
            saved = shard.saved[1] if shard.saved else failure.document
            if hint := self._hints.about(shard.prop, saved):
                failure.sides.append(Shown("hint", hint))
        return result

    def close(self) -> None:
        self._hints.client.close()
        self.comparison.client.close()
