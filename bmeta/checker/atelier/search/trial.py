"""Applies a rule to one goal, and states what values would make that application wrong."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from bmeta.atelier.applier import Application, Applier, ProofState
from bmeta.atelier.matching import IllFormed, instantiate
from bmeta.atelier.normal_form import normalised
from bmeta.atelier.type_tests import memberships, type_tests
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import OVERLOADED, UNDEFINED, Kinds
from bmeta.checker.atelier.search.adversarial_goals import Goal
from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.decide.problem import Problem
from bmeta.notation.building import first_readings
from bmeta.notation.inference import Reading
from bmeta.notation.syntax import (
    Node,
    closed,
    conjunction,
    free_in,
    fresh_name,
    identifier,
    is_predicate,
    make,
)
from bmeta.notation.types import Type
from bmeta.oracles.definedness import defined_and, keeps_its_value, where_defined
from bmeta.oracles.substitution import substitute

_FALSE = Node("bfalse")


def _readings(formulas: Sequence[Node], known: Mapping[str, Type] = {}) -> list[Reading]:
    return first_readings(formulas, limits.READINGS_TO_SEARCH, known)


@dataclass(frozen=True)
class Setting:
    """A goal as text: the hypotheses that the rule seeks, and what it is to match."""

    applier: Applier
    hypotheses: tuple[Node, ...]
    matched: Node | None
    around: tuple[str, ...]
    obligation: tuple[Node, ...]

    def surrounded(self, goal: Node, values: Mapping[str, Node] = {}) -> Node:
        """Puts the goal under its own binders, which may give their variables these values."""
        for name in self.around:
            if name in values:
                goal = make("implies", make("equal", identifier(name), values[name]), goal)
            goal = Node("forall", (goal,), bound=(name,))
        return goal

    def apply(self, facts: Sequence[Node], goal: Node | None) -> Application | None:
        """Applies the rule at the intended place, with these further hypotheses."""
        proof = ProofState((*facts, *self.hypotheses) or (Node("btrue"),), goal)
        if self.obligation:
            proof = replace(proof, obligation=self.obligation)
        for found in self.applier.applications(proof):
            place = found.place
            if not place or (place.text == self.matched and place.around == self.around):
                return found
        return None

    def apply_to_any_goal(self, *facts: Node) -> Application | None:
        goal = self.matched
        if goal and self.applier.rule.rewrites:
            goal = self.surrounded(goal if is_predicate(goal) else make("equal", goal, goal))
        return self.apply(facts, goal)


@dataclass
class Trial:
    setting: Setting
    sketch: Application  # made before any value is chosen
    context: Context
    clock: Clock

    @cached_property
    def left_to_prove(self) -> list[Node]:
        return [*self.sketch.shown, *self.sketch.subgoals]

    @cached_property
    def open_names(self) -> frozenset[str]:
        """Returns the names about which the guards allow no hypothesis."""
        guards = self.setting.applier.rule.guards
        if not any(guard.name in ("bgethyp", "bgetallhyp") for guard in guards):
            return frozenset()
        in_subgoals = free_in(self.left_to_prove)

        def is_open(name: str) -> bool:
            again = self.setting.apply_to_any_goal(make("equal", *[identifier(name)] * 2))
            # bfresh does not fail, but moves on to another name.
            return not again or name in in_subgoals - free_in([*again.shown, *again.subgoals])

        others = free_in(filter(None, [self.sketch.goal, self.sketch.result]))
        return frozenset(filter(is_open, in_subgoals.union(others, self.setting.around)))

    def as_hypotheses(self, facts: Mapping[str, Node]) -> Iterator[list[Node]]:
        """Yields the new facts with `x = E`, and again with `x : {E}`: a guard may forbid one."""
        equations = [fact for name, fact in facts.items() if name not in self.open_names]
        singletons = [
            make("in", fact.args[0], make("extension", fact.args[1]))
            if fact.op == "equal"
            else fact
            for fact in equations
        ]
        for form in (equations, singletons):
            yield [fact for fact in form if normalised(fact) not in self.setting.hypotheses]

    @cached_property
    def inside(self) -> dict[str, str]:
        """Gives each variable that is bound around the rewrite a name for its value there."""
        taken = free_in([*self.sketch.hypotheses, *self.sketch.successors]) | self.context.constants
        return {x: fresh_name(x.replace("$", "_") + "_here", taken) for x in self.setting.around}

    @cached_property
    def _formulas(self) -> list[Node]:
        """Returns the hypotheses, what is left to prove, and what the rule then claims."""
        sketch = self.sketch
        claim = sketch.goal or sketch.result or _FALSE
        if sketch.place and sketch.replacement:
            # Nothing is assumed of an open name, so it needs no second value.
            inside = {x: identifier(n) for x, n in self.inside.items() if x not in self.open_names}
            sides = [substitute(side, inside) for side in (sketch.place.text, sketch.replacement)]
            claim = make("iff" if is_predicate(sides[0]) else "equal", *sides)
        return self.context.around([*sketch.hypotheses, *self.left_to_prove, claim], ())

    def _problem(self, assumed: Sequence[Node], claim: Node, defined: bool = True) -> Problem:
        count = len(assumed) - len(self.left_to_prove)
        subgoals = [s if defined else where_defined(s) for s in assumed[count:]]
        general = [closed(subgoal, self.open_names) for subgoal in subgoals]
        return Problem([*assumed[:count], *general, claim], self.clock, shaped=defined)

    def _where_undefined(self, assumed: Sequence[Node], claim: Node) -> Problem:
        rule = self.setting.applier.rule
        if rule.rewrites or rule.forward:
            claim = keeps_its_value(claim) if rule.rewrites else defined_and(claim)
        return self._problem(assumed, claim, defined=False)

    def _where_untyped(self) -> Iterator[Problem]:
        *assumed, claim = self._formulas
        rewrites = self.setting.applier.rule.rewrites
        false_goal = make("not", claim.with_args(claim.args[:1] * 2)) if rewrites else _FALSE
        for reading in _readings([*assumed, false_goal]):
            if not _readings([claim], reading.types):
                yield self._problem(reading.formulas[:-1], reading.formulas[-1])

    @cached_property
    def tests_a_type(self) -> bool:
        pattern = self.setting.applier.rule.pattern
        return pattern is not None and bool(type_tests(pattern))

    def _where_the_goal_is_untyped(self) -> Iterator[Problem]:
        *assumed, claim = self._formulas
        rule = self.setting.applier.rule
        goal, result = claim.args if rule.rewrites else (claim, Node("btrue"))
        terms = [make("equal", test.args[0], test.args[0]) for test in memberships(goal)]
        for reading in _readings([*assumed, make("not", conjunction([*terms, result]))]):
            others = rule.free - free_in(terms)
            matched = {name: t for name, t in reading.types.items() if name not in others}
            if not _readings([*assumed, goal], matched):
                yield self._problem(reading.formulas[:-1], reading.formulas[-1])

    def problems(self, without: Kinds, known: Mapping[str, Type] = {}) -> Iterator[Problem]:
        """Yields problems, a counterexample to any of which makes the application wrong."""
        for *assumed, claim in (reading.formulas for reading in _readings(self._formulas, known)):
            yield (plain := self._problem(assumed, claim))
            if UNDEFINED not in without and not plain.claim.total:
                strict = self._where_undefined(assumed, claim)
                if strict.formulas != plain.formulas:
                    yield strict
        if OVERLOADED not in without and self.sketch.result:
            yield from self._where_untyped()
        if OVERLOADED not in without and self.tests_a_type:
            yield from self._where_the_goal_is_untyped()

    def uses(self) -> Iterator[Problem]:
        """Yields problems, a counterexample to any of which is a case where the rule does work."""
        for *assumed, claim in (reading.formulas for reading in _readings(self._formulas)):
            yield self._problem(assumed, make("not", claim))


def trial_of(applier: Applier, goal: Goal, context: Context, clock: Clock) -> Trial | None:
    """Applies the rule to the goal. Returns None if it does not apply."""

    def text(pattern: Node) -> Node:
        return normalised(instantiate(pattern, goal.values))

    clock.left()
    shape = goal.shape
    with suppress(IllFormed):
        hypotheses, obligation = (tuple(map(text, p)) for p in (shape.hypotheses, shape.obligation))
        matched = shape.rule.pattern and text(shape.rule.pattern)
        for order in dict.fromkeys((hypotheses, hypotheses[::-1])):
            setting = Setting(applier, order, matched, goal.around, obligation)
            if sketch := setting.apply_to_any_goal():
                return Trial(setting, sketch, context, clock)
    return None
