"""The evaluator, well-definedness and substitution on nested formulas, whose binders shadow."""

from itertools import islice

from hypothesis import given

from bmeta.notation.operators import OPERATORS
from bmeta.notation.parser import parse
from bmeta.notation.syntax import conjunction, free_types, identifier
from bmeta.notation.types import INTEGER
from bmeta.oracles.definedness import conditions, keeps_its_value
from bmeta.oracles.definitions import DEFINITIONS, applied
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.substitution import expand_substitutions, substitute
from bmeta.properties.reference import (
    UNDEFINED,
    evaluated,
    expected,
    is_of_type,
    some_values,
    typed,
)
from bmeta.strategies.formulas import GENERATED, TYPES, formula_models, formulas
from bmeta.strategies.tape import decoded, picks
from bmeta.testing import control, effort, provided

BINDERS = tuple(
    op for op in GENERATED if op in ("subst", "setof") or OPERATORS[op].form == "binder"
)
CONNECTIVES = ("and", "or", "implies", "iff")
OF_SETS = tuple(
    op
    for op in GENERATED
    if op != "subst" and (op == "setof" or OPERATORS[op].result.kind == "POW")
)
ON_SETS = ("in", "equal", "subset", "strict_subset", "card", "min", "max", "apply", "size")


@effort(16)
@given(formulas(2), formula_models())
def test_a_term_is_worth_its_operator_on_listed_operands(tree, model):
    """The evaluator agrees with one that lists every set, and its value has the term's type"""
    term = typed(tree)
    value = evaluated(term, model)
    assert value == UNDEFINED or is_of_type(value, term.type)
    assert value == expected(term, model)


@effort(10)
@given(formulas(3, ON_SETS), formula_models())
def test_a_question_about_sets_is_answered_as_by_listing(tree, model):
    """Membership, inclusion, size and application agree with an evaluator that lists every set"""
    assert evaluated(typed(tree), model) == expected(typed(tree), model)


@effort(6)
@given(formulas(2, BINDERS), formula_models())
def test_a_binder_is_worth_a_loop(tree, model):
    """The evaluator agrees with one that tries each value of a bound variable"""
    assert evaluated(typed(tree), model) == expected(typed(tree), model)


@effort(8)
@given(formulas(2, OF_SETS), formula_models())
def test_a_set_agrees_with_itself(tree, model):
    """What a set lists, what it says that it has, and what it says of its size, all agree"""
    term = typed(tree)
    try:
        s = Evaluator(term).value(model)
    except v.Undefined:
        s = frozenset()
    provided(isinstance(s, v.LazySet))
    size, members, whole = s.size, [], False
    try:
        members.extend(islice(s.generate(), 300))
        whole = len(members) < 300
    except v.Unknown:
        pass
    v.meter.fuel = v.FUEL
    assert len(set(members)) == len(members)
    assert all(map(s.has, members[:20] + members[-5:]))
    assert size is None or (size == len(members) if whole else size >= len(members))
    if whole:
        assert all(s.has(x) == (x in members) for x in some_values(term.type.element))


@effort(10)
@given(formulas(2, tuple(op for op in GENERATED if op in DEFINITIONS)), formula_models())
def test_definitions_hold_of_nested_operands(tree, model):
    """An operator is as defined on operands that are infinite, or that are not listed"""
    term = typed(tree)
    unfolded = applied(DEFINITIONS[term.op], term.args, term.type)
    if term.type.kind != "POW":
        provided((value := evaluated(term, model)) != UNDEFINED)
        assert value == evaluated(unfolded, model)
        return
    try:
        native = Evaluator(term).value(model)
    except v.Undefined:
        native = None
    provided(native is not None)
    definition = Evaluator(unfolded).value(model)
    for x in some_values(term.type.element):
        v.meter.fuel = 2000
        assert v.contains(native, x) == v.contains(definition, x), f"they differ on {x}"


@effort(6)
@given(formulas(3, (*BINDERS, *CONNECTIVES)), formula_models())
def test_a_formula_is_defined_as_stated(tree, model):
    """A formula is defined ↔ its conditions hold, each defined where those before it are true"""
    term = typed(tree)
    provided(not term.total)
    assert evaluated(conjunction(conditions(term)), model) == (evaluated(term, model) != UNDEFINED)


_PARTIAL = (
    "6 / a = 1",
    "a /= 0",
    "f(a) = 1",
    "a : dom(f)",
    "min(b) = 0",
    "b /= {}",
    "n mod a = 0",
    "a > 0",
    "a = 0",
)


def _shadowing(tape, depth=3):
    """Draws conditions and what needs them, about a name that is bound again between the two."""
    kind = tape.below(9) if depth else 0
    if kind < 2:
        return tape.pick(_PARTIAL)
    first = _shadowing(tape, depth - 1)
    if kind < 6:
        return (
            f"({first}) {tape.pick(('&', '=>', 'or', '&', '<=>'))} ({_shadowing(tape, depth - 1)})"
        )
    return tape.pick((
        "!a.(a : s => ({}))", "#a.(a : 0..2 & ({}))", "[a := n]({})", "[a, n := n, a]({})",
        "not({})",
        "!b.(b <: s => ({}))", "{{a | a : s & ({})}} = b", "SIGMA(a).(a : s & ({}) | 6 / a) = 1",
        "%a.(a : s | bool({})) = {{}}", "!n.(n : s => ({}))", "[a := 6 / a]({})",
    )).format(first)  # fmt: skip


@effort(7)
@given(decoded(_shadowing, 40), formula_models())
def test_a_condition_is_not_known_under_a_binder_of_its_name(text, model):
    """What makes a term defined outside a binder does not do so inside"""
    formula = typed(parse(text))
    value = expected(formula, model)
    assert evaluated(formula, model) == value
    assert evaluated(conjunction(conditions(formula)), model) == (value != UNDEFINED)


@effort(2)
@given(decoded(_shadowing, 40), decoded(_shadowing, 40), formula_models())
def test_a_rewrite_keeps_its_value_as_stated(left, right, model):
    """Where L is defined, the claim made of L == R holds ↔ R is defined and has its value"""
    rewrite = typed(parse(f"({left}) <=> ({right})"))
    old, new = (expected(side, model) for side in rewrite.args)
    provided(old != UNDEFINED)
    assert evaluated(keeps_its_value(rewrite), model) == (old == new)


@effort(4)
@given(formulas(3, BINDERS), formula_models(), picks(("x", "y", "x1", "i", "n")))
def test_substitution_keeps_the_value(tree, model, name):
    """⟦[a, n := x, a]T⟧ = ⟦T⟧ with those values for a and n, whatever T binds"""
    term, values = typed(tree), model.values
    provided(not term.free.isdisjoint("an"))
    new = {"a": identifier(name, INTEGER), "n": identifier("a", INTEGER)}
    before = model.assign(name, values.get(name, 2))
    after = before.assign("a", before.values[name]).assign("n", values["a"])
    value = evaluated(term, after)
    assert evaluated(substitute(term, new), before) == value
    assert value == UNDEFINED or evaluated(expand_substitutions(term), after) == value


def _free(node):
    if node.op == "subst":
        outside = {name for value in node.args[:-1] for name in _free(value)}
        return outside | _free(node.args[-1]) - set(node.bound)
    inside = {name for arg in node.args for name in _free(arg)} - set(node.bound)
    return {node.text} if node.op == "id" else inside


@effort(3)
@given(formulas(3, BINDERS))
def test_free_identifiers_are_those_that_nothing_binds(tree):
    """The free identifiers, and their types, leave out just the occurrences under a binder"""
    assert tree.free == _free(tree)
    assert free_types([typed(tree)]) == {name: TYPES[name] for name in _free(tree)}


@control
@given(formulas(2), formula_models())
def test_every_formula_is_defined(tree, model):
    """False: no generated formula is undefined"""
    assert expected(typed(tree), model) != UNDEFINED
