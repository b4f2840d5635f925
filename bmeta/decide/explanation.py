"""Says why a formula is false in a model: which element is missing, which two have one image."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from bmeta.decide import limits
from bmeta.notation.printer import excerpt
from bmeta.notation.syntax import Node, split
from bmeta.notation.types import Type
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator, build
from bmeta.oracles.evaluation.meanings.relations import ARROWS
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.ranges import BIG_NAMES, MODEL, assignments

_WIDTH, _LONGEST_VALUE = 40, 200


def _shown(model: Model, value: v.Value, t: Type) -> str:
    text = model.text(value, t)
    return text if len(text) < _LONGEST_VALUE else text[:_LONGEST_VALUE] + "..."


def _outside(a: v.Set, b: v.Set) -> list[v.Value]:
    """Returns a member of a that b lacks, if there is one."""
    members = (
        sorted(a, key=v.sort_key) if isinstance(a, frozenset) and len(a) < 5000 else v.members(a)
    )
    return next(([x] for x in members if not v.contains(b, x)), [])


def _of_inclusion(small: Node, large: Node, model: Model) -> Iterator[str]:
    a, b = (Evaluator(side).value(model, limits.THOROUGH.closed_fuel) for side in (small, large))
    for x in _outside(a, b):
        sides = f"in {excerpt(small, _WIDTH)}, and not in {excerpt(large, _WIDTH)}"
        yield f"{_shown(model, x, small.type.element)} is {sides}"


def _sharing(pairs: frozenset[Any], side: int) -> Iterator[tuple[v.Value, v.Value, v.Value]]:
    first: dict[v.Value, v.Value] = {}
    for pair in sorted(pairs, key=v.sort_key) if len(pairs) < 5000 else pairs:
        if (other := first.setdefault(pair[side], pair[1 - side])) != pair[1 - side]:
            yield pair[side], other, pair[1 - side]


def _of_an_arrow(function: Node, family: Node, model: Model) -> Iterator[str]:
    sources, targets, f = (
        Evaluator(part).value(model, limits.THOROUGH.closed_fuel)
        for part in (*family.args, function)
    )
    arrow: Any = ARROWS.get(family.op)
    domain, codomain = (excerpt(part, _WIDTH) for part in family.args)

    def text(value: v.Value, side: int) -> str:
        return _shown(model, value, function.type.element.args[side])

    for x, y in v.members(f):
        if not v.contains(sources, x):
            yield f"{text(x, 0)} has an image, and is not in {domain}"
        elif not v.contains(targets, y):
            yield f"{text(x, 0)} has the image {text(y, 1)}, which is not in {codomain}"
    pairs = v.concrete(f)
    for x, one, other in _sharing(pairs, 0) if arrow else ():
        yield f"{text(x, 0)} has two images, {text(one, 1)} and {text(other, 1)}"
    for y, one, other in _sharing(pairs, 1) if arrow and arrow.injective else ():
        yield f"{text(one, 0)} and {text(other, 0)} have one image, {text(y, 1)}"
    for x in _outside(sources, frozenset(x for x, _ in pairs)) if arrow and arrow.total else ():
        yield f"{text(x, 0)} has no image"
    for y in (
        _outside(targets, frozenset(y for _, y in pairs)) if arrow and arrow.surjective else ()
    ):
        yield f"{text(y, 1)} is not in the range"


def _of_all(binder: Node, model: Model) -> Iterator[str]:
    """Finds the value that makes `!x.(P)` false, or `#x.(P)` true."""
    body, wanted = binder.args[0], binder.op == "exists"
    condition = body if wanted else body.args[0] if body.op == "implies" else None
    holds = build(body)
    for env in assignments(binder, condition, build)({**model.values, MODEL: model, BIG_NAMES: ()}):
        if holds(env) == wanted:
            own = list(zip(binder.bound, binder.bound_types, strict=True))
            values = ", ".join(f"{x} = {_shown(model, env[x], t)}" for x, t in own)
            for x in binder.bound:
                model = model.assign(x, env[x])
            plainly = f"{excerpt(body)} is {'true' if wanted else 'false'}"
            yield f"for {values}, {plainly if wanted else why_false(body, model) or plainly}"


def _reasons(claim: Node, model: Model) -> Iterator[str]:
    if claim.op == "forall" or (claim.op == "not" and claim.args[0].op == "exists"):
        yield from _of_all(claim if claim.bound else claim.args[0], model)
    elif claim.op in ("and", "iff", "implies"):
        parts = split("and", claim) if claim.op == "and" else claim.args[::-1]
        is_known = claim.op == "implies" or any(part.op == "btrue" for part in claim.args)
        for part in (part for part in parts if part.op != "btrue"):
            if (is_known and claim.op != "and") or Evaluator(part).truth(
                model, limits.THOROUGH.closed_fuel
            ) is False:
                yield why_false(part, model) or f"{excerpt(part)} is false"
    elif claim.op in ("subset", "strict_subset", "equal") and claim.args[0].type.kind == "POW":
        for small, large in (claim.args, claim.args[::-1]) if claim.op == "equal" else [claim.args]:
            with suppress(v.Unknown):
                yield from _of_inclusion(small, large, model)
    elif claim.op == "in" and claim.args[1].op in ("pow", "pow1", "fin", "fin1"):
        yield from _of_inclusion(claim.args[0], claim.args[1].args[0], model)
    elif claim.op == "in" and claim.args[1].op in (*ARROWS, "relations"):
        yield from _of_an_arrow(claim.args[0], claim.args[1], model)
    elif claim.args and claim.args[0].type.kind != "PRED":
        sides = [s for s in claim.args if s.args and s.op != "negate" and s.type.kind != "POW"]
        values = [
            _shown(model, Evaluator(side).value(model, limits.THOROUGH.closed_fuel), side.type)
            for side in sides
        ]
        yield " and ".join(
            f"{excerpt(s, _WIDTH)} is {x}" for s, x in zip(sides, values, strict=True)
        )


def why_false(claim: Node, model: Model) -> str:
    """Explains a claim that the evaluator has found false. The text may be empty."""
    with suppress(v.Unknown, v.Undefined), v.metered(limits.THOROUGH.closed_fuel):
        return next(_reasons(claim, model), "")
    return ""
