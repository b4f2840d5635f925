r"""What it takes to be in a set, without the types: the membership theorem of every construct.

Each construct is a comprehension over the set of a type, so one derived rule serves them all:

    e |-> f : (r ; s)   <=>   #y.(e |-> y : r & y |-> f : s)

It opens one construct and leaves its operands as they are. The typing of `e |-> f` is proved on
the way, and so is the step from `#(x,z).(e |-> f = x |-> z & P)` to P at `e` and `f`.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.notation.carriers import guard_of
from bmeta.notation.types import Type, set_of
from bmeta.prover import sets
from bmeta.prover.deduction import (
    aligned,
    assume,
    backward,
    conjoin,
    cut,
    deny,
    detach,
    discharge,
    forward,
)
from bmeta.prover.quantifiers import obtain, specialise
from bmeta.prover.typing import Typing


class Definition(NamedTuple):
    """Holds what an atom means, with proofs both ways. The way `back` also assumes the `needs`."""

    meaning: k.Predicate
    there: Callable[[], Theorem]
    back: Callable[[], Theorem]
    needs: list[k.Predicate]


def _bind_pattern(pattern: Any, e: Any, values: dict[int, k.Expression]) -> bool:
    if isinstance(pattern, k.Var) and pattern.index not in values:
        values[pattern.index] = e
        return True
    are_pairs = isinstance(pattern, k.Pair) and isinstance(e, k.Pair)
    return are_pairs and all(map(_bind_pattern, pattern.parts, e.parts, [values] * 2))


class Membership:
    def __init__(self, typing: Typing) -> None:
        self.typing, self.cached = typing, typing.cached
        self.guard: Callable[[k.Forall], tuple[Type, k.Predicate] | None] = cache(self._guard)
        self.of: Callable[[k.Expression, k.Expression], Definition | None] = cache(self._of)

    def _guard(self, universal: k.Forall) -> tuple[Type, k.Predicate] | None:
        """Returns the type that a universal ranges over, if it says so, and the rest of it."""
        if (found := guard_of(universal)) and 1 not in self.cached.free(found[0]):
            t = self.typing.named_by(self.cached.lower(found[0]))
            return (t, found[1]) if t else None
        return None

    def _known_guard(self, universal: k.Forall) -> tuple[Type, k.Predicate]:
        if (guard := self.guard(universal)) is None:
            raise k.RuleError("membership", "the quantifier does not range over a type")
        return guard

    def for_all(self, t: Type, body: k.Predicate) -> k.Forall:
        return k.Forall(k.Implies(k.In(k.Var(1), self.cached.lift(self.typing.set_of(t))), body))

    def instance(self, universal: k.Forall, e: k.Expression) -> k.Predicate:
        guard = self.guard(universal)
        instance: k.Predicate = self.cached.inst(e, 1, guard[1] if guard else universal.body)
        return instance

    def specialise(self, th: Theorem, e: k.Expression) -> Theorem:
        """g ⊢ ∀x ∈ t·p  →  g ⊢ p at e"""
        raw = specialise(th, e)
        if not (guard := self.guard(th.conclusion)):  # type: ignore[arg-type]
            return raw
        typed = self.typing.proof(e, guard[0])
        if isinstance(raw.conclusion, k.Implies):
            return detach(raw, typed)
        p = raw.conclusion.parts[0].right
        return deny(p, conjoin(typed, assume(p)), raw)

    def generalise(self, universal: k.Forall, i: int, th: Theorem) -> Theorem:
        """g, i ∈ t ⊢ p at i  →  g ⊢ ∀x ∈ t·p"""
        body = self.cached.inst(k.Var(i), 1, universal.body)
        if isinstance(body, k.Implies):
            return rules.forall_intro(discharge(body.left, th), i)
        both = assume(body.body)
        negation = deny(body.body, rules.and_right(both), cut(rules.and_left(both), th))
        return rules.forall_intro(negation, i)

    def curried(self, universal: k.Forall) -> k.Forall:
        """Restates a universal over s×t as ∀x ∈ s·∀y ∈ t·p at x ↦ y."""
        t, body = self._known_guard(universal)
        inner = self.cached.inst(k.Pair(k.Var(2), k.Var(1)), 1, self.cached.shifted(body, 2, 2))
        second = k.In(k.Var(1), self.cached.lift(self.typing.set_of(t.args[1]), 2))
        return self.for_all(t.args[0], k.Forall(k.Implies(second, inner)))

    def uncurry(self, universal: k.Forall) -> Theorem:
        """curried(universal) ⊢ universal"""
        t, _ = self._known_guard(universal)
        i = self.cached.fresh(universal)
        v, x, y = (k.Var(i + n) for n in range(3))
        product = sets.in_product(v, *self.typing.set_of(t).parts)
        some = forward(product, assume(self.typing.claim(v, t)))
        first = assume(self._opened(some.conclusion, x))
        second = assume(self._opened(first.conclusion.parts[1], y))
        th = assume(self.curried(universal))
        for variable, known in ((x, first), (y, second)):
            th = detach(specialise(th, variable), rules.and_left(known))
        equality = sets.symmetry(rules.and_right(second))
        th = rules.leibniz(*aligned(equality, th), i, self.instance(universal, v))
        th = obtain(some, i + 1, obtain(rules.and_right(first), i + 2, th))
        return self.generalise(universal, i, th)

    def _opened(self, existential: Any, e: k.Expression) -> Any:
        return self.cached.inst(e, 1, existential.body.body.body)

    def _is_a_type(self, s: k.Expression, binders: int) -> bool:
        """Tells whether `s`, which stands under so many binders, is the set of a type."""
        is_closed = all(index > binders for index in self.cached.free(s))
        return is_closed and self.typing.named_by(self.cached.lift(s, -binders)) is not None

    def _components(self, e: k.Expression, s: k.Comprehension) -> list[k.Expression]:
        """Returns what `e` gives to x, y... in `{v | #(x,y...).(v = x |-> y... & P)}`."""
        body, count = s.body, 0
        while True:
            match body:
                case k.Not(k.Forall(k.Not(k.And(k.In(k.Var(1), t), inner)))):
                    if not self._is_a_type(t, count + 2):
                        return []
                    body, count = inner, count + 1
                case k.And(k.Eq(k.Var(v), pattern), _) if v == count + 1:
                    values: dict[int, k.Expression] = {}
                    fits = _bind_pattern(pattern, e, values) and values.keys() == {*range(1, v)}
                    return [values[i] for i in range(count, 0, -1)] if fits else []
                case _:
                    return []

    def _from_components(self, some: Theorem, values: list[k.Expression], i: int) -> Theorem:
        if not values:
            equalities, th = [rules.and_left(some)], rules.and_right(some)
            for equality in equalities:
                if isinstance(x := equality.conclusion.parts[1], k.Pair):
                    equalities += [rules.pair_left(equality), rules.pair_right(equality)]
                else:
                    both = aligned(sets.symmetry(equality), th)
                    th = rules.leibniz(*both, x.index, th.conclusion)
            return th
        opened = rules.and_right(assume(self._opened(some.conclusion, k.Var(i))))
        return obtain(some, i, self._from_components(opened, values[1:], i + 1))

    def _to_components(self, some: Any, values: list[k.Expression]) -> Theorem:
        if not values:
            return conjoin(rules.reflexivity((), some.left.left), assume(some.right))
        inner = self._to_components(self._opened(some, values[0]).right, values[1:])
        return deny(some.body, inner, self.specialise(assume(some.body), values[0]))

    def _in_comprehension(self, e: k.Expression, s: k.Comprehension, t: Type) -> Definition:
        body = meaning = self.cached.inst(e, 1, s.body)
        needs = self.typing.needs(e, t)
        for value in (values := self._components(e, s)):
            needs += self.typing.needs(value, self._known_guard(meaning.body)[0])
            meaning = self._opened(meaning, value).right
        axiom = cache(lambda: sets.in_comprehension(e, s))

        def there() -> Theorem:
            th = rules.and_right(forward(axiom(), assume(k.In(e, s))))
            return self._from_components(th, values, self.cached.fresh(e, s)) if values else th

        def back() -> Theorem:
            th = self._to_components(body, values) if values else assume(body)
            return backward(axiom(), conjoin(self.typing.proof(e, t), th))

        return Definition(meaning.right if values else body, there, back, needs)

    def inclusion(self, s: k.Expression, wider: k.Expression, t: Type) -> Definition:
        """Defines `s <: wider`, for sets whose members have type `t`."""
        x, lift = k.Var(1), self.cached.lift
        meaning = self.for_all(t, k.Implies(k.In(x, lift(s)), k.In(x, lift(wider))))
        i = self.cached.fresh(meaning)
        member = assume(k.In(k.Var(i), s))

        def there() -> Theorem:
            every = forward(rules.powerset((), i, s, wider), assume(k.In(s, k.Pow(wider))))
            return self.generalise(meaning, i, specialise(every, k.Var(i)))

        def back() -> Theorem:
            th = specialise(assume(meaning), k.Var(i))
            th = detach(detach(th, self.typing.of_member(member, t)), member)
            every = rules.forall_intro(discharge(member.conclusion, th), i)
            return backward(rules.powerset((), i, s, wider), every)

        return Definition(meaning, there, back, self.typing.needs(s, set_of(t)))

    def _of(self, e: k.Expression, s: k.Expression) -> Definition | None:
        """Defines `e : s`, or returns None where the kernel's own axiom says all there is."""
        match s:
            case k.Comprehension(domain, _) if t := self.typing.named_by(domain):
                return self._in_comprehension(e, s, t)
            case k.Pow(wider) if (t := self.typing.type_of(wider)) and t.kind == "POW":
                return self.inclusion(e, wider, t.element)
        return None
