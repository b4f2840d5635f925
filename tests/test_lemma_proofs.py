"""Proves the lemmas that Z3 is given from the few that the docs list as assumed."""

import re
from itertools import islice
from pathlib import Path

import pytest

from bmeta.decide.clock import Clock
from bmeta.decide.limits import STEADY
from bmeta.decide.provers.tactics import induction
from bmeta.decide.provers.tactics.steps import antecedents, consequent, follows_stepwise
from bmeta.decide.provers.tactics.witnesses import with_witnesses
from bmeta.decide.terms import written
from bmeta.notation.inference import infer
from bmeta.notation.syntax import closed, free_types, identifier, implication, make
from bmeta.notation.types import INTEGER
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.definitions import template
from bmeta.oracles.smt import instances
from bmeta.oracles.smt.lemmas import LEMMAS
from bmeta.oracles.smt.proof import NegatedGoal, parts_of
from bmeta.oracles.substitution import substitute

pytestmark = pytest.mark.slow

TEXT = re.sub("(?m)^#.*", "", (Path(__file__).parent / "lemma_proofs.txt").read_text())
SCRIPTS = [block.split("\n  ") for block in re.split(r"\n+(?=\w)", TEXT.strip())]
PROOFS = {head.split()[0]: steps for head, *steps in SCRIPTS}
STATEMENTS = {
    **dict(head.split(" : ", 1) for head, *_ in SCRIPTS if " : " in head),
    **{name: lemma.statement for name, lemma in LEMMAS.items()},
}
ASSUMED = [name for name in LEMMAS if name not in PROOFS]


def instance(text, values, types):
    """Returns a guarded instance, for all values of the names that `types` lacks."""
    pairs = (value.split(" := ") for value in values.split(" ;; ") if value)
    proved = infer([template(text)]).formulas[0]  # with its own reading of `*` and `-`
    filled = substitute(proved, {name: template(term) for name, term in pairs})
    typed = where_defined(infer([filled], types).formulas[0])
    return closed(typed, typed.free - types.keys())


def by_induction(claim, step, types):
    _, name, *low = step.split(maxsplit=3)
    variable = identifier(name, types[name])
    if low:
        bound = written(low[1], INTEGER, **{x: identifier(x, t) for x, t in types.items()})
        return induction.on_a_number(claim, variable, bound).obligations, {}
    element = variable.type.element
    added = dict(zip("xy", element.args, strict=True)) if element.kind == "*" else {"e": element}
    assert added.keys().isdisjoint(types), "the new element must be new"
    member = written(" |-> ".join(added), element, **{x: identifier(x, added[x]) for x in added})
    infinite, empty, more = induction.on_a_set(claim, variable).obligations
    # Either form of the base will do. In the second, the instances still speak of the variable.
    is_empty = make("equal", variable, written("{}", variable.type))
    base = empty if z3_proves(empty) else implication([is_empty, claim])
    return (infinite, base, substitute(more, {"added": member})), added


def z3_proves(claim):
    return NegatedGoal(where_defined(claim), Clock(600).left).is_unsatisfiable(STEADY.effort, 3)


def holds(claim):
    return z3_proves(claim) or all(map(z3_proves, parts_of(claim)))


def is_proved(name, steps):
    statement = infer([template(STATEMENTS[name])]).formulas[0]
    claim, types = where_defined(statement), free_types([statement])
    obligations = [claim]
    if steps[:1] and steps[0].startswith("on "):
        obligations, added = by_induction(claim, steps[0], types)
        variable, steps, types = steps[0].split()[1], steps[1:], types | added
    facts, hypotheses = [], []
    for used, _, values in (step.partition(" ") for step in steps):
        if used == "hypothesis":
            assert added, "only an induction on a set has its hypothesis at the variable itself"
            assert f"{variable} := " not in values
            hypotheses.append(instance(STATEMENTS[name], values, types))
        else:
            facts.append(instance(STATEMENTS[used], values, types))
    *others, last = obligations
    goals = [implication([*facts, o]) for o in others] + [implication([*facts, *hypotheses, last])]
    return all(holds(goal) or follows_stepwise(goal, holds) or witnessed(goal) for goal in goals)


def witnessed(claim):
    tries = islice(with_witnesses(antecedents(claim), consequent(claim)), 12)
    return any(map(z3_proves, tries))


@pytest.fixture(autouse=True)
def no_lemma_comes_unasked(monkeypatch):
    monkeypatch.setattr(instances, "LEMMAS", {})


@pytest.mark.parametrize("name", PROOFS)
def test_it_follows_from_earlier_ones(name):
    earlier = {*ASSUMED, *list(PROOFS)[: list(PROOFS).index(name)], "on", "hypothesis"}
    assert {step.split()[0] for step in PROOFS[name]} <= earlier
    assert is_proved(name, PROOFS[name])


def test_a_proof_needs_its_steps():
    assert len(PROOFS) == len(SCRIPTS)
    assert not is_proved("card_of_empty", ["on a"])
    assert not is_proved("closure_of_transitive", [])


def test_the_docs_list_what_is_assumed():
    text = (Path(__file__).parents[1] / "docs" / "induction.md").read_text()
    listed = set(re.findall(r"`(\w+)`", text.partition("## What is assumed")[2]))
    assert listed & LEMMAS.keys() == set(ASSUMED)
