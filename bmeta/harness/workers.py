"""The controller's side of one xdist session: it admits workers, hears them, and stops them."""

import json
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import asdict, replace
from functools import partial
from typing import Any, NoReturn

import pytest

from bmeta import __version__, interrupts
from bmeta.harness import internals
from bmeta.harness.forking import Fork
from bmeta.harness.ledger import Ledger
from bmeta.harness.plugin import FIRST_FAILURE, RESULT
from bmeta.harness.shards import Plan
from bmeta.identity import source_digests
from bmeta.report.results import Result

_PREFIX = "execmodel=main_thread_only//"  # that xdist puts before the user's own text
_INTRODUCTION = """
import time
version = digests = None
try:
    from bmeta import __version__ as version
    from bmeta.identity import source_digests
    digests = source_digests()
except ImportError:
    pass
channel.send((version, digests, __debug__, time.time()))
"""
_LEAST_TIME_TO_START = 20  # seconds, however short --stall is


def _as_written(spec: Any) -> str:
    return str(spec).removeprefix(_PREFIX)


class Controller:
    def __init__(self, plan: Plan, ledger: Ledger, forks: list[Fork]) -> None:
        self.plan, self.ledger, self._forks = plan, ledger, forks
        self.refusal = self.refused = ""  # why a gateway cannot be used, and which
        self.config: Any = None
        self.stopping = False
        self._gateways: list[Any] = []
        self._clock_offsets: dict[str, float] = {}
        self._busy_since: dict[Any, float] = {}
        self._starting_since: dict[Any, float] = {}
        self._hung: set[Any] = set()
        self._finished = threading.Event()

    def stop_workers(self) -> None:
        self.stopping = True
        internals.wind_down(self.config)
        for gateway in self._gateways:
            internals.cut_off(gateway)

    def pytest_configure(self, config: pytest.Config) -> None:
        self.config = config
        threading.Thread(target=self._watch, daemon=True).start()

    def pytest_unconfigure(self) -> None:
        self._finished.set()

    def _is_late(self) -> bool:
        return self.plan.deadline is not None and time.time() > self.plan.deadline + self.plan.grace

    def _is_slow_to_start(self, since: float) -> bool:
        return time.monotonic() - since > max(self.plan.stall, _LEAST_TIME_TO_START)

    def _watch(self) -> None:
        while not self._finished.wait(0.25):
            late = self._is_late()
            stuck = [
                g for g, since in [*self._starting_since.items()] if self._is_slow_to_start(since)
            ]
            for gateway, since in [*self._busy_since.items()]:
                if late or time.monotonic() - since > self.plan.stall:
                    stuck.append(gateway)
            for gateway in stuck:
                self._hung.add(gateway)
                internals.cut_off(gateway)
            if late and self._starting_since and not self._busy_since:
                self.stop_workers()  # too late to begin, which is no fault of the worker's

    def _refuse(self, spec: Any, cause: str) -> NoReturn:
        if self.stopping:
            raise KeyboardInterrupt
        self.refused, self.refusal = _as_written(spec), f"worker {_name(spec)} {cause}"
        raise pytest.UsageError(self.refusal)

    def _open(self, make: Callable[[Any], Any], spec: Any) -> Any:
        """Opens a gateway in a thread, since execnet would wait for ever on a silent machine."""
        since, opened = time.monotonic(), Future[Any]()
        if self._forks and _as_written(spec) == "popen":
            fork = self._forks.pop()
            make = partial(internals.gateway_to, self.config, fork.process, fork.stdin, fork.stdout)

        def attempt() -> None:
            try:
                with interrupts.blocked():
                    opened.set_result(make(spec))
            except Exception as error:
                opened.set_exception(error)

        (thread := threading.Thread(target=attempt, daemon=True)).start()
        while not opened.done():
            self.stopping |= self._is_late()
            if self.stopping or self._is_slow_to_start(since):
                self._refuse(spec, "does not answer")
            thread.join(0.05)
        if error := opened.exception():
            self._refuse(spec, f"cannot run: {type(error).__name__}: {error}")
        return opened.result()

    def _admit(self, gateway: Any) -> None:
        """Refuses a worker that has another bmeta, and notes how far its clock is ahead."""
        spec = gateway.spec
        try:
            version, digests, asserts, now = gateway.remote_exec(_INTRODUCTION).receive()
        except Exception:
            self._refuse(spec, "does not answer")
        self._clock_offsets[gateway.id] = now - time.time()
        if version != __version__:
            cause = f"has bmeta {version}, not {__version__}" if version else "has no bmeta"
            self._refuse(spec, cause)
        if differing := sorted(set(source_digests().items()) ^ set((digests or {}).items())):
            self._refuse(spec, f"would test other code: its {differing[0][0]} differs")
        if not asserts:
            self._refuse(spec, "runs Python without assertions")

    def pytest_xdist_setupnodes(self) -> None:
        internals.around_opening_gateways(self.config, self._open)

    def pytest_xdist_newgateway(self, gateway: Any) -> None:
        self._gateways.append(gateway)
        self._starting_since[gateway] = time.monotonic()
        if self.stopping:
            raise KeyboardInterrupt
        if _as_written(gateway.spec) != "popen":  # which is our own interpreter
            self._admit(gateway)

    def pytest_xdist_node_collection_finished(self, node: Any) -> None:
        self._starting_since.pop(node.gateway, None)

    def pytest_configure_node(self, node: Any) -> None:
        plan = self.plan
        if plan.deadline is not None:
            plan = replace(
                plan, deadline=plan.deadline + self._clock_offsets.get(node.gateway.id, 0)
            )
        node.workerinput["bmeta"] = asdict(plan)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.ledger.note_problem(
                f"a worker cannot load the properties: {report.longreprtext.splitlines()[-1]}"
            )

    def _fate_of(self, gateway: Any) -> str:
        return f"worker {_name(gateway.spec)} {'hung' if gateway in self._hung else 'died'}"

    def pytest_runtest_logreport(self, report: Any) -> None:
        sent, name = dict(report.user_properties), report.nodeid.partition(" ")[0]
        gateway = report.node.gateway
        if report.when == "setup":
            self._busy_since.setdefault(gateway, time.monotonic())
        if report.when == "teardown":
            self._busy_since.pop(gateway, None)
        if FIRST_FAILURE in sent:
            self.ledger.note_first_failure(Result.from_json(json.loads(sent[FIRST_FAILURE])))
        elif report.when == "call" and RESULT in sent:
            self.ledger.note_result(Result.from_json(json.loads(sent[RESULT])))
        elif report.failed and not self.stopping:
            cause = f"{self._fate_of(gateway)} on {report.nodeid}"
            if report.when == "call":
                cause = f"the harness failed on {report.nodeid}: {report.longreprtext[-200:]}"
            self.ledger.note_lost(name, cause, self.plan.command(*report.nodeid.split(" ", 1)))
        internals.forget_reports(self.config)
        failure = self.ledger.failure_of(name) if report.when == "teardown" else None
        if failure and failure.is_final(self.plan.fail_fast):
            self.stop_workers()  # only now, when the failing case has been shrunk
        if self.plan.deadline is not None and time.time() > self.plan.deadline:
            internals.wind_down(self.config)

    def pytest_testnodedown(self, node: Any, error: object) -> None:
        was_busy = self._busy_since.pop(node.gateway, None) is not None
        was_starting = self._starting_since.pop(node.gateway, None) is not None
        if error and not was_busy and not self.stopping:
            when = "while starting" if was_starting else "between shards"
            self.ledger.note_problem(f"{self._fate_of(node.gateway)} {when}")


def _name(spec: Any) -> str:
    return f"{spec.id} ({_as_written(spec)})"
