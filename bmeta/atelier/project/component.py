"""Reads the static clauses of one component. What it cannot read becomes a gap, and it goes on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier.project import clauses as c
from bmeta.atelier.project.gaps import DAMAGED, FAULTY, MISSING, UNSUPPORTED, Ambiguous, Gap
from bmeta.atelier.project.macros import Expander, Inclusion, Macro, cycle_in, entries
from bmeta.atelier.spelling import UNSUPPORTED_CALLS, Unsupported, refuse_unsupported
from bmeta.notation.errors import NotationError, line_and_column
from bmeta.notation.lexer import Token, tokenize
from bmeta.notation.parser import parse_tokens
from bmeta.notation.source import Unreadable, read_file, with_plain_line_ends
from bmeta.notation.syntax import Node, split

PREDICATES = ("CONSTRAINTS", "PROPERTIES", "VALUES", "INVARIANT")
Finder = Callable[[str, Path], Path | None]  # a file of this name, for the file that names it
_ONLY_IN_PROB = ("IF", "LET", '"```"', "`", "@")


class Link(NamedTuple):
    clause: str
    prefix: str  # with its dot
    name: str
    actuals: tuple[Node, ...]
    at: int


@dataclass(eq=False)
class Component:
    path: Path
    name: str = ""  # as its header has it
    text: str = ""
    parameters: list[str] = field(default_factory=list)
    sets: dict[str, tuple[str, ...]] = field(default_factory=dict)  # a deferred one has no elements
    constants: list[str] = field(default_factory=list)
    variables: list[str] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    predicates: dict[str, list[Node]] = field(default_factory=lambda: {p: [] for p in PREDICATES})
    macros: dict[str, Macro] = field(default_factory=dict)
    other_names: set[str] = field(default_factory=set)  # in the clauses that have no meaning here
    gaps: list[Gap] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)  # of its file, and of those it includes

    def gap(self, kind: str, at: int, cause: str, clause: str = "") -> Gap:
        place = line_and_column(self.text, at)
        return Gap(kind, str(self.path), *place, cause, in_invariant=clause == "INVARIANT")


def is_component(text: str) -> bool:
    first = next(tokenize(text), None)
    return first is not None and first.text in c.HEADERS


def _name(run: list[Token]) -> str:
    if run[1:] or not run[0].text.replace(".", "").isidentifier():
        raise NotationError(f"expected a name, and not `{run[-1].text}`", run[-1].at)
    return run[0].text


def _formula(tokens: list[Token], at: int) -> Node:
    if unknown := next((token for token in tokens if token.text in _ONLY_IN_PROB), None):
        raise Unsupported(f"ProB's `{unknown.text.strip(chr(34))}`")
    # ProB lets a machine declare names such as `floor` and `left`.
    refuse_unsupported([token for token in tokens if token.text not in UNSUPPORTED_CALLS])
    return parse_tokens(tokens, None, at)


def _inside(run: list[Token], opening: str, closing: str) -> list[list[Token]]:
    """The items of `(a, b)`, if the run is not empty."""
    if run and (run[0].text, run[-1].text) != (opening, closing):
        raise NotationError(f"expected a list in {opening}{closing}, or a separator", run[0].at)
    return list(c.items(run[1:-1], ","))


class _Reader:
    def __init__(self, component: Component, find: Finder) -> None:
        self.component, self.find = component, find
        self.expander = Expander({})

    @contextmanager
    def going_on(
        self, at: int, source: Component | None = None, kind: str = DAMAGED, clause: str = ""
    ) -> Iterator[None]:
        gap = partial((source or self.component).gap, clause=clause)
        try:
            yield
        except NotationError as error:
            self.component.gaps.append(gap(kind, error.at, error.cause))
        except Unsupported as construct:
            self.component.gaps.append(
                gap(UNSUPPORTED, at, f"bmeta has no meaning for {construct}")
            )
        except RecursionError:
            self.component.gaps.append(gap(DAMAGED, at, "this is nested too deep"))

    def tokens(self, source: Component) -> list[Token]:
        tokens = c.tokens_of(source.text)
        for place, token in enumerate(tokens):
            if token.text == "/*":
                self.component.gaps.append(
                    source.gap(DAMAGED, token.at, "this comment is never closed")
                )
                return tokens[:place]
        return tokens

    def define(self, source: Component, clauses: list[list[Token]]) -> None:
        for keyword, *clause in clauses:
            with self.going_on(keyword.at, source):
                for entry in entries(clause):
                    if isinstance(entry, Inclusion):
                        self.include(source, entry)
                    else:
                        self.component.macros.setdefault(*entry)

    def include(self, source: Component, wanted: Inclusion) -> None:
        try:
            path, cause = self.find(wanted.file, source.path), "is missing"
        except Ambiguous as paths:
            path, cause = None, str(paths)
        if not path:
            cause = f"the definition file {wanted.file} {cause}"
            self.component.gaps.append(source.gap(MISSING, wanted.at, cause))
        elif str(path) not in self.component.hashes:
            included = _loaded(path)
            self.component.hashes |= included.hashes
            clauses = c.clauses_of(self.tokens(included))
            if not included.gaps and (clauses[""][0] or "DEFINITIONS" not in clauses):
                included.gaps.append(included.gap(DAMAGED, 0, "expected DEFINITIONS"))
            self.component.gaps += included.gaps
            self.define(included, clauses["DEFINITIONS"])

    def header(self, run: list[Token]) -> None:
        self.component.name = run[0].text if run else self.component.name
        self.component.parameters += map(_name, _inside(run[1:], "(", ")"))

    def link(self, clause: str, run: list[Token]) -> None:
        prefix, dot, name = _name(run[:1]).rpartition(".")
        actuals = tuple(_formula(actual, run[0].at) for actual in _inside(run[1:], "(", ")"))
        self.component.links.append(Link(clause, prefix + dot, name, actuals, run[0].at))

    def declare_a_set(self, run: list[Token]) -> None:
        if run[1:] and (run[1].text != "=" or not run[2:]):
            raise NotationError("expected `;` or `= {...}` after the name of a set", run[1].at)
        elements = tuple(map(_name, _inside(run[2:], "{", "}")))
        if len(set(elements)) < len(elements) or (run[1:] and not elements):
            raise NotationError("an enumerated set needs elements, all different", run[2].at)
        if any(not set(elements).isdisjoint(other) for other in self.component.sets.values()):
            raise NotationError("an element of this set is in another one too", run[0].at)
        self.component.sets[_name(run[:1])] = elements

    def clause(self, name: str, keyword: Token, tokens: list[Token]) -> None:
        component = self.component
        if name == "FREETYPES":
            raise Unsupported("ProB's FREETYPES")
        tokens = self.expander.expanded(tokens)
        if (place := c.unknown_keyword(tokens)) is not None:
            cause = f"`{tokens[place].text}` is no clause, and no operator stands before it"
            component.gaps.append(component.gap(FAULTY, tokens[place].at, cause))
            tokens = tokens[:place]
        runs = list(c.items(tokens, ";") if name == "VALUES" else c.items(tokens, ";", ","))
        if name in PREDICATES and name != "VALUES":
            runs = c.conjuncts(tokens) if tokens else []
        for run in runs:
            with self.going_on(at := (run or [keyword])[0].at, kind=FAULTY, clause=name):
                if name in PREDICATES:
                    component.predicates[name] += split("and", _formula(run, at))
                elif name in c.LINKS:
                    self.link(name, run)
                elif name == "SETS":
                    self.declare_a_set(run)
                else:
                    names = component.constants if name == "CONSTANTS" else component.variables
                    names.append(_name(run))

    def read(self) -> None:
        component, tokens = self.component, self.tokens(self.component)
        if not tokens or tokens[0].text not in c.HEADERS:
            cause = "expected MACHINE, REFINEMENT or IMPLEMENTATION"
            component.gaps.append(component.gap(DAMAGED, tokens[0].at if tokens else 0, cause))
            return
        is_whole = tokens[-1].text == "END"
        clauses = c.clauses_of(tokens[:-1] if is_whole else tokens)
        if not is_whole:
            component.gaps.append(component.gap(DAMAGED, tokens[-1].at, "the component has no END"))
            for clause in (run for name in PREDICATES for run in clauses[name]):
                if clause[-1] is tokens[-1]:  # what is lost may have weakened what is there
                    del clause[1:]
        component.other_names = {token.text for run in clauses[c.SKIPPED] for token in run}
        self.define(component, clauses.pop("DEFINITIONS", []))
        if cycle := cycle_in(component.macros):
            at = next((token.at for token in tokens if token.text in cycle), 0)
            cause = f"the definition {cycle[0]} is recursive: {' uses '.join(cycle)}"
            component.gaps.append(component.gap(DAMAGED, at, cause))
        self.expander = Expander(component.macros)
        with self.going_on(0):
            self.header(clauses.pop(c.HEADER)[0][1:])
        for name in (name for name in clauses if name not in ("", c.SKIPPED)):
            for keyword, *run in clauses[name]:
                with self.going_on(keyword.at):
                    self.clause(name, keyword, run)


def _loaded(path: Path) -> Component:
    try:
        sha256, text = read_file(path)
    except Unreadable as cause:
        return Component(path, path.stem, gaps=[Gap(DAMAGED, str(path), 1, 1, str(cause))])
    hashes = {str(path): sha256}
    return Component(path, path.stem, with_plain_line_ends(text), hashes=hashes)


def read_component(path: Path, find: Finder, text: str | None = None) -> Component:
    """`text` stands in for the file's."""
    component = (
        _loaded(path) if text is None else Component(path, path.stem, with_plain_line_ends(text))
    )
    if not component.gaps:
        _Reader(component, find).read()
    return component
