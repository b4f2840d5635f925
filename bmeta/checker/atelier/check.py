"""Decides one Atelier B rule. The attempts are at the end: cheap ones first, costly ones last."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain, islice
from typing import TypeVar

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.rules import PRINTS, TheoryRule
from bmeta.atelier.spelling import Unsupported
from bmeta.checker.atelier import findings
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.infinite import can_be_applied
from bmeta.checker.atelier.kinds import OVERLOADED, UNDEFINED, Kinds
from bmeta.checker.atelier.proof.attempts import Proof
from bmeta.checker.atelier.proof.generality import MOST_READINGS
from bmeta.checker.atelier.proof.obligations import plain_claims
from bmeta.checker.atelier.repairs import repair
from bmeta.checker.atelier.search.finder import GLANCE, THOROUGH, Effort, Finder, Finding
from bmeta.checker.verdicts import Proved, Verdict
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.problem import LARGEST_SET, Problem
from bmeta.decide.provers.tactics.search import FEW_QUERIES
from bmeta.decide.refuters.infinite import search as infinite
from bmeta.notation.schema import NOT_FREE
from bmeta.notation.syntax import free_in, given_sets
from bmeta.oracles.evaluation.model import Model

_Search = Callable[[Problem], Model | None]
_Attempt = Callable[["Check"], Verdict | None]
_Found = TypeVar("_Found")
_MOST_REFUSED = 3  # infinite counterexamples that the guards may turn down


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

    @cached_property
    def _infinite_searches(self) -> dict[Problem, infinite.Search]:
        reserved = self.context.constants
        return {p: infinite.Search(p.formulas, self.clock, reserved=reserved) for p in self.plain}

    @property
    def is_guarded(self) -> bool:
        return any(guard.name != PRINTS for guard in self.rule.guards)

    def applied(self, search: Callable[[Finder], _Found]) -> _Found | None:
        """A guard that has no meaning here may be dropped to prove a rule, never to refute it."""
        try:
            return None if self.unread else search(self.finder)
        except Unsupported as guard:
            self.unread.append(str(guard))
            return None

    def refuted(self, problem: Problem, model: Model, method: str) -> Verdict | None:
        """If the guards let the prover use these values."""
        for values in (problem.shrunk(model), model):
            if self.is_guarded:
                if not (found := self.applied(lambda finder: finder.realise(values))):  # noqa: B023
                    continue
                self.finding = found
                if found.spelt_out:  # then the values do not tell what the jokers matched
                    return self.unguarded()
            self.counterexample = values
            return findings.refutation(problem, values, method, self.context, self.rule.free)
        return None

    def refute(self, method: str, search: _Search, over_integers: bool = False) -> Verdict | None:
        problems = [problem for problem in self.plain if not (problem.proved_by or self.unread)]
        if over_integers:
            problems = [p.over_integers() for p in problems if given_sets(p.formulas)]
        for problem in problems:
            if (model := search(problem)) and (verdict := self.refuted(problem, model, method)):
                return verdict
        return None

    def refute_by_a_witness(self) -> Verdict | None:
        for opened in (o for p in self.plain if not p.proved_by for o in p.lazier.opened()):
            model = opened.small_counterexample() or opened.unfolded_counterexample()
            model = model or opened.guided_counterexample(200)
            if model and (verdict := self.refuted(opened, model, "enumeration")):
                return verdict
        return None

    def refute_unfolded(self) -> Verdict | None:
        """If Z3 finds the unfolded claim false, a few values may show the evaluator so."""
        false = (p for p in self.plain if p.unfolding and p.unfolding.seems_false)
        problems = [] if self.unread else [problem.lazier for problem in false]
        for problem in chain(problems, *map(Problem.opened, problems)):
            model = problem.unfolded_counterexample()
            if model and (verdict := self.refuted(problem, model, "z3")):
                return verdict
        return None

    def refute_by_infinite_sets(self, effort: int) -> Verdict | None:
        problems = [problem for problem in self.plain if not (problem.proved_by or self.unread)]
        for problem in problems:
            search = self._infinite_searches[problem]
            for found in islice(search.counterexamples(effort // len(problems)), _MOST_REFUSED):
                if not self.is_guarded or self.applied(partial(can_be_applied, found=found)):
                    return findings.infinite_refutation(problem, found, self.context)
        return None

    def prove(self, way: Callable[[Problem], bool]) -> Verdict | None:
        if self.finding or not (method := self.proof.attempt(way)):
            return None
        lawlike = not self.allowed.isdisjoint((UNDEFINED, OVERLOADED))
        return Proved(
            "proved",
            "true wherever it is defined" if lawlike else "no application of it goes wrong",
            method,
            claims=[problem.claim for problem in self.proof.problems],
        )

    def enumerate(self, fuel: int) -> Verdict | None:
        proved = self.prove(lambda problem: problem.prove_by_enumeration(fuel))
        return proved or self.refute("enumeration", lambda problem: problem.enumerated)

    def look_for_a_wrong_application(self, effort: Effort) -> None:
        if not self.finding and effort not in self._efforts:
            self._efforts.append(effort)
            self.finding = self.applied(lambda finder: finder.find(effort, self.allowed))

    def cross_check(self) -> None:
        """A proof that leans on a reading of guards must first get past the applier."""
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

    def _about_capture(self) -> str:
        """What makes many a plain law hard, or false."""
        nodes = (node for problem in self.proof.problems[:1] for node in problem.claim.walk())
        pairs = (
            (x.text, node.text)
            for node in nodes
            if node.op == "meta" and node.text in free_in(self.plain[0].formulas[:-1])
            for x in node.args
            if x.op == "id"
        )
        hints = (
            f"`{j}` may mention the bound `{x}`: if it must not, add {x}\\{j}" for x, j in pairs
        )
        return next(hints, "")

    def undecided(self, late: bool) -> Verdict:
        if self.unread:
            guards = ", ".join(dict.fromkeys(self.unread))
            cause = f"not proved without the guard {guards}, which has no meaning here"
            return Verdict("unsupported", cause)
        cases, met = (sum(getattr(p, count) for p in self.plain) for count in ("cases", "met"))
        bounds = f"sets of up to about {LARGEST_SET} elements, and numbers near 0 or near its own"
        outcome = "met the antecedents" if self.plain[0].formulas[1:] else "could be evaluated"
        parts = [
            "timed out" * late,
            self.proof.obstacle and f"not proved, since {self.proof.obstacle}",
            self._about_capture(),
            f"{met:,} of {cases:,} cases {outcome}, with {bounds}",
        ]
        return Verdict("unrefuted", "; ".join(filter(None, parts)))

    def decide(self, attempts: tuple[_Attempt, ...]) -> Verdict:
        try:
            found = next(filter(None, (attempt(self) for attempt in attempts)), None)
            return found or self.undecided(late=False)
        except OutOfTime:
            return self.unguarded() or self.undecided(late=True)


def _refute(method: str, search: _Search, over_integers: bool = False) -> _Attempt:
    return lambda check: check.refute(method, search, over_integers)


def _refute_by_infinite_sets(effort: int) -> _Attempt:
    return lambda check: check.refute_by_infinite_sets(effort)


def _prove(way: Callable[[Problem], bool]) -> _Attempt:
    return lambda check: check.prove(way)


def _enumerate(fuel: int, if_closed: int) -> _Attempt:
    return lambda check: check.enumerate(fuel if check.plain[0].claim.free else if_closed)


def _guided(cases: int) -> _Search:
    return lambda problem: problem.guided_counterexample(cases)


QUICK_ATTEMPTS: tuple[_Attempt, ...] = (
    _refute("enumeration", Problem.small_counterexample),
    Check.cross_check,
    _prove(Problem.prove_at_once),
    _refute("enumeration", Problem.crowded_counterexample),
    Check.refute_unfolded,
    _enumerate(3000, if_closed=3_000_000),
    Check.misapply_if_plainly_true,
    _refute("hypothesis", _guided(200)),
    _prove(Problem.prove_a_long_conjunction),
    _prove(Problem.prove_once_more),
    _refute_by_infinite_sets(infinite.BRIEF),
    _prove(Problem.prove_quickly),
)
ATTEMPTS: tuple[_Attempt, ...] = (
    *QUICK_ATTEMPTS,
    _refute("z3", Problem.solver_counterexample),
    _prove(lambda problem: problem.prove_by_a_principle(FEW_QUERIES)),
    _prove(Problem.prove_in_parts),
    _refute("hypothesis", _guided(1500)),
    _refute_by_infinite_sets(infinite.LONGER),
    _refute("enumeration", Problem.swept_counterexample),
    _refute("hypothesis", _guided(200), over_integers=True),
    Check.refute_by_a_witness,
    _refute_by_infinite_sets(infinite.THOROUGH),
    Check.misapply,
    _enumerate(300_000, if_closed=0),
    _prove(Problem.prove_unfolded_thoroughly),
    _prove(Problem.prove_by_a_principle),
    _refute("z3", Problem.counterexample_by_proof),
    _prove(Problem.prove_thoroughly),
)
