"""A joker at the head of `[a]` also matches a list, such as `1,2`."""

from dataclasses import replace

from bmeta.atelier.syntax import jokers_of
from bmeta.checker.atelier.guards import Meaning
from bmeta.notation.syntax import Node, identifier, make


def _uses(formula: Node, name: str, heads: tuple[str, ...]) -> tuple[int, int]:
    """How often the joker heads such a list, and how often it occurs."""
    nodes = list(formula.walk())
    heading = sum(n.op in heads and n.args[:1] == (identifier(name),) for n in nodes)
    return heading, nodes.count(identifier(name))


def _only_heading(matched: list[Node]) -> set[str]:
    if not any(node.op == "sequence" for formula in matched for node in formula.walk()):
        return set()
    return {
        name
        for name in jokers_of(*matched)
        if all(
            heading == uses for heading, uses in (_uses(f, name, ("sequence",)) for f in matched)
        )
    }


def list_jokers(meaning: Meaning) -> list[str]:
    """Those that are matched only at the head of a sequence."""
    goal = meaning.consequent
    guards = [a.strong for a in meaning.antecedents if a.source != "subgoal"]
    names = _only_heading([goal.args[0] if goal.op == "rewrite" else goal, *guards])
    if goal.op != "rewrite":  # a forward rule matches its antecedents, and must give a formula
        forward = _only_heading([a.strong for a in meaning.antecedents])
        names |= {name for name in forward if not breaks_on_a_list([goal], name)}
    return sorted(names - meaning.literals - meaning.single - meaning.bound)


def breaks_on_a_list(formulas: list[Node], name: str) -> bool:
    """Whether the joker also stands where a list cannot."""
    return any(
        h < uses for h, uses in (_uses(f, name, ("sequence", "extension")) for f in formulas)
    )


def with_lists(formulas: list[Node], names: list[str]) -> list[Node]:
    """Each of these jokers becomes the non-empty sequence of the items that it matches."""

    def spliced(node: Node) -> Node:
        node = node.map(spliced)
        if (
            node.op in ("sequence", "extension")
            and node.args
            and node.args[0] in map(identifier, names)
        ):
            head, rest = node.args[0], replace(node, args=node.args[1:])
            head, join = (head, "concat") if node.op == "sequence" else (make("ran", head), "union")
            return make(join, head, rest) if rest.args else head
        return node

    lists = [make("in", s, make("seq1", make("ran", s))) for s in map(identifier, names)]
    return [*lists, *map(spliced, formulas)]
