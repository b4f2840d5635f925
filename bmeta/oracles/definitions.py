"""Operators defined in B by simpler ones, with `a` and `b` for their operands.

The Z3 translation unfolds these, and a property holds the evaluator to each. A partial operator
needs to be right only where it is defined.
"""

from functools import cache, lru_cache

from bmeta.notation.inference import typed_as
from bmeta.notation.operators import Op
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node
from bmeta.notation.types import PRED, Type
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT
from bmeta.oracles.substitution import substitute

PARAMETERS = ("a", "b")

_RELATION = "!(x,y).(x |-> y : f => x : a & y : b)"
_FUNCTIONAL = f"{_RELATION} & !(x,y,z).(x |-> y : f & x |-> z : f => y = z)"
_TOTAL = "!x.(x : a => #y.(x |-> y : f))"
_INJECTIVE = "!(x,y,z).(x |-> z : f & y |-> z : f => x = y)"
_SURJECTIVE = "!y.(y : b => #x.(x |-> y : f))"


def _functions(*conditions: str) -> str:
    return f"{{f | {' & '.join((_FUNCTIONAL, *conditions))}}}"


DEFINITIONS: dict[Op, str] = {
    "not_equal": "not(a = b)",
    "not_in": "not(a : b)",
    "not_subset": "not(a <: b)",
    "strict_subset": "a <: b & not(b <: a)",
    "not_strict_subset": "not(a <<: b)",
    "pow": "{s | s <: a}",
    "pow1": "{s | s <: a & #x.(x : s)}",
    "fin1": "{s | s : FIN(a) & #x.(x : s)}",
    "product": "{x,y | x : a & y : b}",
    "union": "{x | x : a or x : b}",
    "inter": "{x | x : a & x : b}",
    "difference": "{x | x : a & not(x : b)}",
    "union_of": "{x | #s.(s : a & x : s)}",
    "inter_of": "{x | !s.(s : a => x : s)}",
    "relations": f"{{f | {_RELATION}}}",
    "pfun": _functions(),
    "tfun": _functions(_TOTAL),
    "pinj": _functions(_INJECTIVE),
    "tinj": _functions(_TOTAL, _INJECTIVE),
    "psurj": _functions(_SURJECTIVE),
    "tsurj": _functions(_TOTAL, _SURJECTIVE),
    "pbij": _functions(_INJECTIVE, _SURJECTIVE),
    "tbij": _functions(_TOTAL, _INJECTIVE, _SURJECTIVE),
    "dom": "{x | #y.(x |-> y : a)}",
    "ran": "{y | #x.(x |-> y : a)}",
    "inverse": "{y,x | x |-> y : a}",
    "identity": "{x,y | x : a & x = y}",
    "compose": "{x,z | #y.(x |-> y : a & y |-> z : b)}",
    "parallel": "{p,q | #(x,u,y,w).(p = x |-> u & q = y |-> w & x |-> y : a & u |-> w : b)}",
    "direct": "{x,p | #(y,z).(p = y |-> z & x |-> y : a & x |-> z : b)}",
    "image": "{y | #x.(x : b & x |-> y : a)}",
    "dom_restrict": "{x,y | x |-> y : b & x : a}",
    "dom_subtract": "{x,y | x |-> y : b & not(x : a)}",
    "ran_restrict": "{x,y | x |-> y : a & y : b}",
    "ran_subtract": "{x,y | x |-> y : a & not(y : b)}",
    "override": "{x,y | x |-> y : b or (x |-> y : a & not(#z.(x |-> z : b)))}",
    "prj1": "{x,y,z | x : a & y : b & z = x}",
    "prj2": "{x,y,z | x : a & y : b & z = y}",
    "closure": "{x,y | x = y or x |-> y : closure1(a)}",
    "fnc": "{x,s | x : dom(a) & s = a[{x}]}",
    "rel": "{x,y | #s.(x |-> s : a & y : s)}",
    "MAXINT": str(MAXINT),
    "MININT": str(MININT),
    "NAT": "0..MAXINT",
    "NAT1": "1..MAXINT",
    "INT": "MININT..MAXINT",
    "NATURAL": "{n | n >= 0}",
    "NATURAL1": "{n | n >= 1}",
    "succ": "{m,n | n = m + 1}",
    "pred": "{m,n | n = m - 1}",
    "interval": "{n | a <= n & n <= b}",
    "seq1": "{s | s : seq(a) & s /= {}}",
    "iseq": "{s | s : seq(a) & function(s~)}",
    "iseq1": "{s | s : iseq(a) & s /= {}}",
    "perm": "{s | s : iseq(a) & a <: ran(s)}",
    "rev": "{i,x | size(a) + 1 - i |-> x : a}",
    "first": "a(1)",
    "last": "a(size(a))",
    "front": "{i,x | i |-> x : a & i < size(a)}",
    "tail": "{i,x | i >= 1 & i + 1 |-> x : a}",
    "concat": "{i,x | i |-> x : a or i - size(a) |-> x : b}",
    "prepend": "{i,x | (i = 1 & x = a) or i - 1 |-> x : b}",
    "append": "{i,x | i |-> x : a or (i = size(a) + 1 & x = b)}",
    "take": "{i,x | i |-> x : a & i <= b}",
    "drop": "{i,x | i >= 1 & i + b |-> x : a}",
}

# Conditions, definitions and lemmas may use these. {x | btrue} is the whole of a type.
_SHORTHANDS = {
    "finite": "a : FIN({x | btrue})",
    "sequence": "a : seq({x | btrue})",
    "function": "a : {x | btrue} +-> {x | btrue}",
}


def _spelt_out(node: Node) -> Node:
    node = node.map(_spelt_out)
    if node.op == "apply" and node.args[0].text in _SHORTHANDS:
        return substitute(template(_SHORTHANDS[node.args[0].text]), {"a": node.args[1]})
    return node


@cache
def template(text: str) -> Node:
    return _spelt_out(parse(text))


@lru_cache(maxsize=4096)
def typed_template(text: str, operands: tuple[Type, ...], result: Type) -> Node:
    return typed_as(result, template(text), dict(zip(PARAMETERS, operands, strict=False)))


def applied(text: str, operands: tuple[Node, ...], result: Type = PRED) -> Node:
    """Parses the text, with typed operands for its parameters."""
    typed = typed_template(text, tuple([operand.type for operand in operands]), result)
    return substitute(typed, dict(zip(PARAMETERS, operands, strict=False)))
