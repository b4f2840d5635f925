"""The ways in which the prover can apply a rule wrongly, though no plain values falsify it."""

from collections.abc import Iterable

KINDS = CAPTURE, BINDER, LIST, ORDER, UNDEFINED, OVERLOADED = (
    "capture", "binder", "list", "order", "undefined", "overloaded",
)  # fmt: skip
Kinds = frozenset[str]


def read_kinds(names: str | Iterable[str]) -> Kinds:
    """Reads names, or lists of them with commas. Raises `ValueError` on one that is no kind."""
    lists = [names] if isinstance(names, str) else names
    kinds = {part.strip() for name in lists for part in name.split(",")} - {""}
    if unknown := sorted(kinds.difference(KINDS)):
        raise ValueError(f"`{unknown[0]}` is no kind: choose from {', '.join(KINDS)}")
    return frozenset(kinds)
