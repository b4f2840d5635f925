"""Goals under hypotheses that many goals share, in the two forms in which they are decided.

*As written*, a name such as BYTE is opaque, which keeps a proof from typing small. *Inlined*, each
name that an equation defines gives way to its value, as it must for a model to hold a lambda.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from bmeta.checker.atelier.constants.definitions import Definitions
from bmeta.checker.atelier.constants.facts import Fact, Scope, digest
from bmeta.checker.atelier.context import Context
from bmeta.checker.audit.typed import Sets, Typing, typed
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, conjunction, free_in, given_sets, identifier, make, split
from bmeta.notation.types import Type
from bmeta.oracles.definedness import conditions
from bmeta.oracles.substitution import substitute
from bmeta.partition import Partition

_TYPINGS = ("in", "subset", "strict_subset")


@lru_cache(maxsize=8192)
def text_of(formula: Node | None) -> str:
    return print_node(formula) if formula else ""


@lru_cache(maxsize=8192)
def _unknowns(formula: Node) -> frozenset[str]:
    """Returns what a model chooses for it: the values of its names, and the sizes of its sets."""
    return formula.free.union(f"card({name})" for name in given_sets([formula]))


class Hypotheses:
    """Typed hypotheses, after those of `outer`. All that is worked out here is kept."""

    def __init__(self, formulas: Sequence[Node], outer: "Hypotheses | None" = None) -> None:
        self.own, self.outer = [part for f in formulas for part in split("and", f)], outer

    @cached_property
    def written(self) -> list[Node]:
        return [*self.outer.written, *self.own] if self.outer else self.own

    @cached_property
    def _declarations(self) -> Mapping[str, list[Node]]:
        found = defaultdict(list)
        for formula in self.own:
            subject = formula.args[0] if formula.op in _TYPINGS else formula
            names = subject.free if subject.op in ("id", "pair") else ()
            for name in given_sets([subject]) if subject.op == "carrier" else sorted(names):
                found[name].append(formula)
        return found

    def declarations_of(self, name: str) -> list[Node]:
        """Returns the hypotheses that say of what set a name or a given set is a member or part."""
        return [
            *(self.outer.declarations_of(name) if self.outer else ()),
            *self._declarations[name],
        ]

    @cached_property
    def _facts(self) -> list[Fact]:
        return [Fact(self.outer.inlined(f) if self.outer else f, "") for f in self.own]

    @cached_property
    def _definitions(self) -> Definitions:
        names = free_in(fact.formula for fact in self._facts)
        return Definitions(Scope(constants=names, properties=self._facts))

    def _with_own_values(self, formula: Node) -> Node:
        return substitute(formula, self._definitions.values(formula.free))

    def inlined(self, formula: Node) -> Node:
        return self._with_own_values(self.outer.inlined(formula) if self.outer else formula)

    @cached_property
    def defined(self) -> dict[str, Node]:
        """Returns the hypothesis that defines each name that inlining replaces."""
        written = dict(zip(self._facts, self.own, strict=True))
        own = {name: written[found.fact] for name, found in self._definitions.of.items()}
        return (self.outer.defined if self.outer else {}) | own

    @cached_property
    def constraints(self) -> list[Node]:
        """Returns each hypothesis, inlined. A definition asks only that its value is defined."""
        values = {found.fact: found.value for found in self._definitions.of.values()}
        own = [
            conjunction(conditions(values[fact])) if fact in values else fact.formula
            for fact in self._facts
        ]
        return [
            *map(self._with_own_values, [*(self.outer.constraints if self.outer else ()), *own])
        ]

    def parts(self, *linked: Node) -> list[list[int]]:
        """Groups the places of the constraints that share an unknown, even indirectly.

        Each group has models whatever the others' are. The first is that of the `linked` formulas.
        """
        wanted = frozenset().union(*map(_unknowns, linked))
        unknowns = [_unknowns(formula) for formula in self.constraints]
        partition = Partition([wanted, *unknowns])
        groups: dict[str | int, list[int]] = {partition.leader(min(wanted, default="")): []}
        for place, own in enumerate(unknowns):
            if self.constraints[place].op != "btrue":
                groups.setdefault(partition.leader(min(own)) if own else place, []).append(place)
        return list(groups.values())


@dataclass(frozen=True, eq=False)
class Setting:
    """The untyped hypotheses that many goals share. None stands for one that was not read."""

    formulas: Sequence[Node | None]
    sets: Sets
    integers: Context
    hints: Mapping[str, Type] = field(default_factory=dict)  # the types that a record gives

    @cached_property
    def digest(self) -> str:
        bounds, texts = (self.integers.maxint, self.integers.minint), map(text_of, self.formulas)
        return digest([bounds, sorted(self.sets.items()), sorted(self.hints.items()), *texts])

    def without(self, places: Collection[int]) -> "Setting":
        return replace(self, formulas=[f for n, f in enumerate(self.formulas) if n not in places])

    def valuations(self) -> Iterator[frozenset[str]]:
        """Yields the deferred sets to read as finite sets of values, and not as types.

        An implementation gives such a set a value, as in `OBJECT = 0..255`.
        """
        deferred = frozenset(name for name, elements in self.sets.items() if not elements)
        equations = (f for f in self.formulas if f and f.op == "equal")
        valued = deferred.intersection(f.args[0].text for f in equations if f.args[0].op == "id")
        yield from dict.fromkeys([frozenset(), valued, deferred])

    def typing(
        self,
        formulas: Sequence[Node | None],
        valued: frozenset[str],
        known: Mapping[str, Type] = {},
        hints: Mapping[str, Type] = {},
    ) -> Typing:
        sets = {name: elements for name, elements in self.sets.items() if name not in valued}
        bounded = [formula and self.integers.with_limits(formula) for formula in formulas]
        return typed(bounded, known, sets, {**self.hints, **hints})


@lru_cache(maxsize=32)
def _shared(setting: Setting, valued: frozenset[str]) -> tuple[Typing, Hypotheses]:
    deferred = (identifier(name) for name, elements in setting.sets.items() if not elements)
    finite = [make("in", members, make("fin1", members)) for members in deferred]
    typing = setting.typing([*setting.formulas, *finite], valued)
    return typing, Hypotheses(list(filter(None, typing.formulas)))


@dataclass(frozen=True)
class Sequent:
    """A typed goal. `formulas` has the hypotheses of the setting by their places, and more."""

    shared: Hypotheses
    local: list[Node]
    goal: Node | None
    formulas: list[Node | None]
    types: Mapping[str, Type]

    @property
    def lacking(self) -> int:
        """Counts the hypotheses that were not read, or have no type."""
        return sum(formula is None for formula in self.formulas)


def sequent_in(
    setting: Setting, local: Sequence[Node | None], goal: Node, hints: Mapping[str, Type] = {}
) -> Sequent:
    """Types the goal and its own hypotheses, in the first way that loses the fewest."""
    unread, tried = sum(formula is None for formula in (*setting.formulas, *local)), []
    for valued in setting.valuations():
        outer, shared = _shared(setting, valued)
        (*own, typed_goal), types = setting.typing([*local, goal], valued, outer.types, hints)
        formulas = [*outer.formulas, *own]
        tried.append(Sequent(shared, list(filter(None, own)), typed_goal, formulas, types))
        if typed_goal and tried[-1].lacking == unread:
            break
    return min(tried, key=lambda sequent: (sequent.goal is None, sequent.lacking))
