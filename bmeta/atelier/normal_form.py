"""The form into which the prover puts goals, hypotheses and the rules of a .pmm file."""

from functools import cache

from bmeta.atelier.matching import instantiate, match
from bmeta.notation.operators import Op
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, identifier, join

# perm(E) is left out: its normal form would be defined for an infinite E, and perm(E) is not.
NORMAL_FORMS = {
    "a < b": "a + 1 <= b",
    "a > b": "b + 1 <= a",
    "a <=> b": "(a => b) & (b => a)",
    "a <: b": "a : POW(b)",
    "a <<: b": "a : POW(b) & not(a = b)",
    "a /: b": "not(a : b)",
    "a /= b": "not(a = b)",
    "a /<: b": "not(a : POW(b))",
    "a /<<: b": "a : POW(b) => a = b",
    "a : NATURAL": "a : INTEGER & 0 <= a",
    "NATURAL1": "NATURAL - {0}",
    "NAT1": "NAT - {0}",
    **{f"{name}1(a)": f"{name}(a) - {{{{}}}}" for name in ("FIN", "POW", "seq", "iseq")},
    "[]": "{}",
}


@cache
def _forms() -> dict[Op, tuple[Node, Node]]:
    forms = [(parse(old), parse(new)) for old, new in NORMAL_FORMS.items()]
    return {old.op: (old, new) for old, new in forms}


def normalised(node: Node) -> Node:
    node = node.map(normalised)
    if node.op == "extension" and node.args[1:]:
        return join("union", [node.with_args([item]) for item in node.args])
    if node.op in _forms():
        old, new = _forms()[node.op]
        if (values := match(old, node)) is not None:
            node = instantiate(new, values)
            return normalised(node) if old.op == "not_in" else node  # the set may be NATURAL
    return node


def _with_set_binders(node: Node) -> Node:
    node = node.map(_with_set_binders)
    if node.op != "setof":
        return node
    return identifier(f"(SET({','.join(node.bound)}).({print_node(node.args[0])}))")


def normal_text(node: Node) -> str:
    """Writes a formula as `PatchProver` must have it, with `SET(x).(P)` for `{x | P}`."""
    return print_node(_with_set_binders(normalised(node)))
