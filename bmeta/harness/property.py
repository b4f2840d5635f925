"""A property: a test function, with the name and the parameters under which it runs."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from bmeta.harness.batches import is_given
from bmeta.report.results import Result
from bmeta.testing.marks import marks_of


@dataclass(frozen=True)
class Property:
    name: str
    function: Any
    parameters: Mapping[str, Any] = field(default_factory=dict)
    around_each_case: Callable[[], AbstractContextManager[None]] = nullcontext
    boost: float = 1  # multiplies its number of random cases

    @property
    def test(self) -> Any:
        """Returns the function, without what makes a control pass under plain pytest."""
        return marks_of(self.function).claim or self.function

    @property
    def check(self) -> Callable[..., None]:
        """Returns the body, which takes one case."""
        if is_given(self.test):
            return self.test.hypothesis.inner_test  # type: ignore[no-any-return]
        return marks_of(self.function).check or self.test

    @property
    def topic(self) -> str:
        return self.name.partition(".")[0]

    @property
    def is_random(self) -> bool:
        return bool(marks_of(self.function).machine or is_given(self.function))

    @property
    def case_labels(self) -> set[str]:
        return set(inspect.signature(self.check).parameters) - set(self.parameters)

    def blank_result(self) -> Result:
        lemma = " ".join((inspect.getdoc(self.function) or "").split())
        for name, value in self.parameters.items():
            lemma = lemma.replace(f"<{name}>", str(value))
        return Result(self.name, lemma, is_control=marks_of(self.function).is_control)
