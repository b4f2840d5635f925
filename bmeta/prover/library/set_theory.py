"""The B-Book's own forms of two rules, and the two theorems that its product rule lacks."""

from typing import Any

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.prover.deduction import aligned, assume, backward, conjoin, discharge, forward
from bmeta.prover.library.statement import state, stated
from bmeta.prover.search.clauses import follows
from bmeta.prover.sets import (
    in_comprehension,
    in_powerset,
    own_subset,
    pair_in_product,
    product_monotone,
    replace,
    symmetry,
)

state("inclusion_reflexive", "G |- S : POW(S)", lambda m: own_subset(m.S))


@stated(r"G |- (!x.(x : S => x : T) & !x.(x : T => x : S)) <=> (S = T) where x \ S, T")
def book_extensionality(m: Any) -> Theorem:
    there, back, equal = k.In(m.S, k.Pow(m.T)), k.In(m.T, k.Pow(m.S)), k.Eq(m.S, m.T)
    both = rules.extensionality(*aligned(assume(there), assume(back)))
    inclusions = conjoin(
        replace(assume(equal), own_subset(m.S), lambda hole: k.In(m.S, k.Pow(hole))),
        replace(assume(equal), own_subset(m.S), lambda hole: k.In(hole, k.Pow(m.S))),
    )
    facts = discharge(there, discharge(back, both)), discharge(equal, inclusions)
    return follows(m.claim, *facts, in_powerset(m.S, m.T), in_powerset(m.T, m.S))


state(
    "book_product",
    "G |- (E |-> F : S * T) <=> (E : S & F : T)",
    lambda m: pair_in_product(m.E, m.F, m.S, m.T),
)


@stated("G |- E |-> F = E2 |-> F2 => E = E2 & F = F2")
def pairs_injective(m: Any) -> Theorem:
    equal = assume(m.claim.left)
    return discharge(m.claim.left, conjoin(rules.pair_left(equal), rules.pair_right(equal)))


state(
    "product_monotone",
    "G |- S : POW(U) & T : POW(V) => S * T : POW(U * V)",
    lambda m: product_monotone(m.U, m.V, m.S, m.T),
)


def injectivity_from_book_rule(
    e: k.Expression, f: k.Expression, e2: k.Expression, f2: k.Expression
) -> Theorem:
    """Two instances of the B-Book's product rule ⊢ e ↦ f = e2 ↦ f2 ⇒ e = e2 ∧ f = f2.

    It uses none of `pair_left`, `pair_right` and `product`.
    """
    s, t = (k.Comprehension(k.Pow(a), k.Eq(k.Var(1), k.lift(a))) for a in (e, f))

    def book_rule(a: k.Expression, b: k.Expression) -> Theorem:
        return assume(k.iff(k.In(k.Pair(a, b), k.Product(s, t)), k.And(k.In(a, s), k.In(b, t))))

    def in_singleton(a: k.Expression, singleton: k.Comprehension) -> Theorem:
        meaning = conjoin(own_subset(a), rules.reflexivity((), a))
        return backward(in_comprehension(a, singleton), meaning)

    def only_member(member: Theorem) -> Theorem:
        meaning = forward(in_comprehension(*member.conclusion.parts), member)
        return symmetry(rules.and_right(meaning))

    equal = k.Eq(k.Pair(e, f), k.Pair(e2, f2))
    ours = backward(book_rule(e, f), conjoin(in_singleton(e, s), in_singleton(f, t)))
    moved = replace(assume(equal), ours, lambda h: k.In(h, k.Product(s, t)))
    theirs = forward(book_rule(e2, f2), moved)
    left, right = only_member(rules.and_left(theirs)), only_member(rules.and_right(theirs))
    return discharge(equal, conjoin(left, right))
