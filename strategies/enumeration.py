"""Enumerates every small term, smallest first."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

from bmeta import kernel as k
from bmeta.strategies.raw import SHAPES

_LEAVES = (k.Var(1), k.Var(2), k.Var(3), k.Big(), k.BigElement("j"), k.PredVar("P"))
_Terms = tuple[k.Term, ...]
_Constructors = tuple[type[k.Term], ...]


@cache
def _of_size(size: int, sort: type, leaves: _Terms, constructors: _Constructors) -> _Terms:
    if size == 1:
        return tuple(leaf for leaf in leaves if isinstance(leaf, sort))
    found: list[k.Term] = []
    for constructor in constructors:
        if not issubclass(constructor, sort):
            continue
        sorts = SHAPES[constructor]
        splits = [(n, size - 1 - n) for n in range(1, size - 1)] if sorts[1:] else [(size - 1,)]
        for sizes in splits:
            parts = [
                _of_size(n, s, leaves, constructors) for n, s in zip(sizes, sorts, strict=True)
            ]
            found += [constructor(*chosen) for chosen in product(*parts)]
    return tuple(found)


def all_terms(
    max_size: int, sort: type = k.Term, leaves: Sequence[k.Term] = _LEAVES
) -> Iterator[k.Term]:
    """Yields each term of `sort` with at most `max_size` nodes over these leaves, once."""
    for size in range(1, max_size + 1):
        yield from _of_size(size, sort, tuple(leaves), tuple(SHAPES))


def all_propositions(max_size: int, names: Sequence[str] = ("P", "Q")) -> Iterator[k.Term]:
    """Yields each formula of ¬, ∧ and ⇒ with at most `max_size` nodes, once."""
    leaves = tuple(k.PredVar(name) for name in names)
    for size in range(1, max_size + 1):
        yield from _of_size(size, k.Predicate, leaves, (k.Not, k.And, k.Implies))
