"""Turns values that make an application wrong into a step of a proof, as an engineer would meet it.

The values are written into the hypotheses and the rule is applied again. So what is reported is a
step that the applier has made and that the evaluator has judged.
"""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

from bmeta.atelier.applier import Application
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.search.trial import Trial
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.syntax import Node, free_in, identifier, is_predicate, make
from bmeta.notation.types import PRED, given
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.proof_step import Step, wrongness, wrongness_without_a_type


class WrongStep(NamedTuple):
    application: Application
    model: Model
    truth_values: list[str]  # of what was shown, of the subgoals, and of the result
    goal_has_a_type: bool = True  # then it is false


def judged(
    application: Application, model: Model, context: Context, goal_has_a_type: bool = True
) -> list[str] | None:
    """Returns the truth value of each successor, if the application goes wrong in the model."""
    elements = {
        model.element_name(name, n): (given(name), n)
        for name, size in model.sizes.items()
        for n in range(1, size + 1)
    }
    types = {**model.types, **{name: t for name, (t, _) in elements.items()}}
    values = {**model.values, **{name: n for name, (_, n) in elements.items()}}
    subgoals = [*application.shown, *application.subgoals]
    ends = [end or Node("bfalse") for end in (application.goal, application.result)]
    *rest, goal, result = context.around([*application.hypotheses, *subgoals, *ends], ())
    count = len(rest) - len(subgoals)
    step = Step(
        rest[:count], application.goal and goal, rest[count:], application.result and result
    )
    judge = wrongness if goal_has_a_type else wrongness_without_a_type
    return judge(step, replace(model, types=types, values=values), elements)


def _with_values_inside(trial: Trial, model: Model) -> Model:
    """Gives each open name's value to its namesake under the binder, for which it has served."""
    for name, inside in trial.inside.items():
        if name in trial.open_names and name in model.values:
            types = {**model.types, inside: model.types[name]}
            model = replace(model.assign(inside, model.values[name]), types=types)
    return model


def _goals(trial: Trial, model: Model) -> list[Node | None]:
    """Returns goals such that a wrong application makes a false one into one that is not."""
    sketch = trial.sketch
    if not (sketch.place and sketch.replacement):
        return [sketch.goal]
    left, right = sketch.place.text, sketch.replacement
    if is_predicate(left):
        denied = make("not", left)
        goals = [left, denied, make("implies", right, left), make("or", right, denied)]
        goals.append(make("not", make("implies", left, left)))
    else:
        goals = [make("equal", right, left), make("not", make("equal", left, left))]
    texts, values = model.value_texts(), {}
    for x, inside in trial.inside.items():
        # A set keeps its name, since `{}` would not tell the variable's type.
        is_named = inside in texts and model.types[inside].args
        values[x] = identifier(inside) if is_named else parse_atelier_b(texts.get(inside, "TRUE"))
    return [trial.setting.surrounded(goal, values) for goal in goals]


def _fact(name: str, text: str, model: Model) -> Node:
    """Returns a hypothesis that gives the name its value."""
    own = identifier(name)
    if model.types[name] == PRED:
        return own if model.values[name] else make("not", own)
    return make("equal", own, parse_atelier_b(text))


def confirmed(trial: Trial, model: Model) -> WrongStep | None:
    """Applies the rule again with the model's values, and returns the step if it is wrong."""
    model = replace(_with_values_inside(trial, model), reserved=trial.context.constants)
    sketch = trial.sketch
    goals = _goals(trial, model)
    formulas = [*sketch.hypotheses, *sketch.shown, *sketch.successors, *filter(None, goals)]
    model = model.restricted(free_in(trial.context.around(formulas, ())))
    facts = {name: _fact(name, text, model) for name, text in model.value_texts().items()}
    for goal, hypotheses in product(goals, trial.as_hypotheses(facts)):
        if not (application := trial.setting.apply(hypotheses, goal)):
            continue
        for has_a_type in (True, False) if trial.tests_a_type else (True,):
            if (truth_values := judged(application, model, trial.context, has_a_type)) is not None:
                return WrongStep(application, model, truth_values, has_a_type)
    return None
