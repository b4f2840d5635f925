"""What a rule produces must have a type wherever what it matches has one.

`x - x == 0` matches a difference of sets, and `a = b == a <= b & b <= a` any equation. In both, the
right side has a type for only some of the left side's.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from bmeta.atelier.jokers import is_joker, letters
from bmeta.atelier.type_tests import type_tests
from bmeta.checker.atelier.proof.lists import may_be_a_list
from bmeta.checker.atelier.proof.meaning import Meaning
from bmeta.decide import limits
from bmeta.notation.building import first_readings, nodes_in, type_numbering
from bmeta.notation.syntax import (
    Node,
    conjunction,
    free_in,
    free_types,
    identifier,
    make,
    with_scopes,
)
from bmeta.notation.types import Type

_MOST_MENTIONS = 7
_Mention = tuple[str, str]  # a joker, and a variable that it mentions
_MATCHED = identifier("?matched")


class TooMany(Exception):
    """There are more typings than can be gone through."""


def _types(formulas: Sequence[Node]) -> tuple[Type, ...]:
    """Returns the type of each node, up to the names of type variables."""
    renamed = type_numbering()
    return tuple(renamed(node.type) for node in nodes_in(formulas))


def _typings(formulas: list[Node], known: Mapping[str, Type] = {}) -> list[tuple[Node, ...]]:
    found = first_readings(formulas, limits.READINGS_OF_A_RULE + 1, known)
    if len(found) > limits.READINGS_OF_A_RULE:
        raise TooMany
    return [reading.formulas for reading in found]


def _possible_mentions(meaning: Meaning, formulas: list[Node]) -> list[_Mention]:
    """Returns each joker of the result with each variable that it may mention.

    A joker that mentions a variable gives it one type in all the places where it stands. That can
    cost the result its type only if the joker is in the result.
    """
    produced = formulas[-1].args[1] if meaning.rewrites else formulas[-1]
    found = {
        (node.text, x)
        for formula in formulas
        for node, scope in with_scopes(formula)
        for x in scope
        if node.op == "id" and is_joker(node.text) and node.text in produced.free
        if node.text not in {*meaning.variables, *meaning.literals}
        if not meaning.is_not_free(x, node.text)
    }
    return sorted(found)


def mentioning(node: Node, mentions: Sequence[_Mention]) -> Node:
    """Makes each joker a function of the variables that it mentions."""
    if node.op == "id" and (variables := [x for joker, x in mentions if joker == node.text]):
        return Node("meta", tuple(map(identifier, variables)), node.text)
    return node.map(lambda arg: mentioning(arg, mentions))


def _as_lists(meaning: Meaning, formulas: list[Node]) -> list[Node] | None:
    """Marks the formulas so that a list of variables has one type wherever the rule binds it.

    Returns None if no bound variable may be a list.
    """
    bound = dict.fromkeys(x for node in formulas[-1].walk() for x in node.bound)
    if not (lists := [x for x in bound if may_be_a_list(meaning, x)]):
        return None

    def typed_as(x: str, term: Node) -> Node:
        like = meaning.fresh.get(x, identifier(x))
        return Node("meta", (term,), f"type of {like.text if like.op == 'id' else x}")

    def marked(node: Node) -> Node:
        node = node.map(marked)
        marks = [typed_as(x, identifier(x)) for x in node.bound if node.op != "subst"]
        if not marks:
            return node
        return node.with_args([conjunction([*marks, node.args[0]]), *node.args[1:]])

    free = free_in(formulas[:-1]) | (formulas[-1].args[0].free if meaning.rewrites else set())
    marks = [
        typed_as(x, meaning.fresh.get(x) or identifier(x if x in free else f"?{x}")) for x in lists
    ]
    marks += [typed_as(x, identifier(x)) for x in free.intersection(meaning.variables)]
    return [*map(marked, formulas[:-1]), *marks, marked(formulas[-1])]


def _may_have_any_type(term: Node) -> bool:
    """Tells whether, as for `{}`, no joker ties its type to that of what it matched."""
    if not (found := first_readings([make("equal", _MATCHED, term)], 1)):
        return False
    types = found[0].types
    tied = {name for x in term.free for name in types[x].given_sets()}
    return not types[_MATCHED.text].given_sets() <= tied


def _untyped(meaning: Meaning, formulas: list[Node]) -> Iterator[tuple[Node, ...]]:
    *assumed, consequent = formulas
    matched = []
    if meaning.rewrites:
        left, right = consequent.args
        matched = [make("rewrite", left, left)]
        if _may_have_any_type(left):
            matched = [make("equal", _MATCHED, left)]
            consequent = make("and", consequent, make("equal", _MATCHED, right))
    # A joker that has its value from a guard or a binder alone may be of any type. So may a dead
    # one of which a mechanism has shown something.
    has_a_type = meaning.given | meaning.tested_as_names
    unused = sorted(consequent.free - free_in([*assumed, *matched]))
    loose = [identifier(n) for n in unused if has_a_type.intersection(letters(n))]
    before = [*assumed, *matched, *(make("rewrite", joker, joker) for joker in loose)]
    possible = _possible_mentions(meaning, formulas)
    if len(possible) > _MOST_MENTIONS:
        raise TooMany
    for mentions in (c for n in range(len(possible) + 1) for c in combinations(possible, n)):
        *known, result = (mentioning(formula, mentions) for formula in [*before, consequent])
        fitting = {_types(typed[:-1]) for typed in _typings([*known, result])}
        yield from (
            typed[: len(assumed)] for typed in _typings(known) if _types(typed) not in fitting
        )


def untyped_results(meaning: Meaning, formulas: list[Node], lists: bool) -> list[tuple[Node, ...]]:
    """Returns the typings of the assumptions under which a match has an untyped result.

    `formulas` are the assumptions, and then the consequent. With `lists`, a variable may be one.
    """
    found = list(_untyped(meaning, formulas))
    if lists and not found and (marked := _as_lists(meaning, formulas)):
        return [()] if any(True for _ in _untyped(meaning, marked)) else []
    return found


def untyped_tests(meaning: Meaning, formulas: list[Node]) -> Iterator[tuple[Node, ...]]:
    """Finds the typings in which a backward rule matches a type test that has no type.

    Each is of the assumptions and then of what the test is rewritten into, or of `btrue`.
    """
    *assumed, consequent = formulas
    goal, result = consequent.args if meaning.rewrites else (consequent, Node("btrue"))
    if meaning.forward or not (tests := type_tests(goal)):
        return
    terms = [make("equal", test.args[0], test.args[0]) for test in tests]
    for typed in _typings([*assumed, result, *terms]):
        fixed = {n: t for n, t in free_types(typed).items() if is_joker(n) or n in free_in(terms)}
        if not _typings([*assumed, *tests], fixed):
            yield typed[: len(assumed) + 1]
