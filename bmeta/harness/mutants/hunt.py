"""Runs the ordinary properties against each fault."""

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, product

from bmeta import pool
from bmeta.harness.execution import execute
from bmeta.harness.mutants import in_infinite, in_operations, in_repairs, in_rules, in_tools, unseen
from bmeta.harness.mutants.fault import Fault
from bmeta.harness.mutants.order import nearest_first, nearest_topics
from bmeta.harness.mutants.reimport import reimported
from bmeta.harness.profiles import PROFILES
from bmeta.harness.property import Property
from bmeta.harness.session import SetupError, collect
from bmeta.report.results import Mutant, Result

FAULTS = [
    *in_operations.FAULTS,
    *in_operations.NEEDLES,
    *in_rules.FAULTS,
    *in_tools.FAULTS,
    *in_infinite.FAULTS,
    *in_repairs.FAULTS,
    *unseen.FAULTS,
]
SECONDS_PER_FAULT, _SECONDS_TO_SHRINK = 900, 3
SURVIVED = "every property passed"

# A glance at every property and then the rest: together, the cases of the default profile.
_GLANCE = replace(PROFILES["default"], cases=10, scope=0)
_ROUNDS = (_GLANCE, replace(PROFILES["default"], cases=PROFILES["default"].cases - _GLANCE.cases))
_BROKEN_FAULT = ("ImportError", "ModuleNotFoundError", "NameError", "SyntaxError")


def blank(fault: Fault, note: str = "") -> Mutant:
    return Mutant(fault.name, fault.where, f"{fault.old}  ->  {fault.new}", note=note)


def _attempts(properties: Sequence[Property], fault: Fault) -> Iterator[tuple[int, Property]]:
    """Yields each round's number with each property. A group has both before the next has any."""
    topics = nearest_topics(fault)

    def group(prop: Property) -> int:
        return 0 if prop.name == fault.tried_first else 1 if prop.topic in topics else 2

    for _, some in groupby(sorted(nearest_first(properties, fault), key=group), group):
        yield from product(range(len(_ROUNDS)), list(some))


def _hunt(properties: Sequence[Property], seed: int, fault: Fault) -> Mutant:
    if fault.is_in_a_function:
        fault.apply()
        return chase(properties, seed, fault)
    anew = reimported(__name__, fault.module, fault.module_code())
    mutant: Mutant = anew.chase_anew({prop.name for prop in properties}, seed, fault)
    return mutant


def chase_anew(names: set[str], seed: int, fault: Fault) -> Mutant:
    try:
        return chase([prop for prop in collect()[0] if prop.name in names], seed, fault)
    except SetupError as error:
        return blank(fault, str(error))


def chase(properties: Sequence[Property], seed: int, fault: Fault) -> Mutant:
    """Runs the properties until one fails. The fault must be in place already."""
    mutant, started = blank(fault, SURVIVED), time.monotonic()
    for number, prop in _attempts(properties, fault):
        profile = _ROUNDS[number]
        before = time.monotonic() - started
        result = execute(prop, profile, f"{seed}/{number}", shrinking=_SECONDS_TO_SHRINK)
        mutant.cases += result.cases
        if not (failure := result.failure):
            continue
        if failure.message.startswith(_BROKEN_FAULT) or not (failure.refutes or result.is_control):
            mutant.note = f"{result.name} could not run: {failure.message}"
            continue
        case = ";  ".join(f"{shown.label} = {shown.text}" for shown in failure.case)
        seconds = round(before + (failure.found_after if failure.refutes else result.seconds), 3)
        return replace(
            mutant,
            killed=True,
            by=result.name,
            seconds=seconds,
            nodes=failure.nodes,
            note="",
            counterexample=case or failure.message,
        )
    return replace(mutant, seconds=round(time.monotonic() - started, 3))


def _unmutated(properties: Sequence[Property], seed: int, place: int) -> Result:
    result = properties[place].blank_result()
    for number, profile in enumerate(_ROUNDS):
        result.absorb(execute(properties[place], profile, f"{seed}/{number}"))
    return result


def check_unmutated(properties: Sequence[Property], seed: int, workers: int) -> Iterator[None]:
    """Runs the very cases that the faults will meet. Yields once for each property."""
    if sys.platform != "linux":
        raise SetupError(
            "bmeta mutants needs Linux, where a worker can start as a copy of its parent"
        )
    work, places = partial(_unmutated, properties, seed), range(len(properties))
    for result in pool.in_order(
        work, places, workers, SECONDS_PER_FAULT, lambda n, _: properties[n].blank_result()
    ):
        if result.status != "passed":
            cause = result.failure.message if result.failure else "it crashed or hung"
            raise SetupError(
                f"{result.name} fails without any fault, so no kill would count: {cause}"
            )
        yield


def hunt(
    faults: Sequence[Fault],
    properties: Sequence[Property],
    seed: int,
    workers: int,
    seconds: float = SECONDS_PER_FAULT,
) -> Iterator[Mutant]:
    """Tries each fault in a new process. A hang or a crash does not count as a kill."""
    work = partial(_hunt, properties, seed)
    return pool.in_order(work, faults, workers, seconds, blank, reuse=False)
