"""Reads `RULE name FOR ... WHERE ... FROM ... INFER ... END`."""

from collections.abc import Iterator

from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import Token, capitals_hint, complaint, split_tokens, tokenize
from bmeta.notation.parser import parse_sequent_tokens
from bmeta.notation.priorities import Remark
from bmeta.notation.schema import DIFFERS, NOT_FREE, SORTS, Claim, Condition, Schema
from bmeta.notation.source import Rule, Source
from bmeta.notation.syntax import Node

LANGUAGE = "rules"
_SECTIONS = ("RULE", "FOR", "WHERE", "FROM", "INFER", "END")


def rules_in(source: Source) -> Iterator[Rule]:
    """Yields each rule, which runs to its END or, if that is missing, to the next RULE."""

    def cut(tokens: list[Token]) -> Rule:
        if tokens[0].text != "RULE":
            cause = f"expected RULE, not `{tokens[0].text}`{capitals_hint(tokens[:1], 'RULE')}"
            return source.rule(LANGUAGE, "(no rule)", tokens, cause)
        named = len(tokens) > 1 and tokens[1].text not in _SECTIONS
        return source.rule(LANGUAGE, tokens[1].text if named else "(no name)", tokens)

    run: list[Token] = []
    for token in tokenize(source.text):
        if token.text == "RULE" and run:
            yield cut(run)
            run = []
        run.append(token)
        if token.text == "END":
            yield cut(run)
            run = []
    if run:
        yield cut(run)


def _sections(tokens: list[Token]) -> dict[str, list[Token]]:
    """Returns the tokens of each section, with its keyword first."""
    sections: dict[str, list[Token]] = {}
    current = ""
    for token in tokens:
        if token.kind == "BAD":
            raise NotationError(complaint(token), token.at)
        if token.text in _SECTIONS:
            if current and _SECTIONS.index(token.text) <= _SECTIONS.index(current):
                raise NotationError(f"{token.text} cannot come after {current}", token.at)
            current = token.text
        sections.setdefault(current, []).append(token)
    for needed in ("INFER", "END"):
        if needed not in sections:
            raise NotationError(
                f"the rule has no {needed}{capitals_hint(tokens, needed)}", tokens[-1].at
            )
    if len(sections["RULE"]) != 2:
        raise NotationError(
            f"expected one name, and then FOR{capitals_hint(tokens, 'FOR')}",
            sections["RULE"][:3][-1].at,
        )
    return sections


def _items(section: list[Token]) -> list[list[Token]]:
    return [run for run in split_tokens(section[1:], "SEMICOLON") if run]


def _name_list(tokens: list[Token], at: int) -> list[Token]:
    if [token.text for token in (*tokens[:1], *tokens[-1:])] == ["(", ")"]:
        tokens = tokens[1:-1]
    for run in split_tokens(tokens, "COMMA"):
        if len(run) != 1 or run[0].kind != "NAME":
            found = f", not `{' '.join(token.text for token in run)}`" if run else ""
            raise NotationError(f"expected a metavariable{found}", run[0].at if run else at)
    return tokens[::2]


def _declarations(section: list[Token]) -> dict[str, str]:
    sorts: dict[str, str] = {}
    for item in _items(section):
        if len(item) < 3 or item[-2].op != "in":
            raise NotationError("expected `names: sort`", item[0].at)
        if item[-1].text not in SORTS:
            raise NotationError(
                f"no sort {item[-1].text}: choose from {', '.join(SORTS)}", item[-1].at
            )
        for name in _name_list(item[:-2], item[0].at):
            if name.text in sorts:
                raise NotationError(f"{name.text} is declared twice", name.at)
            sorts[name.text] = item[-1].text
    return sorts


def _require(sorts: dict[str, str], name: str, allowed: tuple[str, ...], at: int) -> None:
    if name not in sorts:
        raise NotationError(f"{name} is not declared after FOR", at)
    if sorts[name] not in allowed:
        raise NotationError(
            f"{name} has sort {sorts[name]}, where {' or '.join(allowed)} is needed", at
        )


def _conditions(item: list[Token], sorts: dict[str, str]) -> Iterator[Condition]:
    signs = [n for n, token in enumerate(item) if token.text == NOT_FREE or token.op == "not_equal"]
    if len(signs) != 1:
        raise NotationError(
            r"expected `x \ T` or `x /= y`, with `;` between conditions", item[0].at
        )
    sign = item[signs[0]]
    for left in _name_list(item[: signs[0]], sign.at):
        for right in _name_list(item[signs[0] + 1 :], sign.at):
            if sign.text == NOT_FREE:
                _require(sorts, left.text, ("var",), left.at)
                _require(sorts, right.text, ("hyps", "pred", "expr", "var"), right.at)
            else:
                _require(sorts, left.text, ("var", "name"), left.at)
                _require(sorts, right.text, (sorts[left.text],), right.at)
            if left.text == right.text:
                raise NotationError("no instance can meet this side condition", sign.at)
            differs = sorts[right.text] in ("var", "name")
            yield Condition(left.text, DIFFERS if differs else NOT_FREE, right.text)


def _check_uses(formula: Node, sorts: dict[str, str]) -> None:
    for node in formula.walk():
        if node.op == "id":
            _require(sorts, node.text, ("pred", "expr", "var"), node.at)
        if node.op == "big" and not node.text.isdecimal():
            _require(sorts, node.text, ("name",), node.at)
        for name in node.bound:
            _require(sorts, name, ("var",), node.at)


def _claim(tokens: list[Token], sorts: dict[str, str], remarks: list[Remark]) -> Claim:
    hypotheses, conclusion = parse_sequent_tokens(tokens, remarks)
    for formula in [h for h in hypotheses if h.op != "id" or sorts.get(h.text) != "hyps"]:
        _check_uses(formula, sorts)
    _check_uses(conclusion, sorts)
    return Claim(tuple(hypotheses), conclusion)


def read_schema(text: str, remarks: list[Remark]) -> Schema:
    sections = _sections(list(tokenize(text)))
    sorts = _declarations(sections.get("FOR", []))
    conditions = [c for item in _items(sections.get("WHERE", [])) for c in _conditions(item, sorts)]
    premises = [_claim(item, sorts, remarks) for item in _items(sections.get("FROM", []))]
    if len(conclusions := _items(sections["INFER"])) != 1:
        raise NotationError("INFER takes one sequent", sections["INFER"][0].at)
    conclusion = _claim(conclusions[0], sorts, remarks)
    name = sections["RULE"][1].text
    return Schema(name, sorts, tuple(dict.fromkeys(conditions)), tuple(premises), conclusion)
