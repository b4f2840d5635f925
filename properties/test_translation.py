"""Nothing false is proved: the translation, the lemmas' instances, and each way to prove."""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from random import Random

from hypothesis import given

from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step, prove
from bmeta.decide.enumeration import Enumeration
from bmeta.decide.limits import QUICK, STEADY
from bmeta.decide.portfolio import (
    ALL_CASES,
    Z3_IN_PARTS,
    Z3_ON_ALL,
    select,
)
from bmeta.decide.problem import Problem
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.operators import OPERATORS
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, conjunction, identifier, implication, make
from bmeta.notation.types import PRED
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Undefined, Unknown
from bmeta.oracles.smt.instances import facts_for
from bmeta.oracles.smt.proof import negated_goal, parts_of
from bmeta.oracles.smt.script import Script, TooLarge
from bmeta.oracles.smt.solver import Query
from bmeta.oracles.substitution import substitute
from bmeta.properties.reference import UNDEFINED, evaluated, expected, some_values, typed
from bmeta.strategies.formulas import GENERATED, TYPES, FormulaTape, formula_models, formulas
from bmeta.strategies.near_misses import near_misses
from bmeta.strategies.tape import picks
from bmeta.testing import control, effort, exhaustive, provided
from bmeta.testing.marks import Vacuous

_LONGEST_VALUE = 400  # characters


def _written(value, t, model):
    text = model.text(value, t)
    if len(text) > _LONGEST_VALUE:
        raise Unknown
    (equation,) = infer([make("rewrite", identifier("v"), parse(text))], {"v": t}).formulas
    return equation.args[1]


def _same(left, right):
    return make("iff" if left.type == PRED else "equal", left, right)


def fact_about(term, model):
    """Returns a true predicate that gives the term's value, or else some of its members."""
    try:
        value = evaluated(term, model)
        provided(value != UNDEFINED)
        return _same(term, _written(value, term.type, model))
    except Unknown:
        if term.type.kind != "POW":
            raise
    facts = []
    for x in some_values(term.type.element)[:8]:
        member = make("in", _written(x, term.type.element, model), term)
        provided((holds := evaluated(member, model)) != UNDEFINED)
        facts.append(member if holds else make("not", member))
    return conjunction(facts)


def assert_z3_does_not_deny(fact, model, as_hypotheses):
    values = {
        name: _written(model.values[name], model.types[name], model) for name in sorted(fact.free)
    }
    assumed = [_same(identifier(name, value.type), value) for name, value in values.items()]
    claim = (
        implication([*assumed, make("not", fact)])
        if as_hypotheses
        else make("not", substitute(fact, values))
    )
    try:
        script = negated_goal(where_defined(claim), 1 + as_hypotheses, Script()).text()
    except TooLarge:
        raise Unknown from None
    assert Query(script, STEADY.effort // 10, 60).answer != "unsat", f"Z3 denies {print_node(fact)}"


@effort(2)
@given(formulas(2), formula_models(), picks((False, True)))
def test_z3_never_denies_a_value(tree, model, as_hypotheses):
    """Z3 does not prove that a nested term has another value than the evaluator gives it"""
    assert_z3_does_not_deny(fact_about(typed(tree), model), model, as_hypotheses)


@effort(0.7)
@given(
    formulas(3, ("forall", "exists", "setof", "lambda", "UNION", "INTER", "subst", "SIGMA")),
    formula_models(),
    picks((False, True)),
)
def test_z3_never_denies_the_value_of_a_binder(tree, model, as_hypotheses):
    """The same, where binders are nested and shadow each other"""
    assert_z3_does_not_deny(fact_about(typed(tree), model), model, as_hypotheses)


# Their translations look at the shape of an operand, or give it a name.
_CHOOSY = ("apply", "card", "size", "union_of", "inter_of", "power", "first", "min", "in", "equal")


def _operand_shapes(scope):
    inner = [op for op in GENERATED if op in ("subst", "setof") or OPERATORS[op].result != PRED]
    return product(_CHOOSY, inner[:: 1 if scope else 10], range(max(2 * scope - 1, 1)))


def _around(op, inner, seed):
    """Finds a term with these two operators outermost, and values that define it."""
    random = Random(f"{op} {inner} {seed}")
    for _ in range(12):
        tape = FormulaTape(random.randbytes(300))
        tree, model = tape.applied(op, tape.result_type(op), 1, inner=inner), tape.model()
        has_shape = any(arg.op == inner for arg in tree.args)
        if has_shape and Evaluator(typed(tree)).truth(model, 2000) is not None:
            return tree, model
    raise Vacuous


@exhaustive(_operand_shapes)
def test_z3_never_denies_a_value_whatever_the_operand(op, inner, seed):
    """The same, for each operator with special cases, around each kind of operand"""
    tree, model = _around(op, inner, seed)
    assert_z3_does_not_deny(fact_about(typed(tree), model), model, as_hypotheses=False)


@control
@given(formulas(1), formula_models())
def test_z3_never_denies_a_wrong_value(tree, model):
    """False: Z3 denies nothing"""
    assert_z3_does_not_deny(make("not", fact_about(typed(tree), model)), model, False)


def assert_is_not_false(fact, model, may_be_undefined):
    """Judges a fact for Z3, which would give an undefined term some value and learn from it."""
    try:
        assert Evaluator(fact).value(model, 1000), f"{print_node(fact)} is false"
    except Undefined:
        assert may_be_undefined, f"{print_node(fact)} is undefined"
    except Unknown:
        pass


@effort(2)
@given(
    formulas(
        2,
        (
            "card",
            "card",
            "size",
            "power",
            "mod",
            "min",
            "closure1",
            "iterate",
            "forall",
            "SIGMA",
            "conc",
        ),
    ),
    formula_models(),
)
def test_the_instances_of_lemmas_are_true(tree, model):
    """Each fact that Z3 is given is true, is defined if the operands are, and has no new name"""
    claim = where_defined(_same(typed(tree), typed(tree)))
    provided(bool(facts := facts_for(claim, 1)))
    for fact in facts[:: 1 + len(facts) // 12]:
        assert fact.free <= claim.free
        assert_is_not_false(fact, model, may_be_undefined=not conjunction(typed(tree).args).total)


_PARTIAL_TERMS = ("min(S)", "max(S)", "card(S)", "card(S \\/ {1})", "size(S * S)")


@exhaustive(lambda scope: zip(_PARTIAL_TERMS))
def test_a_lemma_keeps_its_conditions_under_a_binder(term):
    """The facts about a term that is sometimes undefined are defined for all values"""
    claim = typed(parse(f"!S.(S <: b => {term} = 0)"))
    for fact in facts_for(where_defined(claim), 1):
        assert_is_not_false(fact, Model({}, TYPES, {"b": frozenset()}), may_be_undefined=False)


@effort(6)
@given(formulas(3, ("and", "implies", "iff", "equal", "or", "not")), formula_models())
def test_a_false_claim_has_a_false_part(tree, model):
    """If a claim is split into parts that are all true, it is true"""
    claim = typed(tree)
    provided(evaluated(claim, model) is False)
    assert False in [evaluated(part, model) for part in parts_of(where_defined(claim))]


@effort(2)
@given(formulas(2, ("forall",)), formula_models())
def test_enumeration_proves_no_false_claim(tree, model):
    """A claim that fails for some value that its antecedents allow is not proved by enumeration"""
    whole = typed(tree)
    values = {name: _written(model.values[name], model.types[name], model) for name in whole.free}
    whole = substitute(whole, values)
    problem = Problem(whole.args[0].args, Clock(600))
    proved = prove(problem, select(QUICK, ALL_CASES))
    provided(expected(whole, model) is False)
    assert not proved
    found = problem.kept(Enumeration).false_case
    assert found is None or problem.fails_in(found, 10**7)


# Z3 gives a set a name where it is an operand of an unknown function, and sets alike share one.
_ALIKE = (
    "{x,y | x : 0..2 & y : 0..2 & x = y + 1}", "{x,y | x : 0..2 & y : x..a}", "{a |-> n, n |-> 1}",
    "%x.(x : 0..2 | x - a)", "{x,y | x : 0..1 & #z.(z : 0..1 & y = x - z + a)}",
)  # fmt: skip


def _sets_that_differ(scope):
    model = Model({}, TYPES, {"a": 2, "n": 0})
    for text in _ALIKE:
        original = parse(text)
        swapped = [replace(original, bound=original.bound[::-1])]
        swapped.append(substitute(original, {"a": identifier("n"), "n": identifier("a")}))
        for miss in [*swapped, *near_misses(original)[:: 3 if scope else 99]]:
            with suppress(TypingError, Unknown, KeyError):
                if evaluated(typed(make("equal", original, miss)), model) is False:
                    yield original, miss


@exhaustive(_sets_that_differ)
def test_sets_that_differ_have_different_names(one, other):
    """An unknown function is not proved to have one value on a set and on a near miss of it"""
    same = make("equal", *[Node("meta", (s,), "F") for s in (one, other)])
    for claim in (same, Node("forall", (same,), bound=("a", "n"))):
        assert (
            Query(
                negated_goal(where_defined(typed(claim)), 0, Script()).text(),
                STEADY.effort // 20,
                60,
            ).answer
            != "unsat"
        )


# Each is true in all the models that are easy to think of.
_NEARLY_TRUE = (
    "x = y", "x = y or y = z or x = z", "#x.(!y.(x = y))", "choice(S) : S", "choice({1, 2}) = 1",
    "S : FIN(S)", "S : FIN(S) or T : FIN(T) or not(S /\\ T = {})", "f : S >-> S => ran(f) = S",
    "!x.(x : S => #y.(y : S & x <= y & y = 1)) or S /= NATURAL", "n : NATURAL => n < 3000",
    "n : NAT => n /= MAXINT", "s : seq({1}) => size(s) < 40", "S <: NATURAL => S : FIN(NATURAL)",
    "n : 0..40 & m : 0..40 => n + m < 80", "n : 0..3 & 6 / n > 1 => n < 3", 'a : STRING => a = ""',
    "big(j) = big(k)", '"a" = "A"', "!x.(x : BIG => x = big(j))",
    "S : POW(POW(BOOL)) => card(S) < 4",
    "f(x) = g(x)", "card(S) = card(T)", "min(S) = max(S)", "closure1(r) = r", "size(s) = size(t)",
    "SIGMA(x).(x : S | x) = PI(x).(x : S | x)", "SIGMA(x).(x : S | 1) <= 1", "a ** b = b ** a",
    "#S.(!x.(x : S <=> x /: T)) => T = {}", "!S.(S <: T => S = {} or S = T)", "{S} = {T}",
    "!x.({{x}} = {{y}})", "!(x,y).(card({x} \\/ S) = card({y} \\/ S))", "iterate(r, n) = r",
    "!x.(#y.(x < y)) => #y.(!x.(x < y))", "!(x,y).(f({x}) = f({y}))", "f(x) : ran(g)",
    "!x.(#S.(S = {y | y < x} & 0 : S))", "#f.(f : S --> T)", "#f.(f : NATURAL >-> BOOL)",
)  # fmt: skip


def _nested(levels):
    """Returns a formula that is false, unless some two of its quantifiers get one variable."""
    body = "".join(f"#z{n}.(z{n} = {n} & " for n in range(levels)) + "btrue" + ")" * levels
    return f"#x.(!y.(x = y + 0 & {body}))"


_NEARLY_TRUE += tuple(map(_nested, (1, 8, 9, 10, 11, 20)))
_BEYOND_Z3 = (
    "f : NATURAL >-> NATURAL => ran(f) = NATURAL & 0 : ran(f)",
    "a ** b = b ** a <=> a = b",
)


@exhaustive(lambda scope: zip(_BEYOND_Z3))
def test_running_out_of_effort_proves_nothing(text):
    """No way of asking Z3 takes its `unknown` for a proof"""
    claim = infer([parse(text)]).formulas[0]
    little = STEADY._replace(effort=300)
    assert not prove(
        Problem([claim], Clock(600)), [Step(Z3_ON_ALL, little), Step(Z3_IN_PARTS, little)]
    )


@exhaustive(lambda scope: [(text,) for text in _NEARLY_TRUE[:: 1 if scope else 5]])
def test_no_way_proves_a_claim_that_is_nearly_true(text):
    """A claim that fails only in a large or an infinite model, or for two values, is not proved"""
    claim = infer([parse(text)]).formulas[0]
    problem = Problem(claim.args if claim.op == "implies" else [claim], Clock(600))
    assert not prove(problem, [Step(ALL_CASES, QUICK._replace(fuel=20_000))])
    for rounds in (1, 2):
        assert (
            Query(
                negated_goal(where_defined(claim), rounds, Script()).text(), STEADY.effort // 4, 60
            ).answer
            != "unsat"
        )
