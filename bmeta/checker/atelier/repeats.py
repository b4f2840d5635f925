"""Tells when two rules differ only in layout, brackets, remarks and the names of their jokers."""

from collections.abc import Iterator, Sequence

from bmeta.atelier.rules import Antecedent, Guard, TheoryRule
from bmeta.checker.atelier.constants.facts import digest


def _words(part: Antecedent, jokers: dict[str, int]) -> Iterator[object]:
    def renamed(name: str) -> list[object]:
        halves = name.split("$")
        return [
            jokers.setdefault(h, len(jokers)) if len(h) == 1 and h.isalpha() else h for h in halves
        ]

    if isinstance(part, Guard):
        yield part.name, len(part.args), len(part.inner)
        parts: list[Antecedent] = [*part.args, *part.inner]
        for inner in parts:
            yield from _words(inner, jokers)
        return
    for node in part.walk():
        text = renamed(node.text) if node.op == "id" else node.text
        yield node.op, text, [renamed(name) for name in node.bound], len(node.args)


def shape_of(ways: Sequence[TheoryRule]) -> str:
    """Returns a digest of one rule in each of its directions, empty if a guard is not read."""
    rule, jokers = ways[0], dict[str, int]()
    if any(guard.unread is not None for guard in rule.guards):
        return ""
    words = [list(_words(part, jokers)) for part in (*rule.antecedents, rule.consequent)]
    return digest([words, [way.forward for way in ways]])
