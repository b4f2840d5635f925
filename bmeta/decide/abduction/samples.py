"""Cases that meet a claim's antecedents, on which restrictions are tried before any proof.

A set of cases is an integer, with a bit for each.
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from bmeta.decide.abduction.restrictions import OPERANDS, Restriction, code_of
from bmeta.decide.limits import FUEL_PER_CASE
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.guided import Dice, Guide, used_as_sequences
from bmeta.notation.syntax import Node
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.evaluator import Evaluator, evaluate
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import Code, Env


def judged_cases(problem: Problem, count: int, seed: int) -> Iterator[tuple[Model, bool]]:
    """Yields different cases, from `count` guided ones and some small ones, with their truth."""
    formulas, dice = problem.formulas, Dice(seed)
    guide, seen = Guide(formulas), set()
    guided = (guide.model(dice) for _ in range(count))
    small = small_models(formulas, count // 8, 2, used_as_sequences(formulas))
    for model in (m for both in zip_longest(guided, small) for m in both if m):
        values = (*model.values.values(), model.choice)
        if (key := tuple([repr(x) if isinstance(x, v.Interval) else x for x in values])) in seen:
            continue
        seen.add(key)
        if (holds := problem.truth_in(model)) is not None:
            yield model, holds


def bits(flags: Iterable[object]) -> int:
    return sum(1 << place for place, flag in enumerate(flags) if flag)


def _truth(code: Code, env: Env) -> bool | None:
    try:
        return bool(evaluate(code, env, FUEL_PER_CASE))
    except (v.Unknown, v.Undefined):
        return None


class Sample:
    """Cases, with what has been evaluated on them so far. It may grow."""

    def __init__(self, models: Iterable[Model]) -> None:
        self.models = list(models)
        self._values: dict[Node, list[v.Value | None]] = {}
        self._truths: dict[Restriction, tuple[int, int, int]] = {}

    @property
    def whole(self) -> int:
        return (1 << len(self.models)) - 1

    def values(self, term: Node) -> list[v.Value | None]:
        """Returns its value in each case, or None where it has none."""
        column = self._values.setdefault(term, [])
        if missing := self.models[len(column) :]:
            evaluator = Evaluator(term)
            for model in missing:
                try:
                    column.append(evaluator.value(model, FUEL_PER_CASE))
                except (v.Unknown, v.Undefined):
                    column.append(None)
        return column

    def truth(self, restriction: Restriction) -> tuple[int, int]:
        """Returns the cases in which it is true, and those in which it is false."""
        true, false, done = self._truths.get(restriction, (0, 0, 0))
        if done < len(self.models):
            code, (a, b) = code_of(restriction.form), OPERANDS
            first, last = (self.values(restriction.terms[end].typed) for end in (0, -1))
            for place in range(done, len(self.models)):
                if first[place] is None or last[place] is None:
                    continue
                holds = _truth(code, {a: first[place], b: last[place]})
                true |= (holds is True) << place
                false |= (holds is False) << place
            self._truths[restriction] = true, false, len(self.models)
        return true, false
