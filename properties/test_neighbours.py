"""The kernel tells apart what differs in one place, however deep in a term or a context."""

from contextlib import suppress
from itertools import product
from random import Random

from hypothesis import given

from bmeta import kernel as k
from bmeta.kernel.rules import hypothesis
from bmeta.properties.support import without
from bmeta.strategies import derivations, indexes
from bmeta.strategies.neighbours import anywhere, long_contexts, neighbour, twin_contexts, twins
from bmeta.strategies.tape import picks
from bmeta.testing import effort, exhaustive, named_substitute, provided, refuses

places = picks(range(64))


def inserted(g, place, *items):
    at = place * len(g) // 63
    return (*g[:at], *items, *g[at:])


@given(twins(k.Predicate), long_contexts(), places)
def test_a_neighbour_is_no_member(pair, g, place):
    """p ∈ g and g1 ⊆ g2 hold of p itself, and not of a predicate that differs in one place"""
    p, q = pair
    assert p is not q
    assert p != q
    provided(q not in g and p not in g)
    with_p, with_q = inserted(g, place, p), inserted(g, 63 - place, q)
    assert hypothesis(with_p, p).sequent == (with_p, p)
    assert refuses("hypothesis", with_p, q)
    theorem = k.rules.reflexivity(with_p, k.Big())
    assert refuses("weaken", theorem, with_q)
    assert k.rules.weaken(theorem, (p, *with_q)[::-1]).hypotheses == (p, *with_q)[::-1]


@effort(2)
@given(twin_contexts())
def test_two_premises_need_the_very_same_context(pair):
    """No rule joins premises whose hypotheses differ in one place, or only in their order"""
    e = k.Var(1)
    equal, within = k.Eq(e, e), k.In(e, k.Pow(e))
    g1, g2 = ((equal, *g, within, k.Not(equal)) for g in pair)
    for rule, p, q, rest in [
        ("and_intro", equal, within, ()),
        ("not_intro", equal, k.Not(equal), ()),
        ("not_elim", equal, k.Not(equal), ()),
        ("extensionality", within, within, ()),
        ("leibniz", equal, equal, (1, equal)),
    ]:
        assert refuses(rule, hypothesis(g1, p), hypothesis(g2, q), *rest)
        assert refuses(rule, hypothesis(g2, p), hypothesis(g1, q), *rest)
        longer = (*g1, g1[-1])
        assert refuses(rule, hypothesis(g1, p), hypothesis(longer, q), *rest)
        assert refuses(rule, hypothesis(longer, p), hypothesis(g1, q), *rest)


@given(twins(k.Predicate), indexes())
def test_a_premise_needs_the_very_predicate(pair, i):
    """[¬p], [¬n], ∀ elimination and Leibniz refuse a premise that is nearly the right one"""
    p, q = pair
    e = k.Var(500)
    g = (p, q, k.Eq(e, e), k.Forall(without(1, q)), k.Forall(q), k.Not(k.Not(k.Not(p))), k.Not(q))
    at_p, at_q, equality, idle, universal, thrice, denial = (hypothesis(g, h) for h in g)
    for rule in ("not_intro", "not_elim"):
        assert refuses(rule, at_p, denial)
        assert refuses(rule, at_p, thrice)
        assert refuses(rule, denial, at_q)
    assert refuses("forall_elim", idle, 500, p, e)
    assert refuses("forall_elim", at_q, i, q, e) == (q is not k.bind_forall(i, q))
    assert refuses("leibniz", equality, at_q, 500, p)
    assert refuses("leibniz", equality, universal, i, p) == (
        named_substitute(i, e, p) is not k.Forall(q)
    )


@given(twins(k.Expression))
def test_a_premise_needs_the_very_expression(pair):
    """Extensionality and Leibniz refuse a premise that is nearly the right one"""
    e, f = pair
    s = k.Var(500)
    g = (k.In(e, k.Pow(s)), k.In(s, k.Pow(f)), k.Eq(e, s), k.In(f, s))
    inclusion, converse, equality, member = (hypothesis(g, h) for h in g)
    assert refuses("extensionality", inclusion, converse)
    assert refuses("extensionality", converse, inclusion)
    assert refuses("leibniz", equality, member, 501, k.In(k.Var(501), s))


@effort(0.3)
@given(long_contexts(), places)
def test_a_context_holds_predicates_only(g, place):
    """A rule refuses a context with an expression anywhere in it"""
    assert refuses("reflexivity", inserted(g, place, k.Big()), k.Big())


@given(derivations(max_moves=3), picks(range(99)), picks((0, 1, 2, 5, 12, 40, 130)))
def test_replay_finds_a_slight_forgery(theorem, seed, above):
    """A step that claims nearly what its rule gives does not replay, however far from the end"""
    random = Random(seed)
    g, p = theorem.sequent
    lies = [("conclusion", neighbour(p, random)), ("hypotheses", (*g, *g[-1:]) or (p,))]
    if g:
        place = anywhere(random, len(g))
        lies.append(("hypotheses", (*g[:place], neighbour(g[place], random), *g[place + 1 :])))
        lies.append(("hypotheses", g[:place] + g[place + 1 :]))
        if g != g[::-1]:
            lies.append(("hypotheses", g[::-1]))
    forged = object.__new__(k.Theorem)
    for slot in k.Theorem.__slots__:
        object.__setattr__(forged, slot, getattr(theorem, slot))
    object.__setattr__(forged, *random.choice(lies))
    # It is buried as the second premise of a step that then drops it, beside its honest twin.
    wide = (*g, *forged.hypotheses)
    last = k.rules.and_left(
        k.rules.and_intro(k.rules.weaken(theorem, wide), k.rules.weaken(forged, wide))
    )
    for _ in range(above):
        last = k.rules.weaken(last, wide)
    with suppress(k.RuleError):
        k.replay(last)
        raise AssertionError("the forgery replayed")


_P, _R, _X, _Y = k.PredVar("P"), k.PredVar("R"), k.Var(1), k.Var(2)
_SIBLINGS = {
    k.And: k.Implies, k.Implies: k.And, k.Eq: k.In, k.In: k.Eq, k.Pair: k.Product,
    k.Product: k.Pair, k.Pow: k.Choice, k.Choice: k.Pow, k.Not: k.Forall, k.Forall: k.Not,
}  # fmt: skip
_PAIRS = k.Eq(k.Pair(_X, _Y), k.Pair(_Y, _X))
# What each rule that takes a premise apart wants of its premises, and its other arguments.
_SHAPES = {
    "implies_elim": ([k.Implies(_P, _R)], ()),
    "and_left": ([k.And(_P, _R)], ()),
    "and_right": ([k.And(_P, _R)], ()),
    "not_intro": ([_P, k.Not(_P)], ()),
    "forall_elim": ([k.Forall(_P)], (1, _P, _X)),
    "leibniz": ([k.Eq(_X, _Y), _P], (1, _P)),
    "extensionality": ([k.In(_X, k.Pow(_Y)), k.In(_Y, k.Pow(_X))], ()),
    "pair_left": ([_PAIRS], ()),
    "pair_right": ([_PAIRS], ()),
}


def _with_siblings(t):
    """Returns the term with each choice of its constructors exchanged, itself first."""
    if not t.parts:
        return [t]
    inner = list(product(*map(_with_siblings, t.parts)))
    return [make(*parts) for make in (type(t), _SIBLINGS[type(t)]) for parts in inner]


@exhaustive(lambda scope: zip(_SHAPES))
def test_a_premise_needs_the_very_constructors(rule):
    """With ∧ for ⇒, a product for a pair or the like, in any places, a premise is refused"""
    wanted, others = _SHAPES[rule]
    for number, conclusions in enumerate(product(*map(_with_siblings, wanted))):
        premises = [hypothesis(conclusions, p) for p in conclusions]
        assert refuses(rule, *premises, *others) == (number > 0)


_FEW = (_P, k.Not(_P), k.Not(_R))


@exhaustive(lambda scope: ((g,) for n in range(1, 5) for g in product(_FEW, repeat=n)))
def test_a_rule_moves_one_copy_of_one_hypothesis(g):
    """Whatever repeats a context has, the other hypotheses stay, in their order"""
    assert k.rules.implies_intro(hypothesis(g, g[0])).sequent == (g[:-1], k.Implies(g[-1], g[0]))
    implied = k.rules.implies_intro(hypothesis((*g, g[0]), g[-1]))
    assert k.rules.implies_elim(implied).sequent == ((*g, g[0]), g[-1])
    assert k.rules.weaken(hypothesis(g[:1], g[0]), g).hypotheses == g
    if _P in g and k.Not(_P) in g:
        absurd = hypothesis(g, _P), hypothesis(g, k.Not(_P))
        assert k.rules.not_intro(*absurd).sequent == (g[:-1], k.Not(g[-1]))
        assert g[-1] is _P or k.rules.not_elim(*absurd).sequent == (g[:-1], g[-1].body)
