"""What `bmeta check` keeps and writes."""

import hashlib
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

pytestmark = pytest.mark.slow

MACHINE = "MACHINE Main CONSTANTS aa, bb PROPERTIES aa = 1 & bb = 2 END"


@pytest.fixture
def project(cli):
    (cli.folder / "Main.mch").write_text(MACHINE)
    (cli.folder / "Main.pmm").write_text("THEORY T IS aa = 1; bb = 3; x /: a \\/ b => x /: a END")
    return cli


def rules(cli, *options):
    return json.loads(cli("check", "Main.pmm", "--json", *options).stdout)["rules"]


def test_the_guide_shows_what_is_printed(cli):
    root = Path(__file__).parents[1]
    shutil.copytree(root / "examples", cli.folder / "examples")
    printed = cli("check", "examples/crossing/src/Crossing.pmm").stdout
    assert printed in (root / "docs" / "projects.md").read_text()


def test_the_cache_skips_only_what_is_unchanged(project):
    def cached(*options):
        return [rule["cached"] for rule in rules(project, "--cache", "kept", *options)]

    first = rules(project, "--cache", "kept")
    assert [{**rule, "cached": True} for rule in first] == rules(project, "--cache", "kept")
    assert cached("--maxint", 9) == cached("--allow", "list") == [False] * 3
    (project.folder / "Main.mch").write_text(MACHINE.replace("2", "3"))
    assert cached() == [True, False, True]
    file = project.folder / "Main.pmm"
    file.write_text("\n" + file.read_text())
    moved = rules(project, "--cache", "kept")[2]
    assert (moved["cached"], moved["line"], moved["warnings"][-1][:7]) == (True, 2, "line 2,")
    assert "(enumeration, cached)" in project("check", ".", "--cache", "kept").stdout.replace(
        "z3", "enumeration"
    )
    project.edit("checker/judging.py", "import time", "import  time")
    assert cached() == [False] * 3


def test_a_damaged_cache_is_ignored(project):
    first = [rule["verdict"] for rule in rules(project, "--cache", "kept")]
    for damage in (
        lambda t: t.replace("refuted", "proved").replace("z3", "z4"),
        lambda t: t[:40],
        lambda _: "[]",
    ):
        for entry in (project.folder / "kept").iterdir():
            entry.write_text(damage(entry.read_text()))
        again = rules(project, "--cache", "kept")
        assert ([rule["verdict"] for rule in again], again[1]["cached"]) == (first, False)


def test_the_reports_are_a_record(project):
    assert project("check", ".", "--out", "out").returncode == 1
    page = (project.folder / "out/report.html").read_text()
    for text in ("aa = 1", "from Main:", "z3-solver", hashlib.sha256(MACHINE.encode()).hexdigest()):
        assert text in page
    (run,) = json.loads((project.folder / "out/report.sarif").read_text())["runs"]
    assert [(r["ruleId"], r["level"]) for r in run["results"]] == [
        ("refuted", "error"),
        ("proved", "note"),
    ]
    assert run["results"][0]["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "Main.pmm"},
        "region": {"startLine": 1, "startColumn": 21},
    }


def test_a_context_with_no_model_found_fails_strict(cli):
    (cli.folder / "Main.mch").write_text(
        "MACHINE Main CONSTANTS ff PROPERTIES ff : NATURAL --> NATURAL &\n"
        "!nn.(nn : NATURAL => ff(nn) * ff(nn) <= nn & nn < (ff(nn) + 1) * (ff(nn) + 1)) END"
    )
    (cli.folder / "Main.pmm").write_text("THEORY T IS 0 : dom(ff) END")
    assert cli("check", ".").returncode == 0
    done = cli("check", ".", "--strict", "--json", "--out", "out")
    document = json.loads(done.stdout)
    assert (done.returncode, document["notices"][0]["severity"]) == (1, "no-model")
    assert (document["rules"][0]["verdict"], document["rules"][0]["context_has_a_model"]) == (
        "proved",
        False,
    )
    assert "no model" in ElementTree.parse(cli.folder / "out/junit.xml").find(".//failure").text
    assert "no model" in (cli.folder / "out/report.html").read_text()


def test_repeats_are_reported_and_proofs_do_not_bury_findings(cli):
    laws = [f"a + {n} = {n} + a" for n in range(30)]
    text = "; ".join(["a = 1", *laws, "(b + 0) = 0 + b", "b + 0 = 0 + c"])
    (cli.folder / "Main.pmm").write_text(f"THEORY T IS {text} END")
    assert [(r["name"], r["repeats"]) for r in rules(cli) if r["repeats"]] == [
        ("T.32", "T.2 (Main.pmm:1)")
    ]
    assert cli("check", ".").stdout.count("proved  T.") == 1
    assert cli("check", ".", "--all").stdout.count("proved  T.") == 31
