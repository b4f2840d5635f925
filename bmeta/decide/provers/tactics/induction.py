r"""Turns a claim into the obligations of an induction, which together give it.

The claim must be defined everywhere. It is taken whole, with its antecedents, so an antecedent that
constrains the variable constrains the induction hypothesis too. For `4 <= n => n * n <= 2 ** n`:

    n <= 4 => claim(n)          n > 4 & claim(n - 1) => claim(n)
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from bmeta.decide.provers.tactics.measures import FOLDS
from bmeta.decide.provers.tactics.steps import antecedents
from bmeta.decide.terms import ground_terms, new_variable, written
from bmeta.notation.building import number, tuple_of
from bmeta.notation.constructs import variables_of
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, closed, free_types, identifier, implication, make
from bmeta.notation.types import INTEGER
from bmeta.oracles.definedness import range_of
from bmeta.oracles.substitution import substitute

_FAMILIES_OF_SEQUENCES: tuple[Op, ...] = ("seq", "seq1", "iseq", "iseq1", "perm")
_LEAST_MEMBERS: dict[Op, int] = {"NAT": 0, "NATURAL": 0, "NAT1": 1, "NATURAL1": 1}


class Induction(NamedTuple):
    name: str
    obligations: tuple[Node, ...]


def _at(claim: Node, variable: Node, value: Node) -> Node:
    return substitute(claim, {variable.text: value})


def _assumed(claim: Node, variable: Node, fixed: frozenset[str] | None) -> Node:
    """Returns the induction hypothesis, for all values of the names not `fixed`, if given."""
    return claim if fixed is None else closed(claim, claim.free - fixed - {variable.text})


def _can_bound(n: Node, low: Node) -> bool:
    return low.total and n.text not in low.free


def _check_bound(n: Node, low: Node) -> None:
    if not _can_bound(n, low):
        raise ValueError("the bound of an induction must be defined, and free of its variable")


def on_a_number(claim: Node, n: Node, low: Node, generalised: bool = False) -> Induction:
    """Returns the base, at and below `low`, and the step from `n - 1` to `n`."""
    _check_bound(n, low)
    assumed = _assumed(claim, n, low.free if generalised else None)
    before = _at(assumed, n, written("n - 1", INTEGER, n=n))
    base = implication([make("at_most", n, low), claim])
    return Induction(f"on {n.text}", (base, implication([make("greater", n, low), before, claim])))


def by_least_counterexample(claim: Node, n: Node, low: Node) -> Induction:
    """Assumes the claim below `n`: were it false, it would be for a least `n` from `low` up."""
    _check_bound(n, low)
    m = new_variable("smaller", INTEGER, claim)
    smaller = implication([written("l <= m & m < n", l=low, m=m, n=n), _at(claim, n, m)])
    return Induction(f"on all below {n.text}", (implication([closed(smaller, [m.text]), claim]),))


def _by_one_more(
    claim: Node, s: Node, kind: str, more: str, added: Node, generalised: bool
) -> Induction:
    is_of_the_kind = written(f"{kind}(s)", s=s)
    assumed = [is_of_the_kind, _assumed(claim, s, frozenset() if generalised else None)]
    if kind == "finite":
        assumed.append(make("not_in", added, s))
    obligations = (
        implication([make("not", is_of_the_kind), claim]),
        _at(claim, s, written("{}", s.type)),
        implication([*assumed, _at(claim, s, written(more, s.type, s=s, e=added))]),
    )
    return Induction(f"on {s.text}", obligations)


def on_a_set(claim: Node, s: Node, generalised: bool = False) -> Induction:
    added = new_variable("added", s.type.element, claim)
    return _by_one_more(claim, s, "finite", r"s \/ {e}", added, generalised)


def on_a_sequence(claim: Node, s: Node, at_its_end: bool, generalised: bool = False) -> Induction:
    added = new_variable("added", s.type.element.args[1], claim)
    more = "s <- e" if at_its_end else "e -> s"
    return _by_one_more(claim, s, "sequence", more, added, generalised)


def over_part_of_a_range(claim: Node) -> Iterator[tuple[Node, Node]]:
    """Yields, for each range of a sum, the claim about any part of it, and the part's name."""
    folds = [term for term in ground_terms(claim) if term.op in FOLDS and term.args[0].total]
    for whole in dict.fromkeys(map(range_of, folds)):
        part = new_variable("part", whole.type, claim)
        yield implication([make("subset", part, whole), _over(claim, whole, part)]), part


def _over(node: Node, whole: Node, part: Node) -> Node:
    if node.op in FOLDS and range_of(node) == whole:
        member = tuple_of(variables_of(node))
        return replace(node, args=(make("in", member, part), node.args[1]))
    if not whole.free.isdisjoint(node.bound):
        return node
    return node.map(lambda arg: _over(arg, whole, part))


def _lower_bounds(n: Node, facts: list[Node]) -> Iterator[Node]:
    for fact in facts:
        match fact:
            case Node("at_most" | "less", (low, x)) | Node("at_least" | "greater", (x, low)) if (
                x == n
            ):
                yield written("l + 1", INTEGER, l=low) if fact.op in ("less", "greater") else low
            case Node("in", (x, Node("interval", (low, _)))) if x == n:
                yield low
            case Node("in", (x, s)) if x == n and s.op in _LEAST_MEMBERS:
                yield number(_LEAST_MEMBERS[s.op])


def _bounds(claim: Node, n: Node) -> list[Node]:
    """Chooses at most one bound, if it can the highest number given. Any would be sound."""
    found = dict.fromkeys(_lower_bounds(n, antecedents(claim)))
    usable = [low for low in found if _can_bound(n, low)]
    usable.sort(key=lambda low: -int(low.text) if low.op == "number" else -0.5)
    starts = [t.args[0] for t in ground_terms(claim) if t.op == "interval" and t.args[1] == n]
    guesses = [low for low in starts if _can_bound(n, low)]
    if any(fact.op == "in" and fact.args[0] == n for fact in antecedents(claim)):
        guesses.append(number(0))
    return [*usable, *guesses][:1]


def inductions(claim: Node, generalised: bool) -> Iterator[Induction]:
    """Yields an induction on each variable that an antecedent makes finite or bounded below."""
    families = [n.args for fact in antecedents(claim) for n in fact.walk() if n.op == "in"]
    for name, t in free_types([claim]).items():
        v = identifier(name, t)
        for low in _bounds(claim, v) if t == INTEGER else ():
            yield on_a_number(claim, v, low, generalised)
            if generalised:
                yield by_least_counterexample(claim, v, low)
        kinds = {family.op for member, family in families if member == v}
        if not kinds.isdisjoint(_FAMILIES_OF_SEQUENCES):
            yield from (on_a_sequence(claim, v, end, generalised) for end in (True, False))
        elif not kinds.isdisjoint(("fin", "fin1")):
            yield on_a_set(claim, v, generalised)
