"""The reader of `.pmi` files."""

import pytest
from record_samples import P, goal, obligation, pmi

from bmeta.atelier.records import (
    DamagedRecord,
    ProofState,
    read_proof_states,
)


@pytest.fixture
def with_goals(read):
    return lambda *counts: read(*[obligation(*[goal(P)] * n, tag=tag) for tag, n in counts])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_states_list_the_goals_backwards(saved, with_goals, encoding):
    states = read_proof_states(saved("M.pmi", pmi().replace("\n", "\r\n").encode(encoding)))
    found = states.of(with_goals(("open", 2), ("idle", 0), ("open", 1), ("close", 1)))
    assert found == (
        ProofState("Proved(2)", "pr", 18),
        ProofState("Proved(Util)", 'dd & ah((f;g) = h) & ah(s = "; END (")', 17),
        ProofState("Unproved", "", 16),
        ProofState("Proved(0)", "pr", 15),
    )
    assert [entry.proved for entry in found] == [True, True, False, True]


@pytest.mark.parametrize(
    "counts",
    [
        [("open", 3), ("close", 2)],
        [("open", 2), ("close", 2)],
        [("open", 3), ("shut", 1)],
        [("close", 1), ("open", 3)],
    ],
)
def test_stale_states_are_given_to_no_goal(saved, with_goals, counts):
    assert read_proof_states(saved("M.pmi", pmi())).of(with_goals(*counts)) is None


def test_a_component_may_have_no_goals(saved, with_goals):
    states = read_proof_states(saved("M.pmi", pmi("M,0,0,0,0,0,0,0", "", "")))
    assert states.of(with_goals(("open", 0))) == ()


def test_an_unknown_state_is_not_guessed():
    assert ProofState("Doubted", "").proved is None


DAMAGED_STATES = {
    "M.pmi:7: the theory `ProofState` has no END": pmi().partition("Unproved")[0],
    "M.pmi: has no theory `MethodList`": pmi().partition("THEORY MethodList")[0],
    "M.pmi: has no theory `BalanceX`": "some other text",
    "M.pmi: counts 4 goals, but has 4 states and 1 scripts": pmi(scripts="pr"),
    "M.pmi:15: this `(` is never closed": pmi(scripts="ah(a; pr; pr; pr"),
    "M.pmi:15: unexpected `]`": pmi(scripts="ah(a]; pr; pr; pr"),
    "M.pmi:2: expected a name and 7 counts, and not `M,4`": pmi(balance="M,4"),
    "M.pmi:9: `?` is not a proof state": pmi(states="Unproved;\n?"),
    "there is a second theory `BalanceX`": pmi() + " & " + pmi(),
}


@pytest.mark.parametrize("message", DAMAGED_STATES)
def test_damaged_states_are_refused_with_the_cause(saved, message):
    with pytest.raises(DamagedRecord) as raised:
        read_proof_states(saved("M.pmi", DAMAGED_STATES[message]))
    assert message in str(raised.value)
