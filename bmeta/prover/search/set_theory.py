"""Searches for the proof of a sequent that has typing hypotheses.

The SAT solver never sees them. It meets each construct as its membership theorem, and each
quantifier without its range; the proof of a lemma then supplies the typings that it needs. Only a
`choice`, which may be outside its type, has its typing as an atom.
"""

from collections.abc import Iterator
from functools import cache, partial
from itertools import count, permutations, product

from bmeta import kernel as k
from bmeta.kernel import Theorem, rules
from bmeta.notation.constructs import OPERANDS, typed_text
from bmeta.notation.types import Type, pair_of, set_of
from bmeta.notation.unfolding import Unfolder
from bmeta.prover import sets
from bmeta.prover.deduction import assume, detach, discharge
from bmeta.prover.membership import Definition, Membership
from bmeta.prover.quantifiers import obtain, witness
from bmeta.prover.search.candidate import CandidateModel, Expansions
from bmeta.prover.search.first_order import FirstOrderSearch
from bmeta.prover.search.sorts import ANY, Sorts
from bmeta.prover.typing import Typing

# Rounds that an invented set waits after its operands. There is a singleton for every element.
_AT_ONCE, _LATER = 0, 3
_TURNS_BETWEEN_BLIND_INSTANCES = 4


class _Expansions(Expansions):
    def __init__(self, membership: Membership) -> None:
        super().__init__(membership.cached)
        self.membership = membership

    def instance(self, universal: k.Forall, e: k.Expression) -> k.Predicate:
        return self.membership.instance(universal, e)

    def definition(self, e: k.Expression, s: k.Expression) -> k.Predicate:
        found = self.membership.of(e, s)
        return found.meaning if found else super().definition(e, s)


class _Sorts(Sorts):
    """Takes exact types from the hypotheses, and infers only those that they leave open."""

    def __init__(self, goal: k.Sequent, membership: Membership) -> None:
        self.membership, self.typing = membership, membership.typing
        free = self.typing.cached.free
        variables = {k.Var(i) for p in (*goal.hypotheses, goal.conclusion) for i in free(p)}
        types = {v: t for v in variables if (t := self.typing.type_of(v))}
        super().__init__(goal, types)
        self.typing.guessed.update({v: self.of(v) for v in variables - types.keys()})

    def shape(self, t: Type) -> Type:
        return t if t.given_sets() <= {*self.typing.carriers.values()} else ANY

    def declare(self, variable: k.Var, sort: Type) -> None:
        super().declare(variable, sort)
        self.typing.guessed[variable] = sort

    def of(self, t: k.Expression | k.Forall) -> Type:
        if isinstance(t, k.Forall):
            return guard[0] if (guard := self.membership.guard(t)) else super().of(t)
        return self.typing.type_of(t) or super().of(t)


class _CandidateModel(CandidateModel):
    search: "SetTheorySearch"

    def _is_typed(self, e: k.Expression, t: Type) -> bool:
        return t == ANY or all(map(self.literals.get, self.search.typing.needs(e, t)))

    def offers(self, sort: Type) -> list[k.Expression]:
        typing = self.search.typing
        known = [e for e in super().offers(sort) if self._is_typed(e, sort)]
        known = [e for e in known if not typing.named_by(e)]
        return [*known, *self.search.inventions(sort, self)] if sort.kind == "POW" else known

    def evaluate(self, p: k.Predicate) -> bool:
        if isinstance(p, k.In) and (t := self.search.typing.named_by(p.right)):
            return self._is_typed(p.left, t)
        if isinstance(p, k.In) and isinstance(p.right, k.Pow) and p.left in self.search.invented:
            return True  # or the newest witnesses, of which little is known, would bar it
        if isinstance(p, k.In | k.Eq) and (guess := type(p)(*map(self._chosen, p.parts))) is not p:
            return self.truth(guess)
        return super().evaluate(p)

    def _chosen(self, e: k.Expression) -> k.Expression:
        """Puts some member of its set for each choice that the model has not met."""
        if isinstance(e, k.Pair):
            return k.Pair(*map(self._chosen, e.parts))
        if isinstance(e, k.Choice) and e not in self.terms:
            return next((x for x in self.domain(self.sorts.of(e)) if self.truth(k.In(x, e.of))), e)
        return e


class SetTheorySearch(FirstOrderSearch):
    candidate = _CandidateModel

    def __init__(self, goal: k.Sequent, deadline: float) -> None:
        self.typing = Typing(goal.hypotheses)
        self.membership = Membership(self.typing)
        self.written = cache(self._written)
        self.invented: set[k.Expression] = set()
        self.turns = count(1)
        super().__init__(goal, deadline)

    def tools(self, goal: k.Sequent) -> tuple[Sorts, Expansions]:
        return _Sorts(goal, self.membership), _Expansions(self.membership)

    def is_relevant(self, hypothesis: k.Predicate) -> bool:
        return hypothesis not in self.typing.hypotheses

    def typed_variable(self, sort: Type) -> k.Var:
        variable = self.new_variable(sort)
        self.typing.variables[variable] = sort
        return variable

    def new_inhabitant(self, sort: Type) -> k.Var:
        return self.new_variable(sort) if sort == ANY else self.typed_variable(sort)

    def _written(self, text: str, delay: int, sort: Type, *operands: k.Expression) -> k.Expression:
        node = typed_text(text, tuple(map(self.sorts.of, operands)), sort)
        carriers = {name: name for name in self.typing.carriers.values()}
        unfolder = Unfolder(int, carriers, dict(zip(OPERANDS, operands, strict=False)))
        invention: k.Expression = unfolder.write(node, k.Expression)
        age = delay + max(map(self.age, operands), default=0)
        if invention not in self.ages:
            self.invented.add(invention)
            self.set_age(invention, age)
        return invention

    def inventions(self, sort: Type, model: CandidateModel) -> Iterator[k.Expression]:
        """Yields sets that no formula names: {}, singletons, images, and Cantor's diagonals."""

        def known(t: Type) -> list[k.Expression]:
            terms = model.domains.get(t, {}).values()
            return [e for e in terms if isinstance(e, k.Var) and not self.typing.named_by(e)]

        element, write = sort.element, self.written
        yield write("{}", _LATER, sort)
        yield from (write("{a}", _LATER, sort, e) for e in known(element))
        for r in known(set_of(pair_of(element, sort))):
            yield write("{x | #s.(x |-> s : a & x /: s)}", _AT_ONCE, sort, r)
        for r in known(set_of(pair_of(sort, element))):
            yield write("{x | #s.(s |-> x : a & x /: s)}", _AT_ONCE, sort, r)
        for t in list(model.domains):
            sides = t.element.args if t.kind == "POW" and t.element.kind == "*" else ()
            for place, text in ((1, "a[{b}]"), (0, "a~[{b}]")) if sides else ():
                if sides[place] == element:
                    pairs = product(known(t), known(sides[1 - place]))
                    yield from (write(text, _LATER, sort, *pair) for pair in pairs)

    def add_instance(self, universal: k.Forall, term: k.Expression) -> None:
        guard = self.membership.guard(universal)
        self.clauses.add(
            [universal, *(self.typing.needs(term, guard[0]) if guard else ())],
            self.expansions.instance(universal, term),
            lambda: self.membership.specialise(assume(universal), term),
        )

    def _add_witness(self, universal: k.Forall, t: Type) -> None:
        if t.kind == "*":
            curried = self.membership.curried(universal)
            self.clauses.add([curried], universal, partial(self.membership.uncurry, universal))
            self.entail(universal, False, curried)
        else:
            self.add_witness(universal, self.typed_variable(t))

    def _add_definition(self, atom: k.Predicate, value: bool, definition: Definition) -> None:
        if value:
            self.clauses.add([atom], definition.meaning, definition.there)
        else:
            self.clauses.add([definition.meaning, *definition.needs], atom, definition.back)
        self.entail(atom, value, definition.meaning)

    def _add_typing(self, atom: k.In, t: Type) -> None:
        if (needs := self.typing.needs(atom.left, t)) != [atom]:
            self.clauses.add(needs, atom, partial(self.typing.proof, atom.left, t))
            for need in needs:
                self.entail(atom, False, need)

    def _learn_types(self, atom: k.In | k.Eq) -> bool:
        """Adds that a choice is in its type if it is in a typed set, or equals a typed term."""
        added = False
        for e, other in permutations(atom.parts) if isinstance(atom, k.Eq) else [atom.parts]:
            if (t := self.sorts.of(e)) == ANY or not self.typing.needs(e, t):
                continue
            if isinstance(atom, k.In):
                typed = self.typing.of_member(assume(atom), t)
            else:
                equality = assume(atom) if e is atom.right else sets.symmetry(assume(atom))
                claim = partial(self.typing.claim, t=t)
                typed = sets.replace(equality, self.typing.proof(other, t), claim)
            needs = self.typing.needs(other, set_of(t) if isinstance(atom, k.In) else t)
            for th in self.typing.of_components(typed):
                self.clauses.add([atom, *needs], th.conclusion, lambda th=th: th)  # type: ignore[misc]
                self.entail(atom, True, th.conclusion)
            added = True
        return added

    def _add_same_members(self, atom: k.Eq) -> None:
        for s, t in (atom.parts, atom.parts[::-1]):

            def proof(s: k.Expression = s) -> Theorem:
                equality = assume(atom) if s is atom.left else sets.symmetry(assume(atom))
                return sets.replace(equality, sets.own_subset(s), lambda h: k.In(s, k.Pow(h)))

            self.clauses.add([atom], k.In(s, k.Pow(t)), proof)
            self.entail(atom, True, k.In(s, k.Pow(t)))

    def expand(self, atom: k.Predicate, value: bool) -> bool:
        if not self.first_time("expand", atom, value):
            return False
        learnt = value and isinstance(atom, k.In | k.Eq) and self._learn_types(atom)
        match atom:
            case k.Forall() if not value and (guard := self.membership.guard(atom)):
                self._add_witness(atom, guard[0])
            case k.In(_, s) if t := self.typing.named_by(s):
                self._add_typing(atom, t)
            case k.In(e, s) if definition := self.membership.of(e, s):
                self._add_definition(atom, value, definition)
            case k.Eq(s, t) if value and self.are_defined(s, t):
                self._add_same_members(atom)
            case _:
                return super().expand(atom, value) or learnt
        return True

    def add_choice(self, term: k.Choice) -> None:
        if (t := self.sorts.of(term)) == ANY:
            return super().add_choice(term)
        lift, i = self.typing.cached.lift, self.typing.cached.fresh(term, self.typing.set_of(t))
        member, chosen = k.In(k.Var(1), lift(term.of)), k.In(term, term.of)
        axiom = self.membership.for_all(t, k.Implies(member, lift(chosen)))

        def proof() -> Theorem:
            one = assume(k.In(k.Var(i), term.of))
            th = detach(rules.choice((), i, term.of), witness(one, k.Var(i), member))
            return self.membership.generalise(axiom, i, discharge(one.conclusion, th))

        self.clauses.add([], axiom, proof)
        self.roots.append(axiom)
        self.set_age(axiom, self.age(term))

    def add_axioms(self, model: CandidateModel) -> bool:
        """Also adds that each term of a product type is a pair."""
        known = len(self.roots)
        for e in model.terms:
            t = self.sorts.of(e)
            if t.kind == "*" and not isinstance(e, k.Pair) and self.first_time("pair", e):
                self.add_root(rules.and_left(sets.in_product(e, *self.typing.set_of(t).parts)))
        return super().add_axioms(model) or len(self.roots) > known

    def _ask_about_diagonals(self, literals: dict[k.Predicate, bool]) -> None:
        """Asks Cantor's question: whether x is in the invented set that a relation gives it."""
        for atom in literals:
            pair = atom.left.parts if isinstance(atom, k.In) and type(atom.left) is k.Pair else ()
            for x, s in permutations(pair, 2):
                fits = s in self.invented and self.sorts.of(s) == set_of(self.sorts.of(x))
                if fits and literals[atom] and self.first_time("ask", x, s):
                    self.clauses.literal(question := k.In(x, s))
                    self.entail(atom, True, question)

    def _try_each_set(self, literals: dict[k.Predicate, bool], model: CandidateModel) -> None:
        """Instantiates with named sets blindly: while witnesses keep coming, none seems to fit."""
        for p, value in literals.items():
            if value and isinstance(p, k.Forall) and (sort := self.sorts.of(p)).kind == "POW":
                named = (s for s in model.domain(sort) if s not in self.invented)
                if s := next((s for s in named if self.first_time("instance", p, s)), None):
                    self.add_instance(p, s)
                    self.entail(p, True, self.expansions.instance(p, s), self.age(s) + 1)

    def instantiate(self, literals: dict[k.Predicate, bool], model: CandidateModel) -> bool:
        known = len(self.done)
        self._ask_about_diagonals(literals)
        if next(self.turns) % _TURNS_BETWEEN_BLIND_INSTANCES == 0:
            self._try_each_set(literals, model)
        return len(self.done) > known or super().instantiate(literals, model)

    def widen(self, model: CandidateModel) -> bool:
        return self.compare_sets(model)

    def generalise(self, variable: k.Var, instance: Theorem) -> Theorem:
        if variable not in self.typing.variables:
            return super().generalise(variable, instance)
        return self.membership.generalise(self.witnessed[variable], variable.index, instance)

    def without_variable(self, variable: k.Var, contradiction: Theorem) -> Theorem:
        th = super().without_variable(variable, contradiction)
        t = self.typing.variables.get(variable)
        if t and self.typing.claim(variable, t) in th.hypotheses:
            return obtain(self.typing.existence(t), variable.index, th)
        return th
