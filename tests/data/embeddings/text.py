"""Speaks B text, with a small simplifier. It borrows bmeta's parser and printer, and no more."""

from dataclasses import replace
from itertools import count

from bmeta.notation.parser import parse_atelier_b as read
from bmeta.notation.printer import print_node as write
from bmeta.notation.syntax import Node

CONVENTIONS = {
    "variables": "text",
    "lacks": [
        "card", "min", "max", "**", "iterate", "inter", "INTER", "SIGMA", "PI", "size", "rev",
        "first", "last", "front", "tail", "^", "->", "<-", "/|\\", "\\|/", "conc", "perm", "rel",
    ],
    "patterns": ["#x.(x = e & x : s)", "!x.(x = e => #y.(y : s & x < y))", "a / a"],
}  # fmt: skip
TRUE = Node("btrue")


def _free(t):
    return {t.text} if t.op == "id" else set().union(*map(_free, t.args)) - set(t.bound)


def _put(values, t):
    if t.op == "id":
        return values.get(t.text, t)
    values = {x: e for x, e in values.items() if x not in t.bound}
    arriving = set().union(*map(_free, values.values()))
    taken, names = arriving | _free(t) | set(t.bound), []
    for x in t.bound:
        if x in arriving:
            taken.add(new := next(f"v{n}" for n in count() if f"v{n}" not in taken))
            values[x], x = Node("id", text=new), new
        names.append(x)
    return replace(t, bound=tuple(names), args=tuple(_put(values, arg) for arg in t.args))


def _like(pattern, **values):
    return _put(values, read(pattern))


def free_variables(text):
    return _free(read(text))


def substitute_all(pairs, text):
    return write(_put({x: read(e) for x, e in pairs}, read(text)))


def _simplified(t):
    t = replace(t, args=tuple(map(_simplified, t.args)))
    match t.op, t.args:
        case (("union" | "inter" | "and" | "or"), (left, right)) if left == right:
            return left
        case "inverse", (Node(op="inverse", args=(r,)),):
            return r
        case "dom", (Node(op="inverse", args=(r,)),):
            return Node("ran", (r,))
        case "divide", (left, right) if left == right:
            return read("1")
        case "implies", (left, Node(op="implies", args=(p, q))):
            return Node("implies", (_both(left, p), q))
        case "exists", (Node(op="and", args=(Node(op="equal", args=(x, e)), rest)),):
            if t.bound == (x.text,) and x.op == "id" and x.text not in _free(e):
                return _put({x.text: e}, rest)
    return t


def rewrite(text):
    return write(_simplified(read(text)))


def _both(p, q):
    return q if p == TRUE else p if q == TRUE else Node("and", (p, q))


def _given(p, q):
    return q if q == TRUE else Node("implies", (p, q))


def _condition(t):
    own = [_condition(arg) for arg in t.args]
    if t.op in ("and", "implies"):
        return _both(own[0], _given(t.args[0], own[1]))
    if t.op == "or":
        return _both(own[0], _given(Node("not", t.args[:1]), own[1]))
    if t.bound:
        body = _both(own[0], _given(t.args[0], own[1])) if own[1:] else own[0]
        return body if body == TRUE else Node("forall", (body,), bound=t.bound)
    needs = {
        "divide": "B /= 0",
        "mod": "A >= 0 & B > 0",
        "apply": "B : dom(A) & A : dom(A) +-> ran(A)",
    }
    whole = TRUE
    for part in own:
        whole = _both(whole, part)
    return _both(whole, _like(needs[t.op], A=t.args[0], B=t.args[1])) if t.op in needs else whole


def well_definedness(text):
    return write(_condition(read(text)))
