"""The directions in which proof scripts and tactics apply theories and their rules.

A tactic lists backward theories, and then, after a comma, forward ones. It is the argument of the
command `ar`, of `Tac`, or of a guard such as `bcall`.

>>> uses = uses_in("dd & ar((Simplify;DED),(Bounds)) & ar(Sums.2, Fwd)")
>>> [directions_of(rule, uses) for rule in ("Simplify.1", "Bounds.1", "Sums.2", "Sums.3")]
[{'backward'}, {'forward'}, {'forward'}, set()]
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from bmeta.notation.lexer import ATELIER_B, NESTING, Token, tokenize

BACKWARD, FORWARD = "backward", "forward"
Uses = Mapping[str, set[str]]  # for a theory or a rule, the directions in which it is applied

_COMMANDS = ("ar", "Tac")
CALLS = ("bcall", "bcall1", "bcall2", "bguard")  # the guards that run a tactic
_MAY_HOLD_A_TACTIC = re.compile(rf"\b(?:{'|'.join(_COMMANDS + CALLS)})\b")
# `ar(T.1, mode)`. The mode may have an argument, which is a formula.
_MODES = ("Once", "Multi", "Fwd", "AllHyp", "Goal", "Hyp")
_WITH_A_MODE = re.compile(rf"\(*(\w+(?:\.\d+)?)\)*,\(*({'|'.join(_MODES)})\b")
_THEORY_OR_RULE = re.compile(r"\w+(?:\.\d+)?")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def is_named_forward(theory: str) -> bool:
    """Tells whether a word of the name says so, as in `Links_Forward` or `myFwd2`."""
    return any(word.lower() in ("forward", "fwd") for word in _WORD.findall(theory))


def is_always_backward(theory: str) -> bool:
    """Tells whether the prover applies the theory by itself, whatever the scripts do."""
    return bool(re.fullmatch(r"PatchProver[ABH][0-9]|BRPR_(Backward|Simplify)", theory))


def _tactic_at(tokens: list[Token], opening: int) -> str:
    """Returns the text inside this bracket, up to the `:` that ends the tactic of a guard."""
    level, words = 1, []
    for place in range(opening + 1, len(tokens)):
        level += NESTING.get(tokens[place].kind, 0)
        if not level or tokens[place].op in ("in", "and"):
            break
        words.append(tokens[place].text)
    return "".join(words)


def _applications(tactic: str) -> Iterator[tuple[str, str]]:
    if moded := _WITH_A_MODE.match(tactic):
        name, mode = moded.groups()
        yield name, FORWARD if mode == "Fwd" else BACKWARD
        if "." in name:
            return
    backward, *others = (_THEORY_OR_RULE.findall(part) for part in tactic.split(","))
    yield from ((name, BACKWARD) for name in backward)
    for names in others:
        yield from ((name, FORWARD) for name in names)
    if len(others) > 1:  # any of these commas may be the one that ends the backward theories
        yield from ((name, BACKWARD) for names in others for name in names)


class _Tactic(NamedTuple):
    text: str
    theory: str  # that consists of it, if one does
    command: Token


def _tactics(text: str) -> Iterator[_Tactic]:
    tokens = list(tokenize(text, ATELIER_B)) if _MAY_HOLD_A_TACTIC.search(text) else []
    theory = ""
    for place, token in enumerate(tokens[:-1]):
        if token.text == "THEORY":
            theory = tokens[place + 1].text
        elif token.text in (*_COMMANDS, *CALLS) and tokens[place + 1].text == "(":
            is_a_rule = token.text == "Tac" and tokens[place - 1].text in ("IS", ";")
            yield _Tactic(_tactic_at(tokens, place + 1), theory if is_a_rule else "", token)


def applied_in(text: str) -> Iterator[tuple[str, int]]:
    """Yields each rule or theory that an `ar` command names, with the place of that command."""
    for tactic, _, command in _tactics(text):
        if command.text == "ar":
            names = dict.fromkeys(name for name, _ in _applications(tactic))
            yield from ((name, command.at) for name in names if name not in _MODES)


def uses_in(*texts: str) -> Uses:
    """Reads the tactics in the texts of rule files and `.pmi` files."""
    uses: dict[str, set[str]] = defaultdict(set)
    tactics_of: dict[str, set[str]] = defaultdict(set)
    for tactic, theory, _ in (found for text in texts for found in _tactics(text)):
        for name, direction in _applications(tactic):
            uses[name].add(direction)
            tactics_of[theory].add(name)
    # A forward theory that is itself `Tac(T)` applies T forward.
    forward = [name for name in tactics_of if is_named_forward(name) or FORWARD in uses[name]]
    for name in forward:
        for inner in tactics_of.pop(name, ()):
            uses[inner].add(FORWARD)
            forward.append(inner)
    return dict(uses)


def directions_of(rule: str, uses: Uses) -> set[str]:
    """Returns the directions in which the rule `T.n` is applied, alone or with its theory."""
    return uses.get(rule, set()) | uses.get(rule.rpartition(".")[0], set())
