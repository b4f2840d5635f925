"""A property: a test function, with the name and the parameters under which it runs."""

import inspect
import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from bmeta.harness.batches import is_given
from bmeta.harness.topics import topic_of
from bmeta.report.results import Result
from bmeta.testing.marks import marks_of

_NOT_FOR_K = re.compile(r"[^\w:+.\[\]/-]")  # so that -k can select each property by its name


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


def property_of(item: Any) -> Property:
    """Makes a property of a test that pytest has collected."""
    parameters = dict(item.callspec.params) if hasattr(item, "callspec") else {}
    names = [topic_of(item.path), item.name.removeprefix("test_")]
    function = getattr(item, "function", None)
    if inspect.ismethod(getattr(item, "obj", None)):
        names.insert(1, item.cls.__name__)
        parameters["self"] = item.instance
    return Property(_NOT_FOR_K.sub("_", ".".join(names)), function, parameters)
