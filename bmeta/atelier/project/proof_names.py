"""The names that rules and proof commands bring into a proof, besides those of its obligation."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from bmeta.atelier.project.passages import Local, passage
from bmeta.atelier.rules import TheoryRule, in_sequence, long_names, parse_rule
from bmeta.atelier.scripts import FORWARD
from bmeta.atelier.spelling import Unsupported, closing, rule_tokens
from bmeta.notation.errors import NotationError
from bmeta.notation.source import Rule
from bmeta.notation.syntax import Node, free_in


def introduced_in(text: str) -> Iterator[Local]:
    """Finds the variables that a rule file or a `.pmi` binds, and the `xx` of each `ae(E, xx)`."""
    tokens = rule_tokens(text)
    yield from passage(tokens).locals
    for place, token in enumerate(tokens[:-1]):
        if token.text == "ae" and tokens[place + 1].text == "(":
            with suppress(NotationError):
                name = tokens[closing(tokens, place + 1) - 1]
                yield Local(name.text, "the name that a script gives to an expression", name.at)


class Constants(NamedTuple):
    """The long names of a rule, without their suffixes."""

    free: frozenset[str] = frozenset()
    required: frozenset[str] = frozenset()  # it applies only where each of these stands already


def stems(names: Iterable[str]) -> frozenset[str]:
    return frozenset(name.partition("$")[0] for name in names)


def _matched(rule: TheoryRule) -> Iterator[Node]:
    """Returns the parts that must stand in a goal or a hypothesis for the rule to apply."""
    if rule.pattern:
        yield rule.pattern
    for antecedent in in_sequence(rule.antecedents):
        if isinstance(antecedent, Node):
            yield from [antecedent] if rule.forward else []
        elif antecedent.name == "binhyp":
            yield from antecedent.args[:1]


def constants_of(rule: Rule) -> Constants:
    """Of a rule that cannot be read, any name may be free, and none is required."""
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
