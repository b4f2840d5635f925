"""The kernel's boolean functions against inductive definitions, written apart from them."""

import copy
import pickle

from hypothesis import given

from bmeta import kernel as k
from bmeta.strategies import indexes, predicates, terms
from bmeta.strategies.neighbours import long_contexts, randoms
from bmeta.strategies.tape import built


def derives_not_free(i, t):
    """Searches for a derivation by the paper's rules, as a list of open goals."""
    goals = [(i, t)]
    while goals:
        match goals.pop():
            case (_, k.Big() | k.BigElement() | k.PredVar()):
                pass
            case (i, k.Var(j)) if i != j:
                pass
            case (i, k.Forall(p)):
                goals.append((i + 1, p))
            case (i, k.Comprehension(e, p)):
                goals += [(i, e), (i + 1, p)]
            case (i, k.Not(a) | k.Choice(a) | k.Pow(a)):
                goals.append((i, a))
            case (i, k.And() | k.Implies() | k.Eq() | k.In() | k.Pair() | k.Product() as binary):
                goals += [(i, binary.left), (i, binary.right)]
            case _:
                return False
    return True


def derives_equal(t, u):
    if type(t) is not type(u):
        return False
    fields = [(getattr(t, name), getattr(u, name)) for name in t.__match_args__]
    return all(derives_equal(a, b) if isinstance(a, k.Term) else a == b for a, b in fields)


def derives_member(p, g):
    return any(derives_equal(p, q) for q in g)


def fold(decide, items):
    return all(map(decide, items))


def _sublist(g, stranger, random):
    pool = [*g, *g, *g, stranger]
    return tuple(random.choices(pool, k=random.choice((0, 1, 2, 3, 4, 12)))), g


def sublists():
    """Draws a list, and a second one mostly made of its members."""
    return built(_sublist, long_contexts(), predicates(4), randoms())


@given(indexes(), terms())
def test_not_free_decides_its_rules(i, t):
    r"""not_free(i, t) ↔ i \ t is derivable"""
    assert k.not_free(i, t) == derives_not_free(i, t)


@given(indexes(), terms(), terms(4), terms(4))
def test_equality_decides_structural_equality(cutoff, t, u, v):
    """t == u ↔ they have the same constructor and equal parts"""
    for a, b in [(t, k.lift(t, cutoff)), (u, v), (t, u)]:
        assert (a == b) == derives_equal(a, b)


@given(terms())
def test_a_rebuilt_term_is_equal_and_hashes_alike(t):
    """A term built again from its parts is the same term"""
    for rebuilt in (copy.deepcopy(t), pickle.loads(pickle.dumps(t))):
        assert rebuilt == t
        assert hash(rebuilt) == hash(t)


@given(sublists())
def test_member_decides_membership(lists):
    """member(p, g) ↔ p is the head of g, or a member of its tail"""
    candidates, g = lists
    for p in (*candidates, k.PredVar("P")):
        assert k.member(p, g) == derives_member(p, g)


@given(sublists())
def test_included_is_the_fold_of_membership(lists):
    """included(g1, g2) ↔ Fold(· ∈ g2)(g1)"""
    g1, g2 = lists
    assert k.included(g1, g2) == fold(lambda p: derives_member(p, g2), g1)


@given(indexes(), long_contexts())
def test_not_free_in_all_is_the_fold_of_non_freeness(i, g):
    r"""i \ g ↔ Fold(i \ ·)(g)"""
    assert k.not_free_in_all(i, g) == fold(lambda p: derives_not_free(i, p), g)
