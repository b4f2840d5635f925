"""Arguments that break a rule's side condition, chosen so that its conclusion would be false."""

from collections.abc import Callable
from contextlib import suppress

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.strategies.signature import BIG_NAMES, ELEMENT, SET
from bmeta.strategies.typed import TypedTape

_X, _Y = k.Var(1), k.Var(2)
_BYSTANDERS = tuple(k.In(k.BigElement(name), k.Big()) for name in BIG_NAMES)


class _Misuses(TypedTape):
    """Has a method for each rule that can refuse a well-sorted argument."""

    def among_others(self, *needed: k.Predicate) -> tuple[k.Predicate, ...]:
        before, after = (_BYSTANDERS * self.pick((0, 0, 1, 3, 12)) for _ in range(2))
        return (*before, *needed, *after)

    def assumed(self, *g: k.Predicate) -> list[Theorem]:
        context = self.among_others(*g)
        return [rules.hypothesis(context, p) for p in g]

    def about_x(self) -> k.Predicate:
        return self.pick((k.Eq(_X, _Y), k.In(_X, self.variable(SET, ()))))

    def with_x(self, holds: bool) -> k.Expression:
        """Returns the set of x alone, or of all but x, among the members of S."""
        same = k.Eq(k.Var(1), k.Var(2))
        return k.Comprehension(k.Var(3), same if holds else k.Not(same))

    def hypothesis(self) -> Theorem:
        return rules.hypothesis(self.among_others(self.atom(0)), self.about_x())

    def weaken(self) -> Theorem:
        return rules.weaken(self.assumed(self.about_x())[0], self.among_others())

    def and_intro(self) -> Theorem:
        g, p = self.among_others(), self.about_x()
        return rules.and_intro(rules.reflexivity(g, _X), rules.hypothesis((*g, p), p))

    def not_intro(self) -> Theorem:
        p, negation = self.about_x(), k.Not(self.atom(0))
        g = (*self.among_others(negation), p)
        return rules.not_intro(rules.hypothesis(g, p), rules.hypothesis(g, negation))

    def not_elim(self) -> Theorem:
        p, negation = self.about_x(), k.Not(self.atom(0))
        g = (*self.among_others(p), negation)
        return rules.not_elim(rules.hypothesis(g, p), rules.hypothesis(g, negation))

    def forall_intro(self) -> Theorem:
        return rules.forall_intro(self.assumed(self.about_x())[0], 1)

    def forall_elim(self) -> Theorem:
        (premise,) = self.assumed(k.Forall(k.Implies(*[k.In(k.Var(1), k.Var(4))] * 2)))
        return rules.forall_elim(premise, 1, self.about_x(), self.expression(ELEMENT, 1))

    def leibniz(self) -> Theorem:
        equality, other = self.assumed(k.Eq(_X, _X), k.Eq(_Y, _Y))
        return rules.leibniz(equality, other, 1, self.about_x())

    def choice(self) -> Theorem:
        """Uses a set that mentions x, and has a member for some x but perhaps not for this one."""
        both = k.And(k.In(k.Var(1), k.Var(5)), k.In(k.Var(2), k.Var(5)))
        e = self.pick((self.with_x(True), k.Comprehension(k.Var(3), both)))
        return rules.choice(self.among_others(), 1, e)

    def powerset(self) -> Theorem:
        sets = (self.with_x(False), k.Var(4)) if self.below(2) else (k.Var(3), self.with_x(True))
        return rules.powerset(self.among_others(), 1, *sets)

    def extensionality(self) -> Theorem:
        s, t = k.Var(3), k.Var(4)
        return rules.extensionality(*self.assumed(k.In(s, k.Pow(t)), k.In(s, k.Pow(s))))

    def big_distinct(self) -> Theorem:
        return rules.big_distinct(self.among_others(), *[self.pick(BIG_NAMES)] * 2)

    def product(self) -> Theorem:
        pair = k.Pair(_X, _Y)
        first, second, e = self.pick(((9, 9, k.Var(6)), (1, 9, pair), (9, 2, pair)))
        return rules.product(self.among_others(), first, second, e, k.Var(3), k.Var(4))


def misapplied(rule: str, data: bytes) -> Theorem | None:
    """Returns, half the time, what the rule gives for such arguments, unless it refuses them."""
    misuse: Callable[[], Theorem] | None = getattr(_Misuses(data[1:]), rule, None)
    if misuse and data[0] % 2:
        with suppress(k.RuleError):
            return misuse()
    return None
