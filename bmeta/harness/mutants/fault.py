"""A fault is an edit to one function or module, made in memory. The code has no switch."""

import importlib
import inspect
import re
from functools import reduce
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple


class StaleFault(Exception):
    """The text that a fault edits is no longer in its function."""


def _loosely(text: str) -> re.Pattern[str]:
    """Matches the text however the formatter has laid it out."""
    first, *others = re.findall(r"\w+|\S", text)
    spaced = [(r"[\s,]*" if token in ")]" else r"\s*") + re.escape(token) for token in others]
    return re.compile(re.escape(first) + "".join(spaced))


def _code_named(code: CodeType, path: list[str]) -> CodeType:
    for name in path:
        code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
    return code


class Fault(NamedTuple):
    name: str
    where: str  # a module under bmeta; then a colon and a function, unless the module is meant
    old: str
    new: str
    tried_first: str = ""  # a property that has killed it, which saves the time of the others

    @property
    def module(self) -> str:
        return f"bmeta.{self.where.partition(':')[0]}"

    @property
    def is_in_a_function(self) -> bool:
        return ":" in self.where

    def _require_one(self, count: int) -> None:
        if count != 1:
            raise StaleFault(f"{self.name}: `{self.old}` occurs {count} times in {self.where}")

    def module_code(self) -> CodeType:
        """Compiles the module with the fault in it. One in a table must be there on import."""
        file = importlib.import_module(self.module).__file__ or ""
        source = Path(file).read_text("utf-8")
        self._require_one(source.count(self.old))
        return compile(source.replace(self.old, self.new), file, "exec")

    def check(self) -> None:
        """Raises `StaleFault` unless it fits the source."""
        (self.compiled if self.is_in_a_function else self.module_code)()

    def compiled(self) -> tuple[Any, CodeType]:
        """Returns the live function, and its code with the fault in it."""
        module, path = importlib.import_module(self.module), self.where.partition(":")[2]
        try:
            function = inspect.unwrap(reduce(getattr, path.split("."), module))  # type: ignore[arg-type]
        except AttributeError:
            raise StaleFault(f"{self.name}: there is no {self.where}") from None
        source, text = Path(module.__file__ or "").read_text("utf-8"), inspect.getsource(function)
        edited, count = _loosely(self.old).subn(lambda _: self.new, text)
        self._require_one(count)
        code = compile(source.replace(text, edited), module.__file__ or "", "exec")
        return function, _code_named(code, path.split("."))

    def apply(self) -> None:
        """Puts the fault into the live function, for the rest of this process."""
        function, code = self.compiled()
        function.__code__ = code
