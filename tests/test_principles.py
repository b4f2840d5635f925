import pytest

from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step, prove
from bmeta.decide.limits import STEADY, THOROUGH
from bmeta.decide.portfolio import (
    TACTICS,
)
from bmeta.decide.problem import Problem
from bmeta.decide.provers.tactics.induction import by_least_counterexample, on_a_number
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse


@pytest.mark.parametrize(
    "text",
    [
        "4 <= n => n * n <= 2 ** n",
        "0 <= n => SIGMA(x).(x : 1..n | 2 * x - 1) = n * n",
        "SIGMA(x).(x : S & x > 0 | k * x) = k * SIGMA(x).(x : S & x > 0 | x)",
        "PI(x).(x : S | 2) = 2 ** card(S)",
        "r[S] <: S & 0 <= n => iterate(r, n)[S] <: S",
        "r <: t & (t ; t) <: t => closure1(r) <: t",
        "S <: NATURAL & 0 : S & succ[S] <: S => S = NATURAL",
        "S <: NATURAL & S /= {} => #x.(x : S & !y.(y : S => x <= y))",
        "s : seq(seq(S)) => ran(conc(s)) <: S",
        "FIN(a) /<: FIN1(b)",
        "#f.(f : S >-> POW(S))",
        "NATURAL1 >->> NATURAL /= {}",
        "f /: (POW(S) >-> S)",
    ],
)
def test_a_principle_proves(text):
    assert prove(Problem(infer([parse(text)]).formulas, Clock(600)), [Step(TACTICS, THOROUGH)])


@pytest.mark.parametrize(
    "text",
    [
        "!y.(!x.(x : 0..x => x < 5) & 1 / 0 = 1)",
        "0 <= n => bfalse or (!x.(n..x <: n..n + 1000) & max(NATURAL) > 0)",
    ],
)
def test_an_undefined_obligation_is_not_taken_for_met(text):
    assert not prove(Problem(infer([parse(text)]).formulas, Clock(600)), [Step(TACTICS, STEADY)])


@pytest.mark.parametrize("principle", [on_a_number, by_least_counterexample])
@pytest.mark.parametrize("bound", ["n - 1", "1 / k"])
def test_an_induction_refuses_a_bound_that_moves_or_may_be_undefined(principle, bound):
    (claim,) = infer([parse(f"n <= {bound}")]).formulas
    with pytest.raises(ValueError, match="bound"):
        principle(claim, *claim.args)
