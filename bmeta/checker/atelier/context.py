"""What a project says about its constants, and about MAXINT and MININT."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from bmeta.atelier.jokers import is_joker
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.problem import Problem
from bmeta.notation.errors import NotationError
from bmeta.notation.inference import readings
from bmeta.notation.lexer import NESTING, Token, tokenize
from bmeta.notation.parser import parse, parse_tokens
from bmeta.notation.syntax import Node, free_in, fresh_name, identifier, make, split
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT
from bmeta.oracles.substitution import substitute

_ENDS = ("NAME", "NUMBER", "STRING", "CONSTANT", "POSTFIX", "_CLOSE", "_RBRACE", "_RSQUARE")
_STARTS = ("NAME", "NUMBER", "STRING", "CONSTANT", "CALL", "BINDER", "PREFIX", "_OPEN", "LBRACE")


def _bound_apart(node: Node, taken: set[str]) -> Node:
    """Renames bound variables, so that none passes for a joker or a variable of the rule."""
    bound: list[str] = []
    for name in node.bound:
        bound.append(fresh_name(f"{name}_", {*taken, *bound, *node.bound}))
    renaming = dict(zip(node.bound, map(identifier, bound), strict=True))
    args = [
        _bound_apart(substitute(arg, renaming), {*taken, *bound})
        if binds
        else _bound_apart(arg, taken)
        for arg, binds in node.scoped_args()
    ]
    return replace(node, args=tuple(args), bound=tuple(bound))


def _on_the_field(node: Node) -> Node:
    node = node.map(_on_the_field)
    if node.op not in ("closure", "iterate"):
        return node
    relation = node.args[0]
    return make("dom_restrict", make("union", make("dom", relation), make("ran", relation)), node)


@dataclass(frozen=True)
class Context:
    predicates: tuple[Node, ...] = ()
    maxint: int = MAXINT
    minint: int = MININT
    definitions: Mapping[str, Node] = field(default_factory=dict)  # spelt out wherever they stand
    constants: frozenset[str] = frozenset()  # all that it mentions
    identity_on_the_field: bool = False  # in closure(r) and iterate(r, 0); else on the whole type

    def about(self, names: Collection[str]) -> list[Node]:
        """The predicates that bear on these names, directly or through other constants."""
        reached = set(names)
        while more := {n for p in self.predicates if p.free & reached for n in p.free} - reached:
            reached |= more
        return [predicate for predicate in self.predicates if predicate.free & reached]

    def around(self, formulas: list[Node], variables: Collection[str]) -> list[Node]:
        """A rule's formulas, after the predicates that bear on them."""
        taken = {*variables, *self.constants, *free_in(formulas)}
        used = free_in(formulas) & self.definitions.keys()
        values = {name: _bound_apart(self.definitions[name], taken) for name in used}
        # Under the rule's binder of one of its constants, a definition would mean something else.
        stated = [name for name in sorted(used) if not values[name].free.isdisjoint(variables)]
        equations = [make("equal", identifier(name), values.pop(name)) for name in stated]
        formulas = [*equations, *(substitute(self.with_limits(f), values) for f in formulas)]
        formulas = [*(_bound_apart(p, taken) for p in self.about(free_in(formulas))), *formulas]
        return [*map(_on_the_field, formulas)] if self.identity_on_the_field else formulas

    def with_limits(self, node: Node) -> Node:
        if (self.maxint, self.minint) == (MAXINT, MININT):
            return node
        high, low = self.maxint, self.minint
        texts = {
            "MAXINT": high,
            "MININT": low,
            "NAT": f"0..{high}",
            "NAT1": f"1..{high}",
            "INT": f"{low}..{high}",
        }
        return parse(str(texts[node.op])) if node.op in texts else node.map(self.with_limits)


def _statements(text: str) -> Iterator[list[Token]]:
    """Separated by `;`, or by a line end where one formula ends and another starts."""
    run: list[Token] = []
    level = 0
    for token in tokenize(text):
        adjacent = bool(run) and run[-1].kind in _ENDS and token.kind in _STARTS
        if level == 0 and (
            token.kind == "SEMICOLON" or (adjacent and "\n" in text[run[-1].at : token.at])
        ):
            yield run
            run = []
        if level or token.kind != "SEMICOLON":
            run.append(token)
        level += NESTING.get(token.kind, 0)
    yield run


def _without_definitions(predicates: list[Node]) -> tuple[list[Node], dict[str, Node]]:
    """Takes out each `c = %x.(...)` and `c = {x | ...}`, since a model holds only listed sets."""
    kept: list[Node] = []
    definitions: dict[str, Node] = {}
    for predicate in (substitute(written, definitions) for written in predicates):
        name, value = predicate.args if predicate.op == "equal" else (predicate, predicate)
        if name.op == "id" and value.op in ("lambda", "setof") and name.text not in value.free:
            for other, known in definitions.items():
                definitions[other] = substitute(known, {name.text: value})
            definitions[name.text] = value
            if value.total:
                continue
        kept.append(predicate)  # of a partial definition, this says that it is defined
    return [substitute(predicate, definitions) for predicate in kept], definitions


def read_context(text: str, maxint: int = MAXINT, minint: int = MININT) -> Context:
    """Raises `NotationError` unless the text is well-typed predicates about constants."""
    formulas = [parse_tokens(run) for run in _statements(text) if run]
    for formula in formulas:
        if jokers := sorted(filter(is_joker, formula.free)):
            at = next(node.at for node in formula.walk() if node.text == jokers[0])
            raise NotationError(f"{jokers[0]} has one letter, so in a rule it is a joker", at)
    next(readings(formulas))
    limits = Context((), maxint, minint)
    predicates = [limits.with_limits(c) for formula in formulas for c in split("and", formula)]
    kept, definitions = _without_definitions(predicates)
    return Context(tuple(kept), maxint, minint, definitions, free_in(predicates))


def _consistency(formulas: tuple[Node, ...], clock: Clock) -> bool | None:
    problem = Problem([*formulas, Node("bfalse")], clock)
    if problem.prove_by_enumeration(50_000) or (not problem.enumerated and problem.prove_quickly()):
        return False
    found = (
        problem.enumerated or problem.small_counterexample() or problem.guided_counterexample(500)
    )
    return True if found or problem.solver_counterexample() else None


def is_consistent(seconds: float, context: Context) -> bool | None:
    """None if neither a model nor a contradiction was found."""
    groups = dict.fromkeys(tuple(context.about(p.free)) or (p,) for p in context.predicates)
    clock, answer = Clock(seconds), True
    for group in groups:
        try:
            answers = [
                _consistency(reading.formulas, clock) for reading in islice(readings(group), 16)
            ]
        except OutOfTime:
            return None
        if set(answers) == {False}:
            return False
        answer = answer and True in answers
    return answer or None
