"""Cuts B text into tokens. It never fails: what it cannot read becomes a BAD token."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from bmeta.notation.operators import OPERATORS, Op


class Token(NamedTuple):
    kind: str
    text: str
    at: int
    op: Op = "id"  # also for a token that is no operator


_PUNCTUATION = {
    "(": "_OPEN", ")": "_CLOSE", "{": "LBRACE", "}": "_RBRACE", "[": "LSQUARE", "]": "_RSQUARE",
    "|": "_BAR", "∣": "_BAR", ".": "_DOT", "·": "_DOT", "⋅": "_DOT", ":=": "_BECOMES",
    "≔": "_BECOMES", "|-": "TURNSTILE", "⊢": "TURNSTILE",
    "'": "_QUOTE", "’": "_QUOTE",
}  # fmt: skip
NESTING = {"_OPEN": 1, "LBRACE": 1, "LSQUARE": 1, "_CLOSE": -1, "_RBRACE": -1, "_RSQUARE": -1}
ENDS_A_FORMULA = (
    "NAME", "NUMBER", "STRING", "CONSTANT", "POSTFIX", "_CLOSE", "_RBRACE", "_RSQUARE",
)  # fmt: skip

_KNOWN: dict[str, tuple[str, Op]] = {
    **{
        spelling: (operator.form.upper(), operator.name)
        for operator in OPERATORS.values()
        for spelling in operator.spellings.split()
    },
    **{text: (kind, "id") for text, kind in _PUNCTUATION.items()},
    ",": ("COMMA", "pair"),
    "¬": ("PREFIX", "not"),
    "big": ("BIG_ELEMENT", "big"),
    ";": ("SEMICOLON", "compose"),
    **dict.fromkeys("-−", ("MINUS", "minus")),
    **dict.fromkeys(("∅", "⌀"), ("CONSTANT", "extension")),
    "<>": ("CONSTANT", "sequence"),
}
Lexicon = Mapping[str, tuple[str, Op]]  # for each spelling, its kind of token and its operator
PAPER: Lexicon = _KNOWN
# The paper's own words are ordinary identifiers to Atelier B.
ATELIER_B: Lexicon = {
    text: meaning for text, meaning in _KNOWN.items() if text not in ("BIG", "big", "choice")
}
RESERVED = frozenset(text for text in _KNOWN if text.isascii() and text.isidentifier())

_SYMBOLS = "|".join(map(re.escape, sorted(set(_KNOWN) - RESERVED, key=len, reverse=True)))
_WORDS = rf"""
    (?P<skip>[\s\ufeff\u200b]+ | //[^\n]*)
  | (?P<BAD>/\*)
  | (?P<symbol>(?![A-Za-z0-9])(?:{_SYMBOLS}))
  | (?P<NAME>(?:[^\W\d]\w+\.(?=[^\W\d]\w))* [^\W\d]\w* (?:\$\w+)?)
  | (?P<REAL>[0-9]+\.[0-9]+)
  | (?P<NUMBER>0[xX][0-9a-fA-F]+ | [0-9]+)
  | (?P<STRING>"(?:[^"\\\n]|\\.)*" | "[^"\n]*")
  | (?P<stray>.)
"""
_TOKEN = re.compile(rf"(?P<comment>/\*(?s:.*?)\*/) | {_WORDS}", re.VERBOSE)
_AFTER_THE_LAST_COMMENT = re.compile(_WORDS, re.VERBOSE)


_STYLED = ("LIGATURE F", "LIGATURE ST", "LIGATURE LONG", "FULLWIDTH", "MATHEMATICAL")
_LIKE_LATIN = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТХаеорсухіјѕ"


def _impostor(name: str) -> str:
    """Finds a letter that makes this name look like another, as a PDF's `ﬁ` does in `ﬁrst`."""
    has_latin = any(letter.isascii() and letter.isalpha() for letter in name)
    looks_latin = has_latin and all(letter.isascii() or letter in _LIKE_LATIN for letter in name)
    for letter in name:
        is_styled = any(word in unicodedata.name(letter, "") for word in _STYLED)
        if is_styled or (looks_latin and letter in _LIKE_LATIN):
            return letter
    return ""


def complaint(bad: Token) -> str:
    if letter := _impostor(bad.text):
        what = unicodedata.name(letter).lower()
        return f"`{bad.text}` has `{letter}`, a {what}: type it in plain letters"
    causes = {"/*": "this comment is never closed", '"': "this string is never closed"}
    return causes.get(bad.text, f"unexpected {bad.text!r}")


def capitals_hint(tokens: Iterable[Token], *keywords: str) -> str:
    """Returns an ending for the message that a keyword is missing, if it is in the wrong case."""
    wrong = (t.text for t in tokens if t.text.upper() in keywords and not t.text.isupper())
    return next((f"; write `{word}` in capitals" for word in wrong), "")


def tokenize(text: str, lexicon: Lexicon = PAPER) -> Iterator[Token]:
    matches = _TOKEN.finditer(text)
    while match := next(matches, None):
        if (kind := match.lastgroup or "") in ("skip", "comment"):
            continue
        if known := lexicon.get(word := match.group()):
            yield Token(known[0], word, match.start(), known[1])
        else:
            is_bad = kind == "stray" or (kind == "NAME" and not word.isascii() and _impostor(word))
            yield Token("BAD" if is_bad else kind, word, match.start())
        if kind == "BAD":  # no comment closes from here on, so do not look again at each `/*`
            matches = _AFTER_THE_LAST_COMMENT.finditer(text, match.end())


def split_tokens(tokens: list[Token], kind: str) -> list[list[Token]]:
    """Returns the runs between the tokens of this kind that stand outside all brackets."""
    runs: list[list[Token]] = [[]]
    level = 0
    for token in tokens:
        level += NESTING.get(token.kind, 0)
        if token.kind == kind and level == 0:
            runs.append([])
        else:
            runs[-1].append(token)
    return runs
