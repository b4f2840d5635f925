"""Guesses what a rule's jokers must look like for its guards to pass.

For `bsearch(a, l, r)`, l had better be `r & a`. A wrong guess costs only time, since the applier
decides whether the rule applies.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from string import ascii_letters

from bmeta.atelier.jokers import is_joker, letters_in
from bmeta.atelier.matching import IllFormed, instantiate
from bmeta.atelier.rules import OBLIGATION, Guard, TheoryRule, in_sequence
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.syntax import Node, identifier, make, split

_MOST_SHAPES = 24
_JOINS: tuple[Op, ...] = ("and", "or", "union", "inter", "minus")
_Equations = list[tuple[Node, Node]]


@dataclass(frozen=True)
class Shape:
    """A rule with some jokers spelt out, and the text in which it would apply."""

    rule: TheoryRule
    hypotheses: tuple[Node, ...]  # the one that is sought first comes last, and so is the newest
    obligation: tuple[Node, ...]

    @property
    def matched(self) -> list[Node]:
        return [*self.hypotheses, *self.obligation, *filter(None, [self.rule.pattern])]


def formulas_of(rule: TheoryRule) -> list[Node]:
    return [rule.consequent, *rule.predicates, *(arg for g in rule.guards for arg in g.args)]


def required_guards(rule: TheoryRule) -> list[Guard]:
    return [a for a in in_sequence(rule.antecedents) if isinstance(a, Guard) and a.unread is None]


def _ways_to_pass(guard: Guard, spare: Node) -> list[_Equations]:
    args = guard.args
    if guard.name == "bpattern":
        return [[(args[0], args[1])], []]
    if guard.name == "bfresh":
        return [[], [(args[2], args[0])]]
    if guard.name == "bsubfrm":
        result = args[3].args[0] if args[3].op == "comma" else args[3]
        within = [(args[2], make("in", args[0], spare)), (result, make("in", args[1], spare))]
        return [[(args[2], args[0]), (result, args[1])], within, []]
    if guard.name == "btest":
        return [[(t.args[0], t.args[1]) for t in split("and", args[0]) if t.op == "equal"]]
    if guard.name == "bsearch":
        sought, whole, rest = args[:3]
        written = OPERATORS[whole.op].form == "infix"
        joins = [whole.op] if written else _JOINS
        orders = ((rest, sought), (sought, rest))
        return [*([(whole, make(op, *order))] for order in orders for op in joins), []]
    return [[]]


def _solved(equations: _Equations) -> dict[str, Node]:
    """Makes the two sides of each the same text, as far as that can be done."""
    values: dict[str, Node] = {}
    pending = list(equations)
    while pending:
        left, right = (instantiate(side, values) for side in pending.pop(0))
        for joker, text in ((left, right), (right, left)):
            name = joker.text
            is_a_letter = joker.op == "id" and len(name) == 1 and is_joker(name)
            if is_a_letter and name not in letters_in(text):
                values = {j: instantiate(old, {name: text}) for j, old in values.items()}
                values[name] = text
                break
        else:
            if (left.op, len(left.args)) == (right.op, len(right.args)):
                pending += zip(left.args, right.args, strict=True)
    return values


def _shape(rule: TheoryRule) -> Shape:
    sought: list[Node] = []
    obligation: tuple[Node, ...] = ()
    for antecedent in in_sequence(rule.antecedents):
        if isinstance(antecedent, Node):
            if rule.forward:
                sought.append(antecedent)
        elif antecedent.name == OBLIGATION:
            obligation = antecedent.args
        elif antecedent.name in ("binhyp", "bgethyp", "bgetallhyp") and antecedent.args:
            hypothesis = antecedent.args[0]
            if antecedent.name == "binhyp" or hypothesis.op != "id":
                sought.append(hypothesis)
    return Shape(rule, tuple(reversed(sought)), obligation)


def shapes(rule: TheoryRule) -> Iterator[Shape]:
    seen = set()
    spare = identifier(max(set(ascii_letters) - rule.jokers, default="z"))
    choices = [_ways_to_pass(guard, spare) for guard in required_guards(rule)]
    for ways in islice(product(*choices), _MOST_SHAPES):
        with suppress(IllFormed):
            values = _solved([equation for way in ways for equation in way])
            spelt = rule.map(lambda node: instantiate(node, values)) if values else rule  # noqa: B023
            if spelt not in seen:
                seen.add(spelt)
                yield _shape(spelt)
