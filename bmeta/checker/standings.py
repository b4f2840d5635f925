"""Whether the properties that rules assume have models. Each group is settled once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from bmeta.checker.atelier.constants import consistency
from bmeta.checker.atelier.constants.consistency import (
    HAS_A_MODEL,
    SOMETIMES_UNDEFINED,
    UNKNOWN,
    Standing,
)
from bmeta.checker.atelier.constants.facts import digest
from bmeta.checker.atelier.constants.knowledge import Group, Knowledge
from bmeta.checker.cache import Cache
from bmeta.checker.verdicts import ERROR, NO_MODEL, WARNING, Notice

# Calls a function on each tuple of arguments. The last gives a stand-in for a result that is lost.
Runner = Callable[[Callable[..., Any], Sequence[Any], Callable[[str], Any]], Iterator[Any]]
_SEVERITIES = {UNKNOWN: NO_MODEL, SOMETIMES_UNDEFINED: WARNING}


class Standings:
    def __init__(self, seconds: float, cache: Cache, run: Runner) -> None:
        self._seconds, self._cache, self._run = seconds, cache, run
        self._known: dict[str, Standing] = {}
        self._troubled: dict[Knowledge, dict[Group, Notice]] = {}

    def settle(self, groups: Iterable[tuple[Knowledge, Group]]) -> None:
        groups, questions = dict.fromkeys(groups), {}
        for knowledge, group in groups:
            if group.key in self._known or group.key in questions:
                continue
            if stored := self._cache.get(digest([group.key, self._seconds])):
                self._known[group.key] = Standing(*stored)
            else:
                questions[group.key] = knowledge, group, self._seconds
        answers = self._run(
            consistency.standing_of, [*questions.values()], lambda _: Standing(UNKNOWN)
        )
        for standing, key in zip(answers, questions, strict=True):
            self._known[key] = standing
            self._cache.put(digest([key, self._seconds]), standing)
        for knowledge, group in groups:
            if (standing := self._known[group.key]).word != HAS_A_MODEL:
                severity = _SEVERITIES.get(standing.word, ERROR)
                place = group.requirements[standing.place].fact.place
                notice = Notice(severity, *place, consistency.described(group, standing))
                self._troubled.setdefault(knowledge, {})[group] = notice

    def troubles(self, knowledge: Knowledge) -> dict[Group, Notice]:
        """The settled groups that have no model that is known, or that may be undefined."""
        return self._troubled.get(knowledge, {})
