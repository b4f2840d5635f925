"""Tries goals, those with the fewest adversarial changes first, until the rule goes wrong."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations, islice, tee
from random import Random
from typing import NamedTuple

from bmeta.atelier.applier import Applier
from bmeta.atelier.jokers import names_in
from bmeta.atelier.matching import Filter, IllFormed
from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import (
    BINDER,
    CAPTURE,
    KINDS,
    LIST,
    ORDER,
    OVERLOADED,
    UNDEFINED,
    Kinds,
)
from bmeta.checker.atelier.search.adversarial_goals import Change, PlainGoal, plain_goals
from bmeta.checker.atelier.search.evidence import WrongStep, confirmed
from bmeta.checker.atelier.search.shapes import formulas_of, shapes
from bmeta.checker.atelier.search.trial import Trial, trial_of
from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step, refute
from bmeta.decide.limits import GLANCE, QUICK, STEADY, THOROUGH, Budget
from bmeta.decide.portfolio import (
    GUIDED_MODELS,
    SMALL_MODELS,
    UNBOUNDED_MODELS,
    UNFOLDED_MODELS,
    Z3_MODELS,
    select,
)
from bmeta.decide.problem import Problem
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.types import BOOL, PRED
from bmeta.oracles.evaluation import proof_step
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.model import Model

# The refuters that each goal meets at once. An unchanged goal also meets the last two, so that
# no change is blamed where none is needed.
_SMALL = [Step(SMALL_MODELS, QUICK._replace(small_cases=limits.CASES_PER_APPLICATION))]
_UNBOUNDED = [Step(UNBOUNDED_MODELS, QUICK)]
_UNFOLDED = [Step(UNFOLDED_MODELS, STEADY)]
_DEEPER = (SMALL_MODELS, GUIDED_MODELS, Z3_MODELS)


@dataclass(frozen=True)
class Finding:
    wrong: WrongStep
    changes: tuple[Change, ...]
    problem: Problem  # to which its model is a counterexample
    model: Model
    spelt_out: bool = False  # a joker had to match more than a name

    @cached_property
    def kinds(self) -> list[str]:
        """Returns the kinds of its causes, the root one first. Plain values alone give none."""
        caused = {change.how.kind for change in self.changes}
        if self.wrong.application.out_of_order:
            return [ORDER]
        if LIST in caused:
            return [LIST]
        if not self.wrong.goal_has_a_type:
            return [OVERLOADED]
        effects = {proof_step.NO_TYPE: OVERLOADED, proof_step.UNDEFINED: UNDEFINED}
        found = [kind for kind in (BINDER, CAPTURE) if kind in caused]
        return found + [kind for seen, kind in effects.items() if seen in self.wrong.truth_values]


class Candidate(NamedTuple):
    """A plain goal with some changes, to which the rule applies."""

    plain: PlainGoal
    changes: tuple[Change, ...]
    trial: Trial


def _combinations(changes: Sequence[Change]) -> Iterator[tuple[Change, ...]]:
    """Yields each change alone, and then pairs in turn with larger sets."""
    yield from ((change,) for change in changes)
    random = Random(0)
    for pair in sorted(combinations(changes, 2), key=lambda p: sum(c.choice > 0 for c in p)):
        yield pair
        if len(changes) > 2:
            yield tuple(random.sample(changes, random.randint(3, min(len(changes), 5))))


def _in_turn(sources: list[Iterator[Candidate]]) -> Iterator[Candidate]:
    while sources:
        for source in list(sources):
            if found := next(source, None):
                yield found
            else:
                sources.remove(source)


class Finder:
    """Seeks wrong applications. Raises `Unsupported` on a guard that has no meaning here."""

    def __init__(self, rule: TheoryRule, context: Context, clock: Clock) -> None:
        self.applier, self.context, self.clock = Applier(rule, context.maxint), context, clock
        self.rule, self.shapes = rule, list(shapes(rule))
        self.taken = {*context.constants, *(n for n in names_in(*formulas_of(rule)) if len(n) > 1)}
        self._streams: dict[Kinds, tuple[list[Candidate], Iterator[Candidate]]] = {}

    def candidate(self, plain: PlainGoal, changes: tuple[Change, ...] = ()) -> Candidate | None:
        with suppress(IllFormed):
            if trial := trial_of(self.applier, plain.changed(changes), self.context, self.clock):
                return Candidate(plain, changes, trial)
        return None

    def _unchanged(self, hints: Filter = {}) -> Iterator[Candidate]:
        sources = [
            map(self.candidate, plain_goals(shape, self.taken, hints)) for shape in self.shapes
        ]
        return islice(_in_turn([filter(None, source) for source in sources]), limits.PLAIN_GOALS)

    def _changed(self, plain: PlainGoal, without: Kinds) -> Iterator[Candidate]:
        # It takes a change to show that a guard comes too early, and then the kind is ORDER.
        changes = [c for c in plain.changes() if not {c.how.kind, ORDER} <= without]
        chosen = islice(_combinations(changes), limits.CHANGES_PER_GOAL)
        yield from filter(None, (self.candidate(plain, changes) for changes in chosen))

    def _all_candidates(self, without: Kinds) -> tuple[list[Candidate], Iterator[Candidate]]:
        unchanged = list(self._unchanged())
        # A rule may apply only with a change, as under bnot(blvar(?)).
        chosen = [candidate.plain for candidate in unchanged] or [
            plain for shape in self.shapes for plain in islice(plain_goals(shape, self.taken), 4)
        ]
        sources = [self._changed(plain, without) for plain in chosen[: limits.GOALS_TO_CHANGE]]
        return unchanged, _in_turn(sources)

    def _candidates(self, count: int, without: Kinds) -> Iterator[Candidate]:
        """Yields the plain goals and `count` changed ones, which it keeps: most are refused."""
        unchanged, changed = self._streams.get(without) or self._all_candidates(without)
        kept, changed = tee(changed)
        self._streams[without] = unchanged, kept
        return chain(unchanged, islice(changed, count))

    def _finding(
        self, candidate: Candidate, problem: Problem, steps: Sequence[Step]
    ) -> Finding | None:
        if found := refute(problem, steps):
            for model in found.smallest_first():
                if wrong := confirmed(candidate.trial, model):
                    return Finding(wrong, candidate.changes, found.problem, model)
        return None

    def _least_changed(self, candidate: Candidate, found: Finding, without: Kinds) -> Finding:
        for dropped in candidate.changes if len(candidate.changes) > 1 else ():
            fewer = tuple(change for change in candidate.changes if change != dropped)
            if simpler := self.candidate(candidate.plain, fewer):
                for problem in simpler.trial.problems(without):
                    again = self._finding(simpler, problem, select(QUICK, SMALL_MODELS))
                    if again and without.isdisjoint(again.kinds):
                        return self._least_changed(simpler, again, without)
        return found

    def _attempts(
        self, budget: Budget, without: Kinds
    ) -> Iterator[tuple[Candidate, Problem, Sequence[Step]]]:
        tried, small = [], select(GLANCE, SMALL_MODELS) if budget == GLANCE else _SMALL
        for candidate in self._candidates(budget.goals, without):
            for problem in candidate.trial.problems(without):
                tried.append((candidate, problem))
                yield candidate, problem, small
                if not (candidate.changes or problem.shaped):
                    yield candidate, problem, _UNBOUNDED
                if not candidate.changes and budget.unfolded_rows > GLANCE.unfolded_rows:
                    yield candidate, problem, _UNFOLDED
        for candidate, problem in tried[: budget.applications]:
            if not problem.shaped:
                yield candidate, problem, _UNBOUNDED
        for step in select(budget, *_DEEPER) if budget in (STEADY, THOROUGH) else ():
            for candidate, problem in tried[: step.budget.applications]:
                yield candidate, problem, [step]

    def find(self, budget: Budget, without: Kinds = frozenset()) -> Finding | None:
        """Seeks a wrong application that needs none of these kinds."""
        for candidate, problem, steps in self._attempts(budget, without):
            found = self._finding(candidate, problem, steps)
            if found and without.isdisjoint(found.kinds):
                return self._least_changed(candidate, found, without)
        return None

    def realise(self, model: Model) -> Finding | None:
        """Finds a plain application in which the jokers have these values."""
        texts = {name: parse_atelier_b(text) for name, text in model.value_texts().items()}
        hints = {name: text for name, text in texts.items() if text.op in ("number", "string")}
        for candidate in self._unchanged(hints):
            plain = candidate.plain
            if not plain.agrees_with(texts):
                continue
            names = {name: plain.name_for(name) for name in texts}
            types = {
                names[n]: BOOL if t == PRED and n in plain.names else t
                for n, t in model.types.items()
            }
            values = {names[name]: value for name, value in model.values.items()}
            for problem in candidate.trial.problems(frozenset(KINDS), types):
                seeded = (
                    replace(
                        m,
                        sizes={**m.sizes, **model.sizes},
                        values={n: values.get(n, x) for n, x in m.values.items()},
                    )
                    for m in small_models(problem.formulas, 20, 1)
                )
                failing = (m for m in seeded if problem.fails_in(m, limits.FUEL_TO_CONFIRM))
                if completed := next(failing, None):
                    wrong = confirmed(candidate.trial, completed)
                    if wrong and not (found := Finding(wrong, (), problem, completed)).kinds:
                        return replace(found, spelt_out=plain.shape.rule != self.rule)
        return None

    def applies(self) -> bool:
        """Tells whether there is a goal on which its guards pass."""
        return next(self._candidates(1, frozenset()), None) is not None

    def is_usable(self) -> bool:
        """Tells whether it applies somewhere, with true hypotheses and subgoals."""
        candidates = islice(self._candidates(4, frozenset()), 6)
        uses = islice((problem for one in candidates for problem in one.trial.uses()), 6)
        tried = []
        for problem in uses:
            if refute(problem, _SMALL):
                return True
            tried.append(problem)
        steps = [*_UNBOUNDED, *select(STEADY, *_DEEPER)]
        return any(refute(problem, [step]) for step in steps for problem in tried)
