"""The constants that an equation defines. A rule gets their values in place of their names.

A model holds only listed sets, so that is the only way to treat `ff = %x.(x : NATURAL | x + 1)`.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from bmeta.checker.atelier.constants.facts import Fact, Scope, digest
from bmeta.notation.syntax import DEFINED, Node, carrier, identifier, make
from bmeta.notation.types import PRED, declared, deferred
from bmeta.oracles.substitution import substitute

# A value that would be larger stays an equation, since a chain of them can double at each step.
_MOST_NODES, _MOST_LEVELS = 20_000, 120
_BOUND = "′"  # no text has it


@dataclass(frozen=True)
class Definition:
    value: Node
    fact: Fact
    support: frozenset[str]  # the deferred sets and undefined constants that it depends on
    digest: str
    nodes: int = 1
    levels: int = 1

    @property
    def uses(self) -> frozenset[str]:
        """Returns the names that it mentions. An element brings its set with it."""
        if self.value.op == "element":
            return frozenset([str(self.value.type)])
        return self.value.free | self.fact.deferred_sets


def bound_apart(node: Node) -> Node:
    """Renames bound variables, so that none passes for a joker or a variable of the rule."""
    node = node.map(bound_apart)
    if not node.bound:
        return node
    types = dict(zip(node.bound, node.bound_types, strict=False))  # an untyped tree has none
    renaming = {name: identifier(name + _BOUND, types.get(name, PRED)) for name in node.bound}
    args = tuple([substitute(arg, renaming) if binds else arg for arg, binds in node.scoped_args()])
    return replace(node, args=args, bound=tuple(name + _BOUND for name in node.bound))


def _known_to_be_defined(value: Node) -> Node:
    if value.op in ("lambda", "setof") and not value.total:
        return replace(value, text=DEFINED)
    return value if value.bound or value.op == "bool" else value.map(_known_to_be_defined)


def _with_empty_sets_typed(node: Node, declared: set[str]) -> Node:
    """Gives each `{}` its type, since in place of its constant it would fit any."""
    if node.op in ("extension", "sequence") and not node.args:
        is_known = node.type.kind == "POW" and node.type.given_sets() <= declared
        return Node("extension", text=str(node.type), type=node.type) if is_known else node
    return node.map(lambda arg: _with_empty_sets_typed(arg, declared))


@lru_cache(maxsize=4096)
def _measured(node: Node) -> tuple[int, int, Counter[str]]:
    """Counts its nodes, its levels, and how often it has each name."""
    level, nodes, levels, names = [node], 0, 0, Counter[str]()
    while level:
        names.update(part.text for part in level if part.op == "id")
        nodes, levels = nodes + len(level), levels + 1
        level = [arg for part in level for arg in part.args]
    return nodes, levels, names


class Definitions:
    def __init__(self, scope: Scope) -> None:
        self.of: dict[str, Definition] = {}
        self._values: dict[str, Node] = {}
        self._deferred = {deferred(name).name for name in scope.sets}
        for name, (elements, origin) in scope.sets.items():
            self._declare(name, origin, elements)
        equations: dict[str, tuple[Node, Fact]] = {}
        for fact in (fact for fact in scope.properties if fact.formula.op == "equal"):
            for side, value in (fact.formula.args, fact.formula.args[::-1]):
                name = side.text
                is_new = side.op == "id" and name not in equations and name not in self.of
                if is_new and name in scope.constants and name not in value.free:
                    equations[name] = value, fact
                    break
        for name in _in_order({name: value.free for name, (value, _) in equations.items()}):
            self._define(name, *equations[name])

    def _declare(self, name: str, origin: str, elements: tuple[str, ...]) -> None:
        own, t = identifier(name), declared(name, elements)
        listed = make("equal", own, Node("extension", tuple(map(identifier, elements))))
        fact = Fact(listed if elements else make("in", own, make("fin1", own)), origin)
        support = frozenset([] if elements else [name])
        self.of[name] = Definition(carrier(t), fact, support, fact.digest)
        for element in elements:
            self.of[element] = Definition(
                Node("element", text=element, type=t), fact, support, fact.digest
            )

    def _define(self, name: str, value: Node, fact: Fact) -> None:
        own_nodes, own_levels, uses = _measured(value)
        parts = [(self.of[used], count) for used, count in uses.items() if used in self.of]
        nodes = own_nodes + sum(part.nodes * count for part, count in parts)
        levels = own_levels + max((part.levels for part, _ in parts), default=0)
        if nodes <= _MOST_NODES and levels <= _MOST_LEVELS:
            used = value.free | fact.deferred_sets
            key = digest([name, fact.digest, self.digest(used)])
            self.of[name] = Definition(value, fact, self.support(used), key, nodes, levels)

    def support(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset().union(*[self.of[n].support if n in self.of else [n] for n in names])

    def digest(self, names: Iterable[str]) -> str:
        return digest(self.of[name].digest for name in sorted(names) if name in self.of)

    def needed_for(self, names: Iterable[str]) -> list[str]:
        """Returns these names, and all that their definitions mention."""
        order, seen = sorted(names), set(names)
        for name in order:
            new = sorted(self.of[name].uses - seen) if name in self.of else []
            seen.update(new)
            order += new
        return order

    def inlined(self, formula: Node) -> Node:
        return substitute(bound_apart(formula), self.values(formula.free))

    def values(self, names: Collection[str]) -> dict[str, Node]:
        """Returns their values, marked as well defined: that is a requirement of its own."""
        for name in (name for name in names if name in self.of and name not in self._values):
            value = self.of[name].value
            if self.of[name].fact.has_types:
                value = _with_empty_sets_typed(value, self._deferred)
            self._values[name] = self.inlined(_known_to_be_defined(value))
        return {name: self._values[name] for name in names if name in self.of}


def _in_order(uses: dict[str, frozenset[str]]) -> Iterator[str]:
    """Yields each name after those that it uses, but for any that would close a cycle."""
    finished: dict[str, bool] = {}
    left_out = set()
    for start in uses:
        stack = [start]
        while stack:
            if (name := stack[-1]) not in finished:
                finished[name] = False
                left_out |= {other for other in uses[name] if finished.get(other) is False}
                stack += sorted(n for n in uses[name] if n in uses and n not in finished)
                continue
            stack.pop()
            if not finished[name] and name not in left_out:
                yield name
            finished[name] = True
