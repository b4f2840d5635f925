"""A counterexample as lines for a reader: its values, and how each part was established."""

from collections.abc import Collection

from bmeta.decide.refuters.infinite.goals import DEFINEDNESS
from bmeta.decide.refuters.infinite.judge import EVALUATION, PROOF
from bmeta.decide.refuters.infinite.search import Counterexample
from bmeta.notation.printer import excerpt, print_node
from bmeta.notation.syntax import Node, free_in


def value_texts(found: Counterexample) -> dict[str, str]:
    return {name: print_node(value) for name, value in sorted(found.values.items())}


def method_of(found: Counterexample) -> str:
    """As a verdict names it."""
    return "z3" if any(PROOF in used for used in found.methods.values()) else "enumeration"


def falsity_of(found: Counterexample) -> tuple[str, str]:
    """A label and a text."""
    values = ", ".join(f"{name} = {text}" for name, text in value_texts(found).items())
    return ("false when", values) if values else ("false", "always")


def _by(methods: Collection[str]) -> str:
    words = {EVALUATION: "by evaluation", PROOF: "proved by Z3"}
    if len(methods) > 1:
        return "in part by evaluation, and the rest proved by Z3"
    return next((words[method] for method in methods), "no operator in it can be undefined")


def grounds(found: Counterexample) -> list[tuple[str, str]]:
    *antecedents, consequent = found.formulas

    def row(label: str, formula: Node, place: int) -> tuple[str, str]:
        return label, f"{excerpt(formula)}, {_by(found.methods[place])}"

    witnesses = ", ".join(sorted(found.values.keys() - free_in(found.formulas)))
    return [
        *(row("holds", formula, place) for place, formula in enumerate(antecedents)),
        row("fails", consequent, len(antecedents)),
        *[("witness", f"{witnesses}: it fails for that value")] * bool(witnesses),
        ("defined", _by(found.methods[DEFINEDNESS])),
    ]
