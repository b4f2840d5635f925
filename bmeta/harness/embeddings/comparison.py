"""Runs a property on an embedding: each call that it makes goes to both it and the kernel.

The embedding's answer must be one that the specification allows. The property goes on to hold the
kernel's to its lemma or oracle, so a fault that the two share is found too.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from bmeta import kernel as k
from bmeta.harness.describe import describe
from bmeta.harness.embeddings.client import Breakdown, Client, Crash, Refusal, Unsupported
from bmeta.harness.embeddings.conventions import Conventions
from bmeta.harness.embeddings.own_properties import properties_for
from bmeta.harness.embeddings.protocol import OPERATIONS
from bmeta.harness.embeddings.selection import standing_in
from bmeta.harness.embeddings.specification import Specification
from bmeta.harness.embeddings.translation import NotSent, Translation
from bmeta.harness.execution import Discrepancy
from bmeta.harness.property import Property
from bmeta.report.results import LEAST_INFORMATIVE_SHARE, Result, Shown
from bmeta.testing.marks import Vacuous

_SIGNATURES = {name: inspect.signature(function) for name, function in OPERATIONS.items()}
# The fewer operations an embedding has, the more cases each of the kernel's properties gets.
_MOST_BOOST, _OPERATIONS_WITHOUT_A_BOOST = 8, 24
_AS_THE_KERNEL = Conventions()


def _shown(label: str, value: Any) -> Shown:
    if isinstance(value, Refusal | Crash):
        return Shown(label, str(value))
    if isinstance(value, str):
        return Shown(label, repr(value))
    return describe({label: value})[0]


def _shown_call(name: str, arguments: Sequence[Any]) -> Shown:
    def written(value: Any, text: str) -> str:
        return f"[{text}]" if isinstance(value, tuple | list | k.Theorem) else text

    each = [(a, _shown("", a) if a not in ((), []) else Shown("", "")) for a in arguments]
    names = ", ".join(written(a, shown.text) for a, shown in each)
    indexes = ", ".join(written(a, shown.indexes or shown.text) for a, shown in each)
    return Shown("call", f"{name}({names})", "" if indexes == names else f"{name}({indexes})")


def _fault(name: str, answer: Any, expected: Any) -> str:
    if isinstance(answer, Crash):
        return f"the embedding's {name} failed"
    if isinstance(answer, Refusal):
        return f"the embedding's {name} should not refuse this"
    if isinstance(expected, Refusal):
        return f"the embedding's {name} should refuse this"
    if name == "fresh_index":
        return "the embedding's fresh_index gives no fresh variable"
    return f"the embedding's {name} gives another result than the kernel's"


def _was_hardly_supported(result: Result) -> bool:
    """Tells whether it declined almost every call. The rest are trivial, and say nothing."""
    answered, declined = (
        sum(result.generated.get(kind, {}).values()) for kind in ("calls", "unsupported")
    )
    return answered < LEAST_INFORMATIVE_SHARE * (answered + declined)


class Comparison:
    def __init__(
        self, client: Client, operations: Sequence[str], conventions: Conventions = _AS_THE_KERNEL
    ) -> None:
        self.client, self.operations, self.conventions = client, operations, conventions
        self._functions = {op: partial(self._call, op) for op in operations if op in OPERATIONS}
        self._translation = Translation(conventions)
        self._specification = Specification(conventions, operations, self._probe)
        self._idle = 0  # cases that passed without a call, and so tested nothing of it
        self._is_in_a_case = False  # a strategy's calls are not tested

    @cached_property
    def own_properties(self) -> list[Property]:
        """Returns the properties that speak the embedding's terms, and do not use the kernel."""
        return properties_for(self.client, self.conventions, self.operations)

    def _probe(self, name: str, arguments: Sequence[Any]) -> Any:
        with suppress(NotSent):
            request = self._translation.request(name, arguments, None)
            read = partial(self._translation.value, name)
            return self.client.ask(name, request, read, is_a_test=False)
        return None

    def _rows(
        self, name: str, arguments: Sequence[Any], request: Any, **values: Any
    ) -> list[Shown]:
        """Shows a call and its values, in the embedding's terms if those are not the kernel's."""
        labelled = {label.replace("_", " "): value for label, value in values.items()}
        if self.conventions.has_kernel_terms:
            rows = [_shown_call(name, arguments), *map(_shown, labelled, labelled.values())]
        else:
            listed = ", ".join(map(self._translation.shown_json, request))
            rows = [Shown("call", f"{name}({listed})")]
            for label, value in labelled.items():
                value = k.Var(value) if name == "fresh_index" and type(value) is int else value
                show = str if isinstance(value, Refusal | Crash) else self._translation.shown
                rows.append(Shown(label, show(value)))
        return [*rows, *self.client.last_exchange()]

    def _compare(self, name: str, arguments: Sequence[Any], expected: Any) -> None:
        specification, request = self._specification, []
        as_it_writes = partial(specification.in_its_order, name)
        try:
            expected = specification.expected(name, expected)
            request = self._translation.request(name, [*map(as_it_writes, arguments)], expected)
            answer = self.client.ask(name, request, partial(self._translation.value, name))
        except NotSent:
            return
        except Breakdown as broken:
            rows = self._rows(name, arguments, request, expected=expected)
            raise Discrepancy(str(broken), rows, is_breakdown=True) from None
        if isinstance(answer, Unsupported):
            return
        if not specification.allows(name, arguments, expected, as_it_writes(answer)):
            shown = [*map(as_it_writes, arguments)]
            rows = self._rows(
                name, shown, request, came_back=answer, expected=as_it_writes(expected)
            )
            raise Discrepancy(_fault(name, answer, expected), rows)

    def _call(self, name: str, *given: Any, **named: Any) -> Any:
        if not self._is_in_a_case:
            return OPERATIONS[name](*given, **named)
        (call := _SIGNATURES[name].bind(*given, **named)).apply_defaults()
        try:
            value = OPERATIONS[name](*call.args)
        except k.RuleError as refusal:
            self._compare(name, call.args, Refusal(refusal.fault))
            raise
        self._compare(name, call.args, value.sequent if name in k.RULES else value)
        return value

    @contextmanager
    def _one_case(self) -> Iterator[None]:
        before, self._is_in_a_case = self.client.counts["calls"].total(), True
        try:
            yield
        finally:
            self._is_in_a_case = False
        if self.client.counts["calls"].total() == before:
            self._idle += 1
            raise Vacuous  # so that more cases are tried, if few call it

    def run(self, prop: Property, execute: Callable[[Property], Result]) -> Result:
        self._idle, boost = 0, 1
        if all(prop.name != own.name for own in self.own_properties):
            boost = min(max(_OPERATIONS_WITHOUT_A_BOOST // len(self._functions), 1), _MOST_BOOST)
        with standing_in(self._functions, [prop]):
            result = execute(replace(prop, around_each_case=self._one_case, boost=boost))
        self.client.hand_over(result)
        if not result.failure or result.failure.of_vacuity:
            result.cases, result.vacuous = result.cases - self._idle, result.vacuous - self._idle
            if _was_hardly_supported(result):
                result.cases = result.vacuous = result.unknown = 0
            result.is_untested = bool(self._idle) and not result.cases
            if not (result.cases and result.says_too_little):
                has_run = result.cases and result.status != "not run"
                result.failure, result.status = None, "passed" if has_run else "not run"
        return result
