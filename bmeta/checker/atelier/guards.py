"""What the antecedents and guards of a rule say about its jokers."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import permutations, product
from typing import NamedTuple

from bmeta.atelier.syntax import Guard, Unsupported, Written, is_joker
from bmeta.notation.printer import print_node
from bmeta.notation.schema import NOT_FREE, Condition
from bmeta.notation.syntax import Node, conjunction, identifier, make, split, with_scopes

_TRUE = Node("btrue")
_JOINS = ("and", "or", "union", "inter")


class Antecedent(NamedTuple):
    """A guard may be known only in part: its success implies `weak`, and `strong` implies it."""

    weak: Node
    strong: Node
    source: str = "subgoal"  # or hypothesis, which is matched; or syntax, which no binder disturbs


@dataclass
class Meaning:
    consequent: Node
    antecedents: list[Antecedent] = field(default_factory=list)
    variables: dict[str, None] = field(default_factory=dict)  # jokers that stand for variables
    bound: set[str] = field(default_factory=set)  # those of them that a binder of the rule binds
    different: set[frozenset[str]] = field(default_factory=set)  # pairs that are not written alike
    not_free: set[Condition] = field(default_factory=set)
    literals: set[str] = field(default_factory=set)
    single: set[str] = field(default_factory=set)  # jokers that cannot be lists
    surrounding: set[str] = field(default_factory=set)  # each Q of blvar(Q)
    all_hypotheses: set[str] = field(default_factory=set)
    opaque: list[str] = field(default_factory=list)  # guards that forbid refutation
    never: str = ""  # why the guards cannot succeed

    def bars(self, x: str, name: str, unless: tuple[str, ...] = ()) -> bool:
        """Whether the guards say, with just these exceptions, that x is not free in it."""
        return Condition(x, NOT_FREE, name, unless) in self.not_free

    def not_in_hypotheses(self, names: Iterable[str]) -> list[str]:
        return [x for x in names if any(self.bars(x, h) for h in self.all_hypotheses)]

    def apart(self, x: str, y: str) -> bool:
        """Whether two variables cannot be the same one."""
        guarded = self.bars(x, y) or self.bars(y, x) or {x, y} in self.different
        return guarded or not (is_joker(x) or is_joker(y))


def _replaced(node: Node, name: str, value: Node) -> Node:
    """As matching does it, with no thought of capture."""
    if node.op == "id":
        return value if node.text == name else node
    if name in node.bound:
        raise Unsupported("bpattern on a bound variable")
    return node.map(lambda arg: _replaced(arg, name, value))


class _Interpreter:
    def __init__(self, written: Written) -> None:
        self.written, self.meaning = written, Meaning(written.consequent)
        self.patterns: list[tuple[str, Node]] = []
        self.required: list[Node] = []  # the hypotheses that must be there
        self.deferred: list[Callable[[], None]] = []  # what depends on all the other guards

    def expand(self, node: Node) -> Node:
        for name, value in self.patterns:
            node = _replaced(node, name, value)
        return node

    def arguments(self, guard: Guard, count: int) -> list[Node]:
        args = self.written.arguments(guard, count)
        return [self.expand(arg) for arg in args]

    def joker(self, guard: Guard, node: Node) -> str:
        if node.op != "id" or not is_joker(node.text):
            raise Unsupported(guard.name)
        return node.text

    def add(self, weak: Node, strong: Node | None = None, source: str = "syntax") -> None:
        self.meaning.antecedents.append(Antecedent(weak, strong or weak, source))

    def bar(self, variables: Node, term: Node, unless: tuple[str, ...] = ()) -> None:
        if any(node.op not in ("id", "pair") for node in variables.walk()):
            self.meaning.opaque.append(f"{NOT_FREE} on more than variables")
            return
        for x in sorted(variables.free):
            found = {
                Condition(x, NOT_FREE, n.text, (*unless, *scope))
                for n, scope in with_scopes(term)
                if n.op == "id" and not {x, n.text} & {*unless, *scope}
            }
            self.meaning.not_free |= found
            for name in (x, *sorted({y for condition in found for y in condition.unless})):
                self.meaning.variables[name] = None
            if self.meaning.bars(x, x):
                self.meaning.never = f"{x} is always free in {print_node(term)}"
            elif any(condition.right == x for condition in found):
                self.meaning.opaque.append(f"{NOT_FREE} that makes two variables one")

    def antecedent(self, node: Node) -> None:
        guard = self.written.guard(node)
        if node.op == "not_free":
            self.bar(self.expand(node.args[0]), self.expand(node.args[1]))
        elif guard is None:
            self.add(self.written.plain(self.expand(node)), source="subgoal")
        elif guard.name not in _UNDERSTOOD:
            self.meaning.opaque.append(guard.name)
        else:
            try:
                getattr(self, guard.name)(guard)
            except Unsupported:
                self.meaning.opaque.append(guard.name)

    def binhyp(self, guard: Guard) -> None:
        (hypothesis,) = self.arguments(guard, 1)
        if hypothesis.op == "pair":  # binhyp(n, (P)) also gives the hypothesis's number
            hypothesis = hypothesis.args[1]
        self.required.append(hypothesis)
        self.add(self.written.plain(hypothesis), source="hypothesis")

        def settle() -> None:
            for x in self.meaning.not_in_hypotheses(self.meaning.variables):
                self.bar(identifier(x), hypothesis)

        self.deferred.append(settle)

    def band(self, guard: Guard) -> None:
        for part in self.written.arguments(guard, 2):
            for conjunct in split("and", part):
                self.antecedent(conjunct)

    def bnum(self, guard: Guard) -> None:
        (number,) = self.arguments(guard, 1)
        if number.op != "number":
            self.meaning.literals.add(self.joker(guard, number))
        self.add(make("in", number, Node("NATURAL")))

    def btest(self, guard: Guard) -> None:
        for test in split("and", self.written.plain(self.arguments(guard, 1)[0])):
            self.test(test)

    def test(self, test: Node) -> None:
        if test.op == "not" and test.args[0].op == "equal":
            test = make("not_equal", *test.args[0].args)
        if any(node.op in ("equal", "not_equal") for arg in test.args for node in arg.walk()):
            raise Unsupported("btest")  # it may compare names, and not values
        if test.op != "not_equal":
            self.meaning.literals |= set(filter(is_joker, test.free))
            self.add(test)
            return
        place = len(self.meaning.antecedents)
        self.add(_TRUE)

        def settle() -> None:
            # Two different identifiers pass the test, whatever their values.
            names = frozenset(side.text for side in test.args if side.op == "id")
            by_name = len(names - self.meaning.literals) == 2
            self.meaning.different.add(names)
            self.meaning.antecedents[place] = Antecedent(
                test if test.free <= self.meaning.literals else _TRUE,
                _TRUE if by_name else test,
                "syntax",
            )

        self.deferred.append(settle)

    def bvrb(self, guard: Guard) -> None:
        name = self.joker(guard, self.arguments(guard, 1)[0])
        self.meaning.variables[name] = None
        self.meaning.single.add(name)

    def blvar(self, guard: Guard) -> None:
        self.meaning.surrounding.add(self.joker(guard, self.arguments(guard, 1)[0]))

    def bfresh(self, guard: Guard) -> None:
        _, term, fresh = self.arguments(guard, 3)
        self.joker(guard, fresh)
        self.bar(fresh, term)

    def bgetallhyp(self, guard: Guard) -> None:
        (hypotheses,) = self.arguments(guard, 1)
        self.meaning.all_hypotheses.add(self.joker(guard, hypotheses))
        self.add(hypotheses, source="hypothesis")

    bgethyp = bgetallhyp

    def bpattern(self, guard: Guard) -> None:
        formula, pattern = self.arguments(guard, 2)
        if formula != pattern:  # they are, once `note_pattern` has replaced the joker
            raise Unsupported(guard.name)

    def note_pattern(self, guard: Guard) -> None:
        """Makes the joker of bpattern(f, g) stand for g, in the whole rule."""
        formula, pattern = self.arguments(guard, 2)
        for joker, value in ((formula, pattern), (pattern, formula)):
            if joker.op == "id" and is_joker(joker.text) and joker.text not in value.free:
                if joker.text not in self.written.bound:
                    self.patterns.append((joker.text, self.written.plain(value)))
                return

    def bsearch(self, guard: Guard) -> None:
        found, whole, rest = map(self.written.plain, self.arguments(guard, 3))
        if whole.op not in _JOINS:
            raise Unsupported(guard.name)
        same = "iff" if whole.op in ("and", "or") else "equal"
        # It surely succeeds if what it seeks is one side of the list, and the rest is the other.
        ways = [
            conjunction([make(same, found, one), make(same, rest, other)])
            for one, other in (whole.args, whole.args[::-1])
        ]
        self.add(make(same, whole, make(whole.op, found, rest)), make("or", *ways))

        def settle() -> None:
            # The list and its two parts have the same free variables.
            parts = make("pair", found, rest)
            guards = sorted({(c.left, c.unless) for c in self.meaning.not_free})
            for (x, unless), (one, other) in product(guards, permutations((whole, parts))):
                if all(
                    self.meaning.bars(x, node.text) or self.meaning.bars(x, node.text, unless)
                    for node in one.walk()
                    if node.op == "id"
                ):
                    self.bar(identifier(x), other, unless)

        self.deferred.append(settle)

    def bnot(self, guard: Guard) -> None:
        """Never makes a predicate false. We ask only whether the inner guard can fail."""
        inner = self.written.guard(self.written.arguments(guard, 1)[0])
        if inner is None or inner.name not in ("binhyp", "btest", "bnum", "bvrb", "bpattern"):
            raise Unsupported(guard.name)
        subject, *pattern = self.arguments(inner, 2 if inner.name == "bpattern" else 1)
        if pattern and subject.text not in pattern[0].free and self.written.takes_any_list(inner):
            self.meaning.single.add(subject.text)

        def settle() -> None:
            fixed = {*self.meaning.literals, *self.meaning.variables, *self.written.bound}
            free_to_choose = set(filter(is_joker, subject.free)) - fixed
            if inner.name == "binhyp":
                can_fail = subject not in self.required
            elif (
                inner.name == "btest"
                and not free_to_choose
                and subject.free <= self.meaning.literals
            ):
                self.add(_TRUE, make("not", self.written.plain(subject)))
                return
            elif inner.name == "btest":
                can_fail = bool(free_to_choose) and len(set(subject.args)) > 1
            else:
                can_fail = (
                    subject.op == "id"
                    and bool(free_to_choose)
                    and all(p.op != "id" for p in pattern)
                )
            if not can_fail:
                self.meaning.opaque.append(f"bnot({inner.name})")

        self.deferred.append(settle)


_UNDERSTOOD = (
    "binhyp", "band", "bnum", "btest", "bvrb", "blvar", "bfresh", "bgetallhyp", "bgethyp",
    "bpattern", "bsearch", "bnot",
)  # fmt: skip


def interpret(written: Written) -> Meaning:
    interpreter = _Interpreter(written)
    guards = list(written.required_guards())
    for guard in (guard for guard in guards if guard.name == "binhyp"):
        with suppress(Unsupported):
            written.bound.update(*[node.bound for node in written.arguments(guard, 1)[0].walk()])
    for guard in guards:
        if guard.name == "bpattern":
            with suppress(Unsupported):
                interpreter.note_pattern(guard)
    for antecedent in written.antecedents:
        interpreter.antecedent(antecedent)
    for settle in interpreter.deferred:
        settle()
    meaning = interpreter.meaning
    meaning.consequent = written.plain(interpreter.expand(written.consequent))
    formulas = [meaning.consequent, *(a.strong for a in meaning.antecedents)]
    bound = [name for formula in formulas for node in formula.walk() for name in node.bound]
    barred = [name for name in meaning.variables if name not in meaning.surrounding]
    meaning.variables, meaning.bound = dict.fromkeys([*bound, *barred]), set(bound)
    return meaning
