"""Rules that only infinite sets falsify. Their labels are model-labelled."""

from itertools import islice

import pytest

from bmeta.atelier.rules import parse_rule
from bmeta.checker import check_text
from bmeta.checker.atelier.check import Check
from bmeta.checker.atelier.context import Context
from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step
from bmeta.decide.limits import QUICK, THOROUGH
from bmeta.decide.portfolio import (
    INFINITE_MODELS,
)
from bmeta.decide.refuters.infinite.closed_terms import INTEGERS, RELATION, values_of
from bmeta.decide.refuters.infinite.judge import Judge
from bmeta.decide.refuters.infinite.search import ClosedTermSearch
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import conjunction, retyped
from bmeta.notation.types import deferred, parse_type
from bmeta.oracles.definedness import conditions
from bmeta.oracles.definitions import applied

pytestmark = pytest.mark.slow

SHIFT = "%n.(n : NATURAL | n + 1)"
TAILS = "ran(%n.(n : NATURAL | {k | k >= n}))"
ONTO = "f : S >-> S => ran(f) = S"


def searched(rule, effort=THOROUGH):
    """The verdict of this one attempt."""
    check = Check(parse_rule(rule), Context(), frozenset(), Clock(600))
    verdict = check.decide([Step(INFINITE_MODELS, effort)])
    return None if verdict.verdict in ("unrefuted", "unsupported") else verdict


def checked(rule, **options):
    (verdict,) = check_text(f"THEORY T IS\n{rule}\nEND", timeout=120, **options)
    return verdict


def test_the_finding_says_how_each_part_was_established():
    verdict = checked(r"A /\ B : FIN(A) & 0 : A => A : FIN(A) or B : FIN(B)")
    assert (verdict.verdict, verdict.method) == ("refuted", "z3")
    assert verdict.details == [
        ("false when", "A = NATURAL, B = {n | n <= 0}"),
        ("holds", r"`A /\ B : FIN(A)`, proved by Z3"),
        ("holds", "`0 : A`, by evaluation"),
        ("fails", "`A : FIN(A) or B : FIN(B)`, in part by evaluation, and the rest proved by Z3"),
        ("defined", "no operator in it can be undefined"),
    ]


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        (ONTO, {"S": "NATURAL", "f": SHIFT}),
        ("f : S -->> S => f : S >-> S", {"S": "NATURAL", "f": "%n.(n : NATURAL | n / 2)"}),
        (
            "f : S --> S & g : S --> S & (f ; g) = id(S) => (g ; f) = id(S)",
            {"S": "NATURAL", "f": SHIFT, "g": r"{0 |-> 0} \/ %n.(n : NATURAL1 | n - 1)"},
        ),
        ("U : FIN(POW(S)) => inter(U) : FIN(S)", {"S": "NATURAL", "U": "{NATURAL}"}),
        (
            "r : A <-> B & ran(r) : FIN(B) => dom(r) : FIN(A)",
            {"A": "NATURAL", "B": "NATURAL", "r": "%n.(n : NATURAL | 0)"},
        ),
        (
            r"S <: INTEGER & x\S & y\(S,x) & not(S = {}) => #x.(x : S & !y.(y : S => x <= y))",
            {"S": "INTEGER"},
        ),
        (
            r"f : S --> S & not(S = {}) & x\(S,f) => #x.(x : S & x |-> x : closure1(f))",
            {"S": "NATURAL", "f": SHIFT},
        ),
        ("!s.(s <: INTEGER => s : FIN(s) or INTEGER - s : FIN(INTEGER))", {"s": "NATURAL"}),
        (
            "U <: FIN(S) => union(U) : FIN(S)",
            {"S": "NATURAL", "U": "ran(%n.(n : NATURAL | {n}))"},
        ),
        (
            "U <: POW(S) & not(U = {}) => #m.(m : U & !t.(t : U => not(t <<: m)))",
            {"S": "NATURAL", "U": TAILS},
        ),
        (
            "f : S >->> S & x : S => #n.(n : NATURAL1 & x |-> x : iterate(f, n))",
            {"S": "INTEGER", "f": "%n.(n : INTEGER | n + 1)", "x": "0"},
        ),
        (
            "not(S : FIN(S)) & T <: S => T : FIN(S) or S - T : FIN(S)",
            {"S": "NATURAL", "T": "{n | n >= 0 & n mod 2 = 0}"},
        ),
        ("S >-> S == S -->> S", {"S": "NATURAL", "member": SHIFT}),
        (
            "f : S >-> S & T = ran(f) => S <: T",
            {"S": "NATURAL", "T": f"ran({SHIFT})", "f": SHIFT},
        ),
    ],
)
def test_the_counterexample(rule, values):
    verdict = searched(rule)
    assert (verdict.verdict, verdict.values) == ("refuted", values)


@pytest.mark.parametrize(
    "rule",
    [
        "S : FIN(S) & f : S >-> S => ran(f) = S",
        "S <: NAT => S : FIN(S)",
        "S <: INTEGER => card(S) >= 0",
        "S <: NATURAL => max(S) : S",
        "f : S >-> S & S /= {} => f(choice(S)) : S",
    ],
)
def test_a_true_rule_has_none(rule):
    assert searched(rule, QUICK) is None


@pytest.mark.parametrize(
    ("guards", "values"),
    [
        ("binhyp(P)", {"P": "btrue"}),
        (r"blvar(Q) & Q\(f,S)", {}),
        ("binhyp(n : S) & bnum(n) & btest(5 <= n)", {"n": "5"}),
        ("btest(1 = 2)", None),
        ("bnot(binhyp(f : S >-> S))", None),
        ("bcall(Tactic: f)", None),
    ],
)
def test_it_counts_only_if_the_guards_let_the_prover_use_it(guards, values):
    verdict = searched(
        f"binhyp(f : S >-> S) & {guards} => ran(f) == S", QUICK._replace(infinite_steps=30_000)
    )
    expected = None if values is None else {"S": "NATURAL", "f": SHIFT, **values}
    assert (verdict and verdict.values) == expected


def test_a_constant_needs_a_context():
    rule = "f : SS >-> SS => ran(f) = SS"
    verdict = searched(rule)
    assert (verdict.verdict, verdict.depends_on) == ("needs-context", ["SS"])
    assert checked(rule, context="SS <: NATURAL").values == {"SS": "NATURAL", "f": SHIFT}


def test_a_constant_that_does_not_matter_needs_none():
    assert searched(f"cc < cc + 1 & {ONTO}").verdict == "refuted"


def test_a_deferred_set_is_never_infinite():
    formulas = infer([parse(ONTO)]).formulas[0].args
    declared = [retyped(formula, lambda _: deferred("TRAINS")) for formula in formulas]
    assert next(
        ClosedTermSearch(formulas, Clock(600)).counterexamples(QUICK.infinite_steps)
    ).values.keys() == {"S", "f"}
    assert list(ClosedTermSearch(declared, Clock(600)).counterexamples(QUICK.infinite_steps)) == []


def test_an_inference_rule_without_premises():
    rule = "RULE onto FOR G: hyps; f, S: expr INFER G, f : S >-> S |- ran(f) = S END"
    (verdict,) = check_text(rule, timeout=120)
    assert verdict.verdict == "refuted"
    assert verdict.values == {"G": "btrue", "S": "NATURAL", "f": SHIFT}


def test_the_search_repeats():
    def run():
        search = ClosedTermSearch(infer([parse(ONTO)]).formulas[0].args, Clock(600))
        return [
            found.values for found in islice(search.counterexamples(THOROUGH.infinite_steps), 3)
        ], search

    (first, one), (second, other) = run(), run()
    assert len(first) == 3
    assert (first, one.judge.spent) == (second, other.judge.spent)


@pytest.mark.parametrize(
    "of_type",
    [
        INTEGERS,
        RELATION,
        *map(
            parse_type,
            ("POW(POW(INTEGER))", "POW(INTEGER * BOOL)", "POW(INTEGER * INTEGER * INTEGER)"),
        ),
    ],
    ids=str,
)
def test_each_candidate_is_closed_and_defined_and_parses_back(of_type):
    values = values_of(of_type)
    assert len(values) > 10
    for value in values:
        assert not value.free
        assert print_node(applied(print_node(value), (), of_type)) == print_node(value)
    needs = [condition for value in values for condition in conditions(value)]
    assert Judge(Clock(600)).established(conjunction(needs))


def test_a_substitution_does_not_hide_an_undefined_value():
    assert searched("[nn := card(S)](S : FIN(S))") is None
