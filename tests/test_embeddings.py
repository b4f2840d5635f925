import json
import os
import runpy
import shlex
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given

from bmeta import kernel as k
from bmeta import strategies
from bmeta.harness.embeddings.client import Breakdown, Client
from bmeta.harness.embeddings.protocol import OPERATIONS, Malformed, decoded, encoded
from bmeta.harness.subject import Subject

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
EXAMPLE = (ROOT / "examples" / "my_embedding.py").read_text()
SLIP = ("_mapped(at_variable, t.domain, binders)", "_mapped(at_variable, t.domain, binders + 1)")
BY_COMMAND = """
import json, os, sys, time
for line in sys.stdin:
    if json.loads(line)["op"] == "hello":
        print(json.dumps({{"value": {{"name": "mine", "operations": ["lift"]}}}}), flush=True)
    else:
        print("thinking <b>\\x1b[2J", file=sys.stderr, flush=True)
        {}
        sys.stdout.flush()
"""


def report(cli):
    return json.loads((cli.folder / "reports" / "report.json").read_text())


def command_that(folder, does):
    (folder / "mine.py").write_text(BY_COMMAND.format(does))
    return shlex.join([sys.executable, "-S", "mine.py"])


@pytest.fixture(scope="module")
def faults():
    return runpy.run_path(str(ROOT / "benchmarks" / "embedding_faults.py"))


def test_terms_are_written_as_the_protocol_says():
    term = k.Forall(k.In(k.Var(1), k.BigElement("j")))
    assert encoded(term) == ["Forall", ["In", ["Var", 1], ["BigElement", "j"]]]
    assert encoded(k.Sequent((), k.Eq(k.Big(), k.Big()))) == {
        "hypotheses": [],
        "conclusion": ["Eq", ["Big"], ["Big"]],
    }


@given(strategies.terms() | strategies.sequents() | strategies.contexts())
def test_a_value_crosses_the_protocol_whole(value):
    assert decoded(json.loads(json.dumps(encoded(value)))) == value


@pytest.mark.parametrize(
    "written",
    [None, 1.0, ["Var", 0], ["Var", True], ["Var", 1.0], ["Var"], ["Big", 1], ["Not", ["Big"]],
     ["Lambda"], [1], {"hypotheses": [], "conclusion": ["Big"]}, {"conclusion": ["PredVar", "P"]}],
)  # fmt: skip
def test_a_malformed_value_is_refused(written):
    known = k.Var(1)  # to a table of terms, true and 1.0 are this one's index
    with pytest.raises(Malformed):
        assert decoded(written) is not known


def test_the_example_passes_and_the_reports_say_what_was_not_tested(cli):
    (cli.folder / "mine.py").write_text(EXAMPLE)
    done = cli("run", "--embedding", "mine.py", "--profile", "quick", "-n", 2, "-k", "lifting.")
    assert done.returncode == 0
    embedding = report(cli)["embedding"]
    assert (embedding["name"], set(embedding["calls"])) == ("mine", {"lift", "substitute"})
    assert set(embedding["untested"]) == set(OPERATIONS) - {"lift", "substitute"}
    for text in (done.stdout, (cli.folder / "reports" / "report.html").read_text()):
        assert "on embedding mine" in text
        assert "supplied, but never called" in text
    assert "never called: bind_forall, not_free, forall_intro" in done.stdout
    assert 'classname="mine.untested"' in (cli.folder / "reports" / "junit.xml").read_text()


def test_a_slip_is_shown_shrunk_saved_reproduced_and_fixed(cli):
    (cli.folder / "my file.py").write_text(EXAMPLE.replace(*SLIP))
    done = cli("run", "--embedding", "my file.py", "-k", "lift_adds_a_variable")
    assert done.returncode == 1
    failure = report(cli)["properties"][0]["failure"]
    assert [row["label"] for row in failure["sides"]] == [
        "call",
        "came back",
        "expected",
        "request",
    ]
    assert failure["nodes"] <= 4
    assert (cli.folder / failure["saved"]).exists()
    again = shlex.split(failure["command"])[1:]
    assert cli(*again).returncode == 1
    assert cli("run", "-k", "lift_adds_a_variable", "--profile", "quick").returncode == 0
    assert report(cli)["changes"]["fixed"] == []  # that was our kernel, and not the embedding
    (cli.folder / "my file.py").write_text(EXAMPLE)
    assert cli(*again, "--cases", 5).returncode == 0
    assert report(cli)["changes"]["fixed"] == ["agreement.lift_adds_a_variable_to_the_scope"]


def test_a_fault_that_our_kernel_shares_is_found_by_the_oracle(cli):
    cli.edit("kernel/operations.py", "lift(t.domain, cutoff)", "lift(t.domain, cutoff + 1)")
    (cli.folder / "mine.py").write_text(EXAMPLE.replace(*SLIP))
    done = cli("run", "--embedding", "mine.py", "-k", "lift_adds_a_variable")
    assert done.returncode == 1
    assert "this is false: k.lift(t, cutoff) == named_lift(t, cutoff)" in done.stdout


def test_each_operation_alone_has_properties(faults):
    assert all(faults["about"](name) for name in ("lift", "member", "pair_left"))
    client = Client(Subject(".", (), "", shlex.join([sys.executable, str(faults["SERVED"])])))
    comparison, called = faults["Comparison"](client, list(OPERATIONS)), set()
    profile = replace(faults["PROFILES"]["quick"], cases=1)
    for prop in faults["about"](*OPERATIONS):
        if prop.is_random:
            result = comparison.run(prop, lambda p: faults["execute"](p, profile, 1))
            assert result.status == "passed", result
            called.update(result.generated["calls"])
    client.close()
    assert called == set(OPERATIONS)


@pytest.mark.parametrize(
    "name",
    ["needle_inst_third_binder", "product_without_distinct_variables", "implies_elim_prepends"],
)
def test_a_seeded_fault_is_found_behind_the_protocol(faults, name):
    assert faults["finder_of"](name)


@pytest.mark.parametrize(
    ("does", "cause"),
    [
        ("os._exit(3)", "exited with status 3"),
        ("os.kill(os.getpid(), 11)", "killed by signal 11"),
        ("time.sleep(600)", "no whole line within"),
        ("print('{\"value\"', end='')", "after printing"),
        ("os.close(1); time.sleep(600)", "closed its standard output"),
        ("print('Welcome!')", "printed 'Welcome!', which is no answer"),
        ("print('{\"value\": 1}\\nbye')", "printed 'bye' after its answer"),
        ('print(\'{"value": ["Var", 0]}\')', "malformed value: Var takes"),
        ('print(\'{"value": 1, "refused": "no"}\')', "has one of"),
        ("print('x' * 20_000_000, end='')", "over 16 MiB"),
    ],
)
def test_each_breakdown_names_its_request(tmp_path, does, cause):
    client = Client(Subject(str(tmp_path), (), "", command_that(tmp_path, does), 60))
    client.hello()
    client.patient_until = 0 if cause in ("no whole line within", "after printing") else 2e10
    with pytest.raises(Breakdown, match=cause) as broken:
        client.ask("lift", [["Var", 1], 1], decoded)
    assert broken.value.request == '{"op": "lift", "args": [["Var", 1], 1]}'
    assert "thinking" in broken.value.stderr


@pytest.mark.lowest
def test_a_breakdown_ends_the_run_and_its_stderr_is_kept(cli):
    command = command_that(cli.folder, "os._exit(3)")
    done = cli("run", "--embedding-command", command, "-n", 2, "-k", "lifting.", "--budget", "5m")
    assert (done.returncode, report(cli)["status"]) == (1, "failed")
    for word in ("exited with status 3", '{"op": "lift"', "thinking <b>\\x1b", "stopped at the"):
        assert word in done.stdout
    assert "thinking" in (cli.folder / "reports" / "embedding-stderr.txt").read_text()


def test_an_error_is_reported_whatever_its_text(cli):
    command = command_that(cli.folder, "print(json.dumps({'error': '\\ud83d', 'value': None}))")
    done = cli("run", "--embedding-command", command, "-k", "lifts_commute", "--cases", 3)
    assert (done.returncode, "an error: \\ud83d" in done.stdout) == (1, True)


def test_cases_that_call_nothing_are_neither_counted_nor_a_failure(cli):
    (cli.folder / "mine.py").write_text(
        "import functools\nfrom bmeta.kernel import rules\n"
        "def _own(premise):\n"
        "    g, p = premise\n"
        "    return g, rules.pair_left(rules.hypothesis([p], p)).conclusion\n"
        "pair_left = functools.partial(_own)\n"
    )
    done = cli("run", "--embedding", "mine.py", "--fail-fast", "-k", "very_constructors", "-n", 1)
    assert done.returncode == 0
    assert [(p["status"], p["cases"]) for p in report(cli)["properties"]] == [("passed", 1)]


def test_no_embedding_outlives_a_run_that_is_stopped(cli):
    command = command_that(cli.folder, "open('pid', 'w').write(f'{os.getpid()} '); time.sleep(600)")
    run = cli.start("run", "--embedding-command", command, "-n", 1, "-k", "lifts_commute")
    while not (cli.folder / "pid").exists() or not (cli.folder / "pid").read_text():
        assert run.poll() is None
        time.sleep(0.05)
    os.killpg(run.pid, signal.SIGINT)
    assert run.wait(60) == 130
    stat = Path("/proc", (cli.folder / "pid").read_text().strip(), "stat")
    for _ in range(200):
        if not stat.exists() or stat.read_text().split()[2] == "Z":
            return
        time.sleep(0.05)
    pytest.fail("it still runs")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from bmeta.kernel import *\nfrom itertools import product", "supplies none"),
        ("x = 1\nimport nowhere", "No module named 'nowhere' (mine.py, line 2)"),
        ("def lift(:", "SyntaxError"),
        ("print('hello')\ndef lift(t, c): return t", "printed 'hello'"),
    ],
)
def test_a_file_that_cannot_start_is_bad_input(cli, text, cause):
    (cli.folder / "mine.py").write_text(text)
    assert cause in cli.refuses("run", "--embedding", "mine.py")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("./missing", "cannot be started: ./missing: No such file"),
        ("echo 'unclosed", "No closing quotation"),
        (
            """sh -c 'read x; echo "$0"' '{"value": {"name": "", "operations": ["lfit"]}}'""",
            "lift?",
        ),
    ],
)
def test_a_command_that_cannot_start_is_bad_input(cli, command, cause):
    assert cause in cli.refuses("run", "--embedding-command", command)
