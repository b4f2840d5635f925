"""A damaged record is refused, with its place and its cause."""

import os
import random

import pytest
from record_samples import (
    COMPONENT,
    EXPRESSIONS,
    OVER_A,
    POINT,
    PREDICATES,
    UPDATE,
    A,
    P,
    Q,
    all_of,
    compared,
    goal,
    name,
    negated,
    number,
    obligation,
    pmi,
    pog,
    ref,
    xml,
)

from bmeta.atelier.records import (
    DamagedRecord,
    elements,
    files,
    read_obligations,
    read_proof_states,
    read_syntax_tree,
    type_table,
)

DOUBLING = [xml("Local_Hyp", all_of(ref(n + 1), ref(n + 1)), num=n) for n in range(1, 60)]
DAMAGED = {
    "M.pog: is empty": "\n",
    "M.pog:2: is cut short inside `Define`": '<Proof_Obligations>\n<Define name="a"><Id val',
    "M.pog:2: is not well-formed XML: mismatched tag": "<Proof_Obligations>\n</Define>",
    "M.pog:1: has a DOCTYPE": '<!DOCTYPE a [<!ENTITY b "c">]>' + pog("&b;"),
    "which Atelier B never writes": '<!DOCTYPE a SYSTEM "absent.dtd">' + pog(),
    "undefined entity": pog("&b;"),
    "expected `Proof_Obligations` as the outermost": "<Machine/>",
    "nested more than 10,000 deep": "<a>" * 20_000,
    "unexpected `Lemma` in `Proof_Obligations`": pog(xml("Lemma")),
    "unexpected `Hypotheses` in `Proof_Obligation`": pog(obligation(xml("Hypotheses", P))),
    "no group of hypotheses is named `inv`": pog(obligation(xml("Definition", name="inv"))),
    "M.pog:3: no local hypothesis has the number `4`": pog(obligation("\n\n", goal(P, 4))),
    "two local hypotheses have the number": pog(obligation(*[xml("Local_Hyp", P, num=1)] * 2)),
    "the local hypothesis `1` refers to itself": pog(
        obligation(
            xml("Local_Hyp", ref(2), num=1), xml("Local_Hyp", negated(ref(1)), num=2), goal(P, 1)
        )
    ),
    "expands to more than 1,000,000 nodes": pog(
        obligation(*DOUBLING, xml("Local_Hyp", P, num=60), goal(P, 1))
    ),
    **{
        cause: pog(obligation(goal(written)))
        for cause, written in {
            "`Goal` holds 2 elements, and not 1": P + Q,
            "`Exp_Comparison` holds 1 elements, and not 2": xml("Exp_Comparison", A, op="="),
            "`Id` has no attribute `value`": compared(A, "=", xml("Id")),
            "`a b` is not a name": compared(A, "=", name("a b")),
            "`1e3` is not an integer": compared(A, "=", number("1e3")),
            "expected a predicate at `Id`": A,
            "expected an expression at `Exp_Comparison`": compared(A, "=", P),
            "needs one `Body`, and has 0": xml("Quantified_Pred", OVER_A, type="!"),
        }.items()
    },
}


@pytest.mark.lowest
@pytest.mark.parametrize("message", DAMAGED)
def test_damage_is_refused_with_its_cause(saved, message):
    with pytest.raises(DamagedRecord) as raised:
        read_obligations(saved("M.pog", DAMAGED[message]))
    assert message in str(raised.value)


@pytest.mark.parametrize("reader", [read_obligations, read_proof_states, read_syntax_tree])
def test_what_is_no_file_is_refused(tmp_path, reader):
    with pytest.raises(DamagedRecord, match="absent: cannot be read: No such file"):
        reader(tmp_path / "absent")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(DamagedRecord, match="pipe: is not a regular file"):
        reader(tmp_path / "pipe")


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (files, "MAX_FILE_BYTES", "larger than the limit"),
        (elements, "MAX_ELEMENTS", "more than the limit of 5 elements"),
        (type_table, "MAX_COPIED_CHARACTERS", "record updates expand to more than 5 characters"),
    ],
)
def test_sizes_are_bounded(expression, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(DamagedRecord, match=message):
        expression(UPDATE, POINT)


def test_no_other_exception_comes_of_random_damage(saved):
    goals = [goal(compared(A, "=", written), 1) for written, _ in EXPRESSIONS[-12:]]
    goals += [goal(written) for written, _ in PREDICATES[-12:]]
    local = xml("Local_Hyp", compared(A, "=", UPDATE), num=1)
    samples = {
        read_obligations: pog(obligation(local, *goals), POINT),
        read_syntax_tree: COMPONENT,
        read_proof_states: pmi(),
    }
    choices = random.Random(1)
    for reader, text in samples.items():
        for _ in range(150):
            start = choices.randrange(len(text))
            damaged = text[:start] + text[start + choices.choice([1, 5, 19, len(text)]) :]
            try:
                reader(saved("damaged", damaged))
            except DamagedRecord as damage:
                assert damage.file.endswith("damaged")
