"""What a property can say about itself and about one of its cases."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, TypeVar

import hypothesis
import pytest
from hypothesis.errors import UnsatisfiedAssumption
from hypothesis.stateful import run_state_machine_as_test

from bmeta.harness.batches import settings_for
from bmeta.harness.internals import use_settings

F = TypeVar("F", bound=Callable[..., Any])
_Driver = Callable[[Callable[..., None]], Callable[[], None]]
Cases = Callable[[int], Iterable[tuple[Any, ...]]]


CONTROL_CASES = 5000  # a control stops at its first refutation


class Vacuous(UnsatisfiedAssumption):
    """This case does not meet the lemma's premises. Plain Hypothesis passes over it."""


@dataclass(frozen=True)
class Marks:
    claim: Callable[..., None] | None = None  # of a control: the test that must fail
    effort: float = 1.0
    cases: Cases | None = None
    check: Callable[..., None] | None = None
    machine: Any = None

    @property
    def is_control(self) -> bool:
        return self.claim is not None


def marks_of(function: Callable[..., Any]) -> Marks:
    return getattr(function, "bmeta_marks", Marks())


def _marked(function: F, **changes: Any) -> F:
    function.bmeta_marks = replace(marks_of(function), **changes)  # type: ignore[attr-defined]
    return function


def provided(premise: bool) -> None:
    """Counts the case as vacuous unless the premise holds."""
    if not premise:
        raise Vacuous


def control(function: F) -> F:
    """Marks a false look-alike of a lemma, which passes only if the search refutes it."""

    @wraps(function)
    def under_plain_pytest(*arguments: Any, **named: Any) -> None:
        use_settings(function, settings_for(CONTROL_CASES, phases=[hypothesis.Phase.generate]))
        with suppress(AssertionError):
            function(*arguments, **named)
            pytest.fail("this false claim was not refuted")

    return _marked(under_plain_pytest, claim=function)  # type: ignore[return-value]


def effort(share: float) -> Callable[[F], F]:
    """Scales the profile's number of cases, for a property that is costly or that needs more."""
    return lambda function: _marked(function, effort=share)


def _driven(default: Callable[..., None], **marks: Any) -> _Driver:
    def decorate(check: Callable[..., None]) -> Callable[[], None]:
        # No parameters, or pytest would look for fixtures.
        def run() -> None:
            default(check)

        run.__name__, run.__doc__, run.__module__ = check.__name__, check.__doc__, check.__module__
        return _marked(run, check=check, **marks)

    return decorate


def exhaustive(cases: Cases) -> _Driver:
    """Checks every tuple of arguments in `cases(scope)`. The profile sets the scope, from 0 up."""

    def check_all(check: Callable[..., object]) -> None:
        checked = 0
        for arguments in cases(0):
            with suppress(UnsatisfiedAssumption):
                if check(*arguments) is not None:
                    pytest.fail("a property must assert, and this one returns a value")
                checked += 1
        if not checked:
            pytest.fail("nothing was tested: no case met the premises")

    return _driven(check_all, cases=cases)


def with_check(machine: Any, check: Callable[..., None]) -> Any:
    return type(machine.__name__, (machine,), {"check": staticmethod(check)})


def played_by(machine: Any) -> _Driver:
    """Takes the cases from a Hypothesis state machine, which passes each to its `check`."""
    return _driven(
        lambda check: run_state_machine_as_test(with_check(machine, check)), machine=machine
    )
