"""Evaluates guards on text. A joker that has no value yet is an identifier like any other."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

from bmeta.atelier.jokers import NO_VARIABLES, stem_of
from bmeta.atelier.matching import (
    Filter,
    IllFormed,
    instantiate,
    match,
    operands,
    places,
    replaced,
    variable_list,
    variables_of,
)
from bmeta.atelier.normal_form import normalised
from bmeta.atelier.rules import OBLIGATION, PRINTS, SHOWS, Guard
from bmeta.atelier.spelling import Unsupported
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.schema import NOT_FREE
from bmeta.notation.syntax import Node, join, make, split

_BACKTRACKING = ("binhyp", "bsearch", "bsubfrm")
_COMPARISONS: dict[Op, Callable[[Any, Any], Any]] = {
    "equal": operator.eq, "not_equal": operator.ne, "less": operator.lt, "at_most": operator.le,
    "greater": operator.gt, "at_least": operator.ge,
}  # fmt: skip
_SUFFIX_LIMIT = 10_000


@dataclass(frozen=True)
class State:
    """Holds all that a guard can see."""

    values: Filter
    hypotheses: tuple[Node, ...]  # oldest first
    derived: tuple[Node, ...]  # what forward rules have added
    obligation: tuple[Node, ...]  # component, operation and number
    maxint: int
    around: tuple[str, ...] = ()  # the variables bound where a rewrite applies
    shown: tuple[Node, ...] = ()  # what the prover's mechanisms are taken to have proved
    negated: bool = False  # inside bnot

    @property
    def stack(self) -> tuple[Node, ...]:
        return self.hypotheses + self.derived

    def text(self, pattern: Node) -> Node:
        return instantiate(pattern, self.values)

    def matching(self, *pairs: tuple[Node, Node]) -> Iterator["State"]:
        """Yields the state in which each pattern matches its text, if there is one."""
        values = self.values
        for pattern, text in pairs:
            if (found := match(pattern, text, values)) is None:
                return
            values = found
        yield replace(self, values=values)

    def only_if(self, holds: bool) -> Iterator["State"]:
        if holds:
            yield self


def _number(n: int) -> Node:
    return Node("number", text=str(n))


def _binhyp(state: State, pattern: Node, *ranks: Node) -> Iterator[State]:
    """Matches each hypothesis, newest first. `ranks` are its rank and the highest allowed."""
    highest = len(state.stack)
    if ranks[1:]:
        if (limit := state.text(ranks[1])).op != "number":
            return
        highest = min(highest, int(limit.text))
    for rank in range(highest, 0, -1):
        numbered = [(ranks[0], _number(rank))] if ranks else []
        yield from state.matching((pattern, state.stack[rank - 1]), *numbered)


def _all_of(state: State, pattern: Node, hypotheses: Sequence[Node]) -> Iterator[State]:
    if hypotheses:
        yield from state.matching((pattern, join("and", hypotheses)))


def _mechanism(state: State, predicate: Node) -> Iterator[State]:
    """Takes the predicate as shown. Inside bnot it may fail, unless it is itself a hypothesis."""
    wanted = normalised(state.text(predicate))
    if state.negated:
        return state.only_if(wanted in state.stack)
    return iter([replace(state, shown=(*state.shown, wanted))])


def _is_word(node: Node) -> bool:
    return (node.op == "id" and node != NO_VARIABLES) or OPERATORS[node.op].form == "constant"


def _passes(test: Node) -> bool:
    if test.op == "not" and test.args[0].op == "equal":  # the normal form of /=
        test = make("not_equal", *test.args[0].args)
    if test.op not in _COMPARISONS:
        return False
    compare, (left, right) = _COMPARISONS[test.op], test.args
    if left.op == right.op == "number":
        return bool(compare(int(left.text), int(right.text)))
    by_name = test.op in ("equal", "not_equal") and _is_word(left) and _is_word(right)
    return by_name and bool(compare(left, right))


def _btest(state: State, tests: Node) -> Iterator[State]:
    if any(test.op == "or" for test in split("and", tests)):
        raise Unsupported("btest")
    return state.only_if(all(map(_passes, split("and", state.text(tests)))))


def _bnum(state: State, pattern: Node) -> Iterator[State]:
    text = state.text(pattern)
    return state.only_if(text.op == "number" and int(text.text) <= state.maxint)


def _is_variable(name: str) -> bool:
    stem, sign, suffix = name.partition("$")
    return stem[0] != "_" and (not sign or (suffix.isdecimal() and int(suffix) < _SUFFIX_LIMIT))


def _bvrb(state: State, pattern: Node) -> Iterator[State]:
    names = variables_of(state.text(pattern))
    return state.only_if(names is not None and all(map(_is_variable, names)))


def _not_free(state: State, variables: Node, term: Node) -> Iterator[State]:
    items, free = split("comma", state.text(variables)), state.text(term).free - {"?"}
    return state.only_if(all(item.op == "id" and item.text not in free for item in items))


def _bfresh(state: State, variables: Node, term: Node, fresh: Node) -> Iterator[State]:
    names, free = variables_of(state.text(variables)), state.text(term).free
    if names is None:
        return iter(())
    if not free.isdisjoint(names):
        stems = [stem_of(name) for name in names]
        # Two variables of one stem need two suffixes.
        tries = ([f"{s}${n + stems[:k].count(s)}" for k, s in enumerate(stems)] for n in count())
        names = next(filter(free.isdisjoint, tries))
    return state.matching((fresh, variable_list(names)))


def _bsearch(state: State, sought: Node, whole: Node, rest: Node, *new: Node) -> Iterator[State]:
    text = state.text(whole)
    items = operands(text.op, text) if OPERATORS[text.op].form == "infix" else []
    for place, item in enumerate(items):
        for found in state.matching((sought, item)):
            others = [*items[:place], *map(found.text, new), *items[place + 1 :]]
            yield from found.matching((rest, join(text.op, others)))


def _instance_of(general: Node, special: Node, names: list[str], found: dict[str, Node]) -> bool:
    if general.op == "id" and general.text in names:
        return found.setdefault(general.text, special) == special
    shapes = [(node.op, node.text, len(node.args)) for node in (general, special)]
    return shapes[0] == shapes[1] and all(
        _instance_of(*pair, names, found) for pair in zip(general.args, special.args, strict=True)
    )


def _bmatch(state: State, x: Node, general: Node, special: Node, value: Node) -> Iterator[State]:
    names, text, found = variables_of(state.text(x)), state.text(general), dict[str, Node]()
    if names is None or any(node.bound for node in text.walk()):
        return
    if _instance_of(text, state.text(special), names, found):
        items = [found.get(name, variable_list([name])) for name in names]
        yield from state.matching((value, join("comma", items)))


def _bsubfrm(state: State, old: Node, new: Node, whole: Node, result: Node) -> Iterator[State]:
    text = state.text(whole)
    for place in places(text):
        for found in state.matching((old, place.text)):
            changed = replaced(text, place.path, found.text(new))
            if result.op == "comma":
                changed = make("comma", changed, variable_list(place.around))
            yield from found.matching((result, changed))


_GUARDS: dict[str, Callable[..., Iterator[State]]] = {
    "binhyp": _binhyp,
    "bgethyp": lambda state, h: _all_of(state, h, state.hypotheses),
    "bgetallhyp": lambda state, h: _all_of(state, h, state.stack),
    OBLIGATION: lambda state, *name: state.matching(*zip(name, state.obligation, strict=True)),
    SHOWS: _mechanism,
    PRINTS: lambda state: state.only_if(True),
    "btest": _btest,
    "bnum": _bnum,
    "bstring": lambda state, s: state.only_if(state.text(s).op == "string"),
    "bvrb": _bvrb,
    NOT_FREE: _not_free,
    "blvar": lambda state, q: state.matching((q, variable_list(state.around))),
    "bfresh": _bfresh,
    "bpattern": lambda state, f, pattern: state.matching((pattern, state.text(f))),
    "bsearch": _bsearch,
    "bmatch": _bmatch,
    "bsubfrm": _bsubfrm,
}


def _in_turn(guards: Sequence[Guard], state: State) -> Iterator[State]:
    if not guards:
        yield state
        return
    ways = _ways(guards[0], state)
    for following in ways if guards[0].name in _BACKTRACKING else islice(ways, 1):
        yield from _in_turn(guards[1:], following)


def _ways(guard: Guard, state: State) -> Iterator[State]:
    if guard.unread is not None:
        raise Unsupported(guard.name)
    if guard.name == "band":
        yield from _in_turn(guard.inner, state)
    elif guard.name == "bnot":
        inside = replace(state, negated=True)
        yield from state.only_if(next(_in_turn(guard.inner, inside), None) is None)
    else:
        try:
            yield from _GUARDS[guard.name](state, *guard.args)
        except IllFormed:
            return


def evaluate(guard: Guard, state: State) -> State | None:
    """Returns the state after a guard, or None if it fails. Only a band backtracks."""
    return next(_ways(guard, state), None)
