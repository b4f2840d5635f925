"""Restates a claim about sequences and functions that are made of others in terms of those.

    (s <- e)(i)              if i <= size(s) then s(i) else e
    size(tail(s))            size(s) - 1
    (f <+ {a |-> e})(x)      if x : {a} then e else f(x)

Each new term has the value of the old one, wherever that is defined. In the last, `f` itself need
not be a function. But x then has one image, and Z3 reads `f(x)` as some image of x.
"""

from collections.abc import Collection, Iterator
from itertools import combinations

from bmeta.decide.provers.tactics.steps import antecedents, defined_terms
from bmeta.decide.terms import either, ground_terms, replaced, written
from bmeta.notation.building import number, tuple_of
from bmeta.notation.operators import ARROWS, OPERATORS, Op
from bmeta.notation.syntax import Node, conjunction, implication, make, split
from bmeta.notation.types import INTEGER, PRED, Type
from bmeta.oracles.definitions import applied

_MOST_CASES = 8  # a longer table is left as it is
_MOST_SPLICES = 3  # each doubles the size of a term
# `a` and `b` are the operands of the sequence, `i` is a place in it, and `t` is a set of items.
_SIZES: dict[Op, str] = {
    "append": "size(a) + 1", "prepend": "size(b) + 1", "concat": "size(a) + size(b)",
    "front": "size(a) - 1", "tail": "size(a) - 1", "take": "b", "drop": "size(a) - b",
    "rev": "size(a)",
}  # fmt: skip
_ITEMS: dict[Op, str] = {
    "front": "a(i)", "tail": "a(i + 1)", "take": "a(i)", "drop": "a(i + b)",
    "rev": "a(size(a) + 1 - i)",
}  # fmt: skip
_ITEMS_BY_CASE: dict[Op, tuple[str, str, str]] = {
    "append": ("i <= size(a)", "a(i)", "b"),
    "prepend": ("i = 1", "a", "b(i - 1)"),
    "concat": ("i <= size(a)", "a(i)", "b(i - size(a))"),
}
_RANGES: dict[Op, str] = {
    "append": r"ran(a) \/ {b}",
    "prepend": r"{a} \/ ran(b)",
    "concat": r"ran(a) \/ ran(b)",
    "rev": "ran(a)",
    "front": "{y | #i.(i : 1..size(a) - 1 & a(i) = y)}",
    "tail": "{y | #i.(i : 2..size(a) & a(i) = y)}",
    "take": "{y | #i.(i : 1..b & a(i) = y)}",
    "drop": "{y | #i.(i : b + 1..size(a) & a(i) = y)}",
}
# These spare Z3 the guess of a shifted place.
_INJECTIVE_BY_PARTS: dict[Op, str] = {
    "append": "a : iseq(t) & b : t - ran(a)",
    "prepend": "b : iseq(t) & a : t - ran(b)",
    "concat": r"a : iseq(t) & b : iseq(t) & ran(a) /\ ran(b) = {}",
    "rev": "a : iseq(t)",
}
_FAMILIES: dict[Op, str] = {
    "seq": "ran(s) <: t",
    "seq1": "size(s) > 0 & s : seq(t)",
    "iseq": "s : seq(t) & !(i,j).(i : dom(s) & j : dom(s) & s(i) = s(j) => i = j)",
    "iseq1": "size(s) > 0 & s : iseq(t)",
    "perm": "s : iseq(t) & t <: ran(s)",
}


def _of_operands(text: str, result: Type, s: Node, **parts: Node) -> Node:
    return written(text, result, a=s.args[0], b=s.args[-1], **parts)


def _item(s: Node, i: Node) -> Node:
    t = s.type.element.args[1]
    if s.op in _ITEMS:
        return _of_operands(_ITEMS[s.op], t, s, i=i)
    condition, *branches = _ITEMS_BY_CASE[s.op]
    then, otherwise = (_of_operands(branch, t, s, i=i) for branch in branches)
    return either(_of_operands(condition, PRED, s, i=i), then, otherwise)


def _value(f: Node, x: Node) -> Node | None:
    """Returns the only image of x, in terms of the operands of `f`."""

    def at(g: Node) -> Node:
        return written("g(x)", g.type.element.args[1], g=g, x=x)

    match f:
        case Node("override" | "union", (old, new)):
            return either(written("x : dom(g)", x=x, g=new), at(new), at(old))
        case Node("sequence", items) if 0 < len(items) <= _MOST_CASES:
            pairs = [tuple_of([number(place), e]) for place, e in enumerate(items, 1)]
            return at(Node("extension", tuple(pairs), type=f.type))
        case Node("dom_restrict" | "dom_subtract", (_, whole)):
            return at(whole)
        case Node("product", (_, Node("extension", (e,)))) | Node(
            "extension", (Node("pair", (_, e)),)
        ):
            return e
        case Node("extension", (Node("pair", (key, e)), *others)) if len(others) < _MOST_CASES:
            return either(make("equal", x, key), e, at(f.with_args(others)))
    return _item(f, x) if f.op in _SIZES else None


def _unfolded(node: Node) -> Node | None:
    match node:
        case Node("first", (s,)):
            return written("s(1)", node.type, s=s)
        case Node("last", (s,)):
            return written("s(size(s))", node.type, s=s)
        case Node("size", (s,)) if s.op in _SIZES:
            return _of_operands(_SIZES[s.op], INTEGER, s)
        case Node("dom", (s,)) if s.op in _SIZES:
            return written("1..size(s)", node.type, s=s)
        case Node("ran", (s,)) if s.op in _SIZES:
            return _of_operands(_RANGES[s.op], node.type, s)
        case Node("apply", (f, x)):
            return _value(f, x)
        case Node("image", (Node("inverse", (s,)), t)) if s.op in _SIZES:
            return written("{i | i : dom(s) & s(i) : t}", node.type, s=s, t=t)
        case Node("in", (s, Node("iseq", (t,)))) if s.op in _INJECTIVE_BY_PARTS:
            return _of_operands(_INJECTIVE_BY_PARTS[s.op], PRED, s, t=t)
        case Node("in", (s, family)) if s.op in _SIZES and family.op in _FAMILIES:
            return written(_FAMILIES[family.op], s=s, t=family.args[0])
    return None


def by_items(node: Node) -> Node:
    """Unfolds each item, size, domain and range of a composite, from the outside in."""
    unfolded = _unfolded(node)
    return by_items(unfolded) if unfolded else node.map(by_items)


def is_composite(s: Node) -> bool:
    return s.op in _SIZES or _is_an_update(s)


def _is_declared(s: Node, families: Collection[Op], claim: Node) -> bool:
    memberships = (fact.args for fact in antecedents(claim) if fact.op == "in")
    return any(x == s and family.op in families for x, family in memberships)


def _is_a_sequence(s: Node, claim: Node) -> bool:
    """Tells whether `s` plainly is one, wherever it is defined and the antecedents hold."""
    return s.op in _SIZES or _is_declared(s, _FAMILIES, claim)


def _is_a_function(f: Node, claim: Node) -> bool:
    match f:
        case Node("dom_restrict" | "dom_subtract", (_, g)) | Node(
            "ran_restrict" | "ran_subtract", (g, _)
        ):
            return _is_a_function(g, claim)
        case Node("override", (g, Node("extension", (_,)))):
            return _is_a_function(g, claim)
    return _is_a_sequence(f, claim) or _is_declared(f, ARROWS.keys() - {"relations"}, claim)


def with_operands_defined(claim: Node) -> Node:
    """Assumes what `min`, `max` and the operators on sequences need, which may go unsaid."""
    needed = []
    for term in defined_terms(claim):
        if term.op in (*_SIZES, "size", "first", "last", "min", "max"):
            needed += split("and", applied(OPERATORS[term.op].defined_if, term.args))
    news = [c for c in needed if c.args[-1].op != "seq" or not _is_a_sequence(c.args[0], claim)]
    return implication([*dict.fromkeys(news), claim])


def with_places_counted(claim: Node) -> Node:
    """Counts a function's places rather than its pairs, since sums and shifts are over places."""
    for term in ground_terms(claim):
        match term:
            case Node("card", (Node("ran_restrict", (f, t)),)) if _is_a_function(f, claim):
                claim = replaced(claim, term, written("card(f~[t])", INTEGER, f=f, t=t))
            case Node("card", (f,)) if _is_a_function(f, claim):
                claim = replaced(claim, term, written("card(dom(f))", INTEGER, f=f))
    return claim


def _is_an_update(term: Node) -> bool:
    match term:
        case Node("override", (s, Node("extension", pairs))) if s.type.element.args[0] == INTEGER:
            return all(pair.op == "pair" for pair in pairs)
    return False


def _stays_a_sequence(update: Node) -> Iterator[Node]:
    """Yields conditions under which an update is its pairs put into a sequence, one by one."""
    s, pairs = update.args[0], update.args[1].args
    if not _is_an_update(s):
        yield written("sequence(s)", s=s)
    yield from (written("k : dom(s)", k=pair.args[0], s=s) for pair in pairs)
    for p, q in combinations(pairs, 2):
        yield written("k = l => p = q", k=p.args[0], l=q.args[0], p=p, q=q)


def with_updates_spliced(claim: Node) -> Node | None:
    r"""Returns a stronger claim, with `((s /|\ k - 1) <- e) ^ (s \|/ k)` for `s <+ {k |-> e}`."""
    updates = [term for term in ground_terms(claim) if _is_an_update(term)]
    if not 0 < sum(len(update.args[1].args) for update in updates) <= _MOST_SPLICES:
        return None
    needed = [condition for update in updates for condition in _stays_a_sequence(update)]
    spliced = claim
    for update in reversed(updates):
        s = update.args[0]
        for k, e in (pair.args for pair in update.args[1].args):
            s = written(r"((s /|\ (k - 1)) <- e) ^ (s \|/ k)", s.type, s=s, k=k, e=e)
        spliced = replaced(spliced, update, s)
    return make("and", implication([*antecedents(claim), conjunction(needed)]), spliced)
