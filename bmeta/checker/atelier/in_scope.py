"""The verdict on a rule in the scope of a component, of which it may not assume everything."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.check import Check
from bmeta.checker.atelier.constants.knowledge import Knowledge
from bmeta.checker.atelier.constants.numbering import with_names
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import Kinds
from bmeta.checker.atelier.proof.obligations import plain_claims
from bmeta.checker.atelier.verdict import check_atelier_rule
from bmeta.checker.verdicts import FINDINGS, Verdict
from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.decide.limits import QUICK
from bmeta.decide.portfolio import select
from bmeta.notation.errors import TypingError


class Doubts(NamedTuple):
    """Why values that meet the context may still be no model of the component."""

    unread: tuple[str, ...] = ()
    without_a_model: tuple[str, ...] = ()


class Withheld(NamedTuple):
    """Some of the properties that bear on a rule may refute it, but may not prove it."""

    without_them: Knowledge
    cause: str


def _constants_of(rule: TheoryRule) -> list[str]:
    return sorted(name for name in rule.free if name[1:] and not is_joker(name))


def _with_elements_named(rule: TheoryRule, knowledge: Knowledge) -> TheoryRule:
    """Reads `1|->S` as the first element of S, unless only a plain pair has a type there."""
    declared = knowledge.scope.sets
    sets = {name: declared[name].elements for name in _constants_of(rule) if name in declared}
    if sets and (named := rule.map(partial(with_names, sets=sets))) != rule:
        with suppress(TypingError):
            next(plain_claims(named, knowledge.context(_constants_of(named))))
            return named
    return rule


def in_context(rule: TheoryRule, knowledge: Knowledge) -> tuple[TheoryRule, Context]:
    """Returns the rule as it is judged, and all that its proof may assume."""
    rule = _with_elements_named(rule, knowledge)
    return rule, knowledge.context(_constants_of(rule))


def _undecided(verdict: Verdict, word: str, label: str, cause: str) -> Verdict:
    details = [(label, cause), *(verdict.details or [("", verdict.message)])]
    message = f"{cause}; {verdict.message}"
    return replace(verdict, verdict=word, message=message, details=details, kind="", repairs=[])


def _with_the_invariant(
    verdict: Verdict, rule: TheoryRule, knowledge: Knowledge, allowed: Kinds, clock: Clock
) -> Verdict:
    names = _constants_of(rule)
    variables = knowledge.variables_among(names)
    try:
        other = Check(rule, knowledge.with_invariant.context(names), allowed, clock).decide(
            select()
        )
    except TypingError:
        other = Verdict("error", "")
    is_whole = not any(gap.in_invariant for gap in knowledge.scope.gaps)
    if other.verdict in FINDINGS and is_whole and "$" not in "".join(variables):
        return replace(other, warnings=verdict.warnings)
    if other.verdict == "proved":
        cause = (
            "it needs the invariant, which a rule may not assume, since it serves that proof too"
        )
    elif set(verdict.depends_on) & set(variables):
        cause = f"it may need an invariant: only the type of {', '.join(variables)} is known"
    else:
        return verdict
    verdict.details = [row for row in verdict.details if row[0] != "depends on"]
    return _undecided(verdict, "needs-context", "because", cause)


def _despite(
    doubts: Doubts,
    verdict: Verdict,
    rule: TheoryRule,
    knowledge: Knowledge,
    allowed: Kinds,
    clock: Clock,
) -> Verdict:
    """Keeps a finding only if it is one whatever the constants are."""
    alone = Check(rule, knowledge.base, allowed, clock).decide(select(QUICK))
    if alone.verdict in FINDINGS:
        return replace(alone, warnings=verdict.warnings)
    if doubts.unread:
        return replace(verdict, verdict="needs-context", kind="", repairs=[])
    return _undecided(verdict, "unrefuted", "because", doubts.without_a_model[0])


def _explained(verdict: Verdict, names: list[str], knowledge: Knowledge, doubts: Doubts) -> Verdict:
    scope = knowledge.scope
    if scope.name and verdict.details[:1] and verdict.details[0][0] == "depends on":
        stated = [scope.meanings_of(name) for name in verdict.depends_on]
        verdict.details[:1] = [("" if n else "depends on", text) for n, text in enumerate(stated)]
        verdict.message += "".join(f"; {text}" for text in stated)
    if doubts.unread and verdict.verdict == "needs-context":
        cause = f"the context is only partly read: {doubts.unread[0]}"
        verdict = _undecided(verdict, "needs-context", "not read", cause)
    verdict.warnings += [
        f"it never matches: {name} is a definition, which is expanded before any proof"
        for name in names
        if name in scope.macros
    ]
    verdict.assumed = [{"from": f.origin, "predicate": f.text} for f in knowledge.assumed(names)]
    return verdict


def _assuming_all(
    rule: TheoryRule, knowledge: Knowledge, doubts: Doubts, allowed: Kinds, clock: Clock
) -> Verdict:
    rule, context = in_context(rule, knowledge)
    names = _constants_of(rule)
    has_variables = bool(knowledge.variables_among(names))
    first = clock.share(limits.SHARE_FOR_ASSUMING_LESS) if has_variables else clock
    verdict = check_atelier_rule(rule, context, allowed, first)
    if has_variables and verdict.verdict in ("needs-context", "unrefuted"):
        verdict = _with_the_invariant(verdict, rule, knowledge, allowed, clock)
    if any(doubts) and verdict.verdict in FINDINGS and any(map(knowledge.knows, names)):
        verdict = _despite(doubts, verdict, rule, knowledge, allowed, clock)
    return _explained(verdict, names, knowledge, doubts)


def check_in_scope(
    rule: TheoryRule,
    knowledge: Knowledge,
    doubts: Doubts,
    allowed: Kinds,
    clock: Clock,
    withheld: Withheld | None = None,
) -> Verdict:
    if not withheld:
        return _assuming_all(rule, knowledge, doubts, allowed, clock)
    cautious = withheld.without_them
    named, context = in_context(rule, cautious)
    first = check_atelier_rule(named, context, allowed, clock.share(limits.SHARE_FOR_ASSUMING_LESS))
    if first.verdict == "proved":
        return _explained(first, _constants_of(named), cautious, Doubts())
    with suppress(TypingError):  # it may be meant for another meaning of a name
        verdict = _assuming_all(rule, knowledge, doubts, allowed, clock)
        if verdict.verdict != "proved":
            return verdict
    first.details = [row for row in first.details if row[0] != "depends on"]
    first = _explained(first, _constants_of(named), cautious, Doubts())
    return _undecided(first, "needs-context", "because", withheld.cause)
