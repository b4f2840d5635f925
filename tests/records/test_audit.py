"""`bmeta audit`, on components and records that are written here."""

import json
import os
import shutil
from itertools import product
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest
from record_samples import declared, goal, obligation, pog, recorded, xml

from bmeta.checker.audit.session import Audit
from bmeta.checker.session import Options
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model

ROOT = Path(__file__).parents[2]
WORD = "0..4294967295"


def audited(*paths, timeout=60, **options):
    audit = Audit(Options(timeout, **options), paths)
    audit.judge(lambda _: None)
    return audit


def record(shared, *sequents, sets=()):
    """Each sequent is its own hypotheses, and then its goal."""
    group = xml("Define", *[declared(*one) for one in sets], *map(recorded, shared), name="ctx")
    uses = xml("Definition", name="ctx")
    return pog(group, *[
        obligation(uses, *[xml("Hypothesis", recorded(h)) for h in own], goal(recorded(wanted)))
        for *own, wanted in sequents
    ])  # fmt: skip


@pytest.fixture
def judged(saved):
    def judge(shared, *sequent, sets=(), timeout=60):
        path = saved("M.pog", record(shared, sequent, sets=sets))
        (only,) = audited(path, timeout=timeout).obligations
        return only

    return judge


@pytest.fixture
def machine(saved):
    return lambda text: audited(saved("M.mch", f"MACHINE M\n{text}\nEND"))


@pytest.fixture
def tank(cli):
    shutil.copytree(ROOT / "examples/tank", cli.folder / "examples/tank", copy_function=shutil.copy)
    return cli.folder / "examples/tank"


ATOMS = (
    "{0} = {1}", "{0} < {1}", "{0} /= {1}", "{0} + {1} = 2", "ff({0}) = {1}", "{0} : SS",
    "{0} = 1", "SS = {{{0}, {1}}}", "ff = %n.(n : 0..2 | {0})", "{0} = ff(ff({1}))",
    "card(SS) = {0}", "{0} = 2 / {1}", "!n.(n : SS => ff(n) <= {0})",
)  # fmt: skip
DECLARED = ("aa : 0..2", "bb : 0..2", "cc : 0..2", "SS <: 0..2", "ff : 0..2 --> 0..2")
MODELS = [
    Model(values={"aa": a, "bb": b, "cc": c, "SS": frozenset(s), "ff": frozenset(enumerate(f))})
    for a, b, c, *f in product(range(3), repeat=6)
    for s in ([n for n in range(3) if bits >> n & 1] for bits in range(8))
]


def evaluators(texts):
    typed = infer([parse(text) for text in (*DECLARED, *texts)]).formulas
    return [Evaluator(formula) for formula in typed[len(DECLARED) :]]


@pytest.mark.parametrize("seed", range(4))
def test_each_verdict_agrees_with_going_through_all_models(saved, seed):
    random = Random(seed)

    def atoms(count):
        return [
            random.choice(ATOMS).format(*random.sample(["aa", "bb", "cc"], 2)) for _ in range(count)
        ]

    shared, sequents = atoms(1), [atoms(random.randint(2, 6)) for _ in range(30)]
    found = audited(saved("M.pog", record([*DECLARED, *shared], *sequents))).obligations
    for sequent, result in zip(sequents, found, strict=True):
        *assumed, wanted = evaluators([*shared, *sequent])
        models = MODELS
        if result.verdict.verdict == "refuted":
            names = list(MODELS[0].values)
            equations = [f"{name} = {result.verdict.values[name]}" for name in names]
            fits = evaluators(equations)
            models = [model for model in MODELS if all(one.truth(model) for one in fits)]
        is_false = any(
            all(one.truth(model) for one in assumed) and wanted.truth(model) is False
            for model in models
        )
        assert result.verdict.verdict == ("refuted" if is_false else "proved"), sequent
    assert {result.verdict.verdict for result in found} == {"proved", "refuted"}


def test_a_counterexample_meets_the_hypotheses_that_do_not_bear_on_the_goal(judged):
    values = judged(
        ["xx : NAT", "yy : NAT", "yy * yy = 49", "zz = yy + 1"], "xx > 0"
    ).verdict.values
    assert values == {"xx": "0", "yy": "7", "zz": "8"}


def test_a_counterexample_keeps_each_definition_defined(judged):
    assert judged(["xx : 0..1", "zz = 2 / xx"], "xx = 5").verdict.values == {"xx": "1", "zz": "2"}


def test_a_constant_map_stays_within_its_declaration(judged):
    values = judged([f"ff : {WORD} --> 7..9"], "ff(3) = 7").verdict.values
    assert judged([], f"{values['ff']} : {WORD} --> 7..9").standing == "proved"


def test_a_goal_is_not_refuted_while_other_hypotheses_have_no_known_model(judged):
    cubes = "aa * aa * aa + bb * bb * bb = cc * cc * cc"
    others = ["aa : NATURAL1", "bb : NATURAL1", "cc : NATURAL1", cubes]
    verdict = judged(["xx : NAT", *others], "xx > 0", timeout=2).verdict
    assert verdict.verdict == "unrefuted"


def test_a_goal_is_not_refuted_if_a_hypothesis_was_not_read(saved):
    unread = xml("Hypothesis", xml("Exp_Comparison", *[xml("Real_Literal", value=1)] * 2, op="="))
    goals = [goal(recorded(text)) for text in ("1 = 2", "1 = 1")]
    found = audited(saved("M.pog", pog(obligation(unread, *goals)))).obligations
    assert [result.verdict.verdict for result in found] == ["unrefuted", "proved"]


def test_an_impossible_branch_is_normal_and_a_contradictory_context_is_not(judged):
    clash = ["yy : NAT", "yy > 2", "yy < 2"]
    assert judged(["xx : NAT"], *clash, "xx > 0").standing == "proved"
    assert judged(["xx : NAT", *clash], "xx >= 0").standing == "proved"
    vacuous = judged(["xx : NAT", *clash], "xx > 0")
    assert (vacuous.verdict.verdict, vacuous.contradiction) == ("proved", ["yy > 2", "yy < 2"])


@pytest.mark.parametrize(
    ("shared", "wanted", "verdict"),
    [
        (["AA <: SS"], "AA : FIN(AA)", "proved"),
        (["aa : SS", "bb : SS"], "aa = bb", "refuted"),
        (["SS = 0..9", "aa : SS"], "aa < 10", "proved"),
        (["SS = 0..9", "aa : SS"], "aa < 9", "refuted"),
        (["aa : EE", "aa /= on"], "aa = off", "proved"),
        (["aa : EE"], "aa = off", "refuted"),
    ],
)
def test_declared_sets_mean_what_they_do_in_b(judged, shared, wanted, verdict):
    assert judged(shared, wanted, sets=[("SS",), ("EE", "on", "off")]).verdict.verdict == verdict


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        ("%(x,y).(x : 0..65535 & y : 0..255 | x / 2 ** y) : (0..65535) * (0..255) --> NAT", True),
        ("%x.(x : NATURAL | x) : NATURAL --> NATURAL1", False),
        ("%x.(x : NATURAL1 | x) : NATURAL --> NATURAL", False),
        ("%x.(x : NATURAL | x) : NATURAL1 +-> NATURAL", False),
        ("xx : NATURAL => %xx.(xx : NATURAL | xx) : NATURAL --> 0..xx", False),
    ],
)
def test_a_lambda_is_proved_a_function_only_if_it_is_one(judged, function, verdict):
    assert (judged([], function, timeout=5).verdict.verdict == "proved") == verdict


def test_a_large_function_is_shown_as_a_constant_with_changes(judged):
    values = judged([f"ff : {WORD} --> BOOL"], "ff(3) = ff(4)").verdict.values
    left, right = (f"({values['ff']})({n})" for n in (3, 4))
    assert judged([], f"{left} /= {right} & {values['ff']} : {WORD} --> BOOL").standing == "proved"


@pytest.mark.parametrize(
    "text",
    [
        f"CONSTANTS xor PROPERTIES xor : ({WORD}) * ({WORD}) --> {WORD}",
        f"CONSTANTS low PROPERTIES low : {WORD} --> {WORD} & !ww.(ww : {WORD} => low(ww) <= ww)",
        "CONSTANTS ff PROPERTIES ff : NATURAL --> NATURAL & ff(1) = 5 & ff(2) = 7",
        "CONSTANTS ff PROPERTIES ff : NATURAL >->> NATURAL",
        "CONSTANTS ff PROPERTIES ff : NATURAL --> NATURAL & !nn.(nn : NATURAL => ff(nn) > nn)",
        "SETS SS PROPERTIES card(SS) = 40",
        "SETS SS; TT CONSTANTS nn PROPERTIES nn = 9 & card(SS) > nn & card(TT) = 2",
        "SETS SS CONSTANTS ff PROPERTIES ff : 1..7 >->> SS",
    ],
)
def test_a_real_context_gets_a_model(machine, text):
    assert machine(text).components[0].context == "satisfiable"


@pytest.mark.parametrize(
    "text",
    [
        f"CONSTANTS ff PROPERTIES ff : {WORD} --> 1..0",
        f"CONSTANTS ff PROPERTIES ff : {WORD} --> BOOL & -1 : dom(ff)",
        "CONSTANTS ff PROPERTIES ff : INTEGER >-> NATURAL & ff(-1) = -1",
        "SETS SS PROPERTIES card(SS) = 0",
    ],
)
def test_a_contradictory_one_gets_none(machine, text):
    assert machine(text).components[0].context == "contradictory"


def test_a_contradiction_is_a_least_set_of_whole_conjuncts_with_their_places(saved):
    long = "top = " + " + ".join(["1"] * 40)
    saved(
        "Limits.mch", f"MACHINE Limits CONSTANTS top, other\nPROPERTIES other : NAT &\n{long} END"
    )
    text = "MACHINE M SEES Limits VARIABLES xx\nINVARIANT xx : NAT &\nxx > top &\nxx < 30 END"
    (result,) = audited(saved("M.mch", text)).components
    assert [(Path(q.file).name, q.line, q.predicate) for q in result.conjuncts] == [
        ("Limits.mch", 3, long), ("M.mch", 3, "xx > top"), ("M.mch", 4, "xx < 30"),
    ]  # fmt: skip


def test_a_contradiction_warns_of_the_brackets_that_may_be_missing(machine):
    properties = "PROPERTIES aa : NAT & bb : NAT & bb = 0 & aa < 9 & (aa = 1) <=> (aa > 0) & bb = 1"
    (result,) = machine(f"CONSTANTS aa, bb {properties}").components
    assert [bool(quote.warnings) for quote in result.conjuncts] == [False, True]
    assert "`<=>` binds more tightly" in result.conjuncts[1].warnings[0]


def test_each_partial_conjunct_is_defined_by_those_before_it_or_is_not(machine):
    text = "CONSTANTS aa, bb PROPERTIES aa : NAT & bb = 6 / aa & aa > 0 & bb mod aa = 0"
    first, second = (found.verdict for found in machine(text).components[0].definedness)
    assert (first.verdict, first.values["aa"], second.verdict) == ("refuted", "0", "proved")


def test_an_assertion_must_be_defined_and_true_and_no_other_is_assumed(machine):
    assertions = "xx >= 0 & xx <= 9; xx > 0; xx >= 1; 9 / xx >= 0; xx = 1.5"
    found = machine(f"VARIABLES xx INVARIANT xx : 0..9 ASSERTIONS {assertions}").assertions
    verdicts = [result.verdict.verdict for result in found]
    assert verdicts == ["proved", "refuted", "refuted", "refuted", "unsupported"]
    assert found[3].verdict.message == "undefined when xx = 0"


def test_the_constraints_of_an_included_machine_are_asked_and_not_assumed(saved, machine):
    saved("Box.mch", "MACHINE Box(nn) CONSTRAINTS nn : NAT & nn > 0 END")
    text = "CONSTANTS cc, dd PROPERTIES cc : NAT & dd = 10 / cc INCLUDES Box(cc)"
    assert machine(text).components[0].definedness[0].verdict.verdict == "refuted"
    audit = machine("CONSTANTS cc PROPERTIES cc : NAT INCLUDES Box(cc) ASSERTIONS cc > 0")
    goals = [*audit.components[0].parameters, *audit.assertions]
    assert [result.verdict.verdict for result in goals] == ["proved", "refuted", "refuted"]


@pytest.mark.parametrize(
    "shared",
    [
        ["hh = %on.(on : NATURAL | on + 1)", "gg = hh", "ff = hh"],
        [f"ff : {WORD} --> {WORD}", f"gg : dom(ff) --> {WORD}"],
    ],
)
def test_the_values_of_large_functions_read_back(judged, shared):
    values = judged(shared, "gg(1) > ff(1)").verdict.values
    assert "′" not in "".join(values.values())
    equations = [f"{name} = {text}" for name, text in values.items()]
    assert judged(equations, "gg(1) <= ff(1)").standing == "proved"


def test_a_component_that_is_partly_read_has_no_model_and_no_counterexample(machine):
    audit = machine("SEES Absent CONSTANTS aa PROPERTIES aa : NAT ASSERTIONS aa > 0; aa >= 0")
    assert audit.components[0].context == "unknown"
    assert [result.verdict.verdict for result in audit.assertions] == ["unrefuted", "proved"]


@pytest.mark.lowest
def test_the_guide_shows_what_is_printed(cli, tank):
    page = (ROOT / "docs/audit.md").read_text()
    for command in ("audit", "check"):
        done = cli(command, "examples/tank", "-n", 1)
        assert (done.returncode, done.stdout.partition("\n\n")[0] in page) == (1, True)


def test_the_reports_agree_and_the_cache_changes_nothing(cli, tank):
    first, again = (
        json.loads(cli("audit", tank, "--json", "--cache", "kept", "--out", "out").stdout)
        for _ in range(2)
    )
    assert [(o["verdict"], o["atelier"]) for o in first["obligations"]][2:] == [
        ("refuted", "unproved"), ("refuted", "proved"),
        ("proved", "proved"), ("proved", "unproved"),
    ]  # fmt: skip
    assert again["obligations"] == [{**o, "cached": True} for o in first["obligations"]]
    assert ElementTree.parse(cli.folder / "out/junit.xml").find("testsuite").get("failures") == "2"
    (run,) = json.loads((cli.folder / "out/report.sarif").read_text())["runs"]
    assert [result["ruleId"] for result in run["results"]] == [
        "proved by Atelier B, and false",
        "false",
    ]
    assert "Tank.Operation_fill.2" in (cli.folder / "out/report.html").read_text()


def test_a_component_stands_for_itself_and_its_record(tank):
    whole, alone = audited(tank / "Tank.mch"), audited(tank / "bdp/Tank.pog")
    assert [(len(a.components), len(a.obligations)) for a in (whole, alone)] == [(1, 6), (0, 6)]


def test_states_that_do_not_match_are_not_guessed(tank):
    (tank / "bdp/Tank.pog").write_text(record([], ["1 = 2"]))
    audit = audited(tank)
    assert [result.atelier for result in audit.obligations] == [None]
    assert "6 states for 1 goals" in audit.notices[0].message


@pytest.mark.parametrize("by_its_copy", [False, True])
def test_a_record_that_is_older_than_its_source_is_named(tank, by_its_copy):
    source, copy = tank / "Tank.mch", tank / "bdp/expand_src/Tank.mch"
    copy.parent.mkdir()
    copy.write_text(source.read_text().replace(" 0\n", "\n(0x0)\n"))
    assert not audited(tank).notices
    if by_its_copy:
        source.write_text(source.read_text().replace("amount <= level", "amount < level"))
    else:
        os.utime(tank / "bdp/Tank.pog", (0, 0))
    assert "is older than" in audited(tank).notices[0].message


def test_a_record_with_a_name_that_is_gone_is_named(tank):
    source = tank / "Tank.mch"
    source.write_text(source.read_text().replace("capacity", "volume"))
    assert "capacity is gone" in audited(tank).notices[0].message


HOSTILE = '<!DOCTYPE a [<!ENTITY b "c">]><Proof_Obligations>&b;</Proof_Obligations>'


@pytest.mark.parametrize("content", ["", "<Proof_Obligations><Define", HOSTILE, "\x00\x01"])
def test_a_damaged_record_is_named_and_the_rest_are_judged(cli, tank, content):
    (tank / "bdp/Bad.pog").write_text(content)
    done = cli("audit", tank, "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, len(report["obligations"])) == (2, 6)
    assert [Path(notice["file"]).name for notice in report["notices"]] == ["Bad.pog"]


def test_nothing_to_audit_is_bad_input_and_nothing_found_is_clean(cli, tank):
    assert [cli("audit", p).returncode for p in ("absent", tank / "Tank.pmm")] == [2, 2]
    shutil.rmtree(tank / "bdp")
    assert cli("audit", tank).returncode == 0


def test_check_points_to_audit_if_there_is_no_rule(cli, tank):
    (tank / "Tank.pmm").write_text("")
    assert "bmeta audit" in cli("check", tank).stdout
    (tank / "Tank.pmm").unlink()
    assert "bmeta audit" in cli("check", tank).stderr


def test_check_lists_the_proofs_of_a_bad_rule_and_scripts_without_their_rule(cli, tank):
    scripts = "ar(Sums) & ar(Sums.2, Once);\nar(Gone.1, Once) & ar(SimplifyX, Goal)"
    with (tank / "Tank.pmm").open("a") as file:
        file.write(f"& THEORY User_Pass IS\n{scripts}\nEND")
    report = json.loads(cli("check", "examples/tank", "--json").stdout)
    assert sorted(report["rules"][0]["used_by"]) == [
        "examples/tank/Tank.pmm:5",
        "examples/tank/bdp/Tank.pmi:20: Tank.Operation_fill.2, Proved(Util)",
    ]
    named = [(notice["line"], notice["message"].split()[3]) for notice in report["notices"]]
    assert named == [(5, "Sums.2,"), (6, "Gone.1,")]


def test_a_notice_of_check_quotes_what_was_written_and_points_at_it(cli):
    cubes = "card(SS) ** 3 + bb ** 3 = cc ** 3"
    text = f"MACHINE M SETS SS CONSTANTS bb, cc\nPROPERTIES bb : NAT1 & cc : NAT1 & {cubes} END"
    (cli.folder / "M.mch").write_text(text)
    (cli.folder / "M.pmm").write_text("THEORY T IS bb > 0 END")
    (notice,) = json.loads(cli("check", "M.pmm", "--json", "--timeout", 2).stdout)["notices"]
    assert (notice["line"], "`bb : NAT1` and the 2 " in notice["message"]) == (2, True)
