"""Long contexts, and pairs of terms or contexts that differ in one place."""

from collections.abc import Iterator
from functools import cache
from random import Random
from typing import Any

from hypothesis import strategies as st

from bmeta import kernel as k
from bmeta.strategies.raw import LOOK_ALIKES, contexts, expressions, predicates, unusual_terms
from bmeta.strategies.tape import Tape, built, decoded, picks

Context = tuple[k.Predicate, ...]
_PADDINGS = (0, 0, 0, 1, 2, 3, 4, 5, 7, 9, 12, 17, 20, 25, 33, 40, 50, 66, 70, 101, 130, 260)
_SIBLINGS: dict[type, type] = {
    k.And: k.Implies, k.Eq: k.In, k.Pair: k.Product, k.Choice: k.Pow, k.Not: k.Forall,
}  # fmt: skip
_SIBLINGS |= {other: one for one, other in _SIBLINGS.items()}


@cache
def _bystander(n: int) -> k.Predicate:
    """Returns a predicate of its own for each n, with no variable that other strategies use."""
    element = k.BigElement(f"other{n}")
    forms = k.PredVar(f"Other{n}"), k.In(element, k.Big()), k.Not(k.Eq(k.Var(400 + n), element))
    return forms[n % 3]


def randoms() -> st.SearchStrategy[Random]:
    """Draws a generator for choices that need not shrink, such as a place in a list."""
    return decoded(lambda tape: Random(tape.below(255) * 255 + tape.below(255)), 2, Tape)


def anywhere(random: Random, length: int) -> int:
    """Returns a place below `length`, often the first or the last."""
    return random.choice((0, length - 1, *[random.randrange(length)] * 4))


def _padded(g: Context, padding: int, random: Random) -> Context:
    items = [_bystander(n) for n in range(padding)]
    repeated = g[:1] if random.random() < 0.25 else ()
    for p in (*g, *repeated):
        items.insert(anywhere(random, len(items) + 1), p)
    return tuple(items)


def long_contexts() -> st.SearchStrategy[Context]:
    """Draws up to 260 hypotheses, with the few that matter anywhere among them."""
    return built(_padded, contexts(3), picks(_PADDINGS), randoms())


def _paths(t: k.Term) -> Iterator[tuple[int, ...]]:
    stack: list[tuple[k.Term, tuple[int, ...]]] = [(t, ())]
    while stack:
        part, path = stack.pop()
        yield path
        stack += [(child, (*path, n)) for n, child in enumerate(part.parts)]


def _slightly_other(t: Any, random: Random) -> Any:
    if isinstance(t, k.Var):
        return k.Var(t.index + random.choice((1, 1, 8, 16, 256)))
    if isinstance(t, k.PredVar | k.BigElement):
        near = [t.name.swapcase(), f"{t.name}_", f"{t.name}1", f"{t.name[:-1]}Z"]
        near += LOOK_ALIKES[type(t)]
        return type(t)(random.choice([name for name in near if name != t.name]))
    if isinstance(t, k.Big):
        return k.BigElement("BIG")
    if isinstance(t, k.Comprehension):
        return k.Comprehension(t.domain, k.Not(k.Not(t.body)))
    if t.parts[1:] and repr(t.parts[0]) != repr(t.parts[1]) and random.random() < 0.5:
        return type(t)(*t.parts[::-1])
    return _SIBLINGS[type(t)](*t.parts)


def neighbour(t: Any, random: Random) -> Any:
    """Returns a term of the same sort that differs in one place, which is often the deepest."""

    def changed(part: k.Term, path: tuple[int, ...]) -> Any:
        if not path:
            return _slightly_other(part, random)
        parts = list(part.parts)
        parts[path[0]] = changed(parts[path[0]], path[1:])
        return type(part)(*parts)

    paths = list(_paths(t))
    return changed(t, random.choice((max(paths, key=len), random.choice(paths))))


def _with_neighbour(usual: Any, unusual: Any, is_unusual: bool, random: Random) -> tuple[Any, Any]:
    t = unusual if is_unusual else usual
    return t, neighbour(t, random)


def twins(sort: type) -> st.SearchStrategy[tuple[Any, Any]]:
    usual = predicates(6) if sort is k.Predicate else expressions(4)
    return built(_with_neighbour, usual, unusual_terms(sort), picks((False, True)), randoms())


def _with_another(g: Context, random: Random) -> tuple[Context, Context]:
    g = g or (k.PredVar("P"),)
    place, other = anywhere(random, len(g)), list(g)
    far = anywhere(random, len(g))
    change = random.choice(("neighbour", "neighbour", "drop", "repeat", "exchange"))
    if change == "exchange" and g[place] is not g[far]:
        other[place], other[far] = g[far], g[place]
    elif change == "drop":
        del other[place]
    elif change == "repeat":
        other.insert(place, g[place])
    else:
        other[place] = neighbour(g[place], random)
    return g, tuple(other)


def twin_contexts() -> st.SearchStrategy[tuple[Context, Context]]:
    """Draws a context, and a copy with one hypothesis changed, dropped, repeated or exchanged."""
    return built(_with_another, long_contexts(), randoms())
