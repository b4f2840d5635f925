"""Sets that the evaluator does not list: it must treat them as it does the listed ones."""

from itertools import product

from hypothesis import given

from bmeta.notation.operators import OPERATORS
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, identifier
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.meanings import FUNCTIONS
from bmeta.oracles.evaluation.model import Model
from bmeta.properties.reference import UNDEFINED, evaluated, expected, typed
from bmeta.strategies.formulas import formula_models, formulas
from bmeta.strategies.tape import picks
from bmeta.testing import effort, exhaustive, provided

_ENDS = (-50, 0, 1, 40, 41, 90)
_PROBES = frozenset(n + d for n in (-99, *_ENDS, 20, 150) for d in (-1, 0, 1))
_BOUNDS = product((-v.INFINITE, *_ENDS), (*_ENDS, v.INFINITE))
_OPERANDS = [frozenset(), *(v.interval(low, high) for low, high in _BOUNDS if low <= high)]
_ON_MEMBERS = {"union": set.union, "inter": set.intersection, "difference": set.difference}


def _window(s):
    return {n for n in range(-200, 200) if v.contains(s, n)}


@exhaustive(lambda scope: product(_OPERANDS[:: 1 if scope else 5], _OPERANDS))
def test_intervals_combine_as_their_members_do(a, b):
    """For two intervals in every position, each set operator agrees with a plain listing"""
    left, right = _window(a), _window(b)
    v.meter.fuel = v.FUEL
    assert (v.is_subset(a, b), v.equal(a, b)) == (left <= right, left == right)
    for op, combine in _ON_MEMBERS.items():
        result, members = FUNCTIONS[op](a, b), combine(left, right)
        assert {n for n in _PROBES if v.contains(result, n)} == members & _PROBES, op
        is_finite = members.isdisjoint((-200, 199))
        assert v.size_of(result) in (None, len(members) if is_finite else v.INFINITE), op


_QUANTIFIED = ("forall", "exists", "setof", "SIGMA", "UNION", "INTER", "lambda")
_ASKED = ("card", "subset", "equal", "in", "min", "strict_subset")


def _with_fuel(evaluator, model, fuel):
    try:
        value = evaluator.value(model, fuel)
        return v.concrete(value)
    except v.Undefined:
        return UNDEFINED
    except v.Unknown:
        return None


@effort(6)
@given(formulas(2, (*_QUANTIFIED, *_ASKED)), formula_models(), picks((1, 2, 3)))
def test_less_fuel_gives_the_same_answer_or_none(tree, model, least):
    """When it may list only a few members of a set, the evaluator is right or says unknown"""
    term = typed(tree)
    answers = [_with_fuel(Evaluator(term), model, least * 2**n) for n in range(0, 7, 2)]
    provided(None in answers)
    assert set(answers) <= {None, evaluated(term, model)}


# The range of y is large for one x, and only one y in it matters.
_UNEVEN = (
    "!(x,y).(x : 0..2 & y : R => y /= 500)", "#(x,y).(x : 0..2 & y : R & y = 499 + 1 * y / y)",
    "!(x,y,z).(x : 0..2 & z : 0..1 & y : R => y /= 500)", "!x.(x : 0..2 => !y.(y : R => y /= 500))",
    "{x,y | x : 0..2 & y : R & y + 1 = 501} = {}", "500 /: ran(UNION(x).(x : 0..2 | {x} * R))",
    "!y.(y : UNION(x).(x : 0..2 | R) => y /= 500)",
    "!p.(p : UNION(x).(x : 0..2 | id(R)) => p /= 500 |-> 500)",
)  # fmt: skip


@exhaustive(lambda scope: product(_UNEVEN, range(3)))
def test_one_range_out_of_reach_leaves_the_whole_unknown(text, large):
    """However many other ranges were gone through, before it or after"""
    formula = typed(parse(text.replace("R", f"(1..card({{x}} /\\ {{{large}}}) * 100000)")))
    assert Evaluator(formula).truth(Model(), 400) in (None, text.startswith("#"))


# Sets that are worked out only when asked, by which time x may have moved on.
_LAZY = (
    "{y | y : -1..3 & y = x}", "dom(%y.(y : x..x | 0))", "(%y.(y : 0..1 | y + x))[{0}]",
    "dom({y | y : -1..3 & y = x} * {0})", "{y | y : -1..3 & y > x} - {3}",
    "{y | y : -1..3 & #z.(z : 0..1 & y = x + z)}", "ran(%y.(y : 0..0 | x) \\/ {})",
)  # fmt: skip
_KEEPERS = (
    "UNION(x).(x : 1..2 | S)", "INTER(x).(x : 1..2 | S)", "%x.(x : 1..2 | S)",
    "UNION(x).(x : 1..2 | %y.(y : S | x))", "[x := 1](S) \\/ [x := 2](S)",
    "UNION(w,x).(w : 0..1 & x : w..2 | S)", "union(ran(%x.(x : 1..2 | S)))",
    "UNION(x).(x : 1..2 | %y.(y : 0..1 | x + y))",
)  # fmt: skip


@exhaustive(lambda scope: product(_KEEPERS, _LAZY))
def test_a_set_keeps_the_values_that_it_was_made_with(keeper, lazy):
    """A set that is made under a binder does not change when the variable does"""
    term = typed(parse(keeper.replace("S", f"({lazy})")))
    assert evaluated(term, Model()) == expected(term, Model())


def _partly_listed(members, shown):
    """Returns a set that knows its members, but gives up after listing this many."""

    def generate():
        yield from sorted(members, key=v.sort_key)[:shown]
        raise v.Unknown

    return v.LazySet(members.__contains__, generate)


_OPERANDS_OF_TYPE = {
    "POW(INTEGER)": frozenset((1, 2)),
    "POW(INTEGER * INTEGER)": frozenset(((1, 2), (2, 1))),
    "POW(POW(INTEGER))": frozenset((frozenset((1, 2)), frozenset((2, 3)))),
}


def _with_a_partly_listed_operand(scope):
    for op in (op for op in FUNCTIONS if OPERATORS[op].operands):
        operands = typed(Node(op, tuple(map(identifier, "yz"))[: len(OPERATORS[op].operands)])).args
        if all(str(operand.type) in (*_OPERANDS_OF_TYPE, "INTEGER") for operand in operands):
            values = [_OPERANDS_OF_TYPE.get(str(operand.type), 2) for operand in operands]
            places = [place for place, value in enumerate(values) if value != 2]
            yield from product([op], [tuple(values)], places, (0, 1))


def _outcome(op, operands):
    v.meter.fuel = 300
    try:
        return v.concrete(FUNCTIONS[op](*operands))
    except v.Undefined:
        return UNDEFINED
    except v.Unknown:
        return None


@exhaustive(_with_a_partly_listed_operand)
def test_part_of_a_listing_never_passes_for_the_whole(op, operands, place, shown):
    """If an operand cannot be listed to its end, the result is still right, or is unknown"""
    partly_listed = [
        _partly_listed(value, shown) if n == place else value for n, value in enumerate(operands)
    ]
    assert _outcome(op, partly_listed) in (None, _outcome(op, operands))


@exhaustive(
    lambda scope: [
        ("1 = 1", True),
        ("1 = 2", False),
        ("1 / 0 = 1", None),
        ("NAT <: dom((succ ; succ))", None),
    ]
)
def test_what_has_no_value_is_neither_true_nor_false(text, truth):
    """An undefined formula is no counterexample, and nor is one that is out of reach"""
    assert Evaluator(typed(parse(text))).truth(Model()) is truth
