"""What an audit gives. Its standings are in the order in which an engineer must know of them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bmeta.checker.audit.contradictions import CONTRADICTORY, UNKNOWN
from bmeta.checker.verdicts import Verdict

DISPUTED = "proved by Atelier B, and false"
VACUOUS = "proved only by contradictory hypotheses"
FALSE, TRUE = "false", "unproved, and true"
OPEN, AGREED = "undecided", "proved"
STANDINGS = (DISPUTED, VACUOUS, FALSE, TRUE, OPEN, AGREED)
FINDINGS = (DISPUTED, VACUOUS, FALSE)


class Quote(NamedTuple):
    """One conjunct of a component, whole."""

    predicate: str
    file: str
    line: int
    column: int
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.predicate}"


@dataclass
class Goal:
    """An obligation, an assertion, a constraint, or the claim that a conjunct is well defined."""

    verdict: Verdict
    tag: str = ""  # what Atelier B calls it
    atelier: str | None = None  # `proved` or `unproved`, if a record says which
    state: str = ""  # as that record has it
    rules: list[str] = field(default_factory=list)  # the user's, that its script applies
    contradiction: list[str] = field(default_factory=list)  # on which alone its proof rests

    @property
    def standing(self) -> str:
        if self.verdict.verdict == "refuted":
            return DISPUTED if self.atelier == "proved" else FALSE
        if self.verdict.verdict != "proved":
            return OPEN
        return VACUOUS if self.contradiction else TRUE if self.atelier == "unproved" else AGREED

    def rows(self) -> list[tuple[str, str]]:
        rows = [("goal", self.verdict.text), ("for", self.tag), ("Atelier B", self.state)]
        rows += [("" if n else "applies", rule) for n, rule in enumerate(self.rules)]
        rows += [("" if n else "rests on", text) for n, text in enumerate(self.contradiction)]
        return [*(row for row in rows if row[1]), *self.verdict.rows()]

    def to_json(self) -> dict[str, Any]:
        own = self.verdict.to_json()
        return {
            **{name: own[name] for name in _SHOWN},
            "standing": self.standing, "tag": self.tag, "atelier": self.atelier,
            "state": self.state, "rules": self.rules, "contradiction": self.contradiction,
        }  # fmt: skip


_SHOWN = (
    "name", "file", "line", "column", "text", "verdict", "method", "message", "values", "warnings",
    "seconds", "cached", "steps",
)  # fmt: skip


@dataclass
class ComponentResult:
    name: str
    file: str
    context: str = UNKNOWN  # of its constraints, properties and invariant together
    message: str = "it was not judged"
    conjuncts: list[Quote] = field(default_factory=list)  # that clash, or that got no model
    definedness: list[Goal] = field(default_factory=list)  # of each conjunct that may lack it
    parameters: list[Goal] = field(default_factory=list)  # that they meet each constraint

    @property
    def is_contradictory(self) -> bool:
        return self.context == CONTRADICTORY

    def rows(self) -> list[tuple[str, str]]:
        rows = [("because", self.message)]
        for quote in self.conjuncts:
            rows += [("", str(quote)), *(("warning", text) for text in quote.warnings)]
        return rows

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name, "file": self.file, "context": self.context, "message": self.message,
            "conjuncts": [quote._asdict() for quote in self.conjuncts],
            "definedness": [goal.to_json() for goal in self.definedness],
            "parameters": [goal.to_json() for goal in self.parameters],
        }  # fmt: skip
