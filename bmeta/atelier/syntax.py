"""Parses one rule into antecedents and a consequent. Guards are set aside, to be read on demand."""

from collections.abc import Iterator
from typing import NamedTuple

from bmeta.atelier.theories import BLOCKS
from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import NESTING, Token, split_tokens, tokenize
from bmeta.notation.parser import parse_tokens
from bmeta.notation.priorities import Remark
from bmeta.notation.schema import NOT_FREE
from bmeta.notation.syntax import Node, free_in, split

_GUARD_NAMES = """
    bInt bUpident bappend bcall bcall1 bcall2 bcatl bclean bclose bcompile bconnect bcrel bcrelr
    bcrer bdef1 bdef2 bflat bfresh bfwd bget bgetallhyp bgethyp bgetresult bgoal bguard bhalt
    bident binhyp blemma blen blenf blent blident bload blvar bmark bmatch bmodr band bnewv
    bnlmap bnmap bnot bnum bpattern bpop bprintf bproved breade breadf brecompact bresetcomp
    bresult brev brule bsearch bshell bslmap bsmap bsrv bstatistics bstring bsubfrm btest
    bunproved bvrb bwritef bwritem
"""
GUARDS = frozenset(_GUARD_NAMES.split())
_TREES = """tree btree const top sons prefix postfix sizet mirror rank father son subtree arity bin
    left right infix"""
_UNSUPPORTED_CALLS = {
    **dict.fromkeys(("rec", "struct"), "records"),
    **dict.fromkeys(_TREES.split(), "trees"),
    **dict.fromkeys(("real", "floor", "ceiling"), "reals"),
}
_UNSUPPORTED_WORDS = {
    "'": "records",
    **dict.fromkeys(("REAL", "FLOAT", "ℝ"), "reals"),
    **dict.fromkeys((*BLOCKS, "skip"), "substitutions other than :="),
}


class Unsupported(Exception):
    """Names a construct or guard that has no meaning here."""


class Guard(NamedTuple):
    name: str
    tokens: list[Token]  # between its brackets
    at: int


def is_joker(name: str) -> bool:
    return len(name) == 1


def jokers_of(*formulas: Node) -> list[str]:
    return sorted(filter(is_joker, free_in(formulas)))


def _refuse_unsupported(tokens: list[Token]) -> None:
    for token, following in zip(tokens, [*tokens[1:], *tokens[:1]], strict=False):
        called = following.text == "(" and following.at > token.at
        kind = _UNSUPPORTED_WORDS.get(token.text) or (called and _UNSUPPORTED_CALLS.get(token.text))
        if kind or token.kind == "REAL":
            raise Unsupported(f"{kind or 'reals'} (`{token.text}`)")
    for joiner, _, becomes in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if joiner.text in ("||", ";") and becomes.kind == "_BECOMES":
            raise Unsupported(f"{_UNSUPPORTED_WORDS['skip']} (`{joiner.text}`)")


class Written:
    def __init__(self, text: str, remarks: list[Remark]) -> None:
        self.remarks = remarks
        self._guards: dict[str, Guard] = {}
        self._arguments: dict[int, list[Node]] = {}
        self.antecedents: list[Node] = []
        self._tokens = list(tokenize(text))
        self.consequent = self._parse(self._tokens, 0)
        self.bound = {name for node in self.consequent.walk() for name in node.bound}
        while self.consequent.op == "implies" and (
            not self.antecedents or self._is_a_rule(self.consequent)
        ):
            self.antecedents += split("and", self.consequent.args[0])
            self.consequent = self.consequent.args[1]

    def _is_a_rule(self, node: Node) -> bool:
        return any(n.op in ("rewrite", "not_free") or self.guard(n) for n in node.walk())

    def _parse(self, tokens: list[Token], at: int) -> Node:
        """Each guard becomes one identifier, since its arguments need not be B."""
        kept: list[Token] = []
        place = 0
        while place < len(tokens):
            token, end = tokens[place], place
            if token.text in GUARDS and [t.text for t in tokens[place + 1 : place + 2]] == ["("]:
                end = _closing(tokens, place + 1)
                name = f"{token.text}(...)#{token.at}"
                self._guards[name] = Guard(token.text, tokens[place + 2 : end], token.at)
                token = Token("NAME", name, token.at)
            kept.append(token)
            place = end + 1
        _refuse_unsupported(kept)
        return parse_tokens(kept, self.remarks, at)

    def guard(self, node: Node) -> Guard | None:
        return self._guards.get(node.text) if node.op == "id" else None

    def arguments(self, guard: Guard, count: int) -> list[Node]:
        if guard.at not in self._arguments:
            runs = split_tokens(guard.tokens, "COMMA")
            if len(runs) > count > 1:
                raise Unsupported(f"{guard.name} with {len(runs)} arguments")
            if len(runs) < count:
                raise NotationError(f"{guard.name} takes {count} arguments", guard.at)
            runs = runs if count > 1 else [guard.tokens]
            self._arguments[guard.at] = [self._parse(run, guard.at) for run in runs]
        return self._arguments[guard.at]

    def required_guards(self) -> Iterator[Guard]:
        """Those that must succeed, in order."""
        pending = self.antecedents[::-1]
        while pending:
            guard = self.guard(pending.pop())
            if guard and guard.name == "band":
                pending += [c for part in self.arguments(guard, 2) for c in split("and", part)][
                    ::-1
                ]
            elif guard:
                yield guard

    def takes_any_list(self, bpattern: Guard) -> bool:
        """Whether the pattern is `u,v`, for two jokers that nothing else in the rule matches."""
        pattern = split_tokens(bpattern.tokens, "COMMA")[1]
        texts = [token.text for token in pattern if token.text not in "()"]
        if len(texts) != 3 or texts[1] != ",":
            return False
        failing = [g for g in self._guards.values() if g.name == "bnot"]  # these match nothing
        unmatched = {token.at for guard in failing for token in guard.tokens}
        matched = {token.text for token in self._tokens if token.at not in unmatched}
        return len(set(filter(is_joker, texts[::2])) - matched) == 2

    def plain(self, formula: Node) -> Node:
        """The formula, which must hold no guard."""
        for node in formula.walk():
            if (guard := self.guard(node)) or node.op == "not_free":
                raise Unsupported(f"the guard {guard.name if guard else NOT_FREE} inside a formula")
        return formula


def _closing(tokens: list[Token], opening: int) -> int:
    level = 0
    for place in range(opening, len(tokens)):
        level += NESTING.get(tokens[place].kind, 0)
        if level == 0:
            return place
    raise NotationError("this `(` is never closed", tokens[opening].at)
