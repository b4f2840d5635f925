"""The verdict on one Atelier B rule: cheap ways to refute and to prove first, costly ones last."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.rules import PRINTS, TheoryRule
from bmeta.atelier.spelling import Unsupported
from bmeta.checker.atelier import doubts, findings
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import OVERLOADED, UNDEFINED, Kinds
from bmeta.checker.atelier.proof.attempts import Proof
from bmeta.checker.atelier.proof.generality import MOST_READINGS
from bmeta.checker.atelier.proof.obligations import plain_claims
from bmeta.checker.atelier.repairs import repair
from bmeta.checker.atelier.search.finder import GLANCE, THOROUGH, Effort, Finder, Finding
from bmeta.checker.verdicts import Verdict
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.problem import LARGEST_SET, Problem
from bmeta.notation.schema import NOT_FREE
from bmeta.notation.syntax import free_in, given_sets
from bmeta.oracles.evaluation.model import Model

_SOME_FUEL, _MORE_FUEL, _MUCH_FUEL = 3000, 300_000, 3_000_000
_Search = Callable[[Problem], Model | None]
_Attempt = Callable[["Check"], Verdict | None]


class Check:
    def __init__(self, rule: TheoryRule, context: Context, allowed: Kinds, clock: Clock) -> None:
        self.rule, self.context, self.allowed, self.clock = rule, context, allowed, clock
        claims = islice(plain_claims(rule, context), MOST_READINGS + 1)
        self.plain = [Problem(claim, clock) for claim in claims]
        self.proof = Proof(rule, context, allowed, clock, *self.plain)
        self.unread = [guard.name for guard in rule.guards if guard.unread is not None]
        self.finding: Finding | None = None  # a wrong application, of no kind that is allowed
        self.counterexample: Model | None = None
        self._efforts: list[Effort] = []

    @cached_property
    def finder(self) -> Finder:
        return Finder(self.rule, self.context, self.clock)

    def applied(self, search: Callable[[Finder], Finding | None]) -> Finding | None:
        """A guard that has no meaning here may be dropped to prove a rule, never to refute it."""
        try:
            return None if self.unread else search(self.finder)
        except Unsupported as guard:
            self.unread.append(str(guard))
            return None

    def refuted(self, problem: Problem, model: Model, method: str) -> Verdict | None:
        """If the guards let the prover use these values."""
        for values in (problem.shrunk(model), model):
            if any(guard.name != PRINTS for guard in self.rule.guards):
                if not (found := self.applied(lambda finder: finder.realise(values))):  # noqa: B023
                    continue
                self.finding = found
            self.counterexample = values
            return findings.refutation(problem, values, method, self.context)
        return None

    def refute(self, method: str, search: _Search, integers: bool = False) -> Verdict | None:
        problems = [problem for problem in self.plain if not (problem.proved_by or self.unread)]
        if integers:
            problems = [p.over_integers() for p in problems if given_sets(p.formulas)]
        for problem in problems:
            if (model := search(problem)) and (verdict := self.refuted(problem, model, method)):
                return verdict
        return None

    def refute_by_a_witness(self) -> Verdict | None:
        for opened in filter(None, (p.opened() for p in self.plain if not p.proved_by)):
            model = opened.small_counterexample() or opened.guided_counterexample(200)
            if model and (verdict := self.refuted(opened, model, "enumeration")):
                return verdict
        return None

    def prove(self, way: Callable[[Problem], bool]) -> Verdict | None:
        if self.finding or not (method := self.proof.attempt(way)):
            return None
        lawlike = not self.allowed.isdisjoint((UNDEFINED, OVERLOADED))
        return Verdict(
            "proved",
            "true wherever it is defined" if lawlike else "no application of it goes wrong",
            method,
        )

    def enumerate(self, fuel: int) -> Verdict | None:
        proved = self.prove(lambda problem: problem.prove_by_enumeration(fuel))
        return proved or self.refute("enumeration", lambda problem: problem.enumerated)

    def look_for_a_wrong_application(self, effort: Effort) -> None:
        if not self.finding and effort not in self._efforts:
            self._efforts.append(effort)
            self.finding = self.applied(lambda finder: finder.find(effort, self.allowed))

    def cross_check(self) -> None:
        """No proof that leans on a reading of guards is accepted before the applier has had a go."""
        if any(guard.name not in (PRINTS, NOT_FREE) for guard in self.rule.guards):
            self.look_for_a_wrong_application(GLANCE)

    def misapply(self) -> Verdict | None:
        if self.rule.guards or self.proof.problems != self.plain:
            self.look_for_a_wrong_application(THOROUGH)
        return self.unguarded()

    def misapply_if_plainly_true(self) -> Verdict | None:
        """Spares the deep search for values."""
        differs = self.finding or self.proof.problems != self.plain
        if differs and all(p.proved_by or p.prove_at_once() for p in self.plain):
            self.look_for_a_wrong_application(GLANCE)
            return self.unguarded() or self.prove(Problem.prove_quickly) or self.misapply()
        return None

    def unguarded(self) -> Verdict | None:
        if not self.finding:
            return None
        formulas = [formula for problem in self.plain[:1] for formula in problem.formulas]
        constants = {name for name in free_in(formulas) if not is_joker(name)}
        verdict = findings.misapplication(self.finding, constants, self.context)
        if verdict.verdict == "unguarded":
            with suppress(OutOfTime):
                mend = repair(self.rule, self.finding.kinds, self.context, self.allowed, self.clock)
                verdict.repairs = [mend] if mend else []
        return verdict

    def undecided(self, late: bool) -> Verdict:
        if self.unread:
            guards = ", ".join(dict.fromkeys(self.unread))
            cause = f"not proved without the guard {guards}, which has no meaning here"
            return Verdict("unsupported", cause)
        cases, met = (sum(getattr(p, count) for p in self.plain) for count in ("cases", "met"))
        bounds = f"sets of about {LARGEST_SET} elements, and numbers small or near the rule's own"
        parts = ["timed out"] * late + [f"not proved, since {self.proof.obstacle}"] * bool(
            self.proof.obstacle
        )
        return Verdict(
            "unrefuted",
            "; ".join([*parts, f"{met:,} of {cases:,} cases met the antecedents, with {bounds}"]),
        )

    def decide(self, attempts: tuple[_Attempt, ...]) -> Verdict:
        try:
            found = next(filter(None, (attempt(self) for attempt in attempts)), None)
            return found or self.undecided(late=False)
        except OutOfTime:
            return self.unguarded() or self.undecided(late=True)

    def warnings(self, verdict: Verdict) -> Iterator[str]:
        yield from doubts.dead_jokers(self.rule)
        yield from (never := list(doubts.normalisation(self.rule)))
        if verdict.verdict in ("proved", "unrefuted"):
            if not any(problem.met for problem in self.plain):
                yield from doubts.emptiness(self.plain)
            if self.rule.guards and not (never or self.unread or self.finder.applies()):
                yield "no goal was found on which its guards pass: they can never hold, or rarely"
            if self.allowed and (found := self.excused()):
                yield f"{found.kinds[0]}, which is allowed: {findings.cause(found)}: {findings.summary(found)}"
        if doubts.has_an_identity(self.plain[0].claim) and verdict.verdict not in (
            "unrefuted",
            "unsupported",
        ):
            context = replace(self.context, identity_on_the_field=True)
            other = Check(self.rule, context, self.allowed, self.clock).decide(QUICK_ATTEMPTS)
            if other.verdict != verdict.verdict:
                yield doubts.about_identity(other.verdict)

    def excused(self) -> Finding | None:
        """A wrong application of a kind that is allowed."""
        strict = Proof(self.rule, self.context, frozenset(), self.clock, *self.proof.problems)
        if strict.problems == self.proof.problems:
            return None
        found = self.applied(lambda finder: finder.find(GLANCE))
        return found if found and found.kinds else None


QUICK_ATTEMPTS: tuple[_Attempt, ...] = (
    lambda check: check.refute("enumeration", Problem.small_counterexample),
    Check.cross_check,
    lambda check: check.prove(Problem.prove_at_once),
    lambda check: check.enumerate(_SOME_FUEL if check.plain[0].claim.free else _MUCH_FUEL),
    Check.misapply_if_plainly_true,
    lambda check: check.refute("hypothesis", lambda p: p.guided_counterexample(200)),
    lambda check: check.prove(Problem.prove_quickly),
)
ATTEMPTS: tuple[_Attempt, ...] = (
    *QUICK_ATTEMPTS,
    lambda check: check.refute("z3", Problem.solver_counterexample),
    lambda check: check.refute("hypothesis", lambda p: p.guided_counterexample(1500)),
    lambda check: check.refute("enumeration", Problem.swept_counterexample),
    lambda check: check.refute("hypothesis", lambda p: p.guided_counterexample(200), integers=True),
    Check.refute_by_a_witness,
    Check.misapply,
    lambda check: check.enumerate(_MORE_FUEL),
    lambda check: check.prove(Problem.prove_in_parts),
    lambda check: check.refute("z3", Problem.counterexample_by_proof),
    lambda check: check.prove(Problem.prove_thoroughly),
)


def check_atelier_rule(rule: TheoryRule, context: Context, allowed: Kinds, clock: Clock) -> Verdict:
    check = Check(rule, context, allowed, clock)
    verdict = check.decide(ATTEMPTS)
    with suppress(OutOfTime, Unsupported):
        for warning in check.warnings(verdict):
            verdict.warnings.append(warning)
    return verdict
