"""Imports bmeta anew in this process, with the source of one module changed."""

import importlib
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from types import CodeType, ModuleType
from typing import Any

from bmeta import properties


class _Edited(SourceFileLoader):
    """Finds one module, and loads it with the given code."""

    def __init__(self, name: str, code: CodeType) -> None:
        super().__init__(name, code.co_filename)
        self.code = code

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return spec_from_file_location(name, self.path, loader=self) if name == self.name else None

    def get_code(self, name: str) -> CodeType:
        return self.code


def _is_from_pytest(name: str) -> bool:
    folders = tuple(properties.__path__)
    return str(getattr(sys.modules[name], "__file__", "")).startswith(folders)


def reimported(wanted: str, edited: str, code: CodeType) -> ModuleType:
    """Returns the module `wanted`, in a bmeta whose module `edited` has this code."""
    # pytest imports the property modules under the name of their folder.
    for name in [n for n in sys.modules if n.startswith("bmeta.") or _is_from_pytest(n)]:
        del sys.modules[name]
        vars(sys.modules["bmeta"]).pop(name.removeprefix("bmeta."), None)
    sys.meta_path.insert(0, _Edited(edited, code))
    return importlib.import_module(wanted)
