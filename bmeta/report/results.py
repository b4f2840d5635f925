"""What running a property gives. Plain data, so that it can cross from worker to controller."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import Any

from bmeta.report.text import counted

LEAST_INFORMATIVE_SHARE = 0.05
_MOST_REASONS = 3  # for which an embedding left calls unsupported
CHANGES = {
    "new": "New", "fixed": "Fixed", "still_failing": "Still failing",
    "not_run_again": "Failed before, not run again",
    "unconfirmed": "Passed, but its saved case is gone",
}  # fmt: skip


@dataclass
class Shown:
    """One value of a failing case: names first, indexes beneath."""

    label: str
    text: str
    indexes: str = ""


@dataclass
class Failure:
    message: str
    case: list[Shown] = field(default_factory=list)
    sides: list[Shown] = field(default_factory=list)
    nodes: int = 0  # the size of the terms in the case
    refutes: bool = False  # a case falsified the lemma; else the property could not do its job
    found_after: float = 0.0  # seconds, before any shrinking
    of_vacuity: bool = False
    ends_the_run: bool = False  # an embedding broke the protocol, as it would for each property
    trees: list[dict[str, Any]] = field(default_factory=list)  # its derivations
    document: str = ""  # the text to save, on its way to the controller
    saved: str = ""  # the file
    command: str = ""

    @property
    def rank(self) -> tuple[bool, bool, bool, int, int]:
        return not self.ends_the_run, not self.refutes, not self.case, self.nodes, -len(self.sides)

    def is_final(self, fail_fast: bool) -> bool:
        """Tells whether the run stops here. Vacuity is judged only once all the cases are in."""
        return self.ends_the_run or (fail_fast and not self.of_vacuity)

    def lines(self) -> list[tuple[str, str]]:
        """Returns the label and the text of each line that describes it."""
        rows = []
        for shown in (*self.case, *self.sides):
            rows.append((shown.label, shown.text))
            if shown.indexes:
                rows.append(("", f"as indexes: {shown.indexes}"))
        rows.append(("because", self.message))
        if self.saved:
            rows.append(("saved in", self.saved))
        return [*rows, ("reproduce", self.command)]

    def as_text(self, lemma: str) -> str:
        return "\n".join([lemma, *(f"{label:10}  {text}" for label, text in self.lines())])


@dataclass
class Result:
    name: str  # topic.lemma
    lemma: str
    status: str = "not run"  # or passed, or failed
    cases: int = 0
    vacuous: int = 0
    unknown: int = 0
    seconds: float = 0.0
    is_control: bool = False
    is_untested: bool = False  # an embedding supported none of its calls
    replayed: int = 0  # saved cases
    parts: int = 0  # into which an exhaustive property is cut
    parts_done: int = 0
    failure: Failure | None = None
    generated: dict[str, dict[str, int]] = field(default_factory=dict)  # counts, for the pictures
    arcs: dict[str, list[tuple[int, int]]] = field(default_factory=dict)  # newly taken, by file
    log: str = ""  # an embedding's standard error

    @property
    def says_too_little(self) -> bool:
        informative = self.cases - self.vacuous - self.unknown
        return informative == 0 or informative < LEAST_INFORMATIVE_SHARE * self.cases

    @property
    def topic(self) -> str:
        return self.name.partition(".")[0]

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Result":
        if failure := data["failure"]:
            shown = {key: [Shown(**item) for item in failure[key]] for key in ("case", "sides")}
            failure = Failure(**failure | shown)
        return cls(**data | {"failure": failure})

    def absorb(self, other: "Result") -> None:
        """Adds another execution of the same property, and keeps the failure that ranks first."""
        self.cases += other.cases
        self.vacuous += other.vacuous
        self.unknown += other.unknown
        self.seconds += other.seconds
        self.replayed += other.replayed
        self.is_untested |= other.is_untested
        self.parts = max(self.parts, other.parts)
        self.parts_done += other.parts_done
        failures = [failure for failure in (self.failure, other.failure) if failure]
        # Vacuity is judged on all the cases so far, since one shard may just be unlucky.
        failures = [f for f in failures if not f.of_vacuity or self.says_too_little]
        self.failure = min(failures, key=lambda failure: failure.rank, default=None)
        if self.failure or other.status != "not run":
            self.status = "failed" if self.failure else "passed"


@dataclass
class Embedding:
    name: str
    source: str  # its file or its command
    supplied: list[str]
    not_supplied: list[str]
    conventions: dict[str, Any] = field(default_factory=dict)


def _with_calls(calls: dict[str, int]) -> list[str]:
    return [f"{operation} ({counted(n, 'call')})" for operation, n in sorted(calls.items())]


@dataclass
class Run:
    seed: int
    profile: str
    properties: list[Result]
    seconds: float = 0.0
    interrupted: bool = False
    started: str = field(default_factory=lambda: f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC")
    problems: list[str] = field(default_factory=list)  # with workers; any one fails the run
    notes: list[str] = field(default_factory=list)
    changes: dict[str, list[str]] = field(default_factory=dict)  # since the run before
    generated: dict[str, Any] = field(default_factory=dict)
    coverage: dict[str, Any] = field(default_factory=dict)  # of the trusted code, at night
    paths: list[str] = field(default_factory=list)  # of a user's properties
    embedding: Embedding | None = None
    keyword: str = ""  # of -k

    @property
    def subject(self) -> str:
        """Names what was tested, or is empty for bmeta itself."""
        if self.embedding:
            return f"embedding {self.embedding.name}"
        return "paths" if self.paths else ""

    def ends_at_failure(self, fail_fast: bool) -> bool:
        return any(r.failure and r.failure.is_final(fail_fast) for r in self.properties)

    @property
    def calls(self) -> dict[str, int]:
        """Counts the calls of each operation of the embedding."""
        return dict(self.generated.get("calls", {}))

    @property
    def never_called(self) -> list[str]:
        supplied = self.embedding.supplied if self.embedding else []
        return [name for name in supplied if name not in self.calls]

    @property
    def scope(self) -> list[tuple[str, str]]:
        """Returns rows that say what was tested, if not bmeta itself, and what was not."""
        if not (embedding := self.embedding):
            return [("properties", ", ".join(self.paths))] if self.paths else []
        unsupported, changed = (self.generated.get(kind, {}) for kind in ("unsupported", "changed"))
        untested = {
            "supplied, but never called": [op for op in self.never_called if op not in unsupported],
            "answered as unsupported": _with_calls(unsupported),
            "for such reasons as": list(self.generated.get("reasons", {}))[:_MOST_REASONS],
            "never sent, since it lacks them": embedding.conventions.get("lacks", []),
            "not supplied": embedding.not_supplied,
        }
        declared = [
            f"{name}: {str(value).lower()}"
            for name, value in embedding.conventions.items()
            if isinstance(value, str | int)
        ]
        rows = [
            ("embedding", f"{embedding.name}, from {embedding.source}"),
            ("declares", ", ".join(declared)),
            ("tested", ", ".join(_with_calls(self.calls))),
            ("did work", ", ".join(f"{op} in {counted(n, 'call')}" for op, n in changed.items())),
            *(("untested", f"{why}: {', '.join(ops)}") for why, ops in untested.items() if ops),
        ]
        return [row for row in rows if row[1]]

    def count_generated(self, result: Result) -> None:
        for kind, counts in result.generated.items():
            self.generated.setdefault(kind, Counter()).update(counts)

    @property
    def cases(self) -> int:
        return sum(result.cases for result in self.properties)

    @property
    def summary(self) -> str:
        total = counted(len(self.properties), "property", "properties")
        if self.embedding:
            total += f" on {self.subject}"
        text = f"{len(self.failed)} of {total} failed" if self.failed else total
        if left := sum(result.status == "not run" for result in self.properties):
            passed = "" if self.failed else f"{len(self.properties) - left:,} of "
            text = f"{passed}{text}, {left:,} not run"
        return f"{text}, {counted(self.cases, 'case')}, {self.seconds:.0f} s, seed {self.seed}"

    @property
    def reach(self) -> str:
        if not self.coverage:
            return ""
        taken, branches = self.coverage["taken"], self.coverage["branches"]
        return f"{taken:,} of {branches:,} branches of the trusted code were taken"

    @property
    def partly_covered(self) -> list[str]:
        """Names the exhaustive properties that passed, but had time for only some cases."""
        return [r.name for r in self.properties if r.status == "passed" and r.parts_done < r.parts]

    @property
    def failed(self) -> list[Result]:
        """Returns the failed properties, with the smallest counterexample first."""
        ranked = [(r.failure.rank, place) for place, r in enumerate(self.properties) if r.failure]
        return [self.properties[place] for _, place in sorted(ranked)]

    @property
    def status(self) -> str:
        if self.interrupted:
            return "interrupted"
        return "failed" if self.failed or self.problems else "passed"

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {"format": 1, "status": self.status, **vars(self)}
        document["properties"] = [asdict(result) for result in self.properties]
        for result in document["properties"]:
            del result["generated"], result["arcs"], result["log"]
        if self.embedding:
            untested = [*self.never_called, *self.embedding.not_supplied]
            counts = {"calls": self.calls, "untested": untested}
            counts["unsupported"] = dict(self.generated.get("unsupported", {}))
            document["embedding"] = asdict(self.embedding) | counts
        return document


@dataclass
class Mutant:
    name: str
    where: str
    change: str
    killed: bool = False
    by: str = ""  # the property that failed
    cases: int = 0  # of all the properties tried, up to the first failing one
    seconds: float = 0.0  # likewise
    counterexample: str = ""
    nodes: int = 0
    note: str = ""
