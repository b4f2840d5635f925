"""Searches one case of a rule for an instance with valid premises and a falsifiable conclusion."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any

from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.decide.engine import prove
from bmeta.decide.limits import LARGEST_SET, STEADY
from bmeta.decide.portfolio import Z3, select
from bmeta.decide.problem import Problem
from bmeta.decide.schemas.candidates import Candidates
from bmeta.decide.schemas.cases import Case
from bmeta.decide.schemas.randomness import first_found
from bmeta.notation.schema import Claim
from bmeta.notation.syntax import Node, closed, free_types, implication
from bmeta.oracles.definedness import defined_and, where_defined
from bmeta.oracles.evaluation.countermodel import by_total, small_models
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt.models import guessed_countermodel
from bmeta.oracles.substitution import substitute

_Finder = Callable[[Claim], Model | None]
Instance = dict[str, Any]  # a tree for each `pred` and `expr`, a tuple of them for each `hyps`


@dataclass
class Tally:
    instances: int = 0
    met_premises: int = 0


@dataclass(frozen=True)
class Refutation:
    case: Case
    instance: Instance
    claims: tuple[Claim, ...]
    model: Model

    @property
    def size(self) -> tuple[int, int]:
        formulas = [formula for claim in self.claims for formula in claim.formulas]
        return sum(1 for f in formulas for _ in f.walk()), len(free_types(formulas))


class InstanceSearch:
    def __init__(self, case: Case, clock: Clock, tally: Tally) -> None:
        self.case, self.clock, self.tally = case, clock, tally
        nodes = [node for formula in case.formulas for node in formula.walk()]
        taken = {*case.schema.sorts, *(name for node in nodes for name in (node.text, *node.bound))}
        candidates = Candidates(
            taken, [node.text for node in nodes if node.op == "big"], case.schema.atelier
        )
        self.options: dict[str, list[Node]] = {}
        for name in case.mentions:
            if uses := [node for node in nodes if node.op == "meta" and node.text == name]:
                variables = {
                    variable: args[0].type
                    for variable, *args in zip(
                        case.mentions[name], *(u.args for u in uses), strict=True
                    )
                    if len({arg.type for arg in args}) == 1
                }
                self.options[name] = candidates.of(uses[0].type, variables, name)
        self.lists = [name for name in self.options if case.schema.sorts[name] == "hyps"]
        self.terms = [name for name in self.options if name not in self.lists]
        self._valid: dict[Node, bool] = {}

    def _filled(self, node: Node, instance: Instance) -> Node:
        node = node.map(lambda arg: self._filled(arg, instance))
        return self._applied(instance[node.text], node) if node.op == "meta" else node

    def _applied(self, value: Node, meta: Node) -> Node:
        return substitute(value, dict(zip(self.case.mentions[meta.text], meta.args, strict=True)))

    def _claim(self, claim: Claim, instance: Instance) -> Claim:
        hypotheses: list[Node] = []
        for h in claim.hypotheses:
            is_list = h.op == "meta" and h.text in self.lists
            hypotheses += instance[h.text] if is_list else [self._filled(h, instance)]
        return Claim(tuple(hypotheses), self._filled(claim.conclusion, instance))

    def _with_weakest_hypotheses(self, terms: Instance) -> Instance:
        """Makes each premise true by assuming just that, in one of its `hyps`."""
        empty: Instance = {**terms, **dict.fromkeys(self.lists, ())}
        instance = dict(empty)
        concluding = {h.text for h in self.case.claims[-1].hypotheses if h.op == "meta"}
        for premise in self.case.claims[:-1]:
            lists = [h.text for h in premise.hypotheses if h.op == "meta" and h.text in self.lists]
            if lists:
                name = min(lists, key=lambda n: (n in concluding, -len(self.case.mentions[n])))
                needed = implication(self._claim(premise, empty).formulas)
                barred = frozenset(self.case.same.values()).difference(self.case.mentions[name])
                instance[name] = tuple(dict.fromkeys([*instance[name], closed(needed, barred)]))
        return instance

    def _countermodel(self, claim: Claim, budget: int = limits.CASES_PER_INSTANCE) -> Model | None:
        evaluator = Evaluator(implication(claim.formulas))
        for model in small_models(
            claim.formulas, budget, LARGEST_SET if budget > limits.CASES_PER_INSTANCE else 3
        ):
            self.clock.left()
            if evaluator.truth(model, fuel=2000) is False:
                return model
        return None

    def _wider_countermodel(self, claim: Claim) -> Model | None:
        return self._countermodel(claim, 3 * limits.CASES_PER_INSTANCE)

    def _solved(self, claim: Claim) -> Model | None:
        formula = implication(claim.formulas)
        for size in (2, 4, LARGEST_SET):
            model = guessed_countermodel(
                where_defined(formula), size, STEADY.effort, self.clock.left()
            )
            if model and Evaluator(formula).truth(model) is False:
                return model
        return None

    def _is_valid(self, premise: Claim) -> bool:
        formula = implication(premise.formulas)
        if formula not in self._valid:
            problem = Problem([defined_and(formula)], self.clock)
            self._valid[formula] = bool(prove(problem, select(STEADY, Z3)))
        return self._valid[formula]

    def attempt(self, instance: Instance, find: _Finder) -> Refutation | None:
        *premises, conclusion = claims = [self._claim(c, instance) for c in self.case.claims]
        self.tally.instances += 1
        if any(self._countermodel(premise, limits.CASES_PER_INSTANCE // 4) for premise in premises):
            return None
        self.tally.met_premises += 1
        model = find(conclusion)
        if model is None or not all(map(self._is_valid, premises)):
            return None
        return Refutation(self.case, instance, tuple(claims), model)

    def _picked(self, places: Sequence[int]) -> Instance:
        terms = {name: self.options[name][n] for name, n in zip(self.terms, places, strict=True)}
        return self._with_weakest_hypotheses(terms)

    def _smallest(self) -> Iterator[Instance]:
        picks = by_total([len(self.options[name]) for name in self.terms])
        return map(self._picked, islice(picks, limits.SMALLEST_INSTANCES))

    def _first(self, count: int, find: _Finder) -> Refutation | None:
        found = (self.attempt(instance, find) for instance in islice(self._smallest(), count))
        return next(filter(None, found), None)

    def smallest_first(self, instances: int = limits.SMALLEST_INSTANCES) -> Refutation | None:
        return self._first(instances, self._countermodel)

    def at_random(self) -> Refutation | None:
        def attempt(tape: Any) -> Refutation | None:
            places = [tape.below(len(self.options[name])) for name in self.terms]
            return self.attempt(self._picked(places), self._wider_countermodel)

        return (
            first_found(attempt, len(self.terms), limits.RANDOM_INSTANCES) if self.terms else None
        )

    def by_solver(self) -> Refutation | None:
        """Finds a countermodel that is too rare to meet by chance, such as five distinct values."""
        return self._first(limits.SOLVED_INSTANCES, self._solved)

    def _simpler(self, instance: Instance) -> Iterator[Instance]:
        for name in self.lists:
            g = instance[name]
            shorter = [part for size in range(len(g)) for part in combinations(g, size)]
            for hypotheses in (*shorter, *((option,) for option in self.options[name] if g)):
                yield {**instance, name: hypotheses}
        for name in self.terms:
            for option in self.options[name][: self.options[name].index(instance[name])]:
                yield {**instance, name: option}
                yield self._with_weakest_hypotheses({**instance, name: option})
        yield from self._smallest()

    def smaller_than(self, found: Refutation) -> Refutation | None:
        for instance in self._simpler(found.instance):
            claims = tuple(self._claim(claim, instance) for claim in self.case.claims)
            small = Refutation(self.case, instance, claims, found.model).size < found.size
            if small and (better := self.attempt(instance, self._wider_countermodel)):
                return better
        return None
