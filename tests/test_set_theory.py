import json
import math
from pathlib import Path

import pytest

from bmeta import kernel as k
from bmeta import prover
from bmeta.checker.encodings.reader import read_schema, rules_in
from bmeta.decide.provers.derivations import goal_of
from bmeta.decide.schemas.cases import cases_of
from bmeta.notation import NotationError, Scope, parse_predicate
from bmeta.notation.source import Source

ROOT = Path(__file__).parents[1]
THEOREMS = [
    r"A - (B \/ C) = (A - B) /\ (A - C)",
    "((r ; s) ; t) = (r ; (s ; t))",
    "(r <+ s) <+ t = r <+ (s <+ t)",
    "f : A --> B, g : B --> C |- (f ; g) : A --> C",
    "f : A >->> B => f~ : B >->> A",
    "not(#f.(f : S -->> POW(S)))",
    "f /: (POW(S) >-> S)",
    "POW1(S) = POW1(T) => S = T",
    "!s.(r[s] = q[s]) => r = q",
    "f : A >-> B, x : A |- f~(f(x)) = x",
    "f : A --> B |- %x.(x : A | f(x)) = f",
    "p : r => r~ /= {}",
    "r <: closure(r)",
    r"{big(j)} /\ {big(k)} = {}",
]


@pytest.mark.parametrize("text", THEOREMS)
def test_the_search_derives(text):
    goal = Scope().sequent(text)
    assert k.replay(prover.prove(goal, math.inf, rounds=500)).sequent == goal


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"A \/ B = B \/ A", r"TYPE1 /= {}, A <: TYPE1, B <: TYPE1 |- A \/ B = B \/ A"),
        ("!x.(x : {x})", "TYPE1 /= {} |- !a.(a : TYPE1 => a : {a})"),
        ("TYPE7 /= {}, A <: TYPE7 |- A - {} = A", "TYPE7 /= {}, A <: TYPE7 |- A - {} = A"),
        (r"BIG \/ BIG = BIG", r"|- BIG \/ BIG = BIG"),
        ("TYPE1 - {} = {}", "TYPE2 /= {}, TYPE1 <: TYPE2 |- TYPE1 - {} = {}"),
        (
            "S /= {}, r <: S * S |- closure(r) <: S * S",
            "TYPE1 /= {}, S <: TYPE1, r <: TYPE1 * TYPE1, S /= {}, r <: S * S"
            r" |- id(TYPE1) \/ closure1(r) <: S * S",
        ),
    ],
)
def test_typing_hypotheses_are_shown(text, shown):
    scope = Scope()
    goal = scope.sequent(text)
    assert Scope(scope.names).show(goal) == shown


def test_a_set_of_the_user_s_is_never_taken_for_a_whole_type():
    false = Scope().sequent("S /= {}, A <: S |- {choice(A)} <: S")
    assert prover.prove(false, math.inf, rounds=50) is None
    scope = Scope()
    true = scope.sequent("TYPE1 /= {}, A <: TYPE1 |- {choice(A)} <: TYPE1")
    renamed = Scope({index: name.replace("TYPE1", "S") for index, name in scope.names.items()})
    assert "{a | a : S & a = choice(A)}" in renamed.show(true)


def test_a_comprehension_over_any_other_set_is_not_folded():
    scope = Scope()
    goal = scope.sequent("{x | x : U & (x : A or x : B)} <: U")
    assert scope.show(goal) == "|- {a | a : U & (a : A or a : B)} : POW(U)"


def test_membership_theorems_read_as_in_a_book():
    def claim(construct):
        theorem, scope = prover.membership_theorem(construct)
        return scope.show(theorem).partition("|- ")[2]

    assert claim("union") == r"(x : a \/ b) <=> (x : a or x : b)"
    assert claim("inverse") == "(x |-> x1 : a~) <=> (x1 |-> x : a)"
    assert claim("lambda") == "(x |-> x1 : %c.(c : a | b(c))) <=> (x : a & x1 = b(x))"


def test_a_proof_by_tactics_opens_one_construct_at_a_time():
    scope = Scope()
    proof = prover.Proof(scope.sequent(r"x : A /\ B |- x : (A \/ C) - {}"))
    (goal,) = proof.apply(prover.tactic("membership")).goals
    assert scope.show(goal.conclusion) == r"x : A \/ C & x /: {}"
    proof.apply(prover.tactic("cut", P=scope.predicate(r"x : B /\ A")))
    assert proof.apply(prover.tactic("auto")).apply(prover.tactic("auto")).theorem()
    with pytest.raises(NotationError, match="typing hypotheses"):
        parse_predicate(r"x : A \/ B")


def test_prove_speaks_everyday_b(cli):
    proved = cli("prove", r"A \/ B = B \/ A", "--save", "p.json", "--show")
    claim = r"proved  TYPE1 /= {}, A <: TYPE1, B <: TYPE1 |- A \/ B = B \/ A"
    assert proved.stdout.splitlines()[0] == cli("replay", "p.json").stdout.splitlines()[0] == claim
    assert r": A \/ B" in proved.stdout
    refuted = cli("prove", r"r[A /\ B] = r[A] /\ r[B]")
    assert (refuted.returncode, "false when  r = {" in refuted.stdout) == (1, True)
    assert "column 1: `card(A)` is outside" in (
        refusal := cli.refuses("prove", "card(A) = card(A)")
    )
    assert "bmeta check" in refusal


@pytest.mark.lowest
def test_check_hands_over_proofs(cli):
    (cli.folder / "R.pmm").write_text(
        r"""THEORY T IS dom(r~) == ran(r); a + 0 == a; a \/ b = a;
        card(a) = 2 & f : a --> b & x : a => f(x) : b; !x.(P & Q) => !x.(Q) END"""
    )
    arguments = "check", "R.pmm", ROOT / "examples/table1.rules", "--json", "--cache", "cache"
    for _ in ("cold", "cached"):
        rules = json.loads(cli(*arguments, "--proofs", "proofs").stdout)["rules"]
        assert [bool(r["derived"]) for r in rules] == [r["method"] == "kernel" for r in rules]
        assert [r["method"] == "kernel" for r in rules[:5]] == [True, False, False, True, True]
        assert "outside the kernel's set theory" in rules[1]["not_derived"]
        assert all(r["method"] == "kernel" for r in rules[5:]), rules[5:]
        for derived in (d for rule in rules for d in rule["derived"]):
            theorem, scope = prover.load_proof((path := cli.folder / derived["file"]).read_text())
            assert scope.show(theorem) == derived["sequent"]
        path.unlink()
    assert "kernel" not in {r["method"] for r in json.loads(cli(*arguments).stdout)["rules"]}


@pytest.mark.parametrize(
    "rule",
    [
        "FOR G: hyps; P: pred; x: var FROM G |- P INFER G |- !x.(P)",
        "FOR P: pred; x: var INFER |- #x.(P) => P",
        "FOR S: expr; x: var INFER |- #x.(x : S) => choice(S) : S",
        "FOR E: expr; x: var INFER |- #x.(x = E)",
        "FOR P: pred; x, y: var INFER |- #y.(!x.(P)) => #x.(!y.(P))",
    ],
)
def test_a_metavariable_under_a_binder_is_not_taken_for_a_constant(rule):
    (read,) = rules_in(Source("f", f"RULE wrong {rule} END"))
    goals = [goal_of(case.obligation(), Scope()) for case in cases_of(read_schema(read.text, []))]
    assert not all(prover.prove(goal, math.inf, rounds=40) for goal in goals)
