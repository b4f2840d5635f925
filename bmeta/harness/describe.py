"""Turns the values of a failing case into B notation."""

import traceback
from collections.abc import Callable, Iterator, Mapping
from inspect import signature
from types import CodeType
from typing import Any

from bmeta import kernel as k
from bmeta.notation.debruijn import show_indexes
from bmeta.notation.printer import print_node
from bmeta.notation.scope import Scope, show, standard_name, terms_of
from bmeta.notation.syntax import Node
from bmeta.oracles.evaluation.model import Model
from bmeta.report.results import Shown

_INDEX_LABELS = {"i", "j", "i1", "i2"}


def terms_in(value: Any) -> Iterator[k.Term]:
    if isinstance(value, k.Term | k.Sequent | k.Theorem):
        yield from terms_of(value)
    elif isinstance(value, tuple | list):
        for part in value:
            yield from terms_in(part)
    elif isinstance(value, Mapping):
        yield from terms_in(list(value.values()))


def node_count(term: k.Term) -> int:
    return 1 + sum([node_count(part) for part in term.parts])


def _texts(value: Any, names: set[str]) -> tuple[str, str]:
    """Returns a value as text with names, and as text with indexes."""
    if isinstance(value, k.Term | k.Sequent | k.Theorem):
        return show(value), show_indexes(value)
    if isinstance(value, Node):
        return print_node(value), ""
    if isinstance(value, Model):
        return str(value.restricted(names) if names else value), ""
    if isinstance(value, dict):
        texts = [f"{name} := {_texts(part, names)[0]}" for name, part in value.items()]
        return " ;  ".join(texts), ""
    if isinstance(value, tuple | list):
        if len(value) > 1 and all(isinstance(part, Model) for part in value):
            return f"{len(value)} models", ""
        parts = [_texts(part, names) for part in value]
        indexes = " ;  ".join(i or text for text, i in parts) if any(i for _, i in parts) else ""
        return " ;  ".join(text for text, _ in parts) or "(none)", indexes
    return str(value), ""


def describe(values: Mapping[str, Any]) -> list[Shown]:
    names = {name for n in Scope().named(list(terms_in(values))) for name in n.free}
    shown = []
    for label, value in values.items():
        text, indexes = _texts(value, names)
        if label in _INDEX_LABELS and type(value) is int:
            text = f"{standard_name(value)} (index {value})"
        shown.append(Shown(label, text, "" if indexes == text else indexes))
    return shown


def _locals_at(
    error: BaseException | None, is_wanted: Callable[[CodeType], bool]
) -> dict[str, Any]:
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__ if error else None)]
    return next((dict(frame.f_locals) for frame in frames if is_wanted(frame.f_code)), {})


def as_stated(case: Mapping[str, Any], error: BaseException, check: Any) -> dict[str, Any]:
    """Returns the values that the lemma speaks of, which may not be those that were drawn.

    A property builds its premises into what was drawn, and makes `j` from `other`.
    """
    final = _locals_at(error, lambda code: code is getattr(check, "__code__", None))
    labels = ["j" if label == "other" and "j" in final else label for label in case]
    return {label: final.get(label, case.get(label)) for label in labels}


def refused_step(error: BaseException) -> dict[str, Any]:
    """Returns the arguments that the kernel refused, if that is the error."""
    if not isinstance(error, k.RuleError) or error.rule not in k.RULES:
        return {}
    final = _locals_at(error.__context__, lambda code: code.co_name == error.rule)
    return {
        name: final[name] for name in signature(k.RULES[error.rule]).parameters if name in final
    }


def explain(error: BaseException) -> str:
    """Returns the message of an error, or the source line of an assertion that has none."""
    frames = traceback.extract_tb(error.__traceback__)
    first = str(error).partition("\n")[0]
    if not isinstance(error, AssertionError):
        return f"{type(error).__name__} in {frames[-1].name}: {first}"
    if first and not first.startswith("assert "):
        return first
    return f"this is false: {(frames[-1].line or '').removeprefix('assert ')}"


def _nesting(t: k.Term) -> int:
    below = max([_nesting(part) for part in t.parts], default=0)
    return below + 1 if isinstance(t, k.Forall | k.Comprehension) else below


def count_generated(case: Mapping[str, Any], counts: dict[str, dict[str, int]]) -> None:
    seen = []
    if terms := list(terms_in(case)):
        seen = [
            ("sizes", str(min(max(map(node_count, terms)), 100))),
            ("binders", str(max(map(_nesting, terms)))),
        ]
    for theorem in (value for value in case.values() if isinstance(value, k.Theorem)):
        seen += [("rules", rule) for rule in {step.rule for step in k.steps(theorem)}]
    for kind, key in seen:
        tally = counts.setdefault(kind, {})
        tally[key] = tally.get(key, 0) + 1


def proof_trees(case: Mapping[str, Any], most_steps: int = 60) -> list[dict[str, Any]]:
    """Returns each derivation of the case, from its conclusion up, as far as there is room."""
    trees = []
    for theorem in (value for value in case.values() if isinstance(value, k.Theorem)):
        trees.append(root := dict[str, Any]())
        queue = [(theorem, root)]
        for step, tree in queue:
            tree.update(sequent=show(step, unicode=True), rule=step.rule, premises=[])
            if len(queue) >= most_steps and step.premises:
                tree["rule"] += ", premises left out"
                continue
            tree["premises"] = [{} for _ in step.premises]
            queue += zip(step.premises, tree["premises"], strict=True)
    return trees
