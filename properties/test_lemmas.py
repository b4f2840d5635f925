"""Holds each lemma that the checker gives to Z3 to the evaluator."""

from functools import cache
from itertools import product

from hypothesis import given

from bmeta.notation.syntax import free_types, given_sets, retyped
from bmeta.notation.types import INTEGER, pair_of, set_of
from bmeta.notation.types import given as given_set
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Undefined
from bmeta.oracles.smt.instances import typed_lemma
from bmeta.oracles.smt.lemmas import LEMMAS
from bmeta.properties import infinite
from bmeta.properties.support import guided_models, one_property_each
from bmeta.strategies.sweeps import small_models
from bmeta.strategies.tape import built, deferred, picks
from bmeta.testing import effort, exhaustive, provided

_FUEL = 6000


def _parts(lemma, over_integers):
    """Returns the premise, if any, and the conclusion. Sets of integers may be infinite."""
    statement = typed_lemma(lemma).statement
    statement = retyped(statement, lambda _: INTEGER) if over_integers else statement
    return statement.args if statement.op == "implies" else (statement,)


@cache
def _evaluators(lemma, over_integers, has_classes):
    parts = _parts(lemma, over_integers)
    return [
        (infinite.evaluator_for if has_classes else infinite.value_with_windows)(p) for p in parts
    ]


def assert_true_in(lemma, model, over_integers=False):
    has_classes = infinite.FIRST_OF_A_CLASS in model.values
    *premises, conclusion = _evaluators(lemma, over_integers, has_classes)
    try:
        provided(all(premise(model, _FUEL) for premise in premises))
        assert conclusion(model, _FUEL), f"false when {model}"
    except Undefined:
        provided(False)


def truth_of(lemma):
    def cases():
        ways = [guided_models(_parts(lemma, flag)) for flag in (False, True)]
        return built(lambda flag, *models: (flag, models[flag]), picks((False, False, True)), *ways)

    @effort(0.5)
    @given(deferred(cases))
    def holds(case):
        over_integers, model = case
        assert_true_in(lemma, model, over_integers)

    holds.__doc__ = lemma.statement
    return holds


one_property_each(LEMMAS, lambda name: truth_of(LEMMAS[name]), "holds", globals())


def _is_arithmetic(lemma):
    return set(free_types([typed_lemma(lemma).statement]).values()) == {INTEGER}


def _paths(statement, types):
    """Yields models for `closure1`, whose relations join nearby points of a line."""
    sets, points = given_sets([statement]), range(1, 6)
    if len(sets) == 1 and set(types.values()) == {set_of(pair_of(*[given_set(*sets)] * 2))}:
        pairs = list(product(points, points))
        within = [frozenset((x, y) for x, y in pairs if 0 < y - x <= n) for n in points[:-1]]
        for values in product(within, repeat=len(types)):
            yield Model(
                dict.fromkeys(sets, len(points)), types, dict(zip(types, values, strict=True))
            )


def swept_models(lemma, scope):
    statement = typed_lemma(lemma).statement
    types, budget = free_types([statement]), (20, 260, 5000)[min(scope, 2)]
    if _is_arithmetic(lemma):
        for values in product(range(-1 - bool(scope), 4 + scope), repeat=len(types)):
            yield Model({}, types, dict(zip(types, values, strict=True)))
        return
    yield from small_models(types, given_sets([statement]), budget)
    yield from _paths(statement, types)
    if infinite.has_room_for_infinite_sets(statement):
        yield from infinite.infinite_models(statement, 4 * budget)


def _sweep(of_integers):
    return [name for name, lemma in LEMMAS.items() if _is_arithmetic(lemma) == of_integers]


@exhaustive(lambda scope: ((n, m) for n in _sweep(True) for m in swept_models(LEMMAS[n], scope)))
def test_arithmetic_holds_of_all_small_integers(name, model):
    """Each lemma about integers alone holds of all small ones, which random draws cover thinly"""
    assert_true_in(LEMMAS[name], model)


@exhaustive(lambda scope: ((n, m) for n in _sweep(False) for m in swept_models(LEMMAS[n], scope)))
def test_set_lemmas_hold_of_all_small_and_some_infinite_sets(name, model):
    """Each other lemma holds of the small sets, relations and sequences, and of infinite ones"""
    assert_true_in(LEMMAS[name], model)
