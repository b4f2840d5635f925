"""A one-letter identifier is a joker. `$` is an operator, so `x$0` and `xx$i` hold one too."""

from functools import lru_cache

from bmeta.notation.syntax import Node, free_in, identifier

NO_VARIABLES = identifier("?")


def letters(name: str) -> list[str]:
    """Returns the jokers in a name."""
    return [part for part in name.split("$") if len(part) == 1 and part.isalpha()]


@lru_cache(maxsize=4096)
def stem_of(name: str) -> str:
    """Returns `xx`, for `xx` and for `xx$1`."""
    return name.partition("$")[0]


@lru_cache(maxsize=4096)
def is_joker(name: str) -> bool:
    return bool(letters(name))


def names_in(*formulas: Node) -> list[str]:
    """Returns the free and bound names, in order of appearance."""
    nodes = (node for formula in formulas for node in formula.walk())
    names = (name for node in nodes for name in ([node.text] if node.op == "id" else node.bound))
    return list(dict.fromkeys(names))


def letters_in(*formulas: Node) -> set[str]:
    return {letter for name in names_in(*formulas) for letter in letters(name)}


def free_jokers(*formulas: Node) -> list[str]:
    return sorted(filter(is_joker, free_in(formulas)))
