"""Puts the functions of a Python file behind the protocol."""

import inspect
import json
import sys
import traceback
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from bmeta import kernel as k
from bmeta.harness.embeddings.conventions import ALL_OPERATIONS, FIELDS, nearest, read_conventions
from bmeta.harness.embeddings.protocol import OPERATIONS, Malformed, decoded, encoded, excerpt
from bmeta.pool import RECURSION_LIMIT


def _loaded(file: Path) -> ModuleType:
    """Loads a module from its text, since cached bytecode may be older than an edit."""
    module = sys.modules["embedding_under_test"] = ModuleType("embedding_under_test")
    module.__file__ = str(file)
    sys.path.insert(0, str(file.resolve().parent))
    exec(compile(file.read_bytes(), str(file), "exec"), vars(module))
    return module


def _is_its_own(function: Any) -> bool:
    """Tells whether a function is neither the kernel's nor the standard library's.

    The kernel's `lift` would be compared with itself, and itertools' `product` is no rule.
    """
    module = str(getattr(function, "__module__", ""))
    is_standard = module.partition(".")[0] in sys.stdlib_module_names
    standard = sys.modules.get(module) if is_standard else None
    others = [*OPERATIONS.values(), *(vars(standard).values() if standard else ())]
    return callable(function) and not any(function is other for other in others)


def _described(error: Exception, file: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(file)]
    return f"{type(error).__name__}: {error}" + (f" ({file}, line {lines[-1]})" if lines else "")


def _as_kernel_values(written: Any) -> Any:
    """Reads the lists that the operations on binders take as well."""
    match written:
        case None:
            return None
        case [] | [list() | int() | None, *_]:
            return tuple([_as_kernel_values(part) for part in written])
    return decoded(written)


def _as_json(value: Any) -> Any:
    """Takes a tuple or a set for a list."""
    if isinstance(value, k.Sequent):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _as_json(part) for key, part in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_as_json(part) for part in value]
    if not isinstance(value, str | int):
        raise Malformed(f"{excerpt(value)} is not a list, a string, a number or a truth value")
    return value


@cache
def _takes_types(function: Any) -> bool:
    with suppress(ValueError):  # it is written in C, and has no signature
        return "types" in inspect.signature(function).parameters
    return False


class _Served:
    def __init__(self, file: Path) -> None:
        defined = vars(_loaded(file))
        own = [op for op in ALL_OPERATIONS if _is_its_own(defined.get(op))]
        self.declared = defined.get("CONVENTIONS", {})
        if not isinstance(self.declared, dict):
            raise TypeError("CONVENTIONS must be a dict")
        for field in (field for field in self.declared if field not in FIELDS):
            raise TypeError(f"CONVENTIONS has the unknown field {field!r}{nearest(field, FIELDS)}")
        # Beside the kernel's operations, a function such as `shift` may be only a helper.
        if "CONVENTIONS" not in defined and any(op in OPERATIONS for op in own):
            own = [op for op in own if op in OPERATIONS]
        self.functions = {op: defined[op] for op in own}

    @cached_property
    def _has_kernel_terms(self) -> bool:
        return read_conventions(_as_json(self.declared)).has_kernel_terms

    def answer(self, request: dict[str, Any]) -> dict[str, Any]:
        name, arguments = request["op"], request["args"]
        if self._has_kernel_terms:
            arguments = [_as_kernel_values(argument) for argument in arguments]
        function = self.functions[name]
        takes_types = not self._has_kernel_terms and _takes_types(function)
        named = {"types": request.get("types", {})} if takes_types else {}
        try:
            value = function(*arguments, **named)
        except NotImplementedError as cause:
            return {"unsupported": str(cause)}
        except ValueError as refusal:
            if name not in k.RULES:
                raise
            return {"refused": str(refusal)}
        if name in k.RULES and type(value) is tuple and len(value) == 2:
            value = k.Sequent(*value)
        try:
            return {"value": encoded(value) if self._has_kernel_terms else _as_json(value)}
        except Malformed as error:
            return {"error": f"its result is malformed: {error}"}


def serve(file: Path) -> None:
    for line in sys.stdin:
        request = json.loads(line)
        answer: dict[str, Any]
        try:
            if request["op"] == "hello":
                served = _Served(file)
                greeting = {"name": file.stem, "operations": list(served.functions)}
                answer = {"value": greeting | _as_json(served.declared)}
            else:
                answer = served.answer(request)
        except Exception as error:
            answer = {"error": _described(error, file)}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    sys.setrecursionlimit(RECURSION_LIMIT)
    serve(Path(sys.argv[1]))
