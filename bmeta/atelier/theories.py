"""Cuts `THEORY name IS rule; rule END & ...` into rules, and goes on after any damage."""

from collections.abc import Iterator

from bmeta.notation.lexer import NESTING, Token, tokenize
from bmeta.notation.source import Rule, Source

LANGUAGE = "atelier"
SCRIPT_THEORIES = ("User_Pass", "User_Tactic")  # commands for the prover, not rules
# Substitutions that have an END of their own.
BLOCKS = ("BEGIN", "PRE", "IF", "ANY", "LET", "VAR", "CHOICE", "SELECT", "CASE", "WHILE", "ASSERT")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def _split(tokens: list[Token]) -> Iterator[list[Token]]:
    """At each `;` outside brackets. A bracket without a partner hides none."""
    partner: dict[int, int] = {}
    opened: list[int] = []
    for place, token in enumerate(tokens):
        if NESTING.get(token.kind) == 1:
            opened.append(place)
        elif token.kind in NESTING and opened and _CLOSERS[tokens[opened[-1]].text] == token.text:
            partner[opened.pop()] = place
        elif token.kind in NESTING and opened:
            opened.pop()
    start = place = 0
    while place <= len(tokens):
        if place == len(tokens) or tokens[place].kind == "SEMICOLON":
            if place > start:
                yield tokens[start:place]
            start = place + 1
        place = partner.get(place, place) + 1


def _theory(source: Source, tokens: list[Token], ended: bool) -> Iterator[Rule]:
    named = len(tokens) > 1 and tokens[1].kind == "NAME" and tokens[1].text != "IS"
    name, body = tokens[1].text if named else "(no name)", tokens[1 + named :]
    has_is = bool(body) and body[0].text == "IS"
    if not (named and has_is and ended):
        missing = "END" if named and has_is else "IS" if named else "name"
        yield source.rule(LANGUAGE, name, tokens[: 1 + named], f"the theory has no {missing}")
    body = body[has_is:]
    while not ended and body and body[-1].op == "and":
        body.pop()
    if name not in SCRIPT_THEORIES:
        for number, rule in enumerate(_split(body), 1):
            yield source.rule(LANGUAGE, f"{name}.{number}", rule)


def _stray(source: Source, tokens: list[Token]) -> Iterator[Rule]:
    if tokens:
        cause = "this comment is never closed" if tokens[0].text == "/*" else "expected THEORY"
        yield source.rule(
            LANGUAGE, "(no theory)", tokens, f"{cause}: `{tokens[0].text}` is outside any"
        )


def rules_in(source: Source) -> Iterator[Rule]:
    run: list[Token] = []
    inside, blocks = False, 0
    for token in tokenize(source.text):
        if token.text == "THEORY":
            yield from _theory(source, run, ended=False) if inside else _stray(source, run)
            run, inside, blocks = [token], True, 0
        elif inside and token.text == "END" and not blocks:
            yield from _theory(source, run, ended=True)
            run, inside = [], False
        elif inside or run or token.text not in ("&", ";"):
            blocks += (token.text in BLOCKS) - (token.text == "END")
            run.append(token)
    yield from _theory(source, run, ended=False) if inside else _stray(source, run)
