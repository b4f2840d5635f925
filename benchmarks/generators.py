"""Our term strategy beside st.recursive, in one run: python benchmarks/generators.py [SEEDS]

The baseline has the same constructors, like leaves, and room for terms as large as ours. Both
feed one check: all the operations against the named oracle.
"""

import contextlib
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import hypothesis
from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta import pool, strategies
from bmeta.harness.describe import node_count
from bmeta.harness.mutants import in_operations
from bmeta.harness.mutants.fault import Fault
from bmeta.oracles import substitution as named
from bmeta.strategies.raw import SHAPES

SAMPLING_SECONDS, MOST_SECONDS = 3, 8


def baseline(min_leaves: int | None = None) -> st.SearchStrategy[Any]:
    """One st.recursive over both sorts; a part of the wrong sort is wrapped to fit."""

    def fit(t: k.Term, sort: type) -> k.Term:
        if isinstance(t, sort):
            return t
        return k.In(t, k.Var(1)) if sort is k.Predicate else k.Comprehension(k.Var(2), t)

    def build(constructor: type, *parts: k.Term) -> k.Term:
        return constructor(*map(fit, parts, SHAPES[constructor]))

    def extend(terms: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
        return st.one_of(
            [st.builds(partial(build, c), *[terms] * len(s)) for c, s in SHAPES.items()]
        )

    leaves = [*map(k.Var, (1, 2, 3, 4, 5)), k.PredVar("P"), k.Big(), k.BigElement("j")]
    terms = st.recursive(st.sampled_from(leaves), extend, min_leaves=min_leaves, max_leaves=30)
    return terms.map(partial(fit, sort=k.Predicate))


STRATEGIES = {"ours": strategies.predicates, "st.recursive": baseline}


class _Stop(BaseException):
    pass


def draw_for(
    strategy: Callable[[], Any], seed: int, seconds: float, visit: Callable[[Any], bool]
) -> float:
    """Until `visit` returns true or the time is up."""
    start = time.perf_counter()

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=10**6, deadline=None, suppress_health_check=list(hypothesis.HealthCheck)
    )
    @hypothesis.given(strategy())
    def run(term: k.Term) -> None:
        if visit(term) or time.perf_counter() - start > seconds:
            raise _Stop

    with contextlib.suppress(_Stop):
        run()
    return time.perf_counter() - start


def nesting(t: k.Term) -> int:
    return isinstance(t, k.Forall | k.Comprehension) + max(map(nesting, t.parts), default=0)


def disagrees(p: k.Predicate) -> bool:
    e, q = k.Pair(k.Var(1), k.Var(2)), k.In(k.Var(1), k.Var(2))
    return not (
        k.lift(p) == named.named_lift(p)
        and k.bind_forall(1, p) == named.named_bind("forall", 1, p)
        and k.instantiate(k.Forall(p), e) == named.named_instantiate(k.Forall(p), e)
        and k.substitute(1, e, p) == named.named_substitute(1, e, p)
        and k.substitute_predicate("Q", q, p) == named.named_substitute_predicate("Q", q, p)
        and k.substitute_predicate("P", q, p) == named.named_substitute_predicate("P", q, p)
        and k.graft("Q", q, p) == named.named_graft("Q", q, p)
        and k.graft("P", q, p) == named.named_graft("P", q, p)
        and {i for i in range(1, 9) if not k.not_free(i, p)} == named.free_indexes(p)
    )


def time_to_kill(task: tuple[Fault, str, int]) -> float:
    fault, strategy, seed = task
    fault.apply()
    return draw_for(STRATEGIES[strategy], seed, MOST_SECONDS, disagrees)


def main(seeds: int = 3) -> None:
    print(f"{'':28}{'nested terms/s':>15}{'mean size':>11}{'ratio':>7}")
    rates = []
    for name, strategy in {
        **STRATEGIES,
        "st.recursive, at our size": partial(baseline, 10),
    }.items():
        draw_for(strategy, 0, 0.2, disagrees)  # start-up costs are not the strategy's
        drawn: list[k.Term] = []
        spent = sum(draw_for(strategy, n, SAMPLING_SECONDS, drawn.append) for n in range(seeds))
        rates.append(sum(nesting(t) >= 2 for t in set(drawn)) / spent)
        size = statistics.mean(map(node_count, drawn))
        print(f"{name:28}{rates[-1]:15.0f}{size:11.0f}{rates[0] / rates[-1]:7.1f}")
    idle: list[bytes] = []
    spent = draw_for(lambda: st.binary(min_size=8, max_size=8), 0, SAMPLING_SECONDS, idle.append)
    ceiling = len(idle) / spent
    print(
        f"empty cases a second: {ceiling:.0f}, which is {ceiling / rates[1]:.1f} times the baseline"
    )
    checked = ("lift", "bind", "inst", "substitute", "substitute_predicate", "graft", "not_free")
    plain = [fault for fault in in_operations.FAULTS if fault.where.partition(":")[2] in checked]
    for title, faults in (("ordinary faults", plain), ("needles", in_operations.NEEDLES)):
        totals = dict.fromkeys(STRATEGIES, 0.0)
        print(f"{title + ': mean seconds to kill':56}" + "".join(f"{s:>14}" for s in STRATEGIES))
        for fault in faults:
            row = ""
            for strategy in STRATEGIES:
                tasks = [(fault, strategy, seed) for seed in range(seeds)]
                times = list(
                    pool.in_order(time_to_kill, tasks, 2, 120, lambda *_: MOST_SECONDS, reuse=False)
                )
                totals[strategy] += statistics.mean(times)
                row += f"{statistics.mean(times):13.3f}{'+' if max(times) >= MOST_SECONDS else ' '}"
            print(f"{fault.name:56}{row}")
        print(f"{title}: {totals['st.recursive'] / totals['ours']:.1f} times sooner in total")
    print(f"+ stopped at {MOST_SECONDS} s on some seed, so the true time is longer")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
