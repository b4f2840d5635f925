"""For each convention, an embedding that is right passes, and its slips are found."""

# ruff: noqa: E501
# A slip is easier to read on one line.
import json
import shlex
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import pytest

from bmeta.harness.embeddings.client import Client
from bmeta.harness.embeddings.comparison import Comparison
from bmeta.harness.embeddings.conventions import TEXT, read_conventions
from bmeta.harness.embeddings.nestings import each_inside_each
from bmeta.harness.embeddings.selection import bearing_on
from bmeta.harness.execution import execute
from bmeta.harness.profiles import PROFILES
from bmeta.harness.session import collect
from bmeta.harness.subject import Subject
from bmeta.notation.printer import print_node
from bmeta.strategies.formulas import RELATION, makers

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
FROM_ONE = ('"first_index": 0', '"first_index": 1')
INDEXES = ('"variables": "locally-nameless"', '"variables": "indexes"')
TYPED = ('"typed": False', '"typed": True')
ONE = ('"binders": "many"', '"binders": "one"')
SETS = ('{"contexts": "lists"}', '{"contexts": "sets"}')
HYPOTHESES_LAST = (
    ("(p.parts[0], *g)", "(*g, p.parts[0])"),
    ("(g[1:]), k.Implies(g[0]", "(g[:-1]), k.Implies(g[-1]"),
)


def source(name, *edits):
    folder = ROOT / "examples" if name.endswith("_embedding") else ROOT / "tests/data/embeddings"
    text = (folder / f"{name}.py").read_text()
    for old, new in edits:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


@cache
def of_the_kernel(*operations):
    return bearing_on(operations, collect()[0])


def results(folder, text, profile, word=""):
    """Runs the properties that have the word in their names, in this process."""
    (folder / "mine.py").write_text(text)
    client = Client(Subject(str(folder), (), "mine.py"))
    try:
        _, operations, conventions, _ = client.hello()
        comparison = Comparison(client, operations, conventions)
        others = [] if conventions.variables == TEXT else of_the_kernel(*operations)
        for prop in [*comparison.own_properties, *others]:
            if word in prop.name:
                yield comparison.run(prop, partial(execute, profile=profile, seed=1))
    finally:
        client.close()


def report(cli):
    return json.loads((cli.folder / "reports" / "report.json").read_text())


RIGHT = {
    "the named example": ("named_embedding",),
    "Z3": ("z3_embedding",),
    "names": ("named",),
    "names, one at a time": ("named", ONE),
    "names, typed": ("named_typed",),
    "locally nameless": ("nameless",),
    "locally nameless, from 1, one at a time": ("nameless", FROM_ONE, ONE),
    "locally nameless, typed": ("nameless", TYPED),
    "indexes from 0": ("nameless", INDEXES),
    "indexes from 1, typed": ("nameless", INDEXES, FROM_ONE, TYPED),
    "least fresh index, leaves of depth 0, hypotheses first": ("choices",),
    "contexts as sets": ("choices", SETS),
    "text": ("text",),
}


@pytest.mark.parametrize("kind", RIGHT)
def test_a_right_embedding_passes(tmp_path, kind):
    found = list(results(tmp_path, source(*RIGHT[kind]), replace(PROFILES["quick"], cases=5)))
    assert [result for result in found if result.failure] == []
    assert sum(result.cases for result in found if result.status == "passed") > 100


# Each is the word that picks the properties, an embedding, and the edits that make the slip.
SLIPS = {
    "never renames": ("substitute_all", "named", ("if name in arriving:", "if False:")),
    "never renames, in a rule": ("forall_elim", "named", ("if name in arriving:", "if False:")),
    "never renames, one at a time": ("substitute_cap", "named", ONE, ("if name in arriving:", "if False:")),
    "one fresh name for two variables": ("substitute_all", "named", ("taken.add(new := _fresh(name, taken))", "new = _fresh(name, taken)")),
    "the outermost binder of a name wins": ("tells_binders", "named", ("return max((n", "return min((n")),
    "the outermost wins, and variants differ": ("ignores_bound", "named", ("return max((n", "return min((n")),
    "a fresh name is free in the body": ("substitute_all", "named", ("arriving | free_variables(body) |", "arriving |")),
    "suffixes are sorted as text": ("substitute_all", "named", ("for n in count(1)", "for n in [1 + int(max([x.partition('$')[2] or '0' for x in taken], default=0))]"), (" not in taken)", ")")),
    "a constant is replaced": ("substitute_all", "named", ('if t[0] == "Var":\n        return values', 'if t[0] in ("Var", "BigElement"):\n        return values')),
    "only the first variable hides": ("free_variables", "named", ("- set(t[1]))", "- set(t[1][:1]))")),
    "a domain is inside its binder": ("not_free_looks", "named", ("outside | (free_variables(t[-1]) - set(t[1]))", "(outside | free_variables(t[-1])) - set(t[1])")),
    "variables are sorted": ("quantify", "named", ('["Forall", names, p]', '["Forall", sorted(names), p]')),
    "a kept variable captures": ("instantiate_some", "named", ("kept, body = _under([x for x in forall[1] if x not in given], given, forall[2])", "kept, body = [x for x in forall[1] if x not in given], substitute_all(given, forall[2])")),
    "a fresh name looks at one term": ("binders.fresh", "named", ("map(free_variables, terms)", "map(free_variables, terms[:1])")),
    "no side condition": ("forall_intro", "named", ('in premise["hypotheses"])', 'in premise["hypotheses"][:1])')),
    "never renames, typed": ("instantiate_reads", "named_typed", ("if x in arriving:", "if False:")),
    "no side condition, typed": ("forall_intro", "named_typed", ('in premise["hypotheses"])', 'in premise["hypotheses"][1:])')),
    "a binder counts as one": ("shift", "nameless", ("depth + len(t[1])", "depth + 1")),
    "an index is a byte": ("shift", "nameless", ("v[1] + n,", "(v[1] + n) % 256,")),
    "an index has 20 bits": ("shift", "nameless", ("v[1] + n,", "(v[1] + n) % (1 << 20),")),
    "variables are counted from the first": ("quantify", "nameless", ("in reversed(variables)", "in variables")),
    "loose indexes stay, typed": ("bind_forall_binds", "nameless", TYPED, ("v[1] + len(keys)", "v[1]")),
    "a value is not shifted past those kept": ("instantiate_some", "nameless", INDEXES, ("depth + len(kept))", "depth)")),
    "a value is not shifted": ("instantiate_reads", "nameless", FROM_ONE, ONE, ("depth + len(kept))", "0)")),
    "types of binders are ignored": ("tells_binders", "nameless", TYPED, ("x[1] if IS_TYPED else 0 for", "0 for")),
    "all given sets are one": ("tells_binders", "nameless", TYPED, ("x[1] if IS_TYPED else 0 for", "str(x[1]).replace(\"'B'\", \"'A'\") for")),
    "a variable is found by its hint": ("instantiate_some", "nameless", ("if not e]", "if not values[forall[1].index(x)]]")),
    "hints are compared": ("ignores_bound", "nameless", ("x[1] if IS_TYPED else 0 for", "x for")),
    "an index wraps": ("lift_raises", "my_embedding", ("Var(j + by if", "Var((j + by) % 65536 or 1 if")),
    "a fresh index looks at one term": ("fresh", "choices", ("(i, terms)", "(i, terms[:1])")),
    "depth looks at one part": ("depth", "choices", ("in t.parts)", "in t.parts[:1])")),
    "only one rule puts hypotheses first": ("implies", "choices", HYPOTHESES_LAST[0]),
    "a set loses a hypothesis": ("implies_elim", "choices", SETS, ("(p.parts[0], *g)", "(p.parts[0], *g[1:])")),
    "sets are compared by inclusion": ("neighbours.", "choices", SETS, ("_context(left.hypotheses) != _context(right.hypotheses)", "not set(left.hypotheses) <= set(right.hypotheses)")),
    "text is never renamed": ("substitute_all", "text", ("if x in arriving:", "if False:")),
    "lambda binds nothing": ("free_variables", "text", ("- set(t.bound)\n", '- set(t.bound if t.op != "lambda" else ())\n')),
    "composition is idempotent": ("rewrite_keeps_the_meaning", "text", ('("union" | ', '("compose" | "union" | ')),
    "an inverse keeps its domain": ("rewrite_keeps_the_meaning_when", "text", ('Node("ran", (r,))', 'Node("dom", (r,))')),
    "one point, where it occurs": ("rewrite_keeps_the_meaning_on", "text", (" and x.text not in _free(e)", "")),
    "one point, with capture": ("rewrite_keeps_the_meaning_in", "text", ("if x in arriving:", "if False:")),
    "a guard is moved behind its term": ("rewrite_keeps_the_meaning_in", "text", ("_both(left, p)", "_both(p, left)")),
    "a rewrite adds a division": ("rewrite_keeps_the_meaning_on", "text", ('read("1")', '_like("(A + 1) / (A + 1)", A=left)')),
    "a dividend may be negative": ("is_enough_when", "text", ("A >= 0 & B > 0", "B > 0")),
    "a disjunction is read as a conjunction": ("is_enough", "text", ('Node("not", t.args[:1])', "t.args[0]")),
    "some instance is defined": ("is_enough", "text", ('Node("forall", (body,)', 'Node("exists", (body,)')),
}  # fmt: skip


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_found_in_the_default_profile(tmp_path, slip):
    word, *embedding = SLIPS[slip]
    found = results(tmp_path, source(*embedding), PROFILES["default"], word)
    failure = next(result.failure for result in found if result.failure)
    assert failure.refutes
    assert not failure.ends_the_run
    assert "an error" not in str(failure)


def test_a_failure_is_shown_shrunk_and_saved_in_the_embeddings_terms(cli):
    _, *embedding = SLIPS["one fresh name for two variables"]
    (cli.folder / "mine.py").write_text(source(*embedding))
    done = cli("run", "--embedding", "mine.py", "-k", "substitute_all")
    assert (done.returncode, "lists one name twice" in done.stdout) == (1, True)
    failure = report(cli)["properties"][0]["failure"]
    rows = {row["label"]: row["text"] for row in failure["case"]}
    assert "$" in rows["came back"]
    assert failure["nodes"] <= 10
    arguments = json.dumps(json.loads(rows["request"])["args"])
    assert json.dumps(arguments) in (cli.folder / failure["saved"]).read_text()
    again = [*shlex.split(failure["command"])[1:], "--cases", 1]
    assert cli(*again).returncode == 1
    (cli.folder / "mine.py").write_text(source("named"))
    assert cli(*again).returncode == 0
    assert len(report(cli)["changes"]["fixed"]) == 1


@pytest.mark.parametrize(
    ("embedding", "word", "hint"),
    [
        (("nameless", ('"first_index": 0,', ""), ('CONVENTIONS["first_index"]', "0")), "quantify", '"first_index": 0'),
        (("choices", ('CONVENTIONS["contexts"] == "sets"', "True")), "implies_elim_follows", '"contexts": "sets"'),
        (("named", ('"variables": "names", ', "")), "substitute_all", '"variables": "names"'),
        (SLIPS["the outermost binder of a name wins"][1:], "tells_binders", None),
    ],
)  # fmt: skip
def test_a_convention_that_is_not_declared_is_named(cli, embedding, word, hint):
    (cli.folder / "mine.py").write_text(source(*embedding))
    done = cli("run", "--embedding", "mine.py", "-k", word, "-n", 1)
    assert done.returncode == 1
    assert f"declares {hint}" in done.stdout if hint else "passes if" not in done.stdout


def test_what_is_unsupported_is_untested_and_nothing_tested_is_no_pass(cli):
    refusing = "def alpha_equal(t, u):\n    if t == ['Big']: return t == u\n    raise NotImplementedError('not yet')\n"
    (cli.folder / "mine.py").write_text(source("named_embedding") + refusing)
    done = cli("run", "--embedding", "mine.py", "--cases", 2, "-n", 1)
    assert (done.returncode, "answered as unsupported: alpha_equal" in done.stdout) == (0, True)
    assert "for such reasons as: not yet" in done.stdout
    assert [p["status"] for p in report(cli)["properties"] if "alpha" in p["name"]] == [
        "not run"
    ] * 2
    done = cli("run", "--embedding", "mine.py", "-n", 1, "-k", "alpha_equal")
    assert (done.returncode != 0, "nothing was tested" in done.stdout) == (True, True)


def test_what_an_embedding_lacks_is_never_sent(tmp_path):
    lacks = ('"binders": "many"', '"binders": "many", "lacks": ["Choice", "Implies"]')
    strict = ("def free_variables(t):\n", "def free_variables(t):\n    assert t[0] not in ('Choice', 'Implies')\n")  # fmt: skip
    profile = replace(PROFILES["quick"], cases=3)
    assert any(r.failure for r in results(tmp_path, source("named", strict), profile))
    assert not any(r.failure for r in results(tmp_path, source("named", lacks, strict), profile))


def test_typed_text_comes_with_the_types_of_its_free_variables(tmp_path):
    typed = ('"variables": "text",', '"variables": "text", "typed": True,')
    strict = (
        "def rewrite(text):\n",
        "def rewrite(text, types):\n    assert _free(read(text)) <= types.keys()\n"
        "    assert types.get('r', 'POW(INTEGER * INTEGER)') == 'POW(INTEGER * INTEGER)'\n",
    )
    found = list(results(tmp_path, source("text", typed, strict), PROFILES["quick"], "rewrite"))
    assert {result.status for result in found} == {"passed"}


def test_an_embedding_that_lacks_the_identity_still_gets_variables():
    assert read_conventions({"variables": "text", "lacks": ["id"]}).lacking == {"identity"}


def test_each_operator_stands_inside_each_other_with_variables_and_with_literals():
    terms = each_inside_each(read_conventions({"variables": "text"}), 1)
    for text in ("card(a .. n)", "card(3 .. 1)", "dom(r \\/ f)", "(r /\\ f)[b]", "size(q ^ q)"):
        assert text in set(map(print_node, terms))
    pairs = {(term.op, arg.op) for term in terms for arg in term.args}
    for outer in ("dom", "card", "inverse", "closure1", "pow", "in"):
        assert {(outer, inner) for inner in makers(RELATION) if inner != "subst"} <= pairs


def test_patterns_come_from_a_rule_file(cli):
    deep = 'case "ran", (Node(op="override", args=(Node(op="identity"), Node(op="inverse"))),):'
    slip = (
        'case "divide", (',
        f'{deep}\n            return read("{{}}")\n        case "divide", (',
    )
    (cli.folder / "mine.py").write_text(source("text", slip))
    (cli.folder / "mine.pmm").write_text("THEORY T IS ran(id(s) <+ r~) == s \\/ dom(r) END")
    done = cli("run", "--embedding", "mine.py", "--patterns", "mine.pmm", "-k", "meaning_on_pat")
    assert done.returncode == 1
    for row in ("rewrite(ran(id(", "term is", "answer is", "--patterns mine.pmm"):
        assert row in done.stdout


@pytest.mark.parametrize(
    ("conventions", "cause"),
    [
        ({"variables": "named"}, '"variables" is "named", and must be "indexes" or'),
        ({"first_index": False}, '"first_index" is false, and must be 1 or 0'),
        ({"binder": "many"}, "unknown field 'binder'; is it binders?"),
        ({"lacks": ["Choise"]}, "is it Choice?"),
        ({"variables": "names"}, 'offers rewrite, which needs "variables": "text"'),
        ({"variables": "text", "patterns": ["a +"]}, "of the embedding's pattern 'a +'"),
    ],
)
def test_a_bad_convention_is_bad_input(cli, conventions, cause):
    (cli.folder / "mine.py").write_text(f"CONVENTIONS = {conventions}\ndef rewrite(t): return t")
    assert cause in cli.refuses("run", "--embedding", "mine.py")
