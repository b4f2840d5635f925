import json
import os
import re
import signal
import sys
import time
from pathlib import Path

import pytest

from bmeta.checker import assert_proved, check_file, check_text, repairing, session
from bmeta.checker.session import Options
from bmeta.checker.verdicts import Verdict
from bmeta.report import checks

ROOT = Path(__file__).parents[1]
AS_LAWS = ("undefined", "overloaded")
UNION = r"(A - B) \/ B = A"


def theory(*rules, name="T"):
    return f"THEORY {name} IS\n" + ";\n".join(rules) + "\nEND"


def repairs(*rules, name="T", **options):
    verdicts = check_text(theory(*rules, name=name), timeout=120, **options)
    assert {verdict.verdict for verdict in verdicts} == {"refuted"}
    return [verdict.repairs for verdict in verdicts]


def test_rules_that_are_almost_right_get_the_model_labelled_mend_first():
    verdicts = check_file(ROOT / "tests/data/almost.pmm", timeout=120, allow=AS_LAWS)
    assert [verdict.repairs[0] for verdict in verdicts] == [
        "not(B = {})", "r~ : ran(r) +-> dom(r)", r"A /\ B = {}", "a <= b + 1", "B <: A",
        r"dom(f) /\ dom(g) = {}", "0 <= a", "1 <= c", "x : A & y : B", "t = {}",
    ]  # fmt: skip
    mended = [f"({repair}) => ({v.text})" for v in verdicts for repair in v.repairs]
    assert_proved(check_text(theory(*mended), timeout=120, allow=AS_LAWS))


def test_further_rules_get_their_model_labelled_mend_first():
    path = ROOT / "tests/data/nearly.pmm"
    mends = re.findall(r" /\* (.*) \*/", path.read_text())
    assert [v.repairs[0] for v in check_file(path, timeout=120, allow=AS_LAWS)] == mends


@pytest.mark.parametrize(
    ("antecedents", "consequent", "repair"),
    [
        ("", r"(A - B) \/ B == A", r"B <: A & blvar(Q) & Q\(A,B)"),
        ("binhyp(a <= b) & blvar(Q) & Q\\(a,b)", "max({a,b,c}) == b", r"c <= b & blvar(Q) & Q\(c)"),
        ("binhyp(a * c <= b * c)", "a <= b // a remark\n", "1 <= c"),
    ],
)
def test_a_repair_is_proved_before_the_rule_and_after_its_antecedents(
    antecedents, consequent, repair
):
    rule = f"{antecedents} => {consequent}" if antecedents else consequent
    assert repairs(rule) == [[repair]]
    after = " & ".join(filter(None, (antecedents, repair)))
    both = theory(f"({repair}) => ({rule})", f"{after} => {consequent}")
    assert_proved(check_text(both, timeout=120))


def test_no_trivial_repair_is_offered():
    rules = [
        "A - B = B - A",  # A = B makes both sides the same text
        r"A /\ B = {}",  # A = {} leaves nothing, and the rest restate it
        r"A \/ B <: {}",
        "a <= b => a = b",
        "a <= b + 1",
        "A : POW(B)",
        "a < b => b < a",  # only a contradiction helps
        "dom(r) <<| r = r",
    ]
    assert repairs(*rules, allow=AS_LAWS) == [[]] * len(rules)


def test_a_repair_that_only_the_samples_support_is_not_offered():
    ((*offered,),) = repairs("a /= 37 * 37 & a <= a + b")
    mended = [f"{repair} => a /= 37 * 37 & a <= a + b" for repair in offered]
    assert "0 <= b" not in offered
    assert all(v.verdict == "proved" for v in check_text(theory(*mended), timeout=120))


def test_a_repair_names_the_constants_of_its_context():
    found = repairs("a : 0..LAST => a + 1 : 0..LAST", context="LAST = 9")
    assert found[0][0] == "a < LAST"


def test_a_repair_for_a_shared_rule_holds_in_every_component(tmp_path):
    def offered(**limits):
        for name, limit in limits.items():
            text = f"MACHINE {name} CONSTANTS cc PROPERTIES cc = {limit} END"
            (tmp_path / f"{name}.mch").write_text(text)
        (tmp_path / "PatchProver").write_text(theory("a <= a * cc"))
        (verdict,) = check_file(tmp_path / "PatchProver", timeout=120)
        assert verdict.verdict == "refuted"
        return verdict.repairs

    assert "0 <= a" in offered(One=2)
    assert "0 <= a" not in offered(Other=-2)


@pytest.mark.skipif(sys.platform != "linux", reason="the worker must inherit the patch")
@pytest.mark.parametrize("mishap", [lambda: os._exit(1), lambda: 1 / 0, lambda: time.sleep(60)])
def test_a_mishap_in_a_repair_leaves_the_verdict_whole(monkeypatch, mishap):
    (plain,) = check_text(theory(UNION), repairs=False)
    monkeypatch.setattr(repairing, "abduce", lambda *_: mishap())
    monkeypatch.setattr(session, "_GRACE", 0)
    (verdict,) = check_text(theory(UNION), timeout=2)
    assert (verdict.verdict, verdict.values, verdict.repairs) == ("refuted", plain.values, [])


def test_the_cache_keeps_repairs_and_the_option_skips_them(cli):
    def rule(*options):
        done = cli("check", "a.pmm", "--json", "--cache", "kept", *options)
        (found,) = json.loads(done.stdout)["rules"]
        return found["cached"], found["repairs"]

    (cli.folder / "a.pmm").write_text(theory(UNION))
    assert rule() == (False, ["B <: A"])
    assert rule("--no-repairs") == (True, [])
    cli.env["PYTHONPATH"] = str(cli.folder)
    (cli.folder / "sitecustomize.py").write_text(
        "from bmeta.checker import repairing\nrepairing.abduce = None\n"
    )
    assert rule() == (True, ["B <: A"])


@pytest.mark.skipif(sys.platform != "linux", reason="the worker must inherit the patch")
def test_findings_come_before_repairs_and_survive_an_interrupt(cli):
    (cli.folder / "a.pmm").write_text(theory(UNION))
    cli.env["PYTHONPATH"] = str(cli.folder)
    (cli.folder / "sitecustomize.py").write_text(
        "import os, time\nfrom bmeta.checker import repairing\n"
        "repairing.abduce = lambda *_: (os.write(1, b'seeking\\n'), time.sleep(100))\n"
    )
    with cli.start("check", "a.pmm", "--timeout", 100, "--out", "out") as process:
        before = list(iter(lambda: process.stdout.readline() or "seeking\n", "seeking\n"))
        process.send_signal(signal.SIGINT)
        rest, _ = process.communicate(timeout=60)
    assert before[0] == "a.pmm:2: refuted  T.1\n"
    assert (process.returncode, rest) == (130, "\n1 rule: 1 refuted\n")
    (saved,) = json.loads((cli.folder / "out/report.json").read_text())["rules"]
    assert (saved["verdict"], set(saved["values"])) == ("refuted", {"A", "B"})


@pytest.mark.parametrize("is_slow", [False, True])
def test_on_a_terminal_only_a_slow_repair_is_printed_apart(monkeypatch, capsys, is_slow):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr(checks, "_MOMENT", 0 if is_slow else 100)
    verdict = Verdict("refuted", "false", name="T.1", file="a.pmm", line=2)
    listing = checks.Listing(checks.CheckRun(Options(), False, [verdict]), False)
    if is_slow:
        listing._timer.join()
    verdict.repairs = ["B <: A"]
    listing.say_repairs(verdict)
    listing.finish()
    apart = ["", "a.pmm:2: repair  T.1"] * is_slow
    lines = re.sub("\x1b.*?m", "", capsys.readouterr().out).splitlines()
    assert lines[2:] == [*apart, "  add         B <: A", "", "1 rule: 1 refuted"]


def test_the_manual_shows_what_is_printed(cli):
    page = (ROOT / "docs/repairs.md").read_text()
    (cli.folder / "Sets.pmm").write_text(re.search("THEORY.*?END", page, re.DOTALL).group())
    assert cli("check", "Sets.pmm").stdout in page
