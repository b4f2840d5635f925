"""What each step of the portfolio costs and decides, summed over rule files and projects.

    python benchmarks/portfolio.py PATH... [OPTIONS OF bmeta check]

A step that decides nothing here may still be needed: `tests/test_portfolio.py` has a rule for each.
"""

import json
import subprocess
import sys
from collections import Counter

from bmeta.checker.verdicts import VERDICTS
from bmeta.decide.portfolio import select


def main(*arguments: str) -> None:
    command = [sys.executable, "-m", "bmeta", "check", "--json", "--explain", "--no-repairs"]
    rules = json.loads(subprocess.run([*command, *arguments], stdout=subprocess.PIPE).stdout)[
        "rules"
    ]
    tried = Counter(dict.fromkeys([(step.budget.name, step.unit.name) for step in select()], 0))
    decided, seconds = Counter(), Counter()
    for step in (step for rule in rules for step in rule["steps"]):
        key = step["round"], step["step"]
        tried[key] += 1
        decided[key] += step["outcome"] in VERDICTS
        seconds[key] += step["seconds"]
    print(f"{len(rules):,} rules: {dict(Counter(rule['verdict'] for rule in rules))}")
    print(f"{'round':10}{'step':36}{'tried':>7}{'decided':>9}{'share of time':>15}")
    for key, count in tried.items():
        share = seconds[key] / (seconds.total() or 1)
        print(f"{key[0]:10}{key[1]:36}{count:7,}{decided[key]:9,}{share:15.1%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
