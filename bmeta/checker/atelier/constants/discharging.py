"""Tries the obligations that lack some of a scope's properties among their hypotheses.

A rule may be used to prove such an obligation. So until bmeta has proved it, no rule may assume a
property that it lacks and that could decide it. With

    PROPERTIES dd : NAT & cc = 10 / dd & dd > 0 & ee = 1

the obligation `dd : NAT => dd /= 0` stays open. A rule may then assume `dd : NAT` and `ee = 1`, and
neither `cc = 10 / dd` nor `dd > 0`.
"""

from collections.abc import Sequence
from itertools import islice

from bmeta.atelier.project.obligations import DEFINEDNESS, PARAMETERS, VALUATION, Obligation
from bmeta.checker.atelier.constants.consistency import has_a_model
from bmeta.checker.atelier.constants.definitions import Definitions
from bmeta.checker.atelier.constants.facts import Fact, Scope, digest
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.decide import limits
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.engine import decide
from bmeta.decide.portfolio import ON_CONTEXTS
from bmeta.decide.problem import Problem
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.syntax import Node, conjunction, free_in, free_types, given_sets
from bmeta.oracles.definedness import conditions, defined_and
from bmeta.partition import Partition

PROVED, FALSE, OPEN = "proved", "false", "open"
# For each kind of obligation: what it says, and what is wrong if it is false.
_WORDING = {
    DEFINEDNESS: ("{} is well defined", "{origin} is ill defined for some values: see {}"),
    PARAMETERS: ("the actual parameters meet {}", "the parameters of {origin} may not meet {}"),
    VALUATION: ("the values meet {}", "the values may not meet {}, in {origin}"),
}


def _goal_of(scope: Scope, obligation: Obligation) -> tuple[Fact, str]:
    fact = scope.properties[obligation.goals[0]]
    quoted = fact.quoted
    if others := len(obligation.goals) - 1:
        quoted += f" with the {others} more on its constants"
    return fact, quoted


def claim_text(scope: Scope, obligation: Obligation) -> str:
    fact, quoted = _goal_of(scope, obligation)
    return _WORDING[obligation.kind][0].format(quoted) + " ({}:{}:{})".format(*fact.place)


def fault_text(scope: Scope, obligation: Obligation) -> str:
    fact, quoted = _goal_of(scope, obligation)
    return _WORDING[obligation.kind][1].format(quoted, origin=fact.origin)


def key_of(knowledge: Knowledge, obligation: Obligation) -> str:
    scope, base = knowledge.scope, knowledge.base
    parts = obligation.goals, obligation.hypotheses, obligation.values
    return digest([
        obligation.kind, sorted(obligation.witnesses), base.maxint, base.minint,
        [[scope.properties[place].digest for place in places] for places in parts],
        sorted(scope.sets.items()),
    ])  # fmt: skip


def at_stake(knowledge: Knowledge, obligation: Obligation) -> set[int]:
    """Returns the properties that the obligation lacks and that could help to prove it.

    The others share no undefined constant with it, even indirectly. If they have a model, which is
    checked apart, they add nothing to what follows from its hypotheses.
    """
    definitions = knowledge.with_only(obligation.hypotheses).definitions
    supports = [definitions.support(fact.names) for fact in knowledge.scope.properties]
    partition = Partition(supports)
    concerned = partition.leaders(name for goal in obligation.goals for name in supports[goal])
    linked = (n for n, names in enumerate(supports) if concerned & partition.leaders(names))
    return {*obligation.goals, *linked}.difference(obligation.hypotheses)


def _without_defined_witnesses(goals: Sequence[Fact], witnesses: frozenset[str]) -> list[Node]:
    """Applies the one-point rule to each witness that one of the goals defines."""
    definitions = Definitions(Scope(constants=witnesses, properties=goals))
    defining = {definition.fact for definition in definitions.of.values()}
    return [definitions.inlined(goal.formula) for goal in goals if goal not in defining]


def _decided(formulas: Sequence[Node], clock: Clock) -> str:
    return {True: PROVED, False: FALSE, None: OPEN}[decide(Problem(formulas, clock), ON_CONTEXTS)]


def _in_one_typing(
    assumed: Sequence[Node], goal: Node, obligation: Obligation, clock: Clock
) -> str:
    if obligation.kind == DEFINEDNESS:
        return _decided([*assumed, conjunction(conditions(goal))], clock)
    types = {name: t for name, t in free_types([goal]).items() if name in obligation.witnesses}
    if not types:
        return _decided([*assumed, defined_and(goal)], clock)
    if goal.free <= obligation.witnesses and not given_sets([goal]) and has_a_model([goal], clock):
        return PROVED
    some = Node("exists", (defined_and(goal),), bound=tuple(types), bound_types=(*types.values(),))
    return _decided([*assumed, defined_and(some)], clock)


def discharge(knowledge: Knowledge, obligation: Obligation, seconds: float) -> str:
    """Says whether the obligation is `PROVED`, `FALSE` or still `OPEN`."""
    facts = [knowledge.scope.properties[place] for place in obligation.goals]
    if not all(fact.is_read for fact in facts):
        return OPEN
    clock = Clock(seconds)
    try:
        goals = _without_defined_witnesses(facts, obligation.witnesses)
        known = knowledge.with_only([*obligation.hypotheses, *obligation.values])
        context = known.context(free_in(goals).union(*(fact.names for fact in facts)))
        typings = readings(context.around([conjunction(goals)], ()))
        answers = [
            _in_one_typing(reading.formulas[:-1], reading.formulas[-1], obligation, clock)
            for reading in islice(typings, limits.READINGS_OF_A_CONTEXT + 1)
        ]
    except (OutOfTime, TypingError, RecursionError, MemoryError):
        return OPEN
    return (
        answers[0]
        if len(set(answers)) == 1 and len(answers) <= limits.READINGS_OF_A_CONTEXT
        else OPEN
    )
