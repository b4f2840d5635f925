"""One audit: it reads everything, settles the shared hypotheses, and then judges each goal once."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from bmeta import pool
from bmeta.atelier.project.files import SUFFIXES, Files
from bmeta.atelier.project.gaps import DAMAGED, NotFound
from bmeta.atelier.records import DamagedRecord
from bmeta.checker.atelier.constants.facts import digest
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.saved_proofs import SavedProofs
from bmeta.checker.audit.components import ComponentAudit
from bmeta.checker.audit.contradictions import (
    CONTRADICTORY,
    UNKNOWN,
    Satisfiability,
    satisfiability_of,
)
from bmeta.checker.audit.questions import (
    Question,
    Task,
    answer,
    by_a_contradiction,
    lost,
    was_lost,
)
from bmeta.checker.audit.recorded import RecordAudit, damage_notice, staleness
from bmeta.checker.audit.results import ComponentResult, Goal
from bmeta.checker.audit.sequents import Setting, text_of
from bmeta.checker.cache import Cache
from bmeta.checker.satisfiability import settled
from bmeta.checker.scopes import Scopes
from bmeta.checker.session import Options, run_in_workers
from bmeta.checker.verdicts import ERROR, WARNING, Notice, Verdict
from bmeta.folders import Found, files_below

_RECORD = ".pog"
_PLACE = ("name", "file", "line", "column", "text", "warnings")
_TURNS_OF_A_COMPONENT = 4
_LEFT = "it was not judged"


class NothingToAudit(Exception):
    pass


def _is_wanted(path: Path) -> bool:
    return path.suffix.lower() in (*SUFFIXES, _RECORD)


def _files_of(path: Path, files: Files) -> list[Found]:
    """Returns the components and records that a path stands for. Raises `NothingToAudit`."""
    if not os.path.lexists(path):
        raise NothingToAudit(f"{path}: no such file or folder")
    if path.is_dir():
        found = sorted(files_below(path, _is_wanted))
        kept = [f for f in found if f.path.suffix.lower() == _RECORD or not files.is_a_copy(f.path)]
        if not kept:
            raise NothingToAudit(f"{path}: no component and no {_RECORD} file in this folder")
        return kept
    if not _is_wanted(path):
        raise NothingToAudit(f"{path}: expected a folder, a component or a {_RECORD} file")
    folders = filter(None, (files.database_around(path), path.parent))
    records = (f / f"{path.stem}{end}{_RECORD}" for f in folders for end in ("", "_wd"))
    is_a_record = path.suffix.lower() == _RECORD
    return [*map(Found, [path] if is_a_record else [path, *filter(os.path.lexists, records)])]


class Audit:
    """Reads the paths at once, and `judge` then fills in the verdicts."""

    def __init__(self, options: Options, paths: Sequence[Path]) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), pool.RECURSION_LIMIT))
        self.options, self._cache = options, Cache(options.cache)
        self._files = Files([path for path in paths if path.is_dir()], options.libraries)
        self._scopes = Scopes(self._files, True, options.maxint, options.minint)
        self._scripts = SavedProofs(self._files)
        self._components: list[ComponentAudit] = []
        self._obligations: list[Task] = []
        self._notices: list[Notice] = []
        found = {os.path.realpath(f.path): f for p in paths for f in _files_of(p, self._files)}
        for path, trouble in found.values():
            self._read(path, trouble)
        for goal, question in self._tasks:
            if question:
                goal.verdict.verdict, goal.verdict.message = "unrefuted", _LEFT

    def _read(self, path: Path, trouble: str) -> None:
        integers = self._scopes.integers(str(path))
        bounds = Context((), integers.maxint, integers.minint)
        if trouble or integers.fault:
            cause = trouble or f"the bounds of its integers are not known: {integers.fault}"
            self._notices.append(Notice(ERROR, str(path), 0, 0, cause))
        elif path.suffix.lower() == _RECORD:
            self._read_a_record(path, bounds)
        else:
            component = self._files.read(path)
            resolution, scope = self._scopes.resolution(component), self._scopes.scope(component)
            self._components.append(ComponentAudit(resolution, scope, bounds))
            for gap in scope.gaps:
                severity = ERROR if gap.kind == DAMAGED else WARNING
                self._notices.append(Notice(severity, *gap.place, gap.cause))

    def _read_a_record(self, path: Path, integers: Context) -> None:
        try:
            record = RecordAudit(path, integers, self._scripts)
        except DamagedRecord as damage:
            self._notices.append(damage_notice(damage))
            return
        self._obligations += record.tasks
        self._notices += record.notices
        with suppress(NotFound):
            source = self._files.named(path.stem.removesuffix("_wd"), path, widely=False)
            if not self._files.is_a_copy(source.path):
                around = self._scopes.resolution(source).around.instances
                is_whole = not any(instance.gaps for instance in around)
                gone = record.names_lost_from(i.component for i in around) if is_whole else []
                self._notices += staleness(path, source, gone)
            else:
                cause = f"its source is gone: there is only Atelier B's copy {source.path}"
                self._notices.append(Notice(WARNING, str(path), 0, 0, cause))

    @property
    def notices(self) -> list[Notice]:
        return list(dict.fromkeys(self._notices))

    @property
    def components(self) -> list[ComponentResult]:
        return [component.result for component in self._components]

    @property
    def assertions(self) -> list[Goal]:
        return [task.goal for component in self._components for task in component.assertions]

    @property
    def obligations(self) -> list[Goal]:
        return [task.goal for task in self._obligations]

    @property
    def _tasks(self) -> list[Task]:
        kinds = (
            tasks for c in self._components for tasks in (c.definedness, c.parameters, c.assertions)
        )
        own = (task for tasks in kinds for task in tasks)
        return [*own, *self._obligations]

    @property
    def size(self) -> int:
        """Counts the steps by which `judge` advances."""
        return len(self._tasks)

    @property
    def left(self) -> int:
        return sum(goal.verdict.message == _LEFT for goal, _ in self._tasks)

    def _satisfiability(
        self, settings: Sequence[Setting], turns: int = 1
    ) -> dict[Setting, Satisfiability]:
        """Gives each setting the time of so many goals."""
        options = replace(self.options, timeout=turns * self.options.timeout)
        questions = {setting.digest: (setting, options.timeout) for setting in settings}
        run = partial(run_in_workers, options)
        found = settled(satisfiability_of, questions, Satisfiability(UNKNOWN), self._cache, run)
        return {setting: Satisfiability(*found[setting.digest]) for setting in settings}

    def _answers(self, questions: Sequence[Question]) -> Iterator[Verdict]:
        """Yields a verdict for each, from the cache or from a worker. Equal ones are asked once."""
        settings = self.options.timeout, self.options.explains
        keys = [digest([question.key, settings]) for question in questions]
        stored = {key: self._cache.get(key) for key in dict.fromkeys(keys)}
        known = {key: Verdict.from_json(found) for key, found in stored.items() if found}
        new = {k: (q, *settings) for k, q in zip(keys, questions, strict=True) if k not in known}
        with closing(run_in_workers(self.options, answer, list(new.values()), lost)) as results:
            for key in keys:
                if key not in known:
                    known[key] = next(results)
                    if not was_lost(known[key]):
                        self._cache.put(key, known[key].to_json())
                yield known[key]

    def _without_clashes(self, found: dict[Setting, Satisfiability]) -> dict[Setting, Setting]:
        """Takes from each contradictory setting what clashes, until no clash is found."""
        sound: dict[Setting, Setting] = {}
        latest = {setting: (setting, own) for setting, own in found.items()}
        while fewer := {
            original: setting.without(own.places)
            for original, (setting, own) in latest.items()
            if own.word == CONTRADICTORY and own.places
        }:
            again = self._satisfiability(list(fewer.values()))
            latest = {original: (setting, again[setting]) for original, setting in fewer.items()}
            sound |= fewer
        return sound

    def judge(self, advance: Callable[[float], None]) -> None:
        """A goal under a clash is proved by it. It is asked without it, to see if it needs it."""
        quoted = {}
        recorded = dict.fromkeys(question.setting for _, question in self._obligations if question)
        found = self._satisfiability([c.setting for c in self._components], _TURNS_OF_A_COMPONENT)
        found |= self._satisfiability(list(recorded))
        for component in self._components:
            component.conclude(found[component.setting])
            quoted[component.setting] = [*map(str, component.result.conjuncts)]
        sound = self._without_clashes(found)

        def judge(tasks: Sequence[Task], advance: Callable[[float], None]) -> None:
            asked = [(goal, question) for goal, question in tasks if question]
            questions = [replace(q, setting=sound.get(q.setting, q.setting)) for _, q in asked]
            for verdict, (goal, question) in zip(self._answers(questions), asked, strict=True):
                if (setting := question.setting) in sound and verdict.verdict != "proved":
                    verdict = by_a_contradiction(verdict, found[setting])
                    clash = [text_of(setting.formulas[n]) for n in found[setting].places]
                    goal.contradiction = quoted.get(setting, clash)
                goal.verdict = replace(verdict, **{n: getattr(goal.verdict, n) for n in _PLACE})
                advance(1)

        judge(self._tasks, advance)
        judge([task for c in self._components for task in c.with_lemmas()], lambda _: None)
