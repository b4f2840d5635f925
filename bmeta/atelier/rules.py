"""Parses one rule into antecedents, guards and a consequent. It says nothing of their meaning."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from bmeta.atelier.jokers import NO_VARIABLES, letters, letters_in
from bmeta.atelier.scripts import CALLS
from bmeta.atelier.spelling import Unsupported, closing, refuse_unsupported, rule_tokens
from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import ATELIER_B, Token, split_tokens, tokenize
from bmeta.notation.parser import parse_tokens
from bmeta.notation.priorities import Remark
from bmeta.notation.schema import NOT_FREE
from bmeta.notation.syntax import Node, free_in, identifier, join, make, split

_GUARD_NAMES = """
    bInt bUpident bappend bcall bcall1 bcall2 bcatl bclean bclose bcompile bconnect bcrel bcrelr
    bcrer bdef1 bdef2 bflat bfresh bfwd bget bgetallhyp bgethyp bgetresult bgoal bguard bhalt
    bident binhyp blemma blen blenf blent blident bload blvar bmark bmatch bmodr band bnewv
    bnlmap bnmap bnot bnum bpattern bpop bprintf bproved breade breadf brecompact bresetcomp
    bresult brev brule bsearch bshell bslmap bsmap bsrv bstatistics bstring bsubfrm btest
    bunproved bvrb bwritef bwritem
"""
_GUARDS = frozenset(_GUARD_NAMES.split())
_WITH_ONE_ARGUMENT = ("bgetallhyp", "bgethyp", "blvar", "bnum", "bstring", "btest", "bvrb")
_ARGUMENT_COUNTS = {
    "bpattern": (2,), "bfresh": (3,), "bsearch": (3, 4), "bmatch": (4,), "bsubfrm": (4,),
}  # fmt: skip
# Matched against the text of a call without its strings and spaces.
_ONLY_PRINTS = re.compile(
    r"[(;~]*(?:(?:WRITE|SUB|ARI)[();~]*)+:\(*(?:bwritef|bprintf|bwritem)\([^&]*"
    r"|(?:Backward|Forward)Rule\([^&]*"
)
_ATTEMPT = "a_t_t_e_m_p_t__t_o__p_r_o_v_e"
# What each of the prover's mechanisms shows, given its argument.
_MECHANISMS: dict[str, Callable[[Node], Node]] = {
    "Fast_Prove_Difference": lambda p: p,
    "Fast_Prove_Order": lambda p: p,
    "Fast_Prove_Distinction": lambda p: p,
    "Fast_Prove_Positif": lambda n: make("at_most", Node("number", text="0"), n),
    "Fast_Prove_Num": lambda n: make("in", n, Node("INTEGER")),
}

# Names for what Atelier B writes as a use of another guard.
SHOWS, PRINTS, OBLIGATION = "mechanism", "printing", "obligation"


@dataclass(frozen=True)
class Guard:
    name: str
    args: tuple[Node, ...] = ()  # of binhyp, the hypothesis comes first, and then its ranks
    inner: tuple["Guard", ...] = ()  # of band and bnot
    unread: frozenset[str] | None = None  # the jokers of a guard that has no meaning here

    @property
    def jokers(self) -> set[str]:
        inner = [guard.jokers for guard in self.inner]
        return letters_in(*self.args).union(self.unread or (), *inner)

    def walk(self) -> Iterator["Guard"]:
        yield self
        for guard in self.inner:
            yield from guard.walk()

    def map(self, change: Callable[[Node], Node]) -> "Guard":
        inner = tuple(guard.map(change) for guard in self.inner)
        return replace(self, args=tuple(map(change, self.args)), inner=inner)


Antecedent = Node | Guard


@dataclass(frozen=True)
class TheoryRule:
    antecedents: tuple[Antecedent, ...]
    consequent: Node
    forward: bool = False
    as_written: bool = False  # PatchProver's rules are not normalised when they are loaded

    @property
    def rewrites(self) -> bool:
        return self.consequent.op == "rewrite"

    @property
    def pattern(self) -> Node | None:
        """Returns what is matched against the goal, or against a part of it."""
        if self.forward:
            return None
        return self.consequent.args[0] if self.rewrites else self.consequent

    @property
    def predicates(self) -> list[Node]:
        """Returns the antecedents that are not guards."""
        return [a for a in self.antecedents if isinstance(a, Node)]

    @property
    def guards(self) -> list[Guard]:
        """Returns all the guards, also those inside others."""
        return [g for a in self.antecedents if isinstance(a, Guard) for g in a.walk()]

    @property
    def jokers(self) -> set[str]:
        guards = [guard.jokers for guard in self.guards]
        return letters_in(self.consequent, *self.predicates).union(*guards)

    @property
    def free(self) -> frozenset[str]:
        arguments = [argument for guard in self.guards for argument in guard.args]
        return free_in([self.consequent, *self.predicates, *arguments])

    def map(self, change: Callable[[Node], Node]) -> "TheoryRule":
        changed = [a.map(change) if isinstance(a, Guard) else change(a) for a in self.antecedents]
        return replace(self, antecedents=tuple(changed), consequent=change(self.consequent))

    def in_direction(self, forward: bool) -> "TheoryRule":
        """Sets the direction. A rewrite, or a rule without antecedents, stays backward."""
        return replace(self, forward=forward and bool(self.antecedents) and not self.rewrites)

    def with_antecedents(self, text: str) -> "TheoryRule":
        """Adds these antecedents after its own."""
        added = parse_rule(f"{text} => btrue").antecedents
        return replace(self, antecedents=self.antecedents + added)


def in_sequence(antecedents: Iterable[Antecedent]) -> Iterator[Antecedent]:
    """Yields the antecedents, with each band replaced by its guards."""
    for antecedent in antecedents:
        if isinstance(antecedent, Guard) and antecedent.name == "band" and antecedent.inner:
            yield from in_sequence(antecedent.inner)
        else:
            yield antecedent


def _pairs_as_items(node: Node) -> Node:
    """Reads the `(a,b)` of `[(a,b)]` as one item, as its author means it."""
    node = node.map(_pairs_as_items)
    if node.op in ("sequence", "extension"):
        return node.map(lambda item: replace(item, op="pair") if item.op == "comma" else item)
    return node


def _unbracketed(tokens: list[Token]) -> list[Token]:
    while tokens and tokens[0].text == "(" and closing(tokens, 0) == len(tokens) - 1:
        tokens = tokens[1:-1]
    return tokens


class _Parser:
    def __init__(self, remarks: list[Remark]) -> None:
        self.remarks = remarks
        self.set_aside: dict[str, tuple[Token, list[Token]]] = {}

    def tree(self, tokens: list[Token], at: int) -> Node:
        """Parses with each guard as one identifier, since its arguments need not be B."""
        kept: list[Token] = []
        place = 0
        while place < len(tokens):
            token, end = tokens[place], place
            if token.text in _GUARDS and [t.text for t in tokens[place + 1 : place + 2]] == ["("]:
                end = closing(tokens, place + 1)
                name = f"{token.text}(...)#{token.at}"
                self.set_aside[name] = token, tokens[place + 2 : end]
                token = Token("NAME", name, token.at)
            kept.append(token)
            place = end + 1
        refuse_unsupported(kept)
        node = parse_tokens(kept, self.remarks, at)
        return _pairs_as_items(node) if any(token.op == "comma" for token in kept) else node

    def is_guard(self, node: Node) -> bool:
        return node.op == "not_free" or (node.op == "id" and node.text in self.set_aside)

    def formula(self, node: Node) -> Node:
        for part in node.walk():
            if self.is_guard(part):
                name = NOT_FREE if part.op == "not_free" else self.set_aside[part.text][0].text
                raise Unsupported(f"the guard {name} inside a formula")
        return node

    def predicate(self, node: Node) -> Node:
        for part in self.formula(node).walk():
            if part == NO_VARIABLES:
                raise NotationError("`?`, the empty list of variables, is for guards only", part.at)
        return node

    def argument(self, tokens: list[Token], at: int) -> Node:
        return self.formula(self.tree(tokens, at))

    def guard(self, node: Node) -> Guard:
        if node.op == "not_free":
            return self.freeness(*map(self.formula, node.args))
        name, tokens = self.set_aside[node.text]
        try:
            return self.known_guard(name.text, tokens, name.at)
        except Unsupported:
            jokers = (letter for t in tokens if t.kind == "NAME" for letter in letters(t.text))
            return Guard(name.text, unread=frozenset(jokers))

    def freeness(self, variables: Node, term: Node) -> Guard:
        if any(node.op not in ("id", "comma") for node in variables.walk()):
            jokers = frozenset(letters_in(variables, term))
            return Guard(f"{NOT_FREE} on more than variables", unread=jokers)
        return Guard(NOT_FREE, (variables, term))

    def known_guard(self, name: str, tokens: list[Token], at: int) -> Guard:
        if name in CALLS:
            return self.call(name, _unbracketed(tokens), at)
        if name == "binhyp":
            return self.binhyp(tokens, at)
        if name in _WITH_ONE_ARGUMENT:
            return Guard(name, (self.argument(tokens, at),))
        runs = split_tokens(tokens, "COMMA")
        counts = {"band": (2,), "bnot": (1,), **_ARGUMENT_COUNTS}.get(name, ())
        if counts and len(runs) < counts[0]:
            raise NotationError(f"{name} takes {counts[0]} arguments", at)
        if len(runs) not in counts:
            raise Unsupported(name)
        if name in _ARGUMENT_COUNTS:
            return Guard(name, tuple([self.argument(run, at) for run in runs]))
        parts = [part for run in runs for part in split("and", self.tree(run, at))]
        if not all(map(self.is_guard, parts)):
            raise Unsupported(name)
        return Guard(name, inner=tuple(map(self.guard, parts)))

    def binhyp(self, tokens: list[Token], at: int) -> Guard:
        parts = "".join(token.text for token in _unbracketed(tokens)).split(".")
        if len(parts) == 3 and all(re.fullmatch(r"\w+", part) for part in parts):
            atoms = [Node("number", text=p) if p.isdecimal() else identifier(p) for p in parts]
            return Guard(OBLIGATION, tuple(atoms))
        hypothesis, ranks = self.argument(tokens, at), list[Node]()
        if hypothesis.op == "comma":
            ranks, hypothesis = split("comma", hypothesis.args[0]), hypothesis.args[1]
        if len(ranks) > 2:
            raise Unsupported("binhyp")
        return Guard("binhyp", (hypothesis, *ranks[::-1]))

    def call(self, name: str, tokens: list[Token], at: int) -> Guard:
        if _ONLY_PRINTS.fullmatch("".join(t.text for t in tokens if t.kind != "STRING")):
            return Guard(PRINTS)
        if name != "bguard" or len(tokens) < 3 or tokens[1].op != "in":
            raise Unsupported(name)
        mechanism, rest = tokens[0].text, _unbracketed(tokens[2:])
        if mechanism in _MECHANISMS:
            return Guard(SHOWS, (_MECHANISMS[mechanism](self.argument(rest, at)),))
        if mechanism == "attempt_to_prove" and rest and rest[0].text == _ATTEMPT:
            predicate, *options = split_tokens(_unbracketed(rest[1:]), "_BAR")
            if [token.text for run in options for token in run] == ["Curr"]:
                return Guard(SHOWS, (self.argument(predicate, at),))
        raise Unsupported(name)

    def antecedents(self, node: Node) -> Iterator[Antecedent]:
        for part in split("and", node):
            if self.is_guard(part):
                yield self.guard(part)
            elif part.op != "string":  # a remark, which is always true
                yield self.predicate(part)

    def consequent(self, node: Node) -> Node:
        """Drops the guards that only print, with which a forward rule may trace itself."""
        parts = split("and", node)
        kept = [p for p in parts if not (self.is_guard(p) and self.guard(p).name == PRINTS)]
        return self.predicate(join("and", kept) if 0 < len(kept) < len(parts) else node)

    def rule(self, tokens: list[Token]) -> TheoryRule:
        rest, antecedents, first = self.tree(tokens, 0), list[Antecedent](), True
        orders = {node.text for node in rest.walk() if node.op in ("rec", "struct")}
        if len({frozenset(labels.split(",")) for labels in orders}) < len(orders):
            raise Unsupported("the fields of a record in two orders")  # two types, to Atelier B
        # A => (B => C) has the goal B => C, unless that is itself a rule.
        while rest.op == "implies" and (
            first or any(node.op == "rewrite" or self.is_guard(node) for node in rest.walk())
        ):
            antecedents += self.antecedents(rest.args[0])
            rest, first = rest.args[1], False
        return TheoryRule(tuple(antecedents), self.consequent(rest))


def parse_rule(text: str, remarks: list[Remark] | None = None) -> TheoryRule:
    """Parses a backward rule of a .pmm file. Raises `NotationError` or `Unsupported`."""
    return _Parser([] if remarks is None else remarks).rule(rule_tokens(text))


def long_names(text: str) -> frozenset[str]:
    """Returns the names that may be constants of a project. The rule need not parse."""
    tokens = list(tokenize(text, ATELIER_B))
    guards = {t.at for t, after in pairwise(tokens) if t.text in _GUARDS and after.text == "("}
    names = {token.text for token in tokens if token.kind == "NAME" and token.at not in guards}
    return frozenset(name for name in names if not letters(name))


@lru_cache(maxsize=256)
def parse_formula(text: str) -> Node:
    """Parses a goal or a hypothesis, in the prover's spelling."""
    return _Parser([]).argument(rule_tokens(text), 0)
