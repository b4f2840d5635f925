"""bmeta check beside Z3 alone and plain random search alone, on the same rules.

    python benchmarks/checker.py FILE.pmm [SECONDS_PER_RULE]

All three parse and type each rule with the same code, and have the same time limit.
Z3 alone has bmeta's translation but no lemmas, and its `sat` counts as a refutation unchecked.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

from bmeta import pool
from bmeta.atelier.rules import parse_rule
from bmeta.checker.api import rules_of_file
from bmeta.checker.atelier.constants.facts import Scope
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.proof.obligations import plain_claims
from bmeta.checker.judging import Job, judge
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.problem import Problem
from bmeta.notation.source import Rule
from bmeta.notation.syntax import free_types, given_sets
from bmeta.notation.types import Type
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt.proof import negated_goal
from bmeta.oracles.smt.script import Script
from bmeta.oracles.smt.solver import Query

RANDOM_CASES = 2500
AS_LAWS = frozenset(("undefined", "overloaded"))
Method = Callable[[Rule, float], str]


def problems(rule: Rule, seconds: float) -> list[Problem]:
    clock = Clock(seconds)
    return [Problem(claim, clock) for claim in plain_claims(parse_rule(rule.text), Context())]


def bmeta(rule: Rule, seconds: float) -> str:
    return judge(Job(rule, Knowledge(Scope(), Context())), AS_LAWS, seconds).verdict.verdict


def z3_alone(rule: Rule, seconds: float) -> str:
    answers = set()
    for problem in problems(rule, seconds):
        answers.add(
            Query(negated_goal(where_defined(problem.claim), 0, Script()).text(), 0, seconds).answer
        )
        if "sat" in answers:
            return "refuted"
    return "proved" if answers == {"unsat"} else "unrefuted"


def any_value(random: Random, t: Type) -> object:
    if t.kind == "POW":
        return frozenset(any_value(random, t.element) for _ in range(random.randrange(5)))
    if t.kind == "*":
        return tuple(any_value(random, part) for part in t.args)
    ranges = {"given": range(1, 4), "INTEGER": range(-8, 9), "STRING": "ab"}
    return random.choice(ranges.get(t.kind, (False, True)))


def random_alone(rule: Rule, seconds: float) -> str:
    random = Random(0)
    for problem in problems(rule, seconds):
        types, sizes = free_types(problem.formulas), dict.fromkeys(given_sets(problem.formulas), 3)
        for _ in range(RANDOM_CASES):
            if problem.fails_in(
                Model(sizes, types, {n: any_value(random, t) for n, t in types.items()})
            ):
                return "refuted"
    return "unrefuted"


def timed(method: Method, seconds: float, rule: Rule) -> tuple[str, float]:
    start = time.perf_counter()
    try:
        verdict = method(rule, seconds)
    except OutOfTime:
        verdict = "unrefuted"
    return verdict, time.perf_counter() - start


def main(path: str, seconds: float = 2) -> None:
    rules, results = list(rules_of_file(Path(path))), {}
    for method in (bmeta, z3_alone, random_alone):
        work = partial(timed, method, seconds)
        results[method] = list(
            pool.in_order(work, rules, 2, seconds + 2, lambda *_: ("unrefuted", seconds))
        )
    ours = [verdict for verdict, _ in results[bmeta]]
    print(f"{len(rules)} rules, at most {seconds} s each")
    print(f"{'':14}{'proved':>8}{'refuted':>9}{'spurious':>10}{'seconds':>9}{'on false rules':>16}")
    for method, outcomes in results.items():
        pairs = list(zip(outcomes, ours, strict=True))
        proved = sum(verdict == "proved" for verdict, _ in outcomes)
        claimed = [truth for (verdict, _), truth in pairs if verdict == "refuted"]
        on_false = sum(spent for (_, spent), truth in pairs if truth == "refuted")
        counts = f"{proved:8}{claimed.count('refuted'):9}{claimed.count('proved'):10}"
        print(f"{method.__name__:14}{counts}{sum(s for _, s in outcomes):9.1f}{on_false:16.2f}")
    both = [
        (a[1], b[1])
        for a, b in zip(results[bmeta], results[z3_alone], strict=True)
        if a[0] == b[0] == "refuted"
    ]
    ratio = sum(b for _, b in both) / sum(a for a, _ in both)
    print(
        f"on the {len(both)} rules that both refute, bmeta is {ratio:.1f} times as fast as Z3 alone"
    )


if __name__ == "__main__":
    main(sys.argv[1], *map(float, sys.argv[2:]))
