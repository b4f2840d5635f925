"""Finds the least that must be added to an unguarded rule for it to be proved, and still apply.

It starts from every guard and condition that might help, and takes them away one at a time, the
most restrictive first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice, product
from string import ascii_letters
from typing import NamedTuple

from bmeta.atelier.jokers import is_joker, letters_in, names_in
from bmeta.atelier.normal_form import normal_text, normalised
from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.kinds import BINDER, CAPTURE, KINDS, LIST, OVERLOADED, UNDEFINED, Kinds
from bmeta.checker.atelier.proof.attempts import RuleProof
from bmeta.checker.atelier.proof.guards import meaning_of
from bmeta.checker.atelier.proof.lists import may_be_a_list
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, SUBGOAL, TEXT, Meaning
from bmeta.checker.atelier.search.finder import Finder
from bmeta.decide.engine import Step, prove
from bmeta.decide.limits import GLANCE, STEADY
from bmeta.decide.portfolio import ABSTRACTION, AT_SIGHT, DIRECT_PROVERS, Z3_IN_PARTS, select
from bmeta.decide.problem import Problems
from bmeta.notation.inference import infer
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, free_in, free_types, make, split, with_scopes
from bmeta.notation.types import PRED, Type
from bmeta.oracles.definedness import conditions

# How much of the rule's use an addition takes away, the least first.
(
    _ON_A_VARIABLE, _ON_A_TERM, _ON_A_HYPOTHESIS, _NEEDS_PROOF, _NEEDS_A_HYPOTHESIS,
    _IDLES_A_BINDER, _IDLES_A_BINDER_OF_THE_GOAL,
) = range(7)  # fmt: skip
_PROVERS = select(GLANCE), select(STEADY, *DIRECT_PROVERS, ABSTRACTION, Z3_IN_PARTS)
_HYPOTHESES = "hypotheses"  # stands for the H of bgetallhyp(H)


class _Addition(NamedTuple):
    kind: str  # the one that it mends
    cost: int
    subject: str  # a variable, a joker or a predicate
    joker: str = ""


def _in_plain_b(node: Node) -> Node:
    """Writes a condition of definedness as an engineer would write it."""
    if node.op == "in" and node.args[1].args and node.args[1].args[0].op == "setof":
        s, family = node.args
        within = {"fin": [s], "seq": [make("ran", s)], "pfun": [make("dom", s), make("ran", s)]}
        if family.op in within and family.args[0].args[0].op == "btrue":
            return make("in", s, make(family.op, *within[family.op]))
    if node.op == "exists" and node.args[0].op == "forall" and node.bound[0][0] == "m":
        body = node.args[0].args[0]
        if body.op == "implies" and [part.op for part in body.args] == ["in", "at_most"]:
            s = body.args[0].args[1]
            return make("in", s, make("fin", s))  # to say no more than "bounded" takes new jokers
    if node.op == "not_equal":
        return make("not", make("equal", *node.args))
    return node.map(_in_plain_b)


def _without_idle_binders(condition: Node) -> Iterator[Node]:
    """Yields its conjuncts. Of `!x.(P => C)`, those of C that do not mention x stand alone."""
    for part in split("and", condition):
        if part.op != "forall" or part.args[0].op != "implies":
            yield part
            continue
        premise, needed = part.args[0].args
        for inner in _without_idle_binders(needed):
            idle = inner.free.isdisjoint(part.bound)
            yield inner if idle else part.with_args([make("implies", premise, inner)])


def antecedent_text(predicate: Node, rule: TheoryRule) -> str:
    """Writes a predicate so that it can stand among the antecedents of this rule."""
    if rule.as_written:
        predicate = normalised(predicate)
    write = normal_text if rule.as_written else print_node
    return " & ".join(
        f"({write(part)})" if part.op in ("implies", "or") else write(part)
        for part in split("and", predicate)
    )


def _under_binders(formulas: list[Node]) -> set[tuple[str, str]]:
    scopes = (pair for formula in formulas for pair in with_scopes(formula))
    return {(x, node.text) for node, scope in scopes for x in scope}


def _as_a_set(t: Type, sets: dict[Type, str], spare: Iterator[str]) -> str:
    if t.kind == "given":
        return sets[t] if t in sets else sets.setdefault(t, next(spare, "SET"))
    parts = [_as_a_set(arg, sets, spare) for arg in t.args]
    if t.kind == "struct":
        return f"struct({', '.join(map('{} : {}'.format, t.labels, parts))})"
    return f"POW({parts[0]})" if t.kind == "POW" else f"({' * '.join(parts)})" if parts else str(t)


@dataclass
class _Mender:
    rule: TheoryRule
    meaning: Meaning
    context: Context
    allowed: Kinds
    known: Problems
    alone: bool

    def spare(self, preferred: str) -> Iterator[str]:
        letters = dict.fromkeys(preferred + ascii_letters[::-1])
        taken = self.meaning.given | letters_in(*self.formulas)
        return (letter for letter in letters if letter not in taken)

    @property
    def formulas(self) -> list[Node]:
        return [*self.meaning.formulas(HYPOTHESIS, SUBGOAL, TEXT), self.meaning.consequent]

    def guards(self) -> Iterator[_Addition]:
        meaning = self.meaning
        names = [n for n in names_in(*self.formulas) if n not in meaning.all_hypotheses]
        jokers = sorted(n for n in names if is_joker(n) and n not in meaning.literals)
        bound = [x for x in meaning.variables if x in names]
        anywhere, matched = _under_binders(self.formulas), _under_binders(meaning.matched)
        predicates = {n for n, t in free_types(self.typed).items() if t == PRED}
        bodies = {node.args[-1].text for f in self.formulas for node in f.walk() if node.bound}
        constants = sorted(free_in(self.formulas).difference(jokers, bound, meaning.literals))
        yield from (_Addition(CAPTURE, _ON_A_VARIABLE, x, c) for x in bound for c in constants)
        for x, j in ((x, j) for x in bound for j in jokers if j not in bound):
            cost = _ON_A_TERM
            if j in predicates | bodies and (x, j) in anywhere:
                cost = _IDLES_A_BINDER_OF_THE_GOAL if (x, j) in matched else _IDLES_A_BINDER
            if not meaning.is_not_free(x, j):
                yield _Addition(CAPTURE, cost, x, j)
        yield from (
            _Addition(CAPTURE, _ON_A_VARIABLE, x, y)
            for x, y in combinations(bound, 2)
            if not meaning.apart(x, y)
        )
        if meaning.formulas(SUBGOAL) and not self.rule.rewrites:
            yield from (_Addition(CAPTURE, _ON_A_HYPOTHESIS, x, _HYPOTHESES) for x in bound)
        for name in dict.fromkeys([*jokers, *meaning.variables]) if self.rule.rewrites else ():
            yield _Addition(
                BINDER, _ON_A_VARIABLE if name in meaning.variables else _ON_A_TERM, "", name
            )
        yield from (_Addition(LIST, _NEEDS_PROOF, j) for j in jokers if may_be_a_list(meaning, j))

    @cached_property
    def typed(self) -> tuple[Node, ...]:
        return infer(self.formulas).formulas

    def definedness(self) -> Iterator[_Addition]:
        *assumed, consequent = self.typed
        by_source = list(zip(self.formulas, assumed, strict=False))
        subgoals = [typed for plain, typed in by_source if plain in self.meaning.formulas(SUBGOAL)]
        goal = [*consequent.args] if self.rule.rewrites else [consequent]
        produced = [goal.pop()] if self.rule.rewrites or self.rule.forward else []
        known = [condition for formula in goal for condition in conditions(formula)]
        for condition in (c for formula in [*subgoals, *produced] for c in conditions(formula)):
            if not prove(self.known.of([*known, condition]), select(GLANCE)):
                for part in _without_idle_binders(_in_plain_b(condition)):
                    yield from self.conditions(part)
            known.append(condition)

    def conditions(self, condition: Node) -> Iterator[_Addition]:
        if condition.free and condition.free <= self.meaning.literals:
            yield _Addition(UNDEFINED, _ON_A_TERM, f"btest({print_node(condition)})")
        yield _Addition(UNDEFINED, _NEEDS_PROOF, antecedent_text(condition, self.rule))

    def typings(self) -> Iterator[_Addition]:
        sets: dict[Type, str] = {}
        spare = (letter for letter in self.spare("STUVW") if letter not in self.rule.jokers)
        for name, t in free_types(self.typed).items():
            if is_joker(name) and t.kind not in ("PRED", "given") and name in self.meaning.given:
                text = f"binhyp({name} : {_as_a_set(t, sets, spare)})"
                yield _Addition(OVERLOADED, _NEEDS_A_HYPOTHESIS, text)

    def text(self, additions: Sequence[_Addition]) -> str:
        def of(kind: str) -> list[_Addition]:
            return [addition for addition in additions if addition.kind == kind]

        parts = [addition.subject for addition in (*of(OVERLOADED), *of(UNDEFINED))]
        if of(LIST):
            pair = ",".join(islice(self.spare("uvZ"), 2))
            parts += [f"bnot(bpattern({addition.subject}, ({pair})))" for addition in of(LIST)]
        unused = (letter for letter in self.spare("H") if letter not in self.rule.jokers)
        hypotheses = min(self.meaning.all_hypotheses, default=next(unused, "H"))
        if any(a.joker == _HYPOTHESES for a in additions) and not self.meaning.all_hypotheses:
            parts.append(f"bgetallhyp({hypotheses})")
        for x in dict.fromkeys(addition.subject for addition in of(CAPTURE)):
            names = [addition.joker for addition in of(CAPTURE) if addition.subject == x]
            names = [hypotheses if name == _HYPOTHESES else name for name in names]
            parts.append(f"{x}\\({','.join(names)})" if names[1:] else f"{x}\\{names[0]}")
        if of(BINDER):
            known = sorted(self.meaning.surrounding)
            unused = (letter for letter in self.spare("QB") if letter not in self.rule.jokers)
            q = known[0] if known else next(unused, "Q")
            if self.alone or not known:
                parts.append(f"blvar({q})")
            parts.append(f"{q}\\({','.join(addition.joker for addition in of(BINDER))})")
        return " & ".join(parts)

    def is_enough(self, additions: Sequence[_Addition], steps: Sequence[Step]) -> bool:
        if not additions:
            return False
        mended = self.rule.with_antecedents(self.text(additions))
        proof = RuleProof(mended, self.context, self.allowed, self.known)
        return not proof.is_hopeless(AT_SIGHT) and bool(proof.attempt(steps))

    def least(self, additions: list[_Addition], steps: Sequence[Step]) -> list[_Addition]:
        for addition in sorted(additions, key=lambda a: a.cost)[::-1]:
            if self.is_enough(fewer := [other for other in additions if other != addition], steps):
                additions = fewer
        return additions


def repair(
    rule: TheoryRule,
    kinds: Sequence[str],
    context: Context,
    allowed: Kinds,
    known: Problems,
    alone: bool = False,
) -> str | None:
    """Returns antecedents to put after the rule's own. `kinds` are those of its known fault.

    If they must also stand `alone`, before the rule's own, they repeat its `blvar`.
    """
    mender = _Mender(rule, meaning_of(rule), context, allowed, known, alone)
    every = [*mender.guards(), *mender.definedness(), *mender.typings()]
    every = [addition for addition in dict.fromkeys(every) if addition.kind not in allowed]
    # Fewer kinds are quicker to go through, and less likely to stop the rule from applying.
    tries = ({*kinds, BINDER, CAPTURE}, {*kinds, BINDER}, kinds, set(KINDS) - {OVERLOADED}, KINDS)
    sets = dict.fromkeys(tuple(a for a in every if a.kind in chosen) for chosen in tries)
    for steps, additions in product(_PROVERS, sets):
        if mender.is_enough(additions, steps):
            least = mender.least(list(additions), steps)
            if OVERLOADED not in kinds and any(a.kind == OVERLOADED for a in least):
                least = mender.least(least, _PROVERS[-1])  # a type may only have sped up a proof
            text = mender.text(least)
            if Finder(rule.with_antecedents(text), context, known.clock).is_usable():
                return text
    return None
