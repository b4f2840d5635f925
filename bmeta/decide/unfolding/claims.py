"""Proves a claim, or guesses a counterexample, in its unfolded form."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from bmeta.decide.clock import Clock
from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.decide.unfolding import constructors
from bmeta.decide.unfolding.tables import holds_throughout
from bmeta.decide.unfolding.unfolder import Unfolder
from bmeta.decide.unfolding.variables import small_functions
from bmeta.notation.building import premises_of
from bmeta.notation.syntax import Node, free_types, given_sets, split
from bmeta.oracles.definedness import conditions
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.countermodel import Pool
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt.models import guessed_countermodel
from bmeta.oracles.smt.proof import NegatedGoal

_MOST_PASSES, _GUESSED_SIZE = 5, 3


def _is_worth_unfolding(claim: Node) -> bool:
    """Says whether it has a lambda, a table, or functions on a set that is written out."""
    return any(
        node.op == "lambda"
        or (node.op in ("tfun", "pfun", "tinj", "tsurj", "tbij") and not node.args[0].free)
        or (node.op == "apply" and node.args[0].op in ("extension", "sequence", "union"))
        for node in claim.walk()
    )


def _in_reading_order(formulas: Sequence[Node]) -> tuple[list[Node], Node]:
    """Returns what may be assumed, each part after what makes it defined, and what is claimed."""
    more, conclusion = premises_of(formulas[-1])
    assumed: dict[Node, None] = {}
    for formula in (*formulas[:-1], *more, None):
        known = frozenset(assumed) if not (formula or conclusion).total else frozenset()
        assumed.update(dict.fromkeys(conditions(formula or conclusion, known)))
        assumed.update(dict.fromkeys(split("and", formula) if formula else ()))
    return list(assumed), conclusion


class Unfolded:
    """If `formula` is valid, the claim is true wherever it is defined."""

    def __init__(self, formulas: Sequence[Node], clock: Clock) -> None:
        self._formulas, self._clock = formulas, clock
        self.types = free_types(formulas)
        self.values: dict[str, Node] = {}  # of the claim's names, in terms of the formula's
        self.seems_false = False  # to Z3, when it was last asked

    def _unfolded(self) -> Node:
        unfolder, (assumed, conclusion) = Unfolder(self._clock), _in_reading_order(self._formulas)
        _, guard, env = unfolder.bind(self.types, assumed, {})
        self.values = dict(env)
        # A term such as mem(x) that is assumed to be a byte can be any byte.
        for _ in range(_MOST_PASSES):
            found = dict(small_functions(split("and", guard)))
            if not (opaque := [f for f in found if f.op == "apply" and f not in unfolder.renamed]):
                break
            unfolder.renamed |= {f: unfolder.supply.table(f.type, found[f], {}) for f in opaque}
            guard = constructors.all_of(unfolder.unfold(formula, env) for formula in assumed)
        return constructors.implying(guard, lambda: unfolder.unfold(conclusion, env))

    @cached_property
    def formula(self) -> Node | None:
        with suppress(constructors.TooMuchWork):
            return self._unfolded()
        return None

    def holds_case_by_case(self, most: int) -> bool:
        """Says whether each part of the conclusion has few cases, and is true in all of them."""
        if self.formula is None:
            return False
        premises, conclusion = premises_of(self.formula)
        conjuncts = [conjunct for premise in premises for conjunct in split("and", premise)]

        def holds(part: Node) -> bool:
            self._clock.left()
            own, claim = premises_of(part.args[0] if part.op == "forall" else part)
            known = [
                *conjuncts,
                *(conjunct for premise in own for conjunct in split("and", premise)),
            ]
            negations = (constructors.negation(premise) for premise in own)
            return holds_throughout(known, claim, most) or any(
                holds_throughout(conjuncts, negation, most)
                for negation in negations
                if part.op != "forall"
            )

        return all(map(holds, split("and", conclusion)))

    @cached_property
    def negated(self) -> NegatedGoal | None:
        """The question for Z3, which is asked without lemmas and then with them."""
        return NegatedGoal(self.formula, self._clock.left, (0, 1)) if self.formula else None

    def holds_by_z3(self, budget: Budget) -> bool:
        answers = self.negated.answers(budget.effort) if self.negated else ()
        for answer in islice(answers, min(budget.queries, 2)):
            self.seems_false = answer == "sat"
            if answer == "unsat":
                return True
        return False

    def guess(self, effort: int) -> Model | None:
        """Asks Z3 for a countermodel of the formula, and turns it into one of the claim."""
        if self.formula is None:
            return None
        seconds = self._clock.left()
        found = guessed_countermodel(self.formula, _GUESSED_SIZE, effort, seconds)
        if found is None:
            return None
        anything = {
            name: Pool(()).values(t, _GUESSED_SIZE)[0]
            for name, t in free_types(self.values.values()).items()
        }
        sizes = dict.fromkeys(given_sets(self._formulas), _GUESSED_SIZE)
        found = replace(found, sizes=sizes, values={**anything, **found.values})
        with suppress(v.Unknown, v.Undefined):
            values = {x: v.listed(Evaluator(term).value(found)) for x, term in self.values.items()}
            return Model(sizes, self.types, values)
        return None


def _forms(problem: Problem) -> list[Unfolded]:
    if not _is_worth_unfolding(problem.claim):
        return []
    lighter = (*(formula for formula in problem.antecedents if formula.total), problem.consequent)
    return [Unfolded(form, problem.clock) for form in dict.fromkeys([lighter, problem.formulas])]


def unfolded_forms(problem: Problem, budget: Budget) -> list[Unfolded]:
    """Returns the forms to prove: without the antecedents that may be undefined, and then whole.

    There are none if the problem has nothing to unfold.
    """
    return problem.kept(_forms) if budget.unfolds_all else problem.kept(_forms)[:1]


def unfolded_whole(problem: Problem, budget: Budget) -> Unfolded | None:
    """Returns the form to refute, which has every antecedent, if the budget allows it."""
    forms = problem.kept(_forms)
    return forms[-1] if forms and unfolded_forms(problem, budget) == forms else None
