"""The De Bruijn operations, each by recursion on the term as the paper writes it."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, TypeVar

from bmeta.kernel.terms import (
    And,
    Comprehension,
    Expression,
    Forall,
    In,
    Predicate,
    PredVar,
    Term,
    Var,
    exists,
)

T = TypeVar("T", bound=Term)
F = TypeVar("F")
_remembered: Callable[[F], F] = lru_cache(512)  # type: ignore[assignment]


def _rebuild(t: T, parts: list[Any]) -> T:
    """Applies the constructor of `t` to new parts."""
    return t if tuple(parts) == t.parts else type(t)(*parts)


def _as(_: T, result: Any) -> T:
    """Tells the type checker that an operation keeps a term's sort."""
    return result  # type: ignore[no-any-return]


def depth(t: Term) -> int:
    """Returns the height of the syntax tree, which is 1 for a leaf."""
    return 1 + max([depth(part) for part in t.parts], default=0)


def not_free(i: int, t: Term) -> bool:
    r"""i \ t"""
    if isinstance(t, Var):
        return t.index != i
    if isinstance(t, Forall):
        return not_free(i + 1, t.body)
    if isinstance(t, Comprehension):
        return not_free(i, t.domain) and not_free(i + 1, t.body)
    return all(not_free(i, part) for part in t.parts)


def not_free_in_all(i: int, terms: Iterable[Term]) -> bool:
    return all(not_free(i, t) for t in terms)


def _highest_free(t: Term) -> int:
    if isinstance(t, Var):
        return t.index
    if isinstance(t, Forall):
        return max(_highest_free(t.body) - 1, 0)
    if isinstance(t, Comprehension):
        return max(_highest_free(t.domain), _highest_free(t.body) - 1)
    return max([_highest_free(part) for part in t.parts], default=0)


def fresh_index(*terms: Term) -> int:
    """Returns the least index above all those that are free in the terms."""
    return 1 + max([_highest_free(t) for t in terms], default=0)


def member(p: Predicate, g: Iterable[Predicate]) -> bool:
    """p ∈ g"""
    return p in g


def included(g1: Iterable[Predicate], g2: Iterable[Predicate]) -> bool:
    """g1 ⊆ g2"""
    return set(g1) <= set(g2)


@_remembered  # a substitution lifts the same term at binder after binder
def lift(t: T, cutoff: int = 1) -> T:
    """Adds one to each dangling index from `cutoff` up.

    >>> lift(Forall(In(Var(1), Var(2))))
    Forall(In(Var(1), Var(3)))
    """
    if isinstance(t, Var):
        return _as(t, Var(t.index + 1) if t.index >= cutoff else t)
    if isinstance(t, Forall):
        return _as(t, Forall(lift(t.body, cutoff + 1)))
    if isinstance(t, Comprehension):
        return _as(t, Comprehension(lift(t.domain, cutoff), lift(t.body, cutoff + 1)))
    return _rebuild(t, [lift(part, cutoff) for part in t.parts])


def bind(i: int, slot: int, t: T) -> T:
    """Bind: makes room for a binder at index `slot`, and points index `i` to it."""
    if isinstance(t, Var):
        if t.index < slot:
            return t
        return _as(t, Var(slot) if t.index == i else Var(t.index + 1))
    if isinstance(t, Forall):
        return _as(t, Forall(bind(i + 1, slot + 1, t.body)))
    if isinstance(t, Comprehension):
        return _as(t, Comprehension(bind(i, slot, t.domain), bind(i + 1, slot + 1, t.body)))
    return _rebuild(t, [bind(i, slot, part) for part in t.parts])


def inst(e: Expression, slot: int, t: T) -> T:
    """Inst: puts `e` for index `slot`, whose binder is gone, and lowers the indexes above it."""
    if isinstance(t, Var):
        if t.index < slot:
            return t
        return _as(t, e if t.index == slot else Var(t.index - 1))
    if isinstance(t, Forall):
        return _as(t, Forall(inst(lift(e), slot + 1, t.body)))
    if isinstance(t, Comprehension):
        return _as(t, Comprehension(inst(e, slot, t.domain), inst(lift(e), slot + 1, t.body)))
    return _rebuild(t, [inst(e, slot, part) for part in t.parts])


def substitute(i: int, e: Expression, t: T) -> T:
    """⟨i := e⟩t. Captures nothing and lowers nothing."""
    if isinstance(t, Var):
        return _as(t, e if t.index == i else t)
    if isinstance(t, Forall):
        return _as(t, Forall(substitute(i + 1, lift(e), t.body)))
    if isinstance(t, Comprehension):
        domain = substitute(i, e, t.domain)
        return _as(t, Comprehension(domain, substitute(i + 1, lift(e), t.body)))
    return _rebuild(t, [substitute(i, e, part) for part in t.parts])


def substitute_predicate(k: str, p: Predicate, t: T) -> T:
    """⟨k :≡ p⟩t. Captures nothing."""
    if isinstance(t, PredVar):
        return _as(t, p if t.name == k else t)
    if isinstance(t, Forall):
        return _as(t, Forall(substitute_predicate(k, lift(p), t.body)))
    if isinstance(t, Comprehension):
        domain = substitute_predicate(k, p, t.domain)
        return _as(t, Comprehension(domain, substitute_predicate(k, lift(p), t.body)))
    return _rebuild(t, [substitute_predicate(k, p, part) for part in t.parts])


def graft(k: str, p: Predicate, t: T) -> T:
    """⟨k ◁ p⟩t. Lifts nothing, so the binders of `t` capture the indexes of `p`."""
    if isinstance(t, PredVar):
        return _as(t, p if t.name == k else t)
    return _rebuild(t, [graft(k, p, part) for part in t.parts])


def bind_forall(i: int, p: Predicate) -> Forall:
    """↑∀(i·p)

    >>> bind_forall(2, In(Var(2), Var(1)))
    Forall(In(Var(1), Var(2)))
    """
    return Forall(bind(i, 1, p))


def bind_exists(i: int, p: Predicate) -> Predicate:
    """↑∃(i·p)"""
    return exists(bind(i, 1, p))


def bind_comprehension(i: int, e: Expression, p: Predicate) -> Comprehension:
    """↑{}(i : e · p)"""
    return Comprehension(e, bind(i, 1, p))


def instantiate(p: Predicate, e: Expression) -> Predicate:
    """↓∀(p ← e), for a universal `p`."""
    if not isinstance(p, Forall):
        raise TypeError(f"instantiate takes a Forall, not {p!r}")
    return inst(e, 1, p.body)


def instantiate_comprehension(s: Expression, e: Expression) -> Predicate:
    """↓{}(s ← e): what it takes for `e` to be in the comprehension `s`."""
    if not isinstance(s, Comprehension):
        raise TypeError(f"instantiate_comprehension takes a Comprehension, not {s!r}")
    return And(In(e, s.domain), inst(e, 1, s.body))
