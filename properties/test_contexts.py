"""A rule's verdict in a context, against every value of the constants."""

from itertools import product
from pathlib import Path

from hypothesis import given

from bmeta.atelier.project.files import Files
from bmeta.atelier.rules import parse_rule
from bmeta.checker.atelier.constants.consistency import (
    HAS_A_MODEL,
    UNKNOWN,
    satisfiability_of,
)
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.constants.written import written_scope
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.in_scope import Doubts, check_in_scope
from bmeta.checker.scopes import Scopes
from bmeta.checker.withholding import withheld_from
from bmeta.decide.clock import Clock
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.strategies.tape import decoded
from bmeta.testing import effort, exhaustive, provided

NAMES = ("aa", "bb", "cc", "dd")
_TERMS = ("{}", "{}", "1", "2", "{} + 1", "{} + {}", "2 / {}", "(%x.(x : 0..2 | x * {}))({})")


def _atom(tape, terms=_TERMS):
    left, right = tape.pick(NAMES), tape.pick(terms).format(*(tape.pick(NAMES) for _ in "ab"))
    return tape.pick(("{} = {}", "{} = {}", "{1} = {0}", "{} < {}", "{} /= {}")).format(left, right)


def _context_and_rule(tape):
    properties = [*(f"{name} : 0..2" for name in NAMES), *(_atom(tape) for _ in range(3))]
    return " & ".join(properties), _atom(tape, _TERMS[:6])


def _truths(text):
    holds = Evaluator(infer([parse(text)]).formulas[0])
    cases = product(range(3), repeat=len(NAMES))
    return [holds.truth(Model(values=dict(zip(NAMES, case, strict=True)))) for case in cases]


def assert_judged_as_by_its_models(context, rule, meant=""):
    knowledge = Knowledge(written_scope(context, ""), Context())
    in_models = [
        truth
        for is_model, truth in zip(_truths(meant or context), _truths(rule), strict=True)
        if is_model
    ]
    answers = {satisfiability_of(knowledge, group, 600).word for group in knowledge.groups}
    provided(UNKNOWN not in answers)
    assert (answers <= {HAS_A_MODEL}) == bool(in_models)
    if in_models:
        verdict = check_in_scope(parse_rule(rule), knowledge, Doubts(), frozenset(), Clock(600))
        assert verdict.verdict == ("proved" if all(in_models) else "refuted")


@effort(0.15)
@given(decoded(_context_and_rule, 30))
def test_a_verdict_is_that_of_all_the_models(texts):
    """A context is said to have a model if it has one; a rule is proved if it is true in each"""
    assert_judged_as_by_its_models(*texts)


_DEFINITIONS = (
    "aa = 2 / bb", "aa = 2 / 0", "aa = bb & bb = aa", "aa = bb + 1 & bb = cc + 1 & cc = dd + 1",
    "aa = (%x.(x : 0..2 | 2 / bb))(cc)", "aa = 1 & aa = bb + 1", "aa = bb & cc = aa & cc > dd",
)  # fmt: skip


@exhaustive(lambda scope: product(_DEFINITIONS, ("bb /= 0", "aa < 2")))
def test_a_definition_loses_nothing_of_its_equation(definitions, rule):
    """The same, where equations are partial, circular, chained or repeated"""
    ranges = " & ".join(f"{name} : 0..2" for name in NAMES)
    assert_judged_as_by_its_models(f"{ranges} & {definitions}", rule)
    if definitions.startswith("aa = 2 /"):  # also for a constant that nothing else mentions
        value = definitions.removeprefix("aa = ")
        meant = f"{ranges} & {value} = {value}"
        assert_judged_as_by_its_models(f"{ranges} & other = {value}", rule, meant)


def _properties_and_rule(tape):
    """Draws properties of which one divides, and a rule that often says just what that needs."""
    quotient, divisor = tape.pick(NAMES), tape.pick(NAMES[::-1])
    needed = (f"{divisor} /= 0", f"0 < {divisor}", f"{divisor} = 1", f"{quotient} < {divisor}")
    others = [tape.pick((*needed, _atom(tape), _atom(tape))) for _ in range(2)]
    others.insert(tape.below(3), f"{quotient} = 2 / {divisor}")
    ranges = [f"{name} : 0..2" for name in NAMES]
    return ranges + others, tape.pick((*needed[:2], _atom(tape, _TERMS[:4])))


def _verdict_in_a_machine(properties, rule):
    machine = f"MACHINE M CONSTANTS {', '.join(NAMES)} PROPERTIES {' & '.join(properties)} END"
    knowledge = Scopes(Files(), False, None, None).give(machine, Path("M.mch"))
    withheld = withheld_from(knowledge, parse(rule).free)
    return check_in_scope(parse_rule(rule), knowledge, Doubts(), frozenset(), Clock(600), withheld)


def assert_of_no_use_to_a_false_obligation(properties, rule):
    provided(any(_truths(" & ".join(properties))))
    if _verdict_in_a_machine(properties, rule).verdict != "proved":
        return
    for count in range(len(NAMES), len(properties)):
        before, own = " & ".join(properties[:count]), properties[count]
        # The cases in which the obligation's hypotheses hold and its property is undefined.
        failing = [
            holds and truth is None
            for holds, truth in zip(_truths(before), _truths(own), strict=True)
        ]
        despite_the_rule = [
            fails and truth for fails, truth in zip(failing, _truths(rule), strict=True)
        ]
        assert any(despite_the_rule) or not any(failing)


@effort(0.3)
@given(decoded(_properties_and_rule, 50))
def test_a_proved_rule_proves_no_undefined_property_defined(texts):
    """A false obligation of definedness stays false given any rule that is proved"""
    assert_of_no_use_to_a_false_obligation(*texts)


_AFTER_A_DIVISION = ("bb /= 0", "bb = 1", "cc = 2 / bb", "cc = bb & cc > 0", "aa < 3 & bb = dd + 1")


@exhaustive(lambda scope: product(_AFTER_A_DIVISION, ("bb /= 0", "cc + 1 > 0 & 0 < bb")))
def test_a_later_property_does_not_make_an_earlier_one_defined(later, rule):
    """The same, where just what a division needs is stated after it"""
    ranges = [f"{name} : 0..2" for name in NAMES]
    assert_of_no_use_to_a_false_obligation([*ranges, "aa = 2 / bb", *later.split(" & ")], rule)
