"""Repairs for one refuted Atelier B rule: antecedents with which it is proved.

Abduction only suggests. A suggestion is offered once its text, read back with the rule, is proved
by the checker's own proof: before the rule as `(R) => (the rule)` and after the rule's own
antecedents, in each direction and each scope in which the rule is applied.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from bmeta.atelier.rules import TheoryRule, parse_formula, parse_rule
from bmeta.atelier.scripts import FORWARD
from bmeta.atelier.spelling import Unsupported
from bmeta.atelier.theories import is_patch_prover
from bmeta.checker.atelier.check import Check
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.in_scope import in_context
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.own_terms import own_terms
from bmeta.checker.atelier.proof.obligations import plain_claims
from bmeta.checker.atelier.repairs import antecedent_text, repair
from bmeta.checker.judging import Job
from bmeta.decide.abduction.search import weakest_repairs
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.problem import Problem
from bmeta.notation.errors import NotationError

_READINGS = 4
_Ways = tuple[Callable[[Problem], bool], ...]
_QUICK: _Ways = (Problem.prove_quickly,)
_COSTLY: _Ways = (*_QUICK, Problem.prove_by_a_principle, Problem.prove_in_parts)


class Repairs(NamedTuple):
    texts: list[str]
    is_repeatable: bool = True


@dataclass
class _Repairer:
    jobs: Sequence[Job]  # one rule in each of its scopes, the one that refutes it first
    allowed: Kinds
    clock: Clock

    def uses(self, rule: TheoryRule) -> Iterator[tuple[TheoryRule, Context]]:
        source = self.jobs[0].rule
        rule = replace(rule, as_written=is_patch_prover(source.file))
        for job in self.jobs:
            for way in dict.fromkeys(rule.in_direction(d == FORWARD) for d in source.directions):
                yield in_context(way, job.knowledge)

    def checks(self, rule: TheoryRule) -> Iterator[Check]:
        return (Check(way, context, self.allowed, self.clock) for way, context in self.uses(rule))

    def forms(self, added: str) -> list[TheoryRule]:
        """The two ways to write the repaired rule, if they differ."""
        text = self.jobs[0].rule.text
        after = parse_rule(text).with_antecedents(added)
        return list(dict.fromkeys([after, parse_rule(f"({added}) => ({text}\n)")]))

    def as_its_file_needs(self, added: str) -> str:
        rule = next(self.uses(parse_rule(self.jobs[0].rule.text)))[0]
        return antecedent_text(parse_formula(added), rule) if rule.as_written else added

    def is_proved(self, check: Check, ways: _Ways) -> bool:
        if not any(map(check.proof.attempt, ways)):
            return False
        check.cross_check()
        is_matched = check.rule.guards or check.rule.forward
        return not check.finding and bool(not is_matched or check.finder.is_usable())

    def proved(self, added: str, hard: bool) -> str | None:
        """The text, with any guards that it takes."""
        ways = _COSTLY if hard else _QUICK
        with suppress(NotationError, Unsupported):
            added = self.as_its_file_needs(added)
            checks = (check for form in self.forms(added) for check in self.checks(form))
            first = next(checks)
            if not all(_is_true(law, ways) for law in first.plain):
                return None
            if not self.is_proved(first, ways):
                guards = repair(first.rule, (), first.context, self.allowed, self.clock, alone=True)
                if not guards:
                    return None
                added = f"{added} & {guards}"
                checks = (check for form in self.forms(added) for check in self.checks(form))
            if all(self.is_proved(check, ways) for check in checks):
                return added
        return None

    def repairs(self) -> Iterator[list[str]]:
        rule, context = next(self.uses(parse_rule(self.jobs[0].rule.text)))
        laws = [Problem(c, self.clock) for c in islice(plain_claims(rule, context), _READINGS)]
        false = (law for law in laws if laws[1:] and law.small_counterexample())
        law = next(false, laws[0])
        if terms := own_terms(rule, context, tuple(law.formulas)):
            yield from weakest_repairs(law, terms, self.proved)


def _is_true(law: Problem, ways: _Ways) -> bool:
    return not law.small_counterexample(30) and any(way(law) for way in ways)


def seek_repairs(jobs: Sequence[Job], allowed: Kinds, seconds: float) -> Repairs:
    """Whatever stops the search, the repairs that are proved by then stand."""
    found: list[str] = []
    try:
        for so_far in _Repairer(jobs, allowed, Clock(seconds)).repairs():
            found = so_far
    except OutOfTime:
        pass
    except Exception:
        return Repairs(found, is_repeatable=False)
    return Repairs(found)


def no_repairs(cause: str) -> Repairs:
    return Repairs([], is_repeatable=cause == "timed out")
