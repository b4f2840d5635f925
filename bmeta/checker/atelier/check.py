"""Takes one Atelier B rule through the portfolio, until a step gives it a verdict.

A rule has two sets of problems. Its *laws* say that it is true for any values of its jokers, and
its *obligations* that no application of it goes wrong. For most rules they are the same.

    every obligation is proved                                          proved
    a law has a counterexample, which the guards let the prover use     refuted
    the applier makes a wrong application, and no law is refuted        unguarded
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice
from typing import TypeVar

from bmeta.atelier.jokers import is_joker
from bmeta.atelier.rules import PRINTS, TheoryRule
from bmeta.atelier.spelling import Unsupported
from bmeta.checker.atelier import findings
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.infinite import can_be_applied
from bmeta.checker.atelier.kinds import OVERLOADED, UNDEFINED, Kinds
from bmeta.checker.atelier.proof.attempts import RuleProof
from bmeta.checker.atelier.proof.obligations import plain_claims
from bmeta.checker.atelier.repairs import repair
from bmeta.checker.atelier.search.finder import Finder, Finding
from bmeta.checker.verdicts import Proved, Verdict, grounds_of
from bmeta.decide import limits
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.engine import Misapplier, Step, counterexamples, proof_of, prove
from bmeta.decide.limits import LARGEST_SET, QUICK, Budget
from bmeta.decide.problem import Problems
from bmeta.decide.provers.interface import Prover
from bmeta.decide.refuters.interface import Counterexample, Refuter
from bmeta.notation.schema import NOT_FREE
from bmeta.notation.syntax import free_in
from bmeta.oracles.evaluation.model import Model

_Found = TypeVar("_Found")


class Check:
    """One rule on its way to a verdict. It shares the progress made on the `known` problems."""

    def __init__(
        self,
        rule: TheoryRule,
        context: Context,
        allowed: Kinds,
        clock: Clock,
        known: Problems | None = None,
    ) -> None:
        self.rule, self.context, self.allowed, self.clock = rule, context, allowed, clock
        self.known = known or Problems(clock, context.constants)
        self.laws = [
            *map(self.known.of, islice(plain_claims(rule, context), limits.READINGS_OF_A_RULE + 1))
        ]
        self.proof = RuleProof(rule, context, allowed, self.known)
        self.unknown_guards = [guard.name for guard in rule.guards if guard.unread is not None]
        self.finding: Finding | None = None  # a wrong application, of no kind that is allowed
        self.counterexample: Model | None = None
        self._searched: set[Budget] = set()

    def decide(self, steps: Iterable[Step]) -> Verdict:
        try:
            for step in steps:
                with self.clock.attempt(step.budget.name, step.unit.name) as attempt:
                    before = self._progress()
                    if verdict := self._take(step):
                        attempt.outcome, attempt.rests_on = verdict.verdict, grounds_of(verdict)
                        break
                    attempt.outcome = ", ".join(sorted(self._progress() - before))
            else:
                verdict = self._unguarded() or self._undecided()
        except OutOfTime:
            verdict = self._unguarded() or self._undecided("timed out")
        if verdict.verdict == "unguarded":
            verdict.repairs = self._guards_to_add()
        return verdict

    def _progress(self) -> set[str]:
        """Names what is known short of a verdict, for `--explain`."""
        known = {"true as a law": self._is_a_law(), "found one": self.finding}
        return {text for text, holds in known.items() if holds}

    def _take(self, step: Step) -> Verdict | None:
        verdict = None
        match step.unit:
            case Prover():
                verdict = self._prove(step)
            case Refuter():
                verdict = self._refute(step)
            case Misapplier(only_if_true=waits):
                if self._may_be_misapplied() and (self._is_a_law() or not waits):
                    self._seek_a_wrong_application(step.budget)
        # Until the laws are proved, values may yet refute the rule, which would say more.
        return verdict or (self._unguarded() if self._is_a_law() else None)

    def _is_a_law(self) -> bool:
        return all(map(proof_of, self.laws))

    def _prove(self, step: Step) -> Verdict | None:
        if (
            not self.finding
            and (proofs := self.proof.attempt([step]))
            and self.survives_the_applier()
        ):
            if self.allowed.isdisjoint((UNDEFINED, OVERLOADED)):
                return Proved.by(proofs, "no application of it goes wrong")
            return Proved.by(proofs, "true wherever it is defined")
        # A law that is proved spares the refuters their work.
        for law in self.laws:
            if not prove(law, [step]):
                break
        return None

    def survives_the_applier(self) -> bool:
        """Seeks a wrong application, if the rule's proof leans on a reading of its guards."""
        if any(guard.name not in (PRINTS, NOT_FREE) for guard in self.rule.guards):
            self._seek_a_wrong_application(QUICK)
        return not self.finding

    def _refute(self, step: Step) -> Verdict | None:
        for law in () if self.unknown_guards else self.laws:
            for found in counterexamples(law, [step]):
                if isinstance(found, Counterexample):
                    if verdict := self._if_the_guards_allow(found):
                        return verdict
                elif not self._is_guarded or self.applied(partial(can_be_applied, found=found)):
                    return findings.infinite_refutation(law, found, self.context)
        return None

    def _if_the_guards_allow(self, found: Counterexample) -> Verdict | None:
        for model in found.smallest_first():
            if self._is_guarded:
                if not (application := self.applied(partial(Finder.realise, model=model))):
                    continue
                self.finding = application
                if application.spelt_out:  # then the values do not tell what the jokers matched
                    return self._unguarded()
            self.counterexample = model
            named = self.rule.free
            return findings.refutation(found.problem, model, found.method, self.context, named)
        return None

    def _may_be_misapplied(self) -> bool:
        return bool(self.rule.guards) or self.proof.problems != self.laws

    def _seek_a_wrong_application(self, budget: Budget) -> None:
        if not self.finding and budget not in self._searched:
            self._searched.add(budget)
            self.finding = self.applied(lambda finder: finder.find(budget, self.allowed))

    @cached_property
    def finder(self) -> Finder:
        return Finder(self.rule, self.context, self.clock)

    @property
    def _is_guarded(self) -> bool:
        return any(guard.name != PRINTS for guard in self.rule.guards)

    def applied(self, search: Callable[[Finder], _Found]) -> _Found | None:
        """Runs a search with the applier, unless the rule has a guard of unknown meaning.

        Such a guard may be dropped to prove a rule, but never to refute it.
        """
        try:
            return None if self.unknown_guards else search(self.finder)
        except Unsupported as guard:
            self.unknown_guards.append(str(guard))
            return None

    def _unguarded(self) -> Verdict | None:
        if not self.finding:
            return None
        formulas = [formula for law in self.laws[:1] for formula in law.formulas]
        constants = {name for name in free_in(formulas) if not is_joker(name)}
        return findings.misapplication(self.finding, constants, self.context)

    def _guards_to_add(self) -> list[str]:
        """Returns the repair of an unguarded rule, if one is found in time."""
        with suppress(OutOfTime), self.clock.attempt("after", "guards to add"):
            kinds = self.finding.kinds if self.finding else ()
            if text := repair(self.rule, kinds, self.context, self.allowed, self.known):
                return [text]
        return []

    def _hints_about_capture(self) -> Iterator[str]:
        """Names each joker that may mention a bound variable, which makes many a law hard."""
        assumed = free_in(self.laws[0].antecedents)
        for node in (node for problem in self.proof.problems[:1] for node in problem.claim.walk()):
            if node.op == "meta" and (joker := node.text) in assumed:
                for x in (arg.text for arg in node.args if arg.op == "id"):
                    yield f"`{joker}` may mention the bound `{x}`: if it must not, add {x}\\{joker}"

    def _undecided(self, *causes: str) -> Verdict:
        if self.unknown_guards:
            guards = ", ".join(dict.fromkeys(self.unknown_guards))
            cause = f"not proved without the guard {guards}, which has no meaning here"
            return Verdict("unsupported", cause)
        parts = list(causes)
        if self.proof.obstacle:
            parts.append(f"not proved, since {self.proof.obstacle}")
        parts += islice(self._hints_about_capture(), 1)
        cases, met = sum(law.cases for law in self.laws), sum(law.met for law in self.laws)
        outcome = "met the antecedents" if self.laws[0].antecedents else "could be evaluated"
        bounds = f"sets of up to about {LARGEST_SET} elements, and numbers near 0 or near its own"
        parts.append(f"{met:,} of {cases:,} cases {outcome}, with {bounds}")
        return Verdict("unrefuted", "; ".join(parts))
