"""A context that a user writes: B predicates about constants."""

from collections.abc import Iterator
from itertools import islice

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.project.obligations import DEFINEDNESS, Obligation
from bmeta.checker.atelier.constants.facts import Fact, Scope
from bmeta.notation.errors import NotationError
from bmeta.notation.inference import readings
from bmeta.notation.lexer import ATELIER_B, ENDS_A_FORMULA, NESTING, Token, tokenize
from bmeta.notation.parser import parse_tokens
from bmeta.notation.syntax import free_in, split, start_of

ORIGIN = "the context"
_STARTS = ("NAME", "NUMBER", "STRING", "CONSTANT", "CALL", "BINDER", "PREFIX", "_OPEN", "LBRACE")


def _statements(text: str) -> Iterator[list[Token]]:
    """Splits at each `;`, and at each line end where one formula ends and another starts."""
    run: list[Token] = []
    level = 0
    for token in tokenize(text, ATELIER_B):
        adjacent = bool(run) and run[-1].kind in ENDS_A_FORMULA and token.kind in _STARTS
        if level == 0 and (
            token.kind == "SEMICOLON" or (adjacent and "\n" in text[run[-1].at : token.at])
        ):
            yield run
            run = []
        if level or token.kind != "SEMICOLON":
            run.append(token)
        level += NESTING.get(token.kind, 0)
    yield run


def written_scope(text: str, file: str) -> Scope:
    """Reads well-typed predicates about constants, or raises `NotationError`."""
    formulas = [
        part for run in _statements(text) if run for part in split("and", parse_tokens(run))
    ]
    for formula in formulas:
        if jokers := sorted(filter(is_joker, formula.free)):
            at = next(node.at for node in formula.walk() if node.text == jokers[0])
            raise NotationError(f"{jokers[0]} has one letter, so in a rule it is a joker", at)
    first, *others = islice(readings(formulas), 2)
    facts = [
        Fact(formula, ORIGIN, not others, (file, text), start_of(formula), None, formula)
        for formula in (formulas if others else first.formulas)
    ]
    partial = (place for place, formula in enumerate(formulas) if not formula.total)
    obligations = [Obligation(DEFINEDNESS, (place,), tuple(range(place))) for place in partial]
    return Scope(constants=free_in(formulas), properties=facts, obligations=obligations)
