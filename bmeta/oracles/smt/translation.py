"""Translates typed trees. An operator has an entry here, or a definition in B."""

from collections.abc import Callable, Mapping
from functools import partial

from bmeta.notation.syntax import Node
from bmeta.notation.types import pair_of, set_of
from bmeta.oracles.definedness import range_of
from bmeta.oracles.definitions import DEFINITIONS, PARAMETERS, typed_template
from bmeta.oracles.smt import listing
from bmeta.oracles.smt.script import Rep, Script, SetRep, call, conjunction, disjunction

Env = Mapping[str, Rep]
CONNECTIVES = {"and": "and", "or": "or", "implies": "=>", "iff": "=", "not": "not"}


def translate(script: Script, node: Node, env: Env) -> Rep:
    """Translates a tree. An identifier that `env` lacks becomes a constant."""
    if node.op == "id" and node.text in env:
        return env[node.text]
    if not node.free.isdisjoint(env):
        return _translate(script, node, env)
    # Lemmas mention the claim's terms again and again, and naming a set is costly.
    if (known := script.translated.get(node)) is None:
        known = script.translated[node] = _translate(script, node, {})
    return known


def _translate(script: Script, node: Node, env: Env) -> Rep:
    if node.op in FORMS:
        return FORMS[node.op](script, node, env)
    args = [translate(script, arg, env) for arg in node.args]
    if node.op in FUNCTIONS:
        return FUNCTIONS[node.op](script, node, *args)
    if node.op in ("union_of", "inter_of") and args[0].items is not None:
        combine = disjunction if node.op == "union_of" else conjunction
        return SetRep(node.type.element, lambda x: combine([s.has(x) for s in args[0].items]))
    definition = typed_template(DEFINITIONS[node.op], tuple([a.type for a in node.args]), node.type)
    return translate(script, definition, dict(zip(PARAMETERS, args, strict=False)))


def extended(env: Env, names: tuple[str, ...], *reps: Rep) -> Env:
    return {**env, **dict(zip(names, reps, strict=True))}


def unpaired(env: Env, names: tuple[str, ...], value: Rep) -> Env:
    """Reads (x |-> y) |-> z into the variables x, y, z."""
    inner = dict(env)
    for name in names[:0:-1]:
        value, inner[name] = value
    return {**inner, names[0]: value}


def _identifier(script: Script, node: Node, env: Env) -> Rep:
    if node.text in script.constants:
        return script.constants[node.text]
    return script.apply(("id", node.text), [], node.type)


def _quantifier(script: Script, node: Node, env: Env) -> str:
    def body(*reps: Rep) -> str:
        formula: str = translate(script, node.args[0], extended(env, node.bound, *reps))
        return formula

    return script.quantify(node.op, node.bound_types, body)


def _comprehension(script: Script, node: Node, env: Env) -> SetRep:
    return SetRep(
        node.type.element, lambda x: translate(script, node.args[0], unpaired(env, node.bound, x))
    )


def _substitution(script: Script, node: Node, env: Env) -> Rep:
    values = [translate(script, value, env) for value in node.args[:-1]]
    return translate(script, node.args[-1], extended(env, node.bound, *values))


def uninterpreted(script: Script, node: Node, *args: Rep) -> Rep:
    return script.apply((node.op, node.text), [arg.type for arg in node.args], node.type, *args)


def _choice(script: Script, node: Node, s: SetRep) -> Rep:
    if script.first_time("choice", node.type):

        def chooses(t: SetRep, x: Rep) -> str:
            return call("=>", t.has(x), t.has(uninterpreted(script, node, t)))

        script.assertions.append(script.quantify("forall", [set_of(node.type), node.type], chooses))
    return uninterpreted(script, node, s)


def built_in(name: str, _: Script, node: Node, *args: str) -> str:
    return call(name, *args)


def whole_type(_: Script, node: Node) -> SetRep:
    return SetRep(node.type.element, lambda _: "true")


def _lambda(script: Script, node: Node, env: Env) -> SetRep:
    def has(pair: Rep) -> str:
        inner = unpaired(env, node.bound, pair[0])
        condition, value = (translate(script, arg, inner) for arg in node.args)
        return conjunction([condition, script.equal(pair[1], value)])

    return SetRep(pair_of(range_of(node).type.element, node.args[1].type), has)


def _family(script: Script, node: Node, env: Env) -> SetRep:
    quantifier, connective = ("exists", "and") if node.op == "UNION" else ("forall", "=>")

    def member(x: Rep, *reps: Rep) -> str:
        condition, s = (
            translate(script, arg, extended(env, node.bound, *reps)) for arg in node.args
        )
        return call(connective, condition, s.has(x))

    return SetRep(
        node.type.element,
        lambda x: script.quantify(quantifier, node.bound_types, partial(member, x)),
    )


def _fold(script: Script, node: Node, env: Env) -> Rep:
    return listing.fold(script, node.op, _lambda(script, node, env))


def _application(script: Script, node: Node, env: Env) -> Rep:
    function, x = node.args[0], translate(script, node.args[1], env)
    if function.op == "lambda":
        return translate(script, function.args[1], unpaired(env, function.bound, x))
    if function.op in ("succ", "pred"):
        return call("+" if function.op == "succ" else "-", x, "1")
    return listing.value_at(script, translate(script, function, env), x)


def _power(script: Script, node: Node, base: str, exponent: str) -> Rep:
    if not exponent.isdecimal() or int(exponent) > 64:
        return uninterpreted(script, node, base, exponent)
    return call("*", "1", "1", *[base] * int(exponent))


def _divide(script: Script, _: Node, a: str, b: str) -> str:
    """Divides as B does, toward zero. SMT-LIB would keep the remainder positive."""
    body = "((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b)))"
    return call(script.symbol("divide", lambda name: f"(define-fun {name} {body})"), a, b)


def _record(script: Script, node: Node, env: Env) -> Rep:
    fields = tuple([translate(script, field, env) for field in node.fields()])
    if node.op == "rec":
        return fields
    return SetRep(node.type.element, lambda r: conjunction(map(lambda s, x: s.has(x), fields, r)))


def _element(script: Script, node: Node) -> str:
    return f"{script.sorts(node.type)[0]}e{node.type.place_of(node.text) + 1}"


FORMS: dict[str, Callable[[Script, Node, Env], Rep]] = {
    "id": _identifier,
    "forall": _quantifier,
    "exists": _quantifier,
    "setof": _comprehension,
    "subst": _substitution,
    "lambda": _lambda,
    "apply": _application,
    **dict.fromkeys(("UNION", "INTER"), _family),
    **dict.fromkeys(("SIGMA", "PI"), _fold),
    **dict.fromkeys(("rec", "struct"), _record),
}

_BUILT_IN = {
    **CONNECTIVES, "btrue": "true", "TRUE": "true", "bfalse": "false", "FALSE": "false",
    "less": "<", "at_most": "<=", "greater": ">", "at_least": ">=", "add": "+", "subtract": "-",
    "negate": "-", "multiply": "*", "mod": "mod",
}  # fmt: skip

FUNCTIONS: dict[str, Callable[..., Rep]] = {
    **{op: partial(built_in, name) for op, name in _BUILT_IN.items()},
    **dict.fromkeys(("BIG", "BOOL", "INTEGER", "STRING", "carrier"), whole_type),
    # What is known of these is in the lemmas.
    **dict.fromkeys(("meta", "min", "max", "closure1", "iterate", "conc"), uninterpreted),
    "equal": lambda script, _, a, b: script.equal(a, b),
    "in": lambda _, node, a, s: s.has(a),
    "subset": lambda script, _, a, b: script.subset(a, b),
    "pair": lambda _, node, a, b: (a, b),
    "bool": lambda _, node, p: p,
    "choice": _choice,
    "element": _element,
    "field": lambda _, node, record: record[node.args[0].type.place_of(node.text)],
    "if": lambda script, _, *args: script.one_of(*args),
    "big": lambda script, node: script.literal(node.text),
    "string": lambda script, node: script.literal(node.text),
    "number": lambda _, node: node.text,
    "extension": lambda script, node, *items: listing.listed(
        script, node.type.element, list(items)
    ),
    "sequence": listing.sequence,
    "size": lambda script, _, s: listing.size(script, s),
    "seq": listing.sequences,
    "fin": listing.finite_subsets,
    "card": listing.card,
    "power": _power,
    "divide": _divide,
}
