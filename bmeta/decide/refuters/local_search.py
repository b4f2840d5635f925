"""Stochastic local search, as in WalkSAT: it changes one value at a time.

While some antecedent is false, it changes a name in that one, and keeps the change unless more are
then false. Once all hold it wanders on among such models, and yields each. So it reaches models
that are too large to list and too rare to draw: from `s = [a, c], t = [c, d]`, two insertions give
`s = [a, b, c], t = [c, b, d]`, which still have `last(s) = first(t)`.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from bmeta.decide import limits
from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.guided import Dice, Guide
from bmeta.notation.syntax import split
from bmeta.notation.types import INTEGER, Type
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.meanings.sequences import as_list, sequence
from bmeta.oracles.evaluation.model import Model

# On some walks the values grow, and on others they stay sparse.
_TENDENCIES = ("insert", "insert", "change", "remove"), ("insert", "change", "change", "remove")
_NOISE = 8  # one move in so many is kept although it makes one more antecedent false


class _Walk:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.dice = problem, Dice(seed)
        self.guide, self.tendency = Guide(problem.formulas, problem.shaped), _TENDENCIES[0]
        conjuncts = [c for a in problem.antecedents for c in split("and", a) if c.free]
        self.evaluators = [Evaluator(conjunct) for conjunct in conjuncts]
        self.names_in = [sorted(conjunct.free) for conjunct in conjuncts]
        self.places_of: dict[str, list[int]] = defaultdict(list)
        for place, names in enumerate(self.names_in):
            for name in names:
                self.places_of[name].append(place)

    def _false_among(self, places: range | list[int], model: Model) -> set[int]:
        return {n for n in places if not self.evaluators[n].truth(model, limits.FUEL_PER_CASE)}

    def _edited(self, items: list[Any], t: Type, model: Model) -> list[Any]:
        """Inserts, changes or removes one item."""
        place, move = self.dice.below(len(items) + 1), self.dice.pick(self.tendency)
        before, after = items[:place], items[place:]
        if move == "insert" or not items:
            return [*before, self.guide.any_value(t, model, self.dice), *after]
        changed = [self._neighbour(item, t, model) for item in after[:1] if move == "change"]
        return [*before, *changed, *after[1:]]

    def _neighbour(self, value: v.Value, t: Type, model: Model) -> v.Value:
        if t == INTEGER and self.dice.below(2):
            return value + self.dice.pick((1, -1))
        if t.is_tuple:
            n = self.dice.below(len(t.args))
            return (*value[:n], self._neighbour(value[n], t.args[n], model), *value[n + 1 :])
        if not isinstance(value, frozenset):
            return self.guide.any_value(t, model, self.dice)
        is_indexed = t.element.kind == "*" and t.element.args[0] == INTEGER
        if is_indexed and (items := as_list(value)) is not None and self.dice.below(8):
            row = list(items)
            if row and self.dice.below(4) == 0:
                item = row.pop(self.dice.below(len(row)))
                row.insert(self.dice.below(len(row) + 1), item)
                return sequence(row)
            return sequence(self._edited(row, t.element.args[1], model))
        return frozenset(self._edited(sorted(value, key=v.sort_key), t.element, model))

    def models(self, size: int, moves: int) -> Iterator[Model]:
        """Yields those that meet every antecedent, on one walk from a guided model."""
        model, names = self.guide.model(self.dice, size), list(self.problem.types)
        self.tendency = self.dice.pick(_TENDENCIES)
        false = self._false_among(range(len(self.evaluators)), model)
        for _ in range(moves):
            self.problem.clock.left()
            name = self.dice.pick(self.names_in[self.dice.pick(sorted(false))] if false else names)
            if self.dice.below(2 if false else 4):
                value = self._neighbour(model.values[name], model.types[name], model)
            else:
                value = self.guide.redrawn(name, model, self.dice)
            moved, affected = model.assign(name, value), self.places_of[name]
            then_false = false.difference(affected) | self._false_among(affected, moved)
            if len(then_false) <= len(false) + (self.dice.below(_NOISE) == 0):
                model, false = moved, then_false
                if not false:
                    yield model


def local_search(problem: Problem, budget: Budget) -> Iterator[Model]:
    if not problem.types:
        return
    walk, moves = _Walk(problem, seed=budget.moves), limits.MOVES_PER_NAME * len(problem.types)
    for start in range(max(budget.moves // moves, 1)):
        yield from walk.models(budget.walk_sizes[start % len(budget.walk_sizes)], moves)
