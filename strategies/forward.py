"""Derivations, built forward through the kernel.

Each move applies one rule to the theorem built so far. Where that theorem has the wrong shape for
the rule, the move first derives one of the right shape from it, so nothing is ever filtered out.
Every formula stays well typed, with all its types determined by the signature.

The last rule is first offered arguments that it must refuse, so an unsound kernel ends the
derivation with a false theorem.
"""

from collections.abc import Callable

from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.notation.inference import infer
from bmeta.notation.scope import Scope, subterms
from bmeta.notation.syntax import make
from bmeta.notation.types import Type, pair_of, set_of
from bmeta.oracles.substitution import free_indexes
from bmeta.strategies.misuse import misapplied
from bmeta.strategies.propositional import formula
from bmeta.strategies.signature import BIG_NAMES, LAP, TYPES, indexes_of, type_of
from bmeta.strategies.tape import from_bytes, scaled
from bmeta.strategies.typed import TypedTape

PROPOSITIONAL_RULES = tuple(k.RULES)[:9]
_LARGE = 40  # distinct subterms, past which a formula is no longer fed to the next rule
_BYTES_PER_MOVE = 14


def _type_of(e: k.Expression) -> Type:
    (node,) = Scope().named([e])
    return infer([make("equal", node, node)], TYPES).formulas[0].args[0].type


def _is_determined(p: k.Predicate) -> bool:
    return not infer(Scope().named([p]), TYPES).invented


def _unused(*terms: k.Term) -> list[int]:
    """Returns unused indexes, low ones first: one just off those in use is the hard case."""
    used = {index for term in terms for index in free_indexes(term)}
    return [index for index in range(1, 2 * LAP) if index not in used]


def _other_than(i: int) -> k.Expression:
    """Returns an expression of the type of variable `i` that does not mention it."""
    others = [k.Var(j) for j in indexes_of(type_of(i)) if j != i]
    return others[0] if others else TypedTape(b"").constructed(type_of(i), 0, ())


def _same_context(a: Theorem, b: Theorem) -> tuple[Theorem, Theorem]:
    g = tuple(dict.fromkeys(a.hypotheses + b.hypotheses))
    return _in_context(a, g), _in_context(b, g)


def _in_context(th: Theorem, g: tuple[k.Predicate, ...]) -> Theorem:
    return th if th.hypotheses == g else rules.weaken(th, g)


def _under(th: Theorem, p: k.Predicate) -> Theorem:
    return rules.weaken(th, (*th.hypotheses, p))


def _assume(th: Theorem, p: k.Predicate) -> Theorem:
    return rules.hypothesis(th.hypotheses if p in th.hypotheses else (*th.hypotheses, p), p)


def _detach(implication: Theorem, th: Theorem) -> Theorem:
    """Applies modus ponens."""
    implication, th = _same_context(implication, th)
    negation = k.Not(rules.implies_elim(implication).conclusion)
    g = (*th.hypotheses, negation)
    opened = rules.weaken(rules.implies_elim(implication), (*g, th.conclusion))
    refuted = rules.not_intro(opened, rules.hypothesis(opened.hypotheses, negation))
    return rules.not_elim(rules.weaken(th, g), refuted)


class _Moves(TypedTape):
    """Has a method for each rule, which returns a theorem whose last step is that rule."""

    def __init__(self, data: bytes, earlier: list[Theorem], propositional: bool) -> None:
        super().__init__(data)
        self.earlier, self.propositional = earlier, propositional

    def claim(self) -> k.Predicate:
        return formula(self, 2) if self.propositional else self.predicate(2)

    def side(self, th: Theorem) -> k.Expression:
        """Picks a side of the conclusion if it is an atom, and otherwise any expression."""
        if isinstance(th.conclusion, k.Eq | k.In):
            return self.pick((th.conclusion.left, th.conclusion.right))
        return self.expression(self.type(), 2)

    def a_set(self, th: Theorem) -> tuple[k.Expression, Type]:
        if isinstance(th.conclusion, k.In):
            return th.conclusion.right, _type_of(th.conclusion.left)
        element = self.type()
        return self.expression(set_of(element), 2), element

    def hypothesis(self, th: Theorem) -> Theorem:
        if th.hypotheses and self.below(2):
            return _assume(th, self.pick(th.hypotheses))
        return _assume(th, self.claim())

    def weaken(self, th: Theorem) -> Theorem:
        g = list(th.hypotheses)
        if len(g) < 3:
            g.insert(self.below(len(g) + 1), self.claim())
        return rules.weaken(th, g[::-1] if self.below(2) else g)

    def implies_elim(self, th: Theorem) -> Theorem:
        fits = isinstance(th.conclusion, k.Implies)
        return rules.implies_elim(th if fits else self.implies_intro(th))

    def implies_intro(self, th: Theorem) -> Theorem:
        return rules.implies_intro(th if th.hypotheses else self.weaken(th))

    def and_intro(self, th: Theorem) -> Theorem:
        return rules.and_intro(*_same_context(th, self.pick(self.earlier)))

    def conjunction(self, th: Theorem) -> Theorem:
        if isinstance(th.conclusion, k.And):
            return th
        if self.below(2):
            return _assume(th, k.And(th.conclusion, self.claim()))
        return self.and_intro(th)

    def and_left(self, th: Theorem) -> Theorem:
        return rules.and_left(self.conjunction(th))

    def and_right(self, th: Theorem) -> Theorem:
        return rules.and_right(self.conjunction(th))

    def clash(self, th: Theorem, last: k.Predicate) -> tuple[Theorem, Theorem]:
        """Returns `th` and its negation, both under hypotheses that end with `last`."""
        negation = k.Not(th.conclusion)
        g = (*(p for p in th.hypotheses if p is not last), negation)
        g = g if negation is last else (*g, last)
        return rules.weaken(th, g), rules.hypothesis(g, negation)

    def not_intro(self, th: Theorem) -> Theorem:
        return rules.not_intro(*self.clash(th, self.pick((k.Not(th.conclusion), *th.hypotheses))))

    def not_elim(self, th: Theorem) -> Theorem:
        negations = [p for p in th.hypotheses if isinstance(p, k.Not)]
        return rules.not_elim(*self.clash(th, self.pick((k.Not(th.conclusion), *negations))))

    def reflexivity(self, th: Theorem) -> Theorem:
        return rules.reflexivity(th.hypotheses, self.side(th))

    def generalisable(self, th: Theorem) -> tuple[Theorem, int]:
        """Discharges the hypotheses that mention a variable, and anchors it if need be."""
        i = self.pick(sorted(free_indexes(th.conclusion)) or [1])
        kept = tuple(p for p in th.hypotheses if i not in free_indexes(p))
        th = _in_context(th, kept + tuple(p for p in th.hypotheses if p not in kept))
        while th.hypotheses != kept:
            th = rules.implies_intro(th)
        if not _is_determined(k.bind_forall(i, th.conclusion)):
            th = rules.implies_intro(_under(th, k.Eq(k.Var(i), _other_than(i))))
        return th, i

    def forall_intro(self, th: Theorem) -> Theorem:
        return rules.forall_intro(*self.generalisable(th))

    def forall_elim(self, th: Theorem) -> Theorem:
        if not isinstance(th.conclusion, k.Forall):
            if self.below(2):
                th = _assume(th, k.Forall(self.body(self.type(), 2)))
            else:
                th = self.forall_intro(th)
        bound = infer(Scope().named([th.conclusion]), TYPES).formulas[0].bound_types[0]
        i = self.pick(_unused(th.conclusion)[:3])
        body = k.instantiate(th.conclusion, k.Var(i))
        return rules.forall_elim(th, i, body, self.expression(bound, 2))

    def comprehension(self, th: Theorem) -> Theorem:
        p = th.conclusion if self.below(2) else self.claim()
        i = self.pick(sorted(free_indexes(p)) or [1])
        domain = self.expression(set_of(type_of(i)), 2)
        return rules.comprehension(self.expression(type_of(i), 1), i, domain, p)

    def leibniz(self, th: Theorem) -> Theorem:
        i = self.pick(sorted(free_indexes(th.conclusion)) or [1])
        equality = _assume(th, k.Eq(k.Var(i), self.expression(type_of(i), 2)))
        if isinstance(th.conclusion, k.Eq) and self.below(2):
            # Symmetry: the theorem so far is the equality.
            hole = self.pick(_unused(th.conclusion)[:3])
            start = rules.reflexivity(th.hypotheses, th.conclusion.left)
            return rules.leibniz(th, start, hole, k.Eq(k.Var(hole), th.conclusion.left))
        return rules.leibniz(*_same_context(equality, th), i, th.conclusion)

    def choice(self, th: Theorem) -> Theorem:
        e, _ = self.a_set(th)
        return rules.choice(th.hypotheses, self.pick(_unused(e)[:3]), e)

    def powerset(self, th: Theorem) -> Theorem:
        e1, element = self.a_set(th)
        e2 = self.expression(set_of(element), 2)
        return rules.powerset(th.hypotheses, self.pick(_unused(e1, e2)[:3]), e1, e2)

    def extensionality(self, th: Theorem) -> Theorem:
        match th.conclusion:
            case k.In(e1, k.Pow(e2)):
                pass
            case _:
                e1, element = self.a_set(th)
                e2 = self.expression(set_of(element), 1)
                th = _assume(th, k.In(e1, k.Pow(e2)))
        return rules.extensionality(*_same_context(th, _assume(th, k.In(e2, k.Pow(e1)))))

    def big_member(self, th: Theorem) -> Theorem:
        return rules.big_member(th.hypotheses, self.pick(BIG_NAMES))

    def big_distinct(self, th: Theorem) -> Theorem:
        first = self.pick(BIG_NAMES)
        second = self.pick([name for name in BIG_NAMES if name != first])
        return rules.big_distinct(th.hypotheses, first, second)

    def equal_pairs(self, th: Theorem) -> Theorem:
        match th.conclusion:
            case k.Eq(k.Pair(), k.Pair()):
                return th
        of_type = pair_of(self.type(), self.type())
        return _assume(th, k.Eq(*[self.constructed(of_type, 1, ()) for _ in range(2)]))

    def pair_left(self, th: Theorem) -> Theorem:
        return rules.pair_left(self.equal_pairs(th))

    def pair_right(self, th: Theorem) -> Theorem:
        return rules.pair_right(self.equal_pairs(th))

    def product(self, th: Theorem) -> Theorem:
        (e1, left), right = self.a_set(th), self.type()
        e2, e = self.expression(set_of(right), 1), self.expression(pair_of(left, right), 1)
        unused = _unused(e, e1, e2)[:4]
        i1 = unused.pop(self.below(4))
        return rules.product(th.hypotheses, i1, self.pick(unused), e, e1, e2)

    def feed(self, axiom: Theorem, th: Theorem) -> Theorem:
        """Puts an axiom to work on the theorem so far, so that neither is dropped."""
        half = axiom
        if isinstance(axiom.conclusion, k.And):
            half = self.pick((rules.and_left, rules.and_right))(axiom)
        if isinstance(half.conclusion, k.Implies) and self.below(2):
            half = _detach(half, _assume(th, half.conclusion.left))
        joined = rules.and_intro(*_same_context(half, th))
        return joined if self.below(4) == 3 else rules.and_left(joined)


def _derive(program: list[tuple[str, bytes]], propositional: bool) -> Theorem:
    start = rules.implies_intro(rules.hypothesis([k.PredVar("P")], k.PredVar("P")))
    th, earlier = start, [start]
    for number, (rule, data) in enumerate(program, 1):
        moves = _Moves(data, earlier, propositional)
        if len(th.hypotheses) > 3:
            th = rules.implies_intro(th)
        if len(subterms([th.conclusion])) > scaled(_LARGE):
            th = rules.and_left(rules.and_intro(*_same_context(start, th)))
        move: Callable[[Theorem], Theorem] = getattr(moves, rule)
        may_misapply = number == len(program) and not propositional
        result = (may_misapply and misapplied(rule, data)) or move(th)
        dropped = 1 < number < len(program) and th not in k.steps(result)
        th = moves.feed(result, th) if dropped else result
        earlier.append(th)
    return th


def derivations(
    max_moves: int = 8, last_rule: str | None = None, propositional: bool = False
) -> st.SearchStrategy[Theorem]:
    """Draws theorems with their derivations. `last_rule` names the rule of the last step."""
    if last_rule is not None and last_rule not in k.RULES:
        raise ValueError(f"{last_rule!r} is none of the rules: {', '.join(k.RULES)}")
    names = PROPOSITIONAL_RULES if propositional else tuple(k.RULES)

    def decode(data: bytes) -> Theorem:
        moves = 1 + data[0] * scaled(max_moves) // 256
        chunks = [data[1 + n * _BYTES_PER_MOVE :][:_BYTES_PER_MOVE] for n in range(moves)]
        # A move that starts with zero is deleted, and the others stay as they are.
        chunks = [chunk for chunk in chunks[:-1] if chunk[0]] + chunks[-1:]
        program = [(names[chunk[0] % len(names)], chunk[1:]) for chunk in chunks]
        program[-1] = (last_rule or program[-1][0], program[-1][1])
        return _derive(program, propositional)

    return from_bytes(decode, _BYTES_PER_MOVE * (max_moves + 1))
