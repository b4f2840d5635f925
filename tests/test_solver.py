import pytest
import z3

from bmeta.oracles.smt.solver import Query, brief_answer

OPTIONS = ("smt.mbqi", "smt.ematching", "auto_config", "timeout", "rlimit")
# Only instantiation by models finds that this has one.
NEEDS_MBQI = """(declare-sort S 0)(declare-fun f (S) S)
    (assert (forall ((x S)) (not (= (f x) x))))"""


@pytest.mark.parametrize("without", ["", "mbqi", "ematching"])
def test_a_query_leaves_the_options_of_z3_as_they_were(without):
    before = [z3.get_param(name) for name in OPTIONS]
    Query(NEEDS_MBQI, 10_000, 5, without)
    assert [z3.get_param(name) for name in OPTIONS] == before


def test_no_answer_depends_on_the_query_before():
    answers = [Query(NEEDS_MBQI, 100_000, 60, without).answer for without in ("", "mbqi", "")]
    assert answers == ["sat", "unknown", "sat"]


@pytest.mark.parametrize("effort", [1, 10, 100, 1000, 20_000])
def test_nothing_of_a_brief_query_survives_wherever_it_stops(effort):
    absurd = f"{NEEDS_MBQI}(define-fun n () Int 1)(assert (forall ((x S)) (= (f x) x)))"
    assert brief_answer(absurd, effort, 60) in ("unknown", "unsat")
    assert brief_answer(f"{NEEDS_MBQI}(define-fun n () Int 2)(assert (= n 2))", 20_000, 60) == "sat"
