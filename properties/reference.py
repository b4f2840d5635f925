"""A plain evaluator for generated formulas: it lists every set, and loops over every binder.

It shares the operators on listed values with the real one, whose definitions have their own
properties. It shares nothing about ranges, laziness, or the order of evaluation.
"""

from functools import lru_cache, reduce
from itertools import product
from math import prod

from bmeta.notation.inference import infer
from bmeta.notation.syntax import identifier, make, retyped
from bmeta.notation.types import INTEGER
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.meanings import FUNCTIONS
from bmeta.strategies.formulas import ELEMENTS, TYPES, WINDOW
from bmeta.strategies.sweeps import unions

UNDEFINED = "undefined"
_MOST_STEPS, _MOST_MEMBERS = 8000, 600
_SETS = unions([frozenset([n]) for n in ELEMENTS])


@lru_cache(maxsize=64)
def typed(tree):
    """Types the tree, with INTEGER wherever nothing fixes a type."""
    (equation,) = infer([make("rewrite", tree, identifier("?"))], TYPES).formulas
    return retyped(equation.args[0], lambda _: INTEGER)


def listed(value):
    """Lists the value if it can. A set that is infinite or large stays as it is."""
    try:
        return v.listed(value, _MOST_MEMBERS)
    except v.Unknown:
        v.meter.fuel = v.FUEL
        return value


class _Reference:
    def __init__(self):
        self.steps = 0

    def cases(self, node, env):
        ranges = [WINDOW if t == INTEGER else _SETS for t in node.bound_types]
        for values in product(*ranges):
            yield (
                reduce(lambda a, b: (a, b), values),
                {**env, **dict(zip(node.bound, values, strict=True))},
            )

    def binder(self, node, env):
        if node.op in ("forall", "exists"):
            truths = [self.value(node.args[0], inner) for _, inner in self.cases(node, env)]
            return all(truths) if node.op == "forall" else any(truths)
        met = [(x, inner) for x, inner in self.cases(node, env) if self.value(node.args[0], inner)]
        if node.op == "setof":
            return frozenset(x for x, _ in met)
        terms = [v.concrete(self.value(node.args[1], inner)) for _, inner in met]
        if node.op == "INTER" and not terms:
            raise v.Undefined
        return {
            "lambda": lambda: frozenset(zip([x for x, _ in met], terms, strict=True)),
            "SIGMA": lambda: sum(terms),
            "PI": lambda: prod(terms),
            "UNION": lambda: frozenset().union(*terms),
            "INTER": lambda: frozenset.intersection(*terms),
        }[node.op]()

    def value(self, node, env):
        self.steps += 1
        if self.steps > _MOST_STEPS:
            raise v.Unknown
        op, args = node.op, node.args
        if op in ("id", "number", "string"):
            return env[node.text] if op == "id" else int(node.text) if op == "number" else node.text
        if op in ("and", "implies", "or"):
            settled = self.value(args[0], env) == (op == "or")
            return op != "and" if settled else self.value(args[1], env)
        if op == "subst":
            values = [self.value(arg, env) for arg in args[:-1]]
            return self.value(args[-1], {**env, **dict(zip(node.bound, values, strict=True))})
        if node.bound:
            return self.binder(node, env)
        operands = [self.value(arg, env) for arg in args]
        v.meter.fuel = v.FUEL
        if op in FUNCTIONS:
            return listed(FUNCTIONS[op](*operands))
        if op == "iterate" and operands[1] != 0:
            return _iterated(*operands)
        raise v.Unknown  # a whole type


def _iterated(r, count):
    if count < 0:
        raise v.Undefined
    if count > _MOST_MEMBERS:
        raise v.Unknown
    result = pairs = v.concrete(r)
    for _ in range(count - 1):
        result = frozenset((x, z) for x, y in result for w, z in pairs if y == w)
    return result


def _outcome(evaluate):
    try:
        return v.listed(evaluate(), _MOST_MEMBERS)
    except v.Undefined:
        return UNDEFINED


def expected(node, model):
    """Returns the listed value, or UNDEFINED. Raises `Unknown`."""
    return _outcome(lambda: _Reference().value(node, model.values))


def evaluated(node, model):
    """Returns what `expected` should, but by the evaluator."""
    return _outcome(lambda: Evaluator(node).value(model))


def is_of_type(value, t):
    if t.kind == "POW":
        return isinstance(value, frozenset) and all(is_of_type(x, t.element) for x in value)
    if t.kind == "*":
        return type(value) is tuple and all(map(is_of_type, value, t.args))
    if t.kind in ("BOOL", "PRED"):
        return value in (False, True)  # to Python, and so to a cache, they are 0 and 1
    return isinstance(value, int if t == INTEGER else str)


def some_values(t):
    """Returns values of the type to ask a set about."""
    if t.kind == "*":
        return list(product(*[some_values(part)[:5] for part in t.args]))
    if t.kind == "POW":
        members = some_values(t.element)
        singles = [frozenset([x]) for x in members[:4]]
        return [frozenset(), *singles, frozenset(members[:2]), frozenset(members[5:7])]
    return {
        "INTEGER": [1, 2, 0, -1, 3, 4, 5, -2, 7, 32, 33, 40, 41, 64, 65, -40],
        "STRING": ["", "a"],
    }.get(t.kind, [False, True])
