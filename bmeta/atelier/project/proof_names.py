"""The names that rules and proof commands bring into a proof, besides those of its obligation."""

from collections.abc import Iterator
from contextlib import suppress

from bmeta.atelier.project.passages import Local, passage
from bmeta.atelier.spelling import closing, rule_tokens
from bmeta.notation.errors import NotationError


def introduced_in(text: str) -> Iterator[Local]:
    """Finds the variables that a rule file or a `.pmi` binds, and the `xx` of each `ae(E, xx)`."""
    tokens = rule_tokens(text)
    yield from passage(tokens).locals
    for place, token in enumerate(tokens[:-1]):
        if token.text == "ae" and tokens[place + 1].text == "(":
            with suppress(NotationError):
                name = tokens[closing(tokens, place + 1) - 1]
                yield Local(name.text, "the name that a script gives to an expression", name.at)
