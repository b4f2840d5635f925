"""Congruence for predicate substitution and for grafting."""

from hypothesis import given

from bmeta import kernel as k
from bmeta import prover
from bmeta.decide.clock import Clock
from bmeta.decide.engine import decide
from bmeta.decide.limits import QUICK
from bmeta.decide.portfolio import SMALL_MODELS, select
from bmeta.decide.problem import Problem
from bmeta.notation import Scope
from bmeta.notation.inference import infer
from bmeta.prover.deduction import assume
from bmeta.strategies import contexts, model_lists, predicates, terms, typed_predicates
from bmeta.testing import assert_holds, control, effort, named_graft, named_substitute_predicate


def also_as_a_domain(t):
    """Makes a comprehension the domain of another, since a hole seldom falls there by itself."""
    return k.Comprehension(t, k.PredVar("Q")) if isinstance(t, k.Comprehension) else t


def related(left, right):
    return k.iff(left, right) if isinstance(left, k.Predicate) else k.Eq(left, right)


@effort(0.3)
@given(contexts(2), predicates(4), predicates(4), terms(14))
def test_substitution_congruence(g, p1, p2, t):
    """g ⊢ p1 ⇔ p2 → g ⊢ ⟨k :≡ p1⟩t ⇔ ⟨k :≡ p2⟩t, with = for an expression"""
    g, t = (*g, k.iff(p1, p2)), also_as_a_domain(t)
    theorem = prover.substitution_congruence(k.rules.hypothesis(g, g[-1]), "P", t)
    claim = related(*[named_substitute_predicate("P", p, t) for p in (p1, p2)])
    assert theorem.sequent == (g, claim)


@effort(0.3)
@given(predicates(5), terms(14))
def test_graft_congruence(p, t):
    """⊢ p ⇔ ¬¬p → ⊢ ⟨k ◁ p⟩t ⇔ ⟨k ◁ ¬¬p⟩t, with = for an expression"""
    t = also_as_a_domain(t)
    theorem = prover.graft_congruence(prover.derive("double_negation", P=p), "P", t)
    assert theorem.sequent == ((), related(*[named_graft("P", q, t) for q in (p, k.Not(k.Not(p)))]))


def test_graft_congruence_refuses_hypotheses():
    """Grafting congruence needs a premise without hypotheses"""
    try:
        prover.graft_congruence(assume(k.iff(k.PredVar("Q"), k.PredVar("R"))), "P", k.PredVar("P"))
    except k.RuleError:
        return
    raise AssertionError("a premise with hypotheses was accepted")


def test_the_paper_s_substitution_example():
    """From y ≤ x ⇔ y = 0, rewrite under ∀v and {t | ...}; ≤, ℕ and 0 are free variables"""
    scope = Scope()
    equivalence = "(y |-> x : leq) <=> (y = zero)"
    g, claim = scope.sequent(f"x = zero, y : Nat, {equivalence} |- {equivalence}")
    around = "!v.(v : {{t | t : Nat & (t |-> y : leq & {})}})".format
    theorem = prover.substitution_congruence(
        k.rules.hypothesis(g, claim), "K", scope.predicate(around("K"))
    )
    expected = scope.predicate(f"{around('y |-> x : leq')} <=> {around('y = zero')}")
    assert theorem.sequent == (g, expected)


def test_the_paper_s_grafting_example():
    """A double negation goes, though its variable is bound around it"""
    scope = Scope()
    twice = k.Not(k.Not(k.In(k.Var(1), k.Var(4))))
    equivalence = prover.decide(k.Sequent((), k.iff(twice, twice.body.body)))
    theorem = prover.graft_congruence(equivalence, "K", k.Forall(k.PredVar("K")))
    assert theorem.sequent == scope.sequent("|- !a.(not(not(a : S))) <=> !a.(a : S)")


def _for_members_of_t(p):
    return k.Forall(k.Implies(k.In(k.Var(1), k.Var(5)), p))


@control
@given(typed_predicates(0), model_lists())
def test_grafting_congruence_holds_under_hypotheses(p, models):
    """False: g ⊢ p1 ⇔ p2 → g ⊢ ⟨k ◁ p1⟩t ⇔ ⟨k ◁ p2⟩t holds"""
    p1, p2, t = k.Eq(k.Var(1), k.Var(2)), k.PredVar("Q"), _for_members_of_t(k.PredVar("K"))
    claim = k.iff(k.graft("K", p1, t), k.graft("K", p2, t))
    assert_holds(k.Sequent((p, k.iff(p1, p2)), claim), models)


@control
def test_grafting_into_a_theorem_gives_a_theorem():
    """False: ⊢ π ⇒ ∀π stays true when 1 ∈ 2 is grafted for π"""
    hole = k.PredVar("K")
    theorem = k.rules.implies_intro(k.rules.forall_intro(assume(hole), 1))
    grafted = k.graft("K", k.In(k.Var(1), k.Var(2)), theorem.conclusion)
    # x ∈ y ⇒ ∀a·a ∈ x has a type of its own, which is not the signature's.
    reading = infer(Scope().named([grafted]))
    assert decide(Problem(reading.formulas, Clock(600)), select(QUICK, SMALL_MODELS)) is None
