r"""States facts that reduce counts, sums and products to single elements and numbers.

Each is its weights at the few *points* that the claim names, together with a *rest*. For

    a : S => SIGMA(i).(i : S | (f <+ {a |-> v})(i)) = SIGMA(i).(i : S | f(i)) - f(a) + v

the sums are `v + rest1` and `f(a) + rest2`, and the rests are equal unless the weights differ at
some other element of S. The rests of counts are cut into the regions of a Venn diagram, as in the
decision procedure for Boolean algebra with Presburger arithmetic (BAPA).

Each fact holds wherever its measures are defined, whatever the points are.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from bmeta.decide.provers.tactics.measures import (
    Measure,
    aligned_place,
    apart,
    combined,
    count_of,
    measure_of,
    neutral,
    operands_at,
    variables_for,
)
from bmeta.decide.provers.tactics.steps import antecedents, consequent, defined_terms
from bmeta.decide.terms import binder, either, ground_terms, written
from bmeta.notation.building import number, tuple_of
from bmeta.notation.constructs import variables_of
from bmeta.notation.syntax import Node, conjunction, implication, make, with_scopes
from bmeta.notation.types import INTEGER, Type, pair_of, set_of
from bmeta.oracles.definedness import range_of

_MOST_POINTS, _MOST_SETS, _MOST_COMPARISONS = 6, 5, 30
_Points = dict[Type, list[Node]]
_Comparison = tuple[tuple[Measure, ...], tuple[Measure, ...]]


def _summands(node: Node, is_added: bool = True) -> Iterator[tuple[Node, bool]]:
    """Yields the terms of `left - right`, for a comparison of the two, each with its sign."""
    match node.op:
        case "add" | "not":
            for arg in node.args:
                yield from _summands(arg, is_added)
        case "subtract" | "equal" | "not_equal" | "less" | "at_most" | "greater" | "at_least":
            yield from _summands(node.args[0], is_added)
            yield from _summands(node.args[1], not is_added)
        case _:
            yield node, is_added


def defined_measures(claim: Node) -> list[Measure]:
    """Returns measures that are defined wherever the claim is and its antecedents hold.

    Sizes and multiples are taken only beside other measures, and intervals beside other counts.
    """
    defined = defined_terms(claim)
    terms = [term for term in defined if term.op in ("card", "SIGMA", "PI")]
    if terms:
        atoms = consequent(claim), *antecedents(claim)
        terms += [term for atom in atoms for term, _ in _summands(atom)]
    measures = list(filter(None, map(measure_of, dict.fromkeys(terms))))
    if any(m.term.op == "card" and m.element == INTEGER for m in measures):
        measures += [count_of(_length(term), term) for term in defined if term.op == "interval"]
    return measures


def _length(interval: Node) -> Node:
    low, high = interval.args
    return either(
        make("at_most", low, high), written("b + 1 - a", INTEGER, a=low, b=high), number(0)
    )


def _points_of(term: Node) -> Iterator[Node]:
    """Yields the values at which this term may make two weights differ."""
    match term:
        case Node("extension", members):
            yield from members
            yield from (member.args[0] for member in members if member.op == "pair")
        case Node("apply", (f, x)):
            yield aligned_place(f, x)
        case Node("in" | "not_in", (x, _)) if x.type != INTEGER:
            yield x
        case Node("first" | "tail", (s,)):
            yield aligned_place(s, number(1))
        case Node("prepend", (_, s)):
            yield aligned_place(s, number(0))
        case Node("last" | "front", (s,)):
            yield aligned_place(s, written("size(s)", INTEGER, s=s))
        case Node("append", (s, _)):
            yield aligned_place(s, written("size(s) + 1", INTEGER, s=s))
        case Node("sequence", items):
            yield from (number(place + 1) for place in range(len(items)))
        case Node("override", (f, Node("extension", pairs))):
            for x in (pair.args[0] for pair in pairs if pair.op == "pair"):
                yield from _old_value(f, x)
        case Node("dom_subtract", (Node("extension", members), f)):
            for x in members:
                yield from _old_value(f, x)


def _old_value(f: Node, x: Node) -> tuple[Node, Node]:
    value = written("f(x)", f.type.element.args[1], f=f, x=x)
    return value, tuple_of([x, value])


def _named_points(claim: Node, element: Type) -> dict[Node, Node]:
    """Gives each point a new name, so that no fact is undefined because a point is."""
    ground = [node for node, scope in with_scopes(claim) if node.free.isdisjoint(scope)]
    found = [point for term in ground for point in _points_of(term)]
    if element == INTEGER:
        found += [end for term in ground if term.op == "interval" for end in term.args[::-1]]
        found += [term.args[0] for term in ground if term.op in ("in", "not_in")]
    else:
        found += [term for term in ground if term.op in ("id", "pair")]
    points = [point for point in dict.fromkeys(found) if point.type == element]
    return {
        tuple_of(variables_for(element, f"?point {place} of {element}")): point
        for place, point in enumerate(points[:_MOST_POINTS])
    }


def _at_each(points: Sequence[Node], measure: Measure, weight: Node) -> list[Node]:
    """Returns the weight at each point, but neutral at one that equals an earlier point."""
    return [
        either(conjunction(apart(p, points[:place])), measure.at(weight, p), neutral(measure.op))
        for place, p in enumerate(points)
    ]


def _points_and_rest(measure: Measure, points: Sequence[Node]) -> Node:
    parts = [measure.without(points), *_at_each(points, measure, measure.weight)]
    return make("equal", measure.term, combined(measure.op, parts))


def _regions(counts: Sequence[Measure], points: Sequence[Node]) -> Iterator[Node]:
    """Says that each rest is the sum of its regions, and that only an empty region counts 0."""
    sizes: dict[tuple[bool, ...], Node] = {}
    for region in filter(any, product((True, False), repeat=len(counts))):
        conditions = apart(counts[0].x, points)
        for count, is_inside in zip(counts, region, strict=True):
            conditions.append(count.support if is_inside else make("not", count.support))
        variables, condition = counts[0].variables, conjunction(conditions)
        size = sizes[region] = binder("SIGMA", variables, condition, number(1), result=INTEGER)
        yield make("at_least", size, number(0))
        yield make("iff", make("greater", size, number(0)), binder("exists", variables, condition))
    for place, count in enumerate(counts):
        inside = [size for region, size in sizes.items() if region[place]]
        yield make("equal", count.without(points), combined("SIGMA", inside))


def _monotonicity(
    comparison: _Comparison, points: Sequence[Node], strictly: bool
) -> Iterator[Node]:
    """Says that the rests compare as their weights do at every other value."""
    first = (comparison[0] or comparison[1])[0]
    a, b = (combined(first.op, [m.weight for m in side]) for side in comparison)
    rest_a, rest_b = (combined(first.op, [m.without(points) for m in side]) for side in comparison)

    def of_the_weights(order: str) -> Node:
        here = implication([*apart(first.x, points), written(order, a=a, b=b)])
        return binder("forall", first.variables, here)

    if first.op == "SIGMA":
        orders = ["a <= b", "b <= a"]
    elif comparison[1]:
        orders = ["a = b", "0 <= a & a <= b", "0 <= b & b <= a"]
    else:
        orders = ["a = 1", "a /= 0", "0 <= a", "1 <= a"]
    for order in orders:
        conclusions = [written(order, a=rest_a, b=rest_b)]
        if strictly and first.op == "SIGMA":
            conclusions.append(
                implication([make("equal", rest_a, rest_b), of_the_weights("a = b")])
            )
        yield implication([of_the_weights(order), conjunction(conclusions)])


def _comparisons(claim: Node, measures: list[Measure], widely: bool) -> Iterator[_Comparison]:
    """Yields those that the claim makes, and each measure alone; `widely`, any two or three."""
    sums = {measure.term: measure for measure in measures if measure.op == "SIGMA"}
    for atom in (consequent(claim), *antecedents(claim)):
        signed = [(sums[term], is_added) for term, is_added in _summands(atom) if term in sums]
        yield tuple(m for m, plus in signed if plus), tuple(m for m, plus in signed if not plus)
    yield from (((measure,), ()) for measure in measures)
    if widely:
        yield from (((a,), (b,)) for a, b in combinations(measures, 2))
        for whole in measures:
            others = [measure for measure in measures if measure != whole]
            yield from (((whole,), two) for two in combinations(others, 2))


def _links(source: Type, target: Type, claim: Node) -> Iterator[Node]:
    """Yields the relations that may pair off two sets: those of the claim, and projections."""
    wanted = set_of(pair_of(source, target))
    for r in (term for term in ground_terms(claim) if term.op == "id"):
        if r.type == wanted:
            yield r
        if r.type == set_of(pair_of(target, source)):
            yield written("r~", wanted, r=r)
    for side, pair in enumerate(("x |-> y", "y |-> x")):
        if source.kind == "*" and source.args[side] == target:
            yield written(f"{{p,x | #y.(p = {pair})}}", wanted)
        if target.kind == "*" and target.args[side] == source:
            yield written(f"{{x,p | #y.(p = {pair})}}", wanted)


def _injects(r: Node, a: Node, b: Node) -> Node:
    """Says that `r` gives each member of `a` a member of `b`, all to itself."""
    return written(
        "!x.(x : a => #y.(y : b & x |-> y : r))"
        " & !(x,w,y).(x : a & w : a & y : b & x |-> y : r & w |-> y : r => x = w)",
        a=a,
        b=b,
        r=r,
    )


def _pigeonhole(r: Node, source: Measure, target: Measure, points: _Points) -> Node:
    """Says that an injection needs room for its source, but for the points that it leaves out."""
    a, b = source.members(), target.members()
    lacks_an_image = written("x : a - r~[b]", x=source.x, a=a, b=b, r=r)
    is_missed = written("y : b - r[a]", y=target.x, a=a, b=b, r=r)

    def less(measure: Measure, is_left_out: Node) -> Node:
        weights = _at_each(
            points[measure.element], measure, either(is_left_out, number(1), number(0))
        )
        return written("n - m", INTEGER, n=measure.term, m=combined("SIGMA", weights))

    is_a_point = make("not", conjunction(apart(source.x, points[source.element])))
    is_kept = make("not", make("and", is_a_point, lacks_an_image))
    kept = source._replace(support=make("and", source.support, is_kept)).members()
    fits = make("at_most", less(source, lacks_an_image), less(target, is_missed))
    return implication([_injects(r, kept, b), fits])


def _reindexing(r: Node, source: Measure, target: Measure) -> Node:
    """Says that two sums, or two products, are equal if `r` pairs off their terms."""
    back = written("r~", set_of(pair_of(target.element, source.element)), r=r)
    others = variables_for(target.element, "?image")
    y = tuple_of(others)
    paired = [source.support, target.at(target.support, y), make("in", tuple_of([source.x, y]), r)]
    alike = implication([*paired, make("equal", source.weight, target.at(target.weight, y))])
    a, b = source.members(), target.members()
    premises = [_injects(r, a, b), _injects(back, b, a)]
    premises.append(binder("forall", [*source.variables, *others], alike))
    return implication([*premises, make("equal", source.term, target.term)])


class Counting:
    """States facts about some measures of a claim. `definitions` say what the points are."""

    def __init__(self, claim: Node, measures: Sequence[Measure]) -> None:
        self.claim, self.measures = claim, list(dict.fromkeys(measures))
        named = {m.element: _named_points(claim, m.element) for m in measures}
        self.points = {element: list(names) for element, names in named.items()}
        self.definitions = [
            make("equal", *pair) for names in named.values() for pair in names.items()
        ]

    def decompositions(self, widely: bool = False, strictly: bool = False) -> Iterator[Node]:
        """Takes the points out of each measure, and relates the rests.

        `strictly` adds that two sums, compared term by term, are equal only if all their terms are.
        """
        for op, element in dict.fromkeys((m.op, m.element) for m in self.measures):
            alike = [m for m in self.measures if (m.op, m.element) == (op, element)]
            points = self.points[element]
            yield from (_points_and_rest(measure, points) for measure in alike)
            in_regions = [measure for measure in alike if measure.is_a_count][:_MOST_SETS]
            yield from _regions(in_regions, points)
            comparisons = dict.fromkeys(_comparisons(self.claim, alike, widely))
            needed = [c for c in comparisons if not all(m in in_regions for m in c[0] + c[1])]
            for comparison in needed[:_MOST_COMPARISONS]:
                yield from _monotonicity(comparison, points, strictly)

    def pairings(self) -> Iterator[Node]:
        """Relates each two measures along the relations between their elements."""
        counts = [measure for measure in self.measures if measure.is_a_count]
        for source, target in permutations(counts, 2):
            for r in _links(source.element, target.element, self.claim):
                yield _pigeonhole(r, source, target, self.points)
        folds = [measure for measure in self.measures if measure.term.bound]
        for source, target in combinations(folds, 2):
            for r in _links(source.element, target.element, self.claim):
                if source.op == target.op:
                    yield _reindexing(r, source, target)


def count_of_range(total: Node) -> Measure:
    """Returns the number of terms of a SIGMA, under the name that a claim would give it."""
    match total.args[0]:
        case Node("in", (x, s)) if x == tuple_of(variables_of(total)) and s.free.isdisjoint(
            total.bound
        ):
            members = s
        case _:
            members = range_of(total)
    return count_of(written("card(s)", INTEGER, s=members), members)


def mean_facts(total: Node) -> Iterator[Node]:
    """Says that a SIGMA has a term at or above its mean, and one at or below it."""
    count = count_of_range(total).term
    variables = variables_for(range_of(total).type.element, "?term")
    condition, term = operands_at(total, tuple_of(variables))
    for order in ("s <= n * e", "n * e <= s"):
        reaches = make("and", condition, written(order, s=total, n=count, e=term))
        is_empty = written("n = 0 & s = 0", n=count, s=total)
        yield make("or", is_empty, binder("exists", variables, reaches))
    match count.args[0]:
        case Node("interval") as interval:
            yield make("equal", count, _length(interval))
        case Node("dom", (s,)) if s.type.element.args[0] == INTEGER:
            yield written("sequence(s) => n = size(s)", s=s, n=count)
