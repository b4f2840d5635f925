"""How many laws the kernel derives, and how fast: python benchmarks/kernel_laws.py LAWS.pmm

The search runs on each rule directly, whatever the checker says of it. LAWS.labels.json says which
rules are true; a false one that is derived fails the run.
"""

import json
import statistics
import sys
import time
from pathlib import Path

from bmeta import pool, prover
from bmeta.atelier.rules import parse_rule
from bmeta.checker.api import rules_of_file
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.proof.obligations import plain_claims
from bmeta.decide.clock import OutOfTime
from bmeta.decide.provers.derivations import NotDerived, certificates
from bmeta.notation.syntax import implication
from bmeta.notation.unfolding import first_outside

SECONDS, SECONDS_IF_FALSE = 5, 1


def attempt(task):
    """None if the rule is not about sets alone. Else the seconds, and the proofs."""
    text, limit = task
    claims = [implication(claim) for claim in plain_claims(parse_rule(text), Context())]
    if any(map(first_outside, claims)):
        return None
    started = time.perf_counter()
    try:
        proofs = [found.proof for found in certificates(claims, limit)]
    except (NotDerived, OutOfTime):
        return SECONDS, []
    seconds = time.perf_counter() - started
    return seconds, [prover.load_proof(proof)[0].depth for proof in proofs]


def main(path):
    labels = json.loads(path.with_suffix(".labels.json").read_text())
    rules = list(rules_of_file(path))
    is_true = {name: label["truth"] == "sound" for name, label in labels.items()}
    tasks = [(rule.text, SECONDS if is_true[rule.name] else SECONDS_IF_FALSE) for rule in rules]
    results = pool.in_order(attempt, tasks, 2, 60, lambda *_: (SECONDS, []))
    true, false = {}, {}
    for rule, result in zip(rules, results, strict=True):
        if result:
            (true if is_true[rule.name] else false)[rule.name] = result
    missed = [name for name, (_, proofs) in true.items() if not proofs]
    wrong = [name for name, (_, proofs) in false.items() if proofs]
    median = statistics.median(seconds for seconds, _ in true.values())
    print(f"true: {len(true) - len(missed)} of {len(true)} derived and replayed; missed", *missed)
    print(f"median {median:.3f} s; false: {len(wrong)} of {len(false)} derived", *wrong)
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
