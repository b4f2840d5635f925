"""Whether the properties that rules assume have models. Each group is settled once."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from bmeta.checker.atelier.constants import consistency
from bmeta.checker.atelier.constants.consistency import HAS_A_MODEL, UNKNOWN, Satisfiability
from bmeta.checker.atelier.constants.facts import digest
from bmeta.checker.atelier.constants.knowledge import Group, Knowledge
from bmeta.checker.cache import Cache
from bmeta.checker.verdicts import ERROR, NO_MODEL, Notice

# Calls a function on each tuple of arguments. The last gives a stand-in for a result that is lost.
Runner = Callable[[Callable[..., Any], Sequence[Any], Callable[[str], Any]], Iterator[Any]]


def settled(
    work: Callable[..., Any],
    questions: Mapping[str, tuple[Any, ...]],
    if_lost: Any,
    cache: Cache,
    run: Runner,
) -> dict[str, Any]:
    """Answers each question from the cache, or else by `work`. Its last argument is its seconds."""
    stored_as = {key: digest([key, arguments[-1]]) for key, arguments in questions.items()}
    answers = {key: cache.get(stored_as[key]) for key in questions}
    new = [key for key in questions if answers[key] is None]
    results = run(work, [questions[key] for key in new], lambda _: if_lost)
    for answer, key in zip(results, new, strict=True):
        answers[key] = answer
        cache.put(stored_as[key], answer)
    return answers


class GroupSatisfiability:
    def __init__(self, seconds: float, cache: Cache, run: Runner) -> None:
        self._seconds, self._cache, self._run = seconds, cache, run
        self._known: dict[str, Satisfiability] = {}
        self._troubled: dict[Knowledge, dict[Group, Notice]] = {}

    def settle(self, groups: Iterable[tuple[Knowledge, Group]]) -> None:
        groups = dict.fromkeys(groups)
        questions = {g.key: (k, g, self._seconds) for k, g in groups if g.key not in self._known}
        answers = settled(
            consistency.satisfiability_of,
            questions,
            Satisfiability(UNKNOWN),
            self._cache,
            self._run,
        )
        self._known |= {key: Satisfiability(*answer) for key, answer in answers.items()}
        for knowledge, group in groups:
            if (answer := self._known[group.key]).word != HAS_A_MODEL:
                severity = NO_MODEL if answer.word == UNKNOWN else ERROR
                place = consistency.blamed(group, answer).place
                notice = Notice(severity, *place, consistency.described(group, answer))
                self._troubled.setdefault(knowledge, {})[group] = notice

    def troubles(self, knowledge: Knowledge) -> dict[Group, Notice]:
        """Returns the settled groups that have no model that is known."""
        return self._troubled.get(knowledge, {})
