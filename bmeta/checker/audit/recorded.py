"""What to ask of a `.pog`, and what its `.pmi` says of each goal."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from bmeta.atelier.project.clauses import tokens_of
from bmeta.atelier.project.component import Component
from bmeta.atelier.records import (
    DamagedRecord,
    Formula,
    Obligation,
    ProofState,
    read_obligations,
    read_proof_states,
)
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.saved_proofs import SavedProofs
from bmeta.checker.audit.questions import Question, Task
from bmeta.checker.audit.results import Goal
from bmeta.checker.audit.sequents import Setting, text_of
from bmeta.checker.verdicts import ERROR, WARNING, Notice, Verdict
from bmeta.notation.source import Unreadable, read_file
from bmeta.notation.syntax import Node, free_in

_ATELIER = {True: "proved", False: "unproved", None: None}
_SECONDS_TO_COPY = 10  # a copy or a checkout gives its files times that differ by about this much


def damage_notice(damage: DamagedRecord) -> Notice:
    return Notice(ERROR, damage.file, damage.line, 0, damage.cause)


def _read(formulas: Iterable[Formula]) -> list[Node | None]:
    return [formula if isinstance(formula, Node) else None for formula in formulas]


def _words(text: str) -> Counter[str]:
    """Counts what stays the same when Atelier B lays a component out anew."""
    words = Counter[str]()
    for kind, word, *_ in tokens_of(text):
        if kind == "NUMBER":
            words[word.lstrip("0") if word.isdecimal() else f"{int(word, 16)}".lstrip("0")] += 1
        elif kind in ("NAME", "INFIX") and not word.isupper():
            words[word] += 1
    return words


def staleness(record: Path, source: Component, lost: Sequence[str]) -> Iterator[Notice]:
    """Says if the source has changed since: by its time, Atelier B's copy, or a `lost` name."""
    cause = ""
    with suppress(OSError):
        if source.path.stat().st_mtime > record.stat().st_mtime + _SECONDS_TO_COPY:
            cause = f"it is older than {source.path}"
    with suppress(Unreadable, ValueError):
        copy = record.parent / "expand_src" / source.path.name
        if _words(read_file(copy)[1]) != _words(source.text):
            cause = f"it is older than {source.path}, which differs from Atelier B's copy {copy}"
    if lost:
        cause = f"it is older than {source.path} or a machine that it names: {lost[0]} is gone"
    if cause:
        yield Notice(WARNING, str(record), 0, 0, f"{cause}; generate the obligations again")


class RecordAudit:
    """Raises `DamagedRecord` if the obligations cannot be read."""

    def __init__(self, path: Path, integers: Context, scripts: SavedProofs) -> None:
        self._path, self._integers, self._scripts = path, integers, scripts
        self._record = read_obligations(path)
        self._settings: dict[object, Setting] = {}
        self.notices: list[Notice] = []
        self.tasks = list(self._tasks())

    def names_lost_from(self, sources: Iterable[Component]) -> list[str]:
        """Returns the names in its shared hypotheses that none of these components declares."""
        formulas = (f for group in self._record.groups.values() for f in _read(group.hypotheses))
        names = {
            name.partition("$")[0].rpartition(".")[2] for name in free_in(filter(None, formulas))
        }
        return sorted(names.difference(*(source.places for source in sources)))

    def _states(self) -> tuple[ProofState, ...] | None:
        file, goals = self._path.with_suffix(".pmi"), len(self._record.goals)
        if not os.path.lexists(file):
            return None
        try:
            recorded = read_proof_states(file)
        except DamagedRecord as damage:
            self.notices.append(damage_notice(damage))
            return None
        if (states := recorded.of(self._record)) is None:
            count = len(recorded.entries)
            how = (
                f"it has {count:,} states for {goals:,} goals"
                if count != goals
                else "its tags differ"
            )
            cause = f"it does not match {self._path.name}: {how}, so no state is shown"
            self.notices.append(Notice(WARNING, str(file), 0, 0, cause))
        return states

    def _setting(self, obligation: Obligation) -> Setting:
        key = obligation.groups, tuple(obligation.own_sets.items())
        if key not in self._settings:
            formulas = _read(f for group in obligation.groups for f in group.hypotheses)
            hints = {name: t for group in obligation.groups for name, t in group.types.items()}
            # Nothing can give an enumerated set other elements, though a record may leave it out.
            declared = (pair for g in self._record.groups.values() for pair in g.sets.items())
            sets = {name: elements for name, elements in declared if elements} | obligation.sets
            self._settings[key] = Setting(formulas, sets, self._integers, hints)
        return self._settings[key]

    def _tasks(self) -> Iterator[Task]:
        states, names = self._states(), self._record.names(self._path.stem)
        for place, (obligation, recorded) in enumerate(self._record.goals):
            verdict = Verdict("unsupported", "", name=names[place], file=str(self._path))
            verdict.line, goal, question = recorded.line, Goal(verdict, recorded.tag), None
            if states:
                state = states[place]
                goal.atelier, goal.state = _ATELIER[state.proved], state.state
                goal.rules = self._scripts.rules_applied_by(state.script, self._path)
            if isinstance(conclusion := recorded.conclusion, Node):
                local = _read((*obligation.hypotheses, *recorded.hypotheses))
                setting, verdict.text = self._setting(obligation), text_of(conclusion)
                hints = obligation.own_types
                question = Question(setting, local, conclusion, "true where defined", hints)
            else:
                verdict.message = conclusion.cause
            yield Task(goal, question)
