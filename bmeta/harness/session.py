"""Runs pytest over the properties, wherever the user is."""

import ast
import contextlib
import inspect
import io
import os
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pytest

from bmeta.harness.batches import is_given
from bmeta.harness.internals import keyword_test
from bmeta.harness.property import Property, property_of
from bmeta.harness.subject import Subject

# The plugin `unraisableexception` would end each session with several full garbage collections.
_FIXED_OPTIONS = f"""--config-file={os.devnull} --rootdir=. --noconftest -q -s --tb=short
    -p bmeta.harness.plugin -p xdist -p no:hypothesispytest -p no:cacheprovider
    -p no:faulthandler -p no:warnings -p no:unraisableexception""".split()


class SetupError(Exception):
    """The run cannot start."""


@contextlib.contextmanager
def isolated() -> Iterator[None]:
    """Keeps the user's folder, pytest settings and plugins from changing what is tested."""
    saved = dict(os.environ)
    for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS", "PYTHONOPTIMIZE"):
        os.environ.pop(name, None)
    try:
        with tempfile.TemporaryDirectory(prefix="bmeta-") as folder, contextlib.chdir(folder):
            os.environ.update(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
            yield
    finally:
        os.environ.clear()
        os.environ.update(saved)


def run_pytest(subject: Subject, options: Sequence[str], plugin: object) -> tuple[int, str]:
    """Runs pytest with this plugin, and returns the exit status and what it printed."""
    output, options = io.StringIO(), [*_FIXED_OPTIONS, *subject.pytest_options, *options]
    with isolated(), contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        return pytest.main(options, plugins=[plugin]), output.getvalue()


def _is_skipped(item: pytest.Item) -> bool:
    """Tells whether a pytest mark leaves the test out. A condition in a string is ignored."""
    for mark in item.iter_markers():
        conditions = [mark.kwargs["condition"]] if "condition" in mark.kwargs else mark.args
        applies = not conditions or any(c and not isinstance(c, str) for c in conditions)
        if mark.name == "skip" or (mark.name in ("skipif", "xfail") and applies):
            return True
    return False


def _always_true_assertions(file: Path) -> list[int]:
    """Returns the line of each `assert (claim, "message")`, which tests a tuple."""
    asserts = [node for node in ast.walk(ast.parse(file.read_bytes())) if type(node) is ast.Assert]
    return [node.lineno for node in asserts if isinstance(node.test, ast.Tuple) and node.test.elts]


def _objection(item: Any) -> str:
    """Says why the test would not run as its author meant, or returns an empty string."""
    if not isinstance(item, pytest.Function) or hasattr(item.cls, "runTest"):
        return "is no plain test function; give a state machine to `played_by`"
    prop = property_of(item)
    if fixtures := [name for name in item.fixturenames if name not in prop.parameters]:
        return f"needs the fixture {fixtures[0].lstrip('_')}, and `bmeta run` provides none"
    if inspect.iscoroutinefunction(prop.check):
        return "is async, and `bmeta run` would never await it"
    if is_given(prop.function) and not is_given(prop.test):
        return "has @control below @given; put it above"
    outermost = getattr(prop.function, "__wrapped__", prop.function)
    is_decorated = outermost is not prop.test or hasattr(prop.test, "__wrapped__")
    if is_decorated and prop.check is not prop.test:
        return "has a decorator that `bmeta run` would bypass; put it just above the `def`"
    return ""


@dataclass(eq=False)  # pytest keeps its plugins in a set
class Collection:
    """A pytest plugin that keeps the properties that are collected, and the errors."""

    subject: Subject
    matching: list[Property] = field(default_factory=list)
    deselected: list[Property] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    @property
    def everything(self) -> list[Property]:
        return self.matching + self.deselected

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        self.subject.enter(session.config)

    def pytest_deselected(self, items: Sequence[pytest.Item]) -> None:
        self.deselected += map(property_of, items)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.errors.append(f"the properties cannot be loaded: {_cause(report.longreprtext)}")
        elif report.skipped:
            self.skipped.append(Path(report.longrepr[0]).name)  # type: ignore[index]

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        for item in session.items:
            self.files.append(item.path)
            if _is_skipped(item):
                self.skipped.append(property_of(item).name)
            elif cause := _objection(item):
                self.errors.append(f"{item.path}: {item.name} {cause}")
            else:
                self.matching.append(property_of(item))


def _cause(traceback: str) -> str:
    """Returns a traceback's last line, after the place in the file that was being imported."""
    written = re.findall(r'^E +File "(.+)", line (\d+)', traceback, re.M)
    imported = re.findall(r"^(.+\.py):(\d+): in <module>", traceback, re.M)
    place = "".join(f"{file}:{line}: " for file, line in (written or imported)[:1])
    return place + traceback.strip().splitlines()[-1].removeprefix("E ").strip()


def collection_of(subject: Subject, keyword: str = "") -> Collection:
    if not __debug__:
        raise SetupError("Python's -O or PYTHONOPTIMIZE removes assertions: run without it")
    found = Collection(subject)
    status, output = run_pytest(subject, ["--collect-only", f"-k= {keyword}"], found)
    for file in dict.fromkeys(found.files) if subject.paths else ():
        cause = "this asserts a tuple, which is always true; remove the brackets"
        found.errors += [f"{file}:{line}: {cause}" for line in _always_true_assertions(file)]
    if found.errors:
        raise SetupError(found.errors[0])
    if status == pytest.ExitCode.USAGE_ERROR:
        raise SetupError((re.findall(r"^ERROR: (.*)", output, re.M) or [output])[0])
    if status == pytest.ExitCode.INTERNAL_ERROR:  # as when a file calls exit
        cause = (re.findall(r"^INTERNALERROR> (.*)", output, re.M) or [output])[-1]
        raise SetupError(f"the properties cannot be loaded: {cause}")
    names = Counter(prop.name for prop in found.everything)
    if twins := [name for name, count in names.items() if count > 1]:
        raise SetupError(f"two properties are named {twins[0]}: rename a file, a test or its ids")
    if subject.embedding:  # it has properties of its own, which may match
        return found
    if not found.matching and (found.deselected or not subject.paths):
        raise SetupError(f"-k {keyword!r} matches no property")
    if not found.matching:
        rule = "a property is a function test_* that is not skipped; in a folder, of a test_*.py"
        raise SetupError(f"no property in {', '.join(subject.paths)}: {rule}")
    return found


def collect(keyword: str = "") -> tuple[list[Property], list[Property]]:
    """Returns those of bmeta's own properties that match, and all of them."""
    found = collection_of(Subject(), keyword)
    return found.matching, found.everything


def matcher(keyword: str) -> Callable[[str], bool]:
    """Returns a function that tests a name as pytest's -k would."""
    try:
        evaluate = keyword_test(keyword)
    except Exception as error:
        raise SetupError(f"wrong expression passed to -k: {keyword}: {error}") from None
    if not keyword.strip():
        return lambda _: True
    return lambda name: evaluate(lambda word, /, **_: word.lower() in name.lower())
