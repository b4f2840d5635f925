"""Abduces the weakest restrictions under which a false claim is true.

A *candidate* is one restriction or two, which every known counterexample violates. Candidates are
ranked by the share of the true cases that meet them. The best is tested on new cases, which may
add counterexamples and so change the ranking; if it survives, it is given to the prover.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations, islice
from math import prod
from typing import NamedTuple

from bmeta.decide import limits
from bmeta.decide.abduction.degeneracy import (
    comparisons,
    is_trivial,
    non_degenerate_cases,
    restates,
)
from bmeta.decide.abduction.restrictions import FINITE, Restriction, Term, restrictions
from bmeta.decide.abduction.samples import Sample, judged_cases
from bmeta.decide.engine import Step, decide, refute
from bmeta.decide.limits import GLANCE, QUICK, REPAIRING, STEADY, Budget
from bmeta.decide.portfolio import INFINITE_MODELS, TACTICS, Z3, Z3_IN_PARTS, Z3_MODELS, select
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.guided import used_as_sequences
from bmeta.notation.inference import infer
from bmeta.notation.printer import print_node
from bmeta.oracles.evaluation.model import Model

MOST_REPAIRS = 3
_FAILING, _HOLDING, _FEW = 24, 56, 12  # cases kept; with few of either, more are drawn
_LEAST_SHARE, _LEAST_SHARE_OF_TWO = 0.1, 0.3
_COST_OF_TWO = 0.8  # a factor of the score
_RUNNER_UP = 0.6  # of the best repair's score

# Tries a text with these steps. Returns it, with any guards that it needs, if it is enough.
RepairProver = Callable[[str, Sequence[Step]], str | None]


class _Candidate(NamedTuple):
    parts: tuple[Restriction, ...]
    met: int  # the true cases that meet it
    score: float

    def outdoes(self, other: "_Candidate") -> bool:
        """Says whether the other would only be noise beside this repair."""
        is_longer = len(other.parts) > len(self.parts)
        return is_longer or other.implies(self) or other.score < _RUNNER_UP * self.score

    def implies(self, other: "_Candidate") -> bool:
        """Says whether every true case that meets it meets the other too."""
        return not self.met & ~other.met


def _is_an_equation(one: Restriction, other: Restriction) -> bool:
    """Recognises `A <: B & B <: A`, under which a rule compares a term with itself."""
    return len(one.terms) == 2 and set(one.terms) == set(other.terms)


def _solver_counterexamples(problem: Problem, budget: Budget) -> Iterator[Model]:
    if found := refute(problem, [Step(Z3_MODELS, budget)]):
        yield found.model


class _Abduction:
    def __init__(self, problem: Problem, terms: Sequence[Term]) -> None:
        self.problem, self.consequent = problem, problem.consequent
        failing, holding = self._first_cases()
        self.failing = Sample(failing[:_FAILING])
        telling = non_degenerate_cases(Sample(holding), self.consequent)
        kept = [model for place, model in enumerate(holding) if telling >> place & 1][:_HOLDING]
        # The other cases count for no share, but they tell `a <= b + 1` from `a <= b`.
        others = [model for place, model in enumerate(holding) if not telling >> place & 1]
        self.holding, self.telling = Sample(kept + others[:_FEW]), (1 << len(kept)) - 1
        concluded = list(comparisons(self.consequent))
        used = {node.op for node in problem.claim.walk()}
        self.worth = {
            one: one.worth
            for one in restrictions(terms, used, used_as_sequences(problem.formulas))
            if not any(restates(one, comparison) for comparison in concluded)
        }

    def _first_cases(self) -> tuple[list[Model], list[Model]]:
        failing: list[Model] = []
        holding: list[Model] = []
        for model, holds in judged_cases(self.problem, limits.FIRST_DRAWS, seed=limits.FIRST_DRAWS):
            (holding if holds else failing).append(model)
        if holding and (len(failing) < _FEW // 4 or len(holding) < 2 * _FEW):
            for model, holds in judged_cases(
                self.problem, limits.FURTHER_DRAWS, seed=limits.FURTHER_DRAWS
            ):
                (holding if holds else failing).append(model)
                if len(failing) >= _FEW and len(holding) >= _HOLDING:
                    break
        if holding and not failing:
            failing += _solver_counterexamples(self.problem, STEADY)
        return failing, holding

    def _excluding(self) -> Iterator[tuple[Restriction, ...]]:
        """Yields the restrictions, alone or in pairs, that leave no known counterexample."""
        if not (whole := self.failing.whole):  # so it may take an infinite set to show it false
            yield from ((one,) for one in self.worth if one.form == FINITE)
            return
        violated = {one: self.failing.truth(one)[1] for one in self.worth}
        yield from ((one,) for one, cases in violated.items() if cases == whole)
        partial = [(one, cases) for one, cases in violated.items() if 0 < cases < whole]
        for (one, first), (other, second) in combinations(partial, 2):
            if first | second == whole and not _is_an_equation(one, other):
                yield one, other

    def _worth_of(self, parts: tuple[Restriction, ...]) -> float:
        if not parts[1:]:
            return self.worth[parts[0]]
        return _COST_OF_TWO * prod(min(self.worth[part], 1) for part in parts)

    def ranked(self) -> list[_Candidate]:
        found, met_by = [], dict[int, int]()
        for parts in self._excluding() if self.holding.models else ():
            met = self.holding.whole
            for part in parts:
                if id(part) not in met_by:
                    self.problem.clock.left()
                    met_by[id(part)] = self.holding.truth(part)[0]
                met &= met_by[id(part)]
            share = (met & self.telling).bit_count() / self.telling.bit_count()
            if share >= (_LEAST_SHARE_OF_TWO if parts[1:] else _LEAST_SHARE):
                found.append(_Candidate(parts, met, share * self._worth_of(parts)))
        return sorted(found, key=lambda candidate: -candidate.score)

    def is_trivial(self, candidate: _Candidate) -> bool:
        return is_trivial(
            candidate.parts, candidate.met & self.telling, self.holding, self.consequent
        )

    def restricted(self, candidate: _Candidate) -> Problem:
        *antecedents, consequent = self.problem.formulas
        added = [part.spelt_out for part in _in_reading_order(candidate)]
        typed = infer(added, self.problem.types).formulas
        return Problem([*antecedents, *typed, consequent], self.problem.clock)

    def learn(self, counterexamples: Iterator[Model]) -> bool:
        """Adds up to two counterexamples to the sample. Says whether there were any."""
        found = list(islice(counterexamples, 2))
        self.failing.models += found
        return bool(found)


def _in_reading_order(candidate: _Candidate) -> list[Restriction]:
    """Puts last what may be undefined."""
    return sorted(candidate.parts, key=lambda part: not all(t.typed.total for t in part.terms))


def abduce(problem: Problem, terms: Sequence[Term], prove: RepairProver) -> Iterator[list[str]]:
    """Yields the repairs so far, weakest first, each time that there is one more."""
    search, failures, has_tried_hard = _Abduction(problem, terms), 0, False
    offered: list[tuple[_Candidate, str]] = []
    tried: set[tuple[Restriction, ...]] = set()

    def is_worth_trying(candidate: _Candidate) -> bool:
        is_noise = candidate.parts in tried or any(o.outdoes(candidate) for o, _ in offered)
        return not (is_noise or search.is_trivial(candidate))

    for seed in range(limits.MOST_CANDIDATES):
        if not (best := next(filter(is_worth_trying, search.ranked()), None)):
            return
        tried.add(best.parts)
        restricted = search.restricted(best)
        text = " & ".join(print_node(part.written) for part in _in_reading_order(best))
        # Most false candidates fail on the first few cases, and most true ones are easy to prove.
        cases = judged_cases(restricted, limits.DRAWS_PER_REPAIR, seed)
        first = list(islice(cases, _FEW))
        proved = prove(text, select(GLANCE)) if all(holds for _, holds in first) else None
        if not proved:
            if search.learn(model for model, holds in chain(first, cases) if not holds):
                continue
            failures += 1
            is_false = search.learn(_solver_counterexamples(restricted, REPAIRING))
            if not (is_false or offered or has_tried_hard):
                # Two restrictions that resist a proof are mostly true of finite sets alone.
                steps = select(QUICK) if best.parts[1:] else _hard_steps(restricted)
                proved, has_tried_hard = prove(text, steps) if steps else None, True
        if proved:
            stronger = (place for place, (other, _) in enumerate(offered) if other.implies(best))
            offered.insert(next(stronger, len(offered)), (best, proved))
            yield [repair for _, repair in offered]
        if len(offered) == MOST_REPAIRS or failures == limits.MOST_FAILED_PROOFS:
            return


def _hard_steps(restricted: Problem) -> list[Step]:
    """Returns the steps for a repair that is not proved at once, or none if it is false."""
    if decide(restricted, select(QUICK, INFINITE_MODELS)) is False:
        return []
    return [*select(QUICK), *(Step(unit, REPAIRING) for unit in (Z3, TACTICS, Z3_IN_PARTS))]
