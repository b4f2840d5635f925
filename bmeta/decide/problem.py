"""What provers and refuters work on: one typed implication."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeVar

from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.notation.syntax import Node, conjunction, free_types, given_sets, implication
from bmeta.notation.types import Type
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model

T = TypeVar("T")


class Problem:
    """Claims that wherever its formulas are defined, the last one follows from the others.

    If it is `shaped`, refuters prefer values that make its terms defined. Its `witnesses` are
    the free names that stand for bound variables of the problem that it was made from. A new
    name must not be one of the `reserved`.
    """

    def __init__(
        self,
        formulas: Iterable[Node],
        clock: Clock,
        shaped: bool = True,
        witnesses: frozenset[str] = frozenset(),
        reserved: frozenset[str] = frozenset(),
        terms: Mapping[str, Node] = {},
    ) -> None:
        self.terms = terms  # in an instance, what stands for each name that it has replaced
        self.formulas, self.clock = tuple(formulas), clock
        self.shaped, self.witnesses, self.reserved = shaped, witnesses, reserved
        self.antecedents, self.consequent = self.formulas[:-1], self.formulas[-1]
        self.cases = 0  # that were evaluated
        self.met = 0  # those in which the antecedents held, and all was defined
        self._kept: dict[object, Any] = {}

    @cached_property
    def claim(self) -> Node:
        return implication(self.formulas)

    @cached_property
    def types(self) -> dict[str, Type]:
        return free_types(self.formulas)

    @cached_property
    def given_sets(self) -> list[str]:
        return given_sets(self.formulas)

    def concluding(self, consequent: Node) -> "Problem":
        """Returns the problem with the same antecedents and this consequent."""
        return Problem([*self.antecedents, consequent], self.clock)

    def kept(self, make: Callable[["Problem"], T]) -> T:
        """Returns `make(self)`, which is made once. So a step can go on from its last round."""
        if make not in self._kept:
            self._kept[make] = make(self)
        made: T = self._kept[make]
        return made

    def scaled(self, effort: int) -> int:
        """Returns Z3's effort for this problem, which is more if it has many antecedents."""
        return effort * (1 + len(self.formulas) // limits.ANTECEDENTS_PER_EFFORT)

    @cached_property
    def _evaluators(self) -> tuple[Evaluator, Evaluator]:
        return Evaluator(conjunction(self.antecedents)), Evaluator(self.consequent)

    def truth_in(self, model: Model, fuel: int = limits.FUEL_PER_CASE) -> bool | None:
        """Evaluates the consequent. Returns None unless it has a value and the antecedents hold."""
        self.clock.left()
        assumed, concluded = self._evaluators
        holds = concluded.truth(model, fuel) if assumed.truth(model, fuel) else None
        self.cases += 1
        self.met += holds is not None
        return holds

    def fails_in(self, model: Model, fuel: int = limits.FUEL_PER_CASE) -> bool:
        """Asks the evaluator whether the model is a counterexample."""
        return self.truth_in(model, fuel) is False


class Problems:
    """Keeps one problem for each claim about a rule, so that no step is taken twice on it."""

    def __init__(self, clock: Clock, reserved: frozenset[str] = frozenset()) -> None:
        self.clock, self._reserved = clock, reserved
        self._known: dict[tuple[Node, ...], Problem] = {}

    def of(self, formulas: Iterable[Node]) -> Problem:
        if (claim := tuple(formulas)) not in self._known:
            self._known[claim] = Problem(claim, self.clock, reserved=self._reserved)
        return self._known[claim]
