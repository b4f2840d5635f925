"""A joker at the head of `[a]` also matches a list, such as `1,2`.

It is then read as the sequence of its items, so that `size([a]) == 1` claims `size(a) = 1`. A
variable that is a list, `xx,yy`, is otherwise as good as one variable whose value is a pair.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice, product

from bmeta.atelier.jokers import is_joker, names_in
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, SUBGOAL, TEXT, Assumption, Meaning
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.syntax import Node, identifier, join, make

_MOST_READINGS, _MOST_TYPINGS = 64, 200


def _heads(node: Node) -> tuple[Node, ...]:
    """The prover writes {a} \\/ {b} for {a, b}, so there each item is at the head."""
    return node.args if node.op == "extension" else node.args[:1] if node.op == "sequence" else ()


def _heading(formulas: list[Node], name: str, *listings: str) -> int:
    nodes = (node for formula in formulas for node in formula.walk() if node.op in listings)
    return sum(_heads(node).count(identifier(name)) for node in nodes)


def _stands_alone(formulas: list[Node], name: str) -> bool:
    """Whether it also stands where a list is not read as its items."""
    nodes = [node for formula in formulas for node in formula.walk()]
    uses = nodes.count(identifier(name)) + sum(name in node.bound for node in nodes)
    return uses > _heading(formulas, name, "sequence", "extension")


def _typed_formulas(meaning: Meaning) -> list[Node]:
    """Those that have a type wherever the rule can do harm."""
    left = [make("rewrite", *meaning.consequent.args[:1] * 2)] if meaning.rewrites else []
    goal = left or [meaning.consequent] * (not meaning.forward)
    return [*meaning.formulas(HYPOTHESIS, SUBGOAL), *goal]


def _is_never_a_pair(meaning: Meaning, x: str) -> bool:
    def without_heads(node: Node) -> Node:
        if identifier(x) in _heads(node):
            return identifier(f"?{id(node)}")
        return node.map(without_heads)

    def kinds(formulas: tuple[Node, ...]) -> Iterator[str]:
        nodes = (node for formula in formulas for node in formula.walk())
        return (node.type.kind for node in nodes if node.op == "id" and node.text == x)

    try:
        formulas = [without_heads(formula) for formula in _typed_formulas(meaning)]
        found = list(islice(readings(formulas), _MOST_READINGS + 1))
    except TypingError:
        return False
    return len(found) <= _MOST_READINGS and all(
        not {"given", "*"}.issuperset(kinds(reading.formulas)) for reading in found
    )


def may_be_a_list(meaning: Meaning, name: str) -> bool:
    """Of variables; or of terms, which a goal writes only between the brackets of a sequence."""
    if not is_joker(name) or name in meaning.single | meaning.literals:
        return False
    matched = meaning.matched
    # A list in a goal is flat, and braces there hold one item.
    later = any(name in node.bound[1:] for formula in matched for node in formula.walk())
    if later or _heading(matched, name, "extension"):
        return False
    if name in meaning.variables:
        return not _is_never_a_pair(meaning, name)
    return not _stands_alone(matched, name)


def _have_a_type_as_lists(meaning: Meaning, names: list[str]) -> bool:
    """A list that stands alone is a tuple, which mostly leaves its formula no type."""
    formulas = _typed_formulas(meaning)
    pairs = sum(len(node.args) > 1 or bool(node.bound) for f in formulas for node in f.walk())
    if (pairs + 3) ** len(names) > _MOST_TYPINGS:
        return True

    def spelt(node: Node, lengths: dict[str, int]) -> Node:
        def items(name: str) -> list[Node]:
            return [identifier(f"{name}?{n}") for n in range(lengths[name])]

        if node.op == "id" and node.text in lengths:
            return join("pair", items(node.text))
        heads = [head.text in lengths and head.op == "id" for head in _heads(node)]
        args = [
            items(arg.text) if heads[n:] and heads[n] else [spelt(arg, lengths)]
            for n, arg in enumerate(node.args)
        ]
        return node.with_args([item for several in args for item in several])

    for lengths in islice(product(range(1, pairs + 4), repeat=len(names)), 1, None):
        try:
            next(readings([spelt(f, dict(zip(names, lengths, strict=True))) for f in formulas]))
        except TypingError:
            continue
        return True
    return False


def _as_sequences(meaning: Meaning, names: Collection[str]) -> Meaning:
    """Each of these jokers becomes the non-empty sequence of the items that it matches."""
    listed = [identifier(name) for name in names]

    def spliced(node: Node) -> Node:
        node = node.map(spliced)
        if not (heads := [head for head in _heads(node) if head in listed]):
            return node
        if node.op == "sequence":
            rest = replace(node, args=node.args[1:])
            return make("concat", heads[0], rest) if rest.args else heads[0]
        rest = node.with_args([item for item in node.args if item not in heads])
        return join("union", [*(make("ran", head) for head in heads), *[rest] * bool(rest.args)])

    facts = [Assumption(make("in", s, make("seq1", make("ran", s))), TEXT) for s in listed]
    meaning = meaning.map(spliced)
    return replace(
        meaning,
        assumptions=[*facts, *meaning.assumptions],
        variables={x: None for x in meaning.variables if x not in names},
        not_free={c for c in meaning.not_free if set(names).isdisjoint(c.unless)},
    )


def with_lists(meaning: Meaning) -> list[Meaning] | None:
    """Readings that together cover every list. None if the rule cannot be read so."""
    formulas = [meaning.consequent, *meaning.formulas(HYPOTHESIS, SUBGOAL, TEXT)]
    if not any(_heads(node) for formula in formulas for node in formula.walk()):
        return [meaning]
    headed = [n for n in names_in(*formulas) if _heading(formulas, n, "sequence", "extension")]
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
