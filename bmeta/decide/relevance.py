"""Relevance filtering: which of many hypotheses bear on a goal.

As in Meng and Paulson's filter for Sledgehammer, a hypothesis ranks high if most of its names are
relevant. At first those are the goal's, and each chosen hypothesis adds its own, at less weight. A
rare name counts for more than a common one. So for the goal `dom(ff) = SS`, `ff : SS --> TT` comes
before `xx : SS`, and that before `yy : TT`.

Any choice is sound: where all the hypotheses are true, so are some of them.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from math import log

from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.notation.building import as_sequent, node_count
from bmeta.notation.syntax import Node

_DECAY = 0.5  # of a name's weight, with each hypothesis between it and the goal
_COST_OF_A_NODE = 0.002  # so that the shorter of two hypotheses wins


def _names(formula: Node) -> frozenset[str]:
    """Returns its free names, and the declared sets that it mentions."""
    declared = (node.type for node in formula.walk() if node.op == "carrier")
    return formula.free.union(str(t) for t in declared)


def ranked(hypotheses: Sequence[Node], goal: Node) -> Iterator[Node]:
    """Yields the hypotheses, the most relevant first."""
    names = {hypothesis: sorted(_names(hypothesis)) for hypothesis in hypotheses}
    sizes = {hypothesis: node_count(hypothesis) for hypothesis in hypotheses}
    uses = Counter(name for own in names.values() for name in own)
    rarity = {name: 1 / log(2 + count) for name, count in uses.items()}
    weight = dict.fromkeys(_names(goal), 1.0)

    def score(hypothesis: Node) -> float:
        shared = sum(weight.get(name, 0) * rarity[name] for name in names[hypothesis])
        foreign = sum(rarity[name] for name in names[hypothesis] if name not in weight)
        return shared / (1 + foreign + _COST_OF_A_NODE * sizes[hypothesis])

    while names:
        yield (best := max(names, key=score))
        inherited = _DECAY * max((weight.get(name, 0) for name in names[best]), default=0)
        for name in names.pop(best):
            weight.setdefault(name, inherited or _DECAY)


class _Narrowing:
    def __init__(self, problem: Problem) -> None:
        hypotheses, self._goal = as_sequent(problem.claim)
        self.hypotheses = list(dict.fromkeys(hypotheses))
        self._clock, self._problems = problem.clock, dict[int, Problem]()

    def to(self, count: int) -> Problem:
        if count not in self._problems:
            chosen = set(islice(ranked(self.hypotheses, self._goal), count))
            # They keep their order, since an earlier one may make a later one defined.
            kept = [hypothesis for hypothesis in self.hypotheses if hypothesis in chosen]
            self._problems[count] = Problem([*kept, self._goal], self._clock)
        return self._problems[count]


def most_relevant(problem: Problem, budget: Budget) -> Iterator[Problem]:
    """Yields the problem with few hypotheses and then more, or whole if that leaves out few."""
    narrowing = problem.kept(_Narrowing)
    for count in budget.hypotheses:
        if 3 * count > 2 * len(narrowing.hypotheses):
            yield problem
            return
        yield narrowing.to(count)
