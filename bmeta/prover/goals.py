"""Backward proof: what a tactic is, how tactics combine, and a proof in progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice

from bmeta import kernel as k
from bmeta.kernel import Sequent, Theorem


@dataclass(frozen=True)
class Step:
    """Holds subgoals, and the function that turns a theorem for each into one for the goal."""

    subgoals: tuple[Sequent, ...]
    justify: Callable[[Sequence[Theorem]], Theorem]


Tactic = Callable[[Sequent], Step]


def unchanged(goal: Sequent) -> Step:
    """Leaves the goal as it is, as any tactic does where it does not apply."""
    return Step((goal,), lambda theorems: theorems[0])


def closed_by(theorem: Theorem | None, goal: Sequent) -> Step:
    return unchanged(goal) if theorem is None else Step((), lambda _: theorem)


def _graft(step: Step, children: Sequence[Step]) -> Step:
    def justify(theorems: Sequence[Theorem]) -> Theorem:
        supply = iter(theorems)
        return step.justify([c.justify(list(islice(supply, len(c.subgoals)))) for c in children])

    return Step(tuple(goal for child in children for goal in child.subgoals), justify)


def then(*tactics: Tactic) -> Tactic:
    """Applies each tactic to every subgoal of the one before."""

    def follow(step: Step, tactic: Tactic) -> Step:
        return _graft(step, [tactic(subgoal) for subgoal in step.subgoals])

    return lambda goal: reduce(follow, tactics, unchanged(goal))


def then_each(first: Tactic, *rest: Tactic) -> Tactic:
    """Applies one tactic to each subgoal of `first`, or does nothing if the counts differ."""

    def run(goal: Sequent) -> Step:
        step = first(goal)
        if len(step.subgoals) != len(rest):
            return unchanged(goal)
        return _graft(step, [tactic(g) for tactic, g in zip(rest, step.subgoals, strict=True)])

    return run


def first_of(*tactics: Tactic) -> Tactic:
    """Applies the first tactic that changes the goal."""

    def run(goal: Sequent) -> Step:
        steps = (tactic(goal) for tactic in tactics)
        return next((step for step in steps if step.subgoals != (goal,)), unchanged(goal))

    return run


def repeat(tactic: Tactic, limit: int = 100) -> Tactic:
    """Repeats the tactic until it applies nowhere, or is `limit` steps deep."""

    def run(goal: Sequent, left: int = limit) -> Step:
        step = tactic(goal) if left > 0 else unchanged(goal)
        if step.subgoals == (goal,):
            return step
        return _graft(step, [run(subgoal, left - 1) for subgoal in step.subgoals])

    return run


def solve(tactic: Tactic) -> Tactic:
    """Applies the tactic only if it leaves no subgoal."""
    return lambda goal: unchanged(goal) if (step := tactic(goal)).subgoals else step


class Proof:
    """A goal, worked on one tactic at a time. `goals` are those still open."""

    def __init__(self, goal: Sequent) -> None:
        self.goals: tuple[Sequent, ...] = (goal,)
        self._history: list[tuple[int, Sequent, Step]] = []

    def apply(self, tactic: Tactic, number: int = 0) -> "Proof":
        if not 0 <= number < len(self.goals):
            raise IndexError(f"there is no goal {number}: {len(self.goals)} are open")
        step = tactic(self.goals[number])
        self._history.append((number, self.goals[number], step))
        self.goals = (*self.goals[:number], *step.subgoals, *self.goals[number + 1 :])
        return self

    def theorem(self) -> Theorem:
        if self.goals:
            raise k.RuleError("proof", f"{len(self.goals)} goals are still open")
        theorems: list[Theorem] = []
        for number, goal, step in reversed(self._history):
            used = slice(number, number + len(step.subgoals))
            theorems[used] = [step.justify(theorems[used])]
            if theorems[number].sequent != goal:
                raise k.RuleError("proof", "a tactic justified something other than its goal")
        return theorems[0]
