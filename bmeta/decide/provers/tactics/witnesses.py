"""Proposes terms for `#x.(P)`, or as the member that shows two sets to differ."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, permutations, product

from bmeta.decide.terms import binder, ground_terms, written
from bmeta.notation.constructs import variables_of
from bmeta.notation.errors import TypingError
from bmeta.notation.syntax import Node, conjunction, implication, split
from bmeta.notation.types import INTEGER, Type, set_of
from bmeta.oracles.definedness import conditions, range_of
from bmeta.oracles.substitution import substitute

_MOST_TRIED = 150
# `s` is a set at hand, and `e` any other term.
_OF_A_SET = (
    "id(s)", "%x.(x : s | {x})", "%x.(x : s | x |-> x)", "%(x,y).(x |-> y : s | y |-> x)",
    "%(x,y).(x |-> y : s | x)", "%(x,y).(x |-> y : s | y)", "%x.(x : s | x + 1)",
    "%x.(x : s | x - 1)", "%x.(x : s | -x)", "%x.(x : s | 2 * x)", "%x.(x : s | x / 2)", "s~",
    "choice(s)", "{choice(s)}", "min(s)", "max(s)", "max(s) + 1", "min(s) - 1",
    "{t,x | x : s & t = {x}}",
)  # fmt: skip
_OF_TWO = (
    "s * {e}", "s * {choice(e)}", "(s ; e)", "%x.(x : s | x |-> e)", "%x.(x : s | x + e)",
    "%x.(x : s | x - e)", "%x.(x : s | e - x)", "%x.(x : s | e[x])", "%x.(x : s | e[{x}])",
    "%x.(x : s | choice(e[{x}]))", "%x.(x : s | choice(e~[{x}]))",
    "%x.(x : s | x |-> choice(e))",
)  # fmt: skip


def _fitting(text: str, t: Type, **parts: Node) -> Iterator[Node]:
    with suppress(TypingError):
        yield written(text, t, **parts)


def candidates(t: Type, terms: list[Node]) -> Iterator[Node]:
    """Yields terms of this type that are made of the given ones, the plainest first."""
    sets = [term for term in terms if term.type.kind == "POW"]
    yield from (term for term in terms if term.type == t)
    yield from _fitting("{}", t)
    yield from (written("{e}", t, e=e) for e in terms if set_of(e.type) == t)
    for text, s in product(_OF_A_SET, sets):
        yield from _fitting(text, t, s=s)
    for text, (s, e) in product(_OF_TWO, permutations(terms, 2)):
        if s in sets:
            yield from _fitting(text, t, s=s, e=e)


def _as_an_existential(goal: Node) -> Node | None:
    match goal:
        case Node("exists"):
            return goal
        case Node("not_equal", sides) | Node("not", (Node("equal", sides),)):
            for s, other in (sides, sides[::-1]):
                if other.op == "extension" and not other.args:
                    return written("#w.(w : s)", s=s)
            if sides[0].type.kind == "POW":
                return written("#w.((w : s) <=> (w /: t))", s=sides[0], t=sides[1])
        case Node("not_subset", (s, t)) | Node("not", (Node("subset", (s, t)),)):
            return written("#w.(w : s & w /: t)", s=s, t=t)
    return None


def _own_ranges(some: Node) -> Iterator[Node]:
    """Yields the set of the numbers that meet its first condition, of which the least may do."""
    if some.bound_types == (INTEGER,):
        yield range_of(some.with_args(split("and", some.args[0])[:1]))


def with_witnesses(facts: list[Node], goal: Node) -> Iterator[Node]:
    """Yields claims of which any one gives the goal from the facts. All are defined everywhere."""
    if not (some := _as_an_existential(goal)):
        return
    inside = ground_terms(some)
    terms = list(dict.fromkeys([*inside, *ground_terms(implication([*facts, goal]))]))[:10]
    terms = [*(term for term in terms if term.total), *_own_ranges(some)]
    first, *others = variables_of(some)
    for witness in islice(dict.fromkeys(candidates(first.type, terms)), _MOST_TRIED):
        body = some.args[0]
        if others:
            body = binder("exists", others, body)
        instance = substitute(body, {first.text: witness})
        yield implication([*facts, conjunction([*conditions(witness), instance])])
