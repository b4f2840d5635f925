"""Slips in the lemmas and definitions that `proved` trusts.

    python benchmarks/near_misses.py [NAME...]

Each slip must be refuted by the properties of the statement that it was made in, with the cases of
the default profile, or else be proved true. Exits 1 if one is neither.
"""

import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from bmeta import pool
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.engine import prove
from bmeta.decide.limits import THOROUGH
from bmeta.decide.portfolio import (
    DIRECT_PROVERS,
    Z3_IN_PARTS,
    select,
)
from bmeta.decide.problem import Problem
from bmeta.harness.execution import execute
from bmeta.harness.profiles import PROFILES
from bmeta.harness.property import Property
from bmeta.notation.errors import NotationError
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, conjunction, free_types, join, make
from bmeta.notation.types import INTEGER
from bmeta.oracles.definedness import conditions, defined_and, where_defined
from bmeta.oracles.definitions import DEFINITIONS, applied, template
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Unknown
from bmeta.oracles.smt.instances import typed_lemma
from bmeta.oracles.smt.lemmas import LEMMAS
from bmeta.oracles.substitution import substitute
from bmeta.properties import test_lemmas, test_operators
from bmeta.strategies.near_misses import near_misses
from bmeta.testing.marks import Vacuous

DEFAULT, SEED, SECONDS_TO_PROVE = PROFILES["default"], 1, 120
UNDECIDED = "NEITHER"


class Slip(NamedTuple):
    name: str
    text: str


def is_refuted(
    name: str, check: Callable[[Model], None], swept: Iterable[Model], test: Any
) -> bool:
    for model in swept:
        try:
            with suppress(Vacuous, Unknown):
                check(model)
        except AssertionError:
            return True
    failures: list[object] = []

    def stop(result: object) -> None:
        failures.append(result)
        raise KeyboardInterrupt  # there is no need to shrink it

    with suppress(KeyboardInterrupt):
        execute(Property(name, test), DEFAULT, SEED, on_failure=stop)
    return bool(failures)


def is_proved(*formulas: Node) -> bool:
    problem = Problem(formulas, Clock(SECONDS_TO_PROVE))
    with suppress(OutOfTime):
        return bool(prove(problem, select(THOROUGH, *DIRECT_PROVERS, Z3_IN_PARTS)))
    return False


def shifted(node: Node) -> Node:
    """`#(m,n).(P)` as the same claim about m and n - 1."""
    node = node.map(shifted)
    if node.op != "exists":
        return node
    return node.map(lambda body: substitute(body, {node.bound[-1]: parse(f"{node.bound[-1]} - 1")}))


def claims_for(name: str, text: str, statement: Node) -> Iterator[list[Node]]:
    """Each gives the statement: from the lemma, by a witness, or by a change of variable."""
    right, known = template(LEMMAS[name].statement), free_types([statement])
    with suppress(NotationError):  # the slip may have changed a type
        yield [where_defined(infer([right], known).formulas[0]), statement]
    for witnesses in (("id(a)",), ("id(b)",), ("{a --> b}",), ("{}", "{x,y | btrue}")):
        if statement.op == "implies" and (last := statement.args[1]).op == "exists":
            body = template(text).args[-1].args[0]
            tries = [substitute(body, {last.bound[0]: parse(w)}) for w in witnesses]
            with suppress(NotationError):
                yield [*infer([template(text).args[0], join("or", tries)], known).formulas]
    if set(known.values()) == {INTEGER}:
        negated = [substitute(right, {x: parse(f"-{x}")}) for x in known]
        yield [*map(where_defined, infer(negated, known).formulas), statement]
    if "closure1" in text:
        with suppress(NotationError):
            mirrored = substitute(right, {x: parse(f"{x}~") for x in known})
            yield [where_defined(infer([mirrored], known).formulas[0]), statement]
    with suppress(NotationError):
        yield [where_defined(infer([shifted(right)], known).formulas[0]), statement]
    yield [statement]


def of_a_lemma(name: str, text: str) -> str:
    lemma = LEMMAS[name]._replace(statement=text)
    statement = typed_lemma(lemma).statement
    check, swept = (
        partial(test_lemmas.assert_true_in, lemma),
        test_lemmas.swept_models(lemma, DEFAULT.scope),
    )
    if is_refuted(f"lemmas.{name}_holds", check, swept, test_lemmas.truth_of(lemma)):
        return "refuted"
    return (
        "proved"
        if any(is_proved(*claim) for claim in claims_for(name, text, statement))
        else UNDECIDED
    )


def of_a_definition(op: str, text: str) -> str:
    _, term = test_operators.probe(op)
    slipped = applied(text, term.args, term.type)
    check, swept = (
        partial(test_operators.assert_defined_as, op, text),
        test_operators.swept_models(op, DEFAULT.scope),
    )
    if is_refuted(
        f"operators.{op}_is_as_defined", check, swept, test_operators.definition_of(op, text)
    ):
        return "refuted"
    same = make("iff" if term.type.kind == "PRED" else "equal", term, slipped)
    return "proved" if is_proved(conjunction(conditions(term)), defined_and(same)) else UNDECIDED


def outcome(slip: Slip) -> str:
    try:
        found = (of_a_lemma if slip.name in LEMMAS else of_a_definition)(*slip)
    except NotationError:
        return "no type"
    if found == UNDECIDED:
        print(f"{slip.name}: {slip.text}", flush=True)
    return found


def lost(slip: Slip, cause: str) -> str:
    print(f"{slip.name}: {slip.text}: {cause}", flush=True)
    return UNDECIDED


def slips(names: list[str]) -> Iterator[Slip]:
    statements = {**{name: lemma.statement for name, lemma in LEMMAS.items()}, **DEFINITIONS}
    for name in names or statements:
        yield from (Slip(name, print_node(miss)) for miss in near_misses(parse(statements[name])))


def main(names: list[str]) -> int:
    started, workers = time.monotonic(), os.cpu_count() or 1
    tally = Counter(pool.in_order(outcome, slips(names), workers, 900, lost))
    print(
        ", ".join(f"{count} {name}" for name, count in sorted(tally.items())),
        f"in {time.monotonic() - started:.0f} s",
    )
    return int(UNDECIDED in tally)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
