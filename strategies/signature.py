"""The fixed types that well-typed terms, derivations and models agree on."""

from collections.abc import Mapping

from bmeta.notation.scope import standard_name
from bmeta.notation.types import BIG, PRED, Type, given, pair_of, set_of

ELEMENT = given("A")
SET = set_of(ELEMENT)
PAIR = pair_of(ELEMENT, ELEMENT)
PREDICATE_NAMES = ("P", "Q", "R")
BIG_NAMES = ("j", "k", "l")

# x, y, S, T, z, u, r, U, and round again with x1, y1...
_LAP = (ELEMENT, ELEMENT, SET, SET, BIG, PAIR, set_of(PAIR), set_of(SET))
LAP = len(_LAP)


def type_of(index: int) -> Type:
    return _LAP[(index - 1) % LAP]


def indexes_of(of_type: Type) -> list[int]:
    """Returns the indexes of this type in the first lap."""
    return [place + 1 for place, t in enumerate(_LAP) if t == of_type]


def with_elements(t: Type, known: Mapping[str, Type] = {}) -> Type:
    """Replaces each type variable by its known type, or else by `ELEMENT`."""
    if t.kind == "given":
        return known.get(t.name, ELEMENT)
    return t.with_args([with_elements(part, known) for part in t.args])


TYPES: dict[str, Type] = {
    **{standard_name(index): type_of(index) for index in range(1, LAP + 1)},
    **dict.fromkeys(PREDICATE_NAMES, PRED),
}
