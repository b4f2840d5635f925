"""The terms to try for a metavariable, simplest first, with those that break rules well up."""

from collections.abc import Collection, Iterator, Mapping
from functools import reduce
from itertools import combinations, product

from bmeta.notation.building import is_relation
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, fresh_name, identifier, make
from bmeta.notation.types import BIG, INTEGER, PRED, Type, pair_of, set_of

Variables = Mapping[str, Type]
_LETTERS = {"PRED": "ABCD", "POW": "STUVW", "relation": "RrfgQ", "other": "abcde"}


class Candidates:
    """Invents the free identifiers that the terms need, under names that the rule does not use."""

    def __init__(self, taken: Collection[str], names: Collection[str], atelier: bool) -> None:
        self.taken, self.atelier = set(taken), atelier
        self.elements_of_big = [f"big({name})" for name in dict.fromkeys([*names, "1", "2"])]
        self.bound = self._fresh("vwn")
        self._parameters: dict[tuple[Type, object], str] = {}

    def _fresh(self, letters: str) -> str:
        name = next((c for c in letters if c not in self.taken), fresh_name(letters[0], self.taken))
        self.taken.add(name)
        return name

    def parameter(self, of_type: Type, key: object) -> str:
        if (of_type, key) not in self._parameters:
            kind = "relation" if is_relation(of_type) else of_type.kind
            letters = _LETTERS.get(kind, _LETTERS["other"])
            self._parameters[of_type, key] = self._fresh(letters)
        return self._parameters[of_type, key]

    def _related(self, variables: Variables, key: object) -> str:
        """Returns a formula that can be any predicate of the variables, as its relation varies."""
        relation = self.parameter(set_of(reduce(pair_of, variables.values())), key)
        return f"{' |-> '.join(variables)} : {relation}"

    def _predicates(self, variables: Variables, owner: str) -> Iterator[str]:
        atoms = [self.parameter(PRED, 0), self.parameter(PRED, owner)]
        for key in (0, owner):
            atoms += [self._related({name: t}, key) for name, t in variables.items()]
        for (x, s), (y, t) in combinations(variables.items(), 2):
            if s == t:
                atoms.append(f"{x} = {y}")
            elif set_of(s) == t:
                atoms.append(f"{x} : {y}")
            elif set_of(t) == s:
                atoms.append(f"{y} : {x}")
            atoms.append(self._related({x: s, y: t}, 0))
        atoms += [f"{name} = {self.parameter(t, 0)}" for name, t in variables.items()]
        atoms += [self._related(variables, owner)] if variables else []
        for name, t in variables.items():  # a premise may need a literal, where any value fails
            atoms += [f"{name} = {element}" for element in self.elements_of_big if t == BIG]
            atoms += [f"{name} {test}" for test in ("= 0", "> 0", ">= 0") if t == INTEGER]
        yield from atoms
        yield from (f"not({atom})" for atom in atoms)
        yield from (f"{atoms[0]} => {atoms[0]}", f"not({atoms[0]} => {atoms[0]})")

    def _expressions(self, t: Type, variables: Variables, owner: str) -> Iterator[str]:
        yield from (self.parameter(t, key) for key in (0, owner))
        yield from (name for name, own in variables.items() if own == t)
        if self.atelier:
            yield from self._of_atelier(t, variables, owner)
            return
        yield from (f"choice({name})" for name, own in variables.items() if own == set_of(t))
        if t == BIG:
            yield from self.elements_of_big
        if t == set_of(BIG):
            yield "BIG"
        if t.kind == "*":
            sides = [list(self._expressions(part, variables, owner))[:4] for part in t.args]
            yield from (f"({left}) |-> ({right})" for left, right in product(*sides))
        if t.kind == "POW":
            if t.element.kind == "POW":
                yield f"POW({self.parameter(t.element, 0)})"
            yield from self._subsets(t, variables, owner)
        if variables:
            yield f"choice({list(self._subsets(set_of(t), variables, owner))[-1]})"

    def _of_atelier(self, t: Type, variables: Variables, owner: str) -> Iterator[str]:
        for name, own in variables.items():
            if own == t == INTEGER:
                yield from (f"{name} + 1", f"-{name}")
            if set_of(own) == t:
                yield from (f"{{{name}}}", f"{self.parameter(t, 0)} - {{{name}}}")
        if variables:
            source, point = reduce(pair_of, variables.values()), " |-> ".join(variables)
            if t.kind == "POW":
                yield f"{self.parameter(set_of(pair_of(source, t.element)), owner)}[{{{point}}}]"
            else:
                yield f"{self.parameter(set_of(pair_of(source, t)), owner)}({point})"

    def _subsets(self, t: Type, variables: Variables, owner: str) -> Iterator[str]:
        v = self.bound
        alike = [name for name, own in variables.items() if own == t.element]
        conditions = [f"{v} = {name}" for name in alike] + [f"not({v} = {name})" for name in alike]
        conditions += [self._related({name: own}, 0) for name, own in variables.items()]
        conditions.append(f"not({v} = {v})")
        conditions += [self._related({**variables, v: t.element}, owner)] if variables else []
        return (f"{{{v} | {v} : {self.parameter(t, 0)} & {c}}}" for c in conditions)

    def of(self, t: Type, variables: Variables, owner: str) -> list[Node]:
        """Returns typed terms that mention only these variables, and identifiers of their own."""
        texts = (
            self._predicates(variables, owner)
            if t == PRED
            else self._expressions(t, variables, owner)
        )
        nodes = [parse(text) for text in dict.fromkeys(texts)]
        known = {**variables, **{name: own for (own, _), name in self._parameters.items()}, "?": t}
        if t == PRED:
            return list(infer(nodes, known).formulas)
        equations = infer([make("equal", identifier("?"), node) for node in nodes], known).formulas
        return [equation.args[1] for equation in equations]
