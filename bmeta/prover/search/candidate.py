"""A candidate model, made of the literals that the SAT solver's answer relies on.

Its elements are the terms that those literals mention, and an atom that they leave open is false.
"""

import math
from collections.abc import Mapping
from itertools import product, starmap
from typing import TYPE_CHECKING, Any

from bmeta import kernel as k
from bmeta.notation.types import Type
from bmeta.prover.cached_operations import CachedOperations
from bmeta.prover.search.equality import CongruenceClosure

if TYPE_CHECKING:
    from bmeta.prover.search.first_order import FirstOrderSearch

Chain = list[tuple[k.Forall, k.Expression]]
DEFINED_SETS = (k.Comprehension, k.Pow, k.Product)


class Expansions:
    """Builds instances and unfoldings, each once."""

    def __init__(self, cached: CachedOperations) -> None:
        self.cached, self.ground = cached, cached.ground

    def instance(self, universal: k.Forall, e: k.Expression) -> k.Predicate:
        instance: k.Predicate = self.cached.inst(e, 1, universal.body)
        return instance

    def definition(self, e: k.Expression, s: k.Expression) -> k.Predicate:
        """Returns the right side of `sets.unfold`, without the cost of its proof."""
        x, y, lift = k.Var(2), k.Var(1), self.cached.lift
        match s, e:
            case k.Pow(of), _:
                return k.Forall(k.Implies(k.In(y, lift(e)), k.In(y, lift(of))))
            case k.Product(left, right), k.Pair(first, second):
                return k.And(k.In(first, left), k.In(second, right))
            case k.Product(left, right), _:
                inner = k.And(k.In(y, lift(right, 2)), k.Eq(lift(e, 2), k.Pair(x, y)))
                return k.exists(k.And(k.In(y, lift(left)), k.exists(inner)))
        return k.And(k.In(e, s.parts[0]), self.cached.inst(e, 1, s.parts[1]))


class CandidateModel:
    def __init__(self, literals: Mapping[k.Predicate, bool], search: "FirstOrderSearch") -> None:
        self.search, self.sorts, self.expansions = search, search.sorts, search.expansions
        self.terms = dict.fromkeys(e for atom in literals for e in self.expansions.ground(atom))
        equations = [atom for atom, value in literals.items() if value and isinstance(atom, k.Eq)]
        self.equalities = CongruenceClosure(self.terms, equations)
        self.members = {
            self.key(a): a for a, value in literals.items() if value and isinstance(a, k.In)
        }
        self.literals, self._truths = literals, dict(literals)
        self._nesting = 0
        self.age, self._offers = search.age, dict[Type, list[k.Expression]]()
        self.domains: dict[Type, dict[Any, k.Expression]] = {}
        for term in sorted(self.terms, key=self.age):
            domain = self.domains.setdefault(self.sorts.of(term), {})
            domain.setdefault(self.equalities.key(term), term)

    def key(self, atom: k.Predicate) -> tuple[Any, ...]:
        return tuple(map(self.equalities.key, atom.parts))

    def definitions_of(self, s: k.Expression) -> list[k.Expression]:
        """Returns the sets equal to `s` whose members have a definition."""
        return [t for t in self.equalities.classes.get(s, [s]) if isinstance(t, DEFINED_SETS)]

    def offers(self, sort: Type) -> list[k.Expression]:
        """Returns the terms of a sort, with every pair, even one that nothing mentions yet."""
        terms = list(self.domains.get(sort, {}).values())
        if sort.kind == "*":
            terms += starmap(k.Pair, product(*map(self.domain, sort.args)))
        return terms

    def domain(self, sort: Type) -> list[k.Expression]:
        """Returns the terms to try for a sort, oldest first. There is at least one."""
        if sort not in self._offers:
            terms = dict.fromkeys(self.offers(sort))
            self._offers[sort] = sorted(terms, key=self.age) or [self.search.inhabitant(sort)]
        return self._offers[sort]

    def violation(self, p: k.Predicate, max_age: float = math.inf) -> Chain | None:
        """Finds terms for the leading universals of `p` that make it false here."""
        while isinstance(p, k.Not) and isinstance(p.body, k.Not):
            p = p.body.body
        if not isinstance(p, k.Forall):
            return None if self.truth(p) else []
        for term in self.domain(self.sorts.of(p)):
            self.search.tick()
            if self.age(term) > max_age:
                break
            rest = self.violation(self.expansions.instance(p, term), max_age)
            if rest is not None:
                return [(p, term), *rest]
        return None

    def truth(self, p: k.Predicate) -> bool:
        if p not in self._truths:
            self._truths[p] = False  # a set may be defined by itself
            self._nesting += 1
            self._truths[p] = self._nesting < 200 and self.evaluate(p)
            self._nesting -= 1
        return self._truths[p]

    def evaluate(self, p: k.Predicate) -> bool:
        match p:
            case k.Not(q):
                return not self.truth(q)
            case k.And(q, r):
                return self.truth(q) and self.truth(r)
            case k.Implies(q, r):
                return not self.truth(q) or self.truth(r)
            case k.Forall():
                return self.violation(p) is None
            case k.Eq():
                return bool(self.key(p)[0] == self.key(p)[1])
            case k.In(e, s) if self.key(p) not in self.members:
                defined = [s] if isinstance(s, DEFINED_SETS) else self.definitions_of(s)
                return bool(defined) and self.truth(self.expansions.definition(e, defined[0]))
        return isinstance(p, k.In)
