"""The properties that are made for one embedding, in its own terms."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from random import Random
from typing import Any

from hypothesis import given

from bmeta.harness.embeddings import b_formulas, binder_lemmas
from bmeta.harness.embeddings.binder_lemmas import TERM, Lemma
from bmeta.harness.embeddings.client import Client
from bmeta.harness.embeddings.conventions import Conventions
from bmeta.harness.embeddings.examination import JUDGES, Examiner
from bmeta.harness.embeddings.logical_formulas import logical_formula
from bmeta.harness.embeddings.nestings import each_inside_each
from bmeta.harness.property import Property
from bmeta.strategies.tape import from_bytes
from bmeta.testing.marks import effort, exhaustive

_EFFORT, _SIMPLIFIER_EFFORT, _SEED_BYTES = 20, 15, 16
_PAIRS_IN_A_QUICK_RUN = 17  # one in so many


def _property(
    name: str, statement: str, examiner: Examiner, driver: Callable[[Any], Any]
) -> Property:
    def check(arguments: str) -> None:
        examiner.check(arguments)

    check.__doc__ = statement
    return Property(name, driver(check))


def _at_random(draw: Callable[[bytes], str], share: float) -> Callable[[Any], Any]:
    return lambda check: effort(share)(given(from_bytes(draw, _SEED_BYTES))(check))


def _of_a_simplifier(
    client: Client, conventions: Conventions, operation: str
) -> Iterator[Property]:
    _, claim, statement = JUDGES[operation]
    lemma = Lemma(claim, statement, operation, (TERM,), TERM, lambda _: [], lambda *_: None)
    examiner, name = Examiner(client, conventions, lemma), f"simplifiers.{operation}_{claim}"

    def any_formula(data: bytes) -> str:
        return examiner.written([b_formulas.any_formula(Random(data), conventions)])

    def mostly_logic(data: bytes) -> str:
        random = Random(data)
        depth = random.choice((1, 2, 2, 2, 3))
        return examiner.written([logical_formula(random, conventions.lacking, depth)])

    @cache
    def nestings(scope: int) -> Sequence[tuple[str]]:
        terms = each_inside_each(conventions, 1 if scope else _PAIRS_IN_A_QUICK_RUN)
        return [(examiner.written([term]),) for term in terms]

    typings = cache(b_formulas.typings_of)

    def an_instance(data: bytes) -> str:
        random = Random(data)
        pattern = random.choice(typings(random.choice(conventions.patterns)))
        return examiner.written([b_formulas.instance_of(random, conventions, pattern)])

    yield _property(name, statement, examiner, _at_random(any_formula, _SIMPLIFIER_EFFORT))
    logical = f"{statement}, with guards, and binders that take each other's names"
    driver = _at_random(mostly_logic, _SIMPLIFIER_EFFORT)
    yield _property(f"{name}_in_logic", logical, examiner, driver)
    nested = f"{statement}, for each operator inside each other"
    yield _property(f"{name}_when_nested", nested, examiner, exhaustive(nestings))
    if conventions.patterns:
        share = max(_SIMPLIFIER_EFFORT, len(conventions.patterns) / 3)
        driver = _at_random(an_instance, share)
        yield _property(f"{name}_on_patterns", f"{statement}, on the patterns", examiner, driver)


def properties_for(
    client: Client, conventions: Conventions, operations: Sequence[str]
) -> list[Property]:
    """Returns those that bear on the operations. No process starts until one of them runs."""
    found = []
    for lemma in (lemma for lemma in binder_lemmas.LEMMAS if lemma.operation in operations):
        examiner = Examiner(client, conventions, lemma)
        driver = _at_random(examiner.drawn, _EFFORT)
        found.append(_property(f"binders.{lemma.name}", lemma.statement, examiner, driver))
    for operation in (operation for operation in JUDGES if operation in operations):
        found += _of_a_simplifier(client, conventions, operation)
    return found
