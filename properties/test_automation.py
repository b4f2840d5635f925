"""The decision procedure and the proof search, against truth tables, Z3 and models."""

from hypothesis import given
from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta import prover
from bmeta.oracles.evaluation.semantics import Judgement, judge
from bmeta.oracles.smt.skeleton import propositionally_valid
from bmeta.properties.support import TRUTH_TABLE
from bmeta.strategies import (
    all_propositions,
    derivations,
    model_lists,
    propositional_sequents,
    typed_predicates,
    typed_sequents,
)
from bmeta.testing import assert_holds, effort, exhaustive, provided


def assert_all_agree(sequent):
    valid = propositionally_valid(sequent)
    assert (judge(sequent, TRUTH_TABLE) is not Judgement.FALSE) == valid
    for theorem in (prover.decide(sequent), prover.prove(sequent)):
        assert (theorem and theorem.sequent) == (sequent if valid else None)


@effort(2)
@given(propositional_sequents())
def test_the_decision_procedure_agrees_with_tables_and_z3(sequent):
    """Both provers prove a propositional sequent ↔ its truth table and Z3 find it valid"""
    assert_all_agree(sequent)


@exhaustive(lambda scope: ((p,) for p in all_propositions(5 + scope)))
def test_the_decision_procedure_decides_every_small_formula(p):
    """Both provers, the truth table and Z3 agree on every small formula"""
    assert_all_agree(k.Sequent((), p))


@effort(0.5)
@given(derivations(max_moves=4))
def test_the_search_finds_what_was_derived(theorem):
    """What the search returns for a derivable sequent is that sequent"""
    found = prover.prove(theorem.sequent, rounds=25)
    provided(found is not None)
    assert found.sequent == theorem.sequent


def near_miss(theorem, p, place):
    """Returns a derived sequent with p for one hypothesis, which it may not have needed."""
    g = list(theorem.hypotheses) or [p]
    g[place % len(g)] = p
    return k.Sequent(tuple(g), theorem.conclusion)


near_misses = st.builds(near_miss, derivations(max_moves=3), typed_predicates(1), st.integers(0, 3))


@effort(0.4)
@given(near_misses | typed_sequents(1), model_lists())
def test_what_the_search_proves_holds_in_models(sequent, models):
    """A sequent that the search proves has no countermodel"""
    found = prover.prove(sequent, rounds=8)
    provided(found is not None)
    assert found.sequent == sequent
    assert_holds(found, models)
