"""The membership theorem of each construct of set theory."""

from collections.abc import Iterator
from functools import cache
from itertools import count

from bmeta import kernel as k
from bmeta.notation.constructs import CONSTRUCTS, OPERANDS
from bmeta.notation.operators import OPERATORS
from bmeta.notation.parser import parse
from bmeta.notation.scope import Scope
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import Type
from bmeta.notation.unfolding import typed_as_sets
from bmeta.prover.deduction import equivalent, within
from bmeta.prover.membership import Membership
from bmeta.prover.typing import Typing

# Each on variables. In a binder, `a` stands for any condition and `b` for any term.
SETS: dict[str, Node] = {
    **{
        name: make(name, *map(identifier, OPERANDS[: len(OPERATORS[name].operands)]))
        for name in CONSTRUCTS
        if OPERATORS[name].result.kind == "POW"
    },
    "empty": parse("{}"),
    "extension": parse("{a, b}"),
    "comprehension": parse("{c,d | c |-> d : a}"),
    "lambda": parse("%c.(c : a | b(c))"),
    "UNION": parse("UNION(c).(c : a | b(c))"),
    "INTER": parse("INTER(c).(c : a | b(c))"),
}


def _member(t: Type, names: Iterator[str]) -> Node:
    if t.kind == "*":
        return make("pair", *[_member(part, names) for part in t.args])
    return identifier(next(names))


@cache
def _derived(construct: str) -> tuple[k.Theorem, Scope]:
    (typed,) = typed_as_sets([make("in", identifier("x"), SETS[construct])])
    member = _member(typed.args[0].type, (f"x{n or ''}" for n in count()))
    scope = Scope()
    g, atom = scope.typed_sequent(typed_as_sets([make("in", member, SETS[construct])]))
    definition = Membership(Typing(g)).of(*atom.parts)
    assert definition is not None
    both_ways = equivalent(atom, definition.meaning, definition.there(), definition.back())
    return within(g, both_ways), scope


def membership_theorem(construct: str) -> tuple[k.Theorem, Scope]:
    """Returns the theorem that says what the construct's members are, and the names in it."""
    if construct not in SETS:
        raise k.RuleError(construct, f"the constructs are {', '.join(SETS)}")
    theorem, scope = _derived(construct)
    return theorem, Scope(scope.names)
