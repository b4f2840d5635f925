"""Infinite counterexamples, against laws of set theory, the evaluator, and sets of known size."""

from functools import cache

from hypothesis import example, given

from bmeta.decide.clock import Clock
from bmeta.decide.refuters.infinite.closed_forms import IS_THE_CLOSURE
from bmeta.decide.refuters.infinite.closed_terms import INTEGERS, RELATION, values_of
from bmeta.decide.refuters.infinite.evidence import falsity_of
from bmeta.decide.refuters.infinite.judge import Judge
from bmeta.decide.refuters.infinite.search import ClosedTermSearch
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.syntax import make
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.strategies.tape import built, picks
from bmeta.testing import control, effort, provided

_SECONDS, _EFFORT = 600, 9000
# Each is true of all sets, wherever it is defined.
LAWS = (
    "S : FIN(S) & f : S >-> S => ran(f) = S",
    "f : S >-> S => ran(f) <: S",
    r"S \/ T : FIN(INTEGER) => S : FIN(INTEGER)",
    "S <: NATURAL & S /= {} => #x.(x : S & !y.(y : S => x <= y))",
    "S <: INTEGER => card(S) >= 0",
    "S <: INTEGER => !x.(x : S => x <= max(S))",
    "S <: NATURAL => !s.(s : FIN(S) => s : POW(NATURAL))",
    "S <: INTEGER => #s.(s <: S & s : FIN(S))",
    "S <: INTEGER => (S : FIN(S) or S /: FIN(S)) & FIN(S) <: POW(S)",
    "f : S --> S => f <: closure1(f)",
)
LOOK_ALIKES = ("f : S >-> S => ran(f) = S", "S <: NATURAL => !s.(s <: S => s : FIN(S))")


@cache
def _typed(text):
    return infer(
        [parse(text)], {"a": RELATION, "b": RELATION, "S": INTEGERS, "f": RELATION}
    ).formulas[0]


def assert_no_counterexample(rule, place):
    """Searches with each guess at the consequent passing, so only the judge stands in the way."""
    search = ClosedTermSearch(_typed(rule).args, Clock(_SECONDS), {"S": values_of(INTEGERS)[place]})
    guess, assumed = search.judge.may_hold, set(_typed(rule).args[0].walk())
    search.judge.may_hold = lambda formula, values: formula not in assumed or guess(formula, values)
    for found in search.counterexamples(_EFFORT):
        raise AssertionError(" ".join(falsity_of(found)))


@effort(0.12)
@example("S <: INTEGER => !x.(x : S => x <= max(S))", 0)
@example("S <: INTEGER => #s.(s <: S & s : FIN(S))", 0)
@given(picks(LAWS), picks(range(6)))
def test_no_law_has_an_infinite_counterexample(rule, place):
    """A rule that is true of all sets is not refuted, however badly the search guesses."""
    assert_no_counterexample(rule, place)


@control
@given(picks(LOOK_ALIKES), picks(range(6)))
def test_laws_of_finite_sets_have_no_infinite_counterexample(rule, place):
    """False: a rule that is true of finite sets is not refuted."""
    assert_no_counterexample(rule, place)


def assert_not_proved(text, truth):
    """Asserts that the judge does not prove whichever of the formula and its negation is false."""
    formula = _typed(text)
    false = make("not", formula) if truth else formula
    assert not Judge(Clock(_SECONDS)).proves(false), f"it is shown {str(not truth).lower()}"


_SHAPES = (
    "{S} : FIN(INTEGER)",
    "{{0}} * {S} : FIN(INTEGER * INTEGER)",
    "{S} * {{0}} : FIN(INTEGER * INTEGER)",
    "%k.(k : {S} | 0) : FIN(INTEGER * INTEGER)",
    "ran(%k.(k : {S} | {{k}})) : FIN(POW(INTEGER))",
    "union(ran(%k.(k : {S} | {{k, k + 1}}))) : FIN(INTEGER)",
)
_BOUNDS = ("n >= -2", "n <= 3", "n >= -2 & n <= 3", "n >= 1 & n <= 0")


def _of_finiteness(shape, bounds, period):
    return shape.format(S=f"{{n | {bounds} & n / {period} * {period} = n}}")


@effort(0.15)
@example(_SHAPES[1], "n <= 3", 2)
@given(picks(_SHAPES), picks(_BOUNDS), picks((1, 2)))
def test_multiples_are_finite_only_between_two_bounds(shape, bounds, period):
    """A set with a member for each multiple of p in a range is finite just if that has two ends."""
    assert_not_proved(_of_finiteness(shape, bounds, period), "&" in bounds)


@control
@given(picks(_SHAPES), picks(_BOUNDS), picks((1, 2)))
def test_multiples_are_always_finite(shape, bounds, period):
    """False: they are finite whatever the range."""
    assert_not_proved(_of_finiteness(shape, bounds, period), True)


_STATEMENTS = (
    "!s.(s : {S, T} => 1 : s)",
    "#s.(s : {S, T} & 1 : s)",
    "!s.(s : ran(%k.(k : S | 0..k)) => 1 : s)",
    "#s.(s : ran(%k.(k : S | {k})) & s <: T)",
    "inter({S, T}) = union({S})",
    "{S} = {S, T}",
    r"S : {T} \/ (POW1(T) - {{1}})",
    r"S : FIN1(T) /\ POW(0..1)",
    "S : union({POW(T)}) or union(FIN(S)) = T",
    "%k.(k : S | k / 2) : S >-> 0..1",
    "%k.(k : S | k) : T --> T",
    "%k.(k : S | k) : T +->> T",
    r"min(S \/ {2}) < max(T \/ {0})",
    "(R <+ {0 |-> 0} <+ {1 |-> 2} <+ {2 |-> 1})(1) : S",
    "R : seq(S)",
    "R : iseq1(0..2)",
    "[S, T] : seq(POW(0..1)) or ran([S]) = {T}",
    "card(S) = 2",
    "0 |-> 2 : closure1(R)",
    "1 |-> 1 : closure(R) - closure1(R)",
    "1 : dom(iterate(R, 2))",
    "1 : dom(iterate(R, 5))",
)


def _listed(items, *chosen):
    listed = [item for item, is_in in zip(items, chosen, strict=True) if is_in]
    return f"{{{', '.join(listed)}}}" if listed else f"({{{items[0]}}} - {{{items[0]}}})"


def _subsets(*items):
    return built(lambda *chosen: _listed(items, *chosen), *[picks((False, True))] * len(items))


def _relations():
    return _subsets("0 |-> 1", "1 |-> 2", "2 |-> 1", "1 |-> 1")


def _filled(statement, s, t, r):
    return statement.replace("S", s).replace("T", t).replace("R", r)


@effort(0.5)
@example("%k.(k : {0, 1} | k / 2) : {0, 1} >-> 0..1")
@example("#s.(s : ran(%k.(k : {0} | {k})) & s <: {1})")
@given(
    built(_filled, picks(_STATEMENTS), _subsets("0", "1", "2"), _subsets("1", "2"), _relations())
)
def test_the_judge_proves_nothing_that_evaluates_to_false(text):
    """Restating a formula for Z3, with closed forms for its terms, keeps its truth value."""
    truth = Evaluator(_typed(text)).truth(Model())
    provided(truth is not None)
    assert_not_proved(text, truth)


_PAIRS = [(x, y) for x in range(4) for y in range(4)]


def _closure(pairs):
    further = pairs | {(x, z) for x, y in pairs for w, z in pairs if y == w}
    return pairs if further == pairs else _closure(further)


@cache
def _evaluator(text):
    return Evaluator(_typed(text))


def assert_only_the_closure(condition, steps, more):
    a = frozenset(_PAIRS[place] for place in steps)
    b = _closure(a | {_PAIRS[more]})
    provided(_evaluator(condition).truth(Model(values={"a": a, "b": b})))
    assert b == _closure(a), f"it also holds of {sorted(b)}, for {sorted(a)}"


def _steps():
    return built(lambda *places: places, *[picks(range(len(_PAIRS)))] * 4)


@effort(4)
@given(_steps(), picks(range(len(_PAIRS))))
def test_a_closed_form_that_passes_is_the_closure(steps, more):
    """The condition on which b replaces closure1(a) holds of no larger transitive relation."""
    assert_only_the_closure(IS_THE_CLOSURE, steps, more)


@control
@given(_steps(), picks(range(len(_PAIRS))))
def test_any_transitive_relation_above_is_the_closure(steps, more):
    """False: a <: b & (b ; b) <: b => b = closure1(a)"""
    assert_only_the_closure("a <: b & (b ; b) <: b", steps, more)
