"""Holds the tactics, and the facts that go with them, to the evaluator."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice, product
from random import Random

from bmeta.decide.clock import Clock
from bmeta.decide.limits import QUICK
from bmeta.decide.problem import Problem
from bmeta.decide.provers.tactics import induction
from bmeta.decide.provers.tactics.counting import (
    Counting,
    count_of_range,
    defined_measures,
    mean_facts,
)
from bmeta.decide.provers.tactics.facts import facts_about, same_terms
from bmeta.decide.provers.tactics.items import (
    by_items,
    with_operands_defined,
    with_places_counted,
    with_updates_spliced,
)
from bmeta.decide.provers.tactics.measures import FOLDS, MEMBER
from bmeta.decide.provers.tactics.search import Tactics
from bmeta.decide.provers.tactics.steps import antecedents, consequent, follows_stepwise
from bmeta.decide.provers.tactics.witnesses import with_witnesses
from bmeta.decide.relevance import most_relevant
from bmeta.decide.terms import ground_terms, written
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.syntax import DEFINED, conjunction, free_types, identifier, implication, make
from bmeta.notation.types import INTEGER, pair_of, set_of
from bmeta.oracles.definedness import conditions, where_defined
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Unknown
from bmeta.testing import control, exhaustive, provided

SET, RELATION = set_of(INTEGER), set_of(pair_of(INTEGER, INTEGER))
TYPES = {"n": INTEGER, "m": INTEGER, "S": SET, "T": SET, "s": RELATION, "r": RELATION}
N, S, SEQUENCE = (identifier(name, TYPES[name]) for name in ("n", "S", "s"))


@cache
def typed(text):
    return infer([parse(text)], TYPES).formulas[0]


def claim_of(text):
    return where_defined(typed(text))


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
        for text, flag in product(texts, (False, True) if kind == "sequence" else (False,))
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
    "closure1(r) <: id(S) & s(n) < s(m)",
    "s <- n : seq(S) & m -> s : seq(T)",
)


@exhaustive(lambda scope: ((text,) for text in WITH_FACTS))
def test_each_fact_that_goes_to_z3_is_true(text):
    """The recursions of sums and products, and the lemmas as they are stated for a claim"""
    facts = facts_about(claim := claim_of(text))
    assert facts
    sums = [term for term in ground_terms(claim) if term.op in FOLDS]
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


SEQUENCES = ([], [0], [1], [2, 0], [1, 1], [0, 2, 1], [2, 3, 2])
RELATIONS = ([(0, 1), (1, 1)], [(1, 2), (1, 3), (2, 2)], [(2, 1), (3, -1)])
VALUES = {
    INTEGER: range(-1, 4),
    SET: [frozenset(s) for s in ([], [1], [0, 1], [1, 2], [2, 3], [-1, 2], [1, 2, 3])],
    RELATION: [*(frozenset(enumerate(s, 1)) for s in SEQUENCES), *map(frozenset, RELATIONS)],
}


def evaluable(node):
    """Tells the evaluator where a measure's integers lie, and that comprehensions are defined."""
    node = node.map(evaluable)
    if (node.bound, node.bound_types) == ((MEMBER,), (INTEGER,)):
        window = written("x : -8..8", x=identifier(MEMBER, INTEGER))
        connective = "implies" if node.op == "forall" else "and"
        return node.with_args([make(connective, window, node.args[0]), *node.args[1:]])
    return replace(node, text=DEFINED) if node.op == "setof" else node


def verdicts(formula, where, cases):
    """Returns the formula's truth values in some models of `where`, with None for unknown."""
    types, random = free_types([where, formula]), Random(0)
    is_a_model, holds = Evaluator(where), Evaluator(evaluable(formula))
    draws = ({x: random.choice(VALUES[t]) for x, t in types.items()} for _ in range(20 * cases))
    models = (Model({}, types, values) for values in draws)
    return {holds.truth(m, 20_000) for m in islice(filter(is_a_model.truth, models), cases)}


def is_seen_to_hold(formula, where, cases=60):
    return verdicts(formula, where, cases) - {None} == {True}


MEASURED = (
    r"card(S) + card(T) = card(S \/ {n, m})",
    "SIGMA(x).(x : S | x) <= SIGMA(y).(y : T - {n} | y * m)",
    "SIGMA(x).(x : n..m | x) = m * card(S)",
    "PI(x).(x : S | x) = PI(x).(x : T - {n} | x - 1)",
    "SIGMA(x).(x : dom(s) | s(x)) = size(s)",
    "SIGMA(x,y).(x |-> y : r | y) = card({n} <<| r)",
    "card(S) = card(T - {n}) & r = r",
    "card(r) = card(dom(r))",
    "card(S) = card(n..m)",
    "PI(x).(x : S | x - 3) = PI(x).(x : S | -1)",
    "card({1, 2}) = card({1}) & r = r",
    "SIGMA(x).(x : {1} | 2) = SIGMA(x).(x : {1, 2} | 2) & r = r",
    "SIGMA(x).(x : dom(r) | 2) = SIGMA(x).(x : ran(r) | x)",
    "card(S) = 0 or card(1..6 / card(S)) = 1",
)


@exhaustive(lambda scope: ((text,) for text in MEASURED))
def test_each_fact_about_counts_and_sums_is_true(text):
    """Points and rests, regions, comparisons, pairings and means, whatever the points are"""
    claim = typed(text)
    measures = defined_measures(claim)
    sums = [measure.term for measure in measures if measure.term.op == "SIGMA"]
    counting = Counting(claim, [*measures, *map(count_of_range, sums)])
    facts = [*counting.decompositions(widely=True, strictly=True), *counting.pairings()]
    facts += [fact for total in sums for fact in mean_facts(total)]
    for fact in facts:
        assert is_seen_to_hold(fact, conjunction(conditions(claim)), 30)
    needed = [condition for measure in measures for condition in conditions(measure.term)]
    assert is_seen_to_hold(conjunction(needed), conjunction(conditions(claim)))


COMPOSITE = (
    "s <- n", "n -> s", "s ^ r", "front(s)", "tail(s)", r"s /|\ n", r"s \|/ n", "rev(s)",
    "rev(tail(s) ^ (n -> r))",
)  # fmt: skip
READINGS = (
    "SIGMA(x).(x : dom(q) | q(x) * x)", "PI(x).(x : 1..size(q) - 1 | q(x + 1) + x)",
    "SIGMA(x).(x : 2..size(q) | q(x - 1))", "SIGMA(x).(x : 0..size(q) - 1 | q(size(q) - x) * x)",
    "card(q~[{1, 2}])",
)  # fmt: skip


def with_sequence(text, sequence):
    return typed(re.sub(r"\bq\b", lambda _: f"({sequence})", text))


@exhaustive(lambda scope: product(READINGS, COMPOSITE))
def test_no_cut_or_shift_changes_a_sum(text, sequence):
    """Σ x·P | E is the sum of its weights over its support"""
    claim = with_sequence(f"{text} = 0", sequence)
    measure = defined_measures(claim)[0]
    equation = make("equal", measure.term, measure.without([]))
    assert is_seen_to_hold(equation, conjunction(conditions(claim)), 20)


OF_A_SEQUENCE = (
    "size(q) = m", "m : dom(q)", "m : ran(q)", "q(m) = 1", "first(q) < last(q)", "m : q~[S]",
    "q : seq(0..2)", "q : seq1(0..2)", "q : iseq(0..2)", "q : iseq1(0..2)", "q : perm(0..2)",
)  # fmt: skip
OF_A_FUNCTION = (
    "(s <+ r)(m) = 1", r"(s \/ r)(m) = 1", "(S <| s)(m) = 1", "(S <<| s)(m) = 1",
    "(S * {n})(m) = 1", "[n, 1, 0](m) = 1", "{n |-> 1, 2 |-> n, 3 |-> 0}(m) = 1",
)  # fmt: skip


@exhaustive(lambda scope: [*product(OF_A_SEQUENCE, COMPOSITE), *product(OF_A_FUNCTION, [""])])
def test_a_claim_about_items_says_the_same(text, sequence):
    """Wherever a claim about composite sequences or functions is defined"""
    claim = with_sequence(text, sequence)
    assert by_items(claim) != claim
    assert is_seen_to_hold(make("iff", claim, by_items(claim)), conjunction(conditions(claim)))


COUNTED_PAIRS = (
    "s : seq(S) => card(s |> T) = card(r |> T)",
    "card((s <- n) |> T) = 1",
    "s : NAT +-> NAT & r : NAT <-> NAT => card({n} <<| s <+ {n |-> m}) = card(r)",
    "s : NAT +-> NAT => card(s <+ {n |-> 1, m |-> 2}) = card(s |>> S) + 1",
)


@exhaustive(lambda scope: ((text,) for text in COUNTED_PAIRS))
def test_places_are_as_many_as_pairs(text):
    """card(f) = card(dom(f)) and card(f ▷ T) = card(f⁻¹[T]), but only for a function"""
    claim = typed(text)
    same = make("iff", claim, with_places_counted(claim))
    assert is_seen_to_hold(same, conjunction(conditions(claim)), 600)


PARTLY_EVALUATED = (
    "size(s) = 0 or first(s) = n", "S = {} & size(r) = 0", "!x.(x : S => last(s) = x)",
    "SIGMA(x).(x : dom(tail(s)) | size(r)) = 0", r"#n.(n : dom(s) & s /|\ n = r)",
    "S = {} or min(S) = n", r"n : dom(s) => size(s \|/ n) = m",
)  # fmt: skip


@exhaustive(lambda scope: ((text,) for text in PARTLY_EVALUATED))
def test_only_what_definedness_implies_is_assumed(text):
    """An operand that may be skipped need not be defined"""
    claim = typed(text)
    assumed = conjunction(antecedents(with_operands_defined(claim)))
    assert verdicts(assumed, conjunction([*conditions(claim), *antecedents(claim)]), 200) == {True}


UPDATES = ("s <+ {n |-> m}", "s <+ {n |-> 1, m |-> 2}", "s <+ {n |-> 1} <+ {m |-> 2}")


@exhaustive(lambda scope: ((text,) for text in UPDATES))
def test_a_spliced_update_is_the_update(text):
    """Wherever the conditions that go with it hold"""
    update = typed(f"{text} = r").args[0]
    needed, spliced = with_updates_spliced(make("equal", update, typed("r = r").args[0])).args
    assert verdicts(make("equal", update, spliced.args[0]), needed, 60) == {True}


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


NEAR_MISSES = (
    r"card(S \/ {n}) = card(S) + 1",
    r"card(S) + card(T) >= card(S \/ T) => S /\ T /= {}",
    "card({n, m} - S) = 2 or n : S or m : S",
    "S = {} or card(S) < 0 or card(T) > 0",
    "card(S) = card(T) & r[S] <: T => T <: r[S]",
    "n : S => n <= SIGMA(x).(x : S | x)",
    "S <: T => PI(x).(x : S | x) <= PI(x).(x : T | x)",
    "SIGMA(x).(x : dom(s) | (s <+ {n |-> 0})(x)) = SIGMA(x).(x : dom(s) | s(x))",
    "s : seq(NAT) => SIGMA(x).(x : dom(tail(s)) | tail(s)(x)) = SIGMA(x).(x : dom(s) | s(x))",
    r"closure1(r) /\ id(S) = {} & n /= m => closure1(r \/ {n |-> m}) /\ id(S) = {}",
    "s : iseq(S) & m : S - ran(s) => s <+ {n |-> m} : iseq(S)",
    "s : iseq(NAT) & r = s <- 1 => r : iseq(NAT)",
    "#S.(S <: 0..1 & card(S) = 1) => card(S) = 1",
    "SIGMA(x).(x : S | n) = SIGMA(n).(n : S | n)",
    "SIGMA(x).(x : T | size(r)) = 0 => r : seq(INTEGER)",
    "(r = s <- 1 or r = s) => size(r) > 0",
    "(r <+ {n |-> 1})(m) = 2 => r : INTEGER +-> INTEGER",
)


@exhaustive(lambda scope: ((text,) for text in NEAR_MISSES))
def test_no_false_claim_is_proved_by_abstraction(text):
    """With unknowns for its counts, sums and closures, or in terms of items"""
    assert False in verdicts(typed(text), typed("0 = 0"), 1000)
    assert not Tactics(Clock(600)).proves_by_abstraction(typed(text), queries=20)


OF_AN_INFINITE_SET = (
    "S /: FIN(S) or card(S) /= card(S - {0})",
    "!x.(x : 1..0 => card(S) = card(S - {0}))",
    "S : FIN(S) => card(S) = card(S - {0})",
    "SIGMA(x).(x : 1..0 | card(S)) = 0",
    "card(S - NATURAL1) = 1",
    "r = succ & (S : FIN(S) => card(S) = card(S - {0}))",
)


@exhaustive(lambda scope: product(OF_AN_INFINITE_SET, ("S : FIN(S)", "0 /: S")))
def test_a_count_that_is_skipped_says_nothing_of_its_set(text, goal):
    """Each antecedent is true of ℕ, and each goal is false"""
    claim = typed(f"S = NATURAL & ({text}) => {goal}")
    assert not Tactics(Clock(600)).proves_by_abstraction(claim, queries=20)


AMONG_OTHERS = (
    "n /= 0 & S <: T & 6 / n > m & 1 : T & r = r & m : S => m > 1",
    "n : S & (m > 0 => m > 1) & S <: T => (T /= {} & r /= {} => ((m > 1 => n > 1) => n = m))",
    "S /= {} & n : T & min(S) = m & s = s & n /= 1 & T /= {} => m = min(S) + 1",
)


@exhaustive(lambda scope: ((text,) for text in AMONG_OTHERS))
def test_a_counterexample_refutes_the_relevant_part_too(text):
    """With fewer hypotheses a claim is still defined, and false"""
    claim = typed(text)
    problem, budget = Problem([claim], Clock(600)), QUICK._replace(hypotheses=(1, 2, 3, 4))
    narrowed = list(most_relevant(problem, budget))
    assert len(narrowed) == 4
    for part in narrowed:
        assert verdicts(part.claim, make("not", claim), 40) == {False}
