r"""Builds the goals, with their hypotheses, that a rule may meet in a proof.

In the *plain goal* each joker matches a name of its own. An *adversarial change* departs from that
in one way that the rule's author may have overlooked. For `{x | x : a} == a`:

    change                    x :=       a :=        the text that is rewritten
    none                      xx         aa          {xx | xx : aa}
    a mentions x              xx         aa[{xx}]    {xx | xx : aa[{xx}]}
    the goal binds a          xx         aa          {xx | xx : aa}, under !aa
    x is a list               xx1,xx2    aa          {xx1,xx2 | xx1,xx2 : aa}

The rule goes wrong under the first change, so it needs the guard `x\a`.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import combinations, islice, permutations, product
from typing import NamedTuple

from bmeta.atelier.jokers import NO_VARIABLES, is_joker, letters_in, names_in
from bmeta.atelier.matching import Filter, IllFormed, instantiate, variable_list, variables_of
from bmeta.atelier.rules import SHOWS, parse_formula
from bmeta.checker.atelier.kinds import BINDER, CAPTURE, LIST
from bmeta.checker.atelier.search.shapes import Shape, formulas_of, required_guards
from bmeta.notation.building import nodes_in
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer, used_as_predicates
from bmeta.notation.schema import NOT_FREE
from bmeta.notation.syntax import Node, free_in, identifier, join, make, split
from bmeta.notation.types import PRED, Type, given
from bmeta.oracles.evaluation.countermodel import by_total
from bmeta.oracles.substitution import substitute

_MOST_NUMERALS, _LONGEST_LIST = 60, 12
# Terms that mention the variable v and the name n. Like all that jokers match, they are defined.
_MENTIONS = {
    "PRED": ("v : n", "not(v : n)"),
    "POW": ("n[{v}]", "v", "n - {v}"),
    "INTEGER": ("v", "v + n", "card(n /\\ {v})"),
    "BOOL": ("bool(v : n)", "v"),
    "given": ("v", "bool(v : n)", "n[{v}]"),
    "*": ("v", "{TRUE |-> n, FALSE |-> m}(bool(v : s))"),
}


class Goal(NamedTuple):
    """A goal with its hypotheses: the rule's own text, with these values for its jokers."""

    shape: Shape
    values: Filter
    around: tuple[str, ...] = ()  # the variables that the goal binds where a rewrite applies


class How(Enum):
    """Each way to change a goal: the kind of finding that it gives, and how that is explained."""

    MENTIONS = CAPTURE, "{} may mention {}"
    SAME = CAPTURE, "{} may be the same as {}"
    BOUND = BINDER, "it also rewrites under a binder of a variable of {}"
    ANY_BINDER = BINDER, "it also rewrites under a binder"
    ITEMS = LIST, "{} also matches a list"
    OVERLAP = LIST, "{} also matches a list of variables that shares one with {}"

    def __init__(self, kind: str, reason: str) -> None:
        self.kind, self.reason = kind, reason


class Change(NamedTuple):
    """An adversarial change to what a joker matches, or to the place where the rule applies."""

    how: How
    joker: str = ""
    others: tuple[str, ...] = ()
    choice: int = 0  # which term mentions the others, which overlap, or how many items

    def __str__(self) -> str:
        return self.how.reason.format(self.joker, " and ".join(self.others))


def _first_variable(name: str, values: Filter) -> Node:
    return split("comma", instantiate(identifier(name), values))[0]


@dataclass(frozen=True)
class PlainGoal:
    """A goal in which each joker matches a name or a literal, and the changes open to it."""

    shape: Shape
    types: Mapping[str, Type]
    names: Mapping[str, str]  # the identifier of each joker
    literals: Filter
    variables: tuple[str, ...]  # as the rule writes them

    def name_for(self, name: str) -> str:
        """Returns what a name of the rule, such as `x` or `x$0`, becomes in this goal."""
        own = {joker: identifier(text) for joker, text in self.names.items()}
        return instantiate(identifier(name), {**own, **self.literals}).text

    def agrees_with(self, values: Filter) -> bool:
        """Tells whether its literals are those that these values give the same jokers."""
        return all(values.get(joker, text) == text for joker, text in self.literals.items())

    def changed(self, changes: Sequence[Change]) -> Goal:
        """Makes the changes. Raises `IllFormed` if they do not go together."""
        values = {**{joker: self._plain_text(joker) for joker in self.names}, **self.literals}
        for change in changes:
            values |= self._renaming(change, values)
        for x in self.variables:
            if x not in self.literals and variables_of(instantiate(identifier(x), values)) is None:
                raise IllFormed
        # Only now are the variables settled that a joker is to mention, or the goal to bind.
        for change in changes:
            if change.how is How.MENTIONS:
                values[change.joker] = self._mentioning(change, values)
        self._make_bmatch_pass(values)
        around = [self._bound_by(change, values) for change in changes if change.how.kind == BINDER]
        return Goal(self.shape, values, tuple(dict.fromkeys(filter(None, around))))

    def _plain_text(self, joker: str) -> Node:
        name = identifier(self.names[joker])
        return make("equal", name, Node("TRUE")) if self.types.get(joker) == PRED else name

    def _renaming(self, change: Change, values: Filter) -> Filter:
        """Returns the new values, if the change makes a joker another name or a list of names."""
        joker = change.joker
        match change.how:
            case How.SAME:
                return {joker: instantiate(identifier(change.others[0]), values)}
            case How.ITEMS:
                items = (f"{self.names[joker]}{n + 1}" for n in range(change.choice))
                return {joker: variable_list(items)}
            case How.OVERLAP:
                return self._overlapping(joker, change.others[0], change.choice, values)
        return {}

    def _overlapping(self, x: str, y: str, choice: int, values: Filter) -> Filter:
        """Makes x and y, by choice: yy,xx and yy; or xx,yy and one of yy, yy,yy2 and yy,xx."""
        shared, own = _first_variable(y, values), identifier(self.names[x])
        if choice == 0:
            return {x: make("comma", shared, own)}
        if choice == 1:
            return {x: make("comma", own, shared)}
        second = identifier(f"{self.names[y]}2") if choice == 2 else own
        return {x: make("comma", own, shared), y: make("comma", shared, second)}

    def _terms_that_mention(self, joker: str) -> Sequence[str]:
        return _MENTIONS.get(self.types.get(joker, given("")).kind, ("v",))

    def _mentioning(self, change: Change, values: Filter) -> Node:
        stem = self.names[change.joker]
        parts = {
            "v": join("pair", [_first_variable(x, values) for x in change.others]),
            "n": identifier(stem),
            "m": identifier(f"{stem}_else"),
            "s": identifier(f"{stem}_if"),
        }
        term = self._terms_that_mention(change.joker)[change.choice]
        return instantiate(parse_formula(term), parts)

    def _make_bmatch_pass(self, values: dict[str, Node]) -> None:
        """Makes the joker Q of each `bmatch(x, P, Q, E)` the text of `[x := E]P`."""
        for guard in required_guards(self.shape.rule):
            if guard.name == "bmatch" and guard.args[2].text in values:
                x, general, _, value = (instantiate(arg, values) for arg in guard.args)
                items = dict(zip(variables_of(x) or (), split("comma", value), strict=False))
                values[guard.args[2].text] = substitute(general, items)

    def _bound_by(self, change: Change, values: Filter) -> str:
        if change.how is How.ANY_BINDER:
            return "other"
        if change.joker in self.variables:
            return _first_variable(change.joker, values).text
        return self.names[change.joker]

    def changes(self) -> list[Change]:
        """Returns each change that can be made to it, the likeliest to do harm first."""
        jokers = [joker for joker in self.names if joker not in self.literals]
        variables = [joker for joker in jokers if joker in self.variables]
        terms = [joker for joker in jokers if joker not in variables]
        return [
            *self._first_mentions(terms),
            *self._binders(terms),
            *self._coincidences(variables, terms),
            *self._other_mentions(terms),
            *self._lists(variables, terms),
            *self._overlaps(variables),
        ]

    def _first_mentions(self, terms: list[str]) -> Iterator[Change]:
        groups = [*combinations(self.variables, 1), *combinations(self.variables, 2)]
        return (Change(How.MENTIONS, joker, group) for group, joker in product(groups, terms))

    def _other_mentions(self, terms: list[str]) -> Iterator[Change]:
        for joker, x in product(terms, self.variables):
            for choice in range(1, len(self._terms_that_mention(joker))):
                yield Change(How.MENTIONS, joker, (x,), choice)

    def _binders(self, terms: list[str]) -> Iterator[Change]:
        if self.shape.rule.rewrites:
            variables = [x for x in self.variables if x not in self.literals]
            yield from (Change(How.BOUND, name) for name in (*terms, *variables))
            yield Change(How.ANY_BINDER)

    def _coincidences(self, variables: list[str], terms: list[str]) -> Iterator[Change]:
        rule = self.shape.rule
        pairs = [(x, y) for x in variables for y in self.variables if y not in variables or y < x]
        # No goal is taken to bind a constant.
        bound = {x for node in nodes_in(self.shape.matched) for x in node.bound}
        constants = [n for n in free_in(formulas_of(rule)) if len(n) > 1 and not is_joker(n)]
        pairs += product([x for x in variables if x not in bound], sorted(constants))
        if any(guard.name == "bnot" for guard in rule.guards):
            pairs += combinations(terms, 2)
        return (Change(How.SAME, x, (y,)) for x, y in pairs)

    def _lists(self, variables: list[str], terms: list[str]) -> Iterator[Change]:
        yield from (Change(How.ITEMS, x, choice=2) for x in variables)
        beyond_its_numbers = [n + 1 for n in _numbers(self.shape) if 2 < n < _LONGEST_LIST]
        heads = [joker for joker in terms if _only_heads_sequences(joker, self.shape.matched)]
        for length, joker in product(sorted({2, 3, *beyond_its_numbers}), heads):
            yield Change(How.ITEMS, joker, choice=length)

    def _overlaps(self, variables: list[str]) -> Iterator[Change]:
        for x, y in permutations(self.variables, 2):
            if x in variables:
                choices = range(4 if y in variables else 2)  # the last two also change y
                yield from (Change(How.OVERLAP, x, (y,), choice) for choice in choices)


def _only_heads_sequences(name: str, formulas: Sequence[Node]) -> bool:
    nodes = nodes_in(formulas)
    heads = sum(node.op == "sequence" and node.args[:1] == (identifier(name),) for node in nodes)
    return 0 < heads == nodes.count(identifier(name))


def _numbers(shape: Shape) -> list[int]:
    nodes = nodes_in(formulas_of(shape.rule))
    return list(dict.fromkeys(int(node.text) for node in nodes if node.op == "number"))


def _typings(shape: Shape) -> Iterator[dict[str, Type]]:
    """Types the jokers by the whole rule, and by its left side if other jokers are predicates."""
    rule = shape.rule
    shown = [guard.args[0] for guard in required_guards(rule) if guard.name == SHOWS]
    conclusions = [rule.consequent]
    if rule.rewrites:
        left = rule.consequent.args[0]
        conclusions.append(make("rewrite", left, left))
    seen = []
    for conclusion in conclusions:
        formulas = [*shape.hypotheses, *rule.predicates, *shown, conclusion]
        try:
            types = infer(formulas).types
        except TypingError:
            types = dict.fromkeys(used_as_predicates(formulas), PRED)
        if (predicates := {name for name, t in types.items() if t == PRED}) not in seen:
            seen.append(predicates)
            yield types


def _variables(shape: Shape) -> tuple[str, ...]:
    """Returns the names that the rule binds, tests as variables, or writes as in `x$0`."""
    formulas, guards = formulas_of(shape.rule), [g for g in shape.rule.guards if g.args]
    bound = [x for node in nodes_in(formulas) for x in node.bound]
    tested = names_in(*(g.args[0] for g in guards if g.name in (NOT_FREE, "bvrb", "bmatch")))
    suffixed = [name for name in names_in(*formulas) if "$" in name and is_joker(name)]
    from_blvar = {g.args[0].text for g in guards if g.name == "blvar"} - letters_in(*shape.matched)
    left_out = {NO_VARIABLES.text, *from_blvar}
    return tuple(x for x in dict.fromkeys([*bound, *tested, *suffixed]) if x not in left_out)


def _strings_and_suffixes(shape: Shape, jokers: Collection[str]) -> Filter:
    """Gives a string to each joker of a `bstring`, and a numeral to each that follows a `$`."""
    tested = [arg for g in required_guards(shape.rule) if g.name == "bstring" for arg in g.args]
    strings = sorted(letters_in(*tested).intersection(jokers))
    suffixes = sorted({name.partition("$")[2] for name in names_in(*shape.matched)} & set(jokers))
    values = {joker: Node("string", text=joker) for joker in strings}
    return values | {joker: Node("number", text=str(n)) for n, joker in enumerate(suffixes)}


def _tested_as_numerals(shape: Shape) -> list[set[str]]:
    """Returns the jokers that must be numerals; and, if they are more, all those that may be."""
    guards = [guard for guard in required_guards(shape.rule) if guard.name in ("bnum", "btest")]
    tests = [test for guard in guards for test in split("and", guard.args[0])]
    # A test of equality passes on identifiers too.
    must = letters_in(*(test for test in tests if test.op not in ("equal", "not_equal", "not")))
    may = letters_in(*tests)
    return [must] if must == may else [must, may]


def _literals(shape: Shape, jokers: Collection[str], hints: Filter) -> Iterator[Filter]:
    """Yields ways to give numerals and strings to the jokers that the guards want them for."""
    fixed = _strings_and_suffixes(shape, jokers)
    near = [n + step for n in _numbers(shape) for step in (0, 1, -1)]
    numerals = [Node("number", text=str(n)) for n in dict.fromkeys([0, 1, 2, *near]) if n >= 0]
    for tested in _tested_as_numerals(shape):
        chosen = sorted(tested.intersection(jokers))
        if hinted := {j: hints[j] for j in [*chosen, *fixed] if j in hints}:
            yield {**fixed, **dict.fromkeys(chosen, numerals[0]), **hinted}
        for places in islice(by_total([len(numerals)] * len(chosen)), _MOST_NUMERALS):
            yield {**fixed, **{j: numerals[n] for j, n in zip(chosen, places, strict=True)}}


def _unused_name(joker: str, taken: Collection[str]) -> str:
    """Returns a name that starts no taken one, so that a change can derive others from it."""
    name = joker * 2
    while any(other.startswith(name) for other in taken):
        name += joker
    return name


def plain_goals(shape: Shape, taken: Collection[str], hints: Filter = {}) -> Iterator[PlainGoal]:
    """Yields plain goals that avoid the `taken` names, first those with the literals in `hints`."""
    in_bmatch = [a for g in required_guards(shape.rule) if g.name == "bmatch" for a in g.args]
    jokers = sorted(letters_in(*shape.matched, *in_bmatch))
    names = {joker: _unused_name(joker, taken) for joker in jokers}
    for types in _typings(shape):
        for literals in _literals(shape, jokers, hints):
            yield PlainGoal(shape, types, names, literals, _variables(shape))
