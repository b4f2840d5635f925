"""Names the free variables of kernel terms, so that nobody has to read an index."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from bmeta import kernel as k
from bmeta.notation.carriers import carriers_declared, type_named_by
from bmeta.notation.embedding import OutsideCore, Reader, Writer
from bmeta.notation.errors import NotationError
from bmeta.notation.folding import Folder, abbreviated, learn_patterns, renamed
from bmeta.notation.inference import infer
from bmeta.notation.lexer import tokenize
from bmeta.notation.parser import parse, parse_sequent_tokens
from bmeta.notation.printer import print_node, print_sequent
from bmeta.notation.priorities import Remark
from bmeta.notation.syntax import Node, free_in, free_types, fresh_name, given_sets, make, retyped
from bmeta.notation.types import Type, given, set_of
from bmeta.notation.unfolding import Unfolder, completed, typed_as_sets, with_ranges

STANDARD_NAMES = "xySTzurU"
_STANDARD = re.compile(f"([{STANDARD_NAMES}])([1-9][0-9]{{0,5}})?")


def standard_name(index: int) -> str:
    """Returns x, y, S, T, z, u, r, U for 1 to 8, then x1, y1 and so on."""
    lap, place = divmod(index - 1, len(STANDARD_NAMES))
    return f"{STANDARD_NAMES[place]}{lap or ''}"


def _standard_index(name: str) -> int | None:
    match = _STANDARD.fullmatch(name)
    if match is None:
        return None
    return int(match[2] or 0) * len(STANDARD_NAMES) + STANDARD_NAMES.index(match[1]) + 1


def subterms(terms: Iterable[k.Term]) -> set[k.Term]:
    found: set[k.Term] = set()
    stack = list(terms)
    while stack:
        term = stack.pop()
        if term not in found:
            found.add(term)
            stack.extend(term.parts)
    return found


def terms_of(subject: k.Term | k.Sequent | k.Theorem) -> tuple[k.Term, ...]:
    return (subject,) if isinstance(subject, k.Term) else (*subject.hypotheses, subject.conclusion)


def _is_within_big(subject: k.Term | k.Sequent | k.Theorem) -> bool:
    """Detects a sequent of set theory that has no carrier, since its types are made of BIG."""
    terms = () if isinstance(subject, k.Term) else subterms(terms_of(subject))
    domains = (t.domain for t in terms if isinstance(t, k.Comprehension))
    return any(type_named_by(domain, lambda _: None) for domain in domains)


class Scope:
    """Remembers which name stands for which index, from one parse or print to the next.

    >>> scope = Scope()
    >>> scope.show(scope.predicate("[car := van]!car2.(car : Fleet => car2 = car)"))
    '!a.(van : Fleet => a = van)'
    """

    def __init__(self, names: Mapping[int, str] = {}) -> None:
        self.names = dict(names)
        self.most_nodes: int | None = None  # of a term that it writes
        self.carriers: set[int] = set()  # of the sequents that it has read or shown
        self._types: dict[str, Type] = {}  # of their variables, by the carriers' names

    def index_of(self, name: str) -> int:
        for index, known in self.names.items():
            if known == name:
                return index
        index = _standard_index(name) or 1
        if index in self.names:
            index = next(i for i in count(1) if i not in self.names)
        self.names[index] = name
        return index

    def name_of(self, index: int, avoid: Iterable[str] = ()) -> str:
        if index not in self.names:
            self.names[index] = fresh_name(standard_name(index), {*self.names.values(), *avoid})
        return self.names[index]

    def reader(self, terms: Iterable[k.Term], sugar: bool = False) -> Reader:
        """Returns a reader whose names clash with nothing in these terms."""
        predicates = {t.name for t in subterms(terms) if isinstance(t, k.PredVar)}
        taken = {*predicates, *self.names.values()}
        return Reader(lambda index: self.name_of(index, predicates), taken, sugar)

    def named(self, terms: Sequence[k.Term], sugar: bool = False) -> list[Node]:
        reader = self.reader(terms, sugar)
        return [reader.read(term) for term in terms]

    def written(self, nodes: Sequence[Node], sort: type = k.Predicate) -> list[Any]:
        """Writes the trees as terms. Standard names go first, so that they get their indexes."""

        def if_standard(name: str) -> int:
            return self.index_of(name) if _standard_index(name) else 1

        probe, writer = Writer(if_standard, self.most_nodes), Writer(self.index_of, self.most_nodes)
        for node in nodes:
            probe.write(node, sort)
        return [writer.write(node, sort) for node in nodes]

    def _term(self, text: str, sort: type) -> Any:
        node = parse(text)
        with suppress(OutsideCore):
            return self.written([node], sort)[0]
        formula = node if sort is k.Predicate else make("equal", node, node)
        (typed,) = typed_as_sets([formula], self._types)
        carriers = {self.names[index]: self.names[index] for index in self.carriers}
        if not carriers.keys() >= set(given_sets([typed])):
            cause = "set theory needs typing hypotheses: first read a sequent with these names"
            raise NotationError(cause, node.at)
        typed = with_ranges(typed if sort is k.Predicate else typed.args[0], carriers)
        return Unfolder(self.index_of, carriers).write(typed, sort)

    def predicate(self, text: str) -> k.Predicate:
        result: k.Predicate = self._term(text, k.Predicate)
        return result

    def expression(self, text: str) -> k.Expression:
        result: k.Expression = self._term(text, k.Expression)
        return result

    def typed_sequent(self, formulas: Sequence[Node]) -> k.Sequent:
        """Writes typed hypotheses and a conclusion, after the typing hypotheses that they need."""
        nodes, carriers = completed(formulas)
        for name in sorted(free_in(nodes)):
            if _standard_index(name):  # first, so that no other name takes its index
                self.index_of(name)
        unfolder = Unfolder(self.index_of, carriers)
        *g, p = (unfolder.write(node, k.Predicate) for node in nodes)
        self.carriers |= set(map(self.index_of, carriers.values()))
        self._types |= free_types([retyped(n, lambda t: given(carriers[t.name])) for n in nodes])
        return k.Sequent(tuple(g), p)

    def sequent(self, text: str, remarks: list[Remark] | None = None) -> k.Sequent:
        hypotheses, conclusion = parse_sequent_tokens(list(tokenize(text)), remarks)
        with suppress(OutsideCore):
            *g, p = self.written([*hypotheses, conclusion])
            return k.Sequent(tuple(g), p)
        return self.typed_sequent(typed_as_sets([*hypotheses, conclusion]))

    def _folded(self, terms: Sequence[k.Term], indexes: Iterable[int]) -> list[Node]:
        learn_patterns()
        reader = self.reader(terms)
        carriers = {index: reader.name_of(index) for index in indexes}
        free = free_in(self.named(terms))
        taken = {*reader.taken, *free, *carriers.values()}
        folder = Folder(reader.name_of, taken, True, carriers)
        names = {name: name for name in carriers.values()}
        folded = (renamed(folder.read(term), taken) for term in terms)
        return [abbreviated(with_ranges(node, names)) for node in folded]

    def _unfolds_to(self, nodes: list[Node], terms: Sequence[k.Term], carriers: list[int]) -> bool:
        known = {self.names[i]: set_of(given(self.names[i])) for i in carriers}
        try:
            formulas, found = completed(typed_as_sets(nodes, known))
            unfolder = Unfolder(Scope(self.names).index_of, found)
            return tuple(unfolder.write(node, k.Predicate) for node in formulas) == tuple(terms)
        except NotationError:
            return False

    def _readable(self, subject: k.Term | k.Sequent | k.Theorem) -> list[Node]:
        """Folds the subject if that unfolds to it again, or if the scope knows its carriers."""
        terms = terms_of(subject)
        declared = carriers_declared(terms[:-1])  # type: ignore[arg-type]
        has_new_carriers = not self.carriers.issuperset(declared)
        if has_new_carriers or (not self.carriers and _is_within_big(subject)):
            if self._unfolds_to(nodes := self._folded(terms, declared), terms, declared):
                self.carriers.update(declared)
                return nodes
        elif self.carriers:
            return self._folded(terms, self.carriers)
        return self.named(terms, sugar=True)

    def show(self, subject: k.Term | k.Sequent | k.Theorem, unicode: bool = False) -> str:
        *hypotheses, last = self._readable(subject)
        if isinstance(subject, k.Term):
            return print_node(last, unicode)
        return print_sequent(hypotheses, last, unicode)


def parse_predicate(text: str) -> k.Predicate:
    return Scope().predicate(text)


def parse_expression(text: str) -> k.Expression:
    return Scope().expression(text)


def parse_sequent(text: str) -> k.Sequent:
    return Scope().sequent(text)


def show(subject: k.Term | k.Sequent | k.Theorem, unicode: bool = False) -> str:
    """Writes it in B notation, with the standard names."""
    return Scope().show(subject, unicode)


def check_types(subject: k.Term | k.Sequent, scope: Scope | None = None) -> dict[str, str]:
    """Returns the type of each free name, or raises a `TypingError` that gives the reason.

    >>> check_types(parse_predicate("x : S"))
    {'x': 'A', 'S': 'POW(A)'}
    """
    nodes = (scope or Scope()).named(terms_of(subject), sugar=True)
    if isinstance(subject, k.Expression):
        nodes = [make("equal", nodes[0], nodes[0])]
    return {name: str(t) for name, t in infer(nodes).types.items()}
