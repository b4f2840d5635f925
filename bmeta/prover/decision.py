"""The B-Book's decision procedure for the propositional calculus.

It rewrites the goal by its outermost connectives, and moves only literals to the hypotheses.
Anything that is not a connective is an atom.
"""

from bmeta import kernel as k
from bmeta.kernel import And, Implies, Not, Theorem, rules
from bmeta.prover.deduction import (
    affirm,
    assume,
    cases,
    conjoin,
    deny,
    detach,
    discharge,
    double_negate,
    vacuously,
    within,
)

_Literals = frozenset[k.Predicate]


class _Falsifiable(Exception):
    """A branch ended on a literal that its consistent hypotheses do not contain."""


def _prove(known: _Literals, goal: k.Predicate) -> Theorem:
    match goal:
        case And(p, q):
            return conjoin(_prove(known, p), _prove(known, q))
        case Implies(p, r):
            return discharge(p, _prove_assuming(known, p, r))
        case Not(Not(p)):
            return double_negate(_prove(known, p))
        case Not(And(p, q) as both):
            not_q = detach(_prove(known, Implies(p, Not(q))), rules.and_left(assume(both)))
            return deny(both, rules.and_right(assume(both)), not_q)
        case Not(Implies(p, q) as implication):
            q_holds = detach(assume(implication), _prove(known, p))
            return deny(implication, q_holds, _prove(known, Not(q)))
    if goal not in known:
        raise _Falsifiable
    return assume(goal)


def _prove_assuming(known: _Literals, antecedent: k.Predicate, r: k.Predicate) -> Theorem:
    """known, antecedent ⊢ r"""
    assumed = assume(antecedent)

    def using(lemma: Theorem, then: k.Predicate = r) -> Theorem:
        return detach(_prove(known, Implies(lemma.conclusion, then)), lemma)

    match antecedent:
        case And(_, q):
            return detach(using(rules.and_left(assumed), Implies(q, r)), rules.and_right(assumed))
        case Implies(p, _):
            return cases(p, using(rules.implies_elim(assumed)), using(assume(Not(p))))
        case Not(Not(p)):
            return using(affirm(p, assume(Not(p)), assumed))
        case Not(And(p, q)):
            not_q = deny(q, conjoin(assume(p), assume(q)), assumed)
            if p is q:
                return using(not_q)
            return cases(p, using(not_q), using(assume(Not(p))))
        case Not(Implies(p, q)):
            holds, fails = not_implies_elim(assumed)
            return detach(using(holds, Implies(Not(q), r)), fails)
        case Not(p) if p in known:
            return affirm(r, assume(p), assumed)
    if Not(antecedent) in known:
        return affirm(r, assumed, assume(Not(antecedent)))
    return _prove(known | {antecedent}, r)


def not_implies_elim(th: Theorem) -> tuple[Theorem, Theorem]:
    """g ⊢ ¬(p ⇒ q)  →  g ⊢ p  and  g ⊢ ¬q"""
    p, q = th.conclusion.parts[0].parts
    trivially = rules.implies_intro(rules.hypothesis((q, p), q))
    return affirm(p, vacuously(p, q), th), deny(q, trivially, th)


def decide(goal: k.Sequent) -> Theorem | None:
    """Proves the goal if its propositional skeleton is valid, and else returns None."""
    claim = goal.conclusion
    for hypothesis in reversed(goal.hypotheses):
        claim = Implies(hypothesis, claim)
    try:
        th = _prove(frozenset(), claim)
    except _Falsifiable:
        return None
    for _ in goal.hypotheses:
        th = rules.implies_elim(th)
    return within(goal.hypotheses, th)
