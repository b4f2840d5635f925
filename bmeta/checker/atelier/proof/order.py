"""Which jokers have their values when a guard is evaluated.

In `Q\\b & binhyp(a = b)`, the first guard tests the identifier b, and so says nothing of the value
that the second gives it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from bmeta.atelier.jokers import letters_in
from bmeta.atelier.rules import OBLIGATION, Antecedent, Guard, TheoryRule, in_sequence
from bmeta.notation.syntax import Node

# The arguments that are patterns, and so give values to their jokers.
PATTERNS = {
    "binhyp": (0, 1),
    **dict.fromkeys(("bgethyp", "bgetallhyp", "blvar"), (0,)),
    OBLIGATION: (0, 1, 2),
    "bpattern": (1,),
    "bfresh": (2,),
    "bsearch": (0, 2),
    "bmatch": (3,),
    "bsubfrm": (0, 3),
}


class Timed(NamedTuple):
    antecedent: Antecedent
    early: set[str]  # its jokers that get their values only after it
    unseen: set[str]  # its jokers that surely have no value before it


def _given_by(antecedent: Antecedent, forward: bool) -> set[str]:
    if isinstance(antecedent, Node):
        return letters_in(antecedent) if forward else set()
    places = PATTERNS.get(antecedent.name, ())
    return letters_in(*(arg for n, arg in enumerate(antecedent.args) if n in places))


def _perhaps_given_by(antecedent: Antecedent, forward: bool) -> set[str]:
    unread = antecedent.unread if isinstance(antecedent, Guard) else None
    return _given_by(antecedent, forward).union(unread or ())


def _matched(rule: TheoryRule) -> set[str]:
    return letters_in(rule.pattern) if rule.pattern else set()


def ever_given(rule: TheoryRule) -> set[str]:
    """Returns the jokers that may get a value. The others are dead."""
    given = [_perhaps_given_by(a, rule.forward) for a in in_sequence(rule.antecedents)]
    return _matched(rule).union(*given)


def timed(rule: TheoryRule) -> Iterator[Timed]:
    """Yields each antecedent, with those of its jokers that have no value yet."""
    surely, perhaps = _matched(rule), _matched(rule)
    antecedents = list(in_sequence(rule.antecedents))
    for place, antecedent in enumerate(antecedents):
        surely |= _given_by(antecedent, rule.forward)
        if isinstance(antecedent, Guard):
            later = [_perhaps_given_by(a, rule.forward) for a in antecedents[place + 1 :]]
            # A guard reads its other arguments before it matches its patterns.
            places = PATTERNS.get(antecedent.name, ())
            read = letters_in(*(a for n, a in enumerate(antecedent.args) if n not in places))
            early = (antecedent.jokers - surely) & set().union(*later)
            early |= read & _given_by(antecedent, rule.forward) - perhaps
            yield Timed(antecedent, early, antecedent.jokers - perhaps)
        else:
            yield Timed(antecedent, set(), set())
        perhaps |= _perhaps_given_by(antecedent, rule.forward)
