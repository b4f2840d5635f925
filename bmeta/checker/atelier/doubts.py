"""Warnings about a rule that may say less than it seems to, or something else."""

from collections.abc import Iterator, Sequence

from bmeta.atelier.jokers import letters_in
from bmeta.atelier.normal_form import normalised
from bmeta.atelier.rules import SHOWS, Guard, TheoryRule, in_sequence
from bmeta.checker.atelier.proof.order import ever_given
from bmeta.decide.engine import Step, prove
from bmeta.decide.limits import WARNINGS
from bmeta.decide.portfolio import ALL_CASES, UNFOLDED_Z3, Z3_ON_ALL
from bmeta.decide.problem import Problem
from bmeta.decide.unfolding.claims import unfolded_forms
from bmeta.notation.printer import excerpt
from bmeta.notation.syntax import Node, conjunction, make, split
from bmeta.oracles.definedness import conditions


def dead_jokers(rule: TheoryRule) -> Iterator[str]:
    shown = [guard.args[0] for guard in rule.guards if guard.name == SHOWS]
    if dead := sorted(letters_in(rule.consequent, *rule.predicates, *shown) - ever_given(rule)):
        subject = (
            f"{dead[0]} is a dead joker" if len(dead) == 1 else f"{', '.join(dead)} are dead jokers"
        )
        yield f"{subject}: what no match or guard gives a value enters the proof as a name"


def _sought(rule: TheoryRule) -> list[Node]:
    required = [a for a in in_sequence(rule.antecedents) if isinstance(a, Guard) and a.args]
    hypotheses = [guard.args[0] for guard in required if guard.name == "binhyp"]
    return hypotheses + rule.predicates if rule.forward else hypotheses


def normalisation(rule: TheoryRule) -> Iterator[str]:
    if rule.as_written:
        for pattern in (*_sought(rule), *filter(None, [rule.pattern])):
            if (normal := normalised(pattern)) != pattern:
                yield (
                    f"it never applies: goals are normalised and PatchProver is not, so write "
                    f"{excerpt(normal)} for {excerpt(pattern)}"
                )
        return
    for test in (
        t for g in rule.guards if g.name == "btest" and g.args for t in split("and", g.args[0])
    ):
        if test.op in ("less", "greater"):
            yield (
                f"btest never passes on {excerpt(test)}, which normalisation turns into "
                f"{excerpt(normalised(test))}: use <="
            )
    for hypothesis in _sought(rule):
        if hypothesis.op != "and" and (normal := normalised(hypothesis)).op == "and":
            yield (
                f"it may never apply: normalisation turns {excerpt(hypothesis)} into "
                f"{excerpt(normal)}, and each conjunct is a hypothesis of its own"
            )


def emptiness(problems: Sequence[Problem]) -> Iterator[str]:
    """Warns if a rule that no case has met can be shown to say nothing."""

    def follows(problem: Problem, consequent: Node) -> bool:
        claim = problem.concluding(consequent)
        units = [UNFOLDED_Z3] if unfolded_forms(claim, WARNINGS) else [ALL_CASES, Z3_ON_ALL]
        return bool(prove(claim, [Step(unit, WARNINGS) for unit in units]))

    def is_never_defined(problem: Problem) -> bool:
        needed = conditions(problem.consequent)
        return bool(needed) and follows(problem, make("not", conjunction(needed)))

    if all(p.antecedents and follows(p, Node("bfalse")) for p in problems):
        yield "its antecedents can never hold"
    elif all(is_never_defined(p) for p in problems):
        yield "its consequent is never defined"


def has_an_identity(claim: Node) -> bool:
    """Says whether it may take zero steps of a relation, on whose result tools disagree."""
    return any(
        node.op == "closure"
        or (node.op == "iterate" and (node.args[1].op != "number" or node.args[1].text == "0"))
        for node in claim.walk()
    )


def about_identity(other_verdict: str) -> str:
    depends = "may depend" if other_verdict == "unrefuted" else "depends"
    return (
        f"the verdict {depends} on closure(r) and iterate(r, 0) having the identity on the whole "
        f"type: with that on dom(r) \\/ ran(r) alone, the rule is {other_verdict}"
    )
