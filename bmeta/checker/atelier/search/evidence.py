"""Turns values that make an application wrong into a step of a proof, as an engineer would meet it.

The values are written into the hypotheses and the rule is applied again. So what is reported is a
step that the applier has made and that the evaluator has judged.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from bmeta.atelier.applier import Application
from bmeta.atelier.normal_form import normalised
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
    standings: list[str]  # of what was shown, of the subgoals, and of the result
    goal_has_a_type: bool = True  # then it is false


def judged(
    application: Application, model: Model, context: Context, goal_has_a_type: bool = True
) -> list[str] | None:
    """The standing of each successor, if the application goes wrong in the model."""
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
    """An open name has served for its own value under the binder."""
    for name, inside in trial.inside.items():
        if name in trial.open_names and name in model.values:
            types = {**model.types, inside: model.types[name]}
            model = replace(model.assign(inside, model.values[name]), types=types)
    return model


def _goals(trial: Trial, model: Model) -> list[Node | None]:
    """If the application is wrong, one of them is false and is rewritten into one that is not."""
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


def _facts(trial: Trial, model: Model) -> Iterator[list[Node]]:
    """Hypotheses that give each name its value, in two forms, since a guard may forbid one."""
    texts = {
        n: parse_atelier_b(t) for n, t in model.value_texts().items() if n not in trial.open_names
    }
    for op in ("equal", "in"):
        facts = []
        for name, value in texts.items():
            own = identifier(name)
            if model.types[name] == PRED:
                facts.append(own if model.values[name] else make("not", own))
            else:
                facts.append(make(op, own, value if op == "equal" else make("extension", value)))
        yield [fact for fact in facts if normalised(fact) not in trial.setting.hypotheses]


def confirmed(trial: Trial, model: Model) -> WrongStep | None:
    model = replace(_with_values_inside(trial, model), reserved=trial.context.constants)
    sketch = trial.sketch
    goals = _goals(trial, model)
    formulas = [*sketch.hypotheses, *sketch.shown, *sketch.successors, *filter(None, goals)]
    model = model.restricted(free_in(trial.context.around(formulas, ())))
    for goal, facts in product(goals, _facts(trial, model)):
        if not (application := trial.setting.apply(facts, goal)):
            continue
        for has_a_type in (True, False) if trial.tests_a_type else (True,):
            if (standings := judged(application, model, trial.context, has_a_type)) is not None:
                return WrongStep(application, model, standings, has_a_type)
    return None
