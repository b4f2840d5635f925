"""States each lemma for the terms of a claim that match its triggers."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from bmeta.notation.inference import infer
from bmeta.notation.operators import ARROWS, Op
from bmeta.notation.syntax import Node, closed, make, retyped, with_scopes
from bmeta.notation.types import INTEGER, Type
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.definitions import template
from bmeta.oracles.smt.lemmas import LEMMAS, Lemma
from bmeta.oracles.substitution import substitute

MOST_INSTANCES = 250
_MEASURED_BY: dict[Op, Op] = {
    **dict.fromkeys(("fin", "fin1"), "card"),
    **dict.fromkeys(("seq", "seq1", "iseq", "iseq1", "perm"), "size"),
}
_LINKS = ("equal", "subset", "strict_subset", "in")
_Terms = dict[Node, frozenset[str]]  # each with the bound variables that it mentions


class TypedLemma(NamedTuple):
    triggers: tuple[Node, ...]
    statement: Node


@cache
def typed_lemma(lemma: Lemma) -> TypedLemma:
    triggers = template(f"{{{lemma.triggers}}}").args
    equations = [make("equal", trigger, trigger) for trigger in triggers]
    *typed, statement = infer([*equations, template(lemma.statement)]).formulas
    return TypedLemma(tuple(equation.args[0] for equation in typed), statement)


@cache
def _guarded(name: str) -> Node:
    return where_defined(typed_lemma(LEMMAS[name]).statement)


@lru_cache(maxsize=4096)
def _at_types(name: str, types: tuple[tuple[Type, Type], ...]) -> Node:
    return retyped(_guarded(name), dict(types).__getitem__)


@cache
def _heads(name: str) -> frozenset[str]:
    """Operators that the triggers need, known without the cost of typing the lemma."""
    nodes = template(f"{{{LEMMAS[name].triggers}}}").walk()
    return frozenset(node.op for node in nodes) - {"extension", "id", "minus", "times"}


def _match_type(pattern: Type, t: Type, found: dict[Any, Any]) -> bool:
    if pattern.kind == "given":
        return bool(found.setdefault(pattern, t) == t)
    return pattern.kind == t.kind and all(
        _match_type(p, part, found) for p, part in zip(pattern.args, t.args, strict=True)
    )


def _match(pattern: Node, node: Node, found: dict[Any, Any]) -> bool:
    if not _match_type(pattern.type, node.type, found):
        return False
    if pattern.op == "id":
        return bool(found.setdefault(pattern.text, node) == node)
    return (pattern.op, pattern.text, len(pattern.args)) == (
        node.op,
        node.text,
        len(node.args),
    ) and all(_match(p, arg, found) for p, arg in zip(pattern.args, node.args, strict=True))


def _measure(op: Op, s: Node) -> Node:
    return Node(op, (s,), type=INTEGER)


def _terms(formula: Node) -> _Terms:
    found: _Terms = {}
    tested = {id(node.args[1]) for node in formula.walk() if node.op == "in"}
    for node, scope in with_scopes(formula):
        if node.op in (*ARROWS, "fin") and id(node) in tested:
            continue  # its definition says all that is needed
        extra = []
        if node.op in ("in", "not_in") and node.args[1].op in _MEASURED_BY:
            extra = [_measure(_MEASURED_BY[node.args[1].op], node.args[0])]
        if node.op in ("iseq", "perm") and id(node) not in tested:
            extra = [Node("seq", node.args, type=node.type)]
        if node.op == "closure":
            extra = [Node("closure1", node.args, type=node.type)]
        for term in [*extra, node] if node.op != "id" else ():
            found[term] = term.free.intersection(scope)
    return found


def _spread_measures(terms: _Terms) -> None:
    """Adds the `card` of each set that the claim relates to a measured one."""
    for link in [term for term in terms if term.op in _LINKS and not terms[term]] * 2:
        group = list(link.args)
        if link.op == "in":
            element, family = link.args
            related = (
                family.op in (*ARROWS, "pow", "pow1", *_MEASURED_BY)
                and family.args[0].op != "setof"
            )
            group = [element, *family.args] if related else []
        if any(_measure("card", s) in terms for s in group):
            terms.update({_measure("card", s): frozenset() for s in group})


def _instances(name: str, by_op: dict[str, list[Node]], terms: _Terms) -> Iterator[Node]:
    triggers = typed_lemma(LEMMAS[name]).triggers
    for chosen in product(*[by_op.get(trigger.op, []) for trigger in triggers]):
        found: dict[Any, Any] = {}
        bound = frozenset().union(*[terms[term] for term in chosen])
        if len(set(chosen)) < len(chosen) or (bound and len(chosen) > 1):
            continue
        if all(_match(t, term, found) for t, term in zip(triggers, chosen, strict=True)):
            types = tuple([pair for pair in found.items() if isinstance(pair[0], Type)])
            statement = _at_types(name, types)
            yield closed(substitute(statement, {x: found[x] for x in statement.free}), bound)


def facts_for(claim: Node, rounds: int) -> list[Node]:
    """Returns instances of lemmas. Each round also takes up the terms of the round before."""
    terms, facts = _terms(claim), dict[Node, None]()
    _spread_measures(terms)
    fresh: list[Node] = []  # the facts of the round before
    for _ in range(rounds):
        for fact in fresh:
            terms |= {term: bound for term, bound in _terms(fact).items() if not bound}
        by_op: dict[str, list[Node]] = {}
        for term in terms:
            by_op.setdefault(term.op, []).append(term)
        known = len(facts)
        for name in (n for n in LEMMAS if LEMMAS[n].triggers and _heads(n) <= by_op.keys()):
            for fact in _instances(name, by_op, terms):
                facts[fact] = None
                if len(facts) >= MOST_INSTANCES:
                    return list(facts)
        fresh = list(facts)[known:]
    return list(facts)
