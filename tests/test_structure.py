import ast
import doctest
import importlib
import pkgutil
import re
import runpy
from pathlib import Path
from typing import get_args

import pytest

import bmeta.oracles
from bmeta import kernel
from bmeta.notation.operators import OPERATORS, UNTYPED_ONLY, UNWRITTEN, Op
from bmeta.oracles.definitions import DEFINITIONS
from bmeta.oracles.evaluation.evaluator import FORMS, FUNCTIONS
from bmeta.oracles.smt import translation

ROOT = Path(__file__).parents[1]
MEANINGFUL = set(OPERATORS) - {operator.name for operator in UNTYPED_ONLY}


def source_trees():
    folders = (ROOT / name for name in ("bmeta", "strategies", "properties"))
    return [(path, ast.parse(path.read_text())) for f in folders for path in f.rglob("*.py")]


def test_the_type_of_operators_lists_each():
    assert get_args(Op) == tuple(OPERATORS)


def texts_compared_with_an_operator(tree):
    """Finds those that mypy does not check: in `node.op in (...)`, and in patterns."""

    def is_an_operator(node):
        return isinstance(node, ast.Attribute) and node.attr == "op"

    for node in ast.walk(tree):
        places = []
        if isinstance(node, ast.Compare) and is_an_operator(node.left):
            places = [
                item for right in node.comparators for item in getattr(right, "elts", [right])
            ]
        elif isinstance(node, ast.Match) and is_an_operator(node.subject):
            places = [part for case in node.cases for part in ast.walk(case.pattern)]
        elif isinstance(node, ast.MatchClass) and getattr(node.cls, "id", "") == "Node":
            places = [part for pattern in node.patterns[:1] for part in ast.walk(pattern)]
        yield from (place.value for place in places if isinstance(place, ast.Constant))


def test_no_operator_is_misspelt():
    wrong = ast.parse('match n:\n case Node("an" | "or"): n.op in ("in", "nit")')
    assert {*texts_compared_with_an_operator(wrong)} - {*OPERATORS} == {"an", "nit"}
    for path, tree in source_trees():
        assert {*texts_compared_with_an_operator(tree)} <= {*OPERATORS}, path


@pytest.mark.parametrize(
    ("evidence", "maker"),
    [
        ("Proof", "decide/provers/interface.py"),
        ("Proved", "checker/verdicts.py"),
        ("Counterexample", "decide/refuters/interface.py"),
        ("InfiniteCounterexample", "decide/refuters/infinite/judge.py"),
    ],
)
def test_evidence_is_made_in_one_place(evidence, maker):
    places = [
        path.relative_to(ROOT / "bmeta").as_posix()
        for path, tree in source_trees()
        if {"decide", "checker"} & {*path.relative_to(ROOT).parts}
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == evidence
    ]
    assert places == [maker]


def test_every_operator_has_a_meaning():
    assert {*FORMS, *FUNCTIONS} == MEANINGFUL


def test_every_operator_has_a_translation():
    assert {*translation.FORMS, *translation.FUNCTIONS, *DEFINITIONS} == MEANINGFUL


def test_every_operator_is_held_to_z3():
    from bmeta.properties.test_operators import COMPARABLE

    assert {"choice", "meta", *UNWRITTEN} == MEANINGFUL - COMPARABLE


def test_no_oracle_uses_the_kernel_s_operations():
    accused = {name for name in vars(kernel.operations) if name[0].islower()} - {"exists"}
    for path in Path(bmeta.oracles.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "k":
                assert node.attr not in accused, path
            if isinstance(node, ast.ImportFrom):
                assert not node.module.startswith("bmeta.kernel"), path


def test_what_judges_an_embedding_in_its_own_terms_does_not_use_the_kernel():
    for name in ("named_terms", "b_formulas", "binder_lemmas", "simplifiers", "examination"):
        module = importlib.import_module(f"bmeta.harness.embeddings.{name}")
        for value in vars(module).values():
            assert value is not kernel, name
            assert not getattr(value, "__module__", "").startswith("bmeta.kernel"), name


def test_the_examples_in_docstrings_are_right():
    attempted = 0
    for package in ("bmeta.kernel", "bmeta.notation", "bmeta.atelier"):
        for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
            result = doctest.testmod(importlib.import_module(f"{package}.{module.name}"))
            assert result.failed == 0
            attempted += result.attempted
    assert attempted >= 8


@pytest.mark.parametrize("page", sorted((ROOT / "docs").glob("*.md")), ids=lambda page: page.name)
def test_the_examples_in_the_docs_are_right(page):
    text = page.read_text().replace("\n```", "\n\n```")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(test).failed == 0


def test_the_docs_name_real_properties():
    text = (ROOT / "docs" / "logic.md").read_text()
    named = set(re.findall(r"`(\w+)\.([a-z_0-9]*)`", text))
    for topic, name in named:
        if name != "py" and topic not in ("bmeta", "Theorem", "topic"):
            module = importlib.import_module(f"bmeta.properties.test_{topic}")
            assert not name or hasattr(module, f"test_{name}"), (topic, name)


@pytest.mark.parametrize("path", sorted(ROOT.glob("benchmarks/*.py")), ids=lambda path: path.name)
@pytest.mark.slow
def test_each_benchmark_still_loads(path):
    if path.name == "mutation.py":
        pytest.importorskip("cosmic_ray")
    assert runpy.run_path(str(path))["__doc__"]
