"""Reads a `.pmi`: the state and the script of each goal.

No specification of it is known to us. This was found in 42 public files that have goals:

- `ProofState` and `MethodList` list the goals of the `.pog` backwards: the last goal of the last
  obligation comes first. Older `.pog` files repeat states, and show this order within an
  obligation. In version 1.0 the scripts that quote their goal show it.
- `BalanceX` has a line for the component, and then one for each tag that has goals, sorted by name.
  A line counts the goals, those proved by a script, and those proved at each force. Obligations
  with the same tag share a line.

The file does not hold the goals. So it is taken to be about a `.pog` only if every line of
`BalanceX` then adds up. A change that keeps all the counts cannot be noticed.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier.records.files import Damage, quoted, reading, text_of
from bmeta.atelier.records.obligations import ProofObligations
from bmeta.atelier.theories import CLOSERS

_COLUMNS = [f"Proved({force})" for force in ("Util", "Rapide", "0", "1", "2", "3")]
_SIGNS = re.compile(
    r"""
    "[^"\n]*" | /\*.*?(?:\*/|\Z) | [;(){}\[\]] | \bEND\b
  | \bTHEORY\s+(?P<theory>\w+)(?:\s+IS\b)?
    """,
    re.VERBOSE | re.DOTALL,
)
_STATE = re.compile(r"\w+(?:\(.*\))?")
_BALANCE = re.compile(rf"([^,]+)((?:,[0-9]{{1,9}}){{{1 + len(_COLUMNS)}}})")


class ProofState(NamedTuple):
    state: str  # as written: `Unproved`, `Proved(0)`, or `Proved(Util)` for a proof by a script
    script: str  # or "". An unproved goal may have one too
    line: int = 0  # of its script

    @property
    def proved(self) -> bool | None:
        """Tells whether the goal is proved, or returns None for a state that we do not know."""
        if self.state.startswith("Proved("):
            return True
        return False if self.state == "Unproved" else None


@dataclass(frozen=True)
class ProofStates:
    entries: tuple[ProofState, ...]  # from the last in the file to the first
    balance: dict[str, tuple[int, ...]]  # for each tag that has goals, its line of `BalanceX`

    def of(self, obligations: ProofObligations) -> tuple[ProofState, ...] | None:
        """Returns a state for each of `obligations.goals`, or None if the states are stale."""
        goals = obligations.goals
        if len(goals) != len(self.entries):
            return None
        states: dict[str, Counter[str]] = defaultdict(Counter)
        for (obligation, _), entry in zip(goals, self.entries, strict=True):
            states[obligation.tag][entry.state] += 1
        balance = {
            tag: (counts.total(), *[counts[column] for column in _COLUMNS])
            for tag, counts in states.items()
        }
        return self.entries if balance == self.balance else None


class _Entry(NamedTuple):
    text: str
    at: int


class _Theories:
    """Reads the entries of each `THEORY name IS entry; entry END`."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._entries: dict[str, list[_Entry]] = {}
        signs = self._signs_outside_brackets()
        for sign in signs:
            if not (name := sign["theory"]):
                raise self.damage(f"expected THEORY, and not `{sign[0]}`", sign.start())
            if name in self._entries:
                raise self.damage(f"there is a second theory {quoted(name)}", sign.start())
            self._entries[name] = self._until_the_end(sign, signs)

    def __getitem__(self, name: str) -> list[_Entry]:
        if name not in self._entries:
            raise Damage(f"has no theory `{name}`")
        return self._entries[name]

    def lines_of(self, name: str) -> list[int]:
        starts = pairwise([0, *(entry.at for entry in self[name])])
        return list(accumulate((self._text.count("\n", *span) for span in starts), initial=1))[1:]

    def damage(self, cause: str, at: int) -> Damage:
        return Damage(cause, self._text.count("\n", 0, at) + 1)

    def _signs_outside_brackets(self) -> Iterator[re.Match[str]]:
        opened: list[int] = []
        for sign in _SIGNS.finditer(self._text):
            if sign[0] in CLOSERS:
                opened.append(sign.start())
            elif sign[0] in CLOSERS.values():
                if not opened or CLOSERS[self._text[opened.pop()]] != sign[0]:
                    raise self.damage(f"unexpected `{sign[0]}`", sign.start())
            elif not opened and not sign[0].startswith(('"', "/*")):
                yield sign
        if opened:
            raise self.damage(f"this `{self._text[opened[0]]}` is never closed", opened[0])

    def _until_the_end(self, head: re.Match[str], signs: Iterator[re.Match[str]]) -> list[_Entry]:
        entries, start = [], head.end()
        for sign in signs:
            if sign["theory"]:
                break
            written = self._text[start : sign.start()].lstrip()
            if written or sign[0] == ";":
                entries.append(_Entry(written.rstrip(), sign.start() - len(written)))
            if sign[0] == "END":
                return entries
            start = sign.end()
        raise self.damage(f"the theory {quoted(head['theory'])} has no END", head.start())


def _balance(theories: _Theories) -> Iterator[tuple[str, tuple[int, ...]]]:
    for entry in theories["BalanceX"]:
        if not (match := _BALANCE.fullmatch("".join(entry.text.split()))):
            wanted = f"a name and {1 + len(_COLUMNS)} counts"
            raise theories.damage(f"expected {wanted}, and not {quoted(entry.text)}", entry.at)
        yield match[1], tuple(map(int, match[2].split(",")[1:]))


def _states(theories: _Theories) -> Iterator[str]:
    for entry in theories["ProofState"]:
        if not _STATE.fullmatch(state := "".join(entry.text.split())):
            raise theories.damage(f"{quoted(entry.text)} is not a proof state", entry.at)
        yield state


def read_proof_states(path: Path) -> ProofStates:
    with reading(path):
        theories = _Theories(text_of(path))
        balance, states = list(_balance(theories)), list(_states(theories))
        scripts = ["" if entry.text == "?" else entry.text for entry in theories["MethodList"]]
        total = balance[0][1][0] if balance else 0
        if not total == len(states) == len(scripts):
            found = f"{len(states)} states and {len(scripts)} scripts"
            raise Damage(f"counts {total} goals, but has {found}")
        lines = theories.lines_of("MethodList")
        entries = tuple(map(ProofState, reversed(states), reversed(scripts), reversed(lines)))
        return ProofStates(entries, {tag: counts for tag, counts in balance[1:] if counts[0]})
