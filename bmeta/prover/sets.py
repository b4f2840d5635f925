"""Derived rules for equality and for membership in each kind of set."""

from collections.abc import Callable, Sequence
from functools import cache, partial, reduce, wraps
from inspect import signature

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.prover.deduction import (
    aligned,
    assume,
    backward,
    conjoin,
    detach,
    discharge,
    equivalent,
    forward,
    fresh_for,
    sides,
)
from bmeta.prover.quantifiers import obtain, specialise, witness


def _derived_once(derive: Callable[..., Theorem]) -> Callable[..., Theorem]:
    """Derives the theorem for variables, so that each instance costs a step for each expression."""
    count = len(signature(derive).parameters)

    @cache
    def general() -> Theorem:
        th = derive(*[k.Var(i + 1) for i in range(count)])
        return reduce(rules.forall_intro, range(count, 0, -1), th)

    @wraps(derive)
    def instance(*expressions: k.Expression) -> Theorem:
        return reduce(specialise, expressions, general())

    return instance


def replace(
    equality: Theorem, th: Theorem, around: Callable[[k.Expression], k.Predicate]
) -> Theorem:
    """g ⊢ e = f  →  g ⊢ around(e)  →  g ⊢ around(f), for a hole under no binder"""
    hole = k.fresh_index(around(k.Big()))
    return rules.leibniz(*aligned(equality, th), hole, around(k.Var(hole)))


def _expressions(equality: Theorem) -> tuple[k.Expression, k.Expression]:
    if not isinstance(equality.conclusion, k.Eq):
        raise k.RuleError("leibniz", "the premise is not an equality")
    return equality.conclusion.left, equality.conclusion.right


def symmetry(equality: Theorem) -> Theorem:
    e, _ = _expressions(equality)
    return replace(equality, rules.reflexivity((), e), lambda hole: k.Eq(hole, e))


def transitivity(first: Theorem, second: Theorem) -> Theorem:
    e, _ = _expressions(first)
    return replace(second, first, lambda hole: k.Eq(e, hole))


def same(t: k.Term) -> Theorem:
    """⊢ p ⇔ p, or ⊢ e = e"""
    if isinstance(t, k.Expression):
        return rules.reflexivity((), t)
    assert isinstance(t, k.Predicate)
    return equivalent(t, t, assume(t), assume(t))


def equal_parts(constructor: Callable[..., k.Term], equalities: Sequence[Theorem]) -> Theorem:
    """Derives equal expressions, or equivalent atoms, from equal operands."""
    parts = [sides(equality)[0] for equality in equalities]
    start = constructor(*parts)
    relate: Callable[..., k.Predicate] = k.Eq if isinstance(start, k.Expression) else k.iff

    def around(place: int, hole: k.Expression) -> k.Predicate:
        return relate(start, constructor(*parts[:place], hole, *parts[place + 1 :]))

    th = same(start)
    for place, equality in enumerate(equalities):
        if sides(equality)[1] is not parts[place]:
            th = replace(equality, th, partial(around, place))
            parts[place] = sides(equality)[1]
    return th


def in_comprehension(e: k.Expression, s: k.Comprehension) -> Theorem:
    """⊢ e ∈ {d | p} ⇔ e ∈ d ∧ Inst e 1 p"""
    i = k.fresh_index(s)
    return rules.comprehension(e, i, s.domain, k.inst(k.Var(i), 1, s.body))


def in_powerset(s: k.Expression, t: k.Expression) -> Theorem:
    """⊢ s ∈ ↑t ⇔ ∀x·(x ∈ s ⇒ x ∈ t)"""
    return rules.powerset((), k.fresh_index(s, t), s, t)


def in_product(e: k.Expression, s: k.Expression, t: k.Expression) -> Theorem:
    """⊢ e ∈ s×t ⇔ ∃x·(x ∈ s ∧ ∃y·(y ∈ t ∧ e = x ↦ y))"""
    i = k.fresh_index(e, s, t)
    axiom = rules.product((), i, i + 1, e, s, t)
    return conjoin(rules.and_right(axiom), rules.and_left(axiom))


def _body(existential: k.Term) -> k.Predicate:
    body: k.Predicate = existential.parts[0].parts[0].parts[0]
    return body


@_derived_once
def pair_in_product(e: k.Expression, f: k.Expression, s: k.Expression, t: k.Expression) -> Theorem:
    """⊢ e ↦ f ∈ s×t ⇔ e ∈ s ∧ f ∈ t, which is the B-Book's rule"""
    axiom = in_product(k.Pair(e, f), s, t)
    membership, both = k.In(k.Pair(e, f), k.Product(s, t)), k.And(k.In(e, s), k.In(f, t))
    outer, x = _body(sides(axiom)[1]), fresh_for(axiom)

    first = assume(k.inst(k.Var(x), 1, outer))
    second = assume(k.inst(k.Var(x + 1), 1, _body(rules.and_right(first).conclusion)))
    pairs = rules.and_right(second)
    left = replace(symmetry(rules.pair_left(pairs)), rules.and_left(first), lambda h: k.In(h, s))
    right = replace(symmetry(rules.pair_right(pairs)), rules.and_left(second), lambda h: k.In(h, t))
    there = obtain(rules.and_right(first), x + 1, conjoin(left, right))
    there = obtain(forward(axiom, assume(membership)), x, there)

    inner = _body(k.inst(e, 1, outer).parts[1])
    back = conjoin(rules.and_right(assume(both)), rules.reflexivity((), k.Pair(e, f)))
    back = witness(conjoin(rules.and_left(assume(both)), witness(back, f, inner)), e, outer)
    return equivalent(membership, both, there, backward(axiom, back))


def unfold(e: k.Expression, s: k.Expression) -> Theorem | None:
    """⊢ e ∈ s ⇔ its definition, if `s` is built by a constructor that has one"""
    match s, e:
        case k.Comprehension() as comprehension, _:
            return in_comprehension(e, comprehension)
        case k.Pow(of), _:
            return in_powerset(e, of)
        case k.Product(left, right), k.Pair(first, second):
            return pair_in_product(first, second, left, right)
        case k.Product(left, right), _:
            return in_product(e, left, right)
    return None


def include(i: int, s: k.Expression, th: Theorem) -> Theorem:
    r"""i \ g, s, t  →  g, i ∈ s ⊢ i ∈ t  →  g ⊢ s ∈ ↑t"""
    every = rules.forall_intro(discharge(k.In(k.Var(i), s), th), i)
    return backward(in_powerset(s, th.conclusion.parts[1]), every)


@_derived_once
def own_subset(e: k.Expression) -> Theorem:
    """⊢ e ∈ ↑e, for any e at all, since the kernel has no types"""
    i = k.fresh_index(e)
    return include(i, e, assume(k.In(k.Var(i), e)))


def within_its_domain(s: k.Comprehension) -> Theorem:
    """⊢ {d | p} ∈ ↑d"""
    x = k.Var(k.fresh_index(s))
    return include(x.index, s, rules.and_left(forward(in_comprehension(x, s), assume(k.In(x, s)))))


def widened(inclusion: Theorem, member: Theorem) -> Theorem:
    """g ⊢ s ∈ ↑t  →  g ⊢ e ∈ s  →  g ⊢ e ∈ t"""
    every = forward(in_powerset(*_operands(inclusion)), inclusion)
    return detach(specialise(every, member.conclusion.parts[0]), member)


def _operands(inclusion: Theorem) -> tuple[k.Expression, k.Expression]:
    subset, powerset = inclusion.conclusion.parts
    return subset, powerset.of


def inclusion_chain(first: Theorem, second: Theorem) -> Theorem:
    """g ⊢ s ∈ ↑t  →  g ⊢ t ∈ ↑u  →  g ⊢ s ∈ ↑u"""
    i, (s, _) = fresh_for(first, second), _operands(first)
    return include(i, s, widened(second, widened(first, assume(k.In(k.Var(i), s)))))


def powersets_included(inclusion: Theorem) -> Theorem:
    """g ⊢ s ∈ ↑t  →  g ⊢ ↑s ∈ ↑↑t"""
    i, subsets = fresh_for(inclusion), k.Pow(_operands(inclusion)[0])
    return include(i, subsets, inclusion_chain(assume(k.In(k.Var(i), subsets)), inclusion))


def pair_into_product(first: Theorem, second: Theorem) -> Theorem:
    """g ⊢ e ∈ s  →  g ⊢ f ∈ t  →  g ⊢ e ↦ f ∈ s×t"""
    (e, s), (f, t) = first.conclusion.parts, second.conclusion.parts
    return backward(pair_in_product(e, f, s, t), conjoin(first, second))


@_derived_once
def product_monotone(u: k.Expression, v: k.Expression, s: k.Expression, t: k.Expression) -> Theorem:
    """⊢ s ∈ ↑u ∧ t ∈ ↑v ⇒ s×t ∈ ↑(u×v)"""
    inclusions, small = assume(k.And(k.In(s, k.Pow(u)), k.In(t, k.Pow(v)))), k.Product(s, t)
    z = fresh_for(inclusions)
    some = forward(in_product(k.Var(z), s, t), assume(k.In(k.Var(z), small)))
    first = assume(k.inst(k.Var(z + 1), 1, _body(some.conclusion)))
    second = assume(k.inst(k.Var(z + 2), 1, _body(rules.and_right(first).conclusion)))
    pair = pair_into_product(
        widened(rules.and_left(inclusions), rules.and_left(first)),
        widened(rules.and_right(inclusions), rules.and_left(second)),
    )
    member = replace(symmetry(rules.and_right(second)), pair, lambda h: k.In(h, k.Product(u, v)))
    member = obtain(some, z + 1, obtain(rules.and_right(first), z + 2, member))
    return discharge(inclusions.conclusion, include(z, small, member))


def products_included(first: Theorem, second: Theorem) -> Theorem:
    (s, u), (t, v) = _operands(first), _operands(second)
    return detach(product_monotone(u, v, s, t), conjoin(first, second))


def same_members(i: int, equivalence: Theorem) -> Theorem:
    r"""i \ g, s, t  →  g ⊢ i ∈ s ⇔ i ∈ t  →  g ⊢ s = t"""
    s, t = (side.parts[1] for side in sides(equivalence))
    there = include(i, s, rules.implies_elim(rules.and_left(equivalence)))
    back = include(i, t, rules.implies_elim(rules.and_right(equivalence)))
    return rules.extensionality(*aligned(there, back))
