"""The results of `bmeta mutants`, for people and for programs."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import median
from typing import Any

from bmeta.report.junit import Case
from bmeta.report.page import Card, Page, write_reports
from bmeta.report.results import Mutant
from bmeta.report.terminal import say, say_rows
from bmeta.report.text import counted


def _summary(mutants: Sequence[Mutant], seed: int) -> str:
    killed = [mutant for mutant in mutants if mutant.killed]
    text = f"{len(killed)} of {counted(len(mutants), 'fault')} killed"
    if killed:
        text += f"; median {median(m.seconds for m in killed):.2f} s to the first failing case"
    if sizes := [m.nodes for m in killed if m.where.startswith("kernel.operations")]:
        text += f"; median {median(sizes):g} nodes for faults in the De Bruijn operations"
    return f"{text}; seed {seed}"


def rows(mutant: Mutant) -> list[tuple[str, str]]:
    if not mutant.killed:
        return [("in", mutant.where), ("change", mutant.change), ("because", mutant.note)]
    effort = f"{counted(mutant.cases, 'case')}, {mutant.seconds:.2f} s"
    return [("by", f"{mutant.by}, after {effort}"), ("on", mutant.counterexample)]


def _outcome(mutant: Mutant) -> str:
    return "killed" if mutant.killed else "survived"


def _junit_case(mutant: Mutant) -> Case:
    problem = () if mutant.killed else ("failure", f"survived: {mutant.note}", mutant.change)
    return Case(mutant.where, mutant.name, mutant.seconds, *problem)


def say_mutants(mutants: Sequence[Mutant], seed: int) -> None:
    for mutant in sorted(mutants, key=lambda mutant: not mutant.killed):
        say(mutant.name, _outcome(mutant))
        say_rows(rows(mutant))
    say()
    say(_summary(mutants, seed))


def mutants_document(mutants: Sequence[Mutant], seed: int, interrupted: bool) -> dict[str, Any]:
    return {
        "format": 1,
        "seed": seed,
        "interrupted": interrupted,
        "mutants": list(map(asdict, mutants)),
    }


def write_mutant_reports(
    folder: Path, mutants: Sequence[Mutant], seed: int, interrupted: bool
) -> None:
    status = "passed" if all(mutant.killed for mutant in mutants) else "failed"
    page = Page(
        "bmeta mutants",
        "interrupted" if interrupted else status,
        _summary(mutants, seed),
        "Survivors",
        [Card("survived", m.name, rows(m)) for m in mutants if not m.killed],
        "Faults",
        ("outcome", "fault", "killed by", "on", "cases", "seconds"),
        [
            (_outcome(m), m.name, m.by, m.counterexample, f"{m.cases:,}", f"{m.seconds:.2f}")
            for m in mutants
        ],
        numeric=2,
    )
    cases = [_junit_case(mutant) for mutant in mutants]
    write_reports(folder, mutants_document(mutants, seed, interrupted), cases, page)
