"""Evaluates typed trees in a model, to a value, or to `Unknown` or `Undefined`.

A tree is compiled once into closures, since most are then run in many models.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial, reduce
from typing import Any

from bmeta.notation.syntax import Node, given_sets, identifier
from bmeta.notation.types import INTEGER, PRED
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.meanings import FUNCTIONS, numbers, relations, sets
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import BIG_NAMES, MODEL, Code, Env, assignments
from bmeta.oracles.evaluation.turning_points import turning_points
from bmeta.oracles.evaluation.values import FUEL, Undefined, Unknown, Value

_OF_LITERALS = ("negate", "interval", "extension", "pair")


def _is_absolute(node: Node) -> bool:
    """Says whether it has the same value in every model."""
    relative = any(part.op in ("choice", "meta", "BIG", "big") for part in node.walk())
    return not relative and not given_sets([node])


@lru_cache(maxsize=4)
def _computed_once(node: Node) -> Code:
    code, known = FORMS[node.op](node), list[Value]()

    def run(env: Env) -> Value:
        if not known:
            known.append(code(env))
        return known[0]

    return run


def _with_invariants_first(binder: Node) -> Code | None:
    """Evaluates first the partial terms that ignore its variables, if the rest is then total.

    That matters, since only a total body can be decided without going through its whole range.
    """
    invariants: dict[Node, str] = {}

    def lifted(node: Node, bound: frozenset[str]) -> Node:
        if node.total:
            return node
        if node is not binder and node.free.isdisjoint(bound):
            return identifier(invariants.setdefault(node, f"?{len(invariants)}"), node.type)
        return node.with_args(
            [lifted(arg, bound.union(binds)) for arg, binds in node.scoped_args()]
        )

    if not (rest := lifted(binder, frozenset())).total:
        return None
    codes, total = {name: build(term) for term, name in invariants.items()}, build(rest)
    as_written = cache(lambda: FORMS[binder.op](binder))

    def run(env: Env) -> Value:
        try:
            values = {name: code(env) for name, code in codes.items()}
        except (Unknown, Undefined):
            return as_written()(env)
        return total({**env, **values})

    return run


def _is_written_out(node: Node) -> bool:
    """Says whether its value takes no fuel, and so can be worked out beforehand."""
    parts = (arg.op != "interval" and _is_written_out(arg) for arg in node.args)
    return node.op == "number" or (node.op in _OF_LITERALS and all(parts))


def build(node: Node) -> Code:
    if node.bound and not node.free and node.type != PRED and _is_absolute(node):
        return _computed_once(node)
    if node.bound and not node.total and (code := _with_invariants_first(node)):
        return code
    if node.op in FORMS:
        return FORMS[node.op](node)
    function, codes = FUNCTIONS[node.op], [build(arg) for arg in node.args]
    if not node.free and _is_written_out(node):
        value = function(*[code({}) for code in codes])
        return lambda _: value
    if len(codes) == 1:
        (only,) = codes
        return lambda env: function(only(env))
    if len(codes) == 2:
        left, right = codes
        return lambda env: function(left(env), right(env))
    return lambda env: function(*[code(env) for code in codes])


def _connective(decisive: bool, result: bool) -> Callable[[Node], Code]:
    """Makes a connective that gives `result` if its left side is `decisive`, else its right."""

    def compile_it(node: Node) -> Code:
        left, right = map(build, node.args)
        left_is_total = node.args[0].total

        def run(env: Env) -> Any:
            try:
                if left(env) == decisive:
                    return result
            except Unknown:
                try:
                    if left_is_total and right(env) == result:
                        return result
                except Undefined:
                    pass
                raise
            return right(env)

        return run

    return compile_it


def _quantifier(node: Node) -> Code:
    body, decisive = node.args[0], node.op == "exists"
    condition = body if decisive else body.args[0] if body.op == "implies" else None
    in_range, holds, total = assignments(node, condition, build), build(body), body.total

    def over(candidates: Callable[[Env], Iterator[Env]], env: Env) -> bool:
        decided, certain = False, True
        for inner in candidates(env):
            try:
                decided |= holds(inner) == decisive
            except Unknown:
                certain = False
            # A partial body must be defined for every value, so one witness is not enough.
            if decided and total:
                return decisive
        if not certain:
            raise Unknown
        return decided == decisive

    if node.bound_types != (INTEGER,):
        return partial(over, in_range)
    turning = cache(lambda: turning_points(body, node.bound[0], build))

    def run(env: Env) -> bool:
        try:
            return over(in_range, env)
        except Unknown:
            if not (points := turning()):
                raise
            return over(points, env)

    return run


def bound_value(names: tuple[str, ...], env: Env) -> Value:
    """Reads `x,y,z` as the value (x |-> y) |-> z."""
    value = env[names[0]]
    for name in names[1:]:
        value = value, env[name]
    return value


def with_bound_value(names: tuple[str, ...], value: Value, env: Env) -> Env:
    inner = dict(env)
    for name in names[:0:-1]:
        value, inner[name] = value
    inner[names[0]] = value
    return inner


def solutions(node: Node) -> Callable[[Env], Iterator[Env]]:
    """Compiles a search for the environments in which a binder's first operand holds."""
    candidates, holds = assignments(node, node.args[0], build), build(node.args[0])
    return lambda env: (inner for inner in candidates(env) if holds(inner))


def _comprehension(node: Node) -> Code:
    if node.op == "setof" and node.args[0].op == "btrue":
        return _whole_type(node)
    solve, holds, names, total = solutions(node), build(node.args[0]), node.bound, node.total

    def run(env: Env) -> v.Set:
        outer = dict(env)
        result = v.LazySet(
            lambda value: holds(with_bound_value(names, value, outer)),
            lambda: (bound_value(names, inner) for inner in solve(outer)),
        )
        # Only a listing shows that a partial body is defined throughout.
        return result if total else frozenset(v.members(result))

    return run


def _lambda(node: Node) -> Code:
    solve, value, names = solutions(node), build(node.args[1]), node.bound
    domain = _comprehension(node)

    def run(env: Env) -> v.Set:
        outer = dict(env)
        if node.total:
            return relations.Rule(domain(outer), lambda x: value(with_bound_value(names, x, outer)))
        return frozenset([(bound_value(names, e), v.concrete(value(e))) for e in solve(outer)])

    return run


def _fold(combine: Callable[[list[Value]], Value], node: Node) -> Code:
    solve, value = solutions(node), build(node.args[1])
    return lambda env: combine([value(inner) for inner in solve(env)])


def _with_identity(function: Callable[..., v.Set], node: Node) -> Code:
    """Compiles an operator that needs the identity on the whole type, for zero steps."""
    codes, carrier = [build(arg) for arg in node.args], node.type.element.args[0]
    return lambda env: function(
        relations.identity(env[MODEL].carrier(carrier)), *[code(env) for code in codes]
    )


def _literal(read: Callable[[str], Value], node: Node) -> Code:
    value = read(node.text)
    return lambda _: value


def _substitution(node: Node) -> Code:
    *codes, body = map(build, node.args)
    pairs = list(zip(node.bound, codes, strict=True))
    return lambda env: body({**env, **{name: code(env) for name, code in pairs}})


def _identifier(node: Node) -> Code:
    name = node.text
    return lambda env: env[name]


def _metavariable(node: Node) -> Code:
    codes = [build(arg) for arg in node.args]
    return lambda env: env[node.text](*[code(env) for code in codes])


def _choice(node: Node) -> Code:
    of = build(node.args[0])
    return lambda env: env[MODEL].choose(of(env), node.type)


def _big_element(node: Node) -> Code:
    def run(env: Env) -> str:
        if env[MODEL].big is not None and node.text not in env[MODEL].big:
            raise Unknown
        return node.text

    return run


def _whole_type(node: Node) -> Code:
    return lambda env: env[MODEL].carrier(node.type.element, env[BIG_NAMES])


def _record(combine: Callable[[list[Value]], Value], node: Node) -> Code:
    codes = [build(field) for field in node.fields()]
    return lambda env: combine([code(env) for code in codes])


def _field(node: Node) -> Code:
    record, place = build(node.args[0]), node.args[0].type.place_of(node.text)
    return lambda env: record(env)[place]


def _one_of_two(node: Node) -> Code:
    holds, first, second = map(build, node.args)
    return lambda env: first(env) if holds(env) else second(env)


# Operators that bind, skip an operand or read the model.
FORMS: dict[str, Callable[[Node], Code]] = {
    "id": _identifier,
    "and": _connective(decisive=False, result=False),
    "or": _connective(decisive=True, result=True),
    "implies": _connective(decisive=False, result=True),
    "forall": _quantifier,
    "exists": _quantifier,
    "setof": _comprehension,
    "subst": _substitution,
    "meta": _metavariable,
    "choice": _choice,
    "big": _big_element,
    "BIG": _whole_type,
    "STRING": _whole_type,
    "carrier": _whole_type,
    "element": lambda node: _literal(lambda label: node.type.place_of(label) + 1, node),
    "rec": partial(_record, lambda values: tuple(map(v.concrete, values))),
    "struct": partial(_record, v.tuples),
    "field": _field,
    "if": _one_of_two,
    "number": partial(_literal, int),
    "string": partial(_literal, str),
    "lambda": _lambda,
    "SIGMA": partial(_fold, sum),
    "PI": partial(_fold, lambda factors: reduce(numbers.multiply, factors, 1)),
    "UNION": partial(_fold, sets.union_of),
    "INTER": partial(_fold, sets.inter_of),
    "iterate": partial(_with_identity, relations.iterate),
    "closure": partial(_with_identity, lambda same, r: sets.union(same, relations.closure1(r))),
}


def evaluate(code: Code, env: Env, fuel: int) -> Value:
    """Evaluates compiled code. What fuel is left serves to list the value, if that is lazy."""
    v.meter.fuel = fuel
    return code(env)


class Evaluator:
    """One typed tree, ready to run in any model."""

    def __init__(self, node: Node) -> None:
        self._code = build(node)
        self._names = {part.text for part in node.walk() if part.op == "big"}

    def value(self, model: Model, fuel: int = FUEL) -> Value:
        """Raises `Unknown` or `Undefined` when there is none."""
        return evaluate(self._code, {**model.values, MODEL: model, BIG_NAMES: self._names}, fuel)

    def truth(self, model: Model, fuel: int = FUEL) -> bool | None:
        """Returns its truth value, or None if that is unknown or undefined."""
        try:
            return bool(self.value(model, fuel))
        except (Unknown, Undefined):
            return None

    def falsity(self, model: Model) -> tuple[str, str]:
        """Says that it is false in the model, with the choices that this tree depends on."""
        logged = replace(model, log={})
        self.truth(logged)
        return logged.falsity(logged.value_texts())
