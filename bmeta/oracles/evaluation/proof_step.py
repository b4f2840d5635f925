"""Judges one step of a proof by the values of its formulas. It knows nothing of rules or guards.

A step goes wrong if its goal is false and no successor is. A step that has no goal adds a
hypothesis, and goes wrong if that one is not true.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bmeta.notation.building import first_readings
from bmeta.notation.syntax import Node, closed, free_types, given_sets
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Undefined, Unknown

TRUE, FALSE, UNDEFINED, NO_TYPE, UNKNOWN = "true", "false", "undefined", "has no type", "unknown"
_FUEL, _MOST_READINGS = 200_000, 16


class Step(NamedTuple):
    """Untyped formulas. `result` is a rewritten goal, or else the hypothesis that is added."""

    hypotheses: Sequence[Node]
    goal: Node | None
    subgoals: Sequence[Node]
    result: Node | None


def _typings(formulas: Sequence[Node], model: Model) -> list[tuple[Node, ...]]:
    return [reading.formulas for reading in first_readings(formulas, _MOST_READINGS, model.types)]


def _truth_value(formula: Node, model: Model) -> str:
    if not formula.free <= model.values.keys():
        return UNKNOWN
    # A bound variable that nothing types ranges over a set of its own.
    size = max(model.sizes.values(), default=2)
    sized = replace(model, sizes={**dict.fromkeys(given_sets([formula]), size), **model.sizes})
    try:
        return TRUE if Evaluator(formula).value(sized, _FUEL) else FALSE
    except Undefined:
        return UNDEFINED
    except Unknown:
        return UNKNOWN


def _fixed(hypotheses: Sequence[Node], constants: Collection[str]) -> set[str]:
    """Returns the names that a hypothesis `x = E`, `x : {E}`, `P` or `not(P)` fixes."""
    fixed = set(constants)
    for hypothesis in hypotheses:
        atom = hypothesis.args[0] if hypothesis.op == "not" else hypothesis
        if atom.op == "id":
            fixed.add(atom.text)
        elif hypothesis.op in ("equal", "in"):
            name, value = hypothesis.args
            single = hypothesis.op == "equal" or (value.op == "extension" and len(value.args) == 1)
            if name.op == "id" and single and value.free <= fixed:
                fixed.add(name.text)
    return fixed


def _to_prove(successor: Node, fixed: set[str], model: Model) -> str:
    """Evaluates a successor for every value of the names that the hypotheses leave open."""
    if open_names := free_types([successor]).keys() - fixed:
        everywhere = _truth_value(closed(where_defined(successor), open_names), model)
        if everywhere != TRUE:
            return FALSE if everywhere == FALSE else UNKNOWN
        return TRUE if _truth_value(closed(successor, open_names), model) == TRUE else UNDEFINED
    return _truth_value(successor, model)


def _of_result(step: Step, fixed: set[str], model: Model) -> Iterator[str]:
    assert step.result is not None
    typings = _typings([step.result], model)
    if not typings:
        yield NO_TYPE
    for (typed,) in typings:
        yield _to_prove(typed, fixed, model) if step.goal else _truth_value(typed, model)


def wrongness(step: Step, model: Model, constants: Collection[str] = ()) -> list[str] | None:
    """Returns the truth value of each subgoal and of the result, if the step goes wrong.

    `constants` are names whose values need no hypothesis, as the elements of an enumerated set.
    """
    fixed, goals = _fixed(step.hypotheses, constants), [step.goal] if step.goal else []
    wanted = [TRUE] * len(step.hypotheses) + [FALSE] * len(goals)
    for typed in _typings([*step.hypotheses, *goals, *step.subgoals], model):
        if any(_truth_value(f, model) != want for f, want in zip(typed, wanted, strict=False)):
            continue
        truth_values = [_to_prove(subgoal, fixed, model) for subgoal in typed[len(wanted) :]]
        if not {TRUE, UNDEFINED}.issuperset(truth_values):
            continue
        if step.result is None:
            return truth_values
        for last in _of_result(step, fixed, model):
            if last in (TRUE if step.goal else FALSE, UNDEFINED, NO_TYPE):
                return [*truth_values, last]
    return None


def wrongness_without_a_type(
    step: Step, model: Model, constants: Collection[str] = ()
) -> list[str] | None:
    """Does the same for a goal that has no type, which like a false one must stay unproved."""
    if step.goal is None or _typings([*step.hypotheses, step.goal], model):
        return None
    truth_values = wrongness(step._replace(goal=Node("bfalse")), model, constants)
    return None if truth_values and NO_TYPE in truth_values else truth_values
