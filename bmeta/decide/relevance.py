"""Relevance filtering: which of many hypotheses bear on a goal.

As in Meng and Paulson's filter for Sledgehammer, a hypothesis ranks high if most of its names are
relevant. At first those are the goal's, and each chosen hypothesis adds its own, at less weight. A
rare name counts for more than a common one. So for the goal `dom(ff) = SS`, `ff : SS --> TT` comes
before `xx : SS`, and that before `yy : TT`.

Any choice is sound: where all the hypotheses are true, so are some of them.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from math import log

from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem, Problems
from bmeta.notation.building import as_sequent, node_count
from bmeta.notation.syntax import Node

_DECAY = 0.5  # of a name's weight, with each hypothesis between it and the goal
_COST_OF_A_NODE = 0.002  # so that the shorter of two hypotheses wins
_size = lru_cache(maxsize=4096)(node_count)


@lru_cache(maxsize=4096)
def _names(formula: Node) -> frozenset[str]:
    """Returns its free names, and the declared sets that it mentions."""
    declared = (node.type for node in formula.walk() if node.op == "carrier")
    return formula.free.union(str(t) for t in declared)


def ranked(hypotheses: Sequence[Node], goal: Node) -> Iterator[Node]:
    """Yields the hypotheses that some chain of names links to the goal, the most relevant first."""
    names = {hypothesis: sorted(_names(hypothesis)) for hypothesis in hypotheses}
    sizes = {hypothesis: _size(hypothesis) for hypothesis in hypotheses}
    uses = Counter(name for own in names.values() for name in own)
    rarity = {name: 1 / log(2 + count) for name, count in uses.items()}
    weight = dict.fromkeys(_names(goal), 1.0)

    def score(hypothesis: Node) -> float:
        shared = sum(weight.get(name, 0) * rarity[name] for name in names[hypothesis])
        foreign = sum(rarity[name] for name in names[hypothesis] if name not in weight)
        return shared / (1 + foreign + _COST_OF_A_NODE * sizes[hypothesis])

    while names and score(best := max(names, key=score)) > 0:
        yield best
        inherited = _DECAY * max(weight.get(name, 0) for name in names[best])
        for name in names.pop(best):
            weight.setdefault(name, inherited)


class _Narrowing:
    def __init__(self, problem: Problem) -> None:
        hypotheses, self._goal = as_sequent(problem.claim)
        self.hypotheses = list(dict.fromkeys(hypotheses))
        self._ranking, self._ranked = ranked(self.hypotheses, self._goal), list[Node]()
        self._known = Problems(problem.clock)

    def to(self, count: int) -> Problem:
        self._ranked += islice(self._ranking, max(count - len(self._ranked), 0))
        chosen = set(self._ranked[:count])
        # They keep their order, since an earlier one may make a later one defined.
        return self._known.of([*(h for h in self.hypotheses if h in chosen), self._goal])


def most_relevant(problem: Problem, budget: Budget) -> Iterator[Problem]:
    """Yields the problem with few hypotheses and then more, or whole if that leaves out few."""
    narrowing = problem.kept(_Narrowing)
    for count in budget.hypotheses:
        if 3 * count > 2 * len(narrowing.hypotheses):
            yield problem
            return
        yield narrowing.to(count)
