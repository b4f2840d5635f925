"""Unification of types, with a trail so that a trial can be undone."""

from collections.abc import Callable
from typing import Any

from bmeta.notation.types import PRED, Type


class Unknown:
    """A type not yet known. It stands for the type of an expression, never for PRED."""

    __slots__ = ("link",)

    def __init__(self) -> None:
        self.link: Open | None = None


Open = Type | Unknown  # a Type whose arguments may hold Unknowns


def compound(kind: str, *args: Any) -> Type:
    return Type(kind, args)


def resolve(t: Open) -> Open:
    while isinstance(t, Unknown) and t.link is not None:
        t = t.link
    return t


def instantiate(scheme: Type, unknowns: dict[str, Open]) -> Open:
    """Copies a signature's type, with an unknown for each of its variables."""
    if scheme.kind == "given":
        if scheme.name not in unknowns:
            unknowns[scheme.name] = Unknown()
        return unknowns[scheme.name]
    if not scheme.args:
        return scheme
    return compound(scheme.kind, *[instantiate(arg, unknowns) for arg in scheme.args])


def close(t: Open, name: Callable[[Unknown], Type]) -> Type:
    """Returns the type as now known, with `name` deciding what is left open."""
    t = resolve(t)
    if isinstance(t, Unknown):
        return name(t)
    return t.with_args([close(arg, name) for arg in t.args]) if t.args else t


def occurs(unknown: Unknown, t: Open) -> bool:
    t = resolve(t)
    return t is unknown if isinstance(t, Unknown) else any(occurs(unknown, a) for a in t.args)


class Unifier:
    def __init__(self) -> None:
        self.trail: list[Unknown] = []

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            self.trail.pop().link = None

    def unify(self, a: Open, b: Open) -> bool:
        """Makes the two types equal, or else changes nothing."""
        mark = len(self.trail)
        if self._unify(a, b):
            return True
        self.undo(mark)
        return False

    def _unify(self, a: Open, b: Open) -> bool:
        a, b = resolve(a), resolve(b)
        if a is b:
            return True
        if isinstance(a, Unknown):
            if b == PRED or occurs(a, b):
                return False
            a.link = b
            self.trail.append(a)
            return True
        if isinstance(b, Unknown):
            return self._unify(b, a)
        return a.kind == b.kind and a.name == b.name and all(map(self._unify, a.args, b.args))
