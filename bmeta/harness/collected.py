"""Makes a property of a test that pytest has collected, or says why it is none."""

import ast
import inspect
import re
from pathlib import Path
from typing import Any

import pytest

from bmeta.harness.batches import is_given
from bmeta.harness.property import Property
from bmeta.harness.topics import topic_of

_NOT_FOR_K = re.compile(r"[^\w:+.\[\]/-]")  # so that -k can select each property by its name


def property_of(item: Any) -> Property:
    parameters = dict(item.callspec.params) if hasattr(item, "callspec") else {}
    names = [topic_of(item.path), item.name.removeprefix("test_")]
    function = getattr(item, "function", None)
    if inspect.ismethod(getattr(item, "obj", None)):
        names.insert(1, item.cls.__name__)
        parameters["self"] = item.instance
    return Property(_NOT_FOR_K.sub("_", ".".join(names)), function, parameters)


def is_skipped(item: pytest.Item) -> bool:
    """Tells whether a pytest mark leaves the test out. A condition in a string is ignored."""
    for mark in item.iter_markers():
        conditions = [mark.kwargs["condition"]] if "condition" in mark.kwargs else mark.args
        applies = not conditions or any(c and not isinstance(c, str) for c in conditions)
        if mark.name == "skip" or (mark.name in ("skipif", "xfail") and applies):
            return True
    return False


def always_true_assertions(file: Path) -> list[int]:
    """Returns the line of each `assert (claim, "message")`, which tests a tuple."""
    asserts = [node for node in ast.walk(ast.parse(file.read_bytes())) if type(node) is ast.Assert]
    return [node.lineno for node in asserts if isinstance(node.test, ast.Tuple) and node.test.elts]


def objection(item: Any) -> str:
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
