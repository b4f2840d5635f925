"""Proves that a term is in the set of its type, from the typing hypotheses of a sequent.

From `x : TYPE1` and `S <: TYPE1` it derives `x |-> S : TYPE1 * POW(TYPE1)`. Each definition of set
theory holds only within such a set, so each use of one needs this.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.notation.carriers import FALSE, carriers_declared, inhabited, type_named_by, type_set
from bmeta.notation.types import BIG, Type, pair_of, set_of
from bmeta.prover import sets
from bmeta.prover.cached_operations import CachedOperations
from bmeta.prover.deduction import affirm, aligned, assume, deny, forward
from bmeta.prover.quantifiers import specialise, witness


def _carrier_has_a_member(carrier: k.Expression) -> Theorem:
    i, none = k.fresh_index(carrier), k.Forall(k.Not(k.In(k.Var(1), k.lift(carrier))))
    empty, x = k.Comprehension(carrier, FALSE), k.Var(i)
    absurd = affirm(k.In(x, empty), assume(k.In(x, carrier)), specialise(assume(none), x))
    both = aligned(sets.include(i, carrier, absurd), sets.within_its_domain(empty))
    return deny(none, rules.extensionality(*both), assume(inhabited(carrier)))


class Typing:
    """Reads the typing hypotheses. It names a given set by the index of its carrier."""

    def __init__(self, hypotheses: Sequence[k.Predicate]) -> None:
        self.cached = CachedOperations()
        self.carriers = {index: str(index) for index in carriers_declared(hypotheses)}
        self.variables: dict[k.Expression, Type] = {}
        self.guessed: dict[k.Expression, Type] = {}  # of variables that have no typing hypothesis
        self.hypotheses = {inhabited(k.Var(index)) for index in self.carriers}
        self.named_by: Callable[[k.Term], Type | None] = cache(self._named_by)
        self.set_of: Callable[[Type], k.Expression] = cache(lambda t: type_set(t, int))
        self.proof: Callable[[k.Expression, Type], Theorem] = cache(self._proof)
        self.existence: Callable[[Type], Theorem] = cache(self._existence)
        for p in hypotheses:
            match p:
                case k.In(k.Var(index) as v, s) if index not in self.carriers:
                    if (t := self.named_by(s)) and self.variables.setdefault(v, t) == t:
                        self.hypotheses.add(p)

    def _named_by(self, s: k.Term) -> Type | None:
        return type_named_by(s, self.carriers.get)

    def type_of(self, e: k.Expression) -> Type | None:
        """Guesses a type from the form of `e`. Only `proof` shows that it is right."""
        if isinstance(e, k.Comprehension):
            return self.type_of(e.domain)
        if named := self.named_by(e):
            return set_of(named)
        match e, [self.type_of(part) for part in e.parts]:
            case k.Var(), _:
                return self.variables.get(e) or self.guessed.get(e)
            case k.BigElement(), _:
                return BIG
            case k.Pair(), [Type() as left, Type() as right]:
                return pair_of(left, right)
            case k.Choice(), [Type("POW", (element,))]:
                return element
            case k.Pow(), [Type("POW") as of]:
                return set_of(of)
            case k.Product(), [Type("POW", (left,)), Type("POW", (right,))]:
                return set_of(pair_of(left, right))
        return None

    def claim(self, e: k.Expression, t: Type) -> k.Predicate:
        return k.In(e, self.set_of(t))

    def _parts(self, e: k.Expression, t: Type) -> list[tuple[k.Expression, Type]] | None:
        """Returns the typings from which this one follows by its form, or None if it does not."""
        element = t.element if t.kind == "POW" else None
        match e:
            case _ if self.variables.get(e) == t or (element and self.named_by(e) == element):
                return []
            case k.BigElement() if t == BIG:
                return []
            case k.Pair() if t.kind == "*":
                return list(zip(e.parts, t.args, strict=True))
            case k.Comprehension(domain, _) if element:
                return [] if self.named_by(domain) == element else [(domain, t)]
            case k.Pow(of) if element and element.kind == "POW":
                return [(of, element)]
            case k.Product() if element and element.kind == "*":
                return list(zip(e.parts, map(set_of, element.args), strict=True))
        return None

    def needs(self, e: k.Expression, t: Type) -> list[k.Predicate]:
        """Returns what `proof` assumes besides typing hypotheses: `choice(S)` may be anything."""
        if (parts := self._parts(e, t)) is None:
            return [self.claim(e, t)]
        return [need for part in parts for need in self.needs(*part)]

    def _proof(self, e: k.Expression, t: Type) -> Theorem:
        if (parts := self._parts(e, t)) is None or self.variables.get(e) == t:
            return assume(self.claim(e, t))
        known = [self.proof(*part) for part in parts]
        match e:
            case k.BigElement(name):
                return rules.big_member((), name)
            case k.Pair():
                return sets.pair_into_product(*known)
            case k.Comprehension():
                th = sets.within_its_domain(e)
                return sets.inclusion_chain(th, known[0]) if known else th
            case k.Pow() if known:
                return sets.powersets_included(known[0])
            case k.Product() if known:
                return sets.products_included(*known)
        return sets.own_subset(e)

    def _existence(self, t: Type) -> Theorem:
        """⊢ ∃x·x ∈ t, for a type that is no product"""
        if t.kind == "given":
            return _carrier_has_a_member(self.set_of(t))
        member = k.BigElement("j") if t == BIG else self.set_of(t.element)
        return witness(self.proof(member, t), member, k.In(k.Var(1), k.lift(self.set_of(t))))

    def of_member(self, membership: Theorem, t: Type) -> Theorem:
        """g ⊢ e ∈ s  →  g ⊢ e ∈ t, for a set `s` of such members"""
        e, s = membership.conclusion.parts
        if isinstance(s, k.Comprehension) and self.named_by(s.domain) == t:
            return rules.and_left(forward(sets.in_comprehension(e, s), membership))
        return sets.widened(self.proof(s, set_of(t)), membership)

    def of_components(self, typed: Theorem) -> Iterator[Theorem]:
        """Yields e ↦ f ∈ s×t, then e ∈ s and f ∈ t, and so on down."""
        yield typed
        match typed.conclusion:
            case k.In(k.Pair(e, f), k.Product(s, t)):
                both = forward(sets.pair_in_product(e, f, s, t), typed)
                yield from self.of_components(rules.and_left(both))
                yield from self.of_components(rules.and_right(both))
