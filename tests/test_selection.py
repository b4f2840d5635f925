"""A run loads only what -k can select, and selects what it would if it loaded everything."""

import json
import subprocess
import sys

import pytest
from _pytest.mark import KeywordMatcher

from bmeta import kernel as k
from bmeta.harness.internals import keyword_test
from bmeta.harness.saved import dump_case
from bmeta.harness.session import run_pytest
from bmeta.harness.subject import Subject
from bmeta.harness.topics import Outline, topic_files, topic_of, topics_for

ONE = "lifting.lifts_commute"
EXPRESSIONS = [
    ONE, "lifts_commute", "LIFTING.", "ing.", "ing.lift", "g.py", ".", "test_lifting.py", "test_",
    "lifting. and not graft", "not lifting.", "not (lift or not binding.)", "lift and not lift",
    "depth. or rules.leibniz_is_sound", "leibniz_is", "[term]", "parametrize", "hypothesis",
    "not hypothesis", "properties", "bmeta", "paper. and not bmeta_marks", "no_such_lemma",
    " and ".join(f"(lift{n} or test)" for n in range(40)) + " and depth.",
]  # fmt: skip
NOTE_MODULES = """
import atexit, os, sys
def note():
    with open(os.environ["NOTES"], "a") as file:
        print(*sys.modules, file=file)
if os.getenv("PYTEST_XDIST_WORKER"):
    lift = lambda *arguments, lift=lift: (note(), lift(*arguments))[1]
else:
    atexit.register(note)
"""


class Keywords(list):
    """For each property, its file and what -k matches in it."""

    __hash__ = object.__hash__

    def pytest_collection_finish(self, session):
        self += [(item.path, KeywordMatcher.from_item(item)) for item in session.items]


@pytest.fixture(scope="module")
def keywords():
    status, _ = run_pytest(Subject(), ["--collect-only"], found := Keywords())
    assert status == 0
    return found


def test_the_outline_of_a_topic_allows_each_of_its_keywords(keywords):
    outlines = {topic_of(file): Outline(file) for file in topic_files()}
    for file, matcher in keywords:
        for name in matcher._names:
            for word in (name[start:] for start in range(len(name))):
                assert True in outlines[topic_of(file)].outcomes(word), (file.name, word)


@pytest.mark.parametrize("keyword", EXPRESSIONS, ids=lambda keyword: keyword[:40])
def test_no_topic_with_a_match_is_left_out(keywords, keyword):
    matches = keyword_test(keyword)
    matching = {topic_of(file) for file, matcher in keywords if matches(matcher)}
    assert matching <= set(topics_for(keyword))


def test_topics_without_a_match_are_left_out():
    assert topics_for(ONE) == topics_for("lifting. and not graft") == ["lifting"]
    assert topics_for("rules.leibniz_is_sound or depth.") == ["depth", "rules"]
    assert "lifting" not in topics_for("not lifting")
    assert "binding" not in topics_for("lifts_commute")


@pytest.mark.parametrize("keyword", ["", " ", "a and (", "a(b=1)"])
def test_pytest_sees_every_topic_if_the_expression_is_empty_or_wrong(keyword):
    assert topics_for(keyword) is None


@pytest.mark.slow
def test_the_list_is_that_of_a_full_collection(cli):
    keyword = "(ing.lift or leibniz_is) and not graft"
    code = "from bmeta.harness.session import collect\n"
    code += f"print(*(prop.name for prop in collect({keyword!r})[0]))"
    full = subprocess.check_output([sys.executable, "-c", code], cwd=cli.folder, text=True)
    listed = cli("run", "--list", "-k", keyword).stdout.splitlines()
    assert [line.split()[0] for line in listed] == full.split() != []


@pytest.mark.slow
@pytest.mark.lowest
def test_a_run_of_one_property_loads_no_more_than_it_needs(cli):
    topic = cli.use_copy() / "properties" / "test_lifting.py"
    topic.write_text(topic.read_text() + NOTE_MODULES)
    cli.env["NOTES"] = str(notes := cli.folder / "modules.txt")
    assert cli("run", "-k", ONE, "--cases", 1).returncode == 0
    *in_the_worker, in_the_controller = notes.read_text().splitlines()
    for modules in (in_the_worker[-1].split(), in_the_controller.split()):
        topics = {name.rpartition(".")[2] for name in modules if "properties.test_" in name}
        assert topics == {"test_lifting"}
        unused = "z3 coverage bmeta.checker bmeta.decide bmeta.prover bmeta.harness.embeddings"
        assert set(unused.split()).isdisjoint(modules)


@pytest.mark.slow
def test_saved_failures_of_other_topics_are_still_checked_and_kept(cli):
    case = {"i": 1, "slot": 1, "t": k.Big()}
    texts = {
        "good.json": dump_case("lifting.binding_an_absent_variable_lifts", "", case, []),
        "other_values.json": dump_case(ONE, "", case, []),
        "gone.json": dump_case("lifting.no_such_lemma", "", case, []),
    }
    (folder := cli.folder / "reports" / "failures").mkdir(parents=True)
    for name, text in texts.items():
        (folder / name).write_text(text)
    assert cli("run", "-k", "depth.", "--cases", 1).returncode == 0
    gone, other = json.loads((folder.parent / "report.json").read_text())["notes"]
    assert "gone.json: there is no property" in gone
    assert f"other_values.json: {ONE} takes cutoff, gap, t" in other
    assert {path.name: path.read_text() for path in folder.iterdir()} == texts
