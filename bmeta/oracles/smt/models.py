"""Asks Z3 for values that falsify a claim. They are only a guess, for the evaluator to confirm."""

import re
from collections.abc import Callable

from bmeta.notation.syntax import Node, free_types, given_sets
from bmeta.notation.types import Type
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Value
from bmeta.oracles.smt.proof import negated_goal
from bmeta.oracles.smt.script import Rep, Script, SetRep, TooLarge, conjunction, disjunction
from bmeta.oracles.smt.solver import Query

_MOST_SLOTS = 16
_Reader = Callable[[Query], Value]


def _unknown(script: Script, t: Type, slots: int, key: tuple[object, ...]) -> tuple[Rep, _Reader]:
    """Returns a value to solve for, and how to read it back. A set has up to `slots` members."""
    if t.is_tuple:
        parts = [_unknown(script, part, slots, (*key, n)) for n, part in enumerate(t.args)]
        return tuple([rep for rep, _ in parts]), lambda q: tuple([read(q) for _, read in parts])
    if t.kind == "POW":
        source = t.element.args[0] if t.element.kind == "*" else t.element
        if source.kind == "enumerated":
            slots = max(slots, min(len(source.labels), _MOST_SLOTS))
        flags = [_unknown(script, Type("PRED"), slots, (*key, "in", n)) for n in range(slots)]
        members = [_unknown(script, t.element, slots, (*key, n)) for n in range(slots)]
        pairs = list(zip(flags, members, strict=True))

        def has(x: Rep) -> str:
            return disjunction([conjunction([flag[0], script.equal(x, m[0])]) for flag, m in pairs])

        return SetRep(t.element, has), lambda q: frozenset(
            [m[1](q) for flag, m in pairs if flag[1](q)]
        )
    term = script.apply(key, [], t)
    return term, lambda query: _scalar(script, t, query.value(term))


def _scalar(script: Script, t: Type, text: str) -> Value:
    if t.kind in ("PRED", "BOOL"):
        return text == "true"
    digits = re.findall(r"\d+", text)
    n = int(digits[-1]) * (-1 if "-" in text else 1) if digits else 1
    return script.literal_numbered(str(n)) if t.kind in ("STRING", "BIG") else n


def guessed_countermodel(claim: Node, size: int, effort: int, seconds: float) -> Model | None:
    """Seeks a model in which each given set has this size, and any other set at most one more."""
    script, types, readers = Script(carrier_size=size), free_types([claim]), {}
    for name, t in types.items():
        script.constants[name], readers[name] = _unknown(script, t, size + 1, ("id", name))
    try:
        query = Query(negated_goal(claim, 1, script).text(), effort, seconds)
    except TooLarge:
        return None
    if not query.has_model():
        return None
    values = {name: read(query) for name, read in readers.items()}
    return Model(dict.fromkeys(given_sets([claim]), size), types, values)
