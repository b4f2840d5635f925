"""Saved proofs come back as they were, and no alteration makes one prove a falsehood."""

import json
from contextlib import suppress

from hypothesis import given

from bmeta import kernel as k
from bmeta.notation.storage import TableReader
from bmeta.oracles.evaluation.values import Unknown
from bmeta.oracles.smt.skeleton import propositionally_valid
from bmeta.prover import StorageError, dump_proof, load_proof
from bmeta.strategies import derivations, model_lists
from bmeta.strategies.forward import PROPOSITIONAL_RULES
from bmeta.strategies.tape import decoded
from bmeta.testing import assert_holds, effort, provided
from bmeta.testing.marks import Vacuous

alterations = decoded(
    lambda tape: tuple((tape.below(255), tape.below(60), tape.below(255)) for _ in range(20)), 60
)


@effort(0.5)
@given(derivations())
def test_a_saved_proof_loads_with_its_sharing(theorem):
    """load(save(th)) has the same steps, no more and no fewer"""
    loaded, _ = load_proof(dump_proof(theorem))
    steps = [[(step.rule, step.sequent) for step in k.steps(th)] for th in (loaded, theorem)]
    assert steps[0] == steps[1]


def altered(document, alteration):
    """Returns the document with one number, constructor or rule changed to another."""
    row_number, place, new = alteration
    rows = [row for table in ("steps", "terms", "contexts") for row in document[table] if row]
    row = rows[row_number % len(rows)]
    old = row[place % len(row)]
    words = list(k.RULES) if old in k.RULES else ["And", "Implies", "Eq", "In", "Not", "Q", "k"]
    row[place % len(row)] = new % (old + 2) if isinstance(old, int) else words[new % len(words)]
    return document


def established(document):
    """Finds what the loader lets through if a forger cuts the proof and restates its claim."""
    try:
        TableReader({**document, "steps": []})
    except StorageError:
        return []
    while True:
        try:
            reader = TableReader(document)
            break
        except StorageError:
            document["steps"].pop()
    with suppress(StorageError):
        claimed, _ = load_proof(json.dumps(document))
        assert claimed.conclusion == reader.terms[document["claim"][1]]
    return reader.steps


def forgeries(theorem, changes):
    """Finds the last new sequent that each change gives, alone or after the one before it."""
    text, known, found = dump_proof(theorem), {step.sequent for step in k.steps(theorem)}, []
    for place, change in enumerate(changes):
        document = altered(json.loads(text), change)
        if place % 4 == 3:
            altered(document, changes[place - 1])
        found += [step for step in established(document) if step.sequent not in known][-1:]
    return found


@effort(0.25)
@given(derivations(max_moves=4), alterations, model_lists())
def test_an_altered_proof_proves_nothing_false(theorem, changes, models):
    """Whatever replay accepts of an altered proof holds in models"""
    judged = False
    for forged in forgeries(theorem, changes):
        with suppress(Vacuous, Unknown):
            assert_holds(forged, models)
            judged = True
    provided(judged)


@effort(0.25)
@given(derivations(max_moves=4, propositional=True), alterations)
def test_an_altered_propositional_proof_stays_valid(theorem, changes):
    """Whatever replay accepts of an altered propositional proof, Z3 finds valid"""
    forged = [
        th
        for th in forgeries(theorem, changes)
        if all(step.rule in PROPOSITIONAL_RULES for step in k.steps(th))
    ]
    provided(bool(forged))
    assert all(map(propositionally_valid, forged))
