"""The verdict on one inference rule."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain

from bmeta.checker.verdicts import Proved, Verdict, grounds_of
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.engine import prove
from bmeta.decide.limits import LARGEST_SET, STEADY, THOROUGH, Budget
from bmeta.decide.portfolio import Z3, select
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.infinite import evidence
from bmeta.decide.refuters.infinite.judge import InfiniteCounterexample
from bmeta.decide.refuters.infinite.search import ClosedTermSearch
from bmeta.decide.schemas.cases import Case, cases_of, check_types, with_types
from bmeta.decide.schemas.conditions import CaseProver, needless, pointless, repairs, written
from bmeta.decide.schemas.refutation import InstanceSearch, Refutation, Tally
from bmeta.notation.errors import NotationError
from bmeta.notation.printer import print_node
from bmeta.notation.schema import Claim, Schema
from bmeta.notation.scope import Scope
from bmeta.notation.syntax import Node, conjunction, identifier, implication, join, make
from bmeta.notation.types import BIG, given, set_of
from bmeta.oracles.definedness import conditions
from bmeta.oracles.evaluation.evaluator import Evaluator


def _proof_of(premise: Claim) -> str:
    """Says what proves a premise that Z3 has proved: the kernel, if it can."""
    from bmeta.kernel import Sequent
    from bmeta.prover.search import automatic

    try:
        *g, p = Scope().written(premise.formulas)
    except NotationError:
        return "proved by Z3"
    theorem = automatic.prove(goal := Sequent(tuple(g), p), 0.5, rounds=20)
    return "proved by the kernel" if theorem and theorem.sequent == goal else "proved by Z3"


def certificate(found: Refutation, method: str) -> Verdict:
    shown = {name: leader for name, leader in found.case.same.items() if leader != name}
    values = dict(shown)
    for name in (name for name in found.case.schema.sorts if name in found.instance):
        terms = found.instance[name]
        terms = terms if isinstance(terms, tuple) else (terms,)
        shown[name] = ", ".join(map(print_node, terms)) or "(none)"
        values[name] = print_node(join("and", terms)) if terms else "btrue"
    *premises, conclusion = found.claims
    false = " ".join(Evaluator(implication(conclusion.formulas)).falsity(found.model))
    width = min(max(len(str(claim)) for claim in found.claims), 60)
    assignments = "     ".join(f"{name} := {text}" for name, text in shown.items())
    details = [("with", assignments)] if shown else []
    details += [("premise", f"{premise!s:{width}}   {_proof_of(premise)}") for premise in premises]
    details.append(("conclusion", f"{conclusion!s:{width}}   {false}"))
    message = f"the instance {conclusion} is {false}"
    return Verdict("refuted", message, method, {**values, **found.model.value_texts()}, details)


def _richer(case: Case) -> Iterator[Case]:
    """Tries richer types, at which more instances of a premise with no `hyps` are valid."""
    for change in (lambda _: BIG, set_of) if case.schema.premises else ():
        if (richer := with_types(case, change)).claims != case.claims:
            yield richer


def _mentioning_nothing(node: Node) -> Node:
    """Turns each metavariable into a name for a closed term, which meets every side condition."""
    return identifier(node.text, node.type) if node.op == "meta" else node.map(_mentioning_nothing)


def _infinite_certificate(case: Case, found: InfiniteCounterexample) -> Verdict:
    same = {name: leader for name, leader in case.same.items() if leader != name}
    where, values = evidence.falsity_of(found), {**same, **evidence.value_texts(found)}
    rows = [("with", f"{name} := {leader}") for name, leader in same.items()]
    rows += [where, *evidence.grounds(found)]
    return Verdict("refuted", " ".join(where), evidence.method_of(found), values, rows)


def _reading(refuted: Case, cases: list[Case]) -> list[tuple[str, str]]:
    """Says so if `*` or `-` was read on numbers, and has a reading on sets too."""

    def on_numbers(case: Case) -> int:
        return sum(n.op in ("multiply", "subtract") for f in case.formulas for n in f.walk())

    if on_numbers(refuted) > min(on_numbers(c) for c in cases if c.same == refuted.same):
        return [("reading", "`*` or `-` on integers; a hypothesis such as S <: S says sets")]
    return []


def _with_big_unknown(case: Case) -> Case:
    """Reads BIG as some set that has each named element, and not as the whole of its type."""

    def unknown(node: Node) -> Node:
        return identifier("?BIG", node.type) if node.op == "BIG" else node.map(unknown)

    named = [node for formula in case.formulas for node in formula.walk() if node.op == "big"]
    members = [make("in", node, identifier("?BIG", set_of(BIG))) for node in dict.fromkeys(named)]
    claims = [
        Claim((*members, *map(unknown, claim.hypotheses)), unknown(claim.conclusion))
        for claim in case.claims
    ]
    return replace(case, claims=tuple(claims))


def _warnings(schema: Schema, cases: list[Case], prover: CaseProver) -> Iterator[str]:
    """Warns if a proved rule may say less than it seems to."""
    needs = [conditions(implication(case.claims[-1].formulas)) for case in cases]
    undefined = (Problem([make("not", conjunction(n))], prover.clock) for n in needs)
    if all(needs) and all(prove(problem, select(STEADY, Z3)) for problem in undefined):
        yield "its conclusion is never defined, so it says nothing"
    if any(node.op == "BIG" for node in schema.nodes()) and not all(
        prover.proves_case(_with_big_unknown(case)) for case in cases
    ):
        yield "it may hold only because BIG is a whole type, which the untyped kernel does not know"
    for condition in needless(schema, prover):
        yield f"the side condition {condition} is not needed"


class _SchemaCheck:
    """Each method is one step, and returns a verdict if it reaches one."""

    def __init__(self, schema: Schema, clock: Clock) -> None:
        self.schema, self.clock = schema, clock
        self.prover, self.tally = CaseProver(clock), Tally()
        self.cases: list[Case] = []
        self.unproved: list[Case] = []

    def prove(self, last: Budget) -> Verdict | None:
        if not self.cases:
            for case in cases_of(self.schema):
                self.clock.left()
                self.cases.append(case)
        if not self.cases:
            cause = "no instance has a type once substitutions are carried out"
            return Verdict("unsupported", cause)
        proofs = [self.prover.proves_case(case, last) for case in self.cases]
        self.unproved = [case for case, proof in zip(self.cases, proofs, strict=True) if not proof]
        if self.unproved:
            return None
        return Proved.by([*filter(None, proofs)], "holds for every well-typed instance")

    def _refute(
        self, way: Callable[[InstanceSearch], Refutation | None], method: str, richer: bool = False
    ) -> Verdict | None:
        # With a single given set, more terms fit together and counterexamples are simpler.
        cases: Iterable[Case] = (with_types(case, lambda _: given("A")) for case in self.unproved)
        for case in chain.from_iterable(map(_richer, cases)) if richer else cases:
            if found := way(search := InstanceSearch(case, self.clock, self.tally)):
                with suppress(OutOfTime):
                    while smaller := search.smaller_than(found):
                        found = smaller
                verdict = certificate(found, method)
                verdict.details += _reading(found.case, self.cases)
                verdict.repairs = self._repairs()
                return verdict
        return None

    def _repairs(self) -> list[str]:
        found = []
        with suppress(OutOfTime):
            for repair in repairs(self.schema, self.prover):
                found.append(repair)
        return [written(one) for one in sorted(found, key=partial(pointless, self.schema))]

    def refute_by_infinite_sets(self) -> Verdict | None:
        for case in () if self.schema.premises else self.unproved:
            search = ClosedTermSearch([*map(_mentioning_nothing, case.formulas)], self.clock)
            for found in search.counterexamples(STEADY.infinite_steps // len(self.unproved)):
                return _infinite_certificate(case, found)
        return None

    def steps(self) -> list[tuple[Budget, str, Callable[[], Verdict | None]]]:
        """Lists the steps. A schema is refuted by an instance, so it has refuters of its own."""
        smallest = partial(self._refute, InstanceSearch.smallest_first, "enumeration")
        at_random = partial(self._refute, InstanceSearch.at_random, "hypothesis")
        by_solver = partial(self._refute, InstanceSearch.by_solver, "z3")
        return [
            (STEADY, Z3.name, partial(self.prove, STEADY)),
            (STEADY, "smallest instances", smallest),
            (STEADY, "infinite models", self.refute_by_infinite_sets),
            (STEADY, "instances at richer types", partial(smallest, richer=True)),
            (THOROUGH, "random instances", at_random),
            (THOROUGH, "instances with Z3's models", by_solver),
            (THOROUGH, Z3.name, partial(self.prove, THOROUGH)),
        ]

    def undecided(self, cause: str = "") -> Verdict:
        tally = self.tally
        tried = f"{tally.instances} instances were tried"
        if self.schema.premises:
            tried = f"{tally.met_premises} of {tally.instances} instances met the premises"
        return Verdict(
            "unrefuted", f"{cause}{tried}, in some models of up to {LARGEST_SET} elements"
        )


def check_schema(schema: Schema, clock: Clock) -> Verdict:
    check_types(schema)
    check = _SchemaCheck(schema, clock)
    try:
        for budget, name, step in check.steps():
            with clock.attempt(budget.name, name) as attempt:
                if verdict := step():
                    attempt.outcome, attempt.rests_on = verdict.verdict, grounds_of(verdict)
                    break
        else:
            return check.undecided()
    except OutOfTime:
        return check.undecided("timed out; ")
    if verdict.verdict == "proved":
        with suppress(OutOfTime), clock.attempt("after", "warnings"):
            for warning in _warnings(schema, check.cases, check.prover):
                verdict.warnings.append(warning)
    return verdict
