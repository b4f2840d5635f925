"""Each step of the portfolio decides some rule that no earlier step does, or it should go."""

import pytest

from bmeta.atelier.rules import parse_rule
from bmeta.checker import check_text
from bmeta.checker.atelier.check import Check
from bmeta.checker.atelier.context import Context
from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step, counterexamples, prove, refute
from bmeta.decide.limits import BUDGETS, GLANCE, QUICK
from bmeta.decide.portfolio import Z3, select
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.interface import Refuter
from bmeta.decide.relevance import ranked
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt import solver

PROVED, REFUTED, UNGUARDED = "proved", "refuted", "unguarded"
AS_A_LAW = frozenset(("undefined", "overloaded"))


def bits(n):
    return f"1..{n} --> {{0,1}}"


def value(n, word):
    weighted = " + ".join(f"{2**place} * ww({place + 1})" for place in range(n))
    return f"(%ww.(ww : {bits(n)} | {weighted}))({word})"


def words_differ(n):
    return f"a : {bits(n)} & b : {bits(n)} & a /= b => {value(n, 'a')} /= {value(n, 'b')}"


def some_are_equal(names):
    return " or ".join(f"{a} = {b}" for place, a in enumerate(names) for b in names[:place])


def pigeons(n, suffix=""):
    """Z3's effort grows steeply with n."""
    names = [f"p{place}{suffix}" for place in range(n)]
    return f"({{{', '.join(names)}}} <: x..x + {n - 2} => {some_are_equal(names)})"


def chain(relation, n):
    return " & ".join(f"n{place} {relation} n{place + 1}" for place in range(n))


CUBE = "(%xx.(xx : INTEGER | xx * xx * xx))"
NOISE = " & ".join(
    rf"f{n} : S >+> T & card(ran(f{n})) <= card(T) & s{n} : seq(S) & size(s{n}) <= 5"
    rf" & r{n} : S <-> S & closure1(r{n}) /\ id(S) = {{}}"
    for n in range(12)
)
EXCHANGE = r"x\b & y\a => ([x := a][y := b]P{}) == ([y := b][x := a]P{})"

# A rule marked with a star is also decided by no other step of that round.
RULES = {
    ("glance", "small models"): ("*a - b = b - a", REFUTED),
    ("glance", "unfolded cases"): (
        f"*a : 0..60 & b : 0..60 => {CUBE}(a) mod 9 /= (b * b * b + 4) mod 9", PROVED),
    ("glance", "unfolded Z3"): (f"*a : {bits(16)} => {value(16, 'a')} <= 65535", PROVED),
    ("glance", "Z3 on many conjuncts"): (
        "*" + " & ".join(pigeons(4, c) for c in "abcdefgh"), PROVED),
    ("glance", "Z3"): (f"*{NOISE} & g : S --> T => card(ran(g)) <= card(dom(g))", PROVED),
    ("glance", "Z3 on all hypotheses"): (f"*{chain('<', 20)} => n0 + 20 <= n20", PROVED),
    ("quick", "small models"): ("a * b /= -6 or a < 3", REFUTED),
    ("quick", "unfolded Z3"): (words_differ(7), PROVED),
    ("quick", "unfolded cases"): (words_differ(9), PROVED),
    ("quick", "wrong applications"): ("*x - x == 0", UNGUARDED),
    ("quick", "all-distinct models"): (
        f"*{{a, b, c, d, e, f, g, h}} <: S => {some_are_equal('abcdefgh')}", REFUTED),
    ("quick", "unfolded models"): (f"*a : {bits(16)} => {value(16, 'a')} /= 43690", REFUTED),
    ("quick", "all cases"): ("*a : 0..40 => a ** 5 mod 10 = a mod 10", PROVED),
    ("quick", "a false case"): ("*a : 0..999 => a * a mod 1000 /= 376 or a < 800", REFUTED),
    ("quick", "Z3 on many conjuncts"): (
        f"{pigeons(5)} & x < x + 1 & x < x + 2 & x < x + 3", PROVED),
    ("quick", "Z3"): (pigeons(5), PROVED),
    ("quick", "guided models"): ("*size(s) = 9 => s(9) = s(1)", REFUTED),
    ("quick", "abstraction"): (
        rf"*{NOISE} & g : S --> NATURAL & a : S & i\(g,S,a) => g(a) <= SIGMA(i).(i : S | g(i))",
        PROVED),
    ("quick", "infinite models"): ("*f : S >-> S => ran(f) = S", REFUTED),
    ("steady", "unfolded Z3"): (
        f"a : {bits(16)} & {value(16, 'a')} = 7 => a(3) = 1 & a(9) = 0", PROVED),
    ("steady", "unfolded cases"): (
        "a : 0..300 & b : 0..300 & 100 / (a + 1) = 0"
        f" => {CUBE}(a) mod 9 /= (b * b * b + 4) mod 9 & 50 < a", PROVED),
    ("steady", "unfolded models"): (
        f"a : {bits(16)} & {value(16, 'a')} = 43690 => a(16) = 0", REFUTED),
    ("steady", "all cases"): ("a : 0..100 & b : 0..100 => (a ** 3 + b ** 3) mod 9 /= 4", PROVED),
    ("steady", "a false case"): (
        "a : 1..300 & b : 1..300 => 3 ** a mod 1009 /= 5 ** b mod 1009 + 1004", REFUTED),
    ("steady", "Z3's models"): ("*a * 3 + 1 /= 100000", REFUTED),
    ("steady", "local search"): (
        r"*n : S >+> S & a |-> b : closure1(n) & a |-> b /: n \/ (n;n) & a /= b"
        r" & closure1(n) /\ id(S) = {} => n~(b) = n(n(a))", REFUTED),
    ("steady", "tactics"): ("*4 <= n => n * n <= 2 ** n", PROVED),
    ("steady", "Z3"): (r"A /= {} & B /= {} => max(A \/ B) = max({max(A)} \/ {max(B)})", PROVED),
    ("steady", "Z3 on all hypotheses"): (
        f"{chain('<', 40)} & not{pigeons(6)} => n0 = n40", PROVED),
    ("steady", "wrong applications of a law"): ("*" + EXCHANGE.format("", ""), UNGUARDED),
    ("steady", "Z3 in parts"): (
        r"*not(A = {}) & not(B = {}) & blvar(Q) & Q\(A,B)"
        r" => max(A \/ B) == max({max(A)} \/ {max(B)})", PROVED),
    ("steady", "guided models"): (
        "f : S --> S & S : FIN(S) => ran((f;f;f)) = ran((f;f;f;f))", REFUTED),
    ("steady", "infinite models"): (
        r"A /\ B = {} & f : A >->> B & g : A \/ B >->> A => A = {}", REFUTED),
    ("steady", "Skolemised models"): (
        "*!ss.(ss : seq(NATURAL) & size(ss) = 3 => rev(ss) = ss)", REFUTED),
    ("thorough", "small models"): (
        "a > 0 & b > 0 & a * a + b * b = c * c => c mod 5 = 0", REFUTED),
    ("thorough", "local search"): (
        "s : seq(T) & s = rev(s) & 5 <= size(s) & s(1) /= s(2) & s(2) /= s(3)"
        " => card(ran(s)) <= 3", REFUTED),
    ("thorough", "Z3's models"): (f"{some_are_equal('abcd')} or 3 * x + 1 /= 100000", REFUTED),
    ("thorough", "infinite models"): (
        r"A /\ B = {} & f : A >->> B & g : A \/ B >->> A & h : B >->> A \/ B => A = {}", REFUTED),
    ("thorough", "abstraction"): (
        f"A : FIN(S) & B : FIN(S) & S : FIN(S) & {chain('<=', 10)} & card(S) < n0"
        r" & n10 <= card(A) + card(B) => A /\ B /= {}", PROVED),
    ("thorough", "tactics"): (
        "0 <= a & 0 <= b & a + b <= c & 0 <= c & 0 <= n & r[S] <: S => iterate(r, n)[S] <: S",
        PROVED),
    ("thorough", "wrong applications"): (
        EXCHANGE.format(" |-> FALSE", " |-> bool(kk * kk = 2 * mm * mm & mm /= 0)"), UNGUARDED),
    ("thorough", "unfolded Z3"): (words_differ(10), PROVED),
    ("thorough", "Z3"): (pigeons(6), PROVED),
}  # fmt: skip
STEPS = {(step.budget.name, step.unit.name): step for step in select()}


def outcome(key, steps):
    text, _ = RULES[key]
    solver._shared_context.cache_clear()  # a rule near a limit must not depend on earlier tests
    allowed, clock = frozenset() if "==" in text else AS_A_LAW, Clock(600)
    check = Check(parse_rule(text.removeprefix("*")), Context(), allowed, clock)
    check._guards_to_add = list
    verdict = check.decide(steps).verdict
    return verdict, next(
        ((a.round, a.step) for a in clock.attempts if a.outcome not in ("", "true as a law")), None
    )


def needs_its_step(key):
    return RULES[key][0].startswith("*")


def test_each_step_has_a_rule_and_each_unit_one_that_needs_it():
    assert RULES.keys() == STEPS.keys(), "each step of ROUNDS needs an entry in RULES"
    starred = {name for _, name in filter(needs_its_step, RULES)}
    assert starred == {name for _, name in STEPS}, "each unit needs a rule with a star"


@pytest.mark.slow
@pytest.mark.parametrize("key", RULES, ids=" ".join)
def test_the_step_decides_its_rule(key):
    step = STEPS[key]
    assert outcome(key, select(step.budget)) == (RULES[key][1], key)
    if needs_its_step(key):
        assert outcome(key, [s for s in select(step.budget) if s != step])[0] == "unrefuted"


def test_the_budgets_grow():
    for field in ("small_cases", "draws", "moves", "infinite_steps", "fuel", "effort", "subgoals"):
        amounts = [getattr(budget, field) for budget in BUDGETS]
        assert amounts == sorted(amounts) and amounts[0] < amounts[-1], field


def problem_of(*texts):
    return Problem(infer([*map(parse, texts)]).formulas, Clock(600))


def test_a_guess_counts_only_if_the_evaluator_confirms_it():
    problem = problem_of("a > 0", "6 / (a - 1) < 3")
    guesses = [None, *(Model({}, problem.types, {"a": a}) for a in (0, 1, 9, 2, 3))]
    step = Step(Refuter("liar", "enumeration", lambda *_: guesses), GLANCE)
    assert [found.model.values for found in counterexamples(problem, [step])] == [{"a": 2}]


def test_a_guess_with_a_value_outside_its_type_does_not_count():
    problem = problem_of("#y.(y = x or y /= y)")
    (name,) = problem.given_sets
    guess = Model({name: 2}, problem.types, {"x": 3})
    assert problem.fails_in(guess)
    assert not refute(problem, [Step(Refuter("liar", "enumeration", lambda *_: [guess]), GLANCE)])


def test_explain_names_the_step_that_met_a_fault(cli):
    cli.edit("decide/refuters/finite.py", "cases = max(", "cases = 1 / 0 * max(")
    (cli.folder / "a.pmm").write_text("THEORY T IS a = a END")
    assert "ZeroDivisionError at finite.py" in cli("check", "a.pmm", "--explain").stdout


def test_hypotheses_are_ranked_by_their_links_to_the_goal():
    *hypotheses, goal = problem_of(
        "yy : TT", "nn < 3", "xx : SS", "ff : SS --> TT", "dom(ff) = SS"
    ).formulas
    found = [print_node(hypothesis) for hypothesis in ranked(hypotheses, goal)]
    assert found == ["ff : SS --> TT", "xx : SS", "yy : TT"]


def test_a_proof_records_what_it_rests_on():
    problem = problem_of(*NOISE.split(" & "), "g : A --> B", "dom(g) = A")
    proof = prove(problem, select(QUICK))
    assert (proof.claim, proof.prover, proof.method) == (problem.claim, Z3.name, "z3")
    assert [*map(print_node, proof.hypotheses)] == ["g : A --> B"]


@pytest.mark.slow
def test_a_goal_among_60_hypotheses_is_proved_or_refuted():
    goals = "dom(g) = S", "n * n <= 2 ** n", "ran(g) = T"
    rules = [f"{NOISE} & g : S --> T & 4 <= n => {goal}" for goal in goals]
    found = check_text(f"THEORY T IS {'; '.join(rules)} END", timeout=300, repairs=False)
    assert [verdict.verdict for verdict in found[:2]] == [PROVED, PROVED]
    assert "false when" in found[2].message


def test_explain_shows_each_step_and_the_one_that_decided(cli):
    (cli.folder / "a.pmm").write_text(f"THEORY T IS {NOISE} & g : A --> B => dom(g) = A; a < a END")
    lines = [line.split() for line in cli("check", "a.pmm", "--explain").stdout.splitlines()]
    steps = [(" ".join(line[: line.index("ms") - 1]), line[-1]) for line in lines if "ms" in line]
    assert steps[0] == ("glance small models", REFUTED)
    assert ("unfolded cases", "ms") in steps and ("Z3", PROVED) in steps
    assert ["rests", "on", "`g", ":", "A", "-->", "B`"] in lines
    assert " ms" not in cli("check", "a.pmm").stdout
