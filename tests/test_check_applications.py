"""Verdicts that turn on how the prover applies a rule."""

import json
from pathlib import Path

import pytest

from bmeta.atelier.applier import Applier, ProofState
from bmeta.atelier.normal_form import normal_text, normalised
from bmeta.atelier.rules import parse_formula, parse_rule
from bmeta.checker import check_file, check_text
from bmeta.checker.atelier.kinds import KINDS
from bmeta.checker.verdicts import FINDINGS
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.properties.wrong_rules import ATELIER, SCHEMAS

pytestmark = pytest.mark.slow

DATA = Path(__file__).parent / "data"
EXAMPLES = {
    "capture": "{x | x : a} == a",
    "binder": "binhyp(a = 0) => a + b == b",
    "list": "size([a]) == 1",
    "order": r"blvar(Q) & Q\(a,b) & binhyp(a = b) => (a == b)",
    "undefined": "0 <= card(S) => S : FIN(S)",
    "overloaded": "x - x == 0",
}


def checked(rule, theory="T", **options):
    (verdict,) = check_text(
        f"THEORY {theory} IS\n{rule}\nEND", timeout=120, repairs=False, **options
    )
    return verdict


def test_the_model_labelled_applications():
    labels = json.loads((DATA / "applications.labels.json").read_text())
    right = {"sound": "proved", "unsound": "refuted", "faulty": "refuted"}
    expected = {name: right.get(label["truth"], label["truth"]) for name, label in labels.items()}
    verdicts = check_file(DATA / "applications.pmm", workers=2, timeout=120, repairs=False)
    assert {verdict.name: verdict.verdict for verdict in verdicts} == expected
    assert all(parse(text) for verdict in verdicts for text in verdict.values.values())
    unguarded = {v.name: v for v in verdicts if v.verdict == "unguarded"}
    assert all(v.kind in KINDS and v.application and v.repairs for v in unguarded.values())
    assert unguarded["Guards.16"].repairs == [r"x\Q & y\P"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_finding_is_a_step_that_the_applier_makes(kind):
    verdict = checked(EXAMPLES[kind])
    assert (verdict.verdict, verdict.kind) == ("unguarded", kind)
    step = verdict.application
    proof = ProofState(tuple(map(parse_formula, step["hypotheses"])), parse_formula(step["goal"]))
    made = Applier(parse_rule(EXAMPLES[kind])).applications(proof)
    reported = [successor["formula"] for successor in step["successors"]]
    assert reported in [list(map(print_node, application.successors)) for application in made]


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_that_is_allowed_is_a_warning_and_no_other_is(kind):
    allowed = checked(EXAMPLES[kind], allow=[kind])
    assert (allowed.verdict, allowed.kind) == ("proved", "")
    assert any(warning.startswith(f"{kind}, which is allowed") for warning in allowed.warnings)
    assert checked(EXAMPLES[kind], allow=set(KINDS) - {kind}).kind == kind


def test_allowing_does_not_excuse_a_false_rule():
    assert checked("a - b == b - a", allow=KINDS).verdict == "refuted"
    assert checked("binhyp(a = 1) => a * b == b / a", allow="undefined,overloaded").kind == "binder"


def test_allow_on_the_command_line(cli):
    (cli.folder / "a.pmm").write_text("THEORY T IS x - x == 0; 1 = a / a => a /= 0 END")
    found = json.loads(cli("check", "a.pmm", "--json").stdout)["rules"]
    assert [rule["kind"] for rule in found] == ["overloaded", "undefined"]
    assert cli("check", "a.pmm", "--allow", "undefined").returncode == 1
    assert cli("check", "a.pmm", "--allow", "undefined, overloaded", "--strict").returncode == 0
    assert cli("check", "a.pmm", "--allow", "undefined", "--allow", "overloaded").returncode == 0
    assert "`undefind` is no kind" in cli.refuses("check", "a.pmm", "--allow", "undefind")
    with pytest.raises(ValueError, match="no kind"):
        check_text("", allow=["all"])


@pytest.mark.parametrize(
    ("theory", "script", "verdict"),
    [
        ("T", "ar(T.1, Once)", "proved"),
        ("TFwd", "pr", "unguarded"),
        ("T", "dd & ar(T.1, Fwd)", "unguarded"),
        ("T", "ar(T, Fwd); ar(T, Once)", "unguarded"),
        ("T", "pr(Tac(Other, T))", "unguarded"),
        ("T", "ar(T.2, Fwd) & pr(Tac(T))", "proved"),
        ("T", "ar(T.1, Fwd(a : b))", "unguarded"),
        ("T", "ar(((U;V~;)~;DED),(W;T~))", "unguarded"),
        ("T", "mp(Tac((U;DED), T))", "unguarded"),
        ("T", "pr END & THEORY U IS bcall((DED;U),T: btrue) => a = a", "unguarded"),
        ("T", "pr END & THEORY BRPR_Forward IS Tac(T)", "unguarded"),
        ("T", "ar(U, V) END & THEORY V IS Tac(T)", "unguarded"),
        ("T", "ar((T;DED), U) & ar(U.1, Hyp(T))", "proved"),
        ("myFWD2", "pr", "unguarded"),
        ("Straightforward", "pr", "proved"),
    ],
)
def test_a_rule_is_forward_by_its_name_or_by_a_script(theory, script, verdict):
    text = f"THEORY {theory} IS x |-> y : f => f(x) = y END & THEORY User_Pass IS {script} END"
    assert check_text(text, timeout=120, repairs=False)[0].verdict == verdict


def test_a_rule_that_is_wrong_in_the_other_direction_gets_a_warning():
    (backward,) = checked("x |-> y : f => f(x) = y").warnings
    (forward,) = checked("card(A) <= n => A : FIN(A)", "Fwd").warnings
    assert ("applied forward" in backward, "applied backward" in forward) == (True, True)
    assert not checked("a <= b => a <= b + 1").warnings


def test_the_other_direction_is_searched_further_unless_it_is_proved():
    rule = "x\\(a,b,c) & a : b >+> c => !x.(x <: dom(a) => a~[a[x]] = x)"
    (verdict,) = check_text(f"THEORY T IS {rule} END", allow=["undefined", "overloaded"])
    assert "wrong if it is applied forward" in verdict.warnings[-1]


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [
        ("x : INTEGER", "unguarded"),
        ("x <: BOOL", "unguarded"),
        ("x - y : INTEGER", "unguarded"),
        ("x = x => x : STRING", "unguarded"),
        ("x : INTEGER == btrue", "unguarded"),
        ("x + y : INTEGER", "proved"),
        ("0 <= x => x : NATURAL", "proved"),
        ("bnum(a) => a : NAT", "proved"),
        ("x : 1..0 == bfalse", "proved"),
    ],
)
def test_a_rule_may_not_close_a_type_test_that_has_no_type(rule, verdict):
    found = checked(rule)
    assert (found.verdict, found.kind) == (verdict, "overloaded" if verdict != "proved" else "")
    assert check_text(f"THEORY T IS {rule} END", allow=["overloaded"])[0].verdict == "proved"


@pytest.mark.parametrize(
    ("rule", "repair"),
    [
        ("f[A] : POW(f[B])", "A : POW(B)"),
        ("0 <= 1 mod b => 1 <= b", "0 + 1 <= b"),
    ],
)
def test_a_repair_for_patch_prover_is_in_normal_form(tmp_path, rule, repair):
    (tmp_path / "PatchProver").write_text(f"THEORY T IS {rule} END")
    (found,) = check_file(tmp_path / "PatchProver", timeout=120)
    assert all(normalised(parse_formula(text)) == parse_formula(text) for text in found.repairs)
    assert repair in " & ".join(found.repairs)
    assert normal_text(parse_formula("{x | x < a} /= {}")) == "not((SET(x).(x + 1 <= a)) = {})"


def test_a_forward_rule_must_add_a_hypothesis_that_has_a_type():
    assert checked("a = b => a <= b", "Forward").kind == "overloaded"
    assert checked("a <= b => a <= b + 1 & bcall1(ForwardRule(F.1))", "Forward").verdict == "proved"


def test_patch_prover_is_not_normalised(tmp_path):
    rules = "bnum(a) & bnum(b) & bnot(btest(a < b)) => b <= a; binhyp(a <: b) => a : POW(b)"
    for name in ("a.pmm", "PatchProver"):
        (tmp_path / name).write_text(f"THEORY T IS {rules} END")
    loaded, as_written = (check_file(tmp_path / name) for name in ("a.pmm", "PatchProver"))
    assert (loaded[0].verdict, as_written[0].verdict) == ("refuted", "proved")
    assert not loaded[1].warnings
    assert "write `a : POW(b)` for `a <: b`" in as_written[1].warnings[0]


def test_a_term_that_a_constant_may_define_needs_context():
    rule = "ff(x) = y => x |-> y : ff"
    assert checked(rule).verdict == "needs-context"
    assert checked(rule, context="ff : BOOL --> BOOL").verdict == "proved"
    assert checked(rule, context="ff : BOOL +-> BOOL").kind == "undefined"


@pytest.mark.parametrize(
    "rule",
    [
        "!x.(x : INTEGER => (%a.(a : INTEGER | a))(x) = 0)",
        "!(x,y).(x : NATURAL & y : NATURAL1 => x / y <= 3) == btrue",
        "#x.(x : INTEGER & (%a.(a : INTEGER | a))(x) = x + 1)",
        "#x.(x * x = 2)",
    ],
)
def test_a_closed_false_formula_is_refuted(rule):
    assert checked(rule).verdict == "refuted"


def test_one_false_case_does_not_refute_what_is_undefined_in_another():
    assert checked("!x.(x : INTEGER => 6 / x = 1)").verdict != "refuted"


def test_each_rule_that_the_properties_call_wrong_is_shown_to_be():
    theories = [f"THEORY {'Fwd' if forward else 'T'} IS {rule} END" for rule, forward in ATELIER]
    for rules in (theories, SCHEMAS):
        verdicts = check_text("\n".join(rules), workers=2, timeout=120, repairs=False)
        pairs = zip(rules, verdicts, strict=True)
        assert [rule for rule, found in pairs if found.verdict not in FINDINGS] == []


@pytest.mark.parametrize(
    "rule",
    [
        "binhyp(!x.(x : S => P)) & bmatch(x,P,Q,E) & E : S & x\\S => Q",
        "binhyp(!x.P) => [x := a]P",
        "bfresh(x, P, y) => !x.P == !y.[x := y]P",
        "bfresh(x, a, y) & !y.(y < cc => y < a) => cc <= a",
        r"bgetallhyp(H) & x\H & P => !x.(x : S => P)",
    ],
)
def test_their_sound_neighbours_are_proved(rule):
    assert checked(rule).verdict == "proved"
