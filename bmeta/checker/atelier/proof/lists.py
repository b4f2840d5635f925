"""A joker at the head of `[a]` also matches a list, such as `1,2`.

It is then read as the sequence of its items, so that `size([a]) == 1` claims `size(a) = 1`. A
variable that is a list, `xx,yy`, is otherwise as good as one variable whose value is a pair.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice, product

from bmeta.atelier.jokers import is_joker, names_in
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, SUBGOAL, TEXT, Assumption, Meaning
from bmeta.notation.building import first_readings, nodes_in
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, identifier, join, make

_MOST_READINGS, _MOST_TYPINGS = 64, 200


def _heads(node: Node) -> tuple[Node, ...]:
    """Returns the items that may match a list. The prover writes {a} \\/ {b} for {a, b}."""
    if node.op == "sequence":
        return node.args[:1]
    return node.args if node.op == "extension" else ()


def _uses_as_a_head(formulas: list[Node], name: str, *listings: Op) -> int:
    nodes = (node for node in nodes_in(formulas) if node.op in listings)
    return sum(_heads(node).count(identifier(name)) for node in nodes)


def _stands_alone(formulas: list[Node], name: str) -> bool:
    """Tells whether the name also stands where a list is not read as its items."""
    nodes = nodes_in(formulas)
    uses = nodes.count(identifier(name)) + sum(name in node.bound for node in nodes)
    return uses > _uses_as_a_head(formulas, name, "sequence", "extension")


def _typed_formulas(meaning: Meaning) -> list[Node]:
    """Returns the formulas that have a type wherever the rule can do harm."""
    assumed = meaning.formulas(HYPOTHESIS, SUBGOAL)
    if meaning.rewrites:
        left = meaning.consequent.args[0]
        return [*assumed, make("rewrite", left, left)]
    return assumed if meaning.forward else [*assumed, meaning.consequent]


def _is_never_a_pair(meaning: Meaning, x: str) -> bool:
    def without_heads(node: Node) -> Node:
        if identifier(x) in _heads(node):
            return identifier(f"?{id(node)}")
        return node.map(without_heads)

    def kinds(formulas: tuple[Node, ...]) -> Iterator[str]:
        return (n.type.kind for n in nodes_in(formulas) if n.op == "id" and n.text == x)

    formulas = [without_heads(formula) for formula in _typed_formulas(meaning)]
    found = first_readings(formulas, _MOST_READINGS + 1)
    return 0 < len(found) <= _MOST_READINGS and all(
        not {"given", "*"}.issuperset(kinds(reading.formulas)) for reading in found
    )


def may_be_a_list(meaning: Meaning, name: str) -> bool:
    """Tells whether it may match a list of variables, or of the items of a sequence."""
    if not is_joker(name) or name in meaning.single | meaning.literals:
        return False
    matched = meaning.matched
    # A list in a goal is flat, and braces there hold one item.
    later = any(name in node.bound[1:] for node in nodes_in(matched))
    if later or _uses_as_a_head(matched, name, "extension"):
        return False
    if name in meaning.variables:
        return not _is_never_a_pair(meaning, name)
    return not _stands_alone(matched, name)


def _have_a_type_as_lists(meaning: Meaning, names: list[str]) -> bool:
    """Tells whether the rule may have a type if these are lists, read as tuples where alone."""
    formulas = _typed_formulas(meaning)
    pairs = sum(len(node.args) > 1 or bool(node.bound) for node in nodes_in(formulas))
    if (pairs + 3) ** len(names) > _MOST_TYPINGS:
        return True

    def spelt(node: Node, lengths: dict[str, int]) -> Node:
        def items(name: str) -> list[Node]:
            return [identifier(f"{name}?{n}") for n in range(lengths[name])]

        if node.op == "id" and node.text in lengths:
            return join("pair", items(node.text))
        args, head_count = [], len(_heads(node))
        for place, arg in enumerate(node.args):
            is_spliced = place < head_count and arg.op == "id" and arg.text in lengths
            args += items(arg.text) if is_spliced else [spelt(arg, lengths)]
        return node.with_args(args)

    return any(
        first_readings([spelt(f, dict(zip(names, lengths, strict=True))) for f in formulas], 1)
        for lengths in islice(product(range(1, pairs + 4), repeat=len(names)), 1, None)
    )


def _as_sequences(meaning: Meaning, names: Collection[str]) -> Meaning:
    """Reads each of these jokers as the non-empty sequence of the items that it matches."""
    listed = [identifier(name) for name in names]

    def spliced(node: Node) -> Node:
        node = node.map(spliced)
        if not (heads := [head for head in _heads(node) if head in listed]):
            return node
        if node.op == "sequence":
            rest = replace(node, args=node.args[1:])
            return make("concat", heads[0], rest) if rest.args else heads[0]
        rest = node.with_args([item for item in node.args if item not in heads])
        parts = [make("ran", head) for head in heads]
        if rest.args:
            parts.append(rest)
        return join("union", parts)

    facts = [Assumption(make("in", s, make("seq1", make("ran", s))), TEXT) for s in listed]
    meaning = meaning.map(spliced)
    return replace(
        meaning,
        assumptions=[*facts, *meaning.assumptions],
        variables={x: None for x in meaning.variables if x not in names},
        not_free={c for c in meaning.not_free if set(names).isdisjoint(c.unless)},
    )


def with_lists(meaning: Meaning) -> list[Meaning] | None:
    """Returns readings that together cover every list, or None if it cannot be read so."""
    formulas = [meaning.consequent, *meaning.formulas(HYPOTHESIS, SUBGOAL, TEXT)]
    if not any(_heads(node) for node in nodes_in(formulas)):
        return [meaning]
    headed = [
        n for n in names_in(*formulas) if _uses_as_a_head(formulas, n, "sequence", "extension")
    ]
    names = [name for name in headed if may_be_a_list(meaning, name)]
    if not (alone := [name for name in names if _stands_alone(formulas, name)]):
        return [_as_sequences(meaning, names)]
    others = _as_sequences(meaning, [name for name in names if name not in alone])
    if not set(alone) & meaning.variables.keys() and not _have_a_type_as_lists(meaning, alone):
        return [others]
    if any(_stands_alone([meaning.consequent, *meaning.matched], name) for name in alone):
        return None
    kept = [a for a in meaning.assumptions if not any(_stands_alone([a.formula], n) for n in alone)]
    return [_as_sequences(replace(meaning, assumptions=kept), names)]
