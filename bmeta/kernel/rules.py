"""The 22 rules of the paper's Table 1, in its order: the only way to make a `Theorem`.

A context is a list, and `g, p` puts `p` at its end. Premises that share `g` in the table must
have the very same list; `weaken` reorders.

>>> p = Eq(Var(1), Var(2))
>>> implies_intro(hypothesis([p], p)).conclusion is Implies(p, p)
True

Python cannot seal a class: code that calls `object.__new__` or this module's private functions can
forge a theorem. `replay` finds such a forgery, since it applies every rule again.
"""

from collections.abc import Callable, Sequence
from functools import wraps
from inspect import signature
from types import MappingProxyType
from typing import Any, NamedTuple, NoReturn, ParamSpec

from bmeta.kernel.operations import (
    bind_comprehension,
    bind_exists,
    bind_forall,
    included,
    member,
    not_free,
    not_free_in_all,
    substitute,
)
from bmeta.kernel.terms import (
    And,
    Big,
    BigElement,
    Choice,
    Eq,
    Expression,
    Implies,
    In,
    Not,
    Pair,
    Pow,
    Predicate,
    Product,
    Var,
    iff,
    is_index,
    is_name,
)

A = ParamSpec("A")
Context = Sequence[Predicate]
_Claim = tuple[Context, Predicate]


class Sequent(NamedTuple):
    """A claim, which anyone can write and which may be false."""

    hypotheses: tuple[Predicate, ...]
    conclusion: Predicate


class RuleError(ValueError):
    """A rule was misapplied. The message names the premise or side condition at fault."""

    def __init__(self, rule: str, fault: str) -> None:
        super().__init__(rule, fault)
        self.rule, self.fault = rule, fault

    def __str__(self) -> str:
        return f"{self.rule}: {self.fault}"


class Theorem:
    """A derived sequent: `RULES[rule](*arguments)` made it, in a derivation `depth` rules high."""

    __slots__ = ("arguments", "conclusion", "depth", "hypotheses", "rule")
    hypotheses: tuple[Predicate, ...]
    conclusion: Predicate
    rule: str
    arguments: tuple[Any, ...]
    depth: int

    def __new__(cls, *_: object, **__: object) -> "Theorem":
        raise TypeError("only the rules make theorems")

    def __init_subclass__(cls) -> NoReturn:
        raise TypeError("only the rules make theorems")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("theorems are immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("theorems are immutable")

    def __repr__(self) -> str:
        return f"<Theorem {list(self.hypotheses)} |- {self.conclusion} by {self.rule}>"

    @property
    def sequent(self) -> Sequent:
        return Sequent(self.hypotheses, self.conclusion)

    @property
    def premises(self) -> tuple["Theorem", ...]:
        return tuple(argument for argument in self.arguments if type(argument) is Theorem)


class _Refusal(Exception):
    """Carries a fault out of a rule, whose name `_rule` then adds."""


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise _Refusal(fault)


def _is_context(g: object) -> bool:
    return type(g) is tuple and all([isinstance(p, Predicate) for p in g])


_SORTS: dict[object, tuple[str, Callable[[Any], bool]]] = {
    Theorem: ("a theorem", lambda th: type(th) is Theorem),
    Context: ("a list of predicates", _is_context),
    Predicate: ("a predicate", lambda p: isinstance(p, Predicate)),
    Expression: ("an expression", lambda e: isinstance(e, Expression)),
    int: ("an index from 1", is_index),
    str: ("a name", is_name),
}
_TABLE_1: dict[str, Callable[..., Theorem]] = {}
RULES = MappingProxyType(_TABLE_1)


def _rule(infer: Callable[A, _Claim]) -> Callable[A, Theorem]:
    """Checks the sorts of a rule's arguments, and seals what it infers as a theorem."""
    name, parameters = infer.__name__, signature(infer)
    sorts = [(p.name, *_SORTS[p.annotation]) for p in parameters.parameters.values()]

    @wraps(infer)
    def apply(*given: Any, **named: Any) -> Theorem:
        if named or len(given) != len(sorts):
            given = parameters.bind(*given, **named).args
        arguments = tuple([tuple(a) if type(a) is list else a for a in given])
        for argument, (parameter, sort, fits) in zip(arguments, sorts, strict=True):
            if not fits(argument):
                raise RuleError(name, f"{parameter} is not {sort}")
        try:
            g, p = infer(*arguments)  # type: ignore[arg-type, call-arg]
        except _Refusal as refusal:
            raise RuleError(name, str(refusal)) from None
        depth = 1 + max([a.depth for a in arguments if type(a) is Theorem], default=0)
        theorem = object.__new__(Theorem)
        for slot, value in zip(Theorem.__slots__, (arguments, p, depth, g, name), strict=True):
            object.__setattr__(theorem, slot, value)
        return theorem

    _TABLE_1[name] = apply
    return apply


def _shared_context(th1: Theorem, th2: Theorem) -> Context:
    _require(th1.hypotheses == th2.hypotheses, "the premises have different hypotheses")
    return th1.hypotheses


@_rule
def hypothesis(g: Context, p: Predicate) -> _Claim:
    """p ∈ g  →  g ⊢ p"""
    _require(member(p, g), "p is not among g")
    return g, p


@_rule
def weaken(th: Theorem, g2: Context) -> _Claim:
    """g1 ⊢ p  →  g1 ⊆ g2  →  g2 ⊢ p"""
    _require(included(th.hypotheses, g2), "a hypothesis of the premise is not among the new ones")
    return g2, th.conclusion


@_rule
def implies_elim(th: Theorem) -> _Claim:
    """g ⊢ p1 ⇒ p2  →  g, p1 ⊢ p2"""
    g = th.hypotheses
    match th.conclusion:
        case Implies(p1, p2):
            return (*g, p1), p2
    raise _Refusal("the premise is not an implication")


@_rule
def implies_intro(th: Theorem) -> _Claim:
    """g, p1 ⊢ p2  →  g ⊢ p1 ⇒ p2"""
    g = th.hypotheses
    _require(len(g) > 0, "the premise has no hypothesis")
    return g[:-1], Implies(g[-1], th.conclusion)


@_rule
def and_intro(th1: Theorem, th2: Theorem) -> _Claim:
    """g ⊢ p1  →  g ⊢ p2  →  g ⊢ p1 ∧ p2"""
    g = _shared_context(th1, th2)
    return g, And(th1.conclusion, th2.conclusion)


@_rule
def and_left(th: Theorem) -> _Claim:
    """g ⊢ p1 ∧ p2  →  g ⊢ p1"""
    g = th.hypotheses
    match th.conclusion:
        case And(p1, _):
            return g, p1
    raise _Refusal("the premise is not a conjunction")


@_rule
def and_right(th: Theorem) -> _Claim:
    """g ⊢ p1 ∧ p2  →  g ⊢ p2"""
    g = th.hypotheses
    match th.conclusion:
        case And(_, p2):
            return g, p2
    raise _Refusal("the premise is not a conjunction")


def _absurd(th1: Theorem, th2: Theorem) -> Context:
    """Returns the context, not empty, in which the premises contradict each other."""
    g = _shared_context(th1, th2)
    _require(len(g) > 0, "the premises have no hypothesis")
    _require(th2.conclusion is Not(th1.conclusion), "premise 2 does not negate premise 1")
    return g


@_rule
def not_intro(th1: Theorem, th2: Theorem) -> _Claim:
    """[¬p]  g, p2 ⊢ p1  →  g, p2 ⊢ ¬p1  →  g ⊢ ¬p2"""
    g = _absurd(th1, th2)
    return g[:-1], Not(g[-1])


@_rule
def not_elim(th1: Theorem, th2: Theorem) -> _Claim:
    """[¬n]  g, ¬p2 ⊢ p1  →  g, ¬p2 ⊢ ¬p1  →  g ⊢ p2"""
    g = _absurd(th1, th2)
    match g[-1]:
        case Not(p2):
            return g[:-1], p2
    raise _Refusal("the last hypothesis is not a negation")


@_rule
def reflexivity(g: Context, e: Expression) -> _Claim:
    """g ⊢ e = e"""
    return g, Eq(e, e)


@_rule
def forall_intro(th: Theorem, i: int) -> _Claim:
    r"""i \ g  →  g ⊢ p  →  g ⊢ ↑∀(i·p)"""
    g = th.hypotheses
    _require(not_free_in_all(i, g), "the variable is free in a hypothesis")
    return g, bind_forall(i, th.conclusion)


@_rule
def forall_elim(th: Theorem, i: int, p: Predicate, e: Expression) -> _Claim:
    """g ⊢ ↑∀(i·p)  →  g ⊢ ⟨i := e⟩p"""
    g = th.hypotheses
    _require(th.conclusion is bind_forall(i, p), "the premise is not ∀i·p")
    return g, substitute(i, e, p)


@_rule
def comprehension(e1: Expression, i: int, e2: Expression, p: Predicate) -> _Claim:
    """⊢ e1 ∈ ↑{}(i : e2 · p) ⇔ e1 ∈ e2 ∧ ⟨i := e1⟩p"""
    claim = iff(In(e1, bind_comprehension(i, e2, p)), And(In(e1, e2), substitute(i, e1, p)))
    return (), claim


@_rule
def leibniz(equality: Theorem, th: Theorem, i: int, p: Predicate) -> _Claim:
    """g ⊢ e1 = e2  →  g ⊢ ⟨i := e1⟩p  →  g ⊢ ⟨i := e2⟩p"""
    g = _shared_context(equality, th)
    match equality.conclusion:
        case Eq(e1, e2):
            _require(th.conclusion is substitute(i, e1, p), "premise 2 is not [i := e1]p")
            return g, substitute(i, e2, p)
    raise _Refusal("premise 1 is not an equality")


@_rule
def choice(g: Context, i: int, e: Expression) -> _Claim:
    r"""i \ e  →  g ⊢ ↑∃(i·i ∈ e) ⇒ ↓e ∈ e"""
    claim = Implies(bind_exists(i, In(Var(i), e)), In(Choice(e), e))
    _require(not_free(i, e), "the variable is free in the set")
    return g, claim


@_rule
def powerset(g: Context, i: int, e1: Expression, e2: Expression) -> _Claim:
    r"""i \ e1  →  i \ e2  →  g ⊢ e1 ∈ ↑e2 ⇔ ↑∀(i·i ∈ e1 ⇒ i ∈ e2)"""
    claim = iff(In(e1, Pow(e2)), bind_forall(i, Implies(In(Var(i), e1), In(Var(i), e2))))
    _require(not_free(i, e1), "the variable is free in the subset")
    _require(not_free(i, e2), "the variable is free in the superset")
    return g, claim


@_rule
def extensionality(th1: Theorem, th2: Theorem) -> _Claim:
    """g ⊢ e1 ∈ ↑e2  →  g ⊢ e2 ∈ ↑e1  →  g ⊢ e1 = e2"""
    g = _shared_context(th1, th2)
    match th1.conclusion:
        case In(e1, Pow(e2)):
            converse = th2.conclusion is In(e2, Pow(e1))
            _require(converse, "premise 2 is not the converse inclusion")
            return g, Eq(e1, e2)
    raise _Refusal("premise 1 is not an inclusion")


@_rule
def big_member(g: Context, j: str) -> _Claim:
    """g ⊢ ω_j ∈ Ω"""
    return g, In(BigElement(j), Big())


@_rule
def big_distinct(g: Context, j1: str, j2: str) -> _Claim:
    """j1 ≠ j2  →  g ⊢ ¬(ω_j1 = ω_j2)"""
    _require(j1 != j2, "the two names are the same")
    return g, Not(Eq(BigElement(j1), BigElement(j2)))


@_rule
def pair_left(th: Theorem) -> _Claim:
    """g ⊢ e1 ↦ e2 = e3 ↦ e4  →  g ⊢ e1 = e3"""
    g = th.hypotheses
    match th.conclusion:
        case Eq(Pair(e1, _), Pair(e3, _)):
            return g, Eq(e1, e3)
    raise _Refusal("the premise is not an equality of pairs")


@_rule
def pair_right(th: Theorem) -> _Claim:
    """g ⊢ e1 ↦ e2 = e3 ↦ e4  →  g ⊢ e2 = e4"""
    g = th.hypotheses
    match th.conclusion:
        case Eq(Pair(_, e2), Pair(_, e4)):
            return g, Eq(e2, e4)
    raise _Refusal("the premise is not an equality of pairs")


@_rule
def product(g: Context, i1: int, i2: int, e: Expression, e1: Expression, e2: Expression) -> _Claim:
    r"""i1 \ e ∈ e1×e2  →  i2 \ e ∈ e1×e2  →  i1 ≠ i2  →
    g ⊢ ↑∃(i1·i1 ∈ e1 ∧ ↑∃(i2·i2 ∈ e2 ∧ e = i1 ↦ i2)) ⇔ e ∈ e1×e2
    """
    membership = In(e, Product(e1, e2))
    _require(not_free(i1, membership), "the first variable is free in the membership")
    _require(not_free(i2, membership), "the second variable is free in the membership")
    _require(i1 != i2, "the two variables are the same")
    inner = bind_exists(i2, And(In(Var(i2), e2), Eq(e, Pair(Var(i1), Var(i2)))))
    claim = iff(bind_exists(i1, And(In(Var(i1), e1), inner)), membership)
    return g, claim
