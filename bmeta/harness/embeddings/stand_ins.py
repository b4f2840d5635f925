"""Lets the properties, as they are written, call other functions in place of the kernel's.

Only the names in the properties' own modules change. The strategies, the oracles and the kernel
keep theirs, so no case and no expected value ever comes from the embedding under test.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

from bmeta import kernel as k
from bmeta.harness.embeddings.protocol import OPERATIONS
from bmeta.harness.property import Property
from bmeta.testing import refuses

Functions = Mapping[str, Callable[..., Any]]


def _stand_ins(functions: Functions) -> dict[int, Any]:
    """Returns each stand-in under the `id` of what it replaces."""
    table = {name: functions.get(name, rule) for name, rule in k.RULES.items()}
    rules = SimpleNamespace(**{**vars(k.rules), **table})
    kernel = SimpleNamespace(**{**vars(k), **functions, "rules": rules, "RULES": table})
    own = {id(OPERATIONS[name]): function for name, function in functions.items()}
    return {id(k): kernel, id(k.rules): rules, **own}


@contextmanager
def standing_in(functions: Functions, properties: Iterable[Property]) -> Iterator[None]:
    stand_ins = _stand_ins(functions)
    checks = [*(prop.check for prop in properties), refuses]
    modules = {id(check.__globals__): check.__globals__ for check in checks}.values()
    replaced = [
        (names, name, value)
        for names in modules
        for name, value in names.items()
        if id(value) in stand_ins
    ]
    for names, name, value in replaced:
        names[name] = stand_ins[id(value)]
    try:
        yield
    finally:
        for names, name, value in replaced:
            names[name] = value
