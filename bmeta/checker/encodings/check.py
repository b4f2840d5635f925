"""The verdict on one inference rule."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from bmeta.checker.verdicts import Proved, Verdict
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.refuters.infinite import evidence
from bmeta.decide.refuters.infinite import search as infinite
from bmeta.decide.schemas.cases import Case, cases_of, check_types, with_types
from bmeta.decide.schemas.conditions import Prover, needless, pointless, repairs, written
from bmeta.decide.schemas.refutation import LARGEST_SET, Refutation, Search, Tally
from bmeta.notation.errors import NotationError
from bmeta.notation.printer import print_node
from bmeta.notation.schema import Claim, Schema
from bmeta.notation.scope import Scope
from bmeta.notation.syntax import Node, conjunction, identifier, implication, join, make
from bmeta.notation.types import BIG, given, set_of
from bmeta.oracles.definedness import conditions
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.smt.proof import QUICK, THOROUGH, z3_proves

_METHODS = {
    "enumeration": Search.smallest_first,
    "hypothesis": Search.at_random,
    "z3": Search.by_solver,
}


def _proof_of(premise: Claim) -> str:
    """Z3 has proved it; a kernel derivation is worth more."""
    from bmeta.kernel import Sequent
    from bmeta.prover.search.automatic import prove

    try:
        *g, p = Scope().written(premise.formulas)
    except NotationError:
        return "proved by Z3"
    theorem = prove(goal := Sequent(tuple(g), p), 0.5, rounds=20)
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
    details = [("with", "     ".join(f"{name} := {text}" for name, text in shown.items()))] * bool(
        shown
    )
    details += [("premise", f"{premise!s:{width}}   {_proof_of(premise)}") for premise in premises]
    details.append(("conclusion", f"{conclusion!s:{width}}   {false}"))
    message = f"the instance {conclusion} is {false}"
    return Verdict("refuted", message, method, {**values, **found.model.value_texts()}, details)


def _searches(cases: list[Case], clock: Clock, tally: Tally) -> Iterator[tuple[Search, str]]:
    # With a single given set, more terms fit together and counterexamples are simpler.
    cases, searches = [with_types(case, lambda _: given("A")) for case in cases], []
    for case in cases:
        searches.append(Search(case, clock, tally))
        yield searches[-1], "enumeration"
    # A premise with no `hyps` must be valid alone, which more terms are at richer types.
    for case in cases if cases[0].schema.premises else ():
        for change in (lambda _: BIG, set_of):
            if (richer := with_types(case, change)).claims != case.claims:
                yield Search(richer, clock, tally), "enumeration"
    yield from ((search, method) for method in ("hypothesis", "z3") for search in searches)


def _first_refutation(searches: Iterable[tuple[Search, str]]) -> tuple[Refutation, str] | None:
    for search, method in searches:
        if found := _METHODS[method](search):
            with suppress(OutOfTime):
                while smaller := search.smaller_than(found):
                    found = smaller
            return found, method
    return None


def find_refutation(cases: list[Case], clock: Clock, tally: Tally) -> tuple[Refutation, str] | None:
    """A shrunk refutation, and how it was found."""
    return _first_refutation(_searches(cases, clock, tally))


def _mentioning_nothing(node: Node) -> Node:
    """Each metavariable as a name for a closed term, which meets every side condition."""
    return identifier(node.text, node.type) if node.op == "meta" else node.map(_mentioning_nothing)


def _infinite_refutation(cases: list[Case], clock: Clock) -> Verdict | None:
    """For a rule without premises."""
    for case in cases:
        search = infinite.Search([*map(_mentioning_nothing, case.formulas)], clock)
        for found in search.counterexamples(infinite.LONGER // len(cases)):
            same = {name: leader for name, leader in case.same.items() if leader != name}
            where, values = evidence.falsity_of(found), {**same, **evidence.value_texts(found)}
            rows = [("with", f"{name} := {leader}") for name, leader in same.items()]
            rows += [where, *evidence.grounds(found)]
            return Verdict("refuted", " ".join(where), evidence.method_of(found), values, rows)
    return None


def _reading(refuted: Case, cases: list[Case]) -> list[tuple[str, str]]:
    """Says so if `*` or `-` was read on numbers, and has a reading on sets too."""

    def on_numbers(case: Case) -> int:
        return sum(n.op in ("multiply", "subtract") for f in case.formulas for n in f.walk())

    ambiguous = on_numbers(refuted) > min(on_numbers(c) for c in cases if c.same == refuted.same)
    return [
        ("reading", "`*` or `-` on integers; a hypothesis such as S <: S says sets")
    ] * ambiguous


def _with_big_unknown(case: Case) -> Case:
    """BIG as some set that has each named element, and not as the whole of its type."""

    def opened(node: Node) -> Node:
        return identifier("?BIG", node.type) if node.op == "BIG" else node.map(opened)

    named = [node for formula in case.formulas for node in formula.walk() if node.op == "big"]
    members = [make("in", node, identifier("?BIG", set_of(BIG))) for node in dict.fromkeys(named)]
    claims = [
        Claim((*members, *map(opened, claim.hypotheses)), opened(claim.conclusion))
        for claim in case.claims
    ]
    return replace(case, claims=tuple(claims))


def _warnings(schema: Schema, cases: list[Case], prover: Prover) -> Iterator[str]:
    """About a proved rule that may say less than it seems to."""
    needs = [conditions(implication(case.claims[-1].formulas)) for case in cases]
    if all(n and z3_proves(make("not", conjunction(n)), QUICK, prover.clock.left) for n in needs):
        yield "its conclusion is never defined, so it says nothing"
    if any(node.op == "BIG" for node in schema.nodes()) and not all(
        prover.proves_case(_with_big_unknown(case)) for case in cases
    ):
        yield "it may hold only because BIG is a whole type, which the untyped kernel does not know"
    for condition in needless(schema, prover):
        yield f"the side condition {condition} is not needed"


def check_schema(schema: Schema, clock: Clock) -> Verdict:
    check_types(schema)
    prover, tally, late = Prover(clock), Tally(), ""
    try:
        cases = [(case, prover.proves_case(case)) for case in cases_of(schema)]
        if not cases:
            return Verdict(
                "unsupported", "no instance has a type once substitutions are carried out"
            )
        unproved = [case for case, proved in cases if not proved]
        searches = _searches(unproved, clock, tally) if unproved else iter(())
        refutation = _first_refutation(islice(searches, len(unproved)))  # the smallest instances
        if not (refutation or schema.premises) and (
            refuted := _infinite_refutation(unproved, clock)
        ):
            return refuted
        if refutation := refutation or _first_refutation(searches):
            verdict, found = certificate(*refutation), []
            verdict.details += _reading(refutation[0].case, [case for case, _ in cases])
            with suppress(OutOfTime):
                for repair in repairs(schema, prover):
                    found.append(repair)
            found.sort(key=lambda added: pointless(schema, added))
            verdict.repairs = [written(repair) for repair in found]
            return verdict
        if all(prover.proves_case(case, THOROUGH) for case in unproved):
            claims = [case.obligation() for case, _ in cases]
            verdict = Proved("proved", "holds for every well-typed instance", "z3", claims=claims)
            with suppress(OutOfTime):
                for warning in _warnings(schema, [case for case, _ in cases], prover):
                    verdict.warnings.append(warning)
            return verdict
    except OutOfTime:
        late = "timed out; "
    met = f"{tally.met_premises} of {tally.instances} instances met the premises"
    met = met if schema.premises else f"{tally.instances} instances were tried"
    return Verdict("unrefuted", f"{late}{met}, in some models of up to {LARGEST_SET} elements")
