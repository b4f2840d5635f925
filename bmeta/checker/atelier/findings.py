"""Counterexamples, as verdicts that a person can check."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from bmeta.atelier.syntax import is_joker
from bmeta.checker.atelier.assumptions import OUTSIDE
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.guards import Meaning
from bmeta.checker.verdicts import Verdict
from bmeta.decide.clock import OutOfTime
from bmeta.decide.problem import Problem
from bmeta.decide.schemas.conditions import Conditions
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.printer import excerpt
from bmeta.notation.syntax import Node, conjunction, implication, make
from bmeta.oracles.definedness import defined_and
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model, falsity
from bmeta.oracles.smt.proof import QUICK, z3_proves


def _sides(claim: Node, model: Model) -> list[tuple[str, str]]:
    rows = []
    if claim.op in (
        "equal",
        "iff",
        "subset",
        "strict_subset",
        "less",
        "at_most",
        "greater",
        "at_least",
    ):
        for label, side in zip(("left", "right"), claim.args, strict=True):
            with suppress(v.Unknown, v.Undefined):
                text = model.text(v.listed(Evaluator(side).value(model), 200), side.type)
                rows.append(
                    (label, f"{excerpt(side)} is {text if len(text) < 200 else text[:200] + '...'}")
                )
    return rows


def _evidence(problem: Problem, model: Model) -> tuple[str, list[tuple[str, str]]]:
    where = falsity(Evaluator(problem.claim).described(model))
    return " ".join(where), [where, *_sides(problem.formulas[-1], model)]


def _false_whatever_the_constants(problem: Problem, model: Model) -> bool:
    texts = {name: text for name, text in model.value_texts().items() if is_joker(name)}
    if any(model.types[name].given_sets() for name in texts):
        return False
    sign = {name: "<=>" if model.types[name].kind == "PRED" else "=" for name in texts}
    values = infer(
        [parse(f"{name} {sign[name]} ({text})") for name, text in texts.items()], model.types
    )
    denied = defined_and(conjunction([*problem.formulas[:-1], make("not", problem.formulas[-1])]))
    with suppress(OutOfTime):
        return z3_proves(implication([*values.formulas, denied]), QUICK // 4, problem.clock.left)
    return False


def refutation(problem: Problem, model: Model, method: str, context: Context) -> Verdict:
    model = problem.shrunk(model)
    message, rows = _evidence(problem, model)
    unknown = [
        name for name in model.values if not is_joker(name) and name not in context.constants
    ]
    if not unknown or _false_whatever_the_constants(problem, model):
        return Verdict("refuted", message, method, model.value_texts(), rows)
    names = ", ".join(unknown)
    rows.insert(0, ("depends on", f"{names}: define with --context"))
    return Verdict(
        "needs-context", f"depends on {names}; {message}", method, model.value_texts(), rows
    )


def _unguarded(
    how: str, values: dict[str, str], rows: list[tuple[str, str]], guard: str
) -> Verdict:
    details = [("because", how), *rows]
    return Verdict("unguarded", f"{how}; add {guard}", "enumeration", values, details, [guard])


def _unused_joker(taken: set[str], letters: str) -> list[str]:
    return [letter for letter in f"{letters}ZYXWVzyxw" if letter not in taken]


def _relocated(
    moved: Sequence[str], meaning: Meaning, values: dict[str, str], rows: list[tuple[str, str]]
) -> Verdict:
    taken = {*values, *meaning.variables, *meaning.consequent.free}
    q = min(meaning.surrounding, default=_unused_joker(taken, "QB")[0])
    guard = f"blvar({q}) & " * (not meaning.surrounding) + f"{q}\\({','.join(moved)})"
    how = f"it also rewrites under a binder of a variable of {' or '.join(moved)}"
    return _unguarded(how, values, rows, guard)


def under_a_binder(
    problem: Problem, model: Model, moved: Sequence[str], meaning: Meaning
) -> Verdict:
    model = problem.shrunk(model)
    texts = model.value_texts()
    outer = ", ".join(f"{n} = {texts[n + OUTSIDE]}" for n in moved if n + OUTSIDE in texts)
    inner = replace(
        model, values={n: x for n, x in model.values.items() if not n.endswith(OUTSIDE)}
    )
    rows = [
        ("hypotheses", f"hold when {outer}"),
        ("rewrite", f"under !({','.join(moved)}).(...), is false when {inner}"),
        *_sides(problem.formulas[-1], model),
    ]
    return _relocated(moved, meaning, texts, rows)


def _instance_rows(certificate: Verdict) -> list[tuple[str, str]]:
    return [
        ("gives" if label == "conclusion" else label, text) for label, text in certificate.details
    ]


def by_capture_under_a_binder(
    certificate: Verdict, moved: Sequence[str], meaning: Meaning
) -> Verdict:
    legend = ("where", f"{moved[0]}{OUTSIDE} is what {moved[0]} is in the hypotheses")
    return _relocated(moved, meaning, certificate.values, [*_instance_rows(certificate), legend])


def on_a_list(names: list[str], taken: set[str], found: tuple[Problem, Model] | None) -> Verdict:
    u, w = _unused_joker(taken, "uv")[:2]
    guard = " & ".join(f"bnot(bpattern({name}, ({u},{w})))" for name in names)
    how = f"{' or '.join(names)} also matches a list, as in [1,2]"
    if found is None:
        rows = [("with", f"{names[0]} := 1,2, which the rule then puts where one item must stand")]
        return _unguarded(how, {names[0]: "1,2"}, rows, guard)
    model = found[0].shrunk(found[1])
    texts = model.value_texts()
    for name in names:
        items = [
            model.text(x, model.types[name].element.args[1]) for _, x in sorted(model.values[name])
        ]
        texts[name] = ", ".join(items)
    rows = [("false when", "     ".join(f"{name} := {text}" for name, text in texts.items()))]
    return _unguarded(how, texts, rows, guard)


def by_capture(certificate: Verdict, missing: Conditions) -> Verdict:
    barred: dict[str, list[str]] = {}
    for condition in missing:
        barred.setdefault(condition.left, []).append(condition.right)
    guard = " & ".join(
        f"{x}\\({','.join(names)})" if names[1:] else f"{x}\\{names[0]}"
        for x, names in barred.items()
    )
    how = "; ".join(f"{' or '.join(names)} may mention {x}" for x, names in barred.items())
    return _unguarded(how, certificate.values, _instance_rows(certificate), guard)
