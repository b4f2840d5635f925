"""What is known of a rule's jokers once its guards have passed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bmeta.atelier.jokers import is_joker
from bmeta.notation.schema import NOT_FREE, Condition
from bmeta.notation.syntax import Node

# Where an assumption comes from. One about TEXT holds under any binder.
SUBGOAL, HYPOTHESIS, TEXT = "subgoal", "hypothesis", "text"


class Assumption(NamedTuple):
    formula: Node
    source: str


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

    def formulas(self, *sources: str) -> list[Node]:
        return [a.formula for a in self.assumptions if a.source in sources]

    @property
    def matched(self) -> list[Node]:
        """The formulas that are found in the goal and the hypotheses."""
        goal = self.consequent.args[0] if self.rewrites else self.consequent
        return [*self.formulas(HYPOTHESIS), *[goal] * (not self.forward)]

    def map(self, change: Callable[[Node], Node]) -> "Meaning":
        assumptions = [a._replace(formula=change(a.formula)) for a in self.assumptions]
        return replace(self, consequent=change(self.consequent), assumptions=assumptions)

    def bars(self, x: str, name: str, unless: tuple[str, ...] = ()) -> bool:
        """Whether the guards say, with just these exceptions, that x is not free in it."""
        return Condition(x, NOT_FREE, name, unless) in self.not_free

    def not_in_hypotheses(self, names: Iterable[str]) -> list[str]:
        return [x for x in names if any(self.bars(x, h) for h in self.all_hypotheses)]

    def apart(self, x: str, y: str) -> bool:
        """Whether two variables cannot be the same one."""
        guarded = self.bars(x, y) or self.bars(y, x) or {x, y} in self.different
        return guarded or not (is_joker(x) or is_joker(y))
