"""Cuts the text of a component into its clauses, without reading the substitutions in them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from bmeta.notation.lexer import ATELIER_B, ENDS_A_FORMULA, NESTING, Token, tokenize

HEADERS = ("MACHINE", "REFINEMENT", "IMPLEMENTATION", "SYSTEM", "MODEL")
LINKS = ("REFINES", "INCLUDES", "EXTENDS", "IMPORTS", "SEES", "USES")
HEADER = "header"
_SORTS = ("", "ABSTRACT_", "CONCRETE_", "VISIBLE_", "HIDDEN_")
ABSTRACT = (
    "ABSTRACT_CONSTANTS", "HIDDEN_CONSTANTS", "VARIABLES", "ABSTRACT_VARIABLES", "HIDDEN_VARIABLES",
)  # fmt: skip
_CLAUSES = {
    **{name: name for name in (*LINKS, "CONSTRAINTS", "SETS", "PROPERTIES", "VALUES")},
    **{name: name for name in ("INVARIANT", "ASSERTIONS", "DEFINITIONS", "FREETYPES", "PROMOTES")},
    **{sort + name: name for sort in _SORTS for name in ("CONSTANTS", "VARIABLES")},
    **dict.fromkeys(("INITIALISATION", "INITIALIZATION"), "INITIALISATION"),
    **dict.fromkeys(("OPERATIONS", "LOCAL_OPERATIONS", "EVENTS"), "OPERATIONS"),
    **dict.fromkeys(HEADERS, HEADER),
}
_OF_DIALECTS = ("EVENTS", "FREETYPES", "INITIALIZATION")
_OF_PROB = ("IF", "THEN", "ELSE", "ELSIF", "LET", "BE", "IN")
# ProB's strings of several lines, with what must not be taken for the start of one.
_LONG_STRING = re.compile(
    r"""/\*.*?(?:\*/|\Z)|//[^\n]*|"[^"\n]*"|('''.*?'''|```.*?```)""", re.DOTALL
)


def _with_short_strings(text: str) -> str:
    """Replaces each long string by a short one and spaces, so that places stay as they are."""

    def shortened(match: re.Match[str]) -> str:
        return '"```"'.ljust(len(match[0])) if match[1] else match[0]

    return _LONG_STRING.sub(shortened, text) if "'''" in text or "```" in text else text


def _is_prefix(before: list[Token], following: Token) -> bool:
    name, dot = before
    adjacent = name.at + len(name.text) == dot.at == following.at - 1
    return adjacent and (name.kind, dot.text, following.kind) == ("NAME", ".", "NAME")


def tokens_of(text: str) -> list[Token]:
    """Tokenises with `a.name` as one name, which in a rule would be a variable and a body."""
    found: list[Token] = []
    for token in tokenize(_with_short_strings(text), ATELIER_B):
        if found and found[-1].kind == "BINDER" and token.kind == "NAME" and "." in token.text:
            variable, _, body = token.text.partition(".")  # the body is a definition
            found += [token._replace(text=variable), Token("_DOT", ".", token.at + len(variable))]
            token = token._replace(text=body, at=found[-1].at + 1)
        elif len(found) > 2 and found[-3].kind != "BINDER" and _is_prefix(found[-2:], token):
            token = found[-2]._replace(text=f"{found[-2].text}.{token.text}")
            del found[-2:]
        if token.text not in "\x00\x1a":
            found.append(token)
    return found


def _used_as_names(tokens: list[Token]) -> set[str]:
    """Finds the keywords of other dialects that are identifiers here, as they may be in B."""
    names = {token.text for token in tokens[1:] if token.text in HEADERS}
    in_definitions = False
    for before, token, after in zip(tokens, tokens[1:], [*tokens[2:], *tokens[:1]], strict=False):
        is_a_keyword = before.text in _CLAUSES and before.text not in names
        in_definitions = before.text == "DEFINITIONS" if is_a_keyword else in_definitions
        # A clause starts after a whole formula, or after the `;` that may end a definition.
        ends_a_definition = in_definitions and before.text == ";" and after.op != "rewrite"
        may_start = (before.kind in ENDS_A_FORMULA and not is_a_keyword) or ends_a_definition
        if token.text in _OF_DIALECTS and not may_start:
            names.add(token.text)
    return names


def clauses_of(tokens: list[Token]) -> dict[str, list[list[Token]]]:
    """Cuts before each keyword, and groups by clause. What precedes the first is under ""."""
    clauses: dict[str, list[list[Token]]] = defaultdict(list)
    run: list[Token] = []
    clauses[""].append(run)
    loops = 0  # whose INVARIANT is yet to come
    names = _used_as_names(tokens)
    for place, token in enumerate(tokens):
        clause = None if place and token.text in names else _CLAUSES.get(token.text)
        if token.text == "WHILE":
            loops += 1
        elif token.text == "INVARIANT" and loops:
            loops -= 1
        elif clause:
            clauses[clause].append(run := [])
            loops = 0
        run.append(token)
    return clauses


def items(tokens: list[Token], *separators: str) -> Iterator[list[Token]]:
    """Yields the runs between those of these signs that are outside brackets."""
    run: list[Token] = []
    level = 0
    for token in tokens:
        level += NESTING.get(token.kind, 0)
        if level or token.text not in separators:
            run.append(token)
        elif run:
            yield run
            run = []
    if run:
        yield run


def conjuncts(tokens: list[Token]) -> list[list[Token]]:
    """Cuts at each outermost `&`, unless in doubt, so that a fault in one part loses no other."""
    cuts, level = [-1], 0
    for place, token in enumerate(tokens):
        level += NESTING.get(token.kind, 0)
        may_regroup = not level and (token.op == "implies" or token.text in ("IF", "LET"))
        if level < 0 or token.text == "/*" or may_regroup:
            return [tokens]
        if not level and token.op == "and":
            cuts.append(place)
        elif not level and token.op == "or":  # `a & b or c` is `(a & b) or c`
            cuts = [-1]
    runs = [tokens[start + 1 : end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
    return [tokens] if level else runs


def unknown_keyword(tokens: list[Token]) -> int | None:
    """Finds a word in capitals that follows a whole formula, as a misspelt clause does."""
    for place, (before, word) in enumerate(pairwise(tokens), 1):
        is_a_keyword = word.kind == "NAME" and word.text.isupper() and len(word.text) > 3
        is_of_prob = before.text in _OF_PROB or word.text in _OF_PROB
        if is_a_keyword and before.kind in ENDS_A_FORMULA and not is_of_prob:
            return place
    return None
