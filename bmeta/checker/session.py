"""One run of the checker: it settles the contexts, and then judges each different rule once.

Repairs for refuted rules come in a second pass, so that no verdict waits for one.
"""

import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from bmeta import pool
from bmeta.atelier.project.files import Files
from bmeta.atelier.project.gaps import DAMAGED, UNSUPPORTED
from bmeta.atelier.project.proof_names import sets_sought_with_a_carrier
from bmeta.atelier.rules import long_names
from bmeta.atelier.theories import LANGUAGE, is_patch_prover
from bmeta.checker.atelier.constants.facts import digest
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.in_scope import Doubts, Withheld
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.saved_proofs import SavedProofs
from bmeta.checker.cache import Cache
from bmeta.checker.judging import Job, Judgement, judge, lost, placed
from bmeta.checker.repairing import no_repairs, seek_repairs
from bmeta.checker.satisfiability import GroupSatisfiability
from bmeta.checker.scopes import ContextError, Scopes
from bmeta.checker.verdicts import ERROR, FINDINGS, NO_MODEL, WARNING, Notice, Verdict, worst
from bmeta.checker.withholding import Withholding, everything_withheld
from bmeta.notation.source import Rule

DEFAULT_TIMEOUT = 10
_GRACE = 2  # seconds that a worker gets, beyond the time limit, to stop by itself


@dataclass(frozen=True)
class Options:
    timeout: float = DEFAULT_TIMEOUT
    allowed: Kinds = frozenset()
    maxint: int | None = None  # wins over that of any project
    minint: int | None = None
    reads_projects: bool = True
    workers: int = 1
    cache: Path | None = None
    derives: bool = False  # tries the kernel on each proved rule
    repairs: bool = True  # seeks them for refuted Atelier B rules
    libraries: tuple[Path, ...] = ()  # more folders of components and definition files
    explains: bool = False  # keeps the steps that each rule took

    @property
    def kernel_seconds(self) -> float:
        """The time to derive a rule, on top of its own."""
        return self.timeout / 2 if self.derives else 0


class _Plan(NamedTuple):
    """How one rule is to be judged in one scope."""

    job: Job
    key: str
    context: str  # the key of what it may assume
    troubles: list[Notice]  # with the properties that bear on it


def _call(work: Callable[..., Any], tasks: Sequence[Any], place: int) -> Any:
    return work(*tasks[place])


def run_in_workers(
    options: Options, work: Callable[..., Any], tasks: Sequence[Any], instead: Callable[[str], Any]
) -> Generator[Any, None, None]:
    """Runs tasks in workers. Each is a copy of this process, and needs only a task's number."""
    seconds = options.timeout + 2 * options.kernel_seconds + _GRACE
    yield from pool.in_order(
        partial(_call, work, tasks),
        range(len(tasks)),
        max(options.workers, 1),
        seconds,
        lambda _, cause: instead(cause),
    )


def _of_all_components(verdicts: list[Verdict]) -> Verdict:
    verdict = worst(verdicts)
    if not (verdict.component and is_patch_prover(verdict.file)):
        return verdict
    alike = [other for other in verdicts if other.verdict == verdict.verdict]
    if verdict.verdict == "proved":
        verdict.component = ", ".join(other.component for other in alike)
        assumed = {tuple(fact.items()) for other in alike for fact in other.assumed}
        verdict.assumed = [dict(fact) for fact in sorted(assumed)]
        verdict.warnings = list(dict.fromkeys(w for other in alike for w in other.warnings))
        underived = next((other for other in alike if not other.derived), None)
        derived = {d["sequent"]: d for other in alike for d in other.derived}
        verdict.derived = [] if underived else list(derived.values())
        if underived:
            verdict.method, verdict.not_derived = underived.method, underived.not_derived
        verdict.context_has_a_model = all(other.context_has_a_model for other in alike)
    else:
        verdict.details = [
            ("in", verdict.component),
            *(verdict.details or [("because", verdict.message)]),
        ]
        verdict.message = f"in {verdict.component}: {verdict.message}"
    verdict.cached = all(other.cached for other in verdicts)
    return verdict


def _may_be_repaired(verdict: Verdict, plans: Sequence[_Plan]) -> bool:
    """Says whether to seek repairs. A proof from properties that are in doubt would be none."""
    is_sound = not any(plan.troubles or plan.job.withheld for plan in plans)
    return verdict.verdict == "refuted" and plans[0].job.rule.language == LANGUAGE and is_sound


class Session:
    """`folders` are those being checked, in which components may be sought."""

    def __init__(self, options: Options, folders: Sequence[Path] = ()) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), pool.RECURSION_LIMIT))
        self.options, self._cache = options, Cache(options.cache)
        files = Files(folders, options.libraries)
        self.scopes = Scopes(files, options.reads_projects, options.maxint, options.minint)
        self._scripts = SavedProofs(files)
        run = partial(run_in_workers, options)
        self._withholding = Withholding(options.timeout, self._cache, run)
        self._satisfiability = GroupSatisfiability(options.timeout, self._cache, run)
        self._notices: dict[tuple[Any, ...], Notice] = {}
        self._to_repair: list[tuple[Verdict, list[_Plan]]] = []

    @property
    def notices(self) -> list[Notice]:
        """The messages about components and contexts, and not about one rule."""
        return list(self._notices.values())

    def _note(self, notice: Notice) -> None:
        if self._notices.setdefault(notice[1:], notice).severity != ERROR:
            self._notices[notice[1:]] = notice

    def give_context(self, text: str, path: Path) -> None:
        """Sets the context of every rule, in place of its project. Raises `ContextError`."""
        knowledge = self.scopes.give(text, path)
        self._satisfiability.settle((knowledge, group) for group in knowledge.groups)
        for notice in self._satisfiability.troubles(knowledge).values():
            if notice.severity == ERROR:
                raise ContextError(f"line {notice.line}, column {notice.column}: {notice.message}")
            self._note(notice)

    def _prepare(self, uses: list[tuple[frozenset[str], Knowledge]]) -> None:
        named = [(names, k) for names, k in dict.fromkeys(uses) if k.assumed(names)]
        self._satisfiability.settle([
            *((k, group) for names, k in named for group in k.open_groups(names)),
            *((k, g) for k in dict.fromkeys(k for _, k in named) for g in k.groups if g.is_closed),
        ])  # fmt: skip
        for notice in self._withholding.settle(named):
            self._note(notice)
        for knowledge in dict.fromkeys(k for _, k in uses):
            for gap in knowledge.scope.gaps:
                self._note(Notice(ERROR if gap.kind == DAMAGED else WARNING, *gap.place, gap.cause))
            for notice in self._satisfiability.troubles(knowledge).values():
                if notice.severity != NO_MODEL:
                    self._note(notice)

    def _withheld(self, rule: Rule, names: frozenset[str], knowledge: Knowledge) -> Withheld | None:
        # Predicates that a user gives are assumed as they stand, except to prove them defined.
        if not (knowledge.scope.name or Path(rule.file).stem.endswith("_wd")):
            return None
        if cause := self.scopes.meaning_in_a_proof(rule, frozenset(filter(knowledge.knows, names))):
            return everything_withheld(knowledge, cause)
        if sets := names.intersection(knowledge.scope.sets):
            for name in sorted(sets & sets_sought_with_a_carrier(rule)):
                cause = f"it may match Atelier B's declaration of {name}, which is not well typed"
                return everything_withheld(knowledge, cause)
        return self._withholding.of(knowledge, names)

    def _plan(self, rule: Rule, names: frozenset[str], knowledge: Knowledge) -> _Plan:
        troubles, gaps = (
            self._satisfiability.troubles(knowledge),
            knowledge.scope.gaps if names else (),
        )
        bearing = knowledge.bearing_on(names, list(troubles))
        doubts = Doubts(
            tuple(str(gap) for gap in gaps if not gap.in_invariant),
            tuple(troubles[group].message for group in bearing if group.is_closed),
        )
        withheld = self._withheld(rule, names, knowledge)
        context, options, base = knowledge.key(names), self.options, knowledge.base
        if withheld:
            context = digest([context, withheld.without_them.key(names), withheld.cause])
        key = digest([
            rule.language, rule.text, rule.fault, rule.directions, is_patch_prover(rule.file),
            context, doubts, [gap.in_invariant for gap in gaps],
            options.timeout, sorted(options.allowed), base.maxint, base.minint,
            options.derives, options.explains,
        ])  # fmt: skip
        job = Job(rule, knowledge, doubts, withheld)
        return _Plan(job, key, context, [troubles[group] for group in bearing])

    def _if_it_can_be_read(self, judgement: Judgement, job: Job) -> Judgement:
        """Turns a check that was cut short into an error, unless the rule parses and has a type."""
        if not judgement.was_cut_short:
            return judgement
        seconds = max(self.options.timeout, DEFAULT_TIMEOUT)
        (read,) = pool.in_order(
            lambda _: judge(job, self.options.allowed, 0), [0], 1, seconds, lambda _, why: lost(why)
        )
        if read.was_cut_short:
            cause = f"it cannot be read: {read.verdict.message}"
            verdict = Verdict("error", cause, steps=judgement.verdict.steps)
            return Judgement(verdict, is_repeatable=False)
        return read if read.verdict.verdict == "error" else judgement

    def _judgements(self, plans: Sequence[_Plan]) -> Generator[Judgement, None, None]:
        """Yields one judgement for each plan, from the cache or from a worker."""
        known: dict[str, Judgement] = {}
        new: dict[str, tuple[Job, Kinds, float, float, bool]] = {}
        options = self.options
        settings = options.allowed, options.timeout, options.kernel_seconds, options.explains
        for plan in {plan.key: plan for plan in plans}.values():
            if impossible := [n.message for n in plan.troubles if n.severity == ERROR]:
                known[plan.key] = Judgement(Verdict("error", impossible[0]))
            elif stored := self._cache.get(plan.key):
                known[plan.key] = Judgement.from_json(stored)
            else:
                new[plan.key] = plan.job, *settings
        with closing(run_in_workers(self.options, judge, list(new.values()), lost)) as results:
            for plan in plans:
                if plan.key not in known:
                    known[plan.key] = self._if_it_can_be_read(next(results), plan.job)
                    if known[plan.key].is_repeatable:
                        self._cache.put(plan.key, known[plan.key].to_json())
                yield known[plan.key]

    def _verdict(self, plan: _Plan, judgement: Judgement) -> Verdict:
        verdict, scope = placed(judgement, plan.job.rule), plan.job.knowledge.scope
        verdict.component = scope.name
        integers = self.scopes.integers(verdict.file)
        verdict.integers = {
            "maxint": integers.maxint,
            "minint": integers.minint,
            "from": integers.file,
        }
        if verdict.depends_on and self.scopes.lacks_its_component(verdict.file):
            absent = f"no component {Path(verdict.file).stem.removesuffix('_wd')} was found"
            verdict.message += f"; {absent}"
            verdict.details.insert(1, ("", absent))
        for gap in scope.gaps if verdict.verdict == "needs-context" else ():
            if gap.kind != UNSUPPORTED and not gap.in_invariant:
                self._note(Notice(ERROR, *gap.place, gap.cause))
        for notice in plan.troubles if verdict.verdict == "proved" else ():
            if notice.severity == NO_MODEL:
                verdict.context_has_a_model = False
                verdict.warnings.append(f"{notice.message}: without one, `proved` means nothing")
                self._note(notice)
        return verdict

    def verdicts(self, rules: Sequence[Rule]) -> Iterator[Verdict]:
        rules = [self.scopes.in_its_project(rule) for rule in rules]
        names = [long_names(rule.text) for rule in rules]
        scopes = [self.scopes.of(rule, own) for rule, own in zip(rules, names, strict=True)]
        self._prepare(
            [(own, k) for own, several in zip(names, scopes, strict=True) for k in several]
        )
        plans = [
            [self._plan(rule, own, knowledge) for knowledge in several]
            for rule, own, several in zip(rules, names, scopes, strict=True)
        ]
        for file in dict.fromkeys(r.file for r in rules if r.language == LANGUAGE):
            for notice in self._scripts.missing_rules(file) if self.options.reads_projects else ():
                self._note(notice)
        originals: dict[tuple[str, ...], Verdict] = {}
        with closing(self._judgements([plan for several in plans for plan in several])) as results:
            for several in plans:
                judged = [(plan, next(results)) for plan in several]
                verdict = _of_all_components([self._verdict(*pair) for pair in judged])
                if self.options.repairs and _may_be_repaired(verdict, several):
                    judged_worst = sorted(judged, key=lambda j: j[1].verdict.verdict != "refuted")
                    self._to_repair.append((verdict, [plan for plan, _ in judged_worst]))
                if verdict.verdict in FINDINGS and self.options.reads_projects:
                    verdict.used_by = self._scripts.proofs_that_name(several[0].job.rule)
                shape = judged[0][1].shape, *(plan.context for plan in several)
                if shape[0] and (first := originals.setdefault(shape, verdict)) is not verdict:
                    verdict.repeats = f"{first.name} ({first.file}:{first.line})"
                yield verdict

    def repaired(self) -> Generator[Verdict, None, None]:
        """Seeks repairs for the refuted rules so far. Yields each verdict that gets some."""
        waiting, self._to_repair = self._to_repair, []
        keys = [digest(["repairs", *(plan.key for plan in plans)]) for _, plans in waiting]
        known = {key: self._cache.get(key) for key in keys}
        new = {
            key: ([plan.job for plan in plans], self.options.allowed, self.options.timeout)
            for key, (_, plans) in zip(keys, waiting, strict=True)
            if known[key] is None
        }
        with closing(
            run_in_workers(self.options, seek_repairs, list(new.values()), no_repairs)
        ) as results:
            for key, (verdict, _) in zip(keys, waiting, strict=True):
                if known[key] is None:
                    known[key], is_repeatable = next(results)
                    if is_repeatable:
                        self._cache.put(key, known[key])
                if known[key]:
                    verdict.repairs = list(known[key])
                    yield verdict
