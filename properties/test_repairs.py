"""A repair makes its rule true, and leaves it something to say.

The judge here is neither the evaluator, which suggests repairs, nor Z3, which accepts them. It
works out sums, products and operations on sets in Python, on every small case.
"""

import operator
from itertools import combinations, product

from hypothesis import given

from bmeta.atelier.rules import parse_rule
from bmeta.checker.api import rules_of_text
from bmeta.checker.atelier.constants.facts import Scope
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.context import Context
from bmeta.checker.judging import Job
from bmeta.checker.repairing import seek_repairs
from bmeta.notation.parser import parse
from bmeta.properties.judges import a_wrong_application, described
from bmeta.strategies.tape import decoded
from bmeta.testing import effort, exhaustive, provided

SUBSETS = [frozenset(chosen) for n in range(4) for chosen in combinations(range(3), n)]
NUMBERS = range(-4, 5)
MEANINGS = {
    "union": operator.or_, "inter": operator.and_, "minus": operator.sub, "add": operator.add,
    "times": operator.mul, "equal": operator.eq, "subset": operator.le, "at_most": operator.le,
    "less": operator.lt, "not": operator.not_, "and": operator.and_, "extension": frozenset,
}  # fmt: skip


def value(node, case):
    if node.op in ("id", "number"):
        return case[node.text] if node.op == "id" else int(node.text)
    return MEANINGS[node.op](*[value(arg, case) for arg in node.args])


def every_case(rule):
    names = sorted(rule.free)
    values = SUBSETS if names[0].isupper() else NUMBERS
    return [dict(zip(names, chosen, strict=True)) for chosen in product(values, repeat=len(names))]


def repairs_of(text):
    (rule,) = rules_of_text(f"THEORY T IS {text} END", "<text>")
    found = seek_repairs([Job(rule, Knowledge(Scope(), Context()))], frozenset(), 600)
    assert found.is_repeatable, "the search met a fault"
    return found.texts


def _a_rule(tape):
    """Draws a rule whose first operator is not overloaded, so that it has one reading."""
    names, operators, relations = tape.pick(
        [("ABC", ("\\/", "/\\", "-"), ("=", "<:")), ("abc", ("+", "-", "*"), ("<=", "=", "<"))]
    )
    x, y, z = names
    left = f"({x} {tape.pick(operators)} {y}) {operators[0]} {tape.pick((z, x, y))}"
    right = f"{tape.pick(names)} {tape.pick(operators)} {tape.pick(names)}"
    sides = [left, tape.pick((right, tape.pick(names)))][:: tape.pick((1, -1))]
    return f"({sides[0]}) {tape.pick(relations)} ({sides[1]})"


def is_non_degenerate(case):
    """Tells whether at most one set is empty, or one number zero."""
    return sum(not own for own in case.values()) <= 1


@effort(0.22)
@given(decoded(_a_rule, 12))
def test_a_repair_mends_and_is_not_trivial(text):
    """A repair leaves no counterexample, is not the rule itself, and a telling case meets it"""
    rule = parse(text)
    cases = every_case(rule)
    provided(not all(value(rule, case) for case in cases))
    repairs = repairs_of(text)
    provided(bool(repairs))
    for repair in repairs:
        added = parse(repair)
        met = [case for case in cases if value(added, case)]
        wrong = next((case for case in met if not value(rule, case)), None)
        assert wrong is None, f"{repair} is offered, but the rule is false for {wrong}"
        assert any(map(is_non_degenerate, met)), f"{repair} is offered, but leaves nothing"
        assert added.args != rule.args, f"{repair} is offered, but restates the rule"


REWRITES = [r"(A - B) \/ B == A", r"x : A /\ B == x : A"]


@exhaustive(lambda scope: [(text,) for text in REWRITES])
def test_a_repaired_rewrite_is_not_applied_wrongly(text):
    """A repair comes with the guards that it needs, under a binder too"""
    repairs = repairs_of(text)
    assert repairs
    for repair in repairs:
        wrong = a_wrong_application(parse_rule(text).with_antecedents(repair), 10)
        assert wrong is None, f"{repair} is offered, but then {described(wrong)}"
