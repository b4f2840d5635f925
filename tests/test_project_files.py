"""Settings, libraries, definition files and scripts are read as Atelier B reads them."""

import json

import pytest

from bmeta.checker import check_text

P, R, C = "proved", "refuted", "needs-context"
SIXTEEN_BITS = "ATB*BCOMP*MAXINT_value: 32767 \r\n! ATB*BCOMP*MININT_value:-1\r\n"


def write(cli, files):
    for name, text in files.items():
        (cli.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (cli.folder / name).write_text(text)


def verdicts(cli, *arguments):
    done = cli("check", *arguments, "--json", "--no-repairs", "--timeout", 120)
    return [rule["verdict"] for rule in json.loads(done.stdout)["rules"]]


def test_each_project_has_its_own_integers_and_an_option_wins(cli):
    rules = "THEORY T IS MAXINT = 32767; MININT = -2147483647 END"
    write(cli, {"a/bdp/AtelierB": SIXTEEN_BITS, "a/1/2/3/4/5/R.pmm": rules, "b/R.pmm": rules})
    write(cli, {"facts": "cc = 1"})
    assert verdicts(cli, ".") == verdicts(cli, ".", "--context", "facts") == [P, P, R, P]
    assert verdicts(cli, "a", "--maxint", 9) == verdicts(cli, "a", "--no-project") == [R, P]
    assert "a/bdp/AtelierB: MAXINT is 32767" in cli("check", "a", "--out", "out").stdout
    document = json.loads((cli.folder / "out/report.json").read_text())
    bounds = {"maxint": 32767, "minint": -2147483647, "from": "a/bdp/AtelierB"}
    assert (document["rules"][0]["integers"], document["options"]["maxint"]) == (bounds, 32767)
    assert all("32767" in (cli.folder / f"out/report.{s}").read_text() for s in ("html", "sarif"))


@pytest.mark.parametrize("value", ["many", "", "0", "5\nATB*BCOMP*MAXINT_value:6"])
def test_a_bound_that_cannot_be_read_is_an_error(cli, value):
    write(cli, {"bdp/AtelierB": f"\nATB*BCOMP*MAXINT_value:{value}"})
    write(cli, {"R.pmm": "THEORY T IS 9 : NAT END"})
    done = cli("check", ".")
    assert (done.returncode, "bdp/AtelierB:" in done.stdout) == (2, True)
    assert verdicts(cli, ".", "--maxint", 9) == [P]


APP = {"app/App.mch": "MACHINE App SEES Units END", "app/App.pmm": "THEORY T IS scale = 1 END"}
UNITS = "MACHINE Units CONSTANTS scale PROPERTIES scale = {} END"


def test_libraries(cli):
    for version in (1, 2):
        folder = f"v{version}/units"
        write(cli, {f"{folder}/Units.mch": UNITS.format(version), f"{folder}/bdp/AtelierB": ""})
    for listed, verdict in {
        '"C:\\work\\other\\bdp";"C:\\work\\v1\\units\\bdp"': P,
        '"/home/v2/units/bdp/"': R,
        '"/home/units/bdp"': C,
        "": C,
    }.items():
        write(cli, {**APP, "app/bdp/.lib": listed})
        assert verdicts(cli, ".") == [verdict], listed
    assert verdicts(cli, "app", "--library", "v1/units/bdp") == [P]
    assert verdicts(cli, "app", "--library", "v1", "--library", "v2") == [C]
    assert "nowhere: no such folder" in cli.refuses("check", "app", "--library", "nowhere")


def test_a_component_is_known_by_its_header(cli):
    write(cli, {**APP, "app/Units.mch": UNITS.format(1).replace("Units", "Other")})
    assert "app/Units.mch holds Other" in cli("check", ".").stdout
    write(cli, {"app/lib/units.mch": UNITS.format(2)})
    assert verdicts(cli, ".") == [R]


def test_two_versions_in_one_project_are_not_told_apart_by_distance(cli):
    write(cli, {**APP, "bdp/AtelierB": "", "app/old/Units.mch": UNITS.format(1)})
    write(cli, {"lib/deep/Units.mch": UNITS.format(2)})
    assert verdicts(cli, ".") == [C]


@pytest.mark.parametrize(
    ("inclusion", "place", "library", "verdict"),
    [
        ('"Top.def"', "src/top.DEF", "", P),
        ('"top.def"', "other/top.def", "", C),
        ("<top.def>", "include/top.def", "", P),
        ("<top.def>", "src/top.def", "", C),
        ("<top.def>", "src/top.def", "src", P),
    ],
)
def test_definition_files(cli, inclusion, place, library, verdict):
    main = f"MACHINE M DEFINITIONS {inclusion} CONSTANTS cc PROPERTIES cc = TOP END"
    write(cli, {"src/M.mch": main, "src/M.pmm": "THEORY T IS cc = 1 END"})
    write(cli, {place: "DEFINITIONS TOP == 1"})
    assert verdicts(cli, ".", *(["--library", library] if library else [])) == [verdict]


@pytest.mark.parametrize(
    ("rule_file", "script_file", "verdict"),
    [
        ("M.pmm", "bdp/M.pmi", "unguarded"),
        ("M.pmm", "bdp/PatchProver", "unguarded"),
        ("M.pmm", "bdp/N.pmi", P),
        ("bdp/PatchProver", "bdp/N.pmi", "unguarded"),
        ("bdp/PatchProver", "N.pmm", "unguarded"),
    ],
)
def test_a_script_in_another_file_may_apply_a_rule_forward(
    project, rule_file, script_file, verdict
):
    script = "THEORY User_Pass IS dd & ar(T.1,Fwd) END"
    project({"x |-> y : f => f(x) = y": verdict}, rule_file, {script_file: script})


def test_the_words_of_the_paper_are_identifiers(project):
    main = "MACHINE Main SETS BIG = {small, big}; choice END"
    found = project({"binhyp(x : BIG) => x = small": R, "choice /= {}": P}, Main=main)
    assert found[0].values == {"x": "big"}


def test_the_keywords_of_other_dialects_may_be_identifiers(project):
    project(
        {"card(MODE) = 2": P, "cc = 1": R},
        Main="""MACHINE Main SETS MODE = {INITIALIZATION, RUNNING}; EVENTS CONSTANTS cc
            PROPERTIES cc : NAT & (cc = 1 & {} /= EVENTS => cc < 2) END""",
    )
    project(
        {"card(KIND) = 4": P, "7 : EVENTS": R},
        "Impl.pmm",
        Main="""MACHINE Main DEFINITIONS "kinds.def"; MORE == FREETYPES, SYSTEM
            SETS KIND = {KINDS, MORE}; EVENTS END""",
        kinds_def="DEFINITIONS KINDS == PLANT, MODEL",
        Impl_imp="IMPLEMENTATION Impl REFINES Main VALUES EVENTS = 0..3 END",
    )
    assert not project.notices


def test_a_tactic_is_followed_from_file_to_file(project, tmp_path):
    (tmp_path / "M.pmi").write_text("THEORY MethodList IS pr(Tac(DED, Wrap)) END")
    rules = ["x |-> y : f => f(x) = y END & THEORY Wrap IS Tac(T)"]
    assert project(rules, "M.pmm")[0].verdict == "unguarded"


def test_the_prover_applies_its_own_theories_backward_too():
    text = "THEORY {0} IS 0 <= card(S) => S : FIN(S) END & THEORY User_Pass IS ar({0}.1, Fwd) END"
    found = [check_text(text.format(name))[0].verdict for name in ("PatchProverB0", "Mine")]
    assert found == ["unguarded", P]


def test_a_script_that_cannot_be_read_is_an_error(project, monkeypatch):
    monkeypatch.setattr("bmeta.notation.source.MAX_FILE_BYTES", 100)
    (found,) = project({"a = a": "error"}, "M.pmm", {"M.pmi": "pr; " * 30})
    assert "M.pmi: larger than the limit" in found.message
