"""Repairs for one refuted Atelier B rule: antecedents with which it is proved.

Abduction only suggests. A suggestion is offered once its text, read back with the rule, is proved
by the checker's own proof: before the rule as `(R) => (the rule)` and after the rule's own
antecedents, in each direction and each scope in which the rule is applied.
"""

from collections.abc import Iterator, Sequence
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
from bmeta.decide import limits
from bmeta.decide.abduction.search import abduce
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.engine import Step, prove, refute
from bmeta.decide.limits import QUICK
from bmeta.decide.portfolio import (
    AT_SIGHT,
    SMALL_MODELS,
    select,
)
from bmeta.decide.problem import Problems
from bmeta.notation.errors import NotationError


class Repairs(NamedTuple):
    texts: list[str]
    is_repeatable: bool = True


@dataclass
class _Repairer:
    jobs: Sequence[Job]  # one rule in each of its scopes, the one that refutes it first
    allowed: Kinds
    known: Problems

    def uses(self, rule: TheoryRule) -> Iterator[tuple[TheoryRule, Context]]:
        source = self.jobs[0].rule
        rule = replace(rule, as_written=is_patch_prover(source.file))
        for job in self.jobs:
            for way in dict.fromkeys(rule.in_direction(d == FORWARD) for d in source.directions):
                yield in_context(way, job.knowledge)

    def checks(self, rule: TheoryRule) -> Iterator[Check]:
        return (
            Check(way, context, self.allowed, self.known.clock, self.known)
            for way, context in self.uses(rule)
        )

    def forms(self, added: str) -> list[TheoryRule]:
        """Returns the two ways to write the repaired rule, if they differ."""
        text = self.jobs[0].rule.text
        after = parse_rule(text).with_antecedents(added)
        return list(dict.fromkeys([after, parse_rule(f"({added}) => ({text}\n)")]))

    def as_its_file_needs(self, added: str) -> str:
        rule = next(self.uses(parse_rule(self.jobs[0].rule.text)))[0]
        return antecedent_text(parse_formula(added), rule) if rule.as_written else added

    def is_proved(self, check: Check, steps: Sequence[Step]) -> bool:
        if check.proof.problems != check.laws and check.proof.is_hopeless(AT_SIGHT):
            return False
        if not check.proof.attempt(steps):
            return False
        is_matched = check.rule.guards or check.rule.forward
        return check.survives_the_applier() and (not is_matched or check.finder.is_usable())

    def proved(self, added: str, steps: Sequence[Step]) -> str | None:
        """Returns the text with any guards that it needs, if the rule is proved with it."""
        with suppress(NotationError, Unsupported):
            added = self.as_its_file_needs(added)
            checks = (check for form in self.forms(added) for check in self.checks(form))
            first = next(checks)
            if not all(prove(law, steps) for law in first.laws):
                return None
            if not self.is_proved(first, steps):
                guards = repair(first.rule, (), first.context, self.allowed, self.known, alone=True)
                if not guards:
                    return None
                added = f"{added} & {guards}"
                checks = (check for form in self.forms(added) for check in self.checks(form))
            if all(self.is_proved(check, steps) for check in checks):
                return added
        return None

    def repairs(self) -> Iterator[list[str]]:
        rule, context = next(self.uses(parse_rule(self.jobs[0].rule.text)))
        laws = [
            self.known.of(c) for c in islice(plain_claims(rule, context), limits.READINGS_TO_SEARCH)
        ]
        false = (law for law in laws if laws[1:] and refute(law, select(QUICK, SMALL_MODELS)))
        law = next(false, laws[0])
        if terms := own_terms(rule, context, tuple(law.formulas)):
            yield from abduce(law, terms, self.proved)


def seek_repairs(jobs: Sequence[Job], allowed: Kinds, seconds: float) -> Repairs:
    """Returns the repairs that are proved by the time the search ends, whatever ends it."""
    found: list[str] = []
    try:
        for so_far in _Repairer(jobs, allowed, Problems(Clock(seconds))).repairs():
            found = so_far
    except OutOfTime:
        pass
    except Exception:
        return Repairs(found, is_repeatable=False)
    return Repairs(found)


def no_repairs(cause: str) -> Repairs:
    return Repairs([], is_repeatable=cause == "timed out")
