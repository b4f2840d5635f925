"""Judges a rewrite, or a condition of well-definedness, by its values in many small models."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from random import Random
from typing import Any, NamedTuple

from bmeta.harness.embeddings.b_formulas import SIGNATURE
from bmeta.harness.embeddings.dialects import as_a_predicate
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.syntax import Node, is_predicate, make, retyped
from bmeta.notation.types import INTEGER, PRED
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.report.results import Shown
from bmeta.strategies.formulas import FormulaTape

_MODELS, _FUEL, _MOST_UNKNOWN, _MOST_MEMBERS = 32, 3000, 4, 60
_UNDEFINED = object()


class Fault(NamedTuple):
    message: str
    rows: list[Shown]


@cache
def _models() -> list[Model]:
    """Returns the models in which answers are judged.

    The first has only zeros and empty sets. In the second, names of one type are equal.
    """
    random = Random(0)
    drawn = [FormulaTape(random.randbytes(90)).model() for _ in range(_MODELS)]
    alike = {name: drawn[-1].values["n" if t == INTEGER else name] for name, t in SIGNATURE.items()}
    alike |= {"b": alike["s"], "r": alike["f"], "q": alike["f"]}
    return [FormulaTape(b"").model(), Model({}, SIGNATURE, alike), *drawn]


def _typed(formula: Node) -> Node:
    return retyped(infer([formula], SIGNATURE).formulas[0], lambda _: INTEGER)


def _outcome(evaluator: Evaluator, model: Model) -> Any:
    try:
        return evaluator.value(model, _FUEL)
    except v.Undefined:
        return _UNDEFINED


def _value_text(term: Node, model: Model) -> str:
    with suppress(v.Unknown):
        if (value := _outcome(Evaluator(term), model)) is _UNDEFINED:
            return "undefined"
        if term.type == PRED:
            return "true" if value else "false"
        return model.text(v.listed(value, _MOST_MEMBERS), term.type)
    return "a set too large to list"


def _in_some_model(
    term: Node, answer: Node, fault_in: Callable[[Model], str | None]
) -> Fault | None:
    """Returns the first fault that a model shows.

    `fault_in` gives `None` for a model that tests nothing. Raises `Unknown` if all are such.
    """
    names, informative, unknown = term.free | answer.free, 0, 0
    for model in _models() if names else _models()[:1]:
        try:
            message = fault_in(model)
        except v.Unknown:
            if (unknown := unknown + 1) > _MOST_UNKNOWN:
                break
            continue
        if message:
            rows = [Shown("when", str(model.restricted(names)))] if names else []
            rows += [Shown("term is", _value_text(term, model))]
            return Fault(message, [*rows, Shown("answer is", _value_text(answer, model))])
        informative += message is not None
    if not informative:
        raise v.Unknown
    return None


def _stray_name(answer: Node, allowed: Iterable[str]) -> Fault | None:
    if strays := sorted(answer.free.difference(allowed)):
        return Fault("its answer has a free name that the term has not", [Shown("name", strays[0])])
    return None


def rewriting_fault(term: Node, answer: Node) -> Fault | None:
    """Returns a fault unless the answer is defined wherever the term is, with the same value."""
    if answer == term:
        return None
    if stray := _stray_name(answer, SIGNATURE):
        return stray
    try:
        claim = _typed(make("iff" if is_predicate(term) else "equal", term, answer))
    except TypingError as error:
        fault = Fault("its answer does not have the term's type", [Shown("type", error.cause)])
        return _stray_name(answer, term.free) or fault
    before, after, same = map(Evaluator, (*claim.args, claim))

    def fault_in(model: Model) -> str | None:
        if _outcome(before, model) is _UNDEFINED:
            return None
        if _outcome(after, model) is _UNDEFINED:
            return "its answer is undefined where the term is defined"
        return "" if _outcome(same, model) else "its answer has another value than the term"

    return _in_some_model(claim.args[0], claim.args[1], fault_in)


def definedness_fault(term: Node, answer: Node) -> Fault | None:
    """Returns a fault unless the answer is always defined, and implies that the term is."""
    if stray := _stray_name(answer, SIGNATURE):
        return stray
    try:
        condition = _typed(answer)
    except TypingError as error:
        fault = Fault("its answer is no well-typed predicate", [Shown("type", error.cause)])
        return _stray_name(answer, term.free) or fault
    typed_term = _typed(as_a_predicate(term))
    typed_term = typed_term if is_predicate(term) else typed_term.args[0]
    holds, value = Evaluator(condition), Evaluator(typed_term)

    def fault_in(model: Model) -> str | None:
        if (truth := _outcome(holds, model)) is _UNDEFINED:
            return "its condition is itself undefined"
        if not truth:
            return None
        is_defined = _outcome(value, model) is not _UNDEFINED
        return "" if is_defined else "its condition holds where the term is undefined"

    return _in_some_model(typed_term, condition, fault_in)
