"""Plain terms for `closure1`, `iterate` and `card`: each is guessed, and used only once proved."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from bmeta.decide import limits
from bmeta.decide.refuters.infinite.approximate import ApproximateEvaluator
from bmeta.decide.refuters.infinite.closed_terms import RELATION
from bmeta.notation.building import number, quantified
from bmeta.notation.syntax import Node, make
from bmeta.notation.types import INTEGER, Type
from bmeta.oracles.definitions import applied
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.substitution import substitute

_ENDS = "x : dom(a) & y : ran(a)"
_CLOSURES = (
    "a",
    *(f"{{x,y | {_ENDS} & {order}}}" for order in ("x < y", "x > y", "x = x", "x >= y")),
    *(f"{{x,y | {_ENDS} & #k.(k > 0 & y = x + {step} * k)}}" for step in (2, -2)),
    "a \\/ (a ; a)",
)
# Then b = closure1(a): it is a transitive relation that includes a, and each of its pairs is one
# step, or two, or a step towards the goal and a shorter pair.
IS_THE_CLOSURE = (
    "a <: b & (b ; b) <: b & !(x,z).(x |-> z : b => x |-> z : a \\/ (a ; a)"
    " or #y.(x |-> y : a & y |-> z : b & ((x < y & y < z) or (z < y & y < x))))"
)
_ITERATES = tuple(
    f"{{x,y | (b = 0 & x = y) or (b > 0 & {steps})}}"
    for steps in ("x |-> y : a", *(f"{_ENDS} & y = x + {step} * b" for step in (1, -1, 2)))
)
_MOST_STEPS_SPELT_OUT = 4


class Guess(NamedTuple):
    form: Node
    provided: Node  # closed; if it holds, the form equals the term wherever that is defined


def _literal(value: v.Value, t: Type) -> Node:
    if t.kind == "*":
        return Node("pair", tuple(map(_literal, value, t.args)), type=t)
    if t != INTEGER:
        raise v.Unknown
    return number(value)


def _by_induction(form: str, r: Node) -> Node:
    """States that the form, with b for the number of steps, starts and goes on as `iterate`."""
    n = Node("id", text="n", type=INTEGER)
    at_n = applied(form, (r, n), RELATION)
    start, following = (
        substitute(at_n, {"n": m}) for m in (number(0), applied("a + 1", (n,), INTEGER))
    )
    step = make("equal", following, applied("(a ; b)", (at_n, r), RELATION))
    body = make("implies", applied("a >= 0", (n,)), step)
    every = quantified("forall", {"n": INTEGER}, body)
    return make("and", applied("a = id(INTEGER)", (start,)), every)


def guesses(node: Node, approximate: ApproximateEvaluator) -> Iterator[Guess]:
    """Yields the likely forms of a term whose first operand is closed."""
    if node.op not in ("closure", "closure1", "iterate", "card", "size") or node.args[0].free:
        return
    r = node.args[0]
    if node.op in ("card", "size"):
        with suppress(v.Unknown, v.Undefined):
            with v.metered(limits.FUEL_TO_APPROXIMATE):
                members = approximate.listing(approximate.value(r), r.type.element)
            items = dict.fromkeys([_literal(member, r.type.element) for member in members])
            listed = Node("extension", tuple(items), type=r.type)
            yield Guess(number(len(items)), make("equal", r, listed))
    elif r.type != RELATION:
        return
    elif node.op != "iterate":
        for form in (applied(text, (r,), RELATION) for text in _CLOSURES):
            whole = (
                applied("id(INTEGER) \\/ a", (form,), RELATION) if node.op == "closure" else form
            )
            yield Guess(whole, applied(IS_THE_CLOSURE, (r, form)))
    elif (n := node.args[1]).op == "number" and int(n.text) <= _MOST_STEPS_SPELT_OUT:
        steps = " ; ".join(["id(INTEGER)", *["a"] * int(n.text)])
        yield Guess(applied(f"({steps})", (r,), RELATION), Node("btrue"))
    else:
        for text in _ITERATES:
            yield Guess(applied(text, (r, n), RELATION), _by_induction(text, r))
