"""Reads the clauses of one component. What it cannot read becomes a gap, and it goes on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from bmeta.atelier.project import clauses as c
from bmeta.atelier.project.gaps import DAMAGED, FAULTY, MISSING, UNSUPPORTED, Gap, NotFound
from bmeta.atelier.project.macros import Expander, Inclusion, Macro, cycle_in, entries
from bmeta.atelier.project.passages import Passage, mentioned, operations, passage
from bmeta.atelier.spelling import REAL_SETS, UNSUPPORTED_CALLS, Unsupported, refuse_unsupported
from bmeta.notation.errors import NotationError, line_and_column
from bmeta.notation.lexer import Token, tokenize
from bmeta.notation.parser import parse_tokens
from bmeta.notation.priorities import Remark
from bmeta.notation.source import Unreadable, read_file, with_plain_line_ends
from bmeta.notation.syntax import Node, split, start_of

PREDICATES = ("CONSTRAINTS", "PROPERTIES", "VALUES", "INVARIANT", "ASSERTIONS")
_SEPARATED = ("VALUES", "ASSERTIONS")  # by `;`
Finder = Callable[[Inclusion, Path], Path]  # for the component at this path; raises NotFound
_BARE_IFF = "`<=>` binds more tightly than `&`: add brackets"
_ONLY_IN_PROB = ("IF", "LET", '"```"', "`", "@")


class Link(NamedTuple):
    clause: str
    prefix: str  # with its dot
    name: str
    actuals: tuple[Node, ...]
    at: int


class Conjunct(NamedTuple):
    formula: Node | None  # none if it could not be read
    names: frozenset[str]
    at: int
    has_reals: bool = False
    item: int = 0  # where the text starts that it was cut from, such as one assertion
    remarks: tuple[str, ...] = ()  # on brackets that its author may have meant


@dataclass(eq=False)
class Component:
    path: Path
    name: str = ""  # as its header has it
    text: str = ""
    kind: str = ""  # the keyword of its header
    parameters: list[str] = field(default_factory=list)
    sets: dict[str, tuple[str, ...]] = field(default_factory=dict)  # a deferred one has no elements
    constants: list[str] = field(default_factory=list)
    variables: list[str] = field(default_factory=list)
    abstract: set[str] = field(default_factory=set)  # among its constants and variables
    places: dict[str, int] = field(default_factory=dict)  # where each name is declared
    links: list[Link] = field(default_factory=list)
    conjuncts: dict[str, list[Conjunct]] = field(
        default_factory=lambda: {clause: [] for clause in PREDICATES}
    )
    passages: dict[str, list[Passage]] = field(default_factory=dict)  # of each clause
    macros: dict[str, Macro] = field(default_factory=dict)
    missing_definitions: list[Gap] = field(default_factory=list)  # also among the gaps
    gaps: list[Gap] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)  # of its file, and of those it includes

    @property
    def predicates(self) -> dict[str, list[Node]]:
        """Returns the conjuncts of each clause that could be read."""
        return {
            clause: [conjunct.formula for conjunct in conjuncts if conjunct.formula]
            for clause, conjuncts in self.conjuncts.items()
        }

    def place(self, at: int) -> str:
        return "{}:{}:{}".format(self.path, *line_and_column(self.text, at))

    def gap(self, kind: str, at: int, cause: str, clause: str = "") -> Gap:
        """Describes a fault. With a `clause`, it costs no more than one item of that clause."""
        place = line_and_column(self.text, at)
        return Gap(kind, str(self.path), *place, cause, clause == "INVARIANT", not clause)


def is_component(text: str) -> bool:
    first = next(tokenize(text), None)
    return first is not None and first.text in c.HEADERS


def _name(run: list[Token]) -> str:
    if run[1:] or not run[0].text.replace(".", "").isidentifier():
        raise NotationError(f"expected a name, and not `{run[-1].text}`", run[-1].at)
    return run[0].text


def _formula(tokens: list[Token], at: int, remarks: list[Remark] | None = None) -> Node:
    if unknown := next((token for token in tokens if token.text in _ONLY_IN_PROB), None):
        raise Unsupported(f"ProB's `{unknown.text.strip(chr(34))}`")
    # ProB lets a machine declare names such as `floor` and `left`.
    refuse_unsupported([token for token in tokens if token.text not in UNSUPPORTED_CALLS])
    return parse_tokens(tokens, remarks, at)


def _inside(run: list[Token], opening: str, closing: str) -> list[list[Token]]:
    """Returns the items of `(a, b)`, or none if the run is empty."""
    if run and (run[0].text, run[-1].text) != (opening, closing):
        raise NotationError(f"expected a list in {opening}{closing}, or a separator", run[0].at)
    return list(c.items(run[1:-1], ","))


class _Reader:
    def __init__(self, component: Component, find: Finder) -> None:
        self.component, self.find = component, find
        self.expander = Expander({})

    def report(
        self, kind: str, at: int, cause: str, clause: str = "", source: Component | None = None
    ) -> None:
        """Adds a gap. `source` is the file of definitions that has the fault, if one does."""
        self.component.gaps.append((source or self.component).gap(kind, at, cause, clause))

    @contextmanager
    def recovering(
        self, at: int, source: Component | None = None, kind: str = DAMAGED, clause: str = ""
    ) -> Iterator[None]:
        try:
            yield
        except NotationError as error:
            self.report(kind, error.at, error.cause, clause, source)
        except Unsupported as construct:
            self.report(UNSUPPORTED, at, f"bmeta has no meaning for {construct}", clause, source)
        except RecursionError:
            self.report(DAMAGED, at, "this is nested too deep", clause, source)

    def tokens(self, source: Component) -> list[Token]:
        tokens = c.tokens_of(source.text)
        for place, token in enumerate(tokens):
            if token.text == "/*":
                self.report(DAMAGED, token.at, "this comment is never closed", source=source)
                return tokens[:place]
        return tokens

    def define(self, source: Component, clauses: list[list[Token]]) -> None:
        for keyword, *clause in clauses:
            with self.recovering(keyword.at, source):
                for entry in entries(clause):
                    if isinstance(entry, Inclusion):
                        self.include(source, entry)
                    else:
                        self.add_a_macro(*entry)

    def add_a_macro(self, name: str, macro: Macro) -> None:
        if self.component.macros.setdefault(name, macro).wording != macro.wording:
            at = macro.body[0].at if macro.body else 0
            raise NotationError(f"{name} is defined twice, in different ways", at)

    def include(self, source: Component, wanted: Inclusion) -> None:
        try:
            path = self.find(wanted, self.component.path)
        except NotFound as cause:
            whole = f"the definition file {wanted.file} {cause}"
            self.report(MISSING, wanted.at, whole, "DEFINITIONS", source)
            self.component.missing_definitions.append(self.component.gaps[-1])
            return
        if str(path) not in self.component.hashes:
            included = _loaded(path)
            self.component.hashes |= included.hashes
            clauses = c.clauses_of(self.tokens(included))
            if not included.gaps and (clauses[""][0] or "DEFINITIONS" not in clauses):
                included.gaps.append(included.gap(DAMAGED, 0, "expected DEFINITIONS"))
            self.component.gaps += included.gaps
            self.define(included, clauses["DEFINITIONS"])

    def declared(self, run: list[Token]) -> str:
        self.component.places.setdefault(name := _name(run), run[0].at)
        return name

    def header(self, keyword: Token, run: list[Token]) -> None:
        self.component.kind = keyword.text
        self.component.name = run[0].text if run else self.component.name
        parameters = _inside(self.expander.expanded(run[1:]), "(", ")")
        self.component.parameters += map(self.declared, parameters)

    def link(self, clause: str, run: list[Token]) -> None:
        prefix, dot, name = _name(run[:1]).rpartition(".")
        actuals = tuple(_formula(actual, run[0].at) for actual in _inside(run[1:], "(", ")"))
        self.component.links.append(Link(clause, prefix + dot, name, actuals, run[0].at))

    def declare_a_set(self, run: list[Token]) -> None:
        if run[1:] and (run[1].text != "=" or not run[2:]):
            raise NotationError("expected `;` or `= {...}` after the name of a set", run[1].at)
        elements = tuple(map(self.declared, _inside(run[2:], "{", "}")))
        if len(set(elements)) < len(elements) or (run[1:] and not elements):
            raise NotationError("an enumerated set needs elements, all different", run[2].at)
        if any(not set(elements).isdisjoint(other) for other in self.component.sets.values()):
            raise NotationError("an element of this set is in another one too", run[0].at)
        self.component.sets[self.declared(run[:1])] = elements

    def conjunct(self, clause: str, run: list[Token], at: int, remarks: list[Remark]) -> None:
        has_reals = any(token.kind == "REAL" or token.text in REAL_SETS for token in run)
        conjuncts = [Conjunct(None, mentioned(run), at, has_reals, at)]
        # No rule may assume an assertion, so a fault in one does not concern the rules.
        with (
            suppress(NotationError, Unsupported, RecursionError)
            if clause == "ASSERTIONS"
            else self.recovering(at, kind=FAULTY, clause=clause)
        ):
            parts = split("and", _formula(run, at, remarks))
            texts = tuple(dict.fromkeys(remark.text for remark in remarks))
            conjuncts = [Conjunct(p, p.free, start_of(p), False, at, texts) for p in parts]
        self.component.conjuncts[clause] += conjuncts

    def item(self, clause: str, keyword: Token, run: list[Token]) -> None:
        component = self.component
        if clause in c.LINKS:
            self.link(clause, run)
        elif clause == "SETS":
            self.declare_a_set(run)
        else:
            names = component.constants if clause == "CONSTANTS" else component.variables
            names.append(self.declared(run))
            if keyword.text in c.ABSTRACT:
                component.abstract.add(names[-1])

    def clause(self, name: str, keyword: Token, tokens: list[Token]) -> None:
        tokens = self.expander.expanded(tokens)
        passages = operations(tokens) if name == "OPERATIONS" else [passage(tokens)]
        self.component.passages.setdefault(name, []).extend(passages)
        if name in ("OPERATIONS", "INITIALISATION", "PROMOTES"):
            return
        if name == "FREETYPES":
            self.report(UNSUPPORTED, keyword.at, "bmeta has no meaning for ProB's FREETYPES", name)
            return
        if name != "ASSERTIONS" and (place := c.unknown_keyword(tokens)) is not None:
            cause = f"`{tokens[place].text}` is no clause, and no operator stands before it"
            self.report(FAULTY, tokens[place].at, cause)
            tokens = tokens[:place]
        if name not in PREDICATES:
            for run in c.items(tokens, ";", ","):
                with self.recovering(run[0].at, kind=FAULTY):
                    self.item(name, keyword, run)
        elif tokens:
            runs = list(c.items(tokens, ";")) if name in _SEPARATED else c.conjuncts(tokens)
            # The cuts hide from the parser that `P <=> Q & R` is `(P <=> Q) & R`.
            is_cut = name not in _SEPARATED and len(runs) > 1
            bare = {n for n, run in enumerate(runs) if is_cut and list(c.items(run, "<=>"))[1:]}
            for n, run in enumerate(runs):
                at = (run or [keyword])[0].at
                is_near = not bare.isdisjoint((n - 1, n, n + 1))
                self.conjunct(name, run, at, [Remark(_BARE_IFF, at)] if is_near else [])

    def read(self) -> None:
        component, tokens = self.component, self.tokens(self.component)
        if not tokens or tokens[0].text not in c.HEADERS:
            cause = "expected MACHINE, REFINEMENT or IMPLEMENTATION"
            self.report(DAMAGED, tokens[0].at if tokens else 0, cause)
            return
        is_whole = tokens[-1].text == "END"
        clauses = c.clauses_of(tokens[:-1] if is_whole else tokens)
        if not is_whole:
            self.report(DAMAGED, tokens[-1].at, "the component has no END")
            for clause in (run for name in PREDICATES for run in clauses[name]):
                if clause[-1] is tokens[-1]:  # what is lost may have weakened what is there
                    del clause[1:]
        self.define(component, clauses.pop("DEFINITIONS", []))
        if cycle := cycle_in(component.macros):
            at = next((token.at for token in tokens if token.text in cycle), 0)
            cause = f"the definition {cycle[0]} is recursive: {' uses '.join(cycle)}"
            self.report(DAMAGED, at, cause)
        self.expander = Expander(component.macros)
        with self.recovering(0):
            keyword, *run = clauses.pop(c.HEADER)[0]
            self.header(keyword, run)
        for name in filter(None, clauses):
            for keyword, *run in clauses[name]:
                with self.recovering(keyword.at):
                    self.clause(name, keyword, run)


def _loaded(path: Path) -> Component:
    try:
        sha256, text = read_file(path)
    except Unreadable as cause:
        return Component(path, path.stem, gaps=[Gap(DAMAGED, str(path), 0, 0, str(cause))])
    return Component(path, path.stem, with_plain_line_ends(text), hashes={str(path): sha256})


def read_component(path: Path, find: Finder, text: str | None = None) -> Component:
    """Reads a component from its file, or from `text` if that is given."""
    if text is None:
        component = _loaded(path)
    else:
        component = Component(path, path.stem, with_plain_line_ends(text))
    if not component.gaps:
        _Reader(component, find).read()
    return component
