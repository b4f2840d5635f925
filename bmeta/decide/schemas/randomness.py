"""Random search through Hypothesis, the same on every run."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

R = TypeVar("R")


class _Done(BaseException):
    """Leaves Hypothesis at once. The callers shrink what they find with their own knowledge."""


def first_found(attempt: Callable[[Any], R | None], length: int, cases: int) -> R | None:
    """Gives `attempt` a `Tape` of that length until it returns something."""
    import hypothesis  # slow to import, and most rules are decided without it

    from bmeta.strategies.tape import decoded

    outcome: list[Any] = [None, None]

    @hypothesis.seed(0)
    @hypothesis.settings(
        max_examples=cases,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(decoded(lambda tape: tape, length))
    def search(tape: Any) -> None:
        try:
            outcome[0] = attempt(tape)
        except Exception as error:
            outcome[1] = error
        if outcome != [None, None]:
            raise _Done

    with contextlib.suppress(_Done):
        search()
    if outcome[1] is not None:
        raise outcome[1]
    return outcome[0]  # type: ignore[no-any-return]
