"""Unfolding keeps the value of whatever is defined, and proves nothing that has a false case."""

from itertools import product

from hypothesis import given

from bmeta.decide.clock import Clock
from bmeta.decide.engine import prove
from bmeta.decide.limits import STEADY
from bmeta.decide.portfolio import (
    UNFOLDED_CASES,
    UNFOLDED_Z3,
    select,
)
from bmeta.decide.problem import Problem
from bmeta.decide.skolemisation import skolemised_forms
from bmeta.decide.unfolding.constructors import TooMuchWork
from bmeta.decide.unfolding.unfolder import Unfolder
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, carrier, closed, make, retyped
from bmeta.notation.types import INTEGER, enumerated, pair_of, set_of
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.meanings.sequences import sequence
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Unknown
from bmeta.oracles.substitution import substitute
from bmeta.properties.reference import UNDEFINED, evaluated, typed
from bmeta.strategies.formulas import formula_models, formulas
from bmeta.strategies.tape import picks
from bmeta.strategies.words import word_claims
from bmeta.testing import control, effort, exhaustive, provided

UNFOLDING = select(STEADY, UNFOLDED_CASES, UNFOLDED_Z3)
LAMP, WORD = enumerated("LAMP", ("off", "dim", "lit")), set_of(pair_of(INTEGER, INTEGER))
TYPES = {"w": WORD, "n": INTEGER, "c": LAMP, "m": set_of(pair_of(INTEGER, WORD))}
_DECLARED = {"LAMP": carrier(LAMP), **{x: Node("element", text=x, type=LAMP) for x in LAMP.labels}}
_WORDS = [sequence(bits) for bits in ((0, 1), (1, 1), (1, 0), (0, 0), (2, 0), (1,))]
_VALUES = {
    "w": _WORDS,
    "n": range(-1, 5),
    "c": (1, 2, 3),
    "m": [frozenset(enumerate(_WORDS)), frozenset(enumerate(_WORDS[::-1]))],
}


def read(text):
    (claim,) = infer([substitute(parse(text), _DECLARED)], TYPES).formulas
    return retyped(claim, lambda _: INTEGER)


def models_of(claim):
    names = sorted(claim.free)
    for values in product(*[_VALUES[name] for name in names]):
        yield Model({}, TYPES, dict(zip(names, values, strict=True)))


def unfolded(term):
    try:
        return Unfolder(Clock(600)).unfold(term, {})
    except TooMuchWork:
        raise Unknown from None


@effort(3)
@given(formulas(2), formula_models())
def test_unfolding_keeps_the_value(tree, model):
    """Where a term and its unfolded form are both defined, they have one value"""
    value = evaluated(typed(tree), model)
    provided(value != UNDEFINED)
    provided((other := evaluated(unfolded(typed(tree)), model)) != UNDEFINED)
    assert other == value


@effort(3)
@given(word_claims(), picks(range(7)))
def test_unfolding_keeps_the_truth_of_claims_about_words(text, start):
    """The same, for tables, lambdas, records, enumerated sets and every arrow"""
    claim = read(text)
    before, after = Evaluator(claim), Evaluator(unfolded(claim))
    models = list(models_of(claim))
    truths = [
        (before.truth(m, 2000), after.truth(m, 2000)) for m in models[start % len(models) :: 7]
    ]
    provided(any(None not in pair for pair in truths))
    assert all(one == other for one, other in truths if None not in (one, other))


_ANTECEDENTS = (
    "btrue", "w : 1..2 --> {0, 1} & n : 0..3", "m(n) : 1..2 --> {0, 1}", "n = w(1)", "1 / n = 1",
)  # fmt: skip


def _is_false_somewhere(formulas):
    claim = make("implies", *formulas)
    holds = Evaluator(claim)
    return any(holds.truth(model, 2000) is False for model in models_of(claim))


@effort(0.6)
@given(picks(_ANTECEDENTS), word_claims(1))
def test_no_claim_with_a_false_case_is_proved_by_unfolding(antecedent, text):
    """Neither by Z3 nor case by case"""
    formulas = [read(antecedent), read(text)]
    provided(_is_false_somewhere(formulas))
    assert not prove(Problem(formulas, Clock(600)), UNFOLDING)


@control
@given(word_claims(1))
def test_unfolding_proves_nothing(text):
    """False: no claim about words is proved by unfolding"""
    assert not prove(Problem([read(text)], Clock(600)), UNFOLDING)


_OPENED = ("F : S A S", "G : V A S", "ran(F) = S", "ran(F) <: S", "F <: F", "!n.(n : S => P)")


@effort(2)
@given(word_claims(1, _OPENED), picks(range(7)))
def test_a_true_claim_has_no_witness_against_it(text, start):
    """What a claim is opened to, in order to refute it, follows from it"""
    claim = read(text)
    models = list(models_of(claim))
    model = models[start % len(models)]
    forms = skolemised_forms(claim, set(TYPES))
    provided(bool(forms) and Evaluator(claim).truth(model, 2000) is True)
    for form in forms:
        assert Evaluator(closed(form, form.free - claim.free)).truth(model, 2000) is not False


# Each bound is just met by one N and just missed by another.
_TIGHT = (
    "n mod 4 : 0..N", "n mod 4 / 2 : 0..N", "n mod 6 / 2 : 0..N", "n mod 3 : {0, 1, N}",
    "({0 |-> 1, 1 |-> 1} <+ {n |-> N})(1) = 1", "(%n.(n : 0..2 | 0) <+ %n.(n : 2..4 | N))(n) = 0",
    "(%n.(n > 0 & n < N | 0) \\/ %n.(n >= N & n < 9 | 1))(n) = 0",
    "card(%n.(n >= 0 & n <= N | 0)) = 3", "card(%n.(n > 0 & N > n or n = 3 & n < 4 | 0)) = 2",
    "ran(%n.(n >= 1 & n <= N | n / 2)) = 0..1", "%n.(n >= 0 & N >= n | n mod 3) : 0..N >-> 0..2",
    "%n.(n >= -N & n < 1 | n / 2) : -N..0 -->> -1..0", "%n.(n >= 1 & n <= N | 0) : 1..2 --> {0}",
    "%n.(n >= 0 & n <= 3 | (n + N) mod 4)~ = %n.(n >= 0 & n <= 3 | (n + 2) mod 4)",
    "{1 |-> N, 1 |-> 2} : 0..1 +-> 0..9", "%c.(c : LAMP | N)(dim) = 2",
    "card(%c.(c : LAMP | 0)) = N", "{off |-> 0, dim |-> 1} : LAMP --> 0..N",
    "n >= 0 & n <= N => {0 |-> 0, 1 |-> 0, 2 |-> 0, 3 |-> 1}(n) = 0",
)  # fmt: skip


@exhaustive(lambda scope: product(_TIGHT, range(5)))
def test_unfolding_keeps_each_bound(form, bound):
    """Remainders, overrides and compiled loops are exact at their edges"""
    claim = read(form.replace("N", str(bound)))
    before, after = Evaluator(claim), Evaluator(unfolded(claim))
    truths = [(before.truth(model), after.truth(model)) for model in models_of(claim)]
    assert all(one == other for one, other in truths if one is not None)
    is_false = any(one is False for one, _ in truths)
    assert not (is_false and prove(Problem([claim], Clock(600)), UNFOLDING))
