"""How an embedding differs from the kernel, as its answer to `hello` declares."""

import difflib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bmeta.harness.embeddings.protocol import OPERATIONS, Malformed
from bmeta.notation.operators import OPERATORS, Op

INDEXES, NAMES, LOCALLY_NAMELESS, TEXT = "indexes", "names", "locally-nameless", "text"
# For each of the protocol's constructors, the operator of the named tree that it makes.
CONSTRUCTORS: dict[str, Op] = {
    "And": "and", "Implies": "implies", "Not": "not", "Forall": "forall", "Eq": "equal", "In": "in",
    "PredVar": "meta", "Pair": "pair", "Choice": "choice", "Big": "BIG", "Pow": "pow",
    "Product": "product", "Comprehension": "setof", "BigElement": "big",
}  # fmt: skip
ON_BINDERS = (
    "substitute_all", "free_variables", "alpha_equal", "shift", "quantify", "instantiate_some",
)  # fmt: skip
SIMPLIFIERS = ("rewrite", "well_definedness")
ALL_OPERATIONS = (*OPERATIONS, *ON_BINDERS, *SIMPLIFIERS)
_OF_THE_KERNEL_ON_TEXT = ("substitute", "not_free", "bind_forall", "instantiate")
_CHOICES: dict[str, tuple[object, ...]] = {
    "variables": (INDEXES, NAMES, LOCALLY_NAMELESS, TEXT),
    "first_index": (1, 0),
    "binders": ("one", "many"),
    "contexts": ("lists", "sets"),
    "typed": (False, True),
}
FIELDS = (*_CHOICES, "lacks", "patterns")


def nearest(word: object, known: Collection[str]) -> str:
    """Returns the end of a message that suggests a known word, if one is near."""
    by_lower_case = {one.lower(): one for one in known}
    near = difflib.get_close_matches(str(word).lower(), by_lower_case, 1)
    return f"; is it {by_lower_case[near[0]]}?" if near else ""


def _operators_called(word: str) -> set[Op]:
    """Returns the operators that a word of `lacks` stands for.

    A spelling comes before a name: `id` is B's identity, and not the tree's identifier.
    """
    if word in CONSTRUCTORS:
        return {CONSTRUCTORS[word]}
    spelt = {o.name for o in OPERATORS.values() if word in o.spellings.split()}
    return spelt or {name for name in OPERATORS if name == word}


@dataclass(frozen=True)
class Conventions:
    variables: str = INDEXES
    first_index: int = 1
    binders: str = "one"
    contexts: str = "lists"
    typed: bool = False
    lacks: Sequence[str] = ()
    patterns: Sequence[str] = ()  # formulas with jokers, for a simplifier to meet

    @property
    def has_indexes(self) -> bool:
        return self.variables in (INDEXES, LOCALLY_NAMELESS)

    @property
    def has_kernel_terms(self) -> bool:
        """Tells whether its terms are written just as the kernel's are."""
        form = self.variables, self.first_index, self.binders, self.typed
        return form == (INDEXES, 1, "one", False)

    @property
    def binds_many(self) -> bool:
        return self.binders == "many" or self.variables == TEXT

    @cached_property
    def lacking(self) -> frozenset[Op]:
        """Returns the operators of the named tree that are never sent."""
        named = {name for word in self.lacks for name in _operators_called(word)}
        overloaded = {o.name for o in OPERATORS.values() if named.intersection(o.readings)}
        return frozenset(named | overloaded)

    def obstacle_to(self, operation: str) -> str:
        """Says why the operation has no meaning under these conventions, if it has none."""
        declared = f'"variables": "{self.variables}"'
        if operation in SIMPLIFIERS and self.variables != TEXT:
            return f'needs "variables": "{TEXT}"'
        if operation == "shift" and not self.has_indexes:
            return f"has no meaning with {declared}"
        if operation in ("lift", "bind", "inst", "graft") and self.variables != INDEXES:
            return f"has no meaning with {declared}"
        if operation == "graft" and self.typed:
            return 'has no meaning with "typed": true'
        is_on_trees = operation in OPERATIONS and operation not in _OF_THE_KERNEL_ON_TEXT
        return "takes trees, and not text" if is_on_trees and self.variables == TEXT else ""

    def changes_from(self, other: "Conventions") -> dict[str, Any]:
        own = {field: getattr(self, field) for field in _CHOICES}
        return {field: value for field, value in own.items() if value != getattr(other, field)}


def read_conventions(declared: Mapping[str, Any]) -> Conventions:
    """Reads the known fields of an answer to `hello`. Raises `Malformed`."""
    values = {field: declared[field] for field in FIELDS if declared.get(field) is not None}
    for field, value in values.items():
        written = f'"{field}" is {json.dumps(value):.60}'
        if field not in _CHOICES:
            if not (isinstance(value, list | tuple) and all(type(item) is str for item in value)):
                raise Malformed(f"{written}, and must be a list of strings")
            values[field] = tuple(value)
        elif not any(type(value) is type(one) and value == one for one in _CHOICES[field]):
            raise Malformed(
                f"{written}, and must be {' or '.join(map(json.dumps, _CHOICES[field]))}"
            )
    conventions = Conventions(**values)
    for word in (word for word in conventions.lacks if not _operators_called(word)):
        hint = nearest(word, [*OPERATORS, *CONSTRUCTORS])
        raise Malformed(f'"lacks" has {word!r:.40}, which is no constructor and no operator{hint}')
    if conventions.lacking >= {"equal", "in"} and conventions.variables != TEXT:
        raise Malformed('"lacks" has both Eq and In, and so no predicate could hold a variable')
    return conventions
