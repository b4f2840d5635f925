"""Lets the properties call other functions in place of the kernel's, and finds those that do.

Only the names in the properties' own modules change. The strategies, the oracles and the kernel
keep theirs, so no case and no expected value ever comes from the embedding under test.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fnmatch import fnmatch
from functools import partial
from itertools import islice
from random import Random
from types import SimpleNamespace
from typing import Any

from bmeta import kernel as k
from bmeta.harness.batches import recipes_of
from bmeta.harness.embeddings.protocol import OPERATIONS
from bmeta.harness.property import Property
from bmeta.testing import refuses
from bmeta.testing.marks import marks_of

Functions = Mapping[str, Callable[..., Any]]
# The other properties are about bmeta's prover, checker and notation.
_ABOUT_THE_LOGIC = (
    "agreement.*", "binding.*", "conditions.*", "decidable.*_decides_*", "decidable.*_fold_*",
    "depth.*", "encodings.*_follows_the_table", "freeness.*", "instantiation.*", "lifting.*",
    "neighbours.*", "rules.*_is_sound", "semantics.semantic_*", "semantics.quantifiers_*",
    "semantics.a_comprehension_*", "sizes.*", "substitution.*",
)  # fmt: skip
# The protocol has no ill-sorted argument and no derivation.
_ABOUT_PYTHON = (
    "*wrong_sort", "*as_python_functions_do", "*nothing_but_the_rules*", "*holds_predicates_only",
    "*replay*", "*structural_equality",
)  # fmt: skip
_CASES_WATCHED = 3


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


def _some_cases(prop: Property) -> Iterator[Callable[[], None]]:
    check = partial(prop.check, **prop.parameters)
    if cases := marks_of(prop.function).cases:
        yield from (partial(check, *values) for values in islice(cases(0), 30))
    elif not prop.is_random:
        yield check
    elif recipes := recipes_of(prop.function):
        random = Random(0)
        for _ in range(_CASES_WATCHED):
            case = {name: r.decode(random.randbytes(r.length)) for name, r in recipes.items()}
            yield partial(check, **case)


def bearing_on(operations: Collection[str], properties: Sequence[Property]) -> list[Property]:
    """Finds the properties that bear on the operations, by watching a few cases of each."""
    operations = [name for name in operations if name in OPERATIONS]
    called: list[str] = []

    def watched(name: str, *arguments: Any, **named: Any) -> Any:
        called.append(name)
        return OPERATIONS[name](*arguments, **named)

    def calls_one(prop: Property) -> bool:
        for case in _some_cases(prop):
            called.clear()
            with suppress(Exception):
                case()
            if called:
                return True
        return False

    candidates = [
        prop
        for prop in properties
        if any(fnmatch(prop.name, pattern) for pattern in _ABOUT_THE_LOGIC)
        and not any(fnmatch(prop.name, pattern) for pattern in _ABOUT_PYTHON)
    ]
    with standing_in({name: partial(watched, name) for name in operations}, candidates):
        return [prop for prop in candidates if calls_one(prop)]
