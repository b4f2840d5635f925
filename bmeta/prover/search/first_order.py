"""Proves first-order goals, with equality and sets, by model-based quantifier instantiation.

The SAT solver looks for a model of the hypotheses and the negated goal. Each round adds lemmas that
its model violates, until there is no model left. A false universal gets a Skolem constant, whose
Henkin axiom is assumed for the time being and discharged at the end.

For `!x.(x : S) |- a : S`, the first model has `!x.(x : S)` true and `a : S` false. That violates
the instance at `a`, and once it is added there is no model.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from itertools import combinations

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.notation.types import Type
from bmeta.prover.cached_operations import CachedOperations
from bmeta.prover.decision import not_implies_elim
from bmeta.prover.deduction import absurd, aligned, assume, backward, forward, refute
from bmeta.prover.quantifiers import specialise
from bmeta.prover.search.candidate import DEFINED_SETS, CandidateModel, Expansions
from bmeta.prover.search.clauses import Clauses
from bmeta.prover.search.sorts import Sorts
from bmeta.prover.sets import equal_parts, same, unfold

MOST_NAMES = 8  # elements of BIG that the search brings in by itself


class OutOfTime(Exception):
    pass


class FirstOrderSearch:
    candidate = CandidateModel

    def __init__(self, goal: k.Sequent, deadline: float) -> None:
        self.deadline, self.clauses = deadline, Clauses(self.tick)
        self.sorts, self.expansions = self.tools(goal)
        self.first_fresh = self.expansions.cached.fresh(*goal.hypotheses, goal.conclusion)
        self.introduced: list[k.Var] = []
        self.roots: list[k.Predicate] = []
        # What a literal brings with it, whenever the model relies on that literal.
        self.entailed: defaultdict[tuple[k.Predicate, bool], list[k.Predicate]] = defaultdict(list)
        self.done: set[object] = set()
        self.witnessed: dict[k.Var, k.Forall] = {}
        self.ages: dict[k.Term, int] = {}
        self.inhabitant: Callable[[Type], k.Var] = cache(self.new_inhabitant)
        for p in (*filter(self.is_relevant, goal.hypotheses), k.Not(goal.conclusion)):
            self.add_root(assume(p))

    def tools(self, goal: k.Sequent) -> tuple[Sorts, Expansions]:
        return Sorts(goal), Expansions(CachedOperations())

    def is_relevant(self, hypothesis: k.Predicate) -> bool:
        return True

    def tick(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTime

    def first_time(self, *key: object) -> bool:
        new = key not in self.done
        self.done.add(key)
        return new

    def new_variable(self, sort: Type) -> k.Var:
        self.introduced.append(variable := k.Var(self.first_fresh + len(self.introduced)))
        self.sorts.declare(variable, sort)
        return variable

    def new_inhabitant(self, sort: Type) -> k.Var:
        """Makes a variable for a sort of which no term is known."""
        return self.new_variable(sort)

    def age(self, t: k.Term) -> int:
        """Counts the rounds of instantiation behind a term. Older terms are tried first."""
        if isinstance(t, k.Pair):
            return max(self.ages.get(t, 0), self.age(t.left), self.age(t.right))
        return self.ages.get(t, 0)

    def set_age(self, p: k.Term, age: int) -> None:
        if p not in self.ages:
            self.ages[p] = age
            for part in p.parts:
                self.set_age(part, age)

    def add_root(self, th: Theorem) -> None:
        self.clauses.add_fact(th)
        self.roots.append(th.conclusion)
        self.set_age(th.conclusion, 0)

    def entail(self, atom: k.Predicate, value: bool, then: k.Predicate, age: int = 0) -> None:
        self.entailed[atom, value].append(then)
        self.set_age(then, max(age, self.age(atom)))

    def add_lemma(self, th: Theorem) -> None:
        self.clauses.add(th.hypotheses, th.conclusion, lambda: th)

    def implicant(self) -> dict[k.Predicate, bool]:
        """Returns enough of the model's literals to make the roots true."""
        holds, literals, seen = self.clauses.holds, {}, set()
        stack = self.roots[::-1]
        while stack:
            p = stack.pop()
            if p in seen:
                continue
            seen.add(p)
            if isinstance(p, k.And | k.Implies):
                # The operands that settle the connective; one of them is enough.
                settle = [] if holds(p.left) else [p.left]
                if holds(p.right) == isinstance(p, k.Implies):
                    settle.append(p.right)
                stack += [next((q for q in settle if q in seen), settle[0])] if settle else p.parts
            elif isinstance(p, k.Not):
                stack.append(p.body)
            else:
                literals[p] = holds(p)
                stack += self.entailed.get((p, literals[p]), ())
        return literals

    def henkin_axiom(self, variable: k.Var) -> k.Predicate:
        """States that if the variable's universal is false, it is false of this variable."""
        universal = self.witnessed[variable]
        return k.Implies(self.expansions.instance(universal, variable), universal)

    def add_witness(self, universal: k.Forall, variable: k.Var) -> None:
        self.witnessed[variable], self.ages[variable] = universal, self.age(universal) + 1
        instance = self.expansions.instance(universal, variable)
        axiom = self.henkin_axiom(variable)
        self.clauses.add([instance], universal, lambda: rules.implies_elim(assume(axiom)))
        self.entail(universal, False, instance, self.age(variable))

    def add_instance(self, universal: k.Forall, term: k.Expression) -> None:
        instance = self.expansions.instance(universal, term)
        self.clauses.add([universal], instance, lambda: specialise(assume(universal), term))

    def add_choice(self, term: k.Choice) -> None:
        self.add_root(rules.choice((), k.fresh_index(term), term.of))

    def expand(self, atom: k.Predicate, value: bool) -> bool:
        """Adds what the literal means by its form alone, and tells whether that was new."""
        match atom:
            case k.Forall() if not value and self.first_time("witness", atom):
                self.add_witness(atom, self.new_variable(self.sorts.of(atom)))
            case k.In(e, s) if isinstance(s, DEFINED_SETS) and self.first_time("unfold", atom):
                definition = self.expansions.definition(e, s)
                self.clauses.add([], k.iff(atom, definition), partial(unfold, e, s))  # type: ignore[arg-type]
                self.entail(atom, True, definition)
                self.entail(atom, False, definition)
            case k.Eq(s, t) if not value and self.are_sets(s, t) and self.first_time("sets", atom):
                there, back = k.In(s, k.Pow(t)), k.In(t, k.Pow(s))
                self.add_lemma(rules.extensionality(*aligned(assume(there), assume(back))))
                self.clauses.literal(k.And(there, back))
                self.entail(atom, False, k.And(there, back))
            case k.Eq(s, t) if value and self.are_defined(s, t) and self.first_time("same", atom):
                i = k.fresh_index(atom)
                members = equal_parts(k.In, [same(k.Var(i)), assume(atom)])
                self.add_lemma(lemma := rules.forall_intro(members, i))
                self.entail(atom, True, lemma.conclusion)
            case _:
                return False
        return True

    def are_sets(self, s: k.Expression, t: k.Expression) -> bool:
        return s is not t and (self.sorts.untyped or self.sorts.of(s).kind == "POW")

    def are_defined(self, s: k.Expression, t: k.Expression) -> bool:
        return s is not t and any(isinstance(side, DEFINED_SETS) for side in (s, t))

    def add_axioms(self, model: CandidateModel) -> bool:
        """Adds the axioms of the choices and the elements of BIG that the model mentions."""
        known = len(self.roots)
        names = [term.name for term in model.terms if isinstance(term, k.BigElement)]
        for term in model.terms:
            if isinstance(term, k.Choice) and self.first_time("choice", term):
                self.add_choice(term)
        for name in names:
            if self.first_time("member", name):
                self.add_root(rules.big_member((), name))
        for pair in combinations(sorted(names), 2):
            if self.first_time("distinct", pair):
                self.add_root(rules.big_distinct((), *pair))
        return len(self.roots) > known

    def respect_equality(self, literals: dict[k.Predicate, bool], model: CandidateModel) -> bool:
        equalities, added = model.equalities, False
        for atom, value in literals.items():
            if isinstance(atom, k.Eq) and not value and len(set(model.key(atom))) == 1:
                self.add_lemma(equalities.prove(atom.left, atom.right))
                added = True
            if not isinstance(atom, k.In):
                continue
            if not value and (twin := model.members.get(model.key(atom))):
                self.add_lemma(forward(equalities.congruent(twin, atom), assume(twin)))
                added = True
            for s in model.definitions_of(atom.right):
                other = k.In(atom.left, s)
                if other not in literals:
                    equivalence = equalities.congruent(atom, other)
                    self.add_lemma(forward(equivalence, assume(atom)))
                    self.add_lemma(backward(equivalence, assume(other)))
                    self.entail(atom, value, other)
                    added = True
        return added

    def instantiate(self, literals: dict[k.Predicate, bool], model: CandidateModel) -> bool:
        """Adds the oldest violated instances, so that each gets its turn in the end."""
        universals = [p for p, value in literals.items() if value and isinstance(p, k.Forall)]
        for age in sorted({0, *map(self.age, (*universals, *model.terms))}):
            added = False
            for p in universals:
                for universal, term in (self.age(p) <= age and model.violation(p, age)) or ():
                    if self.first_time("instance", universal, term):
                        instance = self.expansions.instance(universal, term)
                        self.add_instance(universal, term)
                        self.entail(universal, True, instance, age + 1)
                        added = True
            if added:
                return True
        return False

    def compare_sets(self, model: CandidateModel) -> bool:
        known = len(self.roots)
        for sort, domain in model.domains.items():
            for s, t in combinations(domain.values(), 2) if sort.kind == "POW" else ():
                if self.first_time("compare", s, t):
                    self.clauses.literal(k.Eq(s, t))
                    self.roots.append(k.Eq(s, t))
        return len(self.roots) > known

    def widen(self, model: CandidateModel) -> bool:
        """Tries the last resorts: compare sets, name more of BIG, and then ignore sorts."""
        known = len(self.roots)
        self.compare_sets(model)
        names = sum(isinstance(term, k.BigElement) for term in model.terms)
        if k.Big() in model.terms and names < MOST_NAMES and self.first_time("name", names):
            self.add_root(rules.big_member((), f"w{names + 1}"))
        if len(self.roots) == known and not self.sorts.untyped:
            self.sorts.untyped = True
            return True
        return len(self.roots) > known

    def refine(self) -> bool:
        """Adds lemmas that exclude the solver's model, and tells whether there were any."""
        literals = self.implicant()
        if any([self.expand(atom, value) for atom, value in literals.items()]):
            return True
        model = self.candidate(literals, self)
        return (
            self.add_axioms(model)
            or self.respect_equality(literals, model)
            or self.instantiate(literals, model)
            or self.widen(model)
        )

    def generalise(self, variable: k.Var, instance: Theorem) -> Theorem:
        return rules.forall_intro(instance, variable.index)

    def without_variable(self, variable: k.Var, contradiction: Theorem) -> Theorem:
        if variable in self.witnessed and self.henkin_axiom(variable) in contradiction.hypotheses:
            instance, not_all = not_implies_elim(refute(self.henkin_axiom(variable), contradiction))
            return absurd(self.generalise(variable, instance), not_all)
        return contradiction

    def run(self, rounds: float) -> Theorem | None:
        """Derives FALSE from the hypotheses and the negated goal. Raises `OutOfTime`."""
        while self.clauses.solver.solve():
            rounds -= 1
            if rounds < 0 or not self.refine():
                return None
        th = self.clauses.contradiction()
        # The youngest first: a witness may occur in the assumptions of later ones.
        for variable in reversed(self.introduced):
            self.tick()
            th = self.without_variable(variable, th)
        return th
