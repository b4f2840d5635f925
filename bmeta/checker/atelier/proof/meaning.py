"""What is known of a rule's jokers once its guards have passed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Final, Literal, NamedTuple

from bmeta.atelier.jokers import is_joker
from bmeta.notation.schema import NOT_FREE, Condition
from bmeta.notation.syntax import Node

# Where an assumption comes from. One about TEXT holds under any binder.
Source = Literal["subgoal", "hypothesis", "text"]
SUBGOAL: Final = "subgoal"
HYPOTHESIS: Final = "hypothesis"
TEXT: Final = "text"


class Assumption(NamedTuple):
    formula: Node
    source: Source


@dataclass
class Meaning:
    consequent: Node
    forward: bool
    assumptions: list[Assumption] = field(default_factory=list)
    variables: dict[str, None] = field(default_factory=dict)  # names that stand for variables
    different: set[frozenset[str]] = field(default_factory=set)  # pairs that share no variable
    not_free: set[Condition] = field(default_factory=set)
    literals: set[str] = field(default_factory=set)
    single: set[str] = field(default_factory=set)  # jokers that cannot be lists
    surrounding: set[str] = field(default_factory=set)  # each Q of blvar(Q)
    all_hypotheses: set[str] = field(default_factory=set)  # each H of bgetallhyp(H)
    fresh: dict[str, Node] = field(default_factory=dict)  # for the y of bfresh(x, T, y), that x
    given: set[str] = field(default_factory=set)  # the letters that are not dead
    tested_as_names: set[str] = field(default_factory=set)  # by a mechanism that comes too early
    outermost: bool = False  # a rewrite applies under no binder
    takes_apart: bool = False  # a joker may get a part of one of the rule's own partial terms

    @property
    def rewrites(self) -> bool:
        return self.consequent.op == "rewrite"

    def formulas(self, *sources: Source) -> list[Node]:
        return [a.formula for a in self.assumptions if a.source in sources]

    @property
    def matched(self) -> list[Node]:
        """Returns the formulas that are found in the goal and the hypotheses."""
        goal = self.consequent.args[0] if self.rewrites else self.consequent
        hypotheses = self.formulas(HYPOTHESIS)
        return hypotheses if self.forward else [*hypotheses, goal]

    def map(self, change: Callable[[Node], Node]) -> "Meaning":
        assumptions = [a._replace(formula=change(a.formula)) for a in self.assumptions]
        return replace(self, consequent=change(self.consequent), assumptions=assumptions)

    def is_not_free(self, x: str, name: str, unless: tuple[str, ...] = ()) -> bool:
        """Tells whether the guards say, with just these exceptions, that x is not free in it."""
        return Condition(x, NOT_FREE, name, unless) in self.not_free

    def not_in_hypotheses(self, names: Iterable[str]) -> list[str]:
        return [x for x in names if any(self.is_not_free(x, h) for h in self.all_hypotheses)]

    def apart(self, x: str, y: str) -> bool:
        """Tells whether two variables cannot be the same one."""
        guarded = self.is_not_free(x, y) or self.is_not_free(y, x) or {x, y} in self.different
        return guarded or not (is_joker(x) or is_joker(y))
