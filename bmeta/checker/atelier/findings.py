"""Counterexamples and wrong applications, as verdicts that a person can check."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from bmeta.atelier.jokers import is_joker
from bmeta.checker.atelier import kinds
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.search.finder import Finding
from bmeta.checker.verdicts import Verdict
from bmeta.decide.clock import OutOfTime
from bmeta.decide.engine import prove
from bmeta.decide.explanation import why_false
from bmeta.decide.limits import QUICK
from bmeta.decide.portfolio import Z3, select
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.infinite import evidence
from bmeta.decide.refuters.infinite.judge import InfiniteCounterexample
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.operators import Op
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.printer import excerpt, print_node
from bmeta.notation.syntax import (
    Node,
    conjunction,
    free_in,
    free_types,
    identifier,
    implication,
    make,
)
from bmeta.notation.types import PRED
from bmeta.oracles.definedness import defined_and
from bmeta.oracles.evaluation import proof_step
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.substitution import substitute

_SHORT, _FEW_CONSTANTS = 200, 8
Rows = list[tuple[str, str]]
_WITH_SIDES: tuple[Op, ...] = (
    "equal", "iff", "subset", "strict_subset", "less", "at_most", "greater", "at_least",
)  # fmt: skip
_CAUSES = {
    kinds.ORDER: "a guard tests a joker before that has its value",
    kinds.UNDEFINED: "it may leave a formula that is undefined",
    kinds.OVERLOADED: "it also matches terms for which its result has no type",
}


def _sides(claim: Node, model: Model) -> Rows:
    if claim.op not in _WITH_SIDES:
        return []
    rows = []
    for label, side in zip(("left", "right"), claim.args, strict=True):
        with suppress(v.Unknown, v.Undefined):
            text = model.text(v.listed(Evaluator(side).value(model), 200), side.type)
            shown = text if len(text) < 200 else text[:200] + "..."
            rows.append((label, f"{excerpt(side)} is {shown}"))
    return rows


def _falsity(formulas: Sequence[Node]) -> Node:
    return defined_and(conjunction([*formulas[:-1], make("not", formulas[-1])]))


def _is_proved(claim: Node, problem: Problem) -> bool:
    with suppress(OutOfTime):
        return bool(prove(Problem([claim], problem.clock), select(QUICK, Z3)))
    return False


def _false_whatever(constants: Collection[str], problem: Problem, model: Model) -> bool:
    """Tells whether the jokers' values falsify the claim, whatever the constants are."""
    chosen = model.restricted(model.values.keys() - constants)
    if any(t.given_sets() for t in chosen.types.values()):
        return False
    texts = chosen.value_texts()
    sign = {name: "<=>" if model.types[name] == PRED else "=" for name in texts}
    values = infer(
        [parse_atelier_b(f"{name} {sign[name]} ({text})") for name, text in texts.items()],
        model.types,
    )
    return _is_proved(implication([*values.formulas, _falsity(problem.formulas)]), problem)


def _in_context(
    verdict: Verdict, constants: list[str], false_whatever: Callable[[], bool], context: Context
) -> Verdict:
    """Makes it `needs-context`, if it takes certain values of constants that nothing defines."""
    unknown = [name for name in constants if name not in context.constants]
    if not unknown or false_whatever():
        return verdict
    names = ", ".join(unknown)
    verdict.verdict, verdict.message = "needs-context", f"depends on {names}; {verdict.message}"
    verdict.kind, verdict.depends_on = "", unknown
    verdict.details.insert(0, ("depends on", f"{names}: define with --context"))
    return verdict


def _defined_values(names: Iterable[str], model: Model, context: Context) -> dict[str, str]:
    """Returns the values of the constants that stand for their definitions, if they are short."""
    texts = {}
    for name in sorted(context.definitions.keys() & names):
        value = context.definitions[name]
        if value.op in ("element", "carrier") or not value.free <= model.values.keys():
            continue
        with suppress(v.Unknown, v.Undefined, TypingError, KeyError):
            typed = infer([make("equal", identifier("?"), value)], model.types).formulas[0].args[1]
            found = Evaluator(typed).value(model, _SHORT)
            found = found if isinstance(found, v.Interval) else v.listed(found, _SHORT // 5)
            if len(text := model.text(found, typed.type)) < _SHORT:
                texts[name] = text
    return texts


def refutation(
    problem: Problem, model: Model, method: str, context: Context, named: Collection[str]
) -> Verdict:
    """Reports a counterexample. Constants that are not `named` only make up the model."""
    model = replace(model, reserved=context.constants, log={})
    defining = free_in(context.definitions[name] for name in named if name in context.definitions)
    others = context.constants.difference(named, defining)
    texts = {**model.value_texts(), **_defined_values(named, model, context)}
    shown = dict(sorted(texts.items(), key=lambda item: (item[0] in others, not is_joker(item[0]))))
    rest = {name: shown.pop(name) for name in texts if name in others}
    where = model.falsity(shown)
    rows = [where, *_sides(problem.formulas[-1], model)]
    if not shown and (reason := why_false(problem.formulas[-1], model)):
        sides = [] if problem.formulas[-1].op == "iff" else rows[1:]
        where, rows = ("false:", reason), [("because", reason), *sides]
    if len(rest) <= _FEW_CONSTANTS:
        shown, rest = shown | rest, {}
    verdict = Verdict("refuted", " ".join(where), method, shown, rows, other_values=rest)
    constants = [name for name in model.values if not is_joker(name) and name in problem.claim.free]
    constants = [name for name in constants if name not in problem.witnesses]
    whatever = partial(_false_whatever, constants, problem, model)
    return _in_context(verdict, constants, whatever, context)


def infinite_refutation(
    problem: Problem, found: InfiniteCounterexample, context: Context
) -> Verdict:
    where, texts = evidence.falsity_of(found), evidence.value_texts(found)
    rows = [where, *evidence.grounds(found)]
    verdict = Verdict("refuted", " ".join(where), evidence.method_of(found), texts, rows)
    types = free_types(problem.formulas)
    constants = [name for name in types if not is_joker(name)]

    def false_whatever() -> bool:
        if any(types[name].given_sets() for name in constants):
            return False  # they need not be made of integers
        jokers = {name: value for name, value in found.values.items() if is_joker(name)}
        return _is_proved(substitute(_falsity(found.formulas), jokers), problem)

    return _in_context(verdict, constants, false_whatever, context)


def cause(found: Finding) -> str:
    if not found.wrong.goal_has_a_type:
        return "it also closes a goal that has no type, which other rules count on being unprovable"
    changes = [str(change) for change in found.changes]
    effects = [_CAUSES[kind] for kind in found.kinds if kind in _CAUSES]
    return "; ".join(
        dict.fromkeys([*effects, *changes] if kinds.ORDER in found.kinds else [*changes, *effects])
    )


def _successors(found: Finding) -> list[dict[str, str]]:
    application = found.wrong.application
    roles = ["shown"] * len(application.shown) + ["subgoal"] * len(application.subgoals)
    roles += ["rewritten" if application.goal else "added"]
    formulas = map(print_node, (*application.shown, *application.successors))
    rows = zip(roles, formulas, found.wrong.truth_values, strict=False)
    return [{"role": role, "formula": text, "standing": standing} for role, text, standing in rows]


def _rows(found: Finding, jokers: dict[str, str]) -> Rows:
    application, model = found.wrong.application, found.wrong.model
    hypotheses = [print_node(h) for h in application.hypotheses if h.op != "btrue"]
    assignments = "     ".join(f"{j} := {text}" for j, text in jokers.items())
    rows = [("with", assignments)] if jokers else []
    rows += [("" if n else "hypotheses", text) for n, text in enumerate(hypotheses)]
    stated = {name for h in application.hypotheses for name in h.free}
    if others := str(model.restricted(model.values.keys() - stated)):
        rows.append(("where", others))
    if proof_step.NO_TYPE in found.wrong.truth_values or not found.wrong.goal_has_a_type:
        rows.append(("types", ", ".join(f"{name} : {t}" for name, t in model.types.items())))
    of_the_goal = proof_step.FALSE if found.wrong.goal_has_a_type else proof_step.NO_TYPE
    lines = [("goal", print_node(application.goal), of_the_goal)] if application.goal else []
    lines += [(s["role"], s["formula"], s["standing"]) for s in _successors(found)]
    width = min(max(len(text) for _, text, _ in lines), 60)
    rows += [(label, f"{text:{width}}   {standing}") for label, text, standing in lines]
    return rows if application.successors else [*rows, ("subgoals", "none")]


def summary(found: Finding) -> str:
    """Describes the wrong application in one line."""
    application, successors = found.wrong.application, _successors(found)
    assumed = " & ".join(print_node(h) for h in application.hypotheses if h.op != "btrue")
    under = f"under {assumed}, " if assumed else ""
    left = " and ".join(f"{s['formula']} ({s['standing']})" for s in successors)
    if application.goal is None:
        return f"{under}it adds {left}"
    outcome = f"becomes {left}" if left else "is closed"
    fault = "false" if found.wrong.goal_has_a_type else "ill-typed"
    return f"{under}the {fault} goal {print_node(application.goal)} {outcome}"


def misapplication(found: Finding, constants: Collection[str], context: Context) -> Verdict:
    """Reports a wrong application. `constants` are the longer names that the rule has."""
    application = found.wrong.application
    hidden = {
        h
        for h, text in application.values.items()
        if text.op == "and" and text.args[1] in application.hypotheses[-1:]
    }
    jokers = {
        j: print_node(t)
        for j, t in sorted(application.values.items())
        if j not in hidden and t.text != "?"
    }
    why, rows = cause(found), _rows(found, jokers)
    verdict = Verdict(
        "unguarded" if found.kinds else "refuted",
        f"{why}: {summary(found)}" if why else summary(found),
        "enumeration",
        {**found.wrong.model.value_texts(), **jokers},
        [("because", why), *rows] if why else rows,
        kind=found.kinds[0] if found.kinds else "",
        application={
            "hypotheses": [print_node(h) for h in application.hypotheses],
            "goal": application.goal and print_node(application.goal),
            "successors": _successors(found),
        },
    )
    # A slip of matching is one whatever the constants are, but they may define or type a term.
    if verdict.kind not in ("", kinds.UNDEFINED) and found.wrong.goal_has_a_type:
        return verdict
    named = [name for name in found.model.values if name in constants]
    if not found.wrong.goal_has_a_type:
        return _in_context(verdict, named, lambda: False, context)
    whatever = partial(_false_whatever, named, found.problem, found.model)
    return _in_context(verdict, named, whatever, context)
