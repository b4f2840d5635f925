import pytest

from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step, prove
from bmeta.decide.limits import STEADY, THOROUGH
from bmeta.decide.portfolio import TACTICS
from bmeta.decide.problem import Problem
from bmeta.decide.provers.tactics.abstraction import restatements
from bmeta.decide.provers.tactics.induction import by_least_counterexample, on_a_number
from bmeta.decide.provers.tactics.search import Tactics
from bmeta.decide.terms import has_more_nodes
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
def test_a_tactic_proves(text):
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


@pytest.mark.parametrize("tactic", [on_a_number, by_least_counterexample])
@pytest.mark.parametrize("bound", ["n - 1", "1 / k"])
def test_an_induction_refuses_a_bound_that_moves_or_may_be_undefined(tactic, bound):
    (claim,) = infer([parse(f"n <= {bound}")]).formulas
    with pytest.raises(ValueError, match="bound"):
        tactic(claim, *claim.args)


def by_abstraction(text):
    return Tactics(Clock(600)).proves_by_abstraction(infer([parse(text)]).formulas[0], 24)


@pytest.mark.parametrize(
    "text",
    [
        "f : S --> NATURAL & a : S & b : S & a /= b => SIGMA(i).(i : S | f(i))"
        " = SIGMA(i).(i : S | (f <+ {a |-> f(a) - v, b |-> f(b) + v})(i))",
        "SIGMA(i).(i : dom(s ^ t) | (s ^ t)(i))"
        " = SIGMA(i).(i : dom(s) | s(i)) + SIGMA(i).(i : dom(t) | t(i))",
        "t = v -> s => PI(i).(i : dom(t) | t(i)) = v * PI(i).(i : dom(s) | s(i))",
        "s : seq1(NAT) => SIGMA(i).(i : dom(s) | (tail(s) <- v)(i))"
        " = SIGMA(i).(i : dom(s) | s(i)) - first(s) + v",
        "f : S --> 0..100 & card(S) <= 10 => SIGMA(i).(i : S | f(i)) <= 1000",
        r"a /: dom(f) => SIGMA(x,y).(x |-> y : f \/ {a |-> v} | y)"
        " = SIGMA(x,y).(x |-> y : f | y) + v",
        "s : iseq(T) => SIGMA(i).(i : dom(s) | w(s(i))) = SIGMA(x).(x : ran(s) | w(x))",
        r"A \/ B \/ F <: S & card(S) = 3 * n + 1 & card(A) > 2 * n & card(B) > 2 * n"
        r" & card(F) <= n => A /\ B /<: F",
        r"S : FIN(S) & Q = {q | q <: S & 2 * card(q) > card(S)} & A : Q & B : Q => A /\ B /= {}",
        "f : S --> T & card(T) < card(S) => #(x,y).(x : S & y : S & x /= y & f(x) = f(y))",
        "s : seq(T) & t : seq(T) => card((s ^ t) |> {a}) = card(s |> {a}) + card(t |> {a})",
        r"a /: closure(r)[{c}] => closure1(r \/ {a |-> b})[{c}] = closure1(r)[{c}]",
        r"d : S --> NATURAL & r : S <-> S & !(x,y).(x |-> y : r => d(x) < d(y))"
        r" => closure1(r) /\ id(S) = {}",
        "s : perm(T) & k : dom(s) & l : dom(s) => s <+ {k |-> s(l), l |-> s(k)} : perm(T)",
    ],
)
def test_abstraction_proves(text):
    assert by_abstraction(text)


@pytest.mark.parametrize(
    "text",
    [
        "f : S >-> S - {a} & a : S => not(S /: FIN(S) or card(S) = card(S - {a}))",
        "f : S >-> S & g : S >-> S & card({a}) = 1 => ran(f) = S",
        "!q.(q : FIN(S) => card(q) >= 0) & A <: S => A : FIN(S)",
    ],
)
def test_an_infinite_set_is_not_counted(text):
    assert not by_abstraction(text)


def test_a_long_table_or_chain_is_not_unfolded():
    table = ", ".join(str(n % 7) for n in range(600))
    chain = " & ".join(f"s{n} = s{n + 1} ^ s{n + 1}" for n in range(30))
    for text in (f"[{table}](i) < 7", f"{chain} => size(s0) >= 0"):
        (claim,) = infer([parse(text)]).formulas
        assert not any(has_more_nodes(restated, 50_000) for restated in restatements(claim))
