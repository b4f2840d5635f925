"""A clause-learning (CDCL) SAT solver that remembers how it derived each clause.

A literal is a variable's number, or its negative. The solver is our own since its refutation must
become a kernel derivation step by step.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any


@dataclass(eq=False)
class Clause:
    """A clause is given, with its `origin`, or is `start` resolved with each of `chain` in turn."""

    literals: list[int]
    origin: Any = None
    start: "Clause | None" = None
    chain: list[tuple[int, "Clause"]] = field(default_factory=list)  # with the literal it implied


class Solver:
    def __init__(self, tick: Callable[[], None]) -> None:
        self.tick = tick
        self.true: set[int] = set()
        self.trail: list[int] = []
        self.decisions: list[int] = []  # where each level starts on the trail
        self.level: dict[int, int] = {}
        self.reason: dict[int, Clause | None] = {}
        self.watching: defaultdict[int, list[Clause]] = defaultdict(list)
        self.activity: dict[int, float] = {}
        self.phase: dict[int, int] = {}
        self.queue: list[tuple[float, int]] = []
        self.bump, self.propagated = 1.0, 0
        self.refutation: Clause | None = None

    def new_variable(self) -> int:
        variable = len(self.activity) + 1
        self.activity[variable], self.phase[variable] = 0.0, -variable
        heapq.heappush(self.queue, (0.0, variable))
        return variable

    def add(self, literals: Iterable[int], origin: Any) -> None:
        self._backtrack(0)
        # Literals that are not yet false come first, to be watched.
        clause = Clause(sorted(dict.fromkeys(literals), key=lambda lit: -lit in self.true), origin)
        first, *rest = clause.literals
        if -first in self.true:
            self.refutation = self.refutation or self._analyse(clause)
            return
        self._watch(clause)
        if first not in self.true and (not rest or -rest[0] in self.true):
            self._assign(first, clause)

    def solve(self) -> bool:
        """Tells whether there is a model. It is then in `true`; otherwise `refutation` is set."""
        while self.refutation is None:
            self.tick()
            if conflict := self._propagate():
                self._learn(self._analyse(conflict))
            elif not self._decide():
                return True
        return False

    def _watch(self, clause: Clause) -> None:
        if len(clause.literals) > 1:
            for literal in clause.literals[:2]:
                self.watching[literal].append(clause)

    def _assign(self, literal: int, reason: Clause | None) -> None:
        self.true.add(literal)
        self.trail.append(literal)
        self.level[abs(literal)], self.reason[abs(literal)] = len(self.decisions), reason

    def _decide(self) -> bool:
        while self.queue:
            _, variable = heapq.heappop(self.queue)
            if variable not in self.true and -variable not in self.true:
                self.decisions.append(len(self.trail))
                self._assign(self.phase[variable], None)
                return True
        return False

    def _backtrack(self, level: int) -> None:
        if level < len(self.decisions):
            for literal in self.trail[self.decisions[level] :]:
                self.true.discard(literal)
                self.phase[abs(literal)] = literal
                heapq.heappush(self.queue, (-self.activity[abs(literal)], abs(literal)))
            del self.trail[self.decisions[level] :], self.decisions[level:]
            self.propagated = len(self.trail)

    def _propagate(self) -> Clause | None:
        true = self.true
        while self.propagated < len(self.trail):
            falsified = -self.trail[self.propagated]
            self.propagated += 1
            clauses, kept = self.watching[falsified], list[Clause]()
            for place, clause in enumerate(clauses):
                literals = clause.literals
                if literals[0] == falsified:
                    literals[0], literals[1] = literals[1], falsified
                if literals[0] not in true:
                    not_false = (n for n in range(2, len(literals)) if -literals[n] not in true)
                    if other := next(not_false, 0):
                        literals[1], literals[other] = literals[other], falsified
                        self.watching[literals[1]].append(clause)
                        continue
                    if -literals[0] in true:
                        self.watching[falsified] = kept + clauses[place:]
                        return clause
                    self._assign(literals[0], clause)
                kept.append(clause)
            self.watching[falsified] = kept
        return None

    def _analyse(self, conflict: Clause) -> Clause:
        """Resolves back to the first unique implication point; at level 0, to the empty clause."""
        level, literals, chain = len(self.decisions), set(conflict.literals), []
        for implied in reversed(self.trail):
            if -implied not in literals:
                continue
            self.activity[abs(implied)] += self.bump
            if level and sum(self.level[abs(literal)] == level for literal in literals) == 1:
                break
            reason = self.reason[abs(implied)]
            assert reason is not None
            literals = (literals | set(reason.literals)) - {implied, -implied}
            chain.append((implied, reason))
        ordered = sorted(literals, key=lambda literal: -self.level[abs(literal)])
        return Clause(ordered, start=conflict, chain=chain)

    def _learn(self, clause: Clause) -> None:
        if not clause.literals:
            self.refutation = clause
            return
        self.bump = min(self.bump * 1.05, 1e250)
        self._backtrack(self.level[abs(clause.literals[1])] if clause.literals[1:] else 0)
        self._watch(clause)
        self._assign(clause.literals[0], clause)
