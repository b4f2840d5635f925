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
from bmeta.notation.syntax import Node, identifier, make, split


def _replaced(node: Node, name: str, value: Node) -> Node:
    """As matching does it, with no thought of capture."""
    if node.op == "id":
        return value if node.text == name else node
    args = [_replaced(arg, name, value) for arg in node.args]
    if node.op in ("sequence", "extension"):  # a list among the items gives several
        spliced = len(args) if node.op == "extension" else 1
        while (n := next((n for n, a in enumerate(args[:spliced]) if a.op == "comma"), -1)) >= 0:
            args[n : n + 1] = args[n].args
            spliced += node.op == "extension"
    bound = [new for x in node.bound for new in (names_in(value) if x == name else [x])]
    return replace(node, args=tuple(args), bound=tuple(bound))


def tests_of(guard: Guard) -> list[Node]:
    tests = split("and", guard.args[0])
    denied = [t.op == "not" and t.args[0].op == "equal" for t in tests]
    return [
        make("not_equal", *t.args[0].args) if n else t for t, n in zip(tests, denied, strict=True)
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
    binders = [node for formula in formulas for node in formula.walk() if joker.text in node.bound]
    is_name = value.op == "id" and value != NO_VARIABLES
    return not binders or (is_name and not any(value.text in node.bound for node in binders))


def _changed(step: Timed, change: Callable[[Node], Node]) -> Timed:
    """A guard that came too early tested the joker's name, and not the text that replaces it."""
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
