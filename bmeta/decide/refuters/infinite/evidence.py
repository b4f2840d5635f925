"""A counterexample as lines for a reader: its values, and how each part was established."""

from collections.abc import Collection

from bmeta.decide.refuters.infinite.goals import DEFINEDNESS
from bmeta.decide.refuters.infinite.judge import EVALUATION, PROOF, InfiniteCounterexample
from bmeta.notation.printer import excerpt, print_node
from bmeta.notation.syntax import Node, free_in


def value_texts(found: InfiniteCounterexample) -> dict[str, str]:
    return {name: print_node(value) for name, value in sorted(found.values.items())}


def method_of(found: InfiniteCounterexample) -> str:
    """Returns the method that its verdict names."""
    return "z3" if any(PROOF in used for used in found.methods.values()) else "enumeration"


def falsity_of(found: InfiniteCounterexample) -> tuple[str, str]:
    """Returns a label and a text that give its values."""
    values = ", ".join(f"{name} = {text}" for name, text in value_texts(found).items())
    return ("false when", values) if values else ("false", "always")


def _by(methods: Collection[str]) -> str:
    words = {EVALUATION: "by evaluation", PROOF: "proved by Z3"}
    if len(methods) > 1:
        return "in part by evaluation, and the rest proved by Z3"
    return next((words[method] for method in methods), "no operator in it can be undefined")


def grounds(found: InfiniteCounterexample) -> list[tuple[str, str]]:
    *antecedents, consequent = found.formulas

    def row(label: str, formula: Node, place: int) -> tuple[str, str]:
        return label, f"{excerpt(formula)}, {_by(found.methods[place])}"

    rows = [row("holds", formula, place) for place, formula in enumerate(antecedents)]
    rows.append(row("fails", consequent, len(antecedents)))
    if witnesses := ", ".join(sorted(found.values.keys() - free_in(found.formulas))):
        rows.append(("witness", f"{witnesses}: it fails for that value"))
    return [*rows, ("defined", _by(found.methods[DEFINEDNESS]))]
