"""Guesses the value of a term with infinite sets, from samples. It proves nothing.

Its guesses only choose what is worth the solver's time. A wrong one loses a counterexample or
wastes a query. It raises `Undefined` and `Unknown` as the evaluator does, and spends its fuel.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import reduce

from bmeta.decide.refuters.infinite.approximate_sets import (
    Anchors,
    ApproximateSet,
    Sampler,
    anchors_of,
)
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, split
from bmeta.notation.types import INTEGER, Type, pair_of
from bmeta.oracles.definedness import range_of
from bmeta.oracles.definitions import DEFINITIONS, PARAMETERS, typed_template
from bmeta.oracles.evaluation.evaluator import with_bound_value
from bmeta.oracles.evaluation.meanings import FUNCTIONS
from bmeta.oracles.evaluation.ranges import Code, Env
from bmeta.oracles.evaluation.values import Undefined, Unknown, Value, spend

_AS_EVALUATED: tuple[Op, ...] = (
    "btrue", "bfalse", "TRUE", "FALSE", "bool", "not", "iff", "less", "at_most", "greater",
    "at_least", "add", "subtract", "multiply", "divide", "mod", "power", "negate",
)  # fmt: skip
_DEFINITIONS = {
    **DEFINITIONS,
    "subset": "!x.(x : a => x : b)",
    "seq": "{s | s : FIN(INTEGER * a) & s : 1..card(s) --> a}",
    "size": "card(a)",
    "BOOL": "{TRUE, FALSE}",
    "INTEGER": "{n | n = n}",
}
_SMALL_LITERAL = 3
_SOUGHT = "?sought"  # in an Env, the value whose membership of a UNION or an INTER is in question
_Source = Callable[[Env, Anchors], Iterable[Value]]


def _anchors(node: Node) -> Callable[[Env], Anchors]:
    written = [int(part.text) for part in node.walk() if part.op == "number"]
    own, names = frozenset([n for n in written if n > _SMALL_LITERAL]), [*node.free, _SOUGHT]
    return lambda env: own | anchors_of(map(env.get, names))


def _remembered(node: Node, code: Code) -> Code:
    """Makes a set once for given operands, so that it keeps the answers that it has given."""
    made, names = dict[tuple[Value, ...], Value](), sorted(node.free)

    def run(env: Env) -> Value:
        if (key := tuple([env[name] for name in names])) not in made:
            spend(3)
            made[key] = code(env)
        return made[key]

    return run


def _comprehension(
    names: tuple[str, ...], holds: Code, env: Env, anchors: Anchors
) -> ApproximateSet:
    return ApproximateSet(lambda x: holds(with_bound_value(names, x, env)), anchors)


def _connective(op: Op, left: Code, right: Code) -> Code:
    if op == "and":
        return lambda env: left(env) and right(env)
    decisive = op == "or"
    return lambda env: left(env) == decisive or right(env)


def _indexed(values: ApproximateSet, relation: ApproximateSet) -> ApproximateSet:
    values.indexed = relation if relation.at else None
    return values


def _some(values: Iterable[Value]) -> list[Value]:
    if not (found := list(values)):
        raise Undefined
    return found


def _unknown(*_: Value) -> Value:
    raise Unknown


class ApproximateEvaluator(Sampler):
    """Remembers its results. Each search has its own, so that the fuel spent repeats."""

    def __init__(self) -> None:
        super().__init__(self.value)
        self._codes: dict[Node, Code] = {}

    def value(self, node: Node, env: Env = {}) -> Value:
        return self.code(node)(env)

    def code(self, node: Node) -> Code:
        if (code := self._codes.get(node)) is None:
            code = self._compiled(node)
            code = self._codes[node] = _remembered(node, code) if node.type.kind == "POW" else code
        return code

    def _source(self, name: str, guards: list[Node], later: set[str], t: Type) -> _Source:
        """Finds the values worth trying for a bound variable."""
        for guard in guards:
            if guard.op not in ("in", "equal") or guard.args[1].free & later:
                continue
            left, code = guard.args[0], self.code(guard.args[1])
            if left.op == "id" and left.text == name:
                if guard.op == "equal":
                    return lambda env, _: [code(env)]
                return lambda env, anchors: self.members(code(env), t, anchors)
            if guard.op == "in" and left.op == "pair" and not left.args[0].free & later:
                x, y = left.args
                if y.op == "id" and y.text == name:
                    return lambda env, _: self.images(code(env), self.value(x, env), t)
        return lambda _, anchors: self.window(t, anchors)

    def _solutions(self, node: Node, condition: Node | None) -> Callable[[Env], Iterator[Env]]:
        """Tests each conjunct as soon as its variables have values."""
        guards, plan, around = split("and", condition) if condition else [], [], _anchors(node)
        for place, (name, t) in enumerate(zip(node.bound, node.bound_types, strict=True)):
            source, tests = self._source(name, guards, set(node.bound[place:]), t), []
            while guards and guards[0].free.isdisjoint(node.bound[place + 1 :]):
                tests.append(self.code(guards.pop(0)))
            plan.append((name, source, tests))

        def extend(env: Env, anchors: Anchors, place: int) -> Iterator[Env]:
            name, source, tests = plan[place]
            for value in source(env, anchors):
                spend()
                env[name] = value
                for test in tests:
                    if not test(env):
                        break
                else:
                    yield from extend(env, anchors, place + 1) if plan[place + 1 :] else (env,)

        return lambda env: extend(dict(env), around(env), 0)

    def _binder(self, node: Node) -> Code:
        first, last, around = node.args[0], self.code(node.args[-1]), _anchors(node)
        names, t = node.bound, reduce(pair_of, node.bound_types)
        if node.op == "setof":
            return lambda env: _comprehension(names, last, dict(env), around(env))
        if node.op == "lambda":
            return lambda env: self._lambda(node, dict(env), around(env))
        if node.op in ("SIGMA", "PI"):
            fold, domain = sum if node.op == "SIGMA" else math.prod, self.code(range_of(node))
            return lambda env: fold(
                last(with_bound_value(names, x, env)) for x in self.listing(domain(env), t)
            )
        if node.op == "forall":
            condition, claim = first.args if first.op == "implies" else (None, first)
            solve, holds = self._solutions(node, condition), self.code(claim)
            return lambda env: all(map(holds, solve(env)))
        solve = self._solutions(node, first)
        if node.op == "exists":
            return lambda env: next(solve(env), None) is not None
        combine = any if node.op == "UNION" else all

        def family(env: Env) -> ApproximateSet:
            outer = dict(env)
            return ApproximateSet(
                lambda x: combine(last(e).has(x) for e in solve({**outer, _SOUGHT: x})), around(env)
            )

        return family

    def _lambda(self, node: Node, env: Env, anchors: Anchors) -> ApproximateSet:
        domain, image = self.value(range_of(node), env), self.code(node.args[1])

        def at(x: Value) -> Value:
            return image(with_bound_value(node.bound, x, env))

        def has(pair: Value) -> bool:
            return domain.has(pair[0]) and self.equal(at(pair[0]), pair[1], node.args[1].type)

        return ApproximateSet(has, anchors, None, domain, node.type.element.args[0], at)

    def _operation(self, node: Node) -> Callable[..., Value]:
        t = node.args[0].type if node.args else node.type
        match node.op:
            case op if op in _AS_EVALUATED:
                return FUNCTIONS[op]
            case "equal":
                return lambda a, b: self.equal(a, b, t)
            case "in":
                return lambda x, s: s.has(x)
            case "pair":
                return lambda *both: both
            case "extension":
                return lambda *items: self.listed(items, node.type.element)
            case "sequence":
                return lambda *items: self.listed([*enumerate(items, 1)], node.type.element)
            case "carrier":
                return lambda: ApproximateSet(lambda _: True, frozenset())
            case "fin":
                return lambda of: ApproximateSet(
                    lambda s: (
                        self.is_finite(s, t.element)
                        and all(map(of.has, self.members(s, t.element, of.anchors)))
                    ),
                    of.anchors,
                )
            case "card":
                return lambda s: len(self.listing(s, t.element))
            case "min" | "max":
                pick = min if node.op == "min" else max
                return lambda s: pick(_some(self.members(s, INTEGER)))
            case "apply":
                return lambda f, x: _some(self.images(f, x, node.type))[0]
            case "closure1" | "iterate":
                return lambda r, *length: self.paths(r, t.element.args[0], *length)
            case op if op in _DEFINITIONS:
                types = tuple([arg.type for arg in node.args])
                code = self.code(typed_template(_DEFINITIONS[op], types, node.type))
                if op == "ran":
                    return lambda r: _indexed(code({"a": r}), r)
                return lambda *values: code(dict(zip(PARAMETERS, values, strict=False)))
        return _unknown

    def _compiled(self, node: Node) -> Code:
        text = node.text
        if node.op == "id":
            return lambda env: env[text]
        if node.op in ("number", "element", "string"):
            literal = int(text) if node.op == "number" else text
            return lambda _: literal
        if node.bound:
            return self._binder(node)
        codes = [self.code(arg) for arg in node.args]
        if node.op in ("and", "or", "implies"):
            return _connective(node.op, *codes)
        if node.op == "if":
            return lambda env: codes[1 if codes[0](env) else 2](env)
        operation = self._operation(node)
        if len(codes) == 2:
            left, right = codes
            return lambda env: operation(left(env), right(env))
        return lambda env: operation(*[code(env) for code in codes])
