"""An SMT-LIB script under construction, and how B's values are written in it.

A scalar or a predicate is a string, a pair or a record is a tuple, and a set is a `SetRep`, which
is mostly just its membership test. Where a set must be a term, as an element or an argument, it
gets a name in an uninterpreted sort, with an axiom that says what its members are. Read each such
sort as the full powerset and every axiom is true, so `unsat` holds for infinite sets too; `sat`
proves nothing.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from bmeta.notation.syntax import Node
from bmeta.notation.types import Type, set_of

Rep = Any
_MOST_SHARED = 1000
MAX_CHARACTERS = 3_000_000
_BUILT_IN = {"PRED": "Bool", "BOOL": "Bool", "INTEGER": "Int", "BIG": "Int", "STRING": "Int"}
_VARIABLE = re.compile(r"\?\d+")  # not yet bound
_HEIGHT = re.compile(r"\(\?h(\d+)_0 ")


class TooLarge(Exception):
    """The translation would not fit in a query."""


@dataclass
class SetRep:
    element: Type
    has: Callable[[Rep], str]
    term: str | None = None
    items: list[Rep] | None = None  # its members, perhaps with repeats, if they can be listed


def call(function: str, *args: str) -> str:
    text = f"({function} {' '.join(args)})" if args else function
    if len(text) > MAX_CHARACTERS:
        raise TooLarge
    return text


def conjunction(formulas: Iterable[str]) -> str:
    parts = [formula for formula in formulas if formula != "true"]
    return call("and", *parts) if parts[1:] else parts[0] if parts else "true"


def disjunction(formulas: Iterable[str]) -> str:
    parts = list(formulas)
    return call("or", *parts) if parts[1:] else parts[0] if parts else "false"


class Script:
    """`carrier_size` makes each given set finite, which is for finding models only."""

    def __init__(self, carrier_size: int | None = None) -> None:
        self.carrier_size = carrier_size
        self.declarations: list[str] = []
        self.quantified: set[Type] = set()
        self.constants: dict[str, Rep] = {}
        self.assertions: list[str] = []
        self.translated: dict[Node, Rep] = {}  # the trees that mention no bound variable
        self._sorts: dict[Type, list[str]] = {}
        self._symbols: dict[Any, str] = {}
        self._sentences: dict[str, None] = {}
        self._literals: dict[str, str] = {}
        self._variable_sorts: dict[str, str] = {}
        self._numbers = count(1)

    def text(self) -> str:
        """Writes the script. A quantified formula that recurs is named, or Z3 expands each copy."""
        body, names = "\n".join(f"(assert {a})" for a in self.assertions), list[str]()
        for formula in sorted(self._sentences, key=len, reverse=True)[:_MOST_SHARED]:
            if body.count(formula) > 1:
                names.append(name := f"shared{len(names)}")
                body = f"{body.replace(formula, name)}\n(assert (= {name} {formula}))"
        return "\n".join([*self.declarations, *(f"(declare-const {n} Bool)" for n in names), body])

    def first_time(self, *key: Any) -> bool:
        new = key not in self._symbols
        self._symbols.setdefault(key, "")
        return new

    def symbol(self, key: Any, declaration: Callable[[str], str]) -> str:
        """Returns a generated symbol for the key, so that no user's text reaches the solver."""
        if key not in self._symbols:
            self._symbols[key] = f"s{next(self._numbers)}"
            self.declarations.append(declaration(self._symbols[key]))
        return self._symbols[key]

    def literal(self, text: str) -> str:
        """Returns a different number for each string, and for each name of BIG."""
        return self._literals.setdefault(text, str(len(self._literals)))

    def literal_numbered(self, n: str) -> str:
        return next(
            (text for text, own in self._literals.items() if own == n),
            f"other{n}".replace("-", "_"),
        )

    def sorts(self, t: Type) -> list[str]:
        if (sorts := self._sorts.get(t)) is None:
            sorts = self._sorts[t] = self._new_sorts(t)
        return sorts

    def _new_sorts(self, t: Type) -> list[str]:
        if t.is_tuple:
            return [sort for part in t.args for sort in self.sorts(part)]
        if t.kind in _BUILT_IN:
            return [_BUILT_IN[t.kind]]
        if size := {"given": self.carrier_size, "enumerated": len(t.labels)}.get(t.kind):
            return [self.symbol(t, lambda s: _enumeration(s, size))]
        return [self.symbol(t, lambda s: f"(declare-sort {s} 0)")]

    def pack(self, t: Type, terms: Iterator[str]) -> Rep:
        if t.is_tuple:
            return tuple([self.pack(part, terms) for part in t.args])
        term = next(terms)
        if t.kind != "POW":
            return term
        return SetRep(t.element, lambda x: call(self._member(t), *self.flatten(x), term), term)

    def flatten(self, rep: Rep) -> list[str]:
        if isinstance(rep, tuple):
            return [term for part in rep for term in self.flatten(part)]
        if isinstance(rep, SetRep):
            self._add_extensionality(set_of(rep.element))
            rep.term = rep.term or self._name(rep)
            return [rep.term]
        return [rep]

    def _declared(self, key: Any, arguments: Sequence[str], result: str) -> str:
        return self.symbol(key, lambda s: f"(declare-fun {s} ({' '.join(arguments)}) {result})")

    def _member(self, t: Type) -> str:
        known = self._symbols.get(key := ("member", t))
        return known or self._declared(key, [*self.sorts(t.element), *self.sorts(t)], "Bool")

    def _in_play(self, t: Type, term: str) -> str:
        """Marks a set as worth trying and comparing. The mark is true of every set."""
        return call(self._declared(("in play", t), self.sorts(t), "Bool"), term)

    def _all_in_play(self, t: Type, rep: Rep) -> list[str]:
        if t.is_tuple:
            return [
                f for part, r in zip(t.args, rep, strict=True) for f in self._all_in_play(part, r)
            ]
        return [self._in_play(t, rep.term)] if t.kind == "POW" else []

    def variables(self, sorts: Sequence[str]) -> list[str]:
        names = [f"?{next(self._numbers)}" for _ in sorts]
        self._variable_sorts.update(zip(names, sorts, strict=True))
        return names

    def bind(self, quantifier: str, names: Sequence[str], body: str, *pattern: str) -> str:
        if not names:
            return body
        bindings = " ".join(f"({name} {self._variable_sorts[name]})" for name in names)
        body = f"(! {body} :pattern ({' '.join(pattern)}))" if pattern else body
        # Z3 shares two quantified formulas only if their variables have the same names. Names that
        # go by the height of the nesting are alike wherever a formula stands, and never capture.
        height = 1 + max(map(int, _HEIGHT.findall(body)), default=0)
        final = {name: f"?h{height}_{place}" for place, name in enumerate(names)}
        text = call(quantifier, f"({bindings})", body)
        return _VARIABLE.sub(lambda match: final.get(match.group(), match.group()), text)

    def quantify(self, quantifier: str, types: Sequence[Type], body: Callable[..., str]) -> str:
        names = self.variables([sort for t in types for sort in self.sorts(t)])
        supply = iter(names)
        reps = [self.pack(t, supply) for t in types]
        self.quantified.update(types)
        formula = body(*reps)
        if guards := [
            g for t, rep in zip(types, reps, strict=True) for g in self._all_in_play(t, rep)
        ]:
            formula = call("=>" if quantifier == "forall" else "and", conjunction(guards), formula)
        formula = self.bind(quantifier, names, formula)
        if not _VARIABLE.search(formula):
            self._sentences[formula] = None
        return formula

    def _function(self, key: Any, sorts: Sequence[str], result: Type, terms: Sequence[str]) -> Rep:
        symbols = [
            self._declared((key, *sorts, result, place), sorts, sort)
            for place, sort in enumerate(self.sorts(result))
        ]
        if self.first_time("results in play", *symbols):
            names = self.variables(sorts)
            generic = self.pack(result, (call(symbol, *names) for symbol in symbols))
            for fact in self._all_in_play(result, generic):
                self.assertions.append(self.bind("forall", names, fact, fact.split(" ", 1)[1][:-1]))
        return self.pack(result, (call(symbol, *terms) for symbol in symbols))

    def apply(self, key: Any, types: Sequence[Type], result: Type, *args: Rep) -> Rep:
        """Applies an unknown function to the values of its arguments."""
        sorts = [sort for t in types for sort in self.sorts(t)]
        return self._function((key, *types), sorts, result, self.flatten(args))

    def _name(self, s: SetRep) -> str:
        """Names the set by a function of the bound variables that it depends on."""
        t, names = set_of(s.element), self.variables(self.sorts(s.element))
        element = self.pack(s.element, iter(names))
        condition = s.has(element)
        mentioned = list(dict.fromkeys([*names, *_VARIABLE.findall(condition)]))
        parameters = mentioned[len(names) :]
        # Sets written alike share a function, whatever their variables are called.
        places = {name: f"?{place}" for place, name in enumerate(mentioned)}
        key = "set", _VARIABLE.sub(lambda match: places[match.group()], condition)
        sorts = [self._variable_sorts[name] for name in parameters]
        named: SetRep = self._function(key, sorts, t, parameters)
        if self.first_time(key, t, *sorts):
            definition = call("=", named.has(element), condition)
            self.assertions.append(self.bind("forall", [*parameters, *names], definition))
        assert named.term is not None
        return named.term

    def _add_extensionality(self, t: Type) -> None:
        if self.first_time("extensionality", t):
            names = self.variables(self.sorts(t) * 2)
            a, b = (self.pack(t, iter([name])) for name in names)
            guards = [self._in_play(t, name) for name in names]
            claim = call("=>", conjunction([*guards, self.equal(a, b)]), call("=", *names))
            self.assertions.append(self.bind("forall", names, claim, *guards))

    def equal(self, a: Rep, b: Rep) -> str:
        if isinstance(a, tuple):
            return conjunction(map(self.equal, a, b))
        if isinstance(a, SetRep):
            if a is b or (a.term and a.term == b.term):
                return "true"
            return self.quantify("forall", [a.element], lambda x: call("=", a.has(x), b.has(x)))
        return call("=", a, b)

    def one_of(self, condition: str, a: Rep, b: Rep) -> Rep:
        if isinstance(a, tuple):
            return tuple([self.one_of(condition, *parts) for parts in zip(a, b, strict=True)])
        if isinstance(a, SetRep):
            return SetRep(a.element, lambda x: call("ite", condition, a.has(x), b.has(x)))
        return call("ite", condition, a, b)

    def subset(self, a: SetRep, b: SetRep) -> str:
        return self.quantify("forall", [a.element], lambda x: call("=>", a.has(x), b.has(x)))


def _enumeration(sort: str, size: int) -> str:
    elements = " ".join(f"({sort}e{n})" for n in range(1, size + 1))
    return f"(declare-datatypes (({sort} 0)) (({elements})))"
