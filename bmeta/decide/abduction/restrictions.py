r"""The antecedents that a false rule may lack.

Each *restriction* is a form, such as `a /\ b = {}`, with some of the rule's own terms for a and b.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from bmeta.notation.building import dom, is_relation, node_count, ran
from bmeta.notation.inference import infer
from bmeta.notation.operators import Op
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node
from bmeta.notation.types import INTEGER, set_of
from bmeta.oracles.evaluation.evaluator import build
from bmeta.oracles.evaluation.ranges import Code
from bmeta.oracles.substitution import substitute

_MOST_TERMS, _LARGEST_TERM = 16, 7
OPERANDS = ("a", "b")


class Term(NamedTuple):
    written: Node  # as in the rule
    typed: Node  # with each defined constant replaced

    @property
    def size(self) -> int:
        return node_count(self.written)


class Form(NamedTuple):
    text: str
    weight: float = 1  # how readily a person writes it, beside another that as many cases meet
    pins: bool = False  # it leaves its operand a single value


FINITE = Form("a : FIN(a)")
_OF_A_SET = (Form("not(a = {})"), Form("a = {}", 0.8, pins=True), FINITE)
# Few relations are functions by chance, so the cases alone would underrate these.
_OF_A_RELATION = (
    Form("a : dom(a) +-> ran(a)", 2),
    Form("a~ : ran(a) +-> dom(a)", 2),
    Form("a : dom(a) >+> ran(a)", 1.9),
)
_OF_A_NUMBER = (
    *map(Form, ("0 <= a", "1 <= a", "a <= 0", "a < 0", "not(a = 0)")),
    *(Form(f"a = {n}", 0.7, pins=True) for n in (0, 1)),
    *(Form(text, 0.9) for text in ("2 <= a", "a <= 1")),
)
_ORDERS = (Form("a <= b"), Form("a < b"))
_OFF_BY_ONE = (Form("a <= b + 1", 0.95), Form("a + 1 < b", 0.9))
_MEMBERSHIP = (Form("a : b"), Form("not(a : b)"))
_INCLUDED, DISJOINT, DIFFERENT = Form("a <: b"), Form(r"a /\ b = {}"), Form("not(a = b)", 0.9)
_COST_OF_A_NODE, _COST_OF_OVERLAP = 0.93, 0.5

_parsed = cache(parse)


@cache
def code_of(form: Form) -> Code:
    """Compiles a test of the values that an environment gives to a and b."""
    return build(infer([_parsed(form.text)]).formulas[0])


class Restriction(NamedTuple):
    form: Form
    terms: tuple[Term, ...]

    def _with(self, operands: Sequence[Node]) -> Node:
        return substitute(_parsed(self.form.text), dict(zip(OPERANDS, operands, strict=False)))

    @property
    def worth(self) -> float:
        """Weighs the form, less for long terms and for two that share a name: `a / b <= a`."""
        first, *rest = (term.written.free for term in self.terms)
        overlap = _COST_OF_OVERLAP if any(first & other for other in rest) else 1
        if self.form == FINITE and is_relation(self.terms[0].typed.type):
            return _COST_OF_A_NODE**2  # one says so of its domain
        return self.form.weight * overlap * _COST_OF_A_NODE ** sum(t.size - 1 for t in self.terms)

    @property
    def written(self) -> Node:
        return self._with([term.written for term in self.terms])

    @property
    def spelt_out(self) -> Node:
        """Returns the form over the typed terms. It is not itself typed yet."""
        return self._with([term.typed for term in self.terms])


def _with_derived_terms(terms: Sequence[Term], used: Collection[str]) -> Iterator[Term]:
    """Adds the domain and range of each relation, and each measure that the rule uses."""
    for written, typed in terms:
        yield Term(written, typed)
        if written.op != "id" or typed.type.kind != "POW":
            continue
        measures: list[Op] = ["card", "min", "max"] if typed.type.element == INTEGER else ["card"]
        derived = [Node(op, (typed,), type=INTEGER) for op in measures if op in used]
        if is_relation(typed.type):
            derived += [dom(typed), ran(typed)]
            if "size" in used and typed.type.element.args[0] == INTEGER:
                derived.append(Node("size", (typed,), type=INTEGER))
        yield from (Term(Node(term.op, (written,)), term) for term in derived)


def _forms_of_one(term: Term) -> Iterator[Form]:
    t = term.typed.type
    if t == INTEGER:
        yield from _OF_A_NUMBER
    if t.kind == "POW":
        # A relation is empty just when its domain is, and that is shorter to say.
        yield from (FINITE,) if term.written.op in ("dom", "ran") else _OF_A_SET
    if is_relation(t) and term.written.op not in ("inverse", "dom", "ran"):
        yield from _OF_A_RELATION


def _forms_in_order(first: Term, second: Term) -> Iterator[Form]:
    a, b = first.typed.type, second.typed.type
    if a == b == INTEGER:
        yield from _ORDERS
        yield from _OFF_BY_ONE if first.written.free and second.written.free else ()
    if a == b and a.kind == "POW":
        yield _INCLUDED
    if b == set_of(a):
        yield from _MEMBERSHIP


def _symmetric_forms(first: Term, second: Term) -> Iterator[Form]:
    if first.typed.type == second.typed.type:
        yield DIFFERENT
        if first.typed.type.kind == "POW":
            yield DISJOINT


def restrictions(
    own: Sequence[Term], used: Collection[str], sequences: Collection[str]
) -> list[Restriction]:
    """Returns those over the smallest terms of a rule, which has the operators `used`."""
    every = dict.fromkeys(_with_derived_terms(own, used))
    small = (term for term in every if term.size <= _LARGEST_TERM)
    terms = sorted(small, key=lambda term: (term.size, not term.written.free))[:_MOST_TERMS]
    found = [Restriction(form, (term,)) for term in terms for form in _forms_of_one(term)]
    # Nobody compares sequences as sets of pairs.
    terms = [
        t for t in terms if not is_relation(t.typed.type) or t.typed.free.isdisjoint(sequences)
    ]
    for pair in permutations(terms, 2):
        found += [Restriction(form, pair) for form in _forms_in_order(*pair)]
    for pair in combinations(terms, 2):
        found += [Restriction(form, pair) for form in _symmetric_forms(*pair)]
    return [one for one in found if any(term.written.free for term in one.terms)]
