"""Tells from its source, without importing it, whether a topic may hold a property that -k selects.

Take `-k "lifting. and not graft"`. The word `lifting.` matches every property of test_lifting.py,
and none of test_binding.py, so the second is not loaded. `graft` matches only some properties of
the first, so the expression is tried with each truth value for it. pytest then selects among the
properties of the topics that are left.
"""

import re
from collections.abc import Callable
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

from bmeta.harness.internals import keyword_test

PACKAGE = "bmeta.properties"
# -k also matches the name of a test's folder, and the attributes that decorators give its function.
_OTHER_KEYWORDS = """properties bmeta_marks pytestmark __wrapped__ __signature__ is_hypothesis_test
    hypothesis_explicit_examples _hypothesis_internal_use_reproduce_failure
    _hypothesis_internal_use_seed _hypothesis_internal_use_settings
    _hypothesis_internal_settings_applied _hypothesis_internal_use_generated_seed"""
# In a module with one of these, the names of the tests cannot be read from the source.
_GENERATES_NAMES = re.compile(r"globals\(\)|\bmark\.|class Test")
_MOST_ASSIGNMENTS = 256


def topic_of(file: Path) -> str:
    return file.stem.removeprefix("test_")


def topic_files() -> list[Path]:
    spec = find_spec(PACKAGE)
    return sorted(Path(spec.origin).parent.glob("test_*.py")) if spec and spec.origin else []


class Outline:
    """What the source of a topic shows of the names of its properties."""

    def __init__(self, file: Path) -> None:
        source, self._topic = file.read_text("utf-8", "replace"), topic_of(file).lower()
        tests = re.findall(r"\btest\w*", source)
        names = [f"{self._topic}.{test.removeprefix('test_')}" for test in tests]
        self._keywords = " ".join([*tests, *names, _OTHER_KEYWORDS]).lower()
        self._generates_names = bool(_GENERATES_NAMES.search(source))

    def outcomes(self, word: str) -> tuple[bool, ...]:
        """Returns the truth values that a word of -k may have on a property of this topic."""
        word = word.lower()
        if word in f"test_{self._topic}.py":
            return (True,)
        # The only dot in a property's name is the one after its topic.
        before, dot, _ = word.partition(".")
        fits_some_name = not dot or self._topic.endswith(before)
        if word in self._keywords or (self._generates_names and fits_some_name):
            return True, False
        return (False,)


def _is_satisfiable(evaluate: Callable[[Callable[..., bool]], bool], outline: Outline) -> bool:
    """Tries truth values for the words as the expression asks for them. In doubt, it says yes."""
    assignments: list[dict[str, bool]] = [{}]
    for assignment in islice(assignments, _MOST_ASSIGNMENTS):
        try:
            if evaluate(assignment.__getitem__):
                return True
        except KeyError as unassigned:
            (word,) = unassigned.args
            assignments += [{**assignment, word: truth} for truth in outline.outcomes(word)]
    return len(assignments) > _MOST_ASSIGNMENTS


def topics_for(keyword: str) -> list[str] | None:
    """Returns the topics in which the expression may match, or `None` if all must be loaded."""
    if not keyword.strip():
        return None
    try:
        evaluate = keyword_test(keyword)
        return [topic_of(f) for f in topic_files() if _is_satisfiable(evaluate, Outline(f))]
    except Exception:  # pytest will say what is wrong with the expression, or with the file
        return None
