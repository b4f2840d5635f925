"""The statements that one slip of the pen makes of a given one."""

from collections.abc import Iterator
from dataclasses import replace

from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node

_EXCHANGES: tuple[tuple[Op, Op], ...] = (
    ("and", "or"), ("implies", "iff"), ("forall", "exists"), ("less", "at_most"),
    ("greater", "at_least"), ("at_most", "equal"), ("at_least", "equal"), ("at_most", "at_least"),
    ("equal", "not_equal"), ("subset", "strict_subset"), ("subset", "equal"), ("in", "not_in"),
    ("union", "inter"), ("add", "minus"), ("add", "times"), ("times", "power"), ("dom", "ran"),
    ("dom_restrict", "dom_subtract"), ("ran_restrict", "ran_subtract"), ("union", "override"),
    ("min", "max"), ("first", "last"), ("front", "tail"), ("take", "drop"), ("pow", "pow1"),
    ("fin", "fin1"), ("pow", "fin"), ("seq", "iseq"), ("seq", "seq1"), ("tfun", "pfun"),
    ("closure1", "closure"), ("NAT", "NAT1"), ("NAT", "NATURAL"), ("MAXINT", "MININT"),
)  # fmt: skip
_DROPS_AN_OPERAND: set[Op] = {
    "and", "or", "implies", "union", "inter", "add", "minus", "not", "inverse",
}  # fmt: skip
_SYMMETRIC: set[Op] = {"and", "or", "iff", "equal", "not_equal", "union", "inter", "add"}
_SHORTHANDS = ("finite", "function", "sequence")


def _slips_at(node: Node, names: list[str]) -> Iterator[Node]:
    if node.op in _DROPS_AN_OPERAND:
        yield from node.args
    if len(node.args) == 2 and node.op not in _SYMMETRIC:
        yield node.with_args(node.args[::-1])
    if node.op == "number":
        neighbours = int(node.text) + 1, int(node.text) - 1
        yield from (replace(node, text=str(n)) for n in neighbours if n >= 0)
    if node.op == "id" and node.text not in _SHORTHANDS:
        yield from (replace(node, text=name) for name in names if name != node.text)
    for one, other in _EXCHANGES:
        if node.op in (one, other):
            yield replace(node, op=other if node.op == one else one)


def _slips(node: Node, names: list[str]) -> Iterator[Node]:
    yield from _slips_at(node, names)
    for place, (arg, bound) in enumerate(node.scoped_args()):
        for changed in _slips(arg, [*names, *bound]):
            yield node.with_args([*node.args[:place], changed, *node.args[place + 1 :]])


def near_misses(statement: Node) -> list[Node]:
    """Drops a part, swaps operands, shifts a number, or exchanges a name or an operator.

    Many have no type, and some are still true.
    """
    names = sorted(statement.free.difference(_SHORTHANDS))
    return [miss for miss in dict.fromkeys(_slips(statement, names)) if miss != statement]
