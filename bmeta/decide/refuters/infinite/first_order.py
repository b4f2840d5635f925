"""Restates a formula about sets that are written out as one about integers, which Z3 can decide.

`{n | n > 0} : FIN(INTEGER)` becomes "some m bounds every n > 0", and a quantifier over the members
of `{A, B}` becomes one formula for A and one for B. Each step keeps the truth value of a well
defined formula, whatever its sets are.
"""

from functools import reduce

from bmeta.decide.refuters.infinite.closed_terms import is_flat, term
from bmeta.notation.syntax import Node, conjunction, fresh_name, identifier, make, split
from bmeta.notation.types import BOOL, INTEGER, PRED, set_of
from bmeta.oracles.definedness import range_of
from bmeta.oracles.definitions import DEFINITIONS
from bmeta.oracles.evaluation.meanings.relations import ARROWS
from bmeta.oracles.substitution import substitute

_TRUE = Node("btrue")
_SUBSETS = ("pow", "pow1", "fin", "fin1")
_BOUNDED = "#m.(!x.(x : a => -m <= x & x <= m))"
# Of a function on integers: its range is finite if the points up to some bound give all of it.
_FEW_IMAGES = "#m.(!x.(x : dom(a) => #y.(y : dom(a) & -m <= y & y <= m & a(y) = a(x))))"
_INJECTIVE = "!(x,y).(x : dom(a) & y : dom(a) & a(x) = a(y) => x = y)"
_MEMBER_OF = {
    "pow": "a <: b",
    "pow1": "a <: b & a /= {}",
    "fin1": "a : FIN(b) & a /= {}",
    "seq": "#n.(n >= 0 & a : 1..n --> b)",
    "seq1": "a : seq(b) & a /= {}",
    "iseq": "#n.(n >= 0 & a : 1..n >-> b)",
    "iseq1": "a : iseq(b) & a /= {}",
}
_OF_FAMILIES = {"equal": "a <: b & b <: a", "subset": "!s.(s : a => s : b)"}
_UNFOLDED = (
    "not_in", "not_equal", "not_subset", "strict_subset", "not_strict_subset", "union_of",
    "inter_of",
)  # fmt: skip
# What holds of b, the value of each of these terms with operand a, and of no other value.
_EXTREMES = {"min": "b : a & !x.(x : a => b <= x)", "max": "b : a & !x.(x : a => x <= b)"}


def _family_lambda(s: Node) -> Node | None:
    """The lambda over one integer of which the set is the range."""
    is_one = s.op == "ran" and s.args[0].op == "lambda" and s.args[0].bound_types == (INTEGER,)
    return s.args[0] if is_one else None


def _finite(s: Node) -> Node | None:
    """A formula that says that the set is finite."""
    element = s.type.element
    if s.op == "extension" or element == BOOL or element.kind == "enumerated":
        return _TRUE
    if element == INTEGER:
        return term(_BOUNDED, PRED, s)
    if s.op == "lambda":
        return _finite(range_of(s))
    if s.op in _SUBSETS:
        return _finite(s.args[0])
    if f := _family_lambda(s):
        return term(_FEW_IMAGES, PRED, f)
    if element.kind == "*":
        sides = zip(("dom", "ran"), element.args, strict=True)
        left, right = (_finite(Node(op, (s,), type=set_of(t))) for op, t in sides)
        return left and right and make("and", left, right)
    return None


def _lambda_in_arrow(f: Node, arrows: Node) -> Node:
    arrow, (source, target) = ARROWS[arrows.op], arrows.args
    parts = [
        term("dom(a) = b" if getattr(arrow, "total", 0) else "dom(a) <: b", PRED, f, source),
        term("!x.(x : dom(a) => a(x) : b)", PRED, f, target),
    ]
    parts += [term(_INJECTIVE, PRED, f)] * getattr(arrow, "injective", 0)
    parts += [term("b <: ran(a)", PRED, f, target)] * getattr(arrow, "surjective", 0)
    return conjunction(parts)


def _membership(x: Node, s: Node) -> Node | None:
    if s.op == "fin" and (finite := _finite(x)):
        return make("and", make("subset", x, s.args[0]), finite)
    if s.op == "seq" and x.op == "sequence":
        return conjunction([make("in", item, s.args[0]) for item in x.args])
    if s.op in _MEMBER_OF:
        return term(_MEMBER_OF[s.op], PRED, x, s.args[0])
    if s.op in ARROWS and x.op == "lambda":
        return _lambda_in_arrow(x, s)
    if is_flat(x.type):
        return None
    if f := _family_lambda(s):
        return term("#n.(n : dom(b) & a = b(n))", PRED, x, f)
    if s.op == "setof" and len(s.bound) == 1:
        return substitute(s.args[0], {s.bound[0]: x})
    if s.op in ("union", "inter", "difference"):
        left, right = (make("in", x, side) for side in s.args)
        right = make("not", right) if s.op == "difference" else right
        return make("or" if s.op == "union" else "and", left, right)
    return None


def _bound(op: str, variables: dict[str, Node], body: Node) -> Node:
    types = tuple([x.type for x in variables.values()])
    return Node(op, (body,), bound=tuple(variables), bound_types=types) if variables else body


def _member_by_member(node: Node) -> Node | None:
    """A quantifier over the members of a family, as one over their indexes or as a list."""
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
        pairs = zip(node.bound, node.bound_types, strict=True)
        others = {name: identifier(name, t) for name, t in pairs if name != s.text}
        if family.op == "extension":
            cases = [_bound(node.op, others, substitute(rest, {s.text: m})) for m in family.args]
            start = Node("btrue" if every else "bfalse")
            return reduce(lambda a, b: make("and" if every else "or", a, b), cases, start)
        if f := _family_lambda(family):
            n = identifier(fresh_name("n", body.free.union(node.bound)), INTEGER)
            indexed, member = (substitute(arg, {f.bound[0]: n}) for arg in f.args)
            case = make("implies" if every else "and", indexed, substitute(rest, {s.text: member}))
            return _bound(node.op, {n.text: n, **others}, case)
    return None


def _described_term(node: Node) -> Node | None:
    """A `min`, a `max` or an application among the operands, outside any binder."""
    for arg in node.args:
        if arg.bound or arg.type == PRED:
            continue
        if inner := _described_term(arg):
            return inner
        if arg.op in _EXTREMES or (arg.op == "apply" and is_flat(arg.type)):
            return arg
    return None


def _with_a_name_for(atom: Node, described: Node) -> Node:
    """`f(x) < 3` as `#y.(x |-> y : f & y < 3)`."""
    y = identifier(fresh_name("y", atom.free), described.type)

    def named(node: Node) -> Node:
        if node == described:
            return y
        return node if node.bound or node.type == PRED else node.map(named)

    if described.op == "apply":
        f, x = described.args
        meaning = make("in", Node("pair", (x, y), type=f.type.element), f)
    else:
        meaning = term(_EXTREMES[described.op], PRED, described.args[0], y)
    return _bound("exists", {y.text: y}, make("and", meaning, atom.map(named)))


def _step(node: Node) -> Node | None:
    first = node.args[0] if node.args else node
    if node.op == "union_of" and first.op in _SUBSETS:
        return first.args[0]
    if node.op == "ran" and first.op == "sequence":
        return Node("extension", first.args, type=node.type)
    if node.op in _UNFOLDED:
        return term(DEFINITIONS[node.op], node.type, *node.args)
    if node.op in ("forall", "exists"):
        return _member_by_member(node)
    if node.op == "dom" and first.op == "lambda":
        return range_of(first)
    if node.op == "apply" and first.op == "lambda" and len(first.bound) == 1:
        return substitute(first.args[1], {first.bound[0]: node.args[1]})
    if node.op in _OF_FAMILIES and first.type.kind == "POW" and not is_flat(first.type.element):
        return term(_OF_FAMILIES[node.op], PRED, *node.args)
    if node.op == "in" and (restated := _membership(*node.args)):
        return restated
    if node.type == PRED and not node.bound and (described := _described_term(node)):
        return _with_a_name_for(node, described)
    return None


def first_order(node: Node) -> Node:
    """As far as it goes. What is left, Z3 knows by its lemmas."""
    # A quantifier goes first, while its guard still shows the family that it ranges over.
    restated = _member_by_member(node) if node.op in ("forall", "exists") else None
    restated = restated or _step(node := node.map(first_order))
    return first_order(restated) if restated else node
