"""The verdict on one Atelier B rule, with its warnings."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from bmeta.atelier.rules import TheoryRule
from bmeta.atelier.scripts import BACKWARD, FORWARD
from bmeta.atelier.spelling import Unsupported
from bmeta.checker.atelier import doubts, findings
from bmeta.checker.atelier.check import Check
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.proof.attempts import RuleProof
from bmeta.checker.atelier.search.finder import Finder
from bmeta.checker.verdicts import Verdict
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.limits import GLANCE, OTHER_DIRECTION, QUICK, THOROUGH
from bmeta.decide.portfolio import Z3, select


def _allowed_findings(check: Check) -> Iterator[str]:
    strict = RuleProof(check.rule, check.context, frozenset(), check.known)
    if strict.problems == check.proof.problems:
        return
    found = check.applied(lambda finder: finder.find(QUICK))
    if not (found or strict.attempt(select(QUICK))):
        found = check.applied(lambda finder: finder.find(THOROUGH))
    if found and (kinds := [kind for kind in found.kinds if kind in check.allowed]):
        yield f"{kinds[0]}, which is allowed: {findings.cause(found)}: {findings.summary(found)}"


def _dependence_on_identity(check: Check, verdict: Verdict) -> Iterator[str]:
    if doubts.has_an_identity(check.laws[0].claim):
        context = replace(check.context, identity_on_the_field=True)
        other = Check(check.rule, context, check.allowed, check.clock).decide(select(QUICK))
        if other.verdict != verdict.verdict:
            yield doubts.about_identity(other.verdict)


def _other_direction(check: Check) -> Iterator[str]:
    """Warns if a proved rule goes wrong once a script applies it the other way."""
    turned = check.rule.in_direction(not check.rule.forward)
    if turned == check.rule:
        return
    proof = RuleProof(turned, check.context, check.allowed, check.known)
    if proof.problems == check.proof.problems:
        return
    finder = Finder(turned, check.context, check.clock)
    found = check.applied(lambda _: finder.find(GLANCE, check.allowed))
    if not (found or proof.attempt(select(GLANCE, Z3))):
        found = check.applied(lambda _: finder.find(OTHER_DIRECTION, check.allowed))
    if found:
        direction = FORWARD if turned.forward else BACKWARD
        yield f"it is wrong if it is applied {direction}: {findings.summary(found)}"


def _warnings(check: Check, verdict: Verdict) -> Iterator[str]:
    yield from doubts.dead_jokers(check.rule)
    yield from (explained := list(doubts.normalisation(check.rule)))
    if verdict.verdict in ("proved", "unrefuted"):
        if not any(problem.met for problem in check.laws):
            yield from doubts.emptiness(check.laws)
        if check.rule.guards and not (explained or check.unknown_guards or check.finder.applies()):
            yield "no goal was found on which its guards pass: perhaps they can never hold"
        if check.allowed:
            yield from _allowed_findings(check)
    if verdict.verdict == "proved":
        yield from _other_direction(check)
    if verdict.verdict not in ("unrefuted", "unsupported"):
        yield from _dependence_on_identity(check, verdict)


def check_atelier_rule(rule: TheoryRule, context: Context, allowed: Kinds, clock: Clock) -> Verdict:
    check = Check(rule, context, allowed, clock)
    verdict = check.decide(select())
    with suppress(OutOfTime, Unsupported), clock.attempt("after", "warnings"):
        for warning in _warnings(check, verdict):
            verdict.warnings.append(warning)
    return verdict
