"""What the B-Book's product rule does and does not yield."""

from hypothesis import given
from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta.prover.library.set_theory import injectivity_from_book_rule
from bmeta.strategies import expressions
from bmeta.testing import control, effort

EMPTY = frozenset()


def hereditary(code):
    """Decodes a set as Ackermann does: set n has set m as a member if bit m of n is set."""
    return frozenset(hereditary(bit) for bit in range(code.bit_length()) if code >> bit & 1)


def pair(a, b):
    return frozenset({frozenset({a}), frozenset({a, b})})


def odd_product(s, t):
    """Returns the true product, and also the non-pair ∅ when s is empty."""
    return frozenset(pair(a, b) for a in s for b in t) | (EMPTY if s else {EMPTY})


elements, sets = st.integers(0, 4).map(hereditary), st.integers(0, 31).map(hereditary)


@given(elements, elements, sets, sets)
def test_the_odd_product_obeys_the_book_s_rule(e, f, s, t):
    """With Kuratowski pairs and the odd product, (E ↦ F) ∈ S×T ⇔ E ∈ S ∧ F ∈ T"""
    assert (pair(e, f) in odd_product(s, t)) == (e in s and f in t)


@control
@given(sets, sets, sets, sets)
def test_the_odd_product_is_monotone(s, t, u, v):
    """False: S ⊆ U ∧ T ⊆ V ⇒ S×T ⊆ U×V, for the odd product"""
    assert odd_product(s, t) <= odd_product(s | u, t | v)


def is_instance_of_the_book_rule(p):
    match p:
        case k.And(k.Implies(k.In(k.Pair(e, f), k.Product(s, t)) as membership, _), _):
            return p is k.iff(membership, k.And(k.In(e, s), k.In(f, t)))
    return False


@effort(0.2)
@given(expressions(4), expressions(4), expressions(4), expressions(4))
def test_the_book_s_rule_yields_injectivity(e, f, e2, f2):
    """Instances of the B-Book's rule ⊢ E ↦ F = E' ↦ F' ⇒ E = E' ∧ F = F', by the other 19 rules"""
    theorem = injectivity_from_book_rule(e, f, e2, f2)
    claim = k.Implies(k.Eq(k.Pair(e, f), k.Pair(e2, f2)), k.And(k.Eq(e, e2), k.Eq(f, f2)))
    assert theorem.conclusion == claim
    assert all(map(is_instance_of_the_book_rule, theorem.hypotheses))
    assert not {step.rule for step in k.steps(theorem)} & {"pair_left", "pair_right", "product"}
