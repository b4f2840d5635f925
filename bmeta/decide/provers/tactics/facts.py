"""States true facts that Z3 would not think of, for the terms of one claim."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

from bmeta.decide.provers.tactics.measures import FOLDS
from bmeta.decide.terms import binder, components, ground_terms, new_variable, written
from bmeta.notation.building import tuple_of
from bmeta.notation.constructs import variables_of
from bmeta.notation.syntax import Node, fresh_name, implication, make, with_scopes
from bmeta.notation.types import INTEGER, set_of
from bmeta.oracles.definedness import range_of, where_defined
from bmeta.oracles.smt.lemmas import LEMMAS
from bmeta.oracles.substitution import substitute

_MOST_OF_A_KIND = 12


def lemma(name: str, **terms: Node) -> Node:
    return where_defined(written(LEMMAS[name].statement, **terms))


def _apart_from(fold: Node, taken: frozenset[str]) -> Node:
    """Renames those of its variables whose names are taken."""
    used = {*taken, *fold.bound, *fold.args[0].free, *fold.args[1].free}
    names = {}
    for variable in variables_of(fold):
        name = fresh_name(variable.text, used) if variable.text in taken else variable.text
        names[variable.text] = replace(variable, text=name)
        used.add(name)
    args = tuple([substitute(arg, names) for arg in fold.args])
    return replace(fold, args=args, bound=tuple(x.text for x in names.values()))


def _without(fold: Node, point: Node) -> Node:
    condition, term = (fold := _apart_from(fold, point.free)).args
    elsewhere = make("not_equal", tuple_of(variables_of(fold)), point)
    return replace(fold, args=(make("and", condition, elsewhere), term))


def one_term_apart(fold: Node, point: Node) -> Node | None:
    """Says that a sum or a product is its term at a point of its range, and the rest."""
    if not (values := components(point, len(fold.bound))):
        return None
    condition, term = (fold := _apart_from(fold, point.free)).args
    at_the_point = dict(zip(fold.bound, values, strict=True))
    equation = written(
        "whole = rest + one" if fold.op == "SIGMA" else "whole = rest * one",
        whole=fold,
        rest=_without(fold, point),
        one=substitute(term, at_the_point),
    )
    return where_defined(implication([substitute(condition, at_the_point), equation]))


def _points(fold: Node) -> Iterator[Node]:
    """Yields the values that its range lists, or ends with."""
    element = range_of(fold).type.element
    for node in fold.args[0].walk():
        ends = node.args[::-1] if node.op in ("extension", "interval", "at_most", "equal") else ()
        if node.op == "dom" and node.args[0].op in ("append", "prepend"):
            ends = (written("size(s)", INTEGER, s=node.args[0]), written("1", INTEGER))
        yield from (e for e in ends if e.type == element and e.free <= fold.free - {*fold.bound})


def same_terms(one: Node, other: Node) -> Node | None:
    """Says that two sums or two products are equal if their ranges and their terms are."""
    if (one.op, one.bound_types) != (other.op, other.bound_types):
        return None
    one = _apart_from(one, other.free)
    names = dict(zip(other.bound, variables_of(one), strict=True))
    (p, e), (q, f) = one.args, [substitute(arg, names) for arg in other.args]
    alike = make("and", make("iff", p, q), make("implies", p, make("equal", e, f)))
    every = binder("forall", variables_of(one), alike)
    return where_defined(implication([every, make("equal", one, other)]))


def _of_folds(terms: list[Node]) -> Iterator[Node]:
    folds = [term for term in terms if term.op in FOLDS]
    for fold in folds:
        for point in dict.fromkeys(_points(fold)):
            yield from filter(None, [one_term_apart(fold, point)])
            rest = _without(fold, point)
            alike = (f for f in folds if f != fold and f.args[1] == fold.args[1])
            yield from filter(None, (same_terms(rest, other) for other in alike))


def _of_insertions(terms: list[Node]) -> Iterator[Node]:
    for term in terms:
        match term:
            case Node("union", (s, Node("extension", (e,)))):
                yield lemma("card_of_one_more", a=s, b=e)


def _of_items(claim: Node) -> Iterator[Node]:
    for atom, scope in with_scopes(claim):
        match atom:
            case Node("in", (Node("append" | "prepend") as s, Node("seq", (items,)))):
                a, b = s.args if s.op == "append" else s.args[::-1]
                if atom.free.isdisjoint(scope) and items.op != "setof":
                    yield lemma(f"items_of_{s.op}", a=a, b=b, c=items)


def _of_bounds(terms: list[Node]) -> Iterator[Node]:
    """Says that a set has a bound if a number at hand is one."""
    numbers = [written("0", INTEGER), *(t for t in terms if t.type == INTEGER and t.total)]
    for term, c in product(terms, numbers[:4]):
        if order := {"min": "m <= x", "max": "x <= m"}.get(term.op):
            is_a_bound = f"!x.(x : s => {order})"
            yield where_defined(written(f"{is_a_bound} => #m.({is_a_bound})", s=term.args[0], m=c))


def _is_closure_of(term: Node, r: Node) -> bool:
    return term.op in ("closure", "closure1") and term.args == (r,)


def _invariants(r: Node, claim: Node, terms: list[Node]) -> Iterator[Node]:
    """Yields relations that may hold between the ends of each path of `r`."""
    vertex = r.type.element.args[0]
    ranks = {t.args[0]: None for t in claim.walk() if t.op == "apply" and t.args[0] in terms}
    for f, order in product(ranks, ("<", ">", "<=", ">=")):
        if f.type.element.args == (vertex, INTEGER):
            yield written(f"{{x,y | x : dom(f) & y : dom(f) & f(x) {order} f(y)}}", r.type, f=f)
    yield from (t for t in terms if t.type == r.type and t != r and not _is_closure_of(t, r))
    for s in (t for t in terms if t.type == set_of(vertex)):
        yield written("{x,y | x : s => y : s}", r.type, s=s)
    if any(node.op == "iterate" for node in claim.walk()):
        yield written("UNION(n).(n >= 1 | iterate(r, n))", r.type, r=r)


def path_inductions(claim: Node, terms: list[Node]) -> Iterator[Node]:
    """States the induction principle of each closure, for each invariant at hand."""
    for r in (term.args[0] for term in terms if term.op in ("closure", "closure1")):
        yield from (lemma("closure_by_induction", a=r, b=b) for b in _invariants(r, claim, terms))


def _diagonals(claim: Node, terms: list[Node]) -> Iterator[Node]:
    """Gives Cantor's set a name, so that Z3 tries it."""
    for r in (t for t in terms if t.op == "id" and t.type.kind == "POW"):
        sides = r.type.element.args if r.type.element.kind == "*" else ()
        for place, pair in enumerate(("x |-> s", "s |-> x") if sides else ()):
            if sides[1 - place] == (sets := set_of(sides[place])):
                name = new_variable(f"?diagonal of {r.text}", sets, claim)
                yield written(f"d = {{x | #s.({pair} : r & x /: s)}}", d=name, r=r)


def _of_lambdas(terms: list[Node]) -> Iterator[Node]:
    """Says that their values exist, since Z3 looks for a set among those that it has met."""
    for f in (term for term in terms if term.op == "lambda" and term.total):
        if f.args[1].type.kind == "POW":
            exists = make("implies", f.args[0], written("#value.(value = e)", e=f.args[1]))
            yield binder("forall", variables_of(f), exists)


def facts_about(claim: Node) -> list[Node]:
    """Returns facts that are defined everywhere. Each is true, or defines a new name."""
    terms = ground_terms(claim)
    kinds = (
        _of_folds(terms), _of_insertions(terms), path_inductions(claim, terms),
        _diagonals(claim, terms), _of_lambdas(terms), _of_items(claim), _of_bounds(terms),
    )  # fmt: skip
    return list(dict.fromkeys(fact for facts in kinds for fact in islice(facts, _MOST_OF_A_KIND)))
