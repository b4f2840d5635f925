"""What a rule produces must have a type wherever what it matches has one.

`x - x == 0` matches a difference of sets, and `a = b == a <= b & b <= a` any equation. In both, the
right side has a type for only some of the left side's.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice

from bmeta.atelier.jokers import is_joker, letters
from bmeta.atelier.type_tests import type_tests
from bmeta.checker.atelier.proof.lists import may_be_a_list
from bmeta.checker.atelier.proof.meaning import Meaning
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import readings
from bmeta.notation.syntax import (
    Node,
    conjunction,
    free_in,
    free_types,
    identifier,
    make,
    with_scopes,
)
from bmeta.notation.types import Type, given

MOST_READINGS, _MOST_MENTIONS = 256, 7
_Mention = tuple[str, str]  # a joker, and a variable that it mentions
_MATCHED = identifier("?matched")


class TooMany(Exception):
    """There are more typings than can be gone through."""


def _types(formulas: Sequence[Node]) -> tuple[Type, ...]:
    """Of each node, but for the names of given sets."""
    names: dict[Type, Type] = {}

    def renamed(t: Type) -> Type:
        if t.is_variable:
            return names.setdefault(t, given(str(len(names))))
        return t.with_args([*map(renamed, t.args)])

    return tuple(renamed(node.type) for formula in formulas for node in formula.walk())


def _typings(formulas: list[Node], known: Mapping[str, Type] = {}) -> list[tuple[Node, ...]]:
    try:
        found = [r.formulas for r in islice(readings(formulas, known), MOST_READINGS + 1)]
    except TypingError:
        return []
    if len(found) > MOST_READINGS:
        raise TooMany
    return found


def _possible_mentions(meaning: Meaning, formulas: list[Node]) -> list[_Mention]:
    """A joker that mentions a variable gives it one type in all the places where it stands.

    That can cost the result its type only if the joker is in the result.
    """
    produced = formulas[-1].args[1] if meaning.rewrites else formulas[-1]
    found = {
        (node.text, x)
        for formula in formulas
        for node, scope in with_scopes(formula)
        for x in scope
        if node.op == "id" and is_joker(node.text) and node.text in produced.free
        if node.text not in {*meaning.variables, *meaning.literals}
        if not meaning.bars(x, node.text)
    }
    return sorted(found)


def mentioning(node: Node, mentions: Sequence[_Mention]) -> Node:
    if node.op == "id" and (variables := [x for joker, x in mentions if joker == node.text]):
        return Node("meta", tuple(map(identifier, variables)), node.text)
    return node.map(lambda arg: mentioning(arg, mentions))


def _as_lists(meaning: Meaning, formulas: list[Node]) -> list[Node] | None:
    """A list of variables has the one type of its tuple, wherever the rule binds it."""
    bound = dict.fromkeys(x for node in formulas[-1].walk() for x in node.bound)
    if not (lists := [x for x in bound if may_be_a_list(meaning, x)]):
        return None

    def typed_as(x: str, term: Node) -> Node:
        like = meaning.fresh.get(x, identifier(x))
        return Node("meta", (term,), f"type of {like.text if like.op == 'id' else x}")

    def marked(node: Node) -> Node:
        node = node.map(marked)
        marks = [typed_as(x, identifier(x)) for x in node.bound if node.op != "subst"]
        return (
            node.with_args([conjunction([*marks, node.args[0]]), *node.args[1:]]) if marks else node
        )

    free = free_in(formulas[:-1]) | (formulas[-1].args[0].free if meaning.rewrites else set())
    marks = [
        typed_as(x, meaning.fresh.get(x) or identifier(x if x in free else f"?{x}")) for x in lists
    ]
    marks += [typed_as(x, identifier(x)) for x in free.intersection(meaning.variables)]
    return [*map(marked, formulas[:-1]), *marks, marked(formulas[-1])]


def _may_have_any_type(term: Node) -> bool:
    """As `{}` does, with no joker to tie the type of the result to that of what was matched."""
    try:
        reading = next(readings([make("equal", _MATCHED, term)]))
    except TypingError:
        return False
    tied = {name for x in term.free for name in reading.types[x].given_sets()}
    return not reading.types[_MATCHED.text].given_sets() <= tied


def _untyped(meaning: Meaning, formulas: list[Node]) -> Iterator[tuple[Node, ...]]:
    *assumed, consequent = formulas
    matched = [make("rewrite", *consequent.args[:1] * 2)] if meaning.rewrites else []
    if meaning.rewrites and _may_have_any_type(consequent.args[0]):
        matched = [make("equal", _MATCHED, consequent.args[0])]
        consequent = make("and", consequent, make("equal", _MATCHED, consequent.args[1]))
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
    """The typings of the assumptions in which the rule matches and its result has no type.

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
