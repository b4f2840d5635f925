"""The pytest side of the properties, the same under `bmeta run` and under plain pytest."""

import contextlib
import faulthandler
import json
import os
import time
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import pytest

from bmeta import interrupts, pool
from bmeta.harness import execution, internals
from bmeta.harness.execution import execute, execute_saved
from bmeta.harness.profiles import PROFILES
from bmeta.harness.property import Property, property_of
from bmeta.harness.shards import Plan, Shard, label_of, shards_of
from bmeta.report.results import Result

# These are slow to import, and most runs need neither.
if TYPE_CHECKING:
    from bmeta.harness.embeddings.worker import Connection
    from bmeta.harness.reach import Tracer

# The user properties of a pytest report that carry our results.
RESULT, FIRST_FAILURE = "bmeta.result", "bmeta.first_failure"
_PLAN, _FAILED = pytest.StashKey[Plan](), pytest.StashKey[set[str]]()
_TRACER: "pytest.StashKey[Tracer]" = pytest.StashKey()
_CONNECTION: "pytest.StashKey[Connection]" = pytest.StashKey()


def _sent_plan(config: pytest.Config) -> dict[str, Any] | None:
    return getattr(config, "workerinput", {}).get("bmeta")


def _plan_of(config: pytest.Config) -> Plan:
    if _PLAN not in config.stash:
        profile, seed = os.getenv("BMETA_PROFILE", "default"), os.getenv("BMETA_SEED", "0")
        cases = os.getenv("BMETA_CASES", "0")
        if sent := _sent_plan(config):
            config.stash[_PLAN] = Plan.from_json(sent)
        elif profile in PROFILES and seed.isdecimal() and cases.isdecimal():
            config.stash[_PLAN] = Plan(profile, int(seed), cases=int(cases))
        else:
            names = ", ".join(PROFILES)
            raise pytest.UsageError(
                f"BMETA_PROFILE is one of {names}; BMETA_SEED and BMETA_CASES are numbers"
            )
    return config.stash[_PLAN]


class ShardItem(pytest.Item):
    """A pytest item for one shard. It always passes: the verdict travels as data."""

    shard: Shard

    def _with_command(self, result: Result) -> str:
        """Adds the command that reproduces it. Returns JSON, as xdist cannot send any string."""
        if result.failure:
            result.failure.command = _plan_of(self.config).command(result.name, self.shard.label)
        return json.dumps(asdict(result))

    def _send_at_once(self, result: Result) -> None:
        """Reports a failure before it is shrunk, since the run may not last until then."""
        sent = [(FIRST_FAILURE, self._with_command(result))]
        report = pytest.TestReport(
            self.nodeid, self.location, {}, "passed", None, "setup", user_properties=sent
        )
        self.ihook.pytest_runtest_logreport(report=report)

    def _execute(self, seconds: float, prop: Property) -> Result:
        shard = self.shard
        if shard.saved:
            return execute_saved(prop, *shard.saved)
        run = partial(
            execute, prop, shard.profile, shard.seed, shard.part, seconds, self._send_at_once
        )
        if not shard.profile.traces or _plan_of(self.config).subject.options:
            return run()
        if _TRACER not in self.config.stash:
            from bmeta.harness.reach import Tracer

            self.config.stash[_TRACER] = Tracer()
        tracer = self.config.stash[_TRACER]
        with tracer.tracing():
            result = run(tracer.has_reached_more)
        result.arcs = tracer.unsent()
        return result

    def runtest(self) -> None:
        plan, shard = _plan_of(self.config), self.shard
        failed = self.config.stash.setdefault(_FAILED, set())
        seconds = float("inf") if plan.deadline is None else plan.deadline - time.time()
        if seconds <= 0 or (shard.prop.name in failed and not shard.saved):
            return
        # The controller watches too, but cannot end a process on another machine.
        faulthandler.dump_traceback_later(plan.stall + 5, exit=True, file=_DISCARDED)
        try:
            if connection := self.config.stash.get(_CONNECTION, None):
                result = connection.run(shard, seconds, partial(self._execute, seconds))
            else:
                result = self._execute(seconds, shard.prop)
        finally:
            faulthandler.cancel_dump_traceback_later()
        if result.failure and (result.failure.document or result.failure.saved):
            failed.add(result.name)
        self.user_properties.append((RESULT, self._with_command(result)))


_DISCARDED = os.open(os.devnull, os.O_WRONLY)


@pytest.hookimpl(tryfirst=True)
def pytest_collection(session: pytest.Session) -> None:
    if _sent_plan(session.config):
        with contextlib.suppress(OSError):  # the digest will tell that the files are missing
            _plan_of(session.config).subject.enter(session.config)


def pytest_itemcollected(item: pytest.Function) -> None:
    _plan_of(item.config)
    item.extra_keyword_matches.add(property_of(item).name)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(
    session: pytest.Session, config: pytest.Config, items: list[Any]
) -> Iterator[None]:
    """In a worker of `bmeta run`, turns the properties that -k has kept into shards."""
    yield
    if not _sent_plan(config):
        return
    with contextlib.suppress(ValueError):  # not the main thread
        interrupts.leave_to_the_parent()
    pool.collect_garbage_less_often()
    plan = _plan_of(config)
    if not plan.subject.paths:  # no case may depend on which topics -k has left out
        internals.ignore_constants_in_sources()
    if plan.subject.digest([item.path for item in items]) != plan.digest:
        cause = "its copy of your files differs, or is not at the same place"
        report = pytest.CollectReport("files", "failed", cause, [])
        config.hook.pytest_collectreport(report=report)
        items.clear()
    properties = list(map(property_of, items))
    if plan.subject.embedding:
        from bmeta.harness.embeddings.worker import Connection

        connection = config.stash[_CONNECTION] = Connection(plan)
        config.add_cleanup(connection.close)
        properties += connection.comparison.own_properties
    shards, items[:] = shards_of(properties, plan), []
    for shard in shards:
        name = f"{shard.prop.name} {shard.label}"
        items.append(ShardItem.from_parent(session, name=name, nodeid=name))
        items[-1].shard = shard


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str]:
    if op in ("==", "is"):
        execution.compared[:] = left, right
    return [f"left {op} right"]  # spares pytest a costly diff at each step of shrinking


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem: pytest.Function) -> bool:
    plan = _plan_of(pyfuncitem.config)
    result = execute(property_of(pyfuncitem), plan.effort, plan.seed)
    if result.failure:
        result.failure.command = plan.command(result.name, label_of(plan.seed, plan.effort))
        pytest.fail(result.failure.as_text(result.lemma), pytrace=False)
    return True
