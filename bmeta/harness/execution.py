"""Executes one property: counts its cases, and turns its smallest failure into data."""

import inspect
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import hypothesis
import pytest
from hypothesis.errors import UnsatisfiedAssumption
from hypothesis.stateful import run_state_machine_as_test

from bmeta.harness.batches import Batches, Steering, recipes_of, settings_for
from bmeta.harness.describe import (
    as_stated,
    count_generated,
    describe,
    explain,
    node_count,
    proof_trees,
    refused_step,
    terms_in,
)
from bmeta.harness.internals import has_explicit_examples, use_settings
from bmeta.harness.profiles import PROFILES, Profile
from bmeta.harness.property import Property
from bmeta.harness.saved import Search, Unsaveable, dump_case, dump_search, load_case, load_search
from bmeta.notation.storage import RefusedStep
from bmeta.oracles.evaluation.values import Unknown
from bmeta.report.results import Failure, Result, Shown
from bmeta.strategies.tape import scale_sizes
from bmeta.testing.marks import CONTROL_CASES, marks_of, with_check

LEAST_CASES = 3
SAMPLED_ONE_IN = 16
CASES_TO_JUDGE_VACUITY = (20, 300)
SHRINK_SECONDS = 10
_SAMPLE_SIZE = 100

# pytest tells the plugin the two sides of a failed `==`, and the plugin leaves them here.
compared: list[Any] = []


@dataclass(eq=False)
class Discrepancy(AssertionError):
    """Another embedding did not answer a call as it should."""

    message: str
    rows: list[Shown]
    is_breakdown: bool = False
    # The case and its size, from a property that shrinks its own. The rows show it.
    shrunk_case: dict[str, Any] = field(default_factory=dict)
    nodes: int = 0

    def __str__(self) -> str:
        return self.message


_Listener = Callable[[Result], None]


class _Stop(BaseException):
    """Leaves Hypothesis at once, which an ordinary exception would not."""


def _show(failure: Failure, values: dict[str, Any], sides: list[Any]) -> None:
    failure.nodes = sum(map(node_count, terms_in(values)))
    try:
        failure.case, failure.trees = describe(values), proof_trees(values)
        failure.sides = describe(dict(zip(("left", "right"), sides, strict=False)))
    except Exception:  # the fault may be in the printer
        failure.case = [Shown(label, repr(value)) for label, value in values.items()]


class _Execution:
    def __init__(
        self,
        prop: Property,
        seconds: float = math.inf,
        on_failure: _Listener = lambda _: None,
        steering: Steering | None = None,
        shrinking: float = SHRINK_SECONDS,
    ) -> None:
        self.steering, self.shrinking = steering, shrinking
        self.on_failure, self.cut_short = on_failure, False
        self.prop, self.check, self.result = prop, prop.check, prop.blank_result()
        self.sampling = prop.is_random
        self.last_search: Search | None = None
        self.failing: tuple[dict[str, Any], Exception, list[Any]] | None = None
        self.failed_at = self.started = time.monotonic()
        self.stop_at = self.started + seconds

    def _check(self, case: dict[str, Any]) -> None:
        """Turns the other ways in which a test can end into those that `run_case` counts."""
        try:
            with self.prop.around_each_case():
                returned: Any = self.check(**self.prop.parameters, **case)
        except pytest.skip.Exception:
            raise UnsatisfiedAssumption from None
        except (pytest.fail.Exception, SystemExit) as error:
            cause = "it called exit" if isinstance(error, SystemExit) else str(error)
            raise AssertionError(cause).with_traceback(error.__traceback__) from None
        if returned is not None:
            raise TypeError(f"a property must assert, and this one returns {returned!r:.60}")

    def run_case(self, case: dict[str, Any]) -> None:
        if time.monotonic() > self.stop_at:
            self.cut_short = True
            raise _Stop
        counted = self.failing is None  # what shrinking tries is not counted
        self.result.cases += counted
        if counted and self.sampling and self.result.cases % SAMPLED_ONE_IN == 2:
            count_generated(case, self.result.generated)
        compared.clear()
        try:
            self._check(case)
        except Unknown:
            self.result.unknown += counted
        except UnsatisfiedAssumption:
            self.result.vacuous += counted
        except Exception as error:
            # Shrinking only tries smaller cases, so the last failure is the smallest.
            self.failing = case, error, list(compared)
            if self.result.is_control:
                raise _Stop from None
            if isinstance(error, Discrepancy) and error.shrunk_case:
                self.failing, self.failed_at = (error.shrunk_case, error, []), time.monotonic()
                raise _Stop from None
            if counted:
                self.failed_at = time.monotonic()
                self.stop_at = min(self.stop_at, self.failed_at + self.shrinking)
                self.on_failure(replace(self.result, status="failed", failure=self.failure()))
            raise

    def search(self, cases: int, seed: str, size: float) -> None:
        self.last_search = Search(seed, cases, size)
        scale_sizes(size)
        try:
            self._draw(cases, seed)
        finally:
            scale_sizes(1)

    def _draw(self, cases: int, seed: str) -> None:
        function, parameters = self.prop.test, self.prop.parameters
        if machine := marks_of(function).machine:
            factory = hypothesis.seed(seed)(with_check(machine, lambda **case: self.run_case(case)))
            run_state_machine_as_test(factory, settings=settings_for(cases))
            return
        # `target` may be called once in an example, and explicit examples have no bytes.
        targets = "target" in inspect.unwrap(self.check).__code__.co_names
        if not (targets or has_explicit_examples(function)) and (recipes := recipes_of(function)):
            Batches(recipes, self.run_case, seed, self.steering).search(cases)
            return
        signature = inspect.signature(self.check)

        def counting(*args: Any, **kwargs: Any) -> None:
            arguments = signature.bind(*args, **kwargs).arguments
            self.run_case({k: value for k, value in arguments.items() if k not in parameters})

        counting.__signature__ = signature  # type: ignore[attr-defined]
        hypothesis.seed(seed)(function)
        use_settings(function, settings_for(cases))
        function.hypothesis.inner_test = counting
        try:
            function(**parameters)
        finally:
            function.hypothesis.inner_test = self.check

    def replay(self, case: dict[str, Any]) -> None:
        """Runs a case in a Hypothesis example, which `note`, `event` and `target` need."""

        @settings_for(1, phases=[hypothesis.Phase.explicit])
        @hypothesis.example(None)
        @hypothesis.given(hypothesis.strategies.none())
        def example(_: None) -> None:
            self.run_case(case)

        example()

    def run(self, profile: Profile, seed: str, part: tuple[int, int]) -> None:
        marks = marks_of(self.prop.function)
        if marks.cases is not None:
            names = list(inspect.signature(self.check).parameters)
            self.result.parts = 0 if marks.is_control else part[1]
            for arguments in islice(marks.cases(profile.scope), part[0], None, part[1]):
                values = tuple(arguments) if isinstance(arguments, Iterable) else None
                if values is None or len(values) != len(names):
                    raise TypeError(f"each case must be a tuple of values for {', '.join(names)}")
                self.run_case(dict(zip(names, values, strict=True)))
            self.result.parts_done = 1
        elif not self.prop.is_random:
            self.run_case({})
        elif marks.is_control:
            self.search(CONTROL_CASES, seed, profile.size)
        else:
            cases = round(profile.cases * marks.effort * self.prop.boost)
            self.search(max(cases, LEAST_CASES), seed, profile.size)
            # A few cases may say little by bad luck.
            for more in CASES_TO_JUDGE_VACUITY:
                if self.result.says_too_little and self.result.cases < more:
                    self.search(more, f"{seed}/{more}", profile.size)

    def failure(self) -> Failure | None:
        result = self.result
        if self.failing is None:
            if result.is_control and not self.cut_short:
                return Failure(f"this false claim was not refuted in {result.cases} cases")
            if result.says_too_little and not self.cut_short:
                counts = f"{result.vacuous} were vacuous and {result.unknown} unknown"
                return Failure(
                    f"almost nothing was tested: of {result.cases} cases, {counts}", of_vacuity=True
                )
            return None
        case, error, sides = self.failing
        if result.is_control and isinstance(error, AssertionError):
            return None
        failure = Failure(explain(error), refutes=True, found_after=self.failed_at - self.started)
        _show(failure, as_stated(case, error, self.check), sides)
        if isinstance(error, Discrepancy):
            failure.sides, failure.ends_the_run = error.rows, error.is_breakdown
            if error.shrunk_case:
                failure.case, failure.sides, failure.nodes = error.rows, [], error.nodes
        try:
            failure.document = dump_case(result.name, result.lemma, case, failure.case)
        except Unsaveable:
            self._save_the_search(failure)
        return failure

    def _save_the_search(self, failure: Failure) -> None:
        if search := self.last_search:
            failure.document = dump_search(self.prop.name, self.result.lemma, search, failure.case)

    def failure_to_draw(self, error: Exception) -> Failure:
        """Describes a strategy's error. A fault in the kernel can stop one that derives."""
        failure = Failure(f"no case could be generated: {explain(error)}")
        _show(failure, refused_step(error), [])
        self._save_the_search(failure)
        return failure

    def finish(self, work: Callable[[], None]) -> Result:
        result = self.result
        try:
            work()
        except _Stop:
            pass
        except Exception as error:
            if self.failing is None:
                result.failure = self.failure_to_draw(error)
        result.failure = result.failure or self.failure()
        undecided = self.cut_short and (result.says_too_little or result.is_control)
        result.status = "failed" if result.failure else "not run" if undecided else "passed"
        result.seconds = time.monotonic() - self.started
        return result


def execute(
    prop: Property,
    profile: Profile,
    seed: int | str,
    part: tuple[int, int] = (0, 1),
    seconds: float = math.inf,
    on_failure: _Listener = lambda _: None,
    steering: Steering | None = None,
    shrinking: float = SHRINK_SECONDS,
) -> Result:
    """Runs a property. `on_failure` hears of the first failing case, before it is shrunk."""
    execution = _Execution(prop, seconds, on_failure, steering, shrinking)
    return execution.finish(lambda: execution.run(profile, f"{seed}/{prop.name}", part))


def sample_of(prop: Property) -> list[dict[str, Any]]:
    """Returns some of the cases that the property would be given, without checking them."""
    cases: list[dict[str, Any]] = []

    class Sampling(_Execution):
        def run_case(self, case: dict[str, Any]) -> None:
            cases.append(case)
            if len(cases) == _SAMPLE_SIZE:
                raise _Stop

    sampling, profile = Sampling(prop), replace(PROFILES["default"], cases=_SAMPLE_SIZE)
    sampling.finish(lambda: sampling.run(profile, "0", (0, 1)))
    return cases


def execute_saved(prop: Property, file: str, text: str) -> Result:
    """Runs a saved case, which can fail a property but is too little to pass one."""
    execution = _Execution(prop)
    execution.result.replayed = 1
    if search := load_search(text):
        result = execution.finish(lambda: execution.search(search.cases, search.seed, search.size))
    else:
        try:
            case = load_case(text)
        except RefusedStep:  # the faulty kernel that derived it has been repaired
            return execution.result
        result = execution.finish(lambda: execution.replay(case))
    if not (result.failure and result.failure.document):
        return replace(result, status="not run", failure=None)
    result.failure.document, result.failure.saved = "", file
    return result
