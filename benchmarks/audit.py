"""What `bmeta audit` decides of recorded obligations, beside what Atelier B proved, and how fast.

    python benchmarks/audit.py PATH... [OPTIONS OF bmeta audit]
    python benchmarks/audit.py --scaling FILE.pog

Each counterexample is then judged apart: its values are read back from their text, and the
evaluator takes each recorded hypothesis, and the goal, as it stands. It knows nothing of inlining,
parts or constant maps. It cannot go through a large set, so some are confirmed only in part. The
exit status is 1 if it finds a false hypothesis or a true goal.

With `--scaling`, the file's obligations are audited as they are, and with ten times as many.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from functools import cache
from graphlib import TopologicalSorter
from itertools import groupby
from pathlib import Path

from bmeta import pool
from bmeta.atelier.records import read_obligations
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import enumerated
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model

FUEL = 20_000


def audit(*arguments: str) -> tuple[list[dict], float, int]:
    """Returns the obligations, the seconds, and the most memory of one process in MB."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "bmeta", "audit", "--json", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        report = json.load(process.stdout)
        memory = os.wait4(process.pid, 0)[2].ru_maxrss // 1024
    return report["obligations"], time.perf_counter() - started, memory


@cache
def truth(formula: Node, bindings: tuple) -> bool | None:
    types, values = ({row[0]: row[n] for row in bindings} for n in (1, 2))
    try:
        typed = infer([formula], types).formulas[0]
        return Evaluator(typed).value(Model(values=values), FUEL)
    except v.Undefined:
        return False
    except (v.Unknown, TypingError, KeyError):
        return None


def judged_apart(obligation, goal, texts: dict[str, str]) -> str:
    terms = {name: parse_atelier_b(text) for name, text in texts.items()}
    types, values = {}, {}
    for name, elements in obligation.sets.items():
        listed = terms[name].args if name in terms and terms[name].op == "extension" else ()
        labels = elements or [member.text for member in listed if member.op == "id"]
        values |= {label: place for place, label in enumerate(labels, 1)}
        types |= dict.fromkeys(labels, enumerated(name, labels))
        terms |= {name: make("extension", *map(identifier, labels))} if labels else {}
    shared = [formula for group in obligation.groups for formula in group.hypotheses]
    assumed = [*shared, *obligation.hypotheses, *goal.hypotheses]
    equations = [make("equal", identifier(name), term) for name, term in terms.items()]
    try:
        reading = infer([*equations, *assumed, goal.conclusion], types)
    except TypingError:
        return "not checked"
    typed = {equation.args[0].text: equation.args[1] for equation in reading.formulas[: len(terms)]}
    for name in TopologicalSorter({n: term.free for n, term in terms.items()}).static_order():
        with suppress(v.Unknown, KeyError):
            values[name] = Evaluator(typed[name]).value(Model(values=values), FUEL)
    found = []
    for formula in (*assumed, make("not", goal.conclusion)):
        names = sorted(formula.free & values.keys())
        found.append(truth(formula, tuple((n, reading.types[n], values[n]) for n in names)))
    if False in found:
        return "WRONG"
    return "confirmed" if all(found) else "confirmed in part"


def share(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,} ({part / max(whole, 1):.1%})"


def figures(*arguments: str) -> int:
    obligations, seconds, _ = audit(*arguments)
    decided = [o for o in obligations if o["verdict"] in ("proved", "refuted")]
    stated = [o for o in obligations if o["atelier"]]
    automatic = sum(o["atelier"] == "proved" and "Util" not in o["state"] for o in stated)
    rate = len(obligations) / seconds
    print(f"decided: {share(len(decided), len(obligations))}, {rate:.1f} a second")
    print(f"with a state, decided: {share(sum(bool(o['atelier']) for o in decided), len(stated))}")
    print(f"with a state, proved automatically by Atelier B: {share(automatic, len(stated))}")
    print(dict(Counter(o["standing"] for o in obligations)))
    checks = Counter[str]()
    for file, own in groupby(obligations, lambda o: o["file"]):
        for (obligation, goal), result in zip(read_obligations(Path(file)).goals, own, strict=True):
            if result["verdict"] == "refuted":
                checks[word := judged_apart(obligation, goal, result["values"])] += 1
                if word == "WRONG" or result["atelier"] == "proved":
                    print(f"  {result['name']}: {result['state']}, refuted, {word}")
    print(f"counterexamples: {dict(checks)}")
    return int("WRONG" in checks)


def scaling(file: str) -> int:
    """Each copy has groups and names of its own, so that it shares no work with another."""
    text = Path(file).read_text()
    start, end = (
        text.index("<Define"),
        text.rindex("</Proof_Obligation>") + len("</Proof_Obligation>"),
    )
    own_names = re.compile(
        r'(<(?:Define|Definition)\b[^>]*? name="[^"]*|<Id\b[^>]*? value="[a-z]\w*)'
    )
    taken = []
    for copies in (1, 10):
        body = "".join(own_names.sub(rf"\g<1>_{n}", text[start:end]) for n in range(copies))
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "Large.pog")).write_text(text[:start] + body + text[end:])
            obligations, seconds, memory = audit(str(path), "--timeout", "0.2")
        print(f"{len(obligations):,} goals: {seconds:.1f} s, {memory} MB")
        taken.append((seconds, memory))
    print(
        "{:.1f} times the time, and {:.1f} times the memory".format(
            *(b / a for a, b in zip(*taken, strict=True))
        )
    )
    return 0


if __name__ == "__main__":
    sys.setrecursionlimit(pool.RECURSION_LIMIT)
    sys.exit(scaling(sys.argv[2]) if sys.argv[1] == "--scaling" else figures(*sys.argv[1:]))
