"""Faults that cosmic-ray chooses, in the code that `proved` trusts.

    tox -e cosmic-ray -- [--sample 200] [--seed 1] [--files 'kernel/*']

Each meets the default profile's cases of the topics that bear on its folder. Exits 1 if a survivor
is not in survivors.txt, which says why each is harmless.
"""

import argparse
import ast
import difflib
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from fnmatch import fnmatch
from itertools import groupby, islice
from pathlib import Path
from random import Random

from cosmic_ray.commands import init
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator
from cosmic_ray.work_db import use_db
from cosmic_ray.work_item import MutationSpec

from bmeta.harness.mutants.fault import Fault
from bmeta.harness.mutants.hunt import SURVIVED, hunt
from bmeta.harness.mutants.order import nearest_topics
from bmeta.harness.session import collect
from bmeta.harness.trusted import ROOT, trusted_files

SECONDS = 300


def mutations(pattern: str) -> list[MutationSpec]:
    files = [ROOT / file for file in trusted_files() if fnmatch(file, pattern)]
    with tempfile.TemporaryDirectory() as folder, use_db(f"{folder}/session.sqlite") as session:
        init(files, session, {})
        found = [item.mutations[0] for item in session.work_items]
    return sorted(found, key=lambda m: (m.module_path, m.operator_name, m.occurrence))


def without_annotations(source: str) -> str:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        for field in ("annotation", "returns"):
            if hasattr(node, field):
                setattr(node, field, None)
    return ast.dump(tree)


def is_another_program(old: str, new: str) -> bool:
    try:
        return without_annotations(new) != without_annotations(old)
    except SyntaxError:
        return False


def changed_line(old: str, new: str) -> str:
    lines = list(difflib.ndiff(old.splitlines(), new.splitlines()))
    added, removed = (
        " ".join(line[1:].strip() for line in lines if line[0] == sign).strip() for sign in "+-"
    )
    return added or f"removed: {removed}"


def faults(chosen: list[MutationSpec]) -> Iterator[Fault]:
    for mutation in chosen:
        old = mutation.module_path.read_text("utf-8")
        new = mutate_code(old, get_operator(mutation.operator_name)(), mutation.occurrence)
        if new and is_another_program(old, new):
            module = ".".join(mutation.module_path.relative_to(ROOT).with_suffix("").parts)
            yield Fault(changed_line(old, new), module, old, new)


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("--sample", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--files", default="*")
    options = parser.parse_args()
    every = mutations(options.files)
    Random(options.seed).shuffle(every)
    sample = sorted(islice(faults(every), options.sample), key=nearest_topics)
    explained = Path(__file__).with_name("survivors.txt").read_text("utf-8").splitlines()
    properties, tally = collect()[0], Counter[str]()
    for topics, group in groupby(sample, nearest_topics):
        near = [prop for prop in properties if prop.topic in topics]
        for mutant in hunt(list(group), near, 1, os.cpu_count() or 1, SECONDS):
            outcome = "killed" if mutant.killed else "stopped the run"
            if mutant.note == SURVIVED:
                outcome = "explained" if mutant.name in explained else "NEW"
                print(f"{outcome:10}{mutant.where}: {mutant.name}", flush=True)
            tally[outcome] += 1
    print(f"{len(sample)} of {len(every):,} mutants: {dict(tally)}")
    return int("NEW" in tally)


if __name__ == "__main__":
    sys.exit(main())
