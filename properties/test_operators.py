"""Each operator of B: the evaluator against its definition, its condition, and Z3."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import groupby, product
from math import trunc

from hypothesis import given
from hypothesis import strategies as st

from bmeta.decide.limits import STEADY
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer, readings
from bmeta.notation.operators import OPERATORS, UNTYPED_ONLY, UNWRITTEN
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import (
    Node,
    conjunction,
    free_types,
    given_sets,
    identifier,
    implication,
    make,
    retyped,
)
from bmeta.notation.types import INTEGER, PRED
from bmeta.oracles.definedness import conditions, where_defined
from bmeta.oracles.definitions import DEFINITIONS, applied
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator, build
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.turning_points import turning_points
from bmeta.oracles.evaluation.values import Undefined, Unknown
from bmeta.oracles.smt.proof import negated_goal
from bmeta.oracles.smt.script import Script
from bmeta.oracles.smt.solver import Query
from bmeta.oracles.substitution import substitute
from bmeta.properties.infinite import value_with_windows
from bmeta.properties.support import guided_models, one_property_each
from bmeta.strategies.named_trees import named_trees
from bmeta.strategies.sweeps import small_models
from bmeta.strategies.tape import built, decoded, deferred, numbers, picks
from bmeta.testing import effort, exhaustive, provided
from bmeta.testing.marks import Vacuous

WRITTEN_OUT = {
    "and": "a /= 0 & 6 / a > 6 / b", "or": "a = 0 or 6 / a > 6 / b",
    "implies": "a > 0 => 6 / a > 6 / b",
    "id": "a", "subst": "[x := a + 1](x / b)", "setof": "{x,y | x : a & y = x + 1}",
    "forall": "!x.(x : a => 6 / x : b)", "exists": "#x.(x : a & x mod 3 : b)", "number": "7",
    "string": 'bool(a = "text")', "big": "bool(big(j) = a)", "extension": "{a, b, a}",
    "sequence": "[a, b, a]", "lambda": "%x.(x : a | x + b)", "SIGMA": "SIGMA(x).(x : a | x + b)",
    "PI": "PI(x).(x : a | x + b)", "UNION": "UNION(x).(x : a | b[{x}])",
    "INTER": "INTER(x).(x : a | b[{x}])", "rec": "rec(yy : a, xx : b + 1)",
    "struct": "struct(yy : a, xx : b..2)", "field": "rec(yy : a + 1, xx : b + 1)'yy",
}  # fmt: skip
# Z3 and the evaluator need not pick the same choice, and a metavariable has no value. What no text
# gives is compared in test_unfolding.
COMPARABLE = set(OPERATORS) - {op.name for op in UNTYPED_ONLY} - {"choice", "meta", *UNWRITTEN}


@cache
def probe(op):
    """Returns an atom about the operator on identifiers, and the application within it."""
    operands = tuple(map(identifier, "ab"))[: len(OPERATORS[op].operands)]
    term = parse(WRITTEN_OUT[op]) if op in WRITTEN_OUT else Node(op, operands)
    if op not in ("id", "subst", "setof") and OPERATORS[op].result == PRED:
        (atom,) = infer([term]).formulas
        return atom, atom
    is_set = infer([make("equal", term, term)]).formulas[0].args[0].type.kind == "POW"
    (atom,) = infer([make("in" if is_set else "equal", identifier("p"), term)]).formulas
    return atom, atom.args[1]


def over_integers(formula):
    return retyped(formula, lambda _: INTEGER)


def truth(formula, model):
    try:
        return Evaluator(formula).value(model)
    except Undefined:
        return None


@cache
def _unfolding(op, text, of_integers):
    atom, term = probe(op)
    definition = applied(text, term.args, term.type)
    unfolded = definition if atom is term else atom.with_args([atom.args[0], definition])
    formulas = [*map(over_integers, (atom, unfolded))] if of_integers else (atom, unfolded)
    return *map(Evaluator, formulas), dict.fromkeys(given_sets(formulas), 2)


def assert_defined_as(op, text, model):
    native, unfolded, sizes = _unfolding(op, text, not model.sizes)
    model = replace(model, sizes={**sizes, **model.sizes})
    try:
        value = native.value(model)
    except Undefined:
        raise Vacuous from None
    with suppress(Undefined):
        if unfolded.value(model) == value:
            return
    raise AssertionError(f"they differ when {model}")


def definition_of(op, text):
    @effort(0.3)
    @given(deferred(lambda: guided_models([probe(op)[0]])))
    def agrees(model):
        assert_defined_as(op, text, model)

    agrees.__doc__ = f"The evaluator's {op} is {text}"
    return agrees


one_property_each(
    DEFINITIONS, lambda op: definition_of(op, DEFINITIONS[op]), "is_as_defined", globals()
)


def swept_models(op, scope):
    """Gives values to the operands, and to a member or the value of the term."""
    atom, _ = probe(op)
    types = free_types([atom])
    yield from small_models(types, given_sets([atom]), (15, 200, 5000)[min(scope, 2)])
    if given_sets([atom]):  # sets of integers may be infinite
        yield from small_models(free_types([over_integers(atom)]), (), (5, 60, 1500)[min(scope, 2)])
    if types == {"p": INTEGER}:
        yield from (Model({}, types, {"p": n + d}) for n in (MAXINT, MININT) for d in (-1, 0, 1))


@exhaustive(lambda scope: ((op, model) for op in DEFINITIONS for model in swept_models(op, scope)))
def test_definitions_hold_of_all_small_values(op, model):
    """The evaluator agrees with each definition on the small sets, relations and sequences"""
    assert_defined_as(op, DEFINITIONS[op], model)


@cache
def _condition(atom):
    return value_with_windows(conjunction(conditions(atom)))


def _condition_of(op):
    def models():
        ways = [guided_models([probe(op)[0]], shaped) for shaped in (True, False)]
        return built(lambda way, *models: models[way], picks((0, 1)), *ways)

    @effort(0.4)
    @given(deferred(models))
    def agrees(model):
        atom, _ = probe(op)
        assert (truth(atom, model) is not None) == _condition(atom)(model)

    agrees.__doc__ = f"The evaluator finds {op} defined ↔ its well-definedness condition holds"
    return agrees


_PARTIAL = [name for name, operator in OPERATORS.items() if operator.defined_if]
one_property_each(
    [*_PARTIAL, "and", "or", "implies", "forall", "exists", "subst"],
    _condition_of,
    "is_defined_as_stated",
    globals(),
)


def _swept_operands(scope):
    for op in _PARTIAL:
        types = free_types([over_integers(probe(op)[0])])
        yield from (
            (op, model) for model in small_models(types, (), (10, 100, 2000)[min(scope, 2)])
        )


@exhaustive(_swept_operands)
def test_conditions_hold_of_all_small_values(op, model):
    """On small and on unbounded operands, an operator is defined ↔ its condition holds"""
    atom = over_integers(probe(op)[0])
    assert (truth(atom, model) is not None) == _condition(atom)(model)


def z3_answer(claim):
    return Query(
        negated_goal(where_defined(claim), 1, Script()).text(), STEADY.effort // 4, 60
    ).answer


def _translation_of(op):
    @effort(0.02 if op in DEFINITIONS else 0.06)  # a definition has a property of its own
    @given(deferred(lambda: guided_models([over_integers(probe(op)[0])])), picks((False, True)))
    def agrees(model, as_hypotheses):
        atom = over_integers(probe(op)[0])
        value = truth(atom, model)
        provided(value is not None)
        texts = [f"{name} == ({text})" for name, text in model.value_texts().items()]
        values = infer(list(map(parse, texts)), model.types).formulas
        if not as_hypotheses:
            atom, values = substitute(atom, {v.args[0].text: v.args[1] for v in values}), ()
        right, wrong = (atom, make("not", atom)) if value else (make("not", atom), atom)
        answer = z3_answer(implication([*values, wrong]))
        assert answer != "unsat", f"Z3 proves {print_node(wrong)}"
        if answer == "unknown" and z3_answer(implication([*values, right])) != "unsat":
            raise Unknown

    agrees.__doc__ = (
        f"On given values, Z3 never proves of {op} the opposite of what it evaluates to"
    )
    return agrees


one_property_each(sorted(COMPARABLE), _translation_of, "translates_as_it_evaluates", globals())


@exhaustive(lambda scope: product(range(-7, 8), (-3, -2, -1, 1, 2, 3)))
def test_division_rounds_toward_zero(a, b):
    """For the evaluator and for Z3, a / b is the exact quotient without its fraction"""
    (claim,) = infer([parse(f"({a}) / ({b}) = {trunc(Fraction(a, b))}")]).formulas
    assert truth(claim, Model())
    assert abs(a) != 7 or z3_answer(claim) == "unsat"


@effort(0.2)
@given(numbers(4), st.sampled_from(["NATURAL", "NAT", "NATURAL - {3}", "ran(succ)"]))
def test_samples_never_pass_for_a_whole_set(n, large):
    """A claim that fails only far out in a large set is never evaluated as true"""
    (claim,) = infer([parse(f"!x.(x : {large} => x /= {20 + n})")]).formulas
    assert Evaluator(claim).truth(Model(), fuel=200) is not True


def _about_x(tape):
    """Draws comparisons in x, mostly linear, that change their truth only within -60..60."""

    def term():
        n = tape.below(13) - 6
        return tape.pick([f"{n}", "x", f"x + {n}", f"{n} - x", f"{tape.below(7) - 3} * x + {n}"])

    def atom():
        relation = tape.pick(["=", "<", ">", "<=", "/=", ":", "/:", "square", "roots", "roots"])
        if relation == "roots":
            roots = [tape.pick((0, 0, 1, -1, 2, -7, 9, 40, -33)) for _ in range(2 + tape.below(2))]
            factors = " * ".join(f"(x - {root})" for root in roots)
            return f"{tape.pick((1, -1, 3))} * {factors} {tape.pick(('=', '<', '>='))} 0"
        if relation == "square":
            return f"x * x = {(2 + tape.below(7)) ** 2}"
        if ":" not in relation:
            return f"{term()} {relation} {term()}"
        return f"{term()} {relation} {tape.pick(['NATURAL', '{-9, 2, 14}', '-20..30'])}"

    return tape.pick([" & ", " or "]).join([atom() for _ in range(tape.pick([1, 1, 2, 3]))])


@effort(3)
@given(decoded(_about_x, 40))
def test_turning_points_stand_for_all_the_integers(body):
    """The evaluator tries a polynomial body in each stretch on which its truth is constant"""
    (formula,) = infer([parse(body)], {"x": INTEGER}).formulas
    points = turning_points(formula, "x", build)
    provided(points is not None)
    holds = Evaluator(formula)
    v.meter.fuel = 2000
    tried = {env["x"] for env in points({})}
    for _, stretch in groupby(range(-70, 71), lambda n: holds.truth(Model(values={"x": n}))):
        assert tried.intersection(stretch)


@effort(2)
@given(named_trees(), picks((False, True)))
def test_every_operator_prints_and_parses(tree, unicode):
    """parse(print(t)) = t for all of B, in text that Atelier B groups the same way"""
    remarks = []
    assert parse(print_node(tree, unicode), remarks) == tree
    assert not [remark for remark in remarks if "Atelier B" in remark.text]


@given(
    st.lists(st.sampled_from("-*"), min_size=1, max_size=3).map("".join),
    st.sampled_from(["d", "{}", "1"]),
)
def test_inference_finds_every_reading(signs, last):
    """The readings of - and * that inference gives are those that type, tried one by one"""
    terms = [f"{x} {sign} {y}" for sign, x, y in zip(signs, "abcb", "bcde", strict=False)]
    formula = parse(
        " & ".join(
            f"{term} = {other}" for term, other in zip(terms, (last, "a", "f"), strict=False)
        )
    )

    def every_way(node):
        ways = product(*map(every_way, node.args))
        ops = OPERATORS[node.op].readings or (node.op,)
        return [replace(node, op=op, args=args) for args in ways for op in ops]

    def typings(tree):
        try:
            return {tuple(n.op for n in r.formulas[0].walk()) for r in readings([tree])}
        except TypingError:
            return set()

    assert typings(formula) == set().union(*map(typings, every_way(formula)))
