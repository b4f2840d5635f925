"""The names that a stretch of a component mentions, and those that it declares for itself.

Both are read from the tokens, so that they are known also where bmeta cannot parse the text.
"""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from bmeta.atelier.jokers import stem_of
from bmeta.atelier.theories import BLOCKS
from bmeta.notation.lexer import NESTING, Token

_INSIDE_BLOCKS = "THEN ELSIF ELSE END WHERE WHEN BE IN OR OF EITHER DO INVARIANT VARIANT skip"
_KEYWORDS = frozenset([*BLOCKS, *_INSIDE_BLOCKS.split(), "rec", "struct"])
_WITH_LOCAL_VARIABLES = ("ANY", "LET", "VAR", "@")
_IN_A_LIST_OF_VARIABLES = (",", "(", ")", "|->", "↦")
# With `n` for each name. Event-B has `event ref abstract_event =`.
_HEADER = re.compile(r"(n(,n)*(<--|←|⟵))?n(\(n(,n)*\)|nn(,n)*)?")
_IN_A_HEADER = (",", "(", ")", "<-", "-", "←", "⟵")


class Local(NamedTuple):
    name: str
    role: str  # such as "a bound variable"
    at: int


class Passage(NamedTuple):
    operation: str  # its name, if the passage is one
    mentions: frozenset[str]
    locals: tuple[Local, ...]


def _is_a_word(token: Token) -> bool:
    return token.text[0].isalpha() and token.text not in _KEYWORDS


def _is_a_name(token: Token) -> bool:
    return token.kind == "NAME" and token.text not in _KEYWORDS


def mentioned(tokens: list[Token]) -> frozenset[str]:
    """Returns the identifiers, with `xx` for `xx$0`."""
    return frozenset(stem_of(token.text) for token in tokens if _is_a_name(token))


def _variables_from(tokens: list[Token], start: int) -> tuple[list[Token], str]:
    """Returns the list of variables that starts here, and the kind of the token after it."""
    names: list[Token] = []
    for place in range(start, len(tokens)):
        if _is_a_name(token := tokens[place]):
            names.append(token)
        elif token.text not in _IN_A_LIST_OF_VARIABLES:
            return names, token.kind
    return names, ""


def _labels(tokens: list[Token]) -> Iterator[Token]:
    """Finds the `aa` of `rr'aa`, of `rec(aa : E)` and of `struct(aa : S)`."""
    is_a_record = [False]  # for each open bracket
    for before, token in pairwise(tokens):
        starts_a_field = is_a_record[-1] and before.text in ("(", ",")
        if _is_a_name(token) and (starts_a_field or before.kind == "_QUOTE"):
            yield token
        elif NESTING.get(token.kind) == 1:
            is_a_record.append(before.text in ("rec", "struct"))
        elif token.kind in NESTING and len(is_a_record) > 1:
            is_a_record.pop()


def _locals(tokens: list[Token]) -> Iterator[Local]:
    yield from (Local(label.text, "a label of a record", label.at) for label in _labels(tokens))
    for place, token in enumerate(tokens):
        if token.kind == "STRING" and '\\"' in token.text:  # in B, the string ends there
            inside = re.findall(r"\w+", token.text.partition('\\"')[2])
            yield from (Local(name, "a name after a string", token.at) for name in inside)
        is_a_block = token.text in _WITH_LOCAL_VARIABLES
        if is_a_block or token.kind in ("BINDER", "LBRACE"):
            names, following = _variables_from(tokens, place + 1)
            if token.kind != "LBRACE" or following in ("_BAR", "TURNSTILE", "_DOT"):
                role = "a local variable" if is_a_block else "a bound variable"
                yield from (Local(name.text, role, name.at) for name in names)


def passage(tokens: list[Token]) -> Passage:
    return Passage("", mentioned(tokens), tuple(_locals(tokens)))


def _end_of_header(tokens: list[Token], start: int) -> int | None:
    """Returns the place of the `=`, if a header such as `rr <-- op(pp) =` starts here."""
    shape = ""
    for place in range(start, len(tokens)):
        token = tokens[place]
        if not (_is_a_word(token) or token.text in _IN_A_HEADER):
            return place if token.op == "equal" and _HEADER.fullmatch(shape) else None
        shape += "n" if _is_a_word(token) else token.text
    return None


def _operation(header: list[Token], body: list[Token]) -> Passage:
    opening = next((n for n, token in enumerate(header) if token.text == "("), len(header))
    name = header[opening - 1]
    parameters = [
        Local(token.text, f"a parameter of the operation {name.text}", token.at)
        for token in header
        if _is_a_name(token) and token is not name
    ]
    return Passage(name.text, mentioned(body), (*parameters, *_locals(body)))


def operations(tokens: list[Token]) -> Iterator[Passage]:
    """Cuts a clause at each header. No substitution has the form `name = ...`."""
    levels = list(accumulate(NESTING.get(token.kind, 0) for token in tokens))
    # The `;` after a body may have been the last token of a definition, and so be gone.
    lasts = (";", "END", "skip")
    ends = [n + 1 for n, token in enumerate(tokens) if token.text in lasts and levels[n] <= 0]
    signs = {start: _end_of_header(tokens, start) for start in (0, *ends)}
    starts = [start for start, sign in signs.items() if sign or not start]
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        if sign := signs[start]:
            yield _operation(tokens[start:sign], tokens[sign + 1 : end])
        else:
            yield passage(tokens[start:end])
