"""Encodes formulas as clauses (Tseitin), and turns a SAT refutation into a kernel derivation."""

from collections.abc import Callable, Sequence

from bmeta import kernel as k
from bmeta.kernel import And, Implies, Not, Theorem, rules
from bmeta.prover.deduction import (
    absurd,
    assume,
    by_contradiction,
    conjoin,
    cut,
    discharge,
    double_negate,
    refute,
    vacuously,
)
from bmeta.prover.search.sat import Clause, Solver


class Clauses:
    def __init__(self, tick: Callable[[], None] = lambda: None) -> None:
        self.solver = Solver(tick)
        self._variables: dict[k.Predicate, int] = {}
        self._formulas: dict[int, k.Predicate] = {}

    def literal(self, p: k.Predicate) -> int:
        if isinstance(p, Not):
            return -self.literal(p.body)
        if p not in self._variables:
            variable = self._variables[p] = self.solver.new_variable()
            self._formulas[variable], self._formulas[-variable] = p, Not(p)
            self._define(p)
        return self._variables[p]

    def holds(self, p: k.Predicate) -> bool:
        """Tells whether `p` is true in the solver's last model."""
        return self.literal(p) in self.solver.true

    def add(
        self, premises: Sequence[k.Predicate], claim: k.Predicate, proof: Callable[[], Theorem]
    ) -> None:
        """Adds a lemma, proved only if it is used. Other hypotheses of its proof stay."""
        denied = [*premises, Not(claim)]
        literals = [-self.literal(p) for p in denied]
        if not any(-literal in literals for literal in literals):
            self.solver.add(literals, (denied, proof))

    def add_fact(self, th: Theorem) -> None:
        self.add([], th.conclusion, lambda: th)

    def _define(self, formula: k.Predicate) -> None:
        match formula:
            case And(p, q):
                self.add([formula], p, lambda: rules.and_left(assume(formula)))
                self.add([formula], q, lambda: rules.and_right(assume(formula)))
                self.add([p, q], formula, lambda: conjoin(assume(p), assume(q)))
            case Implies(p, q):
                self.add([formula, p], q, lambda: rules.implies_elim(assume(formula)))
                self.add([q], formula, lambda: discharge(p, assume(q)))
                self.add([Not(p)], formula, lambda: vacuously(p, q))

    def _given(self, denied: list[k.Predicate], proof: Callable[[], Theorem]) -> Theorem:
        th = absurd(proof(), assume(denied[-1]))
        for p in denied:
            plain = assume(self._formulas[self.literal(p)])
            if plain.conclusion is not p:
                while plain.conclusion is not p:
                    plain = double_negate(plain)
                th = cut(plain, th)
        return th

    def contradiction(self) -> Theorem:
        """Derives FALSE from the facts, once the solver has found them inconsistent.

        Each clause becomes a proof of FALSE from the negations of its literals.
        """
        assert self.solver.refutation is not None
        proved: dict[Clause, Theorem] = {}
        stack = [self.solver.refutation]
        while stack:
            self.solver.tick()
            clause = stack[-1]
            reasons = [reason for _, reason in clause.chain]
            parents = [clause.start, *reasons] if clause.start else []
            if missing := [parent for parent in parents if parent not in proved]:
                stack += missing
            elif stack.pop() not in proved:
                th = proved[clause.start] if clause.start else self._given(*clause.origin)
                for implied, reason in clause.chain:
                    atom = self._formulas[abs(implied)]
                    if_so, if_not = (th, proved[reason]) if implied > 0 else (proved[reason], th)
                    th = absurd(by_contradiction(atom, if_not), refute(atom, if_so))
                proved[clause] = th
        return proved[self.solver.refutation]


def follows(claim: k.Predicate, *facts: Theorem) -> Theorem:
    """Derives the claim as a propositional consequence of the facts."""
    clauses = Clauses()
    for fact in (*facts, assume(Not(claim))):
        clauses.add_fact(fact)
    if clauses.solver.solve():
        raise k.RuleError("follows", "the claim is no propositional consequence of the facts")
    return by_contradiction(claim, clauses.contradiction())
