import json
import math
from pathlib import Path

import pytest

from bmeta import kernel as k
from bmeta import prover
from bmeta.notation import Scope, parse_predicate, parse_sequent

PELLETIER = (Path(__file__).parents[1] / "benchmarks" / "pelletier.txt").read_text().splitlines()
PROBLEMS = dict(line.split(maxsplit=1) for line in PELLETIER if not line.startswith("//"))
WITH_SETS = [
    "S <: T => POW(S) <: POW(T)",
    "POW(S) = POW(T) => S = T",
    "S * T = U * V, x : S, y : T |- S = U",
    "x : S |- choice({a | a : S & a = x}) = x",
    "S : U, S <: T, T <: S |- T : U",
    "#(x,y).(x : BIG & y : BIG & x /= y)",
    "#(x,y).(!z.(z = x or z = y)), a : P, b : P, a /= b |- !x.(x : P)",
    "S = {a | a : T & a /: S} |- x /: T",
]


@pytest.mark.parametrize("text", [*PROBLEMS.values(), *WITH_SETS], ids=[*PROBLEMS, *WITH_SETS])
def test_the_search_proves(text):
    goal = parse_sequent(text)
    assert k.replay(prover.prove(goal, seconds=math.inf, rounds=2000)).sequent == goal


@pytest.mark.parametrize("number", range(1, 18))
def test_the_decision_procedure_proves_pelletier(number):
    goal = parse_sequent(PROBLEMS[str(number)])
    assert prover.decide(goal).sequent == goal


@pytest.mark.parametrize(
    "goal", ["x |-> y = z |-> u => x = z & y = u", "Old <: U, T <: V |- Old * T <: U * V"]
)
def test_a_saved_proof_replays_with_the_user_s_names(cli, goal):
    proved = cli("prove", goal, "--save", "proofs/goal.json", "--show")
    replayed = cli("replay", "proofs/goal.json")
    assert (proved.returncode, replayed.returncode) == (0, 0)
    assert proved.stdout.splitlines()[0] == replayed.stdout.splitlines()[0]
    assert goal.split()[0] in replayed.stdout
    assert "not_elim" in proved.stdout


def test_a_false_goal_gets_a_countermodel(cli):
    done = cli("prove", "x : S |- !x.(x : S)", "--save", "proof.json")
    assert done.returncode == 1
    assert "false when  x = e1, S = {e1}, in a set {e1, e2}" in done.stdout
    assert not (cli.folder / "proof.json").exists()


def test_a_goal_with_only_infinite_countermodels_is_given_up(cli):
    order = "!(x,y,z).(x |-> y : r & y |-> z : r => x |-> z : r), !x.(#y.(x |-> y : r))"
    done = cli("prove", f"{order} |- #x.(x |-> x : r)", "--timeout", 1)
    assert (done.returncode, done.stdout[:7]) == (1, "gave up")


def test_bad_goals_are_refused(cli):
    assert "column 5: no type fits" in cli.refuses("prove", "x : x")
    assert "column 3" in cli.refuses("prove", "x :")
    assert "--timeout" in cli.refuses("prove", "P", "--timeout", "nan")
    assert "spelt out" in cli.refuses("prove", " <=> ".join("P" * 30))
    assert "folder" in cli.refuses("prove", "P", "--save", ".")
    assert cli("prove", "x : POW(x)", "--untyped").returncode == 0


def test_a_theorem_of_another_sequent_is_no_proof(cli):
    other = "prover.prove(self.scope.sequent('BIG = BIG'), 5)"
    cli.edit("decide/goals.py", "prover.prove(self.sequent, clock.left())", other)
    assert cli("prove", "--untyped", "P & not(P)").stdout.startswith("gave up")


def test_a_countermodel_can_be_checked_by_eye(cli):
    assert "e1 = ee1, e2 = ee2" in cli("prove", "e1 = e2").stdout
    choices = cli("prove", "choice(S * T) = choice(S) |-> choice(T)").stdout.split("false when")[1]
    assert choices.count("choice(") == 3


@pytest.fixture
def saved():
    scope = Scope()
    return json.loads(prover.dump_proof(prover.prove(scope.sequent("a : b |- a : b or P")), scope))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: json.dumps(d)[:200], "truncated"),
        (lambda d: "[" * 100_000, "not JSON"),
        (lambda d: "", "truncated"),
        (lambda d: {**d, "format": 2}, "newer"),
        (lambda d: {**d, "kind": "other"}, "not a bmeta proof"),
        (lambda d: {**d, "steps": [["and_left", 0]]}, "step 0: 0 is not the number of an earlier"),
        (lambda d: {**d, "steps": [["and_left", -1]]}, "earlier step"),
        (lambda d: {**d, "steps": [["oracle"]]}, "no such rule"),
        (lambda d: {**d, "steps": [[["x"]]]}, "step 0"),
        (lambda d: {**d, "steps": []}, "at least one step"),
        (lambda d: {**d, "terms": [["Not", 0]]}, "term 0"),
        (lambda d: {**d, "terms": [["Var", 0]]}, "an index from 1"),
        (lambda d: {**d, "terms": None}, "missing"),
    ],
)
def test_a_damaged_file_gets_a_clear_error(cli, saved, change, cause):
    damaged = change(saved)
    (cli.folder / "p.json").write_text(damaged if isinstance(damaged, str) else json.dumps(damaged))
    assert cause in cli.refuses("replay", "p.json")


def test_a_false_claim_is_a_finding(cli, saved):
    (cli.folder / "p.json").write_text(json.dumps({**saved, "steps": saved["steps"][:1]}))
    done = cli("replay", "p.json")
    assert done.returncode == 1
    assert "does not establish the claim" in done.stdout


@pytest.mark.parametrize("names", [{"1": "a", "2": "a"}, {"1": "P"}, {"1": "x |- Q"}, {"1": 7}, 3])
def test_saved_names_cannot_change_what_is_printed(saved, names):
    theorem, scope = prover.load_proof(json.dumps({**saved, "names": names}))
    assert scope.sequent(scope.show(theorem)) == theorem.sequent


def test_a_short_file_cannot_ask_for_endless_work(saved):
    terms = [["Var", 1], *(["Pair", n, n] for n in range(80))]
    bomb = {**saved, "terms": terms, "contexts": [[]], "steps": [["choice", 0, 2, 80]]}
    with pytest.raises(prover.StorageError, match="nodes"):
        prover.load_proof(json.dumps(bomb))
    with pytest.raises(prover.StorageError, match=r"Not takes \(Predicate\), not \(Pair\)"):
        prover.load_proof(json.dumps({**bomb, "terms": [*terms, ["Not", 80]]}))


def test_a_proof_in_format_1_still_loads():
    theorem, scope = prover.load_proof(
        (Path(__file__).parent / "data" / "proof-1.json").read_text()
    )
    assert scope.show(theorem) == "car : Fleet |- #a.(a : Fleet)"


@pytest.mark.slow
def test_a_derivation_of_100_000_steps_saves_loads_and_replays(cli):
    start = theorem = k.rules.big_member([], "j")
    for _ in range(100_000):
        theorem = k.rules.and_intro(theorem, start)
    text = prover.dump_proof(theorem)
    assert k.replay(prover.load_proof(text)[0]).sequent == theorem.sequent
    (cli.folder / "p.json").write_text(text)
    assert "100,001 kernel steps" in cli("replay", "p.json").stdout


def test_misuse_of_the_library_names_the_fault():
    p = parse_predicate("x : S")
    with pytest.raises(k.RuleError, match=r"forall_vacuous: the side condition x \\ P fails"):
        prover.derive("forall_vacuous", x=1, P=p)
    with pytest.raises(k.RuleError, match="no value for Q"):
        prover.derive("and_commutes", P=p)
    with pytest.raises(k.RuleError, match="does not determine P"):
        prover.tactic("cut")
    with pytest.raises(k.RuleError, match="still open"):
        prover.Proof(k.Sequent((), p)).theorem()


def test_every_kernel_rule_has_a_tactic():
    assert set(k.RULES) <= set(prover.tactics.TACTICS)
