"""Tries scenes, the least twisted first, until the rule goes wrong in one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations, islice, tee
from random import Random
from typing import NamedTuple

from bmeta.atelier.applier import Applier
from bmeta.atelier.jokers import names_in
from bmeta.atelier.matching import Filter, IllFormed, instantiate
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
from bmeta.checker.atelier.search.evidence import WrongStep, confirmed
from bmeta.checker.atelier.search.scenes import Stage, Twist, stages
from bmeta.checker.atelier.search.shapes import shapes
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
from bmeta.notation.syntax import identifier
from bmeta.notation.types import BOOL, PRED
from bmeta.oracles.evaluation import proof_step
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.model import Model

_MOST_PLAIN, _MOST_TWISTED, _MOST_REFUSALS = 40, 6, 600
# The refuters that each goal meets at once. A goal without a twist also meets the last two, so that
# no twist is blamed where none is needed.
_SMALL = [Step(SMALL_MODELS, QUICK._replace(cases=limits.CASES_PER_APPLICATION))]
_UNBOUNDED = select(STEADY, UNBOUNDED_MODELS)
_UNFOLDED = select(QUICK, UNFOLDED_MODELS)
_DEEPER = (SMALL_MODELS, GUIDED_MODELS, Z3_MODELS)


@dataclass(frozen=True)
class Finding:
    wrong: WrongStep
    twists: tuple[Twist, ...]
    problem: Problem  # to which its model is a counterexample
    model: Model
    spelt_out: bool = False  # a joker had to match more than a name

    @cached_property
    def kinds(self) -> list[str]:
        """What it takes to go wrong so, the root cause first. None if plain values do it."""
        twisted = {twist.kind for twist in self.twists}
        if self.wrong.application.out_of_order:
            return [ORDER]
        if LIST in twisted:
            return [LIST]
        if not self.wrong.goal_has_a_type:
            return [OVERLOADED]
        effects = {proof_step.NO_TYPE: OVERLOADED, proof_step.UNDEFINED: UNDEFINED}
        found = [kind for kind in (BINDER, CAPTURE) if kind in twisted]
        return found + [kind for seen, kind in effects.items() if seen in self.wrong.standings]


class _Scenario(NamedTuple):
    stage: Stage
    twists: tuple[Twist, ...]
    trial: Trial


def _combinations(twists: Sequence[Twist]) -> Iterator[tuple[Twist, ...]]:
    """Each alone, and then pairs in turn with larger sets."""
    yield from ((twist,) for twist in twists)
    random = Random(0)
    for pair in sorted(combinations(twists, 2), key=lambda p: sum(t.choice > 0 for t in p)):
        yield pair
        if twists[2:]:
            yield tuple(random.sample(twists, random.randint(3, min(len(twists), 5))))


def _in_turn(sources: list[Iterator[_Scenario]]) -> Iterator[_Scenario]:
    while sources:
        for source in list(sources):
            if found := next(source, None):
                yield found
            else:
                sources.remove(source)


class Finder:
    """Its methods raise `Unsupported` if they come to a guard that has no meaning here."""

    def __init__(self, rule: TheoryRule, context: Context, clock: Clock) -> None:
        self.applier, self.context, self.clock = Applier(rule, context.maxint), context, clock
        self.rule, self.shapes = rule, list(shapes(rule))
        formulas = [rule.consequent, *rule.predicates, *(a for g in rule.guards for a in g.args)]
        self.taken = {*context.constants, *(name for name in names_in(*formulas) if name[1:])}
        self._streams: dict[Kinds, tuple[list[_Scenario], Iterator[_Scenario]]] = {}

    def _scenario(self, stage: Stage, twists: tuple[Twist, ...] = ()) -> _Scenario | None:
        with suppress(IllFormed):
            if trial := trial_of(self.applier, stage.scene(twists), self.context, self.clock):
                return _Scenario(stage, twists, trial)
        return None

    def _plain(self, hints: Filter = {}) -> Iterator[_Scenario]:
        sources = [map(self._scenario, stages(shape, self.taken, hints)) for shape in self.shapes]
        return islice(_in_turn([filter(None, source) for source in sources]), _MOST_PLAIN)

    def _twisted(self, stage: Stage, without: Kinds) -> Iterator[_Scenario]:
        # It takes a twist to show that a guard comes too early, and then the kind is ORDER.
        twists = [t for t in stage.twists() if not {t.kind, ORDER} <= without]
        chosen = islice(_combinations(twists), _MOST_REFUSALS)
        yield from filter(None, (self._scenario(stage, twists) for twists in chosen))

    def _all_scenarios(self, without: Kinds) -> tuple[list[_Scenario], Iterator[_Scenario]]:
        plain = list(self._plain())
        # A rule may apply only with a twist, as under bnot(blvar(?)).
        chosen = [scenario.stage for scenario in plain] or [
            stage for shape in self.shapes for stage in islice(stages(shape, self.taken), 4)
        ]
        return plain, _in_turn([self._twisted(stage, without) for stage in chosen[:_MOST_TWISTED]])

    def _scenarios(self, count: int, without: Kinds) -> Iterator[_Scenario]:
        """Most scenes are refused, so those that are not are kept for the next search."""
        plain, twisted = self._streams.get(without) or self._all_scenarios(without)
        kept, twisted = tee(twisted)
        self._streams[without] = plain, kept
        return chain(plain, islice(twisted, count))

    def _finding(
        self, scenario: _Scenario, problem: Problem, steps: Sequence[Step]
    ) -> Finding | None:
        if found := refute(problem, steps):
            for model in found.smallest_first():
                if wrong := confirmed(scenario.trial, model):
                    return Finding(wrong, scenario.twists, found.problem, model)
        return None

    def _least_twisted(self, scenario: _Scenario, found: Finding, without: Kinds) -> Finding:
        for dropped in scenario.twists if scenario.twists[1:] else ():
            fewer = tuple(twist for twist in scenario.twists if twist != dropped)
            if simpler := self._scenario(scenario.stage, fewer):
                for problem in simpler.trial.problems(without):
                    again = self._finding(simpler, problem, select(QUICK, SMALL_MODELS))
                    if again and without.isdisjoint(again.kinds):
                        return self._least_twisted(simpler, again, without)
        return found

    def _attempts(
        self, budget: Budget, without: Kinds
    ) -> Iterator[tuple[_Scenario, Problem, Sequence[Step]]]:
        tried = []
        for scenario in self._scenarios(budget.goals, without):
            for problem in scenario.trial.problems(without):
                tried.append((scenario, problem))
                yield scenario, problem, _SMALL
                if not (scenario.twists or problem.shaped):
                    yield scenario, problem, _UNBOUNDED
                if not scenario.twists and budget != GLANCE:
                    yield scenario, problem, _UNFOLDED
        for scenario, problem in tried[: budget.applications]:
            if not problem.shaped:
                yield scenario, problem, _UNBOUNDED
        for step in select(budget, *_DEEPER) if budget in (STEADY, THOROUGH) else ():
            for scenario, problem in tried[: step.budget.applications]:
                yield scenario, problem, [step]

    def find(self, budget: Budget, without: Kinds = frozenset()) -> Finding | None:
        """Seeks a wrong application that needs none of these kinds."""
        for scenario, problem, steps in self._attempts(budget, without):
            found = self._finding(scenario, problem, steps)
            if found and without.isdisjoint(found.kinds):
                return self._least_twisted(scenario, found, without)
        return None

    def realise(self, model: Model) -> Finding | None:
        """A plain application in which the jokers have these values."""
        texts = {name: parse_atelier_b(text) for name, text in model.value_texts().items()}
        hints = {name: text for name, text in texts.items() if text.op in ("number", "string")}
        for scenario in self._plain(hints):
            stage = scenario.stage
            if any(stage.literals[j] != text for j, text in texts.items() if j in stage.literals):
                continue
            own = {joker: identifier(name) for joker, name in stage.names.items()}
            names = {n: instantiate(identifier(n), {**own, **stage.literals}).text for n in texts}
            types = {
                names[n]: BOOL if t == PRED and n in own else t for n, t in model.types.items()
            }
            values = {names[name]: value for name, value in model.values.items()}
            for problem in scenario.trial.problems(frozenset(KINDS), types):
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
                    wrong = confirmed(scenario.trial, completed)
                    if wrong and not (found := Finding(wrong, (), problem, completed)).kinds:
                        return replace(found, spelt_out=stage.shape.rule != self.rule)
        return None

    def applies(self) -> bool:
        """Whether there is a scene in which its guards pass."""
        return next(self._scenarios(1, frozenset()), None) is not None

    def is_usable(self) -> bool:
        """Whether it applies somewhere, with true hypotheses and subgoals."""
        scenarios = islice(self._scenarios(4, frozenset()), 6)
        problems = [problem for scenario in scenarios for problem in scenario.trial.uses()]
        steps = select(STEADY, UNBOUNDED_MODELS, *_DEEPER)
        return any(refute(problem, [step]) for step in steps for problem in problems[:6])
