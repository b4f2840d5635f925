r"""B's set constructs, defined from comprehension, powerset, product and choice.

`a` and `b` are the operands. As in the B-Book, each variable ranges over a superset that the types
of the operands give: with `a <: T` and `b <: T`, `a \/ b` is `{x | x : T & (x : a or x : b)}`.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache

from bmeta.notation.inference import typed_as
from bmeta.notation.operators import Op
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, identifier, join, make
from bmeta.notation.types import Type

OPERANDS = ("a", "b")

_FUNCTIONAL = "!(x,y,z).(x |-> y : f & x |-> z : f => y = z)"
_TOTAL = "!x.(x : a => #y.(x |-> y : f))"
_INJECTIVE = "!(x,y,z).(x |-> z : f & y |-> z : f => x = y)"
_SURJECTIVE = "!y.(y : b => #x.(x |-> y : f))"


def _relations(*conditions: str) -> str:
    return f"{{f | {' & '.join(('f <: a * b', *conditions))}}}"


CONSTRUCTS: dict[Op, str] = {
    "union": "{x | x : a or x : b}",
    "inter": "{x | x : a & x : b}",
    "difference": "{x | x : a & x /: b}",
    "pow1": "{s | s <: a & s /= {}}",
    "union_of": "{x | #s.(s : a & x : s)}",
    "inter_of": "{x | !s.(s : a => x : s)}",
    "dom": "{x | #y.(x |-> y : a)}",
    "ran": "{y | #x.(x |-> y : a)}",
    "inverse": "{y,x | x |-> y : a}",
    "identity": "{x,y | x : a & y = x}",
    "compose": "{x,z | #y.(x |-> y : a & y |-> z : b)}",
    "image": "{y | #x.(x : b & x |-> y : a)}",
    "dom_restrict": "{x,y | x : a & x |-> y : b}",
    "dom_subtract": "{x,y | x /: a & x |-> y : b}",
    "ran_restrict": "{x,y | x |-> y : a & y : b}",
    "ran_subtract": "{x,y | x |-> y : a & y /: b}",
    "override": "{x,y | (x |-> y : a & x /: dom(b)) or x |-> y : b}",
    "direct": "{p | #(x,y,z).(p = x |-> (y |-> z) & (x |-> y : a & x |-> z : b))}",
    "parallel": "{p | #(x,y,z,w).(p = (x |-> y) |-> (z |-> w) & (x |-> z : a & y |-> w : b))}",
    "prj1": "{x,y,z | x : a & y : b & z = x}",
    "prj2": "{x,y,z | x : a & y : b & z = y}",
    "fnc": "{x,s | x : dom(a) & s = a[{x}]}",
    "rel": "{x,y | #s.(x |-> s : a & y : s)}",
    "closure1": "{x,y | !r.(r <: dom(a) * ran(a) & a <: r & (r ; a) <: r => x |-> y : r)}",
    "relations": _relations(),
    "pfun": _relations(_FUNCTIONAL),
    "tfun": _relations(_FUNCTIONAL, _TOTAL),
    "pinj": _relations(_FUNCTIONAL, _INJECTIVE),
    "tinj": _relations(_FUNCTIONAL, _TOTAL, _INJECTIVE),
    "psurj": _relations(_FUNCTIONAL, _SURJECTIVE),
    "tsurj": _relations(_FUNCTIONAL, _TOTAL, _SURJECTIVE),
    "pbij": _relations(_FUNCTIONAL, _INJECTIVE, _SURJECTIVE),
    "tbij": _relations(_FUNCTIONAL, _TOTAL, _INJECTIVE, _SURJECTIVE),
    "apply": "choice(a[{b}])",
    "strict_subset": "a <: b & a /= b",
    "not_strict_subset": "not(a <<: b)",
}
# These have any number of operands, or bind variables. `spelt_out` defines them.
OTHER_CONSTRUCTS: tuple[Op, ...] = ("extension", "lambda", "UNION", "INTER")
_parsed = cache(parse)


@lru_cache(maxsize=2048)
def typed_text(text: str, operands: tuple[Type, ...], result: Type) -> Node:
    return typed_as(result, _parsed(text), dict(zip(OPERANDS, operands, strict=False)))


def _filled(node: Node, operands: Mapping[str, Node], mark: str) -> Node:
    if node.op == "id":
        return operands.get(node.text) or identifier(mark + node.text, node.type)
    args = tuple([_filled(arg, operands, mark) for arg in node.args])
    return replace(node, args=args, bound=tuple([mark + name for name in node.bound]))


def variables_of(binder: Node) -> list[Node]:
    return list(map(identifier, binder.bound, binder.bound_types))


def spelt_out(node: Node, mark: str) -> Node | None:
    """Unfolds a typed construct one level deep, with new variables that start with `mark`."""

    def set_of(element: Node, body: Node) -> Node:
        return Node("setof", (body,), "", (element.text,), node.at, node.type, (element.type,))

    def quantified(op: Op, body: Node) -> Node:
        return Node(op, (body,), bound=node.bound, bound_types=node.bound_types)

    if node.op in CONSTRUCTS:
        typed = typed_text(CONSTRUCTS[node.op], tuple([a.type for a in node.args]), node.type)
        return _filled(typed, dict(zip(OPERANDS, node.args, strict=False)), mark)
    if node.op not in OTHER_CONSTRUCTS and not (node.op == "setof" and node.bound[1:]):
        return None
    x = identifier(mark, node.type.element)
    match node.op, node.args:
        case "extension", members:
            cases = [make("equal", x, member) for member in members]
            return set_of(x, join("or", cases) if cases else Node("bfalse"))
        case "UNION", (condition, each):
            return set_of(x, quantified("exists", make("and", condition, make("in", x, each))))
        case "INTER", (condition, each):
            return set_of(x, quantified("forall", make("implies", condition, make("in", x, each))))
        case "lambda", (condition, value):
            body = make("and", condition, make("equal", identifier(mark, value.type), value))
            bound, types = (*node.bound, mark), (*node.bound_types, value.type)
            return Node("setof", (body,), "", bound, node.at, node.type, types)
    x = identifier(f"{mark}tuple", node.type.element)
    is_the_tuple = make("equal", x, join("pair", variables_of(node)))
    return set_of(x, quantified("exists", make("and", is_the_tuple, node.args[0])))
