r"""Reads each guard for what its success tells.

    binhyp(a = b) & bnum(b) & x\a => ...

gives the assumptions `a = b` and `b : NAT`, that b is a literal, and that x is not free in a. A
guard that is left out here is dropped, which makes the rule harder to prove and never easier.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations, permutations, product

from bmeta.atelier.jokers import NO_VARIABLES, is_joker, letters, letters_in, names_in
from bmeta.atelier.rules import PRINTS, SHOWS, Guard, TheoryRule
from bmeta.checker.atelier.proof.meaning import (
    HYPOTHESIS,
    SUBGOAL,
    TEXT,
    Assumption,
    Meaning,
    Source,
)
from bmeta.checker.atelier.proof.order import PATTERNS, ever_given, timed
from bmeta.checker.atelier.proof.same_text import merged, tests_of
from bmeta.notation.building import nodes_in
from bmeta.notation.operators import Op
from bmeta.notation.schema import NOT_FREE, Condition
from bmeta.notation.syntax import Node, identifier, make, split, with_scopes

_JOINS: tuple[Op, ...] = ("and", "or", "union", "inter")
_ORDERS: tuple[Op, ...] = ("less", "at_most", "greater", "at_least")
_ZERO = Node("number", text="0")
_TAKE_APART = ("bpattern", "bsearch", "bmatch", "bsubfrm")
_READ_BY_NAME = (
    "bgethyp", "bgetallhyp", SHOWS, "bnum", "bstring", "bvrb", "blvar", "bsearch", "bmatch",
)  # fmt: skip


class _Reader:
    """Has one method for each guard that tells something."""

    def __init__(self, meaning: Meaning, as_written: bool) -> None:
        self.meaning, self.as_written = meaning, as_written
        self.numerals: set[str] = set()
        self.deferred: list[Callable[[], None]] = []  # what depends on all the other guards

    def assume(self, formula: Node, source: Source = TEXT) -> None:
        self.meaning.assumptions.append(Assumption(formula, source))

    def literal(self, node: Node, of: Op) -> None:
        if node.op == "id" and is_joker(node.text):
            self.meaning.literals.add(node.text)
            if of != "STRING":
                self.numerals.add(node.text)
            self.assume(make("in", node, Node(of)))

    def is_numeral(self, node: Node) -> bool:
        return node.op == "number" or (node.op == "id" and node.text in self.numerals)

    def record_not_free(self, variables: Node, term: Node, unless: tuple[str, ...] = ()) -> None:
        for x in (item.text for item in split("comma", variables) if item.op == "id"):
            found = {
                Condition(x, NOT_FREE, n.text, (*unless, *scope))
                for n, scope in with_scopes(term)
                if n.op == "id" and not {x, n.text} & {*unless, *scope} and x != n.text
            }
            if x != NO_VARIABLES.text:
                self.meaning.not_free |= found
                for name in (x, *sorted({y for condition in found for y in condition.unless})):
                    self.meaning.variables[name] = None

    def not_free(self, early: set[str], variables: Node, term: Node) -> None:
        """Records non-freeness for those jokers that already have their values."""

        def known(node: Node) -> Node:
            unknown = node.op == "id" and early.intersection(letters(node.text))
            return _ZERO if unknown else node.map(known)

        if not any(early.intersection(letters(x)) for node in term.walk() for x in node.bound):
            self.record_not_free(known(variables), known(term))

    def binhyp(self, hypothesis: Node, ranks: list[Node]) -> None:
        self.assume(hypothesis, HYPOTHESIS)
        for rank in ranks:
            self.literal(rank, "NATURAL")

    def bgetallhyp(self, hypotheses: Node) -> None:
        self.bgethyp(hypotheses)

        def settle() -> None:
            for hypothesis in self.meaning.formulas(HYPOTHESIS):
                for x in list(self.meaning.variables):
                    if hypotheses.op == "id" and self.meaning.is_not_free(x, hypotheses.text):
                        self.record_not_free(identifier(x), hypothesis)

        self.deferred.append(settle)

    def bgethyp(self, hypotheses: Node) -> None:
        self.assume(hypotheses, HYPOTHESIS)
        if hypotheses.op == "id":
            self.meaning.all_hypotheses.add(hypotheses.text)

    def mechanism(self, predicate: Node) -> None:
        """Assumes the predicate as a subgoal, since the mechanism's proof is worth no more."""
        self.assume(predicate, SUBGOAL)

    def bnum(self, number: Node) -> None:
        self.literal(number, "NAT")

    def bstring(self, string: Node) -> None:
        self.literal(string, "STRING")

    def bvrb(self, variables: Node) -> None:
        names = [item.text for item in split("comma", variables) if item.op == "id"]
        self.meaning.variables.update(dict.fromkeys(names))
        self.meaning.different.update(map(frozenset, combinations(names, 2)))

    def blvar(self, variables: Node) -> None:
        if variables == NO_VARIABLES:
            self.meaning.outermost = True
        elif variables.op == "id":
            self.meaning.surrounding.add(variables.text)

    def bfresh(self, early: set[str], like: Node, term: Node, fresh: Node) -> None:
        self.not_free(early, fresh, term)
        if fresh.op == "id":
            self.meaning.fresh[fresh.text] = like
        is_dead = like.op == "id" and self.meaning.given.isdisjoint(letters(like.text))
        if is_dead and not early:
            self.meaning.single.update(names_in(fresh))

    def test(self, test: Node) -> None:
        if test.op in (*_ORDERS, "equal", "not_equal"):
            self.meaning.single.update(side.text for side in test.args if side.op == "id")
        by_name = test.op == "not_equal" and all(not side.args for side in test.args)
        if test.op in _ORDERS or (test.op == "not_equal" and not by_name):
            for name in names_in(test):
                self.literal(identifier(name), "NATURAL")
            self.assume(test)
        elif by_name:  # two different identifiers pass, whatever their values
            self.meaning.different.add(frozenset(names_in(test)))

            def settle() -> None:
                if any(map(self.is_numeral, test.args)):
                    for side in test.args:
                        self.literal(side, "NATURAL")
                    self.assume(test)

            self.deferred.append(settle)

    def bsearch(self, found: Node, whole: Node, rest: Node, *new: Node) -> None:
        if new or whole.op not in _JOINS:
            return
        same: Op = "iff" if whole.op in ("and", "or") else "equal"
        self.assume(make(same, whole, make(whole.op, found, rest)))

        def settle() -> None:
            # The list and its two parts have the same free variables.
            parts, is_not_free = make("pair", found, rest), self.meaning.is_not_free
            guards = sorted({(c.left, c.unless) for c in self.meaning.not_free})
            for (x, unless), (one, other) in product(guards, permutations((whole, parts))):
                if all(
                    is_not_free(x, name) or is_not_free(x, name, unless) for name in names_in(one)
                ):
                    self.record_not_free(identifier(x), other, unless)

        self.deferred.append(settle)

    def bmatch(self, x: Node, general: Node, special: Node, value: Node) -> None:
        if x.op == "id":
            self.assume(make("rewrite", special, Node("subst", (value, general), bound=(x.text,))))

    def bnot(self, failed: Guard, unseen: set[str]) -> None:
        """Reads the two failures that tell something: a test on numerals, and a list pattern."""
        if failed.name == "bpattern" and [arg.op for arg in failed.args] == ["id", "comma"]:
            parts = {part.text for part in failed.args[1].args if part.op == "id"}
            if len(parts & unseen - letters_in(failed.args[0])) == 2:
                self.meaning.single.add(failed.args[0].text)
        elif failed.name == "btest" and len(tests := tests_of(failed)) == 1:
            test = tests[0]
            # Normalisation writes a + 1 <= b for a < b, and that fails on any numerals.
            decides = test.op in ("at_most", "at_least", "equal", "not_equal") or (
                self.as_written and test.op in _ORDERS
            )

            def settle() -> None:
                if decides and all(map(self.is_numeral, test.args)):
                    self.assume(make("not", test))

            self.deferred.append(settle)

    def read(self, guard: Guard, early: set[str], unseen: set[str]) -> None:
        if guard.unread is not None or guard.name == PRINTS:
            return
        read = [a for n, a in enumerate(guard.args) if n not in PATTERNS.get(guard.name, ())]
        if guard.name in _TAKE_APART and len(set(guard.args)) > 1:
            self.meaning.takes_apart |= not all(arg.total for arg in read)
        if guard.name == NOT_FREE:
            self.not_free(early, *guard.args)
        elif guard.name == "bfresh":
            self.bfresh(early, *guard.args)
        elif early and guard.name != "binhyp":
            if guard.name == SHOWS:
                self.meaning.tested_as_names |= guard.jokers
        elif guard.name == "btest":
            for test in tests_of(guard):
                self.test(test)
        elif guard.name == "bnot":
            if len(guard.inner) == 1 and guard.inner[0].unread is None:
                self.bnot(guard.inner[0], unseen)
        elif guard.name == "binhyp":
            hypothesis, *ranks = guard.args[:3]
            self.binhyp(hypothesis, [] if early else ranks)
        elif guard.name in _READ_BY_NAME:
            getattr(self, guard.name)(*guard.args)


def _as_matched(node: Node) -> Node:
    """Writes `{}` for `[]`, as the prover does: it matches an empty set of any type."""
    if node.op == "sequence" and not node.args:
        return replace(node, op="extension")
    return node.map(_as_matched)


def _tell_suffixed_names_apart(meaning: Meaning, names: list[str]) -> None:
    """Records that `x$0` is one identifier, and is neither x nor `x$1`."""
    for one, other in permutations(names, 2):
        (stem, _, suffix), (own, _, ending) = one.partition("$"), other.partition("$")
        if stem == own and ending and (not suffix or (suffix + ending).isdecimal()):
            meaning.not_free.add(Condition(one, NOT_FREE, other))
    meaning.single.update(name for name in names if "$" in name)


def meaning_of(rule: TheoryRule, in_any_order: bool = False) -> Meaning:
    """Reads the guards; with `in_any_order`, as if all their jokers had their values."""
    rule = rule.map(_as_matched)
    steps = [step._replace(early=set()) if in_any_order else step for step in timed(rule)]
    steps, consequent = merged(steps, rule.consequent)
    meaning = Meaning(consequent, rule.forward, given=ever_given(rule))
    reader = _Reader(meaning, rule.as_written)
    for antecedent, early, unseen in steps:
        if isinstance(antecedent, Guard):
            reader.read(antecedent, early, unseen)
        else:
            reader.assume(antecedent, HYPOTHESIS if rule.forward else SUBGOAL)
    for settle in reader.deferred:
        settle()
    formulas = [consequent, *meaning.formulas(SUBGOAL, HYPOTHESIS, TEXT)]
    bound = [name for node in nodes_in(formulas) for name in node.bound]
    constrained = [name for name in meaning.variables if name not in meaning.surrounding]
    meaning.variables = dict.fromkeys([*bound, *constrained])
    names = names_in(*formulas)
    _tell_suffixed_names_apart(meaning, names)
    meaning.single.update(name for name in names if name not in meaning.given)
    return meaning
