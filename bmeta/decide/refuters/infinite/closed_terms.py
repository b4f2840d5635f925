"""The closed terms that are tried as values, by type, the plainest first. All are well defined."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

from bmeta.notation.building import dom, inverse, is_relation, number, pair, ran
from bmeta.notation.syntax import Node
from bmeta.notation.types import BOOL, INTEGER, PRED, Type, pair_of, set_of
from bmeta.oracles.definitions import applied

INTEGERS, RELATION = set_of(INTEGER), set_of(pair_of(INTEGER, INTEGER))

_SCALARS = {INTEGER: ("0", "1", "-1", "2"), BOOL: ("TRUE", "FALSE"), PRED: ("btrue", "bfalse")}
_SETS = (
    "NATURAL", "{}", "{0}", "INTEGER", "NATURAL1", "{n | n <= 0}", "{n | n >= 0 & n mod 2 = 0}",
    "{n | n >= 0 & n mod 2 = 1}", "{n | n < 0}", "{1}", "{0, 1}", "INTEGER - {0}",
    "{n | n >= 0 & n mod 3 = 0}",
)  # fmt: skip
_IMAGES_OF_N = ("n + 1", "n", "0", "n - 1", "2 * n", "n / 2", "-n", "2 * n + 1", "1", "n + 2")
_RELATIONS = (
    "{0 |-> 0} \\/ %n.(n : NATURAL1 | n - 1)",
    "%n.(n : NATURAL1 | n - 1)",
    "{m,n | 0 <= m & m < n}",
    "{m,n | 0 <= n & n < m}",
    "{m,n | 0 <= m & m <= n}",
    "{m,n | 0 <= n & n <= m}",
    "{m,n | m < n}",
    "{m,n | m <= n}",
    "{m,n | m /= n}",
    "%n.(n : NATURAL | n mod 2)",
    "%n.(n >= 0 & n mod 2 = 0 | n / 2)",
    "%n.(n >= 0 & n mod 2 = 0 | n + 1) \\/ %n.(n >= 0 & n mod 2 = 1 | n - 1)",
    "%n.(n : NATURAL | n) \\/ %n.(n < 0 | -n)",
    "%n.(n : NATURAL | 2 * n) \\/ %n.(n < 0 | -2 * n - 1)",
    "%n.(n >= 0 & n mod 2 = 0 | n / 2) \\/ %n.(n >= 0 & n mod 2 = 1 | -1 - n / 2)",
    "{m,n | 0 <= n & m = n / 2}",
    "{m,n | 0 <= m & (n = m or n = m + 1)}",
    "{0 |-> 1}",
)
_TESTS_OF_N = ("bool(n = 0)", "bool(n / 2 * 2 = n)", "TRUE")
_SETS_OF_N = ("{n}", "{k | k >= n}", "0..n", "NATURAL - {n}")
_FROM_PAIRS = {
    pair_of(INTEGER, INTEGER): [
        f"%(m,n).(m : NATURAL & n : NATURAL | {image})" for image in ("m", "n", "m + n")
    ],
    pair_of(INTEGER, BOOL): [
        "%(n,t).(n : NATURAL & t = TRUE | 2 * n) \\/ %(n,t).(n : NATURAL & t = FALSE | 2 * n + 1)"
    ],
}
_MOST_OF_A_PART, _BEFORE_THE_DERIVED = 4, 5


def is_flat(t: Type) -> bool:
    """Tells whether no value of the type is, or holds, a set."""
    return t.kind != "POW" and all(map(is_flat, t.args))


def _varying_with_n(t: Type) -> Sequence[str]:
    """Returns the texts of some terms of the type that depend on the integer n."""
    if t.kind == "*":
        left, right = (_varying_with_n(part)[:1] for part in t.args)
        both = [f"({x} |-> {y})" for x in left for y in right]
        return [*both, "(n |-> 0)", "(0 |-> n)"] if t == RELATION.element else both
    if t.kind == "POW" and t != INTEGERS:
        return [f"{{{text}}}" for text in _varying_with_n(t.element)[:2]]
    return {INTEGER: ["n"], INTEGERS: _SETS_OF_N, BOOL: _TESTS_OF_N}.get(t, [])


def _maps(t: Type, domains: Sequence[Node]) -> Iterator[Node]:
    """Yields functions of the type from each of these sets of integers."""
    images = _IMAGES_OF_N if t == RELATION else _varying_with_n(t.element.args[1])
    return (
        applied(f"%n.(n : a | {image})", (domain,), t) for domain in domains for image in images
    )


def _relations(t: Type, domains: Sequence[Node]) -> Iterator[Node]:
    source, target = t.element.args
    if source == INTEGER:
        yield from _maps(t, domains[:1])
    yield Node("extension", type=t)
    lefts, rights = (values_of(set_of(part))[:_MOST_OF_A_PART] for part in (source, target))
    for left in lefts:
        for right in rights:
            if all(side.args or side.op != "extension" for side in (left, right)):
                yield Node("product", (left, right), type=t)
    if t == RELATION:
        yield from (applied(text, (), t) for text in _RELATIONS)
    elif target == INTEGER and source in _FROM_PAIRS:
        yield from (applied(text, (), t) for text in _FROM_PAIRS[source])
    elif source == INTEGER and target in _FROM_PAIRS:
        backward_type = set_of(pair_of(target, source))
        yield from (
            applied("a~", (applied(text, (), backward_type),), t) for text in _FROM_PAIRS[target]
        )
    elif target == INTEGER:
        backward = _maps(set_of(pair_of(target, source)), domains[:1])
        yield from map(inverse, backward)
    if source == INTEGER:
        items = values_of(target)[:2]
        yield from (Node("sequence", tuple(items[:n]), type=t) for n in range(1, len(items) + 1))
        yield from _maps(t, domains[1:])


def _subsets_of(s: Node) -> list[Node]:
    return [Node("pow", (s,), type=set_of(s.type)), Node("fin", (s,), type=set_of(s.type))]


def _other_sets(t: Type) -> Iterator[Node]:
    members = values_of(t.element)
    yield from (Node("extension", (member,), type=t) for member in members[:1])
    yield Node("extension", type=t)
    if t.element.kind == "POW":
        for text in _varying_with_n(t.element):
            yield applied(f"ran(%n.(n : NATURAL | {text}))", (), t)
        for s in members[:1]:
            yield from _subsets_of(s)
    yield from (Node("extension", (member,), type=t) for member in members[1:_MOST_OF_A_PART])
    yield from (Node("extension", (members[0], other), type=t) for other in members[1:6])
    if len(members) >= 8:
        yield Node("extension", tuple(members[6:8]), type=t)


def _values(t: Type, domains: Sequence[Node]) -> Iterator[Node]:
    if t in _SCALARS or t == INTEGERS:
        yield from (applied(text, (), t) for text in _SCALARS.get(t, _SETS))
    elif t.kind == "enumerated":
        yield from (Node("element", text=label, type=t) for label in t.labels)
    elif t.kind == "*":
        lefts, rights = (values_of(part)[:_MOST_OF_A_PART] for part in t.args)
        yield from (pair(x, y) for x in lefts for y in rights)
    elif is_relation(t):
        usual = [applied(text, (), INTEGERS) for text in ("NATURAL", "INTEGER")]
        yield from _relations(t, list(dict.fromkeys([*domains, *usual])))
    elif t.kind == "POW":
        yield from _other_sets(t)


@cache
def values_of(t: Type) -> Sequence[Node]:
    """Returns the terms to try. Strings, records, BIG and deferred sets have none."""
    return tuple(dict.fromkeys(_values(t, ())))


def _derived(t: Type, chosen: Sequence[Node]) -> Iterator[Node]:
    for value in chosen:
        if value.type.kind != "POW":
            continue
        if (element := value.type.element).kind == "*":
            yield from (s for s in (dom(value), ran(value), inverse(value)) if s.type == t)
        elif element == t and t.kind == "POW":
            yield Node("union_of", (value,), type=t)
        elif t == set_of(value.type):
            yield from _subsets_of(value)


def candidates(t: Type, chosen: Sequence[Node], numbers: Sequence[int]) -> Sequence[Node]:
    """Returns the terms to try, given the values `chosen` so far and the rule's `numbers`."""
    domains = [value for value in chosen if value.type == INTEGERS]
    plain = _values(t, domains[:2]) if is_relation(t) and domains else iter(values_of(t))
    found = [*islice(plain, _BEFORE_THE_DERIVED), *_derived(t, chosen), *plain]
    near = [number(n + step) for n in numbers for step in (0, 1, -1)]
    if t == INTEGER:
        found += near
    elif t == INTEGERS:
        found += [applied(s, (n,), t) for n in near for s in ("{n | n >= a}", "{n | n <= a}")]
    return tuple(dict.fromkeys(found))
