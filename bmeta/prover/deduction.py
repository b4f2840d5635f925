"""Natural deduction on top of the kernel.

These rules take premises with any hypotheses and conclude under their union, so a proof can carry
just what it uses. `within` then gives a theorem the exact context that is wanted.
"""

from collections.abc import Sequence

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.notation.carriers import TRUE
from bmeta.notation.scope import terms_of


def within(g: Sequence[k.Predicate], th: Theorem) -> Theorem:
    return th if th.hypotheses == tuple(g) else rules.weaken(th, g)


def _union(*theorems: Theorem, without: k.Predicate | None = None) -> tuple[k.Predicate, ...]:
    return tuple({p: None for th in theorems for p in th.hypotheses if p is not without})


def aligned(a: Theorem, b: Theorem) -> tuple[Theorem, Theorem]:
    g = _union(a, b)
    return within(g, a), within(g, b)


def _ending_with(last: k.Predicate, a: Theorem, b: Theorem) -> tuple[Theorem, Theorem]:
    g = (*_union(a, b, without=last), last)
    return within(g, a), within(g, b)


def assume(p: k.Predicate) -> Theorem:
    """p ⊢ p"""
    return rules.hypothesis((p,), p)


def discharge(p: k.Predicate, th: Theorem) -> Theorem:
    """g, p ⊢ q  →  g ⊢ p ⇒ q"""
    return rules.implies_intro(within((*_union(th, without=p), p), th))


def deny(p: k.Predicate, yes: Theorem, no: Theorem) -> Theorem:
    """g, p ⊢ q  →  g, p ⊢ ¬q  →  g ⊢ ¬p"""
    return rules.not_intro(*_ending_with(p, yes, no))


def affirm(p: k.Predicate, yes: Theorem, no: Theorem) -> Theorem:
    """g, ¬p ⊢ q  →  g, ¬p ⊢ ¬q  →  g ⊢ p"""
    return rules.not_elim(*_ending_with(k.Not(p), yes, no))


def absurd(yes: Theorem, no: Theorem) -> Theorem:
    """g ⊢ q  →  g ⊢ ¬q  →  g ⊢ FALSE"""
    return deny(TRUE, yes, no)


def refute(p: k.Predicate, contradiction: Theorem) -> Theorem:
    """g, p ⊢ FALSE  →  g ⊢ ¬p"""
    return deny(p, rules.reflexivity((), k.Big()), contradiction)


def by_contradiction(p: k.Predicate, contradiction: Theorem) -> Theorem:
    """g, ¬p ⊢ FALSE  →  g ⊢ p"""
    return affirm(p, rules.reflexivity((), k.Big()), contradiction)


def cut(lemma: Theorem, th: Theorem) -> Theorem:
    """g ⊢ p  →  g, p ⊢ q  →  g ⊢ q"""
    p, q = lemma.conclusion, th.conclusion
    if p is k.Not(q):
        return affirm(q, th, assume(p))
    return affirm(q, lemma, deny(p, th, assume(k.Not(q))))


def detach(implication: Theorem, th: Theorem) -> Theorem:
    """g ⊢ p ⇒ q  →  g ⊢ p  →  g ⊢ q"""
    opened = rules.implies_elim(implication)
    if opened.hypotheses[-1] is not th.conclusion:
        raise k.RuleError("modus_ponens", "premise 2 is not the left side of premise 1")
    return cut(th, opened)


def conjoin(a: Theorem, b: Theorem) -> Theorem:
    return rules.and_intro(*aligned(a, b))


def double_negate(th: Theorem) -> Theorem:
    return deny(k.Not(th.conclusion), th, assume(k.Not(th.conclusion)))


def vacuously(p: k.Predicate, q: k.Predicate) -> Theorem:
    """¬p ⊢ p ⇒ q"""
    return discharge(p, affirm(q, assume(p), assume(k.Not(p))))


def cases(p: k.Predicate, if_so: Theorem, if_not: Theorem) -> Theorem:
    """g, p ⊢ q  →  g, ¬p ⊢ q  →  g ⊢ q"""
    negation = assume(k.Not(if_so.conclusion))
    return affirm(if_so.conclusion, deny(p, if_so, negation), deny(k.Not(p), if_not, negation))


def sides(th: Theorem) -> tuple[k.Term, k.Term]:
    """Returns the two sides of an equivalence or an equality."""
    match th.conclusion:
        case k.And(k.Implies(p, q), converse) if converse is k.Implies(q, p):
            return p, q
        case k.Eq(e, f):
            return e, f
    raise k.RuleError("congruence", "the premise is not an equivalence")


def forward(equivalence: Theorem, th: Theorem) -> Theorem:
    """g ⊢ p ⇔ q  →  g ⊢ p  →  g ⊢ q"""
    return detach(rules.and_left(equivalence), th)


def backward(equivalence: Theorem, th: Theorem) -> Theorem:
    """g ⊢ p ⇔ q  →  g ⊢ q  →  g ⊢ p"""
    return detach(rules.and_right(equivalence), th)


def equivalent(p: k.Predicate, q: k.Predicate, there: Theorem, back: Theorem) -> Theorem:
    """g, p ⊢ q  →  g, q ⊢ p  →  g ⊢ p ⇔ q"""
    return conjoin(discharge(p, there), discharge(q, back))


def fresh_for(*parts: Theorem | k.Term) -> int:
    return k.fresh_index(*[term for part in parts for term in terms_of(part)])
