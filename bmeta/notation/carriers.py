"""Types as sets of the kernel. A given set is a free variable, its *carrier*."""

from collections.abc import Callable, Iterable

from bmeta import kernel as k
from bmeta.notation.types import BIG, Type, given, pair_of, set_of

TRUE = k.Eq(k.Big(), k.Big())
FALSE = k.Not(TRUE)


def inhabited(carrier: k.Expression) -> k.Predicate:
    """Returns `carrier /= {}`, the hypothesis that declares a carrier."""
    return k.Not(k.Eq(carrier, k.Comprehension(carrier, FALSE)))


def carriers_declared(hypotheses: Iterable[k.Predicate]) -> list[int]:
    found = []
    for p in hypotheses:
        match p:
            case k.Not(k.Eq(k.Var(index) as carrier, _)) if p is inhabited(carrier):
                found.append(index)
    return found


def type_set(t: Type, index_of: Callable[[str], int]) -> k.Expression:
    """Returns the set of all values of a type. `index_of` gives the carrier of a given set."""
    if t.kind == "given":
        return k.Var(index_of(t.name))
    parts = [type_set(part, index_of) for part in t.args]
    term: k.Expression = {"POW": k.Pow, "*": k.Product, "BIG": k.Big}[t.kind](*parts)
    return term


def type_named_by(s: k.Term, name_of: Callable[[int], str | None]) -> Type | None:
    """Inverts `type_set`. `name_of` gives the given set that an index carries, if any."""
    match s:
        case k.Var(index):
            return given(name) if (name := name_of(index)) else None
        case k.Big():
            return BIG
        case k.Pow(of) if element := type_named_by(of, name_of):
            return set_of(element)
        case k.Product(left, right) if first := type_named_by(left, name_of):
            return pair_of(first, second) if (second := type_named_by(right, name_of)) else None
    return None


def guard_of(universal: k.Forall) -> tuple[k.Expression, k.Predicate] | None:
    """Returns S and P of `!x.(x : S => P)`, or S and not(P) of `!x.(not(x : S & P))`."""
    match universal.body:
        case k.Implies(k.In(k.Var(1), s), p):
            return s, p
        case k.Not(k.And(k.In(k.Var(1), s), p)):
            return s, k.Not(p)
    return None
