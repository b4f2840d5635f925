"""Calls an embedding through the protocol, counts the calls, and restarts it after a breakdown."""

import json
import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from bmeta.harness.embeddings.conventions import (
    ALL_OPERATIONS,
    FIELDS,
    Conventions,
    nearest,
    read_conventions,
)
from bmeta.harness.embeddings.process import NoAnswer, Process
from bmeta.harness.embeddings.protocol import VERSION, Malformed
from bmeta.harness.subject import Subject
from bmeta.report.results import Result, Shown

_LOG_KEPT = 64 << 10
_LONGEST_REQUEST, _LONGEST_REASON, _LINES_OF_STDERR = 2000, 100, 5
_KEYS = ("value", "refused", "error", "unsupported")


class Refusal(NamedTuple):
    reason: str

    def __str__(self) -> str:
        return f"a refusal: {self.reason}"


class Crash(NamedTuple):
    """The operation failed, and the embedding lived to say so."""

    cause: str

    def __str__(self) -> str:
        return f"an error: {self.cause}"


class Unsupported(NamedTuple):
    """The embedding leaves this call aside, and so it tests nothing."""

    reason: str


class Greeting(NamedTuple):
    name: str
    operations: list[str]
    conventions: Conventions
    notes: list[str]


class Breakdown(Exception):
    """The embedding died, hung, or said something outside the protocol."""

    def __init__(self, cause: str, request: str, stderr: str) -> None:
        super().__init__(f"the embedding {cause}")
        self.request, self.stderr = request, stderr


def _greeting(value: Any) -> Greeting:
    match value:
        case {"name": str(name), "operations": [*operations]}:
            if unknown := [op for op in operations if str(op) not in ALL_OPERATIONS]:
                hint = nearest(unknown[0], ALL_OPERATIONS)
                raise NoAnswer(f"offers {unknown[0]!r:.60}, which is no operation{hint}")
            conventions = read_conventions(value)
            supplied = [op for op in ALL_OPERATIONS if op in operations]
            for operation in filter(conventions.obstacle_to, supplied):
                raise NoAnswer(f"offers {operation}, which {conventions.obstacle_to(operation)}")
            others = (field for field in value if field not in (*FIELDS, "name", "operations"))
            notes = [
                f"the embedding declares {field!r:.60}, which bmeta does not know{hint}"
                for field in others
                if (hint := nearest(field, FIELDS))
            ]
            return Greeting(name, supplied, conventions, notes)
    raise NoAnswer(f"answered {json.dumps(value):.120}, which lacks a name or a list of operations")


def _read(line: bytes, read: Callable[[Any], Any]) -> Any:
    shown = line[:120].decode(errors="replace")
    try:
        answer = json.loads(line)
    except (ValueError, RecursionError):
        answer = None
    if isinstance(answer, dict):
        answer = {key: answer[key] for key in _KEYS if answer.get(key) is not None}
        if len(answer) != 1:
            raise NoAnswer(f"printed {shown!r}, and an answer has one of {', '.join(_KEYS)}")
    match answer:
        case {"value": value}:
            try:
                return read(value)
            except (Malformed, RecursionError) as error:
                raise NoAnswer(f"answered with a malformed value: {error}") from None
        case {"refused": str(cause)} | {"error": str(cause)} | {"unsupported": str(cause)} if (
            read is _greeting
        ):
            raise NoAnswer(f"cannot start: {cause}")
        case {"error": str(cause)}:
            return Crash(cause)
        case {"refused": str(reason)}:
            return Refusal(reason)
        case {"unsupported": str(reason)}:
            return Unsupported(reason)
    raise NoAnswer(
        f"printed {shown!r}, which is no answer; all but answers belongs on standard error"
    )


class Client:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.patient_until = math.inf  # by the wall clock; the worker is then cut off
        self.last_request = self.last_stderr = ""
        self.has_hung = False
        # The calls that were tested, unsupported or changed their term, and the reasons given.
        self.counts = defaultdict[str, Counter[str]](Counter)
        self._process: Process | None = None
        self._log = ""

    def _exchange(self, request: dict[str, Any], read: Callable[[Any], Any]) -> Any:
        self.last_request = json.dumps(request)
        seconds = min(self.subject.answer_seconds, max(self.patient_until - time.time(), 1))
        deadline = time.monotonic() + seconds
        try:
            self._process = self._process or Process(self.subject.command, self.subject.folder)
            answer = _read(self._process.ask(self.last_request, seconds), read)
            self._process.check_silent()
        except NoAnswer as cause:
            self.has_hung |= time.monotonic() >= deadline
            self.close()
            raise Breakdown(str(cause), self.last_request, self.last_stderr) from None
        self._keep_stderr()
        return answer

    def _keep_stderr(self) -> None:
        self.last_stderr = self._process.take_stderr() if self._process else ""
        if self.last_stderr:
            self._log = (self._log + self.last_stderr)[-_LOG_KEPT:]

    def hello(self) -> Greeting:
        greeting: Greeting = self._exchange({"op": "hello", "args": [VERSION]}, _greeting)
        return greeting

    def ask(
        self,
        op: str,
        arguments: Sequence[Any],
        read: Callable[[Any], Any],
        types: Mapping[str, str] = {},
        is_a_test: bool = True,
    ) -> Any:
        """Sends JSON. Returns what `read` makes of the value, or else another kind of answer."""
        counts = self.counts if is_a_test else defaultdict(Counter)
        counts["calls"][op] += 1
        if self._process is None:
            self.hello()
        request = {"op": op, "args": arguments}
        answer = self._exchange({**request, "types": types} if types else request, read)
        if isinstance(answer, Unsupported):
            counts["calls"] -= Counter([op])
            counts["unsupported"][op] += 1
            if answer.reason:  # one from each shard is enough
                counts.setdefault("reasons", Counter([answer.reason[:_LONGEST_REASON]]))
        return answer

    def last_exchange(self) -> list[Shown]:
        """Describes the last request, and what the embedding wrote to standard error meanwhile."""
        request, lines = self.last_request, self.last_stderr.strip().splitlines()
        if len(request) > _LONGEST_REQUEST:
            request = f"{request[:_LONGEST_REQUEST]} ..."
        logged = [Shown("its stderr", line[:300]) for line in lines[-_LINES_OF_STDERR:]]
        return [Shown("request", request), *logged]

    def hand_over(self, result: Result) -> None:
        """Moves the counts and the log into the result of the property that has just run."""
        result.generated |= {"calls": {}} | {kind: dict(own) for kind, own in self.counts.items()}
        result.log, self._log = self._log, ""
        self.counts.clear()

    def close(self) -> None:
        self._keep_stderr()
        if process := self._process:
            self._process = None
            process.stop()
