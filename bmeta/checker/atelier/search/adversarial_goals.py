"""The text that a rule may meet in a proof: plain at first, and then with twists.

In the plain scene of `{x | x : a} == a`, each joker is a name of its own: x := xx, a := aa. A twist
departs from that in one way, as when a mentions xx, or when the goal binds aa.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, permutations, product
from typing import NamedTuple

from bmeta.atelier.jokers import is_joker, letters_in, names_in
from bmeta.atelier.matching import Filter, IllFormed, instantiate, variable_list, variables_of
from bmeta.atelier.rules import SHOWS, parse_formula
from bmeta.checker.atelier.kinds import BINDER, CAPTURE, LIST
from bmeta.checker.atelier.search.shapes import Shape, required_guards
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
_REASONS = {
    "any binder": "it also rewrites under a binder",
    "bound": "it also rewrites under a binder of a variable of {}",
    "same": "{} may be the same as {}",
    "mentions": "{} may mention {}",
    "items": "{} also matches a list",
    "overlap": "{} also matches a list of variables that shares one with {}",
}


class Scene(NamedTuple):
    shape: Shape
    values: Filter
    around: tuple[str, ...] = ()  # the variables that the goal binds where a rewrite applies


class Twist(NamedTuple):
    kind: str
    how: str  # bound, same, mentions, items, or overlap
    joker: str
    others: tuple[str, ...] = ()
    choice: int = 0

    def __str__(self) -> str:
        reason = _REASONS[self.how if self.joker else "any binder"]
        return reason.format(self.joker, " and ".join(self.others))


def _heads_only(name: str, formulas: Sequence[Node]) -> bool:
    nodes = [node for formula in formulas for node in formula.walk()]
    heads = sum(node.op == "sequence" and node.args[:1] == (identifier(name),) for node in nodes)
    return 0 < heads == nodes.count(identifier(name))


def _sorts(shape: Shape) -> Iterator[dict[str, Type]]:
    """The types of the jokers in the whole rule, and then without what the rule produces."""
    rule = shape.rule
    shown = [guard.args[0] for guard in required_guards(rule) if guard.name == SHOWS]
    assumed = [*shape.hypotheses, *rule.predicates, *shown]
    left = [make("rewrite", *rule.consequent.args[:1] * 2)] * rule.rewrites
    seen = []
    for formulas in ([*assumed, rule.consequent], [*assumed, *left])[: 1 + rule.rewrites]:
        try:
            types = infer(formulas).types
        except TypingError:
            types = dict.fromkeys(used_as_predicates(formulas), PRED)
        if (predicates := {name for name, t in types.items() if t == PRED}) not in seen:
            seen.append(predicates)
            yield types


@dataclass(frozen=True)
class Stage:
    """A plain scene, and the twists that can be given to it."""

    shape: Shape
    types: Mapping[str, Type]
    names: Mapping[str, str]  # the identifier of each joker
    literals: Filter
    variables: tuple[str, ...]  # as the rule writes them

    def _plain(self, joker: str) -> Node:
        name = identifier(self.names[joker])
        return make("equal", name, Node("TRUE")) if self.types.get(joker) == PRED else name

    def _mentioning(self, joker: str, variables: list[Node], choice: int) -> Node:
        forms = _MENTIONS.get(self.types.get(joker, given("")).kind, ("v",))
        stem = self.names[joker]
        own = {"n": stem, "m": f"{stem}_else", "s": f"{stem}_if"}
        values = {"v": join("pair", variables), **{k: identifier(n) for k, n in own.items()}}
        return instantiate(parse_formula(forms[choice % len(forms)]), values)

    def scene(self, twists: Sequence[Twist] = ()) -> Scene:
        """Raises `IllFormed` if the twists do not go together."""
        values = {**{joker: self._plain(joker) for joker in self.names}, **self.literals}

        def text(name: str) -> Node:
            return instantiate(identifier(name), values)

        def one_of(variable: str) -> Node:
            """Of a list, the variable that it does not share."""
            return split("comma", text(variable))[0]

        for twist in twists:
            joker, own = twist.joker, self.names.get(twist.joker, "")
            if twist.how == "same":
                values[joker] = text(twist.others[0])
            elif twist.how == "items":
                values[joker] = variable_list(f"{own}{n + 1}" for n in range(twist.choice))
            elif twist.how == "overlap":
                other = twist.others[0]
                shared = one_of(other)
                values[joker] = join(
                    "comma", [shared, identifier(own)][:: -1 if twist.choice else 1]
                )
                if twist.choice == 2:
                    values[other] = make("comma", shared, identifier(f"{self.names[other]}2"))
                elif twist.choice == 3:
                    values[other] = make("comma", shared, identifier(own))
        if any(variables_of(text(x)) is None for x in self.variables if x not in self.literals):
            raise IllFormed
        for twist in (twist for twist in twists if twist.how == "mentions"):
            mentioned = [one_of(variable) for variable in twist.others]
            values[twist.joker] = self._mentioning(twist.joker, mentioned, twist.choice)
        self._instantiate_what_is_matched(values)
        around = [
            one_of(t.joker).text if t.joker in self.variables else self.names.get(t.joker, "other")
            for t in twists
            if t.how == "bound"
        ]
        return Scene(self.shape, values, tuple(dict.fromkeys(filter(None, around))))

    def _instantiate_what_is_matched(self, values: dict[str, Node]) -> None:
        for guard in required_guards(self.shape.rule):
            if guard.name == "bmatch" and guard.args[2].text in values:
                x, general, _, value = (instantiate(arg, values) for arg in guard.args)
                items = dict(zip(variables_of(x) or (), split("comma", value), strict=False))
                values[guard.args[2].text] = substitute(general, items)

    def twists(self) -> list[Twist]:
        rule, free = self.shape.rule, [j for j in self.names if j not in self.literals]
        variables = [j for j in free if j in self.variables]
        terms = [j for j in free if j not in variables]
        groups = [(x,) for x in self.variables] + list(combinations(self.variables, 2))
        found = [Twist(CAPTURE, "mentions", j, group) for group in groups for j in terms]
        bindable = [*terms, *(x for x in self.variables if x not in self.literals), ""]
        found += [Twist(BINDER, "bound", name) for name in bindable if rule.rewrites]
        pairs = [(x, y) for x in variables for y in self.variables if y not in variables or y < x]
        constants = sorted(
            name for name in free_in(_formulas(self.shape)) if name[1:] and not is_joker(name)
        )
        # No goal is taken to bind a constant.
        binders = {x for formula in self.shape.matched for n in formula.walk() for x in n.bound}
        pairs += product([x for x in variables if x not in binders], constants)
        if any(guard.name == "bnot" for guard in rule.guards):
            pairs += combinations(terms, 2)
        found += [Twist(CAPTURE, "same", x, (y,)) for x, y in pairs]
        found += [
            Twist(CAPTURE, "mentions", j, (x,), choice)
            for j, x in product(terms, self.variables)
            for choice in range(1, len(_MENTIONS.get(self.types.get(j, given("")).kind, "v")))
        ]
        found += [Twist(LIST, "items", x, choice=2) for x in variables]
        lengths = sorted({2, 3, *(n + 1 for n in _numbers(self.shape) if 2 < n < _LONGEST_LIST)})
        listed = [j for j in terms if _heads_only(j, self.shape.matched)]
        found += [Twist(LIST, "items", j, choice=n) for n in lengths for j in listed]
        for x, y in permutations(self.variables, 2):
            choices = range(4 if y in variables else 2) if x in variables else ()
            found += [Twist(LIST, "overlap", x, (y,), choice) for choice in choices]
        return found


def _formulas(shape: Shape) -> list[Node]:
    rule = shape.rule
    return [rule.consequent, *rule.predicates, *(arg for g in rule.guards for arg in g.args)]


def _numbers(shape: Shape) -> list[int]:
    nodes = (node for formula in _formulas(shape) for node in formula.walk())
    return list(dict.fromkeys(int(node.text) for node in nodes if node.op == "number"))


def _variables(shape: Shape) -> tuple[str, ...]:
    guards = shape.rule.guards
    names = [x for formula in _formulas(shape) for node in formula.walk() for x in node.bound]
    named = [g.args[0] for g in guards if g.name in (NOT_FREE, "bvrb", "bmatch") and g.args]
    names += names_in(*named)
    names += [name for name in names_in(*_formulas(shape)) if "$" in name and is_joker(name)]
    lists = {g.args[0].text for g in guards if g.name == "blvar" and g.args}
    return tuple(
        x for x in dict.fromkeys(names) if x != "?" and x not in lists - letters_in(*shape.matched)
    )


def _literals(shape: Shape, jokers: Collection[str], hints: Filter) -> Iterator[Filter]:
    """Numerals and strings for the jokers that the guards want them for."""
    needed, optional, strings = set[str](), set[str](), set[str]()
    for guard in required_guards(shape.rule):
        if guard.name == "bstring":
            strings |= letters_in(*guard.args)
        for test in split("and", guard.args[0]) if guard.name in ("bnum", "btest") else ():
            by_name = test.op in ("equal", "not_equal", "not")
            (optional if by_name else needed).update(letters_in(test))
    suffixes = {name.partition("$")[2] for name in names_in(*shape.matched)} & set(jokers)
    fixed = {j: Node("string", text=j) for j in sorted(strings) if j in jokers}
    fixed |= {j: Node("number", text=str(n)) for n, j in enumerate(sorted(suffixes))}
    pool = list(dict.fromkeys([0, 1, 2, *(n + d for n in _numbers(shape) for d in (0, 1, -1))]))
    numerals = [Node("number", text=str(n)) for n in pool if n >= 0]
    for group in dict.fromkeys(map(frozenset, (needed, needed | optional))):
        chosen = sorted(group.intersection(jokers))
        if hinted := {j: hints[j] for j in [*chosen, *fixed] if j in hints}:
            yield {**fixed, **dict.fromkeys(chosen, numerals[0]), **hinted}
        for places in islice(by_total([len(numerals)] * len(chosen)), _MOST_NUMERALS):
            yield {**fixed, **{j: numerals[n] for j, n in zip(chosen, places, strict=True)}}


def name_for(joker: str, taken: Collection[str]) -> str:
    """No name that a twist derives from it is taken either."""
    name = joker * 2
    while any(other.startswith(name) for other in taken):
        name += joker
    return name


def stages(shape: Shape, taken: Collection[str], hints: Filter = {}) -> Iterator[Stage]:
    """`taken` are the names of constants, and `hints` are literals to try first."""
    matching = [a for g in required_guards(shape.rule) if g.name == "bmatch" for a in g.args]
    jokers = sorted(letters_in(*shape.matched, *matching))
    names = {joker: name_for(joker, taken) for joker in jokers}
    for types in _sorts(shape):
        for literals in _literals(shape, jokers, hints):
            yield Stage(shape, types, names, literals, _variables(shape))
