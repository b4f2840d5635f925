"""Congruence closure, with pairs injective, that can prove each equality it finds."""

from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import Any

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.prover.deduction import assume
from bmeta.prover.sets import equal_parts, symmetry, transitivity

_Proof = Callable[[], Theorem]
_PROJECTIONS = (rules.pair_left, rules.pair_right)


def operands(e: k.Term) -> tuple[k.Expression, ...]:
    """Returns the parts of a term, but none of a comprehension, which only unfolding opens."""
    return () if isinstance(e, k.Comprehension) else e.parts


class CongruenceClosure:
    def __init__(self, terms: Iterable[k.Expression], equations: Iterable[k.Eq]) -> None:
        """Closes the equations over `terms`, which must include their own `operands`."""
        self.classes = {term: [term] for term in terms}
        self._edges = {term: list[tuple[k.Expression, _Proof]]() for term in self.classes}
        self._signatures: dict[Any, k.Expression] = {}
        for equation in equations:
            self._merge(equation.left, equation.right, partial(assume, equation))
        while self._close():
            pass

    def key(self, e: k.Expression) -> Any:
        """Returns a key that equal expressions share, whether they are known or not."""
        if e in self.classes:
            return self.classes[e][0]
        if not operands(e):
            return e
        signature = (type(e), *map(self.key, e.parts))
        return self.key(self._signatures[signature]) if signature in self._signatures else signature

    def _merge(self, a: k.Expression, b: k.Expression, proof: _Proof) -> bool:
        first, second = self.classes[a], self.classes[b]
        if first is second:
            return False
        self._edges[a].append((b, proof))
        self._edges[b].append((a, lambda: symmetry(proof())))
        first += second
        self.classes.update(dict.fromkeys(second, first))
        return True

    def _close(self) -> bool:
        self._signatures.clear()
        pairs: dict[k.Expression, k.Pair] = {}
        changed = False
        for term in self.classes:
            if operands(term):
                twin = self._signatures.setdefault((type(term), *map(self.key, term.parts)), term)
                changed |= self._merge(twin, term, partial(self.congruent, twin, term))
            if isinstance(term, k.Pair):
                other = pairs.setdefault(self.key(term), term)
                for a, b, rule in zip(other.parts, term.parts, _PROJECTIONS, strict=True):
                    changed |= self._merge(a, b, partial(self._project, rule, other, term))
        return changed

    def _project(self, rule: Callable[[Theorem], Theorem], a: k.Pair, b: k.Pair) -> Theorem:
        return rule(self.prove(a, b))

    def congruent(self, a: k.Term, b: k.Term) -> Theorem:
        """Proves two terms of one constructor equal or equivalent, given that their parts are."""
        return equal_parts(type(a), list(map(self.prove, a.parts, b.parts)))

    def prove(self, a: k.Expression, b: k.Expression) -> Theorem:
        """Proves a = b, with the equations that it uses as hypotheses."""
        paths: dict[k.Expression, list[_Proof]] = {a: []}
        frontier = [a]
        while b not in paths:
            term = frontier.pop()
            for neighbour, proof in self._edges[term]:
                if neighbour not in paths:
                    paths[neighbour] = [*paths[term], proof]
                    frontier.append(neighbour)
        links = [proof() for proof in paths[b]]
        return reduce(transitivity, links) if links else rules.reflexivity((), a)
