"""Named trees over every operator of B: well sorted, but not well typed."""

from hypothesis import strategies as st

from bmeta.notation.operators import OPERATORS
from bmeta.notation.syntax import Node
from bmeta.notation.types import PRED
from bmeta.strategies.tape import Tape, decoded

_RESOLVED = {name for op in ("minus", "times") for name in OPERATORS[op].readings}
_UNWRITTEN = {*_RESOLVED, "comma"}
_WRITTEN = [op for op in OPERATORS.values() if op.signature and op.name not in _UNWRITTEN]
_BY_SORT = {sort: [op for op in _WRITTEN if (op.result == PRED) == sort] for sort in (True, False)}


def _tree(tape: Tape, depth: int, predicate: bool) -> Node:
    kind = tape.below(12) if depth else 0
    if kind == 0:
        return Node("id", text=tape.pick(("a", "b", "LEVEL", "old$0")))
    if kind == 1:
        value, body = _tree(tape, 0, False), _tree(tape, depth - 1, predicate)
        return Node("subst", (value, body), bound=("a",))
    if kind == 2 and not predicate:
        return Node("setof", (_tree(tape, depth - 1, True),), bound=("a", "b"))
    # Infix operators are where printing goes wrong.
    operator = tape.pick([op for op in _BY_SORT[predicate] if kind < 7 or op.form == "infix"])
    sorts = operator.operands * (tape.below(3) if operator.name in ("extension", "sequence") else 1)
    args = tuple([_tree(tape, depth - 1, sort == PRED) for sort in sorts])
    text = {"number": "7", "string": "a b", "big": "j"}.get(operator.name, "")
    bound = ("a", "b")[: 1 + kind % 2] if operator.form == "binder" else ()
    return Node(operator.name, args, text, bound)


def named_trees() -> st.SearchStrategy[Node]:
    return decoded(lambda tape: _tree(tape, 4, tape.below(2) == 0), 60)
