"""Where a guard passes only on the same text twice, one side can be written for the other.

So `bpattern(f, a + b) => f >= a` is read as `a + b >= a`, and `btest(x = y) => #x.P == #y.P` as
`#y.P == #y.P`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bmeta.atelier.jokers import NO_VARIABLES, is_joker, letters_in, names_in
from bmeta.atelier.rules import Antecedent, Guard
from bmeta.checker.atelier.proof.order import Timed
from bmeta.notation.building import nodes_in
from bmeta.notation.syntax import Node, identifier, make, split


def _replaced(node: Node, name: str, value: Node) -> Node:
    """Puts the value for the name as matching does, with no thought of capture."""
    if node.op == "id":
        return value if node.text == name else node
    args = [_replaced(arg, name, value) for arg in node.args]
    if node.op == "extension":  # a list among the items gives several
        args = [item for arg in args for item in split("comma", arg)]
    while node.op == "sequence" and args and args[0].op == "comma":
        args[:1] = args[0].args
    bound = [new for x in node.bound for new in (names_in(value) if x == name else [x])]
    return replace(node, args=tuple(args), bound=tuple(bound))


def tests_of(guard: Guard) -> list[Node]:
    """Returns the conjuncts of a `btest`, with `a /= b` for `not(a = b)`."""
    return [
        make("not_equal", *t.args[0].args) if t.op == "not" and t.args[0].op == "equal" else t
        for t in split("and", guard.args[0])
    ]


def _same_text(guard: Guard) -> list[tuple[Node, Node]]:
    if guard.name == "bpattern":
        return [(guard.args[0], guard.args[1])]
    tests = tests_of(guard) if guard.name == "btest" else []
    return [(test.args[0], test.args[1]) for test in tests if test.op == "equal"]


def _formulas(antecedent: Antecedent) -> list[Node]:
    if isinstance(antecedent, Node):
        return [antecedent]
    return [arg for guard in antecedent.walk() for arg in guard.args]


def _can_replace(joker: Node, value: Node, formulas: list[Node]) -> bool:
    if joker.op != "id" or not is_joker(joker.text) or joker.text in names_in(value):
        return False
    binders = [node for node in nodes_in(formulas) if joker.text in node.bound]
    is_name = value.op == "id" and value != NO_VARIABLES
    return not binders or (is_name and not any(value.text in node.bound for node in binders))


def _changed(step: Timed, change: Callable[[Node], Node]) -> Timed:
    """Changes its formulas. A guard that came too early stays so for the text that is put in."""
    old = step.antecedent
    if isinstance(old, Node):
        return step._replace(antecedent=change(old))
    early = step.early.union(*[letters_in(change(identifier(name))) for name in step.early])
    return step._replace(antecedent=old.map(change), early=early)


def _pairs(step: Timed) -> list[tuple[Node, Node]]:
    guard = step.antecedent
    in_force = isinstance(guard, Guard) and guard.unread is None and not step.early
    return _same_text(guard) if in_force and isinstance(guard, Guard) else []


def merged(steps: list[Timed], consequent: Node) -> tuple[list[Timed], Node]:
    """Writes one side for the other wherever a guard needs the same text twice."""
    for place in range(len(steps)):
        for number in range(len(_pairs(steps[place]))):
            pair = _pairs(steps[place])[number]
            formulas = [consequent, *(f for step in steps for f in _formulas(step.antecedent))]
            for joker, value in (pair, pair[::-1]):
                if _can_replace(joker, value, formulas):
                    change = partial(_replaced, name=joker.text, value=value)
                    steps, consequent = [_changed(s, change) for s in steps], change(consequent)
                    break
    return steps, consequent
