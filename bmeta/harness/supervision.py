"""A whole run: one xdist session, or as many as a budget has room for."""

import re
import signal
import time
from collections.abc import Sequence
from dataclasses import replace

import pytest

from bmeta import interrupts
from bmeta.harness.forking import forked
from bmeta.harness.ledger import Ledger
from bmeta.harness.session import SetupError, isolated, run_pytest
from bmeta.harness.shards import Plan, laps_per_session
from bmeta.harness.workers import Controller

_TOO_SHORT_FOR_A_SESSION = 3  # seconds
_RESTARTS = 100
_BROKEN = (pytest.ExitCode.USAGE_ERROR, pytest.ExitCode.INTERNAL_ERROR)


def _stopping_signals() -> tuple[int, ...]:
    hangup = getattr(signal, "SIGHUP", None)  # which `nohup` ignores, and Windows lacks
    heard = hangup is not None and signal.getsignal(hangup) != signal.SIG_IGN
    return (*interrupts.STOPPING, *([hangup] if hangup and heard else []))


class Supervisor:
    def __init__(self, ledger: Ledger, keyword: str, gateways: Sequence[str], workers: int) -> None:
        self.ledger, self.workers = ledger, workers
        self.options = [
            f"-k= {keyword}",
            "--dist=load",
            "--maxschedchunk=2",
            f"--max-worker-restart={_RESTARTS}",
        ]
        self.gateways = list(gateways)
        self.controller: Controller | None = None

    def _interrupt(self) -> None:
        """Stops the workers at the first signal. A second must not cut the reports short."""
        if not self.ledger.run.interrupted:
            self.ledger.run.interrupted = True
            if self.controller:
                self.controller.stop_workers()

    def _session(self, plan: Plan) -> None:
        # What a user's files have done on import, such as starting a thread, might not be copied.
        copies = 0 if plan.subject.paths else self.gateways.count("popen")
        with isolated(), forked(copies) as forks:
            self.controller = Controller(plan, self.ledger, forks)
            if self.ledger.run.interrupted:  # before there was a controller to tell
                return
            options = [*self.options, *(f"--tx={gateway}" for gateway in self.gateways)]
            status, output = run_pytest(plan.subject, options, self.controller)
        if self.controller.stopping or status not in _BROKEN:
            return
        error = (re.findall(r"^(?:INTERNALERROR>|ERROR).*", output, re.M) or [output])[-1]
        cause = self.controller.refusal or f"the workers cannot run: {error.split('> ', 1)[-1]}"
        if not self.ledger.shards and not self.ledger.run.problems:
            raise SetupError(cause)
        self.ledger.note_problem(cause)
        # A machine that is lost in the night must not end the run for the others.
        refused = self.controller.refused
        self.gateways = [g for g in self.gateways if re.sub(r"^\d+\*", "", g) != refused]

    def _sessions(self, plan: Plan) -> None:
        run = self.ledger.run
        if plan.deadline is not None:
            plan = replace(plan, laps=laps_per_session(len(run.properties), self.workers))
        while not (run.interrupted or run.ends_at_failure(plan.fail_fast)):
            before = self.ledger.shards, len(self.gateways)
            self._session(plan)
            left = 0 if plan.deadline is None else plan.deadline - time.time()
            changed = (self.ledger.shards, len(self.gateways)) != before
            if left < _TOO_SHORT_FOR_A_SESSION or not changed or not self.gateways:
                return
            settled = [result.name for result in run.failed]
            plan = replace(plan, first_lap=plan.first_lap + plan.laps, saved=(), settled=settled)

    def _note_what_was_left(self, plan: Plan) -> None:
        run, note_problem = self.ledger.run, self.ledger.note_problem
        unfinished = [r for r in run.properties if r.status == "not run" and not r.is_untested]
        if all(result.status == "not run" and result.is_untested for result in run.properties):
            note_problem("nothing was tested: hardly a call could be sent and was supported")
        if run.ends_at_failure(plan.fail_fast):
            cause = "the first failure" if plan.fail_fast else "the embedding's breakdown"
            run.notes.append(f"stopped at {cause}")
        elif unfinished and not run.interrupted:
            if plan.deadline is None:
                note_problem(f"no worker gave a result for {len(unfinished)} properties")
            elif not self.ledger.shards:
                note_problem(f"the budget left no time for {len(unfinished)} properties")
        if partly := run.partly_covered:
            run.notes.append(f"these had time for only some of their cases: {', '.join(partly)}")

    def run(self, plan: Plan) -> None:
        run = self.ledger.run
        with interrupts.handled_by(self._interrupt, _stopping_signals()):
            self.ledger.checkpoint()  # an earlier run's `passed` must not outlive a kill
            self._sessions(plan)
            self._note_what_was_left(plan)
            if self.ledger.arcs and not run.interrupted:
                from bmeta.harness import reach  # coverage is slow to import

                run.coverage = reach.summary(self.ledger.arcs)
            self.ledger.write(run)
