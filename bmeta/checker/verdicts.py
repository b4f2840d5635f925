"""What checking a rule gives."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, fields
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from bmeta.decide.provers.interface import Proof, method_of
from bmeta.notation.printer import excerpt

VERDICTS = ("refuted", "unguarded", "error", "needs-context", "unrefuted", "unsupported", "proved")
FINDINGS = ("refuted", "unguarded")
ERROR, NO_MODEL, WARNING = "error", "no-model", "warning"
_USES_LISTED = 10


class Notice(NamedTuple):
    """A message about a component or a context, and not about one rule."""

    severity: str
    file: str
    line: int
    column: int
    message: str

    @property
    def place(self) -> str:
        """Its file, with its line and column unless they are 0."""
        return "".join(f"{part}:" for part in (self.file, self.line, self.column) if part)

    def __str__(self) -> str:
        return f"{self.place} {self.message}"


def _use_rows(proofs: Sequence[str]) -> list[tuple[str, str]]:
    more = f"and {len(proofs) - _USES_LISTED:,} more; " if proofs[_USES_LISTED:] else ""
    texts = [*proofs[:_USES_LISTED], f"{more}other proofs may use it without naming it"]
    return [("" if n else "used by", text) for n, text in enumerate(texts)] if proofs else []


@dataclass(slots=True)
class Verdict:
    verdict: str
    message: str
    method: str = ""  # how it was proved, or how the counterexample was found
    values: dict[str, str] = field(default_factory=dict)  # a counterexample, as B text
    details: list[tuple[str, str]] = field(default_factory=list)  # labelled lines for a reader
    repairs: list[str] = field(default_factory=list)  # each alone makes the rule provable
    warnings: list[str] = field(default_factory=list)
    name: str = ""
    file: str = ""
    line: int = 0
    column: int = 0
    seconds: float = 0.0
    kind: str = ""  # of an unguarded rule
    application: dict[str, Any] | None = None  # its hypotheses, goal and successors, as B text
    text: str = ""  # of the rule
    component: str = ""  # in whose scope it was judged
    assumed: list[dict[str, str]] = field(default_factory=list)  # each a predicate, and where from
    depends_on: list[str] = field(default_factory=list)  # the names that need a context
    other_values: dict[str, str] = field(default_factory=dict)  # of constants that it does not name
    context_has_a_model: bool = True  # not known, if false
    repeats: str = ""  # an earlier rule that is the same but for the names of jokers
    cached: bool = False
    derived: list[dict[str, str]] = field(default_factory=list)  # each a sequent, and its file
    not_derived: str = ""  # why not, if the kernel was asked
    integers: dict[str, Any] = field(default_factory=dict)  # MAXINT, MININT, and where from
    steps: list[dict[str, Any]] = field(default_factory=list)  # with --explain, those it took
    used_by: list[str] = field(default_factory=list)  # the saved proofs that name a bad rule

    def to_json(self) -> dict[str, Any]:
        """Returns its fields, each as a copy. Nothing within a field is ever changed."""
        return {name: copy(getattr(self, name)) for name in _FIELDS}

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Verdict":
        """Reads one from the cache."""
        details = [(label, text) for label, text in stored["details"]]
        return Verdict(**{**stored, "details": details, "cached": True})

    def repair_rows(self) -> list[tuple[str, str]]:
        return [("or" if n else "add", repair) for n, repair in enumerate(self.repairs)]

    def _step_rows(self) -> Iterator[tuple[str, str]]:
        width = max((len(step["step"]) for step in self.steps), default=0)
        for in_round, steps in groupby(self.steps, itemgetter("round")):
            for place, step in enumerate(steps):
                text = (
                    f"{step['step']:{width}} {step['seconds'] * 1000:8,.1f} ms  {step['outcome']}"
                )
                yield "" if place else in_round, text.rstrip()
                if step["rests_on"]:
                    yield "rests on", step["rests_on"]

    def rows(self) -> list[tuple[str, str]]:
        rows = list(self.details)
        if not rows and self.verdict != "proved":
            rows.append(("because", self.message))
        rows += self.repair_rows()
        for derived in self.derived:
            rows += [("derived", derived["sequent"]), ("proof in", derived["file"])]
        if self.not_derived:
            rows.append(("kernel", f"not derived: {self.not_derived}"))
        rows += _use_rows(self.used_by)
        rows += [("warning", warning) for warning in self.warnings]
        if self.repeats:
            rows.append(("repeats", self.repeats))
        return [*rows, *self._step_rows()]

    @property
    def title(self) -> str:
        """The rule's name, with how it was proved or how it is unguarded."""
        note = self.method if self.verdict == "proved" else self.kind
        how = ", ".join(filter(None, [note, "cached" if self.cached else ""]))
        return f"{self.name}  ({how})" if how else self.name

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}:" + (f"{self.column}:" if self.verdict == "error" else "")

    def __str__(self) -> str:
        rows = [f"  {label:10}  {text}" for label, text in self.rows()]
        return "\n".join(
            [f"{self.place} {self.verdict}  {self.title if self.kind else self.name}", *rows]
        )


_FIELDS = [own.name for own in fields(Verdict)]


@dataclass(slots=True)
class Proved(Verdict):
    """The verdict `proved`, until its proofs have been offered to the kernel."""

    proofs: Sequence[Proof] = ()

    @staticmethod
    def by(proofs: Sequence[Proof], message: str) -> "Proved":
        if not proofs:
            raise ValueError("a rule with no proof is not proved")
        return Proved("proved", message, method_of(proofs), proofs=proofs)


def grounds_of(verdict: Verdict) -> str:
    """Says what a proof rests on, unless that is just one step on one claim as it stands."""
    proofs = verdict.proofs if isinstance(verdict, Proved) else ()
    if len(proofs) > 1:
        provers = Counter(proof.prover for proof in proofs)
        return ", ".join(
            f"{count} of {len(proofs)} claims by {by}" for by, count in provers.items()
        )
    return ", ".join(excerpt(p) for proof in proofs if proof.is_narrowed for p in proof.hypotheses)


def worst(verdicts: Sequence[Verdict]) -> Verdict:
    return min(verdicts, key=lambda verdict: VERDICTS.index(verdict.verdict))
