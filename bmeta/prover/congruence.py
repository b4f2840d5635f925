"""Equivalent predicates give equivalent predicates and equal expressions, under any binders.

From `P <=> Q` and the template `{x | x : S & K}`, with the predicate variable K as its hole, it
derives `{x | x : S & P} = {x | x : S & Q}`.
"""

from collections.abc import Callable
from functools import reduce
from itertools import count

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.notation.scope import subterms
from bmeta.prover.deduction import assume, backward, equivalent, forward, fresh_for, sides, within
from bmeta.prover.quantifiers import specialise
from bmeta.prover.search.clauses import follows
from bmeta.prover.sets import equal_parts, in_comprehension, same, same_members

_Opened = tuple[int, ...]  # the fresh variable of each binder above, innermost first


def _under_forall(i: int, equivalence: Theorem) -> Theorem:
    left, right = (k.bind_forall(i, side) for side in sides(equivalence))  # type: ignore[arg-type]
    there = forward(equivalence, specialise(assume(left), k.Var(i)))
    back = backward(equivalence, specialise(assume(right), k.Var(i)))
    return equivalent(left, right, rules.forall_intro(there, i), rules.forall_intro(back, i))


def _under_comprehension(i: int, domains: Theorem, bodies: Theorem) -> Theorem:
    x = k.Var(i)
    left, right = map(k.bind_comprehension, (i, i), sides(domains), sides(bodies))  # type: ignore[arg-type]
    domain = equal_parts(k.In, [same(x), domains])
    facts = domain, in_comprehension(x, left), in_comprehension(x, right)
    return same_members(i, follows(k.iff(k.In(x, left), k.In(x, right)), bodies, *facts))


def _congruence(
    name: str, t: k.Term, at_hole: Callable[[_Opened], Theorem], first_fresh: int
) -> Theorem:
    hole, fresh = k.PredVar(name), count(first_fresh)

    def descend(t: k.Term, opened: _Opened) -> Theorem:
        if t is hole:
            return at_hole(opened)
        if hole not in subterms([t]):
            return same(t)
        if isinstance(t, k.Forall | k.Comprehension):
            i = next(fresh)
            bodies = descend(k.inst(k.Var(i), 1, t.body), (i, *opened))
            if isinstance(t, k.Forall):
                return _under_forall(i, bodies)
            return _under_comprehension(i, descend(t.domain, opened), bodies)
        parts = [descend(part, opened) for part in t.parts]
        if isinstance(t, k.And | k.Implies | k.Not):
            left, right = (type(t)(*side) for side in zip(*map(sides, parts), strict=True))
            return follows(k.iff(left, right), *parts)
        return equal_parts(type(t), parts)

    return descend(t, ())


def _require_equivalence(rule: str, th: Theorem) -> None:
    if isinstance(sides(th)[0], k.Expression):
        raise k.RuleError(rule, "the premise is not an equivalence")


def substitution_congruence(equivalence: Theorem, name: str, t: k.Term) -> Theorem:
    """g ⊢ p1 ⇔ p2  →  g ⊢ ⟨k :≡ p1⟩t ⇔ ⟨k :≡ p2⟩t, with = if `t` is an expression"""
    _require_equivalence("substitution_congruence", equivalence)
    th = _congruence(name, t, lambda _: equivalence, fresh_for(equivalence, t))
    return within(equivalence.hypotheses, th)


def graft_congruence(equivalence: Theorem, name: str, t: k.Term) -> Theorem:
    """⊢ p1 ⇔ p2  →  ⊢ ⟨k ◁ p1⟩t ⇔ ⟨k ◁ p2⟩t, with = if `t` is an expression"""
    _require_equivalence("graft_congruence", equivalence)
    if equivalence.hypotheses:
        fault = "the premise has hypotheses, which a binder may capture"
        raise k.RuleError("graft_congruence", fault)
    indexes = range(1, fresh_for(equivalence))
    closed = reduce(rules.forall_intro, indexes, equivalence)

    def at_hole(opened: _Opened) -> Theorem:
        # Under the binders, the first indexes are theirs and the others are lower.
        th = closed
        for i in reversed(indexes):
            th = specialise(th, k.Var(opened[i - 1] if i <= len(opened) else i - len(opened)))
        return th

    return _congruence(name, t, at_hole, fresh_for(equivalence, t))
