"""Infinite sets and relations of any type, evaluated exactly.

A given set has a few single elements, and one or two infinite classes of elements that no value
tells apart. Three elements stand for each class, as many as a lemma can name at once. A set is
then infinite exactly if it has a member that an exchange within a class would change.
"""

from dataclasses import replace
from itertools import product

from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, free_types, make, retyped
from bmeta.notation.types import INTEGER, given
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.strategies.sweeps import spread, unions

ELEMENT = given("A")
_REACH, _ORDERS = 3, ("less", "at_most", "greater", "at_least", "equal", "not_equal")
FIRST_OF_A_CLASS = "classes_of_three_from"  # a value of the model, which marks it as one of these


def _moved(value, t, exchange):
    if t == ELEMENT:
        return exchange.get(value, value)
    if t.kind == "*":
        return tuple([_moved(part, own, exchange) for part, own in zip(value, t.args, strict=True)])
    return frozenset([_moved(x, t.element, exchange) for x in value]) if t.args else value


def _is_finite(model, s, t):
    starts = range(model.values[FIRST_OF_A_CLASS], model.sizes[ELEMENT.name], 3)
    exchanges = [
        {n + step: n + step + 1, n + step + 1: n + step} for n in starts for step in (0, 1)
    ]
    return all(_moved(x, t.element, e) == x for x in v.members(s) for e in exchanges)


def _with_questions(node, questions):
    """Turns each `card` and each test for finiteness into a question to the model."""
    node = node.map(lambda arg: _with_questions(arg, questions))
    if node.op == "card":
        questions[name := f"?{len(questions)}"] = "card", node.args[0].type
        return replace(node, op="meta", text=name)
    if node.op == "in" and node.args[1].op == "fin":
        questions[name := f"?{len(questions)}"] = "finite", node.args[0].type
        s, family = node.args
        return make("and", make("subset", s, family.args[0]), Node("meta", (s,), name))
    return node


def has_room_for_infinite_sets(formula):
    """Tells whether the formula is about finiteness, and its variables are no numbers or sets."""
    nodes = list(formula.walk())
    bound = [t for node in nodes if node.op != "setof" for t in node.bound_types]
    types = free_types([formula]).values()
    plain = bool(types) and all(t.given_sets() and (t.kind == "POW" or not t.args) for t in types)
    return plain and any(n.op in ("card", "fin") for n in nodes) and not any(t.args for t in bound)


def evaluator_for(formula):
    """Returns a function from one of these models to the truth of the formula there."""
    questions = {}
    evaluator = Evaluator(_with_questions(retyped(formula, lambda _: ELEMENT), questions))

    def value(model, fuel):
        def answer(question, t):
            def count(s):
                if not _is_finite(model, s, t):
                    raise v.Undefined
                return len(v.concrete(s))

            return count if question == "card" else lambda s: _is_finite(model, s, t)

        answers = {name: answer(*question) for name, question in questions.items()}
        return evaluator.value(replace(model, values={**model.values, **answers}), fuel)

    return value


def _blocks(t, singles, classes):
    """Finds the parts of a type that no exchange moves a value out of."""
    if t == INTEGER:
        return [frozenset([1])]
    if t.kind == "POW":
        inner = _blocks(t.element, singles, classes)
        return [frozenset(frozenset([x]) for x in block) for block in inner]
    if t.kind != "*":
        return [*(frozenset([n]) for n in singles), *map(frozenset, classes)]
    blocks = []
    for left, right in product(*[_blocks(part, singles, classes) for part in t.args]):
        pairs = frozenset(product(left, right))
        diagonal = frozenset([(x, x) for x in left & right if t.args[0] == t.args[1]])
        blocks += filter(None, (diagonal, pairs - diagonal))
    return blocks


def infinite_models(formula, budget):
    types = free_types([retyped(formula, lambda _: ELEMENT)])
    relations = any(t.kind == "POW" and t.element.args for t in types.values())
    singles, classes = ([1], [(2, 3, 4)]) if relations else ([1, 2], [(3, 4, 5), (6, 7, 8)])
    options = [
        unions(_blocks(t.element, singles, classes)[:6]) if t.kind == "POW" else singles
        for t in types.values()
    ]
    marked = {**types, FIRST_OF_A_CLASS: INTEGER}
    for values in spread(options, budget):
        named = dict(zip(marked, (*values, classes[0][0]), strict=True))
        yield Model({ELEMENT.name: classes[-1][-1]}, marked, named)


def _is_only_compared(x, node):
    if node.op in (*_ORDERS, "in", "not_in"):
        left, right = node.args
        if x not in right.free or (right.op == "id" and node.op in _ORDERS):
            return left.op == "id" or x not in left.free
        return False
    return x not in node.free or (
        node.op != "id" and all(_is_only_compared(x, a) for a in node.args)
    )


def is_within_reach(model):
    """Tells whether `within_windows` is exact in the model."""

    def is_small(value):
        if isinstance(value, v.Interval):
            return all(abs(n) == v.INFINITE or is_small(n) for n in (value.low, value.high))
        return (
            all(map(is_small, value))
            if isinstance(value, frozenset | tuple)
            else value in range(-_REACH, _REACH + 1)
        )

    return all(map(is_small, model.values.values()))


def value_with_windows(formula):
    """Returns a function like `Evaluator(formula).value`, which knows the value more often."""
    exact, windowed = Evaluator(formula), within_windows(formula)
    bounded = (
        windowed != formula
        and not any(n.op == "number" for n in formula.walk())
        and Evaluator(windowed)
    )

    def value(model, fuel=v.FUEL):
        if bounded and is_within_reach(model):
            return bounded.value(model, 10 * v.FUEL)
        return exact.value(model, fuel)

    return value


def within_windows(node, reach=_REACH):
    """Bounds the quantifiers over integers that are only compared, or tested for membership.

    That is exact while each set has its bounds below `_REACH`: beyond them only the order of the
    numbers matters, and each window leaves the one around it room on both sides.
    """
    is_quantifier = node.op in ("forall", "exists") and set(node.bound_types) == {INTEGER}
    if not (is_quantifier and all(_is_only_compared(x, node.args[0]) for x in node.bound)):
        return node.map(lambda arg: within_windows(arg, reach))
    reach += 1 + len(node.bound)
    limits = [f"{x} : -{reach}..{reach}" for x in node.bound]
    (window,) = infer([parse(" & ".join(limits))]).formulas
    body = within_windows(node.args[0], reach)
    return node.with_args([make("implies" if node.op == "forall" else "and", window, body)])
