"""Finds the properties that bear on some operations, by watching what a few cases of each call."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from functools import partial
from itertools import islice
from random import Random
from typing import Any

from bmeta.harness.batches import recipes_of
from bmeta.harness.embeddings.protocol import OPERATIONS
from bmeta.harness.embeddings.stand_ins import standing_in
from bmeta.harness.property import Property
from bmeta.testing.marks import marks_of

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
