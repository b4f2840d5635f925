"""Values for the metavariables of a rule."""

from collections.abc import Callable
from functools import partial
from typing import Any

from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta.notation.inference import infer
from bmeta.notation.schema import DIFFERS, Schema
from bmeta.oracles.substitution import named_substitute
from bmeta.strategies import raw
from bmeta.strategies.neighbours import long_contexts
from bmeta.strategies.signature import BIG_NAMES, ELEMENT, indexes_of, with_elements
from bmeta.strategies.tape import built
from bmeta.strategies.typed import TypedTape, typed


def unconstrained(schema: Schema, long: bool = False) -> st.SearchStrategy[dict[str, Any]]:
    """Draws raw terms, which may or may not meet the side conditions. Contexts may be `long`."""
    by_sort: dict[str, st.SearchStrategy[Any]] = {
        "hyps": long_contexts() if long else raw.contexts(2),
        "pred": raw.predicates(6), "expr": raw.expressions(3), "var": raw.indexes(),
        "name": raw.big_names(),
    }  # fmt: skip
    parts = [by_sort[sort] for sort in schema.sorts.values()]
    return built(lambda *values: dict(zip(schema.sorts, values, strict=True)), *parts)


def _constrained(
    schema: Schema, values: dict[str, Any], other: Callable[[int], int], stand_in: k.Expression
) -> dict[str, Any]:
    r"""Meets each `x /= y` by an `other` variable, and each `x \ P` by putting `stand_in` for x."""
    for left, relation, right, _ in schema.conditions:
        if relation == DIFFERS and values[left] == values[right]:
            value = values[right]
            values[right] = other(value) if isinstance(value, int) else value + "2"
    for left, relation, right, _ in schema.conditions:
        if relation != DIFFERS:
            change, value = partial(named_substitute, values[left], stand_in), values[right]
            values[right] = tuple(map(change, value)) if isinstance(value, tuple) else change(value)
    return values


def raw_instances(schema: Schema, long: bool = False) -> st.SearchStrategy[dict[str, Any]]:
    """Draws raw terms that meet the side conditions."""
    constrain = partial(_constrained, schema, other=lambda i: i + 1, stand_in=k.Var(39))
    return built(constrain, unconstrained(schema, long))


def typed_instances(schema: Schema) -> st.SearchStrategy[dict[str, Any]]:
    """Draws well-typed terms that meet the side conditions. Each `var` is x or y."""
    reading = infer([formula for claim in schema.claims for formula in claim.formulas])

    def decode(tape: TypedTape) -> dict[str, Any]:
        by_sort: dict[str, Callable[[str], Any]] = {
            "hyps": lambda _: tape.context(0),
            "pred": lambda _: tape.predicate(1),
            "expr": lambda name: tape.expression(with_elements(reading.types[name]), 1),
            "var": lambda _: tape.pick(indexes_of(ELEMENT)),
            "name": lambda _: tape.pick(BIG_NAMES),
        }
        values = {name: by_sort[sort](name) for name, sort in schema.sorts.items()}
        stand_in = k.Choice(k.Var(3))  # of the type of x and y, and mentions neither
        return _constrained(schema, values, lambda i: 3 - i, stand_in)

    return typed(decode, 12 * len(schema.sorts))
