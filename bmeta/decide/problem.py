"""One typed implication, and each way to find it true or false."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from bmeta.decide.clock import Clock
from bmeta.decide.provers.tactics.search import MOST_QUERIES, Principles
from bmeta.decide.provers.tactics.steps import consequent
from bmeta.decide.refuters.guided import Guide, used_as_sequences
from bmeta.decide.refuters.randomness import first_found
from bmeta.decide.refuters.shrinking import shrunk
from bmeta.decide.skolemisation import opened_forms
from bmeta.decide.unfolding.attempts import Unfolding
from bmeta.decide.unfolding.claims import is_worth_unfolding
from bmeta.notation.syntax import (
    DEFINED,
    Node,
    conjunction,
    free_types,
    given_sets,
    implication,
    make,
    retyped,
    split,
)
from bmeta.notation.types import INTEGER, given, set_of
from bmeta.oracles.definedness import conditions, defined_and
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.evaluator import Evaluator, build
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import BIG_NAMES, MODEL, assignments
from bmeta.oracles.smt.models import guessed_countermodel
from bmeta.oracles.smt.proof import QUICK, THOROUGH, attempts, z3_proves, z3_proves_in_parts

SMALL_CASES, LARGEST_SET, MANY_NAMES = 120, 5, 12
_ANTECEDENTS_PER_EFFORT, _MANY_CONJUNCTS = 16, 4
_FUEL_PER_CASE, _FUEL_TO_CONFIRM = 1500, 200_000


class Problem:
    def __init__(self, formulas: Sequence[Node], clock: Clock, shaped: bool = True) -> None:
        """The antecedents, then the consequent. Values are `shaped` to make their terms defined."""
        self.formulas, self.clock, self.shaped = formulas, clock, shaped
        self.claim = implication(formulas)
        self.cases = self.met = 0  # met: the antecedents held, and all was defined
        self.proved_by = ""
        self.enumerated: Model | None = None  # a counterexample that enumeration came upon
        self.witnesses: frozenset[str] = frozenset()  # see `opened`
        self._lambdas: dict[Node, Node] = {}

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

    @cached_property
    def _sequences(self) -> set[str]:
        return used_as_sequences(self.formulas) if self.shaped else set()

    def first_failing(
        self, models: Iterable[Model | None], fuel: int = _FUEL_PER_CASE
    ) -> Model | None:
        return next((model for model in models if model and self.fails_in(model, fuel)), None)

    def shrunk(self, model: Model) -> Model:
        return shrunk(model, lambda smaller: self.fails_in(smaller, v.FUEL))

    def small_counterexample(self, cases: int = SMALL_CASES) -> Model | None:
        return self.first_failing(small_models(self.formulas, cases, 3, self._sequences))

    def crowded_counterexample(self) -> Model | None:
        """Among many constants: with all the elements different, or else by Z3."""
        types = free_types(self.formulas)
        elements = [name for name, t in types.items() if t.kind == "given"]
        if elements[3:]:
            sizes, values = dict.fromkeys(given_sets(self.formulas), 0), {}
            for name in elements:
                values[name] = sizes[types[name].name] = sizes[types[name].name] + 1
            sizes = {name: size or 2 for name, size in sizes.items()}
            models = small_models(self.formulas, 10, 1)
            apart = (replace(m, sizes=sizes, values={**m.values, **values}) for m in models)
            if found := self.first_failing(apart, v.FUEL):
                return found
        return self.solver_counterexample() if len(types) > MANY_NAMES else None

    def swept_counterexample(self) -> Model | None:
        """A wider look at small values, and a much wider one if all are numbers."""
        numbers_only = set(free_types(self.formulas).values()) == {INTEGER}
        cases, reach = (20_000, 24) if numbers_only else (3000, 0)
        return self.first_failing(small_models(self.formulas, cases, 3, self._sequences, reach))

    def infinite_counterexample(self) -> Model | None:
        if set_of(INTEGER) not in free_types(self.formulas).values():
            return None
        return self.first_failing(small_models(self.formulas, SMALL_CASES, 2, infinite=True))

    def over_integers(self) -> "Problem":
        """The instance in which each given set is INTEGER, and so has infinite subsets."""
        formulas = [retyped(formula, lambda _: INTEGER) for formula in self.formulas]
        return Problem(formulas, self.clock, self.shaped)

    def guided_counterexample(self, cases: int) -> Model | None:
        if not self.claim.free and all(given(n).is_variable for n in given_sets(self.formulas)):
            return None
        guide = Guide(self.formulas, self.shaped)

        def attempt(tape: Any) -> Model | None:
            return self.first_failing([guide.model(tape)])

        return first_found(attempt, min(8 + 20 * len(guide.types), 1000), cases)

    def solver_counterexample(self, effort: int = QUICK) -> Model | None:
        types = free_types(self.formulas).values()
        sizes = (2, 3) if given_sets(self.formulas) or any(t.args for t in types) else (1,)
        guesses = (
            guessed_countermodel(self.claim, n, self._scaled(effort), self.clock.left())
            for n in sizes
        )
        return self.first_failing(guesses, _FUEL_TO_CONFIRM)

    def unfolded_counterexample(self) -> Model | None:
        guess = self.unfolding.whole.guess(4 * QUICK) if self.unfolding else None
        return self.first_failing([guess], _FUEL_TO_CONFIRM)

    def _every_case(self) -> Iterator[dict[str, Any]]:
        types, start = free_types(self.formulas), {MODEL: Model(), BIG_NAMES: ()}
        if not types:
            return iter([start])
        binder = Node("forall", bound=tuple(types), bound_types=tuple(types.values()))
        return assignments(binder, conjunction(self.formulas[:-1]), build)(start)

    def _is_valid(self, *formulas: Node) -> bool:
        return Problem(formulas, self.clock).prove_quickly()

    def _with_lambdas_known(self, node: Node) -> Node:
        """The evaluator need not list a lambda that is proved to be defined throughout."""
        if node.total:
            return node
        if node.op == "lambda" and not node.free:
            if node not in self._lambdas:
                is_defined = Problem([conjunction(conditions(node))], self.clock).prove_unfolded()
                self._lambdas[node] = replace(node, text=DEFINED) if is_defined else node
            node = self._lambdas[node]
        return node.map(self._with_lambdas_known)

    @cached_property
    def lazier(self) -> "Problem":
        """The same claim, and quicker to evaluate."""
        formulas = [self._with_lambdas_known(formula) for formula in self.formulas]
        return Problem(formulas, self.clock, self.shaped)

    def opened(self) -> Iterator["Problem"]:
        """For a consequent `!x.(P)`, the problem with P, in which x is one of the `witnesses`.

        One value of x shows it false only if it is defined for all, so that is proved first.
        """
        *antecedents, consequent = self.formulas
        bodies = opened_forms(consequent, set(self.claim.free))
        if bodies and self._is_valid(*antecedents, conjunction(conditions(consequent))):
            for body in bodies:
                problem = Problem([*antecedents, body], self.clock)
                problem.witnesses = body.free - self.claim.free
                yield problem

    def counterexample_by_proof(self) -> Model | None:
        """For a closed claim that no value can show false, such as `#x.(x * x = 2)`."""
        if self.claim.free or given_sets(self.formulas):
            return None
        return Model() if self._is_valid(defined_and(make("not", self.claim))) else None

    def _scaled(self, effort: int) -> int:
        """Z3 spends steps on each antecedent, however plain, and a context may have hundreds."""
        return effort * (1 + len(self.formulas) // _ANTECEDENTS_PER_EFFORT)

    def _proved(self, method: str, done: bool) -> bool:
        self.proved_by = self.proved_by or method * done
        return bool(self.proved_by)

    @cached_property
    def _quick_attempts(self) -> Iterator[bool]:
        return attempts(self.claim, self._scaled(QUICK), self.clock.left)

    @cached_property
    def _first_attempt(self) -> bool:
        return next(self._quick_attempts, False)

    def prove_at_once(self) -> bool:
        if self.prove_unfolded() or (self.unfolding and self.unfolding.is_plainly_false):
            return bool(self.proved_by)
        return self._proved("z3", self._first_attempt)

    @cached_property
    def unfolding(self) -> Unfolding | None:
        return Unfolding(self.formulas, self.clock) if is_worth_unfolding(self.claim) else None

    def prove_unfolded(self) -> bool:
        if self.proved_by or not self.unfolding:
            return bool(self.proved_by)
        return self._proved(self.unfolding.method, True)

    def prove_unfolded_thoroughly(self) -> bool:
        answers = self.unfolding.whole.answers(THOROUGH) if self.unfolding else ()
        return self._proved("z3", "unsat" in answers)

    def prove_once_more(self) -> bool:
        return self.prove_at_once() or self._proved("z3", next(self._quick_attempts, False))

    def prove_quickly(self) -> bool:
        return self.prove_at_once() or self._proved("z3", any(self._quick_attempts))

    @cached_property
    def _holds_in_parts(self) -> bool:
        return z3_proves_in_parts(self.claim, QUICK, self.clock.left)

    def prove_in_parts(self) -> bool:
        return self._proved("z3", self._holds_in_parts)

    def prove_a_long_conjunction(self) -> bool:
        """In parts, since further tries at the whole would only use up the time."""
        is_long = len(split("and", consequent(self.claim))) >= _MANY_CONJUNCTS
        return self._proved("z3", is_long and self._holds_in_parts)

    @cached_property
    def _principles(self) -> Principles:
        return Principles(self.clock)

    def prove_by_a_principle(self, queries: int = MOST_QUERIES) -> bool:
        """By induction, or with a witness."""
        return self._proved("z3", self._principles.proves(self.claim, queries))

    def prove_thoroughly(self) -> bool:
        return self._proved("z3", z3_proves(self.claim, self._scaled(THOROUGH), self.clock.left))

    def prove_by_enumeration(self, fuel: int) -> bool:
        """Whether the antecedents leave finitely many cases, all true.

        A finite carrier for a given set would prove nothing, so such rules are left alone.
        """
        if len(self.claim.free) > 4 * MANY_NAMES:
            return False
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
                self.cases += 1
                try:
                    if assumed(env):
                        if not concluded(env):
                            self.enumerated = Model({}, types, {name: env[name] for name in types})
                            return False
                        self.met += 1
                except v.Undefined:
                    continue
        except v.Unknown:
            return False
        return self._proved("enumeration", True)
