"""Expands DEFINITIONS as Atelier B does: it replaces their text, and adds no brackets.

With `twice(x) == x + x`, the text `twice(1) * 3` becomes `1 + 1 * 3`.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from bmeta.atelier.project.clauses import items
from bmeta.atelier.spelling import closing
from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import Token

MOST_TOKENS, MOST_LEVELS = 300_000, 200
_PREFIX_DOT = "prefix dot"


class Macro(NamedTuple):
    parameters: tuple[str, ...]
    body: list[Token]

    @property
    def wording(self) -> list[str]:
        return [*self.parameters, "==", *(token.text for token in self.body)]


class Inclusion(NamedTuple):
    file: str
    at: int
    is_in_a_library: bool  # it is written `<file>`, and not `"file"`


def _head(tokens: list[Token], start: int) -> int | None:
    """Returns the place of the `==`, if `name ==` or `name(a, b) ==` starts here."""
    end = start + 1
    if end < len(tokens) and tokens[end].text == "(":
        end += 1
        while end < len(tokens) and (tokens[end].text.isidentifier() or tokens[end].text == ","):
            end += 1
        end += 1
    return end if end < len(tokens) and tokens[end].op == "rewrite" else None


def _starts_an_entry(tokens: list[Token], place: int) -> bool:
    if place == len(tokens):
        return True
    return tokens[place].kind == "STRING" or tokens[place].text == "<" or bool(_head(tokens, place))


def entries(tokens: list[Token]) -> Iterator[tuple[str, Macro] | Inclusion]:
    """Reads one clause, given without its keyword. A body may hold `;` too."""
    ends = [n for n, t in enumerate(tokens) if t.text == ";" and _starts_an_entry(tokens, n + 1)]
    for before, end in zip([-1, *ends], [*ends, len(tokens)], strict=True):
        if not (run := tokens[before + 1 : end]):
            continue
        if run[0].kind == "STRING" or run[0].text == "<":
            file = "".join(token.text for token in run).strip('"<>;')
            yield Inclusion(file, run[0].at, is_in_a_library=run[0].text == "<")
        elif sign := _head(run, 0):
            parameters = tuple(token.text for token in run[2 : max(sign - 1, 0) : 2])
            yield run[0].text, Macro(parameters, run[sign + 1 :])
        else:
            raise NotationError("expected a definition, as in `name == text`", run[0].at)


def _uses(macros: Mapping[str, Macro]) -> dict[str, list[str]]:
    return {
        name: [t.text for t in body if t.text in macros and t.text not in parameters]
        for name, (parameters, body) in macros.items()
    }


def cycle_in(macros: Mapping[str, Macro]) -> list[str]:
    try:
        TopologicalSorter(_uses(macros)).prepare()
    except CycleError as cycle:
        return list(cycle.args[1][::-1])
    return []


def _least_sizes(macros: Mapping[str, Macro]) -> dict[str, int]:
    """Bounds each size from below without expanding, so most that explode are refused at once."""
    uses, sizes = _uses(macros), dict[str, int]()
    with suppress(CycleError):
        for name in TopologicalSorter(uses).static_order():
            sizes[name] = min(1 + sum(sizes[used] for used in uses[name]), MOST_TOKENS + 1)
    return sizes


def _split_at_dots(tokens: list[Token]) -> list[Token]:
    """Takes `aa.op` apart, since either part may be a definition or a parameter of one."""
    found = []
    for token in tokens:
        first, *others = token.text.split(".") if token.kind == "NAME" else [token.text]
        found.append(token._replace(text=first) if others else token)
        for part in others:
            found += [Token(_PREFIX_DOT, ".", token.at), token._replace(text=part)]
    return found


def _joined_at_dots(tokens: list[Token]) -> list[Token]:
    found: list[Token] = []
    for token in tokens:
        if len(found) > 1 and found[-1].kind == _PREFIX_DOT:
            found[-2:] = [found[-2]._replace(text=f"{found[-2].text}.{token.text}")]
        else:
            found.append(token)
    return found


class Expander:
    """Expands definitions, with the place of each use. Raises `NotationError`."""

    def __init__(self, macros: Mapping[str, Macro]) -> None:
        self.macros = {name: m._replace(body=_split_at_dots(m.body)) for name, m in macros.items()}
        self._made, self._sizes = 0, _least_sizes(self.macros)

    def expanded(self, tokens: list[Token]) -> list[Token]:
        if not self.macros:
            return tokens
        return _joined_at_dots(self._expanded(_split_at_dots(tokens), ()))

    def _expanded(self, tokens: list[Token], within: tuple[str, ...]) -> list[Token]:
        found: list[Token] = []
        place = 0
        while place < len(tokens):
            token, start = tokens[place], place
            place += 1
            if token.text not in self.macros:
                found.append(token)
                continue
            arguments: list[list[Token]] = []
            is_called = place < len(tokens) and tokens[place].text == "("
            if is_called and self.macros[token.text].parameters:
                place = closing(tokens, place) + 1
                written = items(tokens[start + 2 : place - 1], ",")
                arguments = [self._expanded(argument, within) for argument in written]
            found += self._expanded(self._body(token, arguments, within), (*within, token.text))
        return found

    def _body(
        self, use: Token, arguments: list[list[Token]], within: tuple[str, ...]
    ) -> list[Token]:
        (parameters, body), outermost = self.macros[use.text], (*within, use.text)[0]
        if use.text in within:
            raise NotationError(f"the definition {use.text} is recursive", use.at)
        if len(arguments) != len(parameters):
            counts = f"{len(parameters)} parameters, and is given {len(arguments)}"
            raise NotationError(f"the definition {use.text} has {counts}", use.at)
        values = dict(zip(parameters, arguments, strict=True))
        self._made += sum(len(values.get(token.text, (token,))) for token in body) + 1
        if max(self._made, self._sizes.get(use.text, 0)) > MOST_TOKENS or len(within) > MOST_LEVELS:
            limits = f"{MOST_TOKENS:,} symbols or {MOST_LEVELS} levels"
            raise NotationError(f"the definition {outermost} expands to more than {limits}", use.at)
        return [new for t in body for new in values.get(t.text) or [t._replace(at=use.at)]]
