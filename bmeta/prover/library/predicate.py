"""The predicate calculus and equality."""

from typing import Any

from bmeta import kernel as k
from bmeta.kernel import Not, Theorem, bind_exists, bind_forall, rules
from bmeta.prover.deduction import aligned, assume, conjoin, discharge, equivalent, within
from bmeta.prover.library.statement import state, stated
from bmeta.prover.quantifiers import generalise, obtain, specialise, witness
from bmeta.prover.search.clauses import follows
from bmeta.prover.sets import symmetry, transitivity


def _opened(x: int, p: k.Predicate) -> Theorem:
    """⊢ ∀x·p ⇒ p"""
    return discharge(bind_forall(x, p), specialise(assume(bind_forall(x, p)), k.Var(x)))


def _closing(x: int, p: k.Predicate, given: k.Predicate, *facts: Theorem) -> Theorem:
    """⊢ given ⇒ ∀x·p, when p follows from `given` and the facts, and x is not free in `given`."""
    return discharge(given, rules.forall_intro(follows(p, assume(given), *facts), x))


def _by_closing(
    m: Any, bodies: list[k.Predicate], *closings: tuple[k.Predicate, k.Predicate]
) -> Theorem:
    """Opens ∀x·body for each body; closes each (given, body); the rest is propositional."""
    facts = [_opened(m.x, body) for body in bodies]
    closed = [_closing(m.x, body, given, *facts) for given, body in closings]
    return follows(m.claim, *closed, *facts)


@stated("G |- [x := E]P ---- G |- #x.(P)")
def exists_intro(m: Any, th: Theorem) -> Theorem:
    return witness(th, m.E, k.bind(m.x, 1, m.P))


@stated(r"G |- #x.(P); G, P |- Q ---- G |- Q where x \ G, Q")
def exists_elim(m: Any, existence: Theorem, th: Theorem) -> Theorem:
    return obtain(existence, m.x, th)


@stated(r"G |- [x := y]P ---- G |- !x.(P) where y \ G, P")
def forall_intro_renaming(m: Any, th: Theorem) -> Theorem:
    return generalise(th, m.y, k.bind(m.x, 1, m.P))


# With De Bruijn indexes, the two sides of a renaming are one term.
state("forall_renames", r"G |- !x.(P) <=> !y.([x := y]P) where y \ P", lambda m: follows(m.claim))
state("exists_renames", r"G |- #x.(P) <=> #y.([x := y]P) where y \ P", lambda m: follows(m.claim))


def _swap_universals(x: int, y: int, p: k.Predicate) -> Theorem:
    both = bind_forall(x, bind_forall(y, p))
    body = specialise(specialise(assume(both), k.Var(x)), k.Var(y))
    return discharge(both, rules.forall_intro(rules.forall_intro(body, x), y))


def _swap_existentials(x: int, y: int, p: k.Predicate) -> Theorem:
    inner = witness(assume(p), k.Var(x), k.bind(x, 1, p))
    swapped = witness(inner, k.Var(y), k.bind(y, 1, inner.conclusion))
    both = bind_exists(x, bind_exists(y, p))
    return discharge(both, obtain(assume(both), x, obtain(assume(bind_exists(y, p)), y, swapped)))


@stated("G |- !x.(!y.(P)) <=> !y.(!x.(P))")
def forall_commutes(m: Any) -> Theorem:
    return conjoin(_swap_universals(m.x, m.y, m.P), _swap_universals(m.y, m.x, m.P))


@stated("G |- #x.(#y.(P)) <=> #y.(#x.(P))")
def exists_commutes(m: Any) -> Theorem:
    return conjoin(_swap_existentials(m.x, m.y, m.P), _swap_existentials(m.y, m.x, m.P))


@stated("G |- #x.(!y.(P)) => !y.(#x.(P))")
def exists_enters_forall(m: Any) -> Theorem:
    every = bind_forall(m.y, m.P)
    some = witness(specialise(assume(every), k.Var(m.y)), k.Var(m.x), k.bind(m.x, 1, m.P))
    given = bind_exists(m.x, every)
    return discharge(given, obtain(assume(given), m.x, rules.forall_intro(some, m.y)))


def _splits(m: Any, whole: k.Predicate, left: k.Predicate, right: k.Predicate) -> Theorem:
    """Proves a claim that comes down to ∀x·whole ⇔ ∀x·left ∧ ∀x·right."""
    both = k.And(bind_forall(m.x, left), bind_forall(m.x, right))
    every = bind_forall(m.x, whole)
    return _by_closing(m, [whole, left, right], (every, left), (every, right), (both, whole))


@stated("G |- !x.(P & Q) <=> (!x.(P) & !x.(Q))")
def forall_distributes(m: Any) -> Theorem:
    return _splits(m, k.And(m.P, m.Q), m.P, m.Q)


@stated("G |- #x.(P or Q) <=> (#x.(P) or #x.(Q))")
def exists_distributes(m: Any) -> Theorem:
    return _splits(m, Not(k.either(m.P, m.Q)), Not(m.P), Not(m.Q))


@stated("G |- not(!x.(P)) <=> #x.(not(P))")
def de_morgan_forall(m: Any) -> Theorem:
    twice = Not(Not(m.P))
    closings = (bind_forall(m.x, m.P), twice), (bind_forall(m.x, twice), m.P)
    return _by_closing(m, [m.P, twice], *closings)


state("de_morgan_exists", "G |- not(#x.(P)) <=> !x.(not(P))", lambda m: follows(m.claim))


@stated("G |- !x.(P => Q) => (!x.(P) => !x.(Q))")
def forall_monotone(m: Any) -> Theorem:
    bodies = [k.Implies(m.P, m.Q), m.P]
    return _by_closing(m, bodies, (k.And(*[bind_forall(m.x, body) for body in bodies]), m.Q))


@stated("G |- !x.(P => Q) => (#x.(P) => #x.(Q))")
def exists_monotone(m: Any) -> Theorem:
    bodies = [k.Implies(m.P, m.Q), Not(m.Q)]
    return _by_closing(m, bodies, (k.And(*[bind_forall(m.x, body) for body in bodies]), Not(m.P)))


@stated(r"G |- !x.(P) <=> P where x \ P")
def forall_vacuous(m: Any) -> Theorem:
    return _by_closing(m, [m.P], (m.P, m.P))


@stated(r"G |- #x.(P) <=> P where x \ P")
def exists_vacuous(m: Any) -> Theorem:
    return _by_closing(m, [Not(m.P)], (Not(m.P), Not(m.P)))


def _miniscope(m: Any, whole: k.Predicate, part: k.Predicate, outside: k.Predicate) -> Theorem:
    """Proves a claim that comes down to ∀x·whole ⇔ (outside ⇒ ∀x·part)."""
    there = k.And(bind_forall(m.x, whole), outside), part
    back = k.Implies(outside, bind_forall(m.x, part)), whole
    return _by_closing(m, [whole, part], there, back)


@stated(r"G |- !x.(P or Q) <=> (P or !x.(Q)) where x \ P")
def forall_out_of_or(m: Any) -> Theorem:
    return _miniscope(m, k.either(m.P, m.Q), m.Q, Not(m.P))


@stated(r"G |- !x.(P => Q) <=> (P => !x.(Q)) where x \ P")
def forall_out_of_consequent(m: Any) -> Theorem:
    return _miniscope(m, k.Implies(m.P, m.Q), m.Q, m.P)


@stated(r"G |- #x.(P & Q) <=> (P & #x.(Q)) where x \ P")
def exists_out_of_and(m: Any) -> Theorem:
    return _miniscope(m, Not(k.And(m.P, m.Q)), Not(m.Q), m.P)


@stated(r"G |- !x.(Q => P) <=> (#x.(Q) => P) where x \ P")
def exists_out_of_antecedent(m: Any) -> Theorem:
    return _miniscope(m, k.Implies(m.Q, m.P), Not(m.Q), Not(m.P))


def _leibniz(m: Any, th: Theorem, equality: Theorem) -> Theorem:
    return rules.leibniz(*aligned(equality, th), m.x, m.P)


@stated(r"G |- !x.(x = E => P) <=> [x := E]P where x \ E")
def forall_one_point(m: Any) -> Theorem:
    point, instance = k.Eq(k.Var(m.x), m.E), k.substitute(m.x, m.E, m.P)
    every = bind_forall(m.x, k.Implies(point, m.P))
    there = follows(instance, specialise(assume(every), m.E), rules.reflexivity((), m.E))
    back = discharge(point, _leibniz(m, assume(instance), symmetry(assume(point))))
    return equivalent(every, instance, there, rules.forall_intro(back, m.x))


@stated(r"G |- #x.(x = E & P) <=> [x := E]P where x \ E")
def exists_one_point(m: Any) -> Theorem:
    body, instance = k.And(k.Eq(k.Var(m.x), m.E), m.P), k.substitute(m.x, m.E, m.P)
    some = bind_exists(m.x, body)
    there = _leibniz(m, rules.and_right(assume(body)), rules.and_left(assume(body)))
    back = witness(conjoin(rules.reflexivity((), m.E), assume(instance)), m.E, k.bind(m.x, 1, body))
    return equivalent(some, instance, obtain(assume(some), m.x, there), within([instance], back))


state("equality_symmetric", "G |- E = F ---- G |- F = E", lambda m, th: symmetry(th))
state(
    "equality_transitive",
    "G |- E = F; G |- F = E2 ---- G |- E = E2",
    lambda m, first, second: transitivity(first, second),
)
