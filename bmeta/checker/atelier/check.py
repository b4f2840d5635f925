"""The verdict on one Atelier B rule: cheap ways to refute and to prove first, costly ones last."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice

from bmeta.atelier.syntax import Unsupported, Written
from bmeta.checker.atelier import assumptions, capture, findings, lists
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.guards import Meaning, interpret
from bmeta.checker.encodings.check import certificate, find_refutation
from bmeta.checker.verdicts import Verdict
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.problem import LARGEST_SET, Problem
from bmeta.decide.schemas.cases import cases_of
from bmeta.decide.schemas.conditions import Prover, repairs
from bmeta.decide.schemas.refutation import Refutation, Tally
from bmeta.notation.inference import readings
from bmeta.notation.priorities import Remark
from bmeta.notation.schema import NOT_FREE, Condition
from bmeta.notation.syntax import Node, conjunction, free_in, given_sets, make
from bmeta.oracles.definedness import conditions
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt.proof import QUICK, THOROUGH, attempts, z3_proves, z3_proves_in_parts

MOST_READINGS = 256
_SOME_FUEL, _MUCH_FUEL = 3000, 3_000_000
_Search = Callable[[Problem], Model | None]
_SMALL: list[tuple[str, _Search]] = [("enumeration", Problem.small_counterexample)]
_GUIDED: list[tuple[str, _Search]] = [("hypothesis", lambda p: p.guided_counterexample(200))]
_DEEP: list[tuple[str, _Search]] = [
    ("z3", Problem.solver_counterexample),
    ("hypothesis", lambda p: p.guided_counterexample(1500)),
    ("enumeration", Problem.swept_counterexample),
]


class _Obligation:
    """One reading that must be proved, and how far the attempts at it have got."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.method = problem, ""
        self.quick = attempts(problem.claim, QUICK, problem.clock.left)


class _Check:
    def __init__(self, meaning: Meaning, context: Context, clock: Clock) -> None:
        self.meaning, self.context, self.clock = meaning, context, clock
        self.moved, self.lists = assumptions.exposed_jokers(meaning), lists.list_jokers(meaning)
        self.too_many_readings = False
        self.formulas = self.in_context(assumptions.plainly(meaning))
        self.plain = self.problems(self.formulas)

    def in_context(self, formulas: list[Node]) -> list[Node]:
        return self.context.around(formulas, self.meaning.variables)

    def at_most(self, typed: Iterator[Sequence[Node]]) -> list[Problem]:
        problems = [
            Problem(list(map(assumptions.with_conditions, formulas)), self.clock)
            for formulas in islice(typed, MOST_READINGS + 1)
        ]
        self.too_many_readings |= len(problems) > MOST_READINGS
        return problems

    def problems(self, formulas: list[Node]) -> list[Problem]:
        return self.at_most(reading.formulas for reading in readings(formulas))

    @cached_property
    def broken_lists(self) -> list[str]:
        return [name for name in self.lists if lists.breaks_on_a_list(self.formulas, name)]

    @cached_property
    def obligations(self) -> list[_Obligation]:
        """The rule in its widest reading, which covers every application."""
        formulas = self.in_context(assumptions.widest(self.meaning))
        if self.lists and not self.broken_lists:
            free = sorted(free_in(formulas))
            listed = [name for name in free if name.removesuffix(assumptions.OUTSIDE) in self.lists]
            formulas = lists.with_lists(formulas, listed)
        if schema := capture.capture_schema(self.meaning, formulas):
            problems = self.at_most(case.claims[0].formulas for case in cases_of(schema))
        else:
            problems = self.plain if formulas == self.formulas else self.problems(formulas)
        return [_Obligation(problem) for problem in problems]

    def prove(self, method: str, attempt: Callable[[_Obligation], bool]) -> Verdict | None:
        if self.broken_lists or not self.obligations or self.too_many_readings:
            return None
        for obligation in self.obligations:
            if not obligation.method and attempt(obligation):
                obligation.method = method
            if not obligation.method and len(self.obligations) > 4:
                break
        methods = {obligation.method for obligation in self.obligations}
        if "" in methods:
            return None
        return Verdict("proved", "true wherever it is defined", max(methods))

    def prove_at_once(self) -> Verdict | None:
        return self.prove("z3", lambda obligation: next(obligation.quick, False))

    def enumerate(self, fuel: int) -> Verdict | None:
        found: list[tuple[Problem, Model]] = []

        def attempt(obligation: _Obligation) -> bool:
            outcome = obligation.problem.by_enumeration(fuel)
            if isinstance(outcome, Model) and obligation.problem in self.plain:
                found.append((obligation.problem, outcome))
            return outcome is True

        verdict = self.prove("enumeration", attempt)
        if found and not self.meaning.opaque:
            return findings.refutation(*found[0], "enumeration", self.context)
        return verdict

    def search(
        self, problems: list[Problem], ways: list[tuple[str, _Search]]
    ) -> tuple[Problem, Model, str] | None:
        for method, find in ways if not self.meaning.opaque else ():
            for problem in problems:
                if model := find(problem):
                    return problem, model, method
        return None

    def refute(self, ways: list[tuple[str, _Search]]) -> Verdict | None:
        proved = {o.problem for o in vars(self).get("obligations", ()) if o.method}
        found = self.search([problem for problem in self.plain if problem not in proved], ways)
        return found and findings.refutation(*found, self.context)

    def refute_over_integers(self) -> Verdict | None:
        generic = [problem for problem in self.plain if given_sets(problem.formulas)]
        found = self.search([problem.over_integers() for problem in generic], _GUIDED)
        return found and findings.refutation(*found, self.context)

    def misapply(self) -> Verdict | None:
        if self.meaning.opaque:
            return None
        taken = set(free_in(self.formulas))
        if self.broken_lists:
            met = any(problem.met for problem in self.plain)
            return findings.on_a_list(self.broken_lists, taken, None) if met else None
        if self.moved:
            moved = self.in_context(assumptions.plainly(self.meaning, self.moved))
            if found := self.search(self.problems(moved), _SMALL + _GUIDED + _DEEP[:1]):
                return findings.under_a_binder(*found[:2], self.moved, self.meaning)
        if self.lists:
            listed = self.problems(lists.with_lists(self.formulas, self.lists))
            if found := self.search(listed, _SMALL + _GUIDED):
                return findings.on_a_list(self.lists, taken, found[:2])
        return self.capture() or self.capture_under_a_binder()

    def false_instance(
        self, meaning: Meaning, formulas: list[Node]
    ) -> tuple[Refutation, str] | None:
        schema = capture.capture_schema(meaning, formulas)
        cases = list(islice(cases_of(schema), MOST_READINGS)) if schema else []
        return find_refutation(cases, self.clock, Tally()) if cases else None

    def capture_under_a_binder(self) -> Verdict | None:
        ways: list[tuple[tuple[str, ...], Meaning, list[Node]]] = [
            ((x,), *assumptions.under_a_binder_of(self.meaning, x))
            for x in assumptions.exposed_variables(self.meaning)
        ]
        if jokers := tuple(name for name in self.moved if name not in self.meaning.variables):
            ways.append((jokers, self.meaning, assumptions.plainly(self.meaning, jokers)))
        for moved, meaning, formulas in ways:
            if found := self.false_instance(meaning, self.in_context(formulas)):
                return findings.by_capture_under_a_binder(certificate(*found), moved, meaning)
        return None

    def capture(self) -> Verdict | None:
        if not (found := self.false_instance(self.meaning, self.formulas)):
            return None
        case, instance = found[0].case, found[0].instance
        missing = tuple(
            Condition(leader, NOT_FREE, x) for x, leader in case.same.items() if x != leader
        )
        missing += tuple(
            Condition(x, NOT_FREE, name)
            for name in instance
            for x in case.mentions[name]
            if x in instance[name].free
        )
        if not missing:  # no capture was needed, so the plain reading is false
            return None
        with suppress(OutOfTime):
            missing = next(repairs(case.schema, Prover(self.clock)), missing)
        return findings.by_capture(certificate(*found), missing)

    def plain_is_proved(self) -> bool:
        """Spares the deep search, where only a wider reading can be at fault."""
        wider = self.broken_lists or any(o.problem not in self.plain for o in self.obligations)
        return bool(wider) and all(
            next(attempts(p.claim, QUICK, self.clock.left), False) for p in self.plain
        )

    def decide(self) -> Verdict | None:
        return (
            self.refute(_SMALL)
            or self.prove_at_once()
            or self.enumerate(_SOME_FUEL if self.plain[0].claim.free else _MUCH_FUEL)
            or ((early := self.plain_is_proved()) and self.misapply())
            or self.refute(_GUIDED)
            or self.prove("z3", lambda obligation: any(obligation.quick))
            or self.refute(_DEEP)
            or self.refute_over_integers()
            or (None if early else self.misapply())
            or self.enumerate(_MUCH_FUEL // 10)
            or self.prove(
                "z3", lambda o: z3_proves_in_parts(o.problem.claim, QUICK, self.clock.left)
            )
            or self.prove("z3", lambda o: z3_proves(o.problem.claim, THOROUGH, self.clock.left))
        )

    def undecided(self, late: bool) -> Verdict:
        if self.meaning.opaque:
            guards = ", ".join(dict.fromkeys(self.meaning.opaque))
            return Verdict(
                "unsupported", f"not proved without the guard {guards}, which has no meaning here"
            )
        cases, met = (sum(getattr(p, count) for p in self.plain) for count in ("cases", "met"))
        bounds = f"sets of about {LARGEST_SET} elements, and numbers small or near the rule's own"
        message = f"{met:,} of {cases:,} cases met the antecedents, with {bounds}"
        if self.too_many_readings:
            message = f"more than {MOST_READINGS} readings; {message}"
        return Verdict("unrefuted", f"timed out; {message}" if late else message)

    def warnings(self) -> Iterator[str]:
        def never(problem: Problem, consequent: Node) -> bool:
            claim = Problem([*problem.formulas[:-1], consequent], self.clock)
            return claim.by_enumeration(_SOME_FUEL) is True or next(
                attempts(claim.claim, QUICK, self.clock.left), False
            )

        for x, y in dict.fromkeys(capture.overlaps(self.meaning, self.plain[0].formulas)):
            yield f"{x} is read as one variable; if it may match a list that has {y}, add {x}\\{y}"
        if not any(problem.met for problem in self.plain):
            widest = [obligation.problem for obligation in self.obligations] or self.plain
            if self.formulas[:-1] and all(never(p, Node("bfalse")) for p in widest):
                yield "its antecedents can never hold"
            elif all(
                never(p, make("not", conjunction(conditions(p.formulas[-1])))) for p in widest
            ):
                yield "its consequent is never defined"
        for problem in self.plain[:4] if self.meaning.consequent.op == "rewrite" else ():
            left, right = problem.formulas[-1].args
            if needed := conditions(right):
                gap = Problem(
                    [*problem.formulas[:-1], *conditions(left), conjunction(needed)], self.clock
                )
                if found := self.search([gap], _SMALL):
                    where = str(gap.shrunk(found[1])) or "it applies"
                    yield f"the left side is defined and the right is not, when {where}"
                    return


def is_proved_at_once(text: str) -> bool:
    """The first attempt at a proof, with no search before it that could hide a wrong one."""
    return _Check(interpret(Written(text, [])), Context(), Clock(60)).prove_at_once() is not None


def check_atelier_rule(text: str, remarks: list[Remark], context: Context, clock: Clock) -> Verdict:
    try:
        meaning = interpret(Written(text, remarks))
    except Unsupported as construct:
        return Verdict("unsupported", f"bmeta has no meaning for {construct}")
    check = _Check(meaning, context, clock)
    if meaning.never:
        return Verdict(
            "unrefuted",
            "it never applies",
            warnings=[f"its guards can never hold: {meaning.never}"],
        )
    try:
        verdict = check.decide() or check.undecided(late=False)
    except OutOfTime:
        return check.undecided(late=True)
    with suppress(OutOfTime):
        for warning in (
            check.warnings() if verdict.verdict in ("proved", "unrefuted", "unguarded") else ()
        ):
            verdict.warnings.append(warning)
    return verdict
