"""The typed claims that a proof of a rule must establish."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import (
    BINDER,
    CAPTURE,
    KINDS,
    LIST,
    ORDER,
    OVERLOADED,
    UNDEFINED,
    Kinds,
)
from bmeta.checker.atelier.proof import binders
from bmeta.checker.atelier.proof.capture import capture_schema, captured_constants
from bmeta.checker.atelier.proof.generality import (
    TooMany,
    untyped_results,
    untyped_tests,
)
from bmeta.checker.atelier.proof.guards import meaning_of
from bmeta.checker.atelier.proof.lists import with_lists
from bmeta.checker.atelier.proof.meaning import Meaning
from bmeta.checker.atelier.proof.overlaps import with_overlaps
from bmeta.checker.atelier.proof.polymorphism import may_be_polymorphic
from bmeta.decide import limits
from bmeta.decide.schemas.cases import cases_of, loose_cases
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.syntax import Node, make
from bmeta.oracles.definedness import defined_and, keeps_its_value

Claim = tuple[Node, ...]  # antecedents, and then a consequent; true wherever it is defined


class NoProof(Exception):
    """Says which applications of the rule no claim here can cover."""


def _spelt_out(typed: Sequence[Node]) -> Claim:
    return tuple(map(binders.with_conditions, typed))


def plain_claims(rule: TheoryRule, context: Context) -> Iterator[Claim]:
    """Reads the rule as a law, with a value for each joker. Raises `TypingError`."""
    meaning = meaning_of(rule, in_any_order=True)
    formulas = [*binders.assumptions(meaning, frozenset(KINDS)), meaning.consequent]
    return (_spelt_out(r.formulas) for r in readings(context.around(formulas, meaning.variables)))


def _claims(meaning: Meaning, context: Context, allowed: Kinds) -> Iterator[Claim]:
    formulas = [*binders.assumptions(meaning, allowed), meaning.consequent]
    named = {constant for _, constant in captured_constants(meaning, formulas)}
    formulas = context.around(formulas, meaning.variables, named)
    produces = meaning.rewrites or meaning.forward
    if produces and OVERLOADED not in allowed:
        untyped = untyped_results(meaning, formulas, lists=LIST not in allowed)
        yield from ((*_spelt_out(assumed), Node("bfalse")) for assumed in untyped)
    if OVERLOADED not in allowed:
        for *assumed, result in untyped_tests(meaning, formulas):
            yield (*_spelt_out(assumed), defined_and(make("not", result)))
    if CAPTURE not in allowed and (schema := capture_schema(meaning, formulas)):
        cases = chain(cases_of(schema), loose_cases(schema) if may_be_polymorphic(meaning) else ())
        typings = (case.claims[0].formulas for case in cases)
    else:
        typings = (reading.formulas for reading in readings(formulas))
    for *assumed, consequent in typings:
        if produces and UNDEFINED not in allowed:
            consequent = (keeps_its_value if meaning.rewrites else defined_and)(consequent)
        yield (*_spelt_out(assumed), consequent)


def _readings_of_lists(meaning: Meaning) -> Iterator[Meaning]:
    if (listed := with_lists(meaning)) is None:
        raise NoProof("a joker may match a list, and also stands where a list is a pair")
    for one in listed:
        if (overlapping := with_overlaps(one)) is None:
            raise NoProof("two of its variables may match lists that overlap")
        yield from overlapping


def obligations(rule: TheoryRule, context: Context, allowed: Kinds) -> list[Claim]:
    """Returns claims that rule out all wrong applications but the allowed. Raises `NoProof`."""
    meaning = meaning_of(rule, in_any_order=ORDER in allowed)
    if ORDER not in allowed and rule.guards and meaning != meaning_of(rule, in_any_order=True):
        allowed -= {BINDER, CAPTURE, LIST}  # these would also excuse the guard that comes too early
    if meaning.takes_apart and UNDEFINED not in allowed:
        raise NoProof("a guard may give a joker a part of the rule that is undefined")
    meanings = [meaning] if LIST in allowed else _readings_of_lists(meaning)
    claims: list[Claim] = []
    try:
        for one in meanings:
            found = list(islice(_claims(one, context, allowed), limits.READINGS_OF_A_RULE + 1))
            if not found:
                raise TypingError("no case has a type")
            if len(found) > limits.READINGS_OF_A_RULE:
                raise TooMany
            claims += found
    except TooMany:
        raise NoProof(f"it has more than {limits.READINGS_OF_A_RULE} readings") from None
    except TypingError:
        raise NoProof("some of its applications have types that the rule itself has not") from None
    return list(dict.fromkeys(claims))
