"""Terms of any shape, well typed or not.

The bytes are a program for a stack machine: those for `Var(1)`, `Var(2)`, `In` and `Forall` leave
`Forall(In(Var(2), Var(1)))`. Dropping a byte drops one node and leaves the rest of the term in
place, so counterexamples shrink to almost nothing. A few terms are then made unusual: very deep,
very large, with high indexes, or with names that look alike.
"""

from collections.abc import Sequence
from functools import cache
from random import Random
from typing import Any

from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta.oracles.substitution import free_indexes
from bmeta.strategies.signature import BIG_NAMES
from bmeta.strategies.tape import built, from_bytes, picks, scaled, significant

SIZE = 24

_P, _E = k.Predicate, k.Expression
SHAPES: dict[type[k.Term], tuple[type, ...]] = {
    k.Not: (_P,), k.Forall: (_P,), k.And: (_P, _P), k.Implies: (_P, _P), k.Eq: (_E, _E),
    k.In: (_E, _E), k.Choice: (_E,), k.Pow: (_E,), k.Pair: (_E, _E), k.Product: (_E, _E),
    k.Comprehension: (_E, _P),
}  # fmt: skip

# Low indexes are the ones that sit at a cut-off. Weights add up to 255, one per byte.
_WEIGHTS: list[tuple[Any, int]] = [
    (k.Var(1), 12), (k.Var(2), 16), (k.Var(3), 16), (k.Var(4), 12), (k.Var(5), 8), (k.Var(6), 4),
    (k.Var(7), 1), (k.PredVar("P"), 14), (k.PredVar("Q"), 6), (k.Big(), 2),
    (k.BigElement("j"), 2), (k.BigElement("k"), 2), (k.Eq, 16), (k.In, 20), (k.Not, 10),
    (k.Forall, 34), (k.And, 10), (k.Implies, 10), (k.Choice, 8), (k.Pow, 8), (k.Pair, 8),
    (k.Product, 8), (k.Comprehension, 28),
]  # fmt: skip
_INSTRUCTIONS = [instruction for instruction, weight in _WEIGHTS for _ in range(weight)]
_FILLERS: dict[type, list[k.Term]] = {
    _E: [k.Var(i) for i in (1, 2, 3, 4)],
    _P: [k.PredVar("P"), k.In(k.Var(1), k.Var(2)), k.PredVar("P"), k.Eq(k.Var(3), k.Var(2))],
}


LOOK_ALIKES = {
    k.PredVar: ("P", "p", "P1", "PP", "P_", "P01", "Predicate_number_1", "Predicate_number_2"),
    k.BigElement: ("j", "J", "j1", "1", "01", "j_", "element_of_big_1", "element_of_big_2"),
}
_HIGH = (7, 8, 15, 30, 62, 126, 254, 297)  # so that indexes lie on both sides of round numbers
_DEEPEST, _LARGEST = 64, 200
_USUAL = 222  # of the 256 values of the byte that chooses
_Table = Sequence[Any]


@cache
def _instructions(raised_by: int = 0, look_alike: bool = False) -> _Table:
    def changed(byte: int, instruction: Any) -> Any:
        if isinstance(instruction, k.Var) and byte % 3:
            return k.Var(instruction.index + raised_by)
        if look_alike and (names := LOOK_ALIKES.get(type(instruction))):
            return type(instruction)(names[byte % len(names)])
        if look_alike and isinstance(instruction, k.Var) and byte % 2:
            return k.BigElement(LOOK_ALIKES[k.BigElement][byte // 2 % 8])
        return instruction

    return [changed(byte, instruction) for byte, instruction in enumerate(_INSTRUCTIONS)]


def _run(program: bytes, sort: type | None, instructions: _Table = _INSTRUCTIONS) -> Any:
    stacks: dict[type, list[Any]] = {_P: [], _E: []}
    last: type = _E
    for byte in program:
        term = instructions[byte]
        if shape := SHAPES.get(term):
            parts = [
                stacks[wanted].pop() if stacks[wanted] else _FILLERS[wanted][(byte + place) % 4]
                for place, wanted in enumerate(shape)
            ]
            term = term(*parts)
        last = _P if isinstance(term, _P) else _E
        stacks[last].append(term)
    return _gather(stacks[_P], stacks[_E], sort or last)


def _gather(predicates: list[Any], expressions: list[Any], sort: type) -> Any:
    """Joins what is left on the stacks, so that no part of the program is wasted."""
    while len(predicates) > 1:
        predicates.append(k.And(predicates.pop(), predicates.pop()))
    while len(expressions) > (2 if sort is _P else 1):
        expressions.append(k.Pair(expressions.pop(), expressions.pop()))
    if sort is _E:
        domain = expressions[0] if expressions else k.Var(1)
        return k.Comprehension(domain, predicates[0]) if predicates else domain
    if not expressions:
        return predicates[0] if predicates else k.PredVar("P")
    atom = k.In(expressions[0], expressions[1] if expressions[1:] else k.Var(1))
    return k.And(atom, predicates[0]) if predicates else atom


# Each is a constructor, and the place in it of the way down.
_ANY_WAY = [(constructor, n) for constructor, shape in SHAPES.items() for n in range(len(shape))]
_BINDING = [(k.Forall, 0), (k.Comprehension, 1)]
_WAYS_DOWN: tuple[list[Any], ...] = (
    _BINDING,
    [(k.Comprehension, 1), (k.In, 1)],
    _ANY_WAY,
    [(k.And, 0), (k.Pair, 0)],
    [(k.Implies, 1), (k.Product, 1)],
    [(k.Not, 0), (k.Pow, 0), (k.Choice, 0)],
    [*_ANY_WAY, *_BINDING * 6],
    [(k.Comprehension, 0), (k.Eq, 0), (k.Comprehension, 1)],
)


def _deep(program: bytes, sort: type, depth: int, style: int) -> Any:
    """Puts a small term at the bottom of a long way down, with most of its variables free."""
    random, way, binders = Random(style), [], 0
    for _ in range(depth):
        fitting = [step for step in _WAYS_DOWN[style % 8] if issubclass(step[0], sort)]
        constructor, place = random.choice(fitting)
        way.append((constructor, place, binders))
        if (constructor, place) in _BINDING:
            binders += 1
        sort = SHAPES[constructor][place]
    term = _run(program[:5], sort, _instructions(binders))
    for constructor, place, above in reversed(way):
        leaf = random.choice((k.Big(), k.Var(above + 6), k.Var(1)))
        parts = [k.PredVar("Q") if wanted is _P else leaf for wanted in SHAPES[constructor]]
        parts[place] = term
        term = constructor(*parts)
    return term


def _unusual(program: bytes, sort: type | None, how: int, much: int, style: int) -> Any:
    """Makes a term with look-alike names, high indexes, great depth or size, by `how` < 34."""
    if how < 16:
        return _run(program, sort, _instructions(look_alike=True))
    if how < 24:
        return _run(program, sort, _instructions(_HIGH[much // 32]))
    if how < 32:
        return _deep(program, sort or (_P, _E)[style // 8 % 2], 1 + much * _DEEPEST // 256, style)
    return _run(program + significant(Random(style).randbytes(much * _LARGEST // 256)), sort)


@cache
def _terms(size: int, sort: type | None, always_unusual: bool = False) -> st.SearchStrategy[Any]:
    def decode(data: bytes) -> Any:
        # The first byte sets the length, and half of the programs have the full one.
        length = min(scaled(size), 1 + data[0] * scaled(size) // 128)
        program, how = significant(data[4 : 4 + length]), data[1] - _USUAL
        if always_unusual:
            how = (0, 16, 24, 24, 24, 32)[data[1] * 6 // 256]
        if how < 0 or (size < SIZE // 2 and how >= 16):  # who asks for small terms gets them
            return _run(program, sort)
        return _unusual(program, sort, how, data[2], data[3])

    return from_bytes(decode, size + 4)


def unusual_terms(sort: type | None = None) -> st.SearchStrategy[Any]:
    return _terms(SIZE, sort, always_unusual=True)


def terms(size: int = SIZE) -> st.SearchStrategy[k.Term]:
    """Draws predicates and expressions of about `size` nodes. From 12 on, a few are far larger."""
    return _terms(size, None)


def predicates(size: int = SIZE) -> st.SearchStrategy[k.Predicate]:
    return _terms(size, _P)


def expressions(size: int = SIZE // 2) -> st.SearchStrategy[k.Expression]:
    return _terms(size, _E)


def indexes() -> st.SearchStrategy[int]:
    """Draws indexes, mostly those that the terms mention."""
    return picks([*sorted([1, 1, 1, 2, 2, 2, 3, 3, 4, 5] * 6), 6, 9, 17, 33])


def predicate_names() -> st.SearchStrategy[str]:
    return picks([*["P"] * 16, *["Q"] * 8, *LOOK_ALIKES[k.PredVar][1:4]])


def big_names() -> st.SearchStrategy[str]:
    return picks([*sorted(BIG_NAMES * 4), *LOOK_ALIKES[k.BigElement][1:]])


def contexts(max_size: int = 4) -> st.SearchStrategy[tuple[k.Predicate, ...]]:
    if not 0 < max_size <= 8:
        return st.lists(predicates(6), max_size=max_size).map(tuple)
    perhaps = built(lambda present, p: (p,) if present else (), picks((0, 1)), predicates(6))
    return built(lambda *parts: sum(parts, ()), *[perhaps] * max_size)


def sequents() -> st.SearchStrategy[k.Sequent]:
    return built(k.Sequent, contexts(), predicates())


def occurrence(t: k.Term, place: int) -> tuple[int, k.Term]:
    if not free_indexes(t):
        t = k.And(k.Eq(k.Var(1), k.Var(1)), t) if isinstance(t, _P) else k.Pair(k.Var(1), t)  # type: ignore[arg-type]
    free = sorted(free_indexes(t))
    return free[place % len(free)], t


def occurrences(size: int = SIZE) -> st.SearchStrategy[tuple[int, k.Term]]:
    """Draws an index, and a term in which it is free."""
    return built(occurrence, terms(size), picks(range(12)))
