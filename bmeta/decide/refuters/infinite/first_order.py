"""Restates a formula about sets that are written out as one about integers, which Z3 can decide.

`{n | n > 0} : FIN(INTEGER)` becomes "some m bounds every n > 0", and a quantifier over the members
of `{A, B}` becomes one formula for A and one for B. Each step keeps the truth value of a well
defined formula, whatever its sets are.
"""

from bmeta.decide.refuters.infinite.closed_terms import is_flat
from bmeta.notation.building import bound_variables, dom, quantified, ran
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, conjunction, fresh_name, identifier, join, make, split
from bmeta.notation.types import BOOL, INTEGER, PRED
from bmeta.oracles.definedness import range_of
from bmeta.oracles.definitions import DEFINITIONS, applied
from bmeta.oracles.evaluation.meanings.relations import ARROWS
from bmeta.oracles.substitution import substitute

_TRUE = Node("btrue")
_SUBSETS: tuple[Op, ...] = ("pow", "pow1", "fin", "fin1")
_BOUNDED = "#m.(!x.(x : a => -m <= x & x <= m))"
# Of a function on integers: its range is finite if the points up to some bound give all of it.
_FEW_IMAGES = "#m.(!x.(x : dom(a) => #y.(y : dom(a) & -m <= y & y <= m & a(y) = a(x))))"
_INJECTIVE = "!(x,y).(x : dom(a) & y : dom(a) & a(x) = a(y) => x = y)"
_MEMBER_OF: dict[Op, str] = {
    "pow": "a <: b",
    "pow1": "a <: b & a /= {}",
    "fin1": "a : FIN(b) & a /= {}",
    "seq": "#n.(n >= 0 & a : 1..n --> b)",
    "seq1": "a : seq(b) & a /= {}",
    "iseq": "#n.(n >= 0 & a : 1..n >-> b)",
    "iseq1": "a : iseq(b) & a /= {}",
}
_OF_FAMILIES: dict[Op, str] = {"equal": "a <: b & b <: a", "subset": "!s.(s : a => s : b)"}
_UNFOLDED: tuple[Op, ...] = (
    "not_in", "not_equal", "not_subset", "strict_subset", "not_strict_subset", "union_of",
    "inter_of",
)  # fmt: skip
# What holds of b, the value of each of these terms with operand a, and of no other value.
_EXTREMES: dict[Op, str] = {
    "min": "b : a & !x.(x : a => b <= x)",
    "max": "b : a & !x.(x : a => x <= b)",
}


def _family_lambda(s: Node) -> Node | None:
    """Returns the lambda over one integer of which the set is the range, if there is one."""
    is_one = s.op == "ran" and s.args[0].op == "lambda" and s.args[0].bound_types == (INTEGER,)
    return s.args[0] if is_one else None


def _finite(s: Node) -> Node | None:
    """Returns a formula that says that the set is finite, if it knows one."""
    element = s.type.element
    if s.op == "extension" or element == BOOL or element.kind == "enumerated":
        return _TRUE
    if element == INTEGER:
        return applied(_BOUNDED, (s,))
    if s.op == "lambda":
        return _finite(range_of(s))
    if s.op in _SUBSETS:
        return _finite(s.args[0])
    if f := _family_lambda(s):
        return applied(_FEW_IMAGES, (f,))
    if element.kind == "*":
        left, right = _finite(dom(s)), _finite(ran(s))
        return left and right and make("and", left, right)
    return None


def _lambda_in_arrow(f: Node, arrows: Node) -> Node:
    arrow, (source, target) = ARROWS[arrows.op], arrows.args
    parts = [
        applied("dom(a) = b" if arrow.total else "dom(a) <: b", (f, source)),
        applied("!x.(x : dom(a) => a(x) : b)", (f, target)),
    ]
    if arrow.injective:
        parts.append(applied(_INJECTIVE, (f,)))
    if arrow.surjective:
        parts.append(applied("b <: ran(a)", (f, target)))
    return conjunction(parts)


def _membership(x: Node, s: Node) -> Node | None:
    if s.op == "fin" and (finite := _finite(x)):
        return make("and", make("subset", x, s.args[0]), finite)
    if s.op == "seq" and x.op == "sequence":
        return conjunction([make("in", item, s.args[0]) for item in x.args])
    if s.op in _MEMBER_OF:
        return applied(_MEMBER_OF[s.op], (x, s.args[0]))
    if s.op in ARROWS and x.op == "lambda":
        return _lambda_in_arrow(x, s)
    if is_flat(x.type):
        return None
    if f := _family_lambda(s):
        return applied("#n.(n : dom(b) & a = b(n))", (x, f))
    if s.op == "setof" and len(s.bound) == 1:
        return substitute(s.args[0], {s.bound[0]: x})
    if s.op in ("union", "inter", "difference"):
        left, right = (make("in", x, side) for side in s.args)
        right = make("not", right) if s.op == "difference" else right
        return make("or" if s.op == "union" else "and", left, right)
    return None


def _member_by_member(node: Node) -> Node | None:
    """Restates a quantifier over a family's members as one over their indexes, or as a list."""
    every, body = node.op == "forall", node.args[0]
    if every and body.op != "implies":
        return None
    guards = split("and", body.args[0] if every else body)
    for guard in (g for g in guards if g.op == "in" and g.args[1].free.isdisjoint(node.bound)):
        s, family = guard.args
        if s.op != "id" or s.text not in node.bound or is_flat(s.type):
            continue
        rest = conjunction([other for other in guards if other is not guard])
        rest = make("implies", rest, body.args[1]) if every else rest
        others = {name: t for name, t in bound_variables(node).items() if name != s.text}
        if family.op == "extension":
            cases = [
                quantified(node.op, others, substitute(rest, {s.text: m})) for m in family.args
            ]
            start = Node("btrue" if every else "bfalse")
            return join("and" if every else "or", [start, *cases])
        if f := _family_lambda(family):
            n = identifier(fresh_name("n", body.free.union(node.bound)), INTEGER)
            indexed, member = (substitute(arg, {f.bound[0]: n}) for arg in f.args)
            case = make("implies" if every else "and", indexed, substitute(rest, {s.text: member}))
            return quantified(node.op, {n.text: INTEGER, **others}, case)
    return None


def _described_term(node: Node) -> Node | None:
    """Finds a `min`, a `max` or an application among the operands, outside any binder."""
    for arg in node.args:
        if arg.bound or arg.type == PRED:
            continue
        if inner := _described_term(arg):
            return inner
        if arg.op in _EXTREMES or (arg.op == "apply" and is_flat(arg.type)):
            return arg
    return None


def _with_a_name_for(atom: Node, described: Node) -> Node:
    """Restates `f(x) < 3` as `#y.(x |-> y : f & y < 3)`."""
    y = identifier(fresh_name("y", atom.free), described.type)

    def named(node: Node) -> Node:
        if node == described:
            return y
        return node if node.bound or node.type == PRED else node.map(named)

    if described.op == "apply":
        f, x = described.args
        meaning = make("in", Node("pair", (x, y), type=f.type.element), f)
    else:
        meaning = applied(_EXTREMES[described.op], (described.args[0], y))
    return quantified("exists", {y.text: y.type}, make("and", meaning, atom.map(named)))


def _step(node: Node) -> Node | None:
    first = node.args[0] if node.args else node
    if node.op == "union_of" and first.op in _SUBSETS:
        return first.args[0]
    if node.op == "ran" and first.op == "sequence":
        return Node("extension", first.args, type=node.type)
    if node.op in _UNFOLDED:
        return applied(DEFINITIONS[node.op], node.args, node.type)
    if node.op in ("forall", "exists"):
        return _member_by_member(node)
    if node.op == "dom" and first.op == "lambda":
        return range_of(first)
    if node.op == "apply" and first.op == "lambda" and len(first.bound) == 1:
        return substitute(first.args[1], {first.bound[0]: node.args[1]})
    if node.op in _OF_FAMILIES and first.type.kind == "POW" and not is_flat(first.type.element):
        return applied(_OF_FAMILIES[node.op], node.args)
    if node.op == "in" and (restated := _membership(*node.args)):
        return restated
    if node.type == PRED and not node.bound and (described := _described_term(node)):
        return _with_a_name_for(node, described)
    return None


def first_order(node: Node) -> Node:
    """Restates the formula as far as it can. What is left, Z3 knows by its lemmas."""
    # A quantifier goes first, while its guard still shows the family that it ranges over.
    restated = _member_by_member(node) if node.op in ("forall", "exists") else None
    restated = restated or _step(node := node.map(first_order))
    return first_order(restated) if restated else node
