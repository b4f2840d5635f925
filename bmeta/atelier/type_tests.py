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
    """Returns a pattern's memberships that have a name on the left, and no joker on the right."""
    named = (test for test in memberships(pattern) if test.args[0].free)
    return [test for test in named if not free_jokers(test.args[1])]
