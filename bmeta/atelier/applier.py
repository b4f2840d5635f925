"""Applies a rule to a goal or to the hypotheses, as one step of Atelier B's prover does.

>>> from bmeta.atelier.rules import parse_formula, parse_rule
>>> from bmeta.notation.printer import print_node
>>> rule = parse_rule("binhyp(a = 0) => a + b == b")
>>> proof = ProofState((parse_formula("xx = 0"),), parse_formula("!xx.(xx + 1 = 1)"))
>>> [print_node(successor) for successor in next(Applier(rule).applications(proof)).successors]
['!xx.(1 = 1)']
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from bmeta.atelier.guards import State, evaluate
from bmeta.atelier.matching import Filter, IllFormed, Place, places, replaced
from bmeta.atelier.normal_form import normalised
from bmeta.atelier.rules import Antecedent, Guard, TheoryRule
from bmeta.notation.syntax import Node, identifier, split

_ANY_OBLIGATION = (identifier("Component"), identifier("Operation"), Node("number", text="1"))


@dataclass(frozen=True)
class ProofState:
    hypotheses: tuple[Node, ...]  # oldest first
    goal: Node | None = None  # a forward rule needs none
    derived: tuple[Node, ...] = ()
    obligation: tuple[Node, ...] = _ANY_OBLIGATION


@dataclass(frozen=True)
class Application:
    """Records one application of a rule, with each formula in normal form."""

    hypotheses: tuple[Node, ...]
    goal: Node | None
    values: Filter
    subgoals: tuple[Node, ...]
    shown: tuple[Node, ...]  # by the prover's mechanisms, while it evaluates the guards
    result: Node | None  # the rewritten goal, or what a forward rule adds to the hypotheses
    place: Place | None  # what a rewrite replaced
    replacement: Node | None
    out_of_order: bool  # a guard passed only because a joker had no value yet

    @property
    def successors(self) -> tuple[Node, ...]:
        return (*self.subgoals, self.result) if self.result else self.subgoals


def _conjuncts(formulas: Iterable[Node]) -> tuple[Node, ...]:
    return tuple(part for formula in formulas for part in split("and", normalised(formula)))


def _conjunct_by_conjunct(antecedent: Antecedent) -> list[Antecedent]:
    """Splits a conjunction that is sought, since hypotheses are stacked one conjunct at a time."""
    if not isinstance(antecedent, Guard):
        return [*split("and", antecedent)]
    inner = [part for guard in antecedent.inner for part in _conjunct_by_conjunct(guard)]
    if antecedent.name == "binhyp" and len(antecedent.args) == 1:
        return [Guard("binhyp", (part,)) for part in split("and", antecedent.args[0])]
    return [replace(antecedent, inner=tuple(g for g in inner if isinstance(g, Guard)))]


class Applier:
    """Applies one rule. Raises `Unsupported` at a guard that has no meaning here."""

    def __init__(self, rule: TheoryRule, maxint: int = 2**31 - 1) -> None:
        rule = rule if rule.as_written else rule.map(normalised)
        antecedents = [part for a in rule.antecedents for part in _conjunct_by_conjunct(a)]
        self.rule, self.maxint = replace(rule, antecedents=tuple(antecedents)), maxint

    def _through(self, antecedents: Sequence[Antecedent], state: State) -> Iterator[State]:
        for place, antecedent in enumerate(antecedents):
            if isinstance(antecedent, Guard):
                if (following := evaluate(antecedent, state)) is None:
                    return
                state = following
            elif self.rule.forward:
                for hypothesis in reversed(state.stack):
                    for found in state.matching((antecedent, hypothesis)):
                        yield from self._through(antecedents[place + 1 :], found)
                return
        yield state

    def _application(self, state: State, goal: Node | None, place: Place | None) -> Application:
        rule, result, replacement = self.rule, None, None
        if rule.forward:
            result = normalised(state.text(rule.consequent))
        elif goal and place:
            replacement = normalised(state.text(rule.consequent.args[1]))
            result = normalised(replaced(goal, place.path, replacement))
        subgoals = () if rule.forward else _conjuncts(map(state.text, rule.predicates))
        again = next(self._through(rule.antecedents, state), None)  # with every value known
        return Application(
            state.stack, goal, state.values, subgoals, state.shown, result, place, replacement,
            out_of_order=again is None,
        )  # fmt: skip

    def applications(self, proof: ProofState) -> Iterator[Application]:
        """Yields each way to apply the rule. The first is the one that the prover takes unasked."""
        hypotheses, derived = _conjuncts(proof.hypotheses), _conjuncts(proof.derived)
        start = State({}, hypotheses, derived, proof.obligation, self.maxint)
        goal, pattern = proof.goal and normalised(proof.goal), self.rule.pattern
        starts: Iterable[tuple[State, Place | None]]
        if pattern is None:
            goal, starts = None, [(start, None)]
        elif goal is None:
            starts = []
        elif self.rule.rewrites:
            starts = (
                (replace(state, around=place.around), place)
                for place in places(goal)
                for state in start.matching((pattern, place.text))
            )
        else:
            starts = ((state, None) for state in start.matching((pattern, goal)))
        for state, place in starts:
            for passed in self._through(self.rule.antecedents, state):
                with suppress(IllFormed):
                    yield self._application(passed, goal, place)
