"""One typed implication, and each way to find it true or false."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from bmeta.decide.clock import Clock
from bmeta.decide.guided import Guide, used_as_sequences
from bmeta.decide.randomness import first_found
from bmeta.decide.shrinking import shrunk
from bmeta.notation.syntax import Node, conjunction, free_types, given_sets, implication, retyped
from bmeta.notation.types import INTEGER
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.evaluator import Evaluator, build
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import BIG_NAMES, MODEL, assignments
from bmeta.oracles.smt.models import guessed_countermodel
from bmeta.oracles.smt.proof import QUICK

SMALL_CASES, LARGEST_SET = 120, 5
_FUEL_PER_CASE, _FUEL_TO_CONFIRM = 1500, 200_000


class Problem:
    def __init__(self, formulas: Sequence[Node], clock: Clock) -> None:
        """The antecedents, then the consequent."""
        self.formulas, self.clock = formulas, clock
        self.claim = implication(formulas)
        self.cases = self.met = 0  # met: the antecedents held, and all was defined

    @cached_property
    def _evaluators(self) -> tuple[Evaluator, Evaluator]:
        return Evaluator(conjunction(self.formulas[:-1])), Evaluator(self.formulas[-1])

    def fails_in(self, model: Model, fuel: int = _FUEL_PER_CASE) -> bool:
        """The evaluator's word, which every counterexample needs."""
        self.clock.left()
        assumed, concluded = self._evaluators
        holds = concluded.truth(model, fuel) if assumed.truth(model, fuel) else None
        self.cases += 1
        self.met += holds is not None
        return holds is False

    def _first(self, models: Iterable[Model | None], fuel: int = _FUEL_PER_CASE) -> Model | None:
        return next((model for model in models if model and self.fails_in(model, fuel)), None)

    def shrunk(self, model: Model) -> Model:
        return shrunk(model, lambda smaller: self.fails_in(smaller, v.FUEL))

    def small_counterexample(self, cases: int = SMALL_CASES) -> Model | None:
        return self._first(small_models(self.formulas, cases, 3, used_as_sequences(self.formulas)))

    def swept_counterexample(self) -> Model | None:
        """A wider look at small values, and a much wider one if all are numbers."""
        numbers_only = set(free_types(self.formulas).values()) == {INTEGER}
        cases, sequences = 20_000 if numbers_only else 3000, used_as_sequences(self.formulas)
        return self._first(small_models(self.formulas, cases, 3, sequences, 24 * numbers_only))

    def over_integers(self) -> "Problem":
        """The instance in which each given set is INTEGER, and so has infinite subsets."""
        return Problem(
            [retyped(formula, lambda _: INTEGER) for formula in self.formulas], self.clock
        )

    def guided_counterexample(self, cases: int) -> Model | None:
        if not self.claim.free:
            return None
        guide = Guide(self.formulas)

        def attempt(tape: Any) -> Model | None:
            return self._first([guide.model(tape)])

        return first_found(attempt, min(8 + 20 * len(guide.types), 1000), cases)

    def solver_counterexample(self, effort: int = QUICK) -> Model | None:
        types = free_types(self.formulas).values()
        sizes = (2, 3) if given_sets(self.formulas) or any(t.args for t in types) else (1,)
        guesses = (guessed_countermodel(self.claim, n, effort, self.clock.left()) for n in sizes)
        return self._first(guesses, _FUEL_TO_CONFIRM)

    def _every_case(self) -> Iterator[dict[str, Any]]:
        types, start = free_types(self.formulas), {MODEL: Model(), BIG_NAMES: ()}
        if not types:
            return iter([start])
        binder = Node("forall", bound=tuple(types), bound_types=tuple(types.values()))
        return assignments(binder, conjunction(self.formulas[:-1]), build)(start)

    def by_enumeration(self, fuel: int) -> Model | bool:
        """A counterexample; or whether the antecedents leave finitely many cases, all true.

        A finite carrier for a given set would prove nothing, so such rules are left alone.
        """
        if given_sets(self.formulas) or any(
            node.op in ("choice", "meta") for node in self.claim.walk()
        ):
            return False
        types, assumed, concluded = (
            free_types(self.formulas),
            *map(build, (conjunction(self.formulas[:-1]), self.formulas[-1])),
        )
        v.meter.fuel = fuel
        try:
            for env in self._every_case():
                self.clock.left()
                try:
                    if assumed(env):
                        if not concluded(env):
                            return Model({}, types, {name: env[name] for name in types})
                        self.met += 1
                except v.Undefined:
                    continue
        except v.Unknown:
            return False
        return True
