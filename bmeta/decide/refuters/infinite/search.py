"""Gives each name of a claim a closed term for its value, until the claim is shown false.

Names get values one at a time, and a goal is guessed at as soon as its names have theirs. Choices
that pass over the fewest plausible values come first. One that passes every guess goes to the
judge, and only the judge's word makes it a counterexample.
"""

import heapq
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count, islice

from bmeta.decide.clock import Clock
from bmeta.decide.limits import MOST_REFUSED, Budget
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.infinite.closed_terms import candidates, values_of
from bmeta.decide.refuters.infinite.goals import Goal, ways_to_falsify
from bmeta.decide.refuters.infinite.judge import InfiniteCounterexample, Judge, Values
from bmeta.notation.syntax import Node, free_in, free_types, given_sets, retyped
from bmeta.notation.types import INTEGER, Type, given
from bmeta.oracles.substitution import expand_substitutions, substitute

_MOST_NAMES, _MOST_NUMBERS, _LARGEST_CLAIM = 12, 2, 1500
_WITHOUT_ONE_VALUE = ("choice", "meta", "BIG", "big")


def _depth(t: Type) -> int:
    return sum(map(_depth, t.args)) + (t.kind in ("POW", "*"))


class _Plan:
    """One way to falsify the claim, and one order in which to choose values."""

    def __init__(self, goals: Sequence[Goal], types: Mapping[str, Type], order: list[str]) -> None:
        self.goals, self.types = goals, types
        sides = [g.formula.args[::way] for g in goals if g.formula.op == "equal" for way in (1, -1)]
        equations = [(x.text, e) for x, e in sides if x.op == "id" and x.text not in e.free]
        self.fixed: Values = {}  # names whose values follow from those before them
        self.order: list[str] = []
        waiting = sorted(order, key=lambda name: any(name == x for x, _ in equations))
        while waiting:
            ready = [(x, e) for x, e in equations if x in waiting and e.free <= {*self.order}]
            self.fixed.update(ready[:1])
            self.order.append(ready[0][0] if ready else waiting[0])
            waiting.remove(self.order[-1])
        self.due: list[list[Node]] = [[] for _ in range(len(order) + 1)]
        for formula in dict.fromkeys(goal.formula for goal in goals):
            last = max((self.order.index(name) + 1 for name in formula.free), default=0)
            self.due[last].append(formula)


class ClosedTermSearch:
    """Seeks values that make only the last formula false. Names in `fixed` keep those values."""

    def __init__(
        self,
        formulas: Sequence[Node],
        clock: Clock,
        fixed: Values = {},
        reserved: Collection[str] = (),
    ) -> None:
        self._given, self._fixed, self._reserved = formulas, fixed, reserved
        self.judge = Judge(clock)
        self._verdicts: dict[tuple[Node, ...], bool] = {}
        self._candidates: dict[tuple[Type, tuple[Node, ...]], Sequence[Node]] = {}
        self._progress = self._best_first()

    def counterexamples(self, effort: int) -> Iterator[InfiniteCounterexample]:
        """Goes on from where it stopped, until it has spent this much in all."""
        while self.judge.spent < effort and (step := next(self._progress, None)) is not None:
            self.judge.clock.left()
            yield from step

    def _is_within_reach(self) -> bool:
        nodes = [node for formula in self._given for node in formula.walk()]
        has_sets = any(t.kind == "POW" for node in nodes for t in (node.type, *node.bound_types))
        return (
            len(nodes) <= _LARGEST_CLAIM
            and (has_sets or not free_in(self._given))
            and not any(node.op in _WITHOUT_ONE_VALUE for node in nodes)
            # A deferred set is finite, so INTEGER may not stand for it.
            and all(given(name).is_variable for name in given_sets(self._given))
        )

    @cached_property
    def _formulas(self) -> list[Node]:
        return [retyped(formula, lambda _: INTEGER) for formula in self._given]

    @cached_property
    def _numbers(self) -> list[int]:
        written = (int(n.text) for f in self._given for n in f.walk() if n.op == "number")
        return [n for n in dict.fromkeys(written) if n > 1][:_MOST_NUMBERS]

    def _plans(self) -> Iterator[_Plan]:
        made = (node for f in self._formulas for node in f.walk() if node.op == "subst")
        if not all(value.total for node in made for value in node.args[:-1]):
            return  # carrying it out could lose the condition under which that value is defined
        formulas = [expand_substitutions(formula) for formula in self._formulas]
        for goals in ways_to_falsify(formulas, free_in(self._formulas).union(self._reserved)):
            types = free_types([*self._formulas, *(goal.formula for goal in goals)])
            if len(types) > _MOST_NAMES or not all(map(values_of, types.values())):
                continue
            # Sets first, so that maps are made to fit them; or maps first, and sets from those.
            depths = {name: _depth(t) for name, t in types.items()}
            rising = sorted(types, key=lambda name: (not depths[name], depths[name]))
            falling = sorted(types, key=lambda name: -depths[name])
            yield _Plan(goals, types, rising)
            if falling != rising:
                yield _Plan(goals, types, falling)

    def _key(self, formula: Node, values: Values) -> tuple[Node, ...]:
        return (formula, *[values[name] for name in sorted(formula.free)])

    def _may_hold(self, formula: Node, values: Values) -> bool:
        self.judge.spent += 2
        if (verdict := self._verdicts.get(key := self._key(formula, values))) is None:
            own = {name: values[name] for name in sorted(formula.free)}
            verdict = self._verdicts[key] = self.judge.may_hold(formula, own)
        return verdict

    def _options(self, plan: _Plan, values: Values) -> Sequence[Node]:
        name = plan.order[len(values)]
        if name in self._fixed:
            return [self._fixed[name]] if self._fixed[name].type == plan.types[name] else []
        if name in plan.fixed:
            return [substitute(plan.fixed[name], values)]
        chosen = [value for value in dict.fromkeys(values.values()) if value.type.kind == "POW"]
        if (key := (plan.types[name], tuple(chosen))) not in self._candidates:
            self._candidates[key] = candidates(plan.types[name], chosen, self._numbers)
            self.judge.spent += 3 * len(self._candidates[key])
        return self._candidates[key]

    def _confirmed(self, plan: _Plan, values: Values) -> list[InfiniteCounterexample]:
        if not all(self._may_hold(goal.formula, values) for goal in plan.goals):
            return []  # the judge has since turned down one of the earlier choices
        found = self.judge.confirmed(self._formulas, plan.goals, values)
        if isinstance(found, InfiniteCounterexample):
            return [found]
        self._verdicts[self._key(found, values)] = False
        return []

    def _best_first(self) -> Iterator[list[InfiniteCounterexample]]:
        """Yields after each value that it tries, mostly nothing."""
        queue: list[tuple[int, int, int, _Plan, Values, Iterator[Node]]] = []
        arrivals = count()

        def reached(cost: int, plan: _Plan, values: Values) -> list[InfiniteCounterexample]:
            if len(values) == len(plan.order):
                return self._confirmed(plan, values)
            options = iter(self._options(plan, values))
            heapq.heappush(queue, (cost, -len(values), next(arrivals), plan, values, options))
            return []

        for plan in self._plans() if self._is_within_reach() else ():
            if all(self._may_hold(formula, {}) for formula in plan.due[0]):
                yield reached(0, plan, {})
        while queue:
            cost, depth, _, plan, values, options = heapq.heappop(queue)
            for option in options:
                more = {**values, plan.order[len(values)]: option}
                self.judge.spent += 2
                if all(self._may_hold(formula, more) for formula in plan.due[len(more)]):
                    heapq.heappush(queue, (cost + 1, depth, next(arrivals), plan, values, options))
                    yield reached(cost, plan, more)
                    break
                yield []


def _search_of(problem: Problem) -> ClosedTermSearch:
    return ClosedTermSearch(problem.formulas, problem.clock, reserved=problem.reserved)


def infinite_counterexamples(problem: Problem, budget: Budget) -> Iterator[InfiniteCounterexample]:
    return islice(problem.kept(_search_of).counterexamples(budget.infinite_steps), MOST_REFUSED)
