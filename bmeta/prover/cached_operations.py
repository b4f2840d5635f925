"""Memoises the De Bruijn operations, for a search that opens the same large terms often.

Nothing rests on these: the kernel works out each step of the final proof for itself.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from bmeta import kernel as k

_BINDERS: dict[type, tuple[int, ...]] = {k.Forall: (1,), k.Comprehension: (0, 1)}


def _parts(t: k.Term) -> Iterator[tuple[Any, int]]:
    """Pairs each part with the number of binders that `t` puts above it."""
    return zip(t.parts, _BINDERS.get(type(t), (0, 0)), strict=False)


class CachedOperations:
    def __init__(self) -> None:
        self.free: Callable[[k.Term], frozenset[int]] = cache(self._free)
        self.shifted: Callable[[Any, int, int], Any] = cache(self._shifted)
        self.inst: Callable[[k.Expression, int, Any], Any] = cache(self._inst)
        self.ground: Callable[[k.Term], tuple[k.Expression, ...]] = cache(self._ground)

    def _free(self, t: k.Term) -> frozenset[int]:
        if type(t) is k.Var:
            return frozenset([t.index])
        return frozenset([i - n for part, n in _parts(t) for i in self.free(part) if i > n])

    def _shifted(self, t: Any, cutoff: int, by: int) -> Any:
        if not t.parts:
            return k.Var(t.index + by) if type(t) is k.Var and t.index >= cutoff else t
        return type(t)(*[self.shifted(part, cutoff + n, by) for part, n in _parts(t)])

    def _inst(self, e: k.Expression, slot: int, t: Any) -> Any:
        """Instantiates `slot` with `e`, which is not yet lifted over the `slot - 1` binders."""
        if slot not in self.free(t):
            return self.shifted(t, slot, -1)
        if type(t) is k.Var:
            return self.shifted(e, 1, slot - 1)
        return type(t)(*[self.inst(e, slot + n, part) for part, n in _parts(t)])

    def _ground(self, t: k.Term) -> tuple[k.Expression, ...]:
        """Returns the expressions in `t` that mention no variable that `t` binds."""
        found: list[Any] = []
        for part, binders in _parts(t):
            if binders:
                found += [self.lower(e) for e in self.ground(part) if 1 not in self.free(e)]
            else:
                found += self.ground(part)
        return tuple(dict.fromkeys([*found, t] if isinstance(t, k.Expression) else found))

    def lift(self, t: Any, by: int = 1) -> Any:
        return self.shifted(t, 1, by)

    def lower(self, t: Any) -> Any:
        """Moves a term out of a binder that it does not mention."""
        return self.shifted(t, 1, -1)

    def fresh(self, *terms: k.Term) -> int:
        return 1 + max([max(self.free(t), default=0) for t in terms], default=0)
