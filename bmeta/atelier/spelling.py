"""The prover's own ways of writing a formula, put into tokens that the parser of B can read."""

from collections.abc import Iterator

from bmeta.atelier.theories import BLOCKS
from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import ATELIER_B, NESTING, Token, tokenize

_TREES = """tree btree const top sons prefix postfix sizet mirror rank father son subtree arity bin
    left right infix"""
REAL_SETS, REAL_CALLS = ("REAL", "FLOAT", "ℝ"), ("real", "floor", "ceiling")
UNSUPPORTED_CALLS = {
    **dict.fromkeys(_TREES.split(), "trees"),
    **dict.fromkeys(REAL_CALLS, "reals"),
}
_UNSUPPORTED_WORDS = {
    **dict.fromkeys(REAL_SETS, "reals"),
    **dict.fromkeys((*BLOCKS, "skip"), "substitutions other than :="),
}
_FUNCTION_ENDS = ("NAME", "CALL", "CONSTANT", "POSTFIX", "_CLOSE", "_RBRACE", "_RSQUARE")
_BARE_ARGUMENTS = ("NAME", "NUMBER", "STRING", "CONSTANT")


class Unsupported(Exception):
    """Names a construct or guard that has no meaning here."""


def refuse_unsupported(tokens: list[Token]) -> None:
    for token, following in zip(tokens, [*tokens[1:], *tokens[:1]], strict=False):
        called = following.text == "(" and following.at > token.at
        kind = _UNSUPPORTED_WORDS.get(token.text) or (called and UNSUPPORTED_CALLS.get(token.text))
        if kind or token.kind == "REAL":
            raise Unsupported(f"{kind or 'reals'} (`{token.text}`)")
    for keyword, opening, colon in zip(tokens, tokens[1:], tokens[3:], strict=False):
        if keyword.text == "rec" and opening.text == "(" and colon.op != "in":
            raise Unsupported("records without labels (`rec`)")
    for joiner, _, becomes in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if joiner.text in ("||", ";") and becomes.kind == "_BECOMES":
            raise Unsupported(f"{_UNSUPPORTED_WORDS['skip']} (`{joiner.text}`)")


def closing(tokens: list[Token], opening: int) -> int:
    """Returns the place of the bracket that closes the one at this place."""
    level = 0
    for place in range(opening, len(tokens)):
        level += NESTING.get(tokens[place].kind, 0)
        if level == 0:
            return place
    raise NotationError("this `(` is never closed", tokens[opening].at)


def _binds(tokens: list[Token], place: int) -> bool:
    """Tells whether variables and a dot follow, as in `SET(x,y).P`."""
    for token in (tokens[n] for n in range(place + 1, len(tokens))):
        if token.kind not in ("_OPEN", "NAME", "COMMA", "_CLOSE"):
            return token.kind == "_DOT"
    return False


def _retagged(tokens: list[Token]) -> Iterator[Token]:
    for place, token in enumerate(tokens):
        if token.kind == "COMMA":
            yield token._replace(op="comma")
        elif token.text == "?":
            yield token._replace(kind="NAME")
        elif token.text == "SET" and _binds(tokens, place):
            yield token._replace(kind="BINDER", op="setof")
        else:
            yield token


def _with_brackets(tokens: Iterator[Token], text: str) -> Iterator[Token]:
    """Reads `{a |-> b}a` as an application, but not across a line end: that may lack a `;`."""
    substitutes = [False]  # for each open bracket, whether it holds a `:=`
    function: Token | None = None
    for token in tokens:
        if function and token.kind in _BARE_ARGUMENTS and "\n" not in text[function.at : token.at]:
            yield from (Token("_OPEN", "(", token.at), token, Token("_CLOSE", ")", token.at))
        else:
            yield token
        function = token if token.kind in _FUNCTION_ENDS else None
        substitutes[-1] |= token.kind == "_BECOMES"
        if NESTING.get(token.kind) == 1:
            substitutes.append(False)
        elif token.kind in NESTING and substitutes[1:] and substitutes.pop():
            function = None


def rule_tokens(text: str) -> list[Token]:
    return list(_with_brackets(_retagged(list(tokenize(text, ATELIER_B))), text))
