"""Which of a scope's properties a rule may not assume, and why."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import starmap

from bmeta.atelier.project.obligations import Obligation
from bmeta.checker.atelier.constants import discharging
from bmeta.checker.atelier.constants.facts import Scope
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.in_scope import Withheld
from bmeta.checker.cache import Cache
from bmeta.checker.satisfiability import Runner, settled
from bmeta.checker.verdicts import WARNING, Notice
from bmeta.notation.printer import excerpt
from bmeta.partition import Partition


def _partition(knowledge: Knowledge) -> Partition[str]:
    return Partition(fact.names for fact in knowledge.scope.properties)


def _without(knowledge: Knowledge, places: frozenset[int]) -> Knowledge:
    return knowledge.with_only(set(range(len(knowledge.scope.properties))) - places)


def everything_withheld(knowledge: Knowledge, cause: str) -> Withheld:
    return Withheld(Knowledge(Scope(), knowledge.base), cause)


class Withholding:
    """Tries each obligation once, and only if it bears on a rule."""

    def __init__(self, seconds: float, results: Cache, run: Runner) -> None:
        self._seconds, self._cache, self._run = seconds, results, run
        self._answers: dict[str, str] = {}
        self._key, self._at_stake = cache(discharging.key_of), cache(discharging.at_stake)
        self._partition, self._without = cache(_partition), cache(_without)

    def _bearing_on(self, knowledge: Knowledge, names: frozenset[str]) -> Iterator[Obligation]:
        scope, partition = knowledge.scope, self._partition(knowledge)
        concerned = partition.leaders(knowledge.with_their_types(names))
        for obligation in scope.obligations:
            goals = (scope.properties[place] for place in obligation.goals)
            if any(concerned & partition.leaders(goal.names) for goal in goals):
                yield obligation

    def settle(self, uses: Iterable[tuple[frozenset[str], Knowledge]]) -> list[Notice]:
        """Tries the obligations that bear on these names. Returns a notice for each false one."""
        asked = dict.fromkeys((k, o) for names, k in uses for o in self._bearing_on(k, names))
        questions = {
            key: (*pair, self._seconds)
            for pair in asked
            if (key := self._key(*pair)) not in self._answers
        }
        self._answers |= settled(
            discharging.discharge, questions, discharging.OPEN, self._cache, self._run
        )
        return [
            Notice(
                WARNING,
                *knowledge.scope.properties[obligation.goals[0]].place,
                discharging.fault_text(knowledge.scope, obligation),
            )
            for knowledge, obligation in asked
            if self._answers[self._key(knowledge, obligation)] == discharging.FALSE
        ]

    def of(self, knowledge: Knowledge, names: frozenset[str]) -> Withheld | None:
        """Returns what a rule with these names must do without, once they are settled."""
        scope = knowledge.scope
        if not (assumed := set(knowledge.assumed(names))):
            return None
        if scope.hiding_gap:
            cause = f"what was not read may change the meaning of its names: {scope.hiding_gap}"
            return everything_withheld(knowledge, cause)
        open_obligations = [
            obligation
            for obligation in self._bearing_on(knowledge, names)
            if self._answers[self._key(knowledge, obligation)] != discharging.PROVED
        ]
        needed = {place for place, fact in enumerate(scope.properties) if fact in assumed}
        causes = [
            scope.meanings_of(scope.guesses[n]) for n in sorted(needed & scope.guesses.keys())
        ]
        withheld = {*scope.guesses, *scope.never_hypotheses}
        for obligation in open_obligations:
            withheld |= (at_stake := self._at_stake(knowledge, obligation))
            if needed & at_stake:
                claim = discharging.claim_text(scope, obligation)
                causes.append(f"it may serve to prove that {claim}, which bmeta has not proved")
        for place in sorted(needed.intersection(scope.never_hypotheses)):
            fact = scope.properties[place]
            causes.append(
                f"{excerpt(fact.formula)}, from {fact.origin}, is no hypothesis in {scope.name}"
            )
        if not causes:
            return None
        return Withheld(self._without(knowledge, frozenset(withheld)), causes[0])


def withheld_from(
    knowledge: Knowledge, names: frozenset[str], seconds: float = 600
) -> Withheld | None:
    """Answers for one rule, in this process and with no cache."""
    withholding = Withholding(seconds, Cache(None), lambda work, tasks, _: starmap(work, tasks))
    withholding.settle([(names, knowledge)])
    return withholding.of(knowledge, names)
