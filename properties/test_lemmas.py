"""Each lemma that the checker gives to Z3, against the evaluator."""

from functools import cache
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from bmeta.harness.marks import effort, exhaustive, provided
from bmeta.notation.syntax import free_types, retyped
from bmeta.notation.types import INTEGER
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Undefined
from bmeta.oracles.smt.instances import typed_lemma
from bmeta.oracles.smt.lemmas import LEMMAS
from bmeta.properties.support import guided_models, one_property_each


def _parts(name, over_integers):
    """The premise, if there is one, and the conclusion. Sets of integers may be infinite."""
    statement = typed_lemma(name).statement
    statement = retyped(statement, lambda _: INTEGER) if over_integers else statement
    return statement.args if statement.op == "implies" else (statement,)


def _truth_of(name):
    def cases():
        return st.one_of(
            st.tuples(st.just(flag), guided_models(_parts(name, flag))) for flag in (False, True)
        )

    @effort(0.4)
    @given(st.deferred(cases))
    def holds(case):
        over_integers, model = case
        *premises, conclusion = _parts(name, over_integers)
        try:
            provided(all(Evaluator(premise).value(model, 2000) for premise in premises))
            assert Evaluator(conclusion).value(model, 2000), f"false when {model}"
        except Undefined:
            provided(False)

    holds.__doc__ = LEMMAS[name].statement
    return holds


one_property_each(LEMMAS, _truth_of, "holds", globals())


@cache
def _evaluators(name):
    return [Evaluator(part) for part in _parts(name, False)]


def _small_integers(scope):
    for name in LEMMAS:
        types = free_types([typed_lemma(name).statement])
        if set(types.values()) == {INTEGER}:
            for values in product(range(-1, 4 + scope), repeat=len(types)):
                yield name, Model({}, types, dict(zip(types, values, strict=True)))


@exhaustive(_small_integers)
def test_arithmetic_holds_of_all_small_integers(name, model):
    """Each lemma about integers alone holds of all small ones, which random draws cover thinly"""
    *premises, conclusion = _evaluators(name)
    provided(all(premise.truth(model) for premise in premises))
    provided((holds := conclusion.truth(model)) is not None)
    assert holds
