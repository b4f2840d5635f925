"""Draws values that are likely to meet a rule's antecedents, and to make its terms defined."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import permutations
from random import Random
from typing import Any, NamedTuple, TypeVar

from bmeta.decide import limits
from bmeta.notation.building import nodes_in
from bmeta.notation.operators import OPERATORS
from bmeta.notation.syntax import Node, free_types, given_sets, split, with_scopes
from bmeta.notation.types import INTEGER, Type
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.countermodel import Pool
from bmeta.oracles.evaluation.evaluator import Evaluator, build
from bmeta.oracles.evaluation.meanings.relations import ARROWS
from bmeta.oracles.evaluation.meanings.sequences import sequence
from bmeta.oracles.evaluation.model import UNBOUNDED, Model
from bmeta.oracles.evaluation.ranges import BIG_NAMES, MIRRORED, MODEL, Code

T = TypeVar("T")
_SEQUENCE_OPERANDS = {
    **dict.fromkeys(
        ("size", "rev", "first", "last", "front", "tail", "append", "take", "drop", "conc"), (0,)
    ),
    "concat": (0, 1),
    "prepend": (1,),
}
_STEPS = {"less": (-1, -1), "at_most": (0, -1), "greater": (1, 1), "at_least": (0, 1)}
_MOST_ITEMS = 300
# Independent draws would rarely make all the numbers of a case negative, or all tiny.
_MOODS: tuple[Callable[[int], int], ...] = (
    int,
    int,
    int,
    abs,
    lambda n: -abs(n),
    lambda n: n % 3 - 1,
)


def used_as_sequences(formulas: Sequence[Node]) -> set[str]:
    return {
        node.args[place].text
        for formula in formulas
        for node, scope in with_scopes(formula)
        for place in _SEQUENCE_OPERANDS.get(node.op, ())
        if node.args[place].op == "id" and node.args[place].text not in scope
    }


class Dice:
    """Makes the same random choices for the same seed."""

    def __init__(self, seed: int) -> None:
        self._random = Random(seed).random

    def below(self, n: int) -> int:
        return int(self._random() * n)

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]


class _Draw:
    """One case in the making."""

    def __init__(self, tape: Any, pool: Pool, model: Model, codes: dict[int, Code]) -> None:
        self.tape, self.pool, self.model, self._codes = tape, pool, model, codes
        self.mood: Callable[[int], int] = tape.pick(_MOODS)
        self.env: dict[str, Any] = {MODEL: model, BIG_NAMES: ()}
        self.waiting: set[str] = set()  # names whose hints are giving other names their values

    def evaluate(self, node: Node) -> v.Value:
        if id(node) not in self._codes:
            self._codes[id(node)] = build(node)
        return self._codes[id(node)](self.env)

    def several(self, draw: Callable[[], v.Value], least: int = 0) -> list[v.Value]:
        return [draw() for _ in range(least + self.tape.pick((0, 1, 1, 2, 2, 3, 4, 6)))]

    def of_type(self, t: Type) -> v.Value:
        tape = self.tape
        match t.kind:
            case "given":
                return 1 + tape.below(self.model.sizes[t.name])
            case "*" | "struct":
                return tuple([self.of_type(part) for part in t.args])
            case "INTEGER":
                kind = tape.below(8)
                n = (
                    tape.pick(self.pool.numbers)
                    if kind < 4
                    else tape.below(9 if kind < 7 else 60) - 3
                )
                return self.mood(n)
            case "POW" if t.element.kind == "*" and (kind := tape.below(4)) > 1:
                if kind == 3 and t.element.args[0] == INTEGER:
                    return self.any_sequence(t)
                return frozenset(dict(self.several(partial(self.of_type, t.element))).items())
            case "POW":
                return frozenset(self.several(partial(self.of_type, t.element)))
        return tape.pick(self.pool.values(t, 1))

    def any_sequence(self, t: Type) -> v.Value:
        item = t.element.args[1]
        nested = item.kind == "POW" and item.element.kind == "*" and item.element.args[0] == INTEGER
        draw = self.any_sequence if nested and self.tape.below(4) < 3 else self.of_type
        return sequence(self.several(partial(draw, item)))

    def whole(self, t: Type) -> v.Value:
        """Draws for an identifier, which unlike an element may be a large or infinite set."""
        if t.kind == "POW" and t.element.kind == "given" and self.tape.below(4) == 3:
            return self.model.carrier(t.element)
        if t.args != (INTEGER,) or (kind := self.tape.below(8)) < 6:
            return self.of_type(t)
        if kind == 6:
            return v.interval(self.of_type(INTEGER), self.of_type(INTEGER))
        return v.interval(self.tape.pick((0, 1, -v.INFINITE)), v.INFINITE)

    def listing(self, s: Node) -> list[v.Value]:
        found, _ = v.some_members(self.evaluate(s))
        return sorted(found, key=v.sort_key)

    def subset(self, s: Node, least: int = 0) -> v.Value:
        value = self.evaluate(s)
        if isinstance(value, frozenset) and len(value) <= 12 and not least:
            return frozenset([x for x in sorted(value, key=v.sort_key) if self.tape.below(2)])
        return frozenset(self.several(partial(self.member, s), least))

    def function(self, s: Node) -> v.Value:
        arrow: Any = ARROWS[s.op]
        sources = (
            self.listing(s.args[0])
            if arrow.total
            else sorted(self.subset(s.args[0]), key=v.sort_key)
        )
        if not (arrow.injective or arrow.surjective):
            return frozenset([(x, self.member(s.args[1])) for x in sources])
        targets, images = self.listing(s.args[1]), {}
        for x in sources:
            images[x] = (
                targets.pop(self.tape.below(len(targets))) if targets else self.member(s.args[1])
            )
        return frozenset(images.items())

    def member(self, s: Node) -> v.Value:
        if s.op in ARROWS:
            return self.function(s)
        if s.op in ("pow", "fin", "pow1", "fin1"):
            return self.subset(s.args[0], s.op.endswith("1"))
        if s.op == "product":
            return tuple([self.member(part) for part in s.args])
        if s.op == "struct":
            return tuple([self.member(field) for field in s.fields()])
        if s.op == "relations":
            return frozenset(self.several(lambda: tuple([self.member(part) for part in s.args])))
        if s.op in ("seq", "seq1", "iseq", "iseq1"):
            items = self.several(partial(self.member, s.args[0]), s.op.endswith("1"))
            return sequence(dict.fromkeys(items) if s.op.startswith("i") else items)
        if s.op == "perm":
            items = self.listing(s.args[0])
            return sequence([items.pop(self.tape.below(len(items))) for _ in range(len(items))])
        if isinstance(value := self.evaluate(s), v.Interval):
            ends = [n for n in (value.low, value.high) if abs(n) != v.INFINITE]
            wanted = (
                self.tape.pick(ends) if ends and self.tape.below(4) == 3 else self.of_type(INTEGER)
            )
            return min(max(wanted, value.low), value.high)
        if not (options := self.listing(s)):
            raise v.Undefined
        return self.tape.pick(options)

    def beyond(self, op: str, bound: Node) -> v.Value:
        first, direction = _STEPS[op]
        return self.evaluate(bound) + first + direction * self.tape.pick((0, 0, 1, 2, 5))

    def superset(self, t: Type, of: Node) -> v.Value:
        inside = v.concrete(self.evaluate(of))
        return self.of_type(t) | (inside if of.type == t else {inside})

    def nth(self, t: Type, n: int) -> v.Value:
        """Returns a different value for each n from 1, as far as the type allows."""
        match t.kind:
            case "given":
                return 1 + (n - 1) % self.model.sizes[t.name]
            case "*" | "struct":
                return tuple([self.nth(part, n) for part in t.args])
            case "POW":
                return frozenset([self.nth(t.element, n)])
            case "enumerated":
                return 1 + (n - 1) % len(t.labels)
        return n if t == INTEGER else self.of_type(t)

    def counted(self, measure: Node, count: Callable[["_Draw"], int]) -> v.Value:
        """Returns a value whose `card` or `size` is as drawn."""
        t, places = measure.args[0].type, range(1, min(count(self), _MOST_ITEMS) + 1)
        if measure.op == "size":
            return sequence([self.of_type(t.element.args[1]) for _ in places])
        start = self.tape.below(3)
        return frozenset([self.nth(t.element, start + n) for n in places])

    def defined_at(self, t: Type, points: list[Node]) -> v.Value:
        sources = [v.concrete(self.evaluate(p)) for p in points if p.free <= self.env.keys()]
        sources += self.several(partial(self.of_type, t.element.args[0]))[:2]
        return frozenset({x: self.of_type(t.element.args[1]) for x in sources}.items())


class _Hint(NamedTuple):
    target: Node  # an identifier, or pairs and inverses of identifiers
    needs: frozenset[str]
    draw: Callable[[_Draw], v.Value]


def _is_target(node: Node) -> bool:
    return node.op == "id" or (node.op in ("pair", "inverse") and all(map(_is_target, node.args)))


def _assign(target: Node, value: v.Value, env: dict[str, Any]) -> None:
    if target.op == "id":
        env.setdefault(target.text, value)
    elif target.op == "inverse":
        _assign(target.args[0], frozenset([pair[::-1] for pair in v.concrete(value)]), env)
    else:
        for part, own in zip(target.args, value, strict=True):
            _assign(part, own, env)


def _hints_of(atom: Node) -> list[_Hint]:
    if len(atom.args) != 2:
        return []
    found: list[tuple[Node, Node, Callable[[_Draw], v.Value]]] = []
    left, right = atom.args
    if atom.op == "in":
        found.append((left, right, lambda d: d.member(right)))
    if atom.op in ("subset", "strict_subset"):
        found.append((left, right, lambda d: d.subset(right)))
    if atom.op in ("in", "subset", "strict_subset"):
        found.append((right, left, lambda d: d.superset(right.type, left)))
    for op, target, other in ((atom.op, left, right), (MIRRORED.get(atom.op, ""), right, left)):
        if op == "equal":
            found.append((target, other, partial(_Draw.evaluate, node=other)))
        elif op in _STEPS:
            found.append((target, other, partial(_Draw.beyond, op=op, bound=other)))
    found += [
        (target.args[0], other, partial(_Draw.counted, measure=target, count=draw))
        for target, other, draw in found
        if target.op in ("card", "size")
    ]
    return [_Hint(t, o.free, draw) for t, o, draw in found if _is_target(t) and not t.free & o.free]


def _numbers_of_members(s: Node) -> list[int]:
    """Returns how many members a closed set has, if that is easy to tell."""
    with suppress(v.Unknown, v.Undefined):
        if not (s.free or given_sets([s])):
            size = v.size_of(Evaluator(s).value(Model(), limits.FUEL_PER_CASE))
            return [int(size)] if size and size <= _MOST_ITEMS else []
    return []


def _comparisons(atom: Node) -> Iterator[tuple[Node, list[int]]]:
    """Yields each set that the node counts or maps one to one, with the numbers that it meets."""
    if atom.op in ("tinj", "tsurj", "tbij", "psurj"):
        yield from ((s, _numbers_of_members(other)) for s, other in permutations(atom.args))
    for side in atom.args if OPERATORS[atom.op].is_relation else ():
        if side.op == "card":
            yield side.args[0], [int(node.text) for node in atom.walk() if node.op == "number"]


def _declared_sizes(formulas: Sequence[Node]) -> dict[str, list[int]]:
    """Finds, for each deferred set, sizes near the numbers with which its own is compared."""
    found: dict[str, list[int]] = {}
    for s, numbers in (pair for atom in nodes_in(formulas) for pair in _comparisons(atom)):
        near = [n + step for n in numbers for step in (0, 0, 0, 1, -1)]
        for name in s.type.given_sets() if s.op == "carrier" else ():
            found.setdefault(name, []).extend(n for n in near if 0 < n <= _MOST_ITEMS)
    return found


class Guide:
    """Draws models for formulas of which all but the last are antecedents.

    If `shaped`, what is applied is mostly a function, and what has a size is mostly a sequence.
    """

    def __init__(self, formulas: Sequence[Node], shaped: bool = True) -> None:
        self.types, self.sets, self.pool = (
            free_types(formulas),
            given_sets(formulas),
            Pool(formulas),
        )
        self.sizes = [2, 3, 3, 4, 5, 1]
        if any(node.op == "card" for formula in formulas for node in formula.walk()):
            self.sizes += [n + 2 for n in self.pool.numbers if 3 < n < _MOST_ITEMS][:6]
        self.declared_sizes = _declared_sizes(formulas)
        self._codes: dict[int, Code] = {}
        self.binding = [h for f in formulas[:-1] for c in split("and", f) for h in _hints_of(c)]
        self.optional: list[_Hint] = []
        points: dict[Node, list[Node]] = {}
        for node, scope in (pair for formula in formulas for pair in with_scopes(formula)):
            is_ground = node.free.isdisjoint(scope)
            if node.op == "apply" and node.args[0].op == "id" and node.args[0].text not in scope:
                points.setdefault(node.args[0], []).extend(node.args[1:] if is_ground else ())
            if is_ground:
                self.optional += _hints_of(node)
        self.shaping = [
            _Hint(
                f,
                frozenset().union(*[p.free for p in at]) - f.free,
                partial(_Draw.defined_at, t=f.type, points=at),
            )
            for f, at in points.items()
        ]
        for name in sorted(used_as_sequences(formulas)):
            t = self.types[name]
            self.shaping.insert(
                0, _Hint(Node("id", text=name), frozenset(), partial(_Draw.any_sequence, t=t))
            )
        if not shaped:
            self.shaping = []
        self._hints = cache(self._hints_for)

    def _hints_for(self, name: str) -> list[tuple[list[_Hint], int]]:
        """Returns the hints of each kind that give the name a value, with their chance in ten."""
        kinds = ((self.binding, 9), (self.shaping, 9), (self.optional, 4))
        own = (([h for h in hints if name in h.target.free], tenths) for hints, tenths in kinds)
        return [(hints, tenths) for hints, tenths in own if hints]

    def _give(self, name: str, draw: _Draw) -> None:
        if name in draw.env:
            return
        draw.waiting.add(name)
        self._give_by_a_hint(name, draw)
        draw.waiting.remove(name)
        if name not in draw.env:
            draw.env[name] = draw.whole(self.types[name])

    def _give_by_a_hint(self, name: str, draw: _Draw) -> None:
        for hints, tenths in self._hints(name):
            usable = [hint for hint in hints if draw.waiting.isdisjoint(hint.needs)]
            if usable and draw.tape.below(10) < tenths:
                hint = draw.tape.pick(usable)
                for needed in sorted(hint.needs):
                    self._give(needed, draw)
                try:
                    _assign(hint.target, hint.draw(draw), draw.env)
                except (v.Unknown, v.Undefined):
                    continue
                if name in draw.env:
                    return

    def model(self, tape: Any, size: int = 0) -> Model:
        """Draws a model. Its given sets have that size, or else a small one."""
        size = size or tape.pick(self.sizes)
        sizes = dict.fromkeys(self.sets, size)
        for name, own in self.declared_sizes.items():
            sizes[name] = tape.pick([*own, size])
        base = Model(sizes, self.types, choice=tape.below(6) * self.pool.chooses)
        draw = _Draw(tape, self.pool, base, self._codes)
        with v.metered(limits.FUEL_PER_DRAW):
            for name in self.types:
                self._give(name, draw)
            values = {name: self._plain(draw, name) for name in self.types}
        return Model(sizes, self.types, values, base.choice)

    def any_value(self, t: Type, model: Model, tape: Any) -> v.Value:
        return _Draw(tape, self.pool, model, self._codes).of_type(t)

    def redrawn(self, name: str, model: Model, tape: Any) -> v.Value:
        """Draws a new value for one name, guided by the values of all the others."""
        draw = _Draw(tape, self.pool, model, self._codes)
        draw.env.update(model.values)
        del draw.env[name]
        with v.metered(limits.FUEL_PER_DRAW):
            self._give(name, draw)
            return self._plain(draw, name)

    def _plain(self, draw: _Draw, name: str) -> v.Value:
        """Returns its value in a form that can be written down, or else another value."""
        value = draw.env[name]
        if not isinstance(value, v.LazySet):
            return value
        if isinstance(value, v.Interval) and (
            value.size != v.INFINITE or (value.low, value.high) in UNBOUNDED
        ):
            return value
        try:
            return v.listed(value, limits.FUEL_PER_DRAW)
        except (v.Unknown, v.Undefined):
            return draw.of_type(self.types[name])
