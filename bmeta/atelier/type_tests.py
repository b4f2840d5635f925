"""Goals by which rules test a type.

The prover knows no types. A rule that is meant for numbers alone therefore has an antecedent such
as `a : INTEGER` or `a : NAT`, and counts on it being unprovable when `a` is a set.
"""

from bmeta.atelier.jokers import free_jokers
from bmeta.notation.syntax import Node, split


def memberships(goal: Node) -> list[Node]:
    """Returns the conjuncts `E : T` and `E <: T` of a goal."""
    return [part for part in split("and", goal) if part.op in ("in", "subset")]


def type_tests(pattern: Node) -> list[Node]:
    """Returns the memberships of a rule's pattern that put jokers in a set that has none."""
    return [
        test
        for test in memberships(pattern)
        if free_jokers(test.args[0]) and not free_jokers(test.args[1])
    ]
