"""Cuts `THEORY name IS rule; rule END & ...` into rules, and goes on after any damage."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from bmeta.atelier.scripts import (
    BACKWARD,
    FORWARD,
    Uses,
    directions_of,
    is_always_backward,
    is_named_forward,
    uses_in,
)
from bmeta.notation.lexer import ATELIER_B, NESTING, Token, capitals_hint, tokenize
from bmeta.notation.source import Rule, Source

LANGUAGE = "atelier"
PATCH_PROVER = "patchprover"  # the name of a file, in lower case
SCRIPT_THEORIES = ("User_Pass", "User_Tactic")  # commands for the prover, not rules
# Substitutions that have an END of their own.
BLOCKS = ("BEGIN", "PRE", "IF", "ANY", "LET", "VAR", "CHOICE", "SELECT", "CASE", "WHILE", "ASSERT")
CLOSERS = {"(": ")", "[": "]", "{": "}"}


def is_patch_prover(file: str | Path) -> bool:
    return Path(file).name.lower() == PATCH_PROVER


def _split(tokens: list[Token]) -> Iterator[list[Token]]:
    """Cuts at each `;` outside brackets. A bracket without a partner hides none."""
    partner: dict[int, int] = {}
    opened: list[int] = []
    for place, token in enumerate(tokens):
        if NESTING.get(token.kind) == 1:
            opened.append(place)
        elif token.kind in NESTING and opened and CLOSERS[tokens[opened[-1]].text] == token.text:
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


def _is_tactic(tokens: list[Token]) -> bool:
    levels = accumulate(NESTING.get(token.kind, 0) for token in tokens[1:-1])
    return [token.text for token in tokens[:2]] == ["Tac", "("] and all(levels)


def _theory(source: Source, tokens: list[Token], ended: bool) -> Iterator[Rule]:
    named = len(tokens) > 1 and tokens[1].kind == "NAME" and tokens[1].text != "IS"
    head = tokens[:2] if named else tokens[:1]
    name, body = head[1].text if named else "(no name)", tokens[len(head) :]
    missing = "" if ended else "END"
    if body and body[0].text == "IS":
        del body[0]
    elif body:
        missing = "IS"
    if not named:
        missing = "name"
    if missing:
        cause = f"the theory has no {missing}{capitals_hint(tokens, missing)}"
        yield source.rule(LANGUAGE, name, head, cause)
    while not ended and body and body[-1].op == "and":
        body.pop()
    for number, rule in enumerate(_split(body), 1):
        if name not in SCRIPT_THEORIES and not _is_tactic(rule):
            yield source.rule(LANGUAGE, f"{name}.{number}", rule)


def _stray(source: Source, tokens: list[Token]) -> Iterator[Rule]:
    if tokens:
        cause = "this comment is never closed" if tokens[0].text == "/*" else "expected THEORY"
        cause += f": `{tokens[0].text}` is outside any{capitals_hint(tokens[:1], 'THEORY')}"
        yield source.rule(LANGUAGE, "(no theory)", tokens, cause)


def _rules(source: Source) -> Iterator[Rule]:
    run: list[Token] = []
    inside, blocks = False, 0
    for token in tokenize(source.text, ATELIER_B):
        if token.text == "THEORY":
            yield from _theory(source, run, False) if inside else _stray(source, run)
            run, inside, blocks = [token], True, 0
        elif inside and token.text == "END" and not blocks:
            yield from _theory(source, run, True)
            run, inside = [], False
        elif inside or run or token.text not in ("&", ";"):
            if token.text in BLOCKS:
                blocks += 1
            elif token.text == "END":
                blocks -= 1
            run.append(token)
    yield from _theory(source, run, False) if inside else _stray(source, run)


def _directions(name: str, uses: Uses) -> tuple[str, ...]:
    theory = name.rpartition(".")[0]
    stated = set()
    if is_named_forward(theory):
        stated.add(FORWARD)
    elif is_always_backward(theory):
        stated.add(BACKWARD)
    return tuple(sorted(stated | directions_of(name, uses))) or (BACKWARD,)


def rules_in(source: Source) -> Iterator[Rule]:
    uses = uses_in(source.text)
    return (replace(rule, directions=_directions(rule.name, uses)) for rule in _rules(source))
