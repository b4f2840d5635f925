"""The names that rules and proof commands bring into a proof, besides those of its obligation."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from bmeta.atelier.jokers import free_jokers, stem_of
from bmeta.atelier.project.passages import Local, passage
from bmeta.atelier.rules import Guard, TheoryRule, in_sequence, long_names, parse_rule
from bmeta.atelier.scripts import FORWARD
from bmeta.atelier.spelling import Unsupported, closing, rule_tokens
from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import Token, split_tokens
from bmeta.notation.source import Rule
from bmeta.notation.syntax import Node, free_in, split

_GIVING_VALUES = ("bfresh", "bnewv", "bpattern", "bmatch", "bsearch", "bsubfrm")


def _bound_through_a_guard(rule: list[Token]) -> Iterator[Local]:
    """Finds the names that a guard may give to the joker of a binder in this rule."""
    if not any(token.kind in ("BINDER", "_BAR", "_BECOMES") for token in rule):
        return
    for place, token in enumerate(rule[:-1]):
        if token.text in _GIVING_VALUES and rule[place + 1].text == "(":
            with suppress(NotationError):
                inside = rule[place + 2 : closing(rule, place + 1)]
                given = split_tokens(inside, "COMMA")[0] if token.text == "bfresh" else inside
                names = (t for t in given if t.kind == "NAME")
                yield from (Local(name.text, "a bound variable", name.at) for name in names)


def introduced_in(text: str) -> Iterator[Local]:
    """Finds the variables that a rule file or a `.pmi` binds, and the `xx` of each `ae(E, xx)`."""
    tokens = rule_tokens(text)
    yield from passage(tokens).locals
    for rule in split_tokens(tokens, "SEMICOLON"):
        yield from _bound_through_a_guard(rule)
    for place, token in enumerate(tokens[:-1]):
        if token.kind == "NAME" and tokens[place + 1].kind == "_BECOMES":
            yield Local(token.text, "a bound variable", token.at)
        if token.text == "ae" and tokens[place + 1].text == "(":
            with suppress(NotationError):
                name = tokens[closing(tokens, place + 1) - 1]
                yield Local(name.text, "the name that a script gives to an expression", name.at)


class Constants(NamedTuple):
    """The long names of a rule, without their suffixes."""

    free: frozenset[str] = frozenset()
    required: frozenset[str] = frozenset()  # it applies only where each of these stands already


def stems(names: Iterable[str]) -> frozenset[str]:
    return frozenset(map(stem_of, names))


def _matched(rule: TheoryRule) -> Iterator[Node]:
    """Returns the parts that must stand in a goal or a hypothesis for the rule to apply."""
    if rule.pattern:
        yield rule.pattern
    for antecedent in in_sequence(rule.antecedents):
        if isinstance(antecedent, Node) and rule.forward:
            yield antecedent
        elif isinstance(antecedent, Guard) and antecedent.name == "binhyp":
            yield from antecedent.args[:1]


def constants_of(rule: Rule) -> Constants:
    """Returns a rule's long names. If it cannot be read, any may be free and none is required."""
    names = long_names(rule.text)
    with suppress(NotationError, Unsupported, RecursionError):
        read = parse_rule(rule.text)
        ways = (read.in_direction(way == FORWARD) for way in rule.directions)
        required = names.intersection(*(free_in(_matched(way)) for way in ways))
        return Constants(stems(names & read.free), stems(required))
    return Constants(stems(names))


def with_those_brought_in(names: Iterable[str], rules: Sequence[Constants]) -> set[str]:
    """Adds the names of each rule that can apply, until no more can."""
    standing, count = set(names), -1
    while count < len(standing):
        count = len(standing)
        standing.update(*(rule.free for rule in rules if rule.required <= standing))
    return standing


def sets_sought_with_a_carrier(rule: Rule) -> set[str]:
    """Returns each SS for which the rule seeks a hypothesis `SS : FIN(T)`, with a joker in T.

    Atelier B declares a set so, and its T is a set of integers or of pairs: not of the type of SS.
    """
    with suppress(NotationError, Unsupported, RecursionError):
        matched = _matched(parse_rule(rule.text).in_direction(True))
        sought = (part for formula in matched for part in split("and", formula))
        return {
            part.args[0].text
            for part in sought
            if part.op == "in" and part.args[0].op == "id" and part.args[1].op in ("fin", "id")
            if free_jokers(part.args[1])
        }
    return set()
