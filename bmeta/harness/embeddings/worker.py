"""A worker's side of a run on an embedding.

It says which convention the embedding seems to have, when that fails only for not declaring it.
"""

import json
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bmeta.harness.embeddings.client import Client
from bmeta.harness.embeddings.comparison import Comparison
from bmeta.harness.embeddings.conventions import (
    INDEXES,
    LOCALLY_NAMELESS,
    NAMES,
    TEXT,
    Conventions,
    read_conventions,
)
from bmeta.harness.execution import execute, execute_saved
from bmeta.harness.profiles import PROFILES
from bmeta.harness.property import Property
from bmeta.harness.shards import Plan, Shard
from bmeta.report.results import Result, Shown

_PROFILE, _SECONDS = replace(PROFILES["quick"], cases=10), 5


def _alternatives(declared: Conventions) -> list[Conventions]:
    """Returns conventions that declare more, and take nothing back. The nearest come first."""
    changes: list[dict[str, Any]] = [
        {"variables": variables, "first_index": first_index, "binders": binders}
        for variables in (INDEXES, LOCALLY_NAMELESS)
        for first_index in (1, 0)
        for binders in ("one", "many")
    ]
    changes += [{"variables": NAMES}, {"variables": TEXT}, {"contexts": "sets"}, {"typed": True}]
    kept = declared.changes_from(Conventions())
    others = dict.fromkeys(replace(declared, **change | kept) for change in changes)
    others.pop(declared, None)
    return sorted(others, key=lambda form: len(form.changes_from(declared)))


class Connection:
    """Runs shards on the embedding, and adds a hint to a failure that a convention explains."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._declared = plan, read_conventions(plan.conventions)
        self.comparison = Comparison(Client(plan.subject), plan.operations, self._declared)
        self._for_hints = Client(plan.subject)
        # One that fails once is not tried again: the right one would pass everywhere.
        self._viable = [
            conventions
            for conventions in _alternatives(self._declared)
            if not any(map(conventions.obstacle_to, plan.operations))
        ]

    def _passes(self, conventions: Conventions, prop: Property, saved: str) -> bool:
        """Tries the failing case again, and then some new ones."""
        comparison = Comparison(self._for_hints, self._plan.operations, conventions)
        prop = next((own for own in comparison.own_properties if own.name == prop.name), prop)
        if saved and comparison.run(prop, lambda own: execute_saved(own, "", saved)).failure:
            return False
        result = comparison.run(
            prop, lambda own: execute(own, _PROFILE, 0, seconds=_SECONDS, shrinking=0)
        )
        return bool(result.cases) and not result.failure

    def _hint(self, prop: Property, saved: str) -> str:
        """Returns a hint for a property that has failed on this saved case, if there is one."""
        if self._viable and self._passes(self._declared, prop, ""):
            return ""  # it seldom fails, as with a slip, and a convention would show at once
        while self._viable:
            if self._passes(self._viable[0], prop, saved):
                fields = json.dumps(self._viable[0].changes_from(self._declared))[1:-1]
                return f"this passes if hello, or CONVENTIONS in a Python file, declares {fields}"
            del self._viable[0]
        return ""

    def run(self, shard: Shard, seconds: float, work: Callable[[Property], Result]) -> Result:
        client, plan = self.comparison.client, self._plan
        # A hang must be put down to its request before the controller puts it down to the worker.
        patient_until = time.time() + min(seconds + plan.grace, plan.stall) - 2
        client.patient_until = self._for_hints.patient_until = patient_until
        result = self.comparison.run(shard.prop, work)
        if (failure := result.failure) and failure.refutes and not client.has_hung:
            saved = shard.saved[1] if shard.saved else failure.document
            if hint := self._hint(shard.prop, saved):
                failure.sides.append(Shown("hint", hint))
        return result

    def close(self) -> None:
        self._for_hints.close()
        self.comparison.client.close()
