"""Induction, witnesses and the facts that go with them, against the evaluator."""

from contextlib import suppress
from functools import cache
from itertools import product

from bmeta.decide.clock import Clock
from bmeta.decide.provers.tactics import induction
from bmeta.decide.provers.tactics.facts import facts_about, same_terms
from bmeta.decide.provers.tactics.search import Tactics
from bmeta.decide.provers.tactics.steps import antecedents, consequent, follows_stepwise
from bmeta.decide.provers.tactics.witnesses import with_witnesses
from bmeta.decide.terms import ground_terms, written
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.syntax import identifier, implication
from bmeta.notation.types import INTEGER, pair_of, set_of
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.values import Unknown
from bmeta.testing import control, exhaustive, provided

SET, RELATION = set_of(INTEGER), set_of(pair_of(INTEGER, INTEGER))
TYPES = {"n": INTEGER, "m": INTEGER, "S": SET, "T": SET, "s": RELATION, "r": RELATION}
N, S, SEQUENCE = (identifier(name, TYPES[name]) for name in ("n", "S", "s"))


@cache
def claim_of(text):
    return where_defined(infer([parse(text)], TYPES).formulas[0])


def has_a_countermodel(claim, cases=150):
    holds = Evaluator(claim)
    ways = (((), False), ({"s"}, False), ((), True))
    models = (m for rows, wide in ways for m in small_models([claim], cases, 1, rows, 5, wide))
    return any(holds.truth(model, 3000) is False for model in models)


# Each is false: at the base alone, at one step alone, below the base, or by way of an antecedent.
OF_NUMBERS = (
    "0 <= n => 1 <= n", "0 <= n => n /= 3", "0 <= n => n = n + 1", "n /= -2",
    "0 <= n & n = m => n = 0", "0 <= n & m <= n => m <= 0", "2 <= n => n * n <= 2 ** n",
)  # fmt: skip
OF_SETS = (
    "card(S) > 0", "card(S) < 2", "S : FIN(INTEGER)", "S = T => card(S) = 0",
    "added : S => card(S) > 1",
)  # fmt: skip
OF_SEQUENCES = ("size(s) > 0", "rev(s) = s", "s : seq(INTEGER)", "s = r => size(s) = 0")
INDUCTIONS = {
    "number": (
        OF_NUMBERS,
        lambda c, wide: induction.on_a_number(c, N, written("0", INTEGER), wide),
    ),
    "least": (
        OF_NUMBERS,
        lambda c, _: induction.by_least_counterexample(c, N, written("0", INTEGER)),
    ),
    "set": (OF_SETS, lambda c, _: induction.on_a_set(c, S)),
    "sequence": (OF_SEQUENCES, lambda c, end: induction.on_a_sequence(c, SEQUENCE, end)),
}


def false_claims(scope):
    return [
        (kind, text, flag)
        for kind, (texts, _) in INDUCTIONS.items()
        for text, flag in product(texts, (False, True)[: 1 + (kind == "sequence")])
    ]


@exhaustive(false_claims)
def test_a_false_claim_leaves_a_false_obligation(kind, text, flag):
    """Whatever the induction, the evaluator refutes one of its obligations"""
    assert has_a_countermodel(claim_of(text))
    assert any(map(has_a_countermodel, INDUCTIONS[kind][1](claim_of(text), flag).obligations))


@control
@exhaustive(lambda scope: [("0 <= n => n = n + 1",)])
def test_the_step_alone_gives_the_claim(text):
    """False: induction needs no base"""
    step = INDUCTIONS["number"][1](claim_of(text), False).obligations[-1]
    provided(not has_a_countermodel(step))
    assert not has_a_countermodel(claim_of(text))


@control
@exhaustive(lambda scope: [("0 <= n & n = 1 => n <= 0",)])
def test_an_antecedent_may_stay_outside_the_induction(text):
    """False: induction on a variable that an antecedent constrains, with that antecedent fixed"""
    facts, goal = antecedents(claim_of(text)), consequent(claim_of(text))
    # From n to n + 1, each under the antecedents as they stand, which speak of n alone.
    base, step = written("0 <= 0"), implication([goal, written("n + 1 <= 0", n=N)])
    provided(not any(has_a_countermodel(implication([*facts, part])) for part in (base, step)))
    assert not has_a_countermodel(claim_of(text))


WITH_FACTS = (
    r"SIGMA(x).(x : S \/ {n} | x * m) = SIGMA(x).(x : S | x * m)",
    "PI(x).(x : n..m | x + 2) = PI(n).(n : 1..m | n + 2)",
    "SIGMA(x).(x : S - {n} | x + 1) = SIGMA(y).(y : T | y + 1)",
    r"SIGMA(x,y).(x |-> y : r \/ {n |-> m} | x - y) = card(S \/ {n})",
    "SIGMA(n).(n : {m, 1} | 6 / n) = min(S) + max(T)",
    "closure1(r)[S] <: s[S] & iterate(r, 2) = s",
    "s <- n : seq(S) & m -> s : seq(T)",
)


@exhaustive(lambda scope: ((text,) for text in WITH_FACTS))
def test_each_fact_that_goes_to_z3_is_true(text):
    """The recursions of sums and products, and the lemmas as they are stated for a claim"""
    facts = facts_about(claim := claim_of(text))
    assert facts
    sums = [term for term in ground_terms(claim) if term.op in induction.FOLDS]
    facts += filter(None, (same_terms(a, b) for a, b in product(sums, sums) if a != b))
    for fact in facts:
        assert not has_a_countermodel(fact, 30)


@exhaustive(lambda scope: [("SIGMA(x).(x : S | x) = SIGMA(y).(y : S | 1)",)])
def test_sums_are_equal_only_by_their_terms_too(text):
    """The same range is not enough"""
    assert not has_a_countermodel(same_terms(*consequent(claim_of(text)).args))


WITHOUT_WITNESSES = (
    "#x.(x : S)",
    "S /= T",
    "S /<: T",
    "S >-> T /= {}",
    "#x.(x : S & !y.(y : S => x <= y))",
)


@exhaustive(lambda scope: ((text,) for text in WITHOUT_WITNESSES))
def test_no_witness_shows_a_false_claim(text):
    """Each instance is false too, and not just undefined"""
    claim = claim_of(text)
    instances = list(with_witnesses([], claim))
    assert instances
    models = [m for m in small_models([claim], 20) if Evaluator(claim).truth(m) is False]
    for instance, model in product(instances, models):
        with suppress(Unknown):
            assert Evaluator(instance).value(model, 3000) is False


CONDITIONAL = (
    "(n > 0 => m = 1) => m = 1", "(S = T => card(S) = 1) & S : FIN(S) => card(S) = 1",
    "n >= 0 => iterate(r, n) = (iterate(r, n + 1) ; r)", "card(S) = 1 => card(T) = 1",
)  # fmt: skip


@exhaustive(lambda scope: ((text,) for text in CONDITIONAL))
def test_small_steps_prove_no_false_claim(text):
    """A hypothesis is used only once its condition is shown, and two counts are two unknowns"""
    assert has_a_countermodel(claim_of(text))
    assert not follows_stepwise(claim_of(text), lambda step: not has_a_countermodel(step, 40))


class _Unaided(Tactics):
    """The evaluator would weed out a false obligation, and so hide a wrong proof of it."""

    def _seems_false(self, claim):
        return False


NEARLY_TRUE = (
    "!y.(y : BOOL => !x.(x : 0..3 => x < 2) & 1 / 0 = 1)",
    "1 <= n => 2 * n <= n * n", "0 <= n => SIGMA(x).(x : 0..n | 1) = n", "card(S) < 3",
    "0 <= n & n = m => n = 0", "s : seq(S) => size(s) < 2", "#x.(x : S & !y.(y : S => x <= y))",
)  # fmt: skip


@exhaustive(lambda scope: ((text,) for text in NEARLY_TRUE[: 3 + 4 * scope]))
def test_no_false_claim_is_proved(text):
    """By induction or a witness, with Z3 for the obligations"""
    assert has_a_countermodel(claim_of(text))
    assert not _Unaided(Clock(600)).proves(claim_of(text), queries=20)
