"""Generated Atelier B rules: each verdict beside what the applier can do with the rule.

    python benchmarks/applications.py [RULES] [SEED]

Prints each disagreement, and exits 1 if there is one. No rule is counted twice. Ctrl-C ends it
with the counts so far. A rule that is not proved gets only a brief search for a finding.
"""

import os
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from random import Random

from bmeta import pool
from bmeta.atelier.rules import TheoryRule
from bmeta.properties import judges
from bmeta.strategies.atelier_rules import atelier_rule
from bmeta.strategies.tape import Tape
from bmeta.testing.marks import Vacuous

GOALS, SECONDS = 20, 600
Rule = tuple[str, bool]


def distinct_rules(seed: int) -> Iterator[Rule]:
    random, seen = Random(seed), set()
    while True:
        if (rule := atelier_rule(Tape(random.randbytes(80)))) not in seen:
            seen.add(rule)
            yield rule


def verdict_on(rule: TheoryRule) -> str:
    if not judges.is_proved(rule):
        verdict = judges.assert_each_finding_is_an_application(rule)
        return f"{verdict.verdict} {verdict.kind}".strip() + ", repaired" * bool(verdict.repairs)
    wrong = judges.a_wrong_application(rule, GOALS)
    assert wrong is None, f"proved, but {judges.described(wrong)}"
    return "proved"


def outcome(generated: Rule) -> str:
    rule = judges.read(*generated)
    try:
        verdict = verdict_on(rule)
        if verdict in ("proved", "unrefuted") and not judges.applies(rule):
            return f"{verdict}, and never seen to apply"
    except Vacuous:
        return "no type"
    except Exception as error:
        print(f"{'forward: ' * generated[1]}{generated[0]}\n    {error!r}", flush=True)
        return "DISAGREEMENT"
    return verdict


def main(count: int = 20_000, seed: int = 1) -> int:
    started, rules = time.monotonic(), islice(distinct_rules(seed), count)
    workers = os.cpu_count() or 1
    tally = Counter[str]()
    with suppress(KeyboardInterrupt):
        for name in pool.in_order(outcome, rules, workers, SECONDS, lambda _, cause: cause):
            tally[name] += 1
            if tally.total() % 1000 == 0:
                print(f"{tally.total():,} so far", file=sys.stderr)
    for name, number in sorted(tally.items()):
        print(f"{number:8,}  {name}")
    print(f"{tally.total():8,}  rules, in {time.monotonic() - started:.0f} s")
    return int("DISAGREEMENT" in tally)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
