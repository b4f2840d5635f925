"""Textbook substitution on named terms, and the kernel's operations restated with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from bmeta import kernel as k
from bmeta.notation.embedding import Reader, Writer
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, fresh_name, identifier, make


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """Replaces free identifiers all at once, renaming each binder that would capture."""
    if node.free.isdisjoint(values):
        return node
    if node.op == "id":
        return values[node.text]
    if not node.bound:
        return node.with_args([substitute(arg, values) for arg in node.args])
    values = {name: value for name, value in values.items() if name in node.free}
    inner = {name: value for name, value in values.items() if name not in node.bound}
    arriving = {name for value in inner.values() for name in value.free}
    taken = {*arriving, *node.bound, *(name for arg in node.args for name in arg.free)}
    bound = list(node.bound)
    for place, name in enumerate(node.bound):
        if name in arriving:
            bound[place] = fresh_name(name, taken)
            taken.add(bound[place])
            inner[name] = identifier(bound[place], *node.bound_types[place : place + 1])
    args = tuple([substitute(arg, inner if binds else values) for arg, binds in node.scoped_args()])
    return Node(node.op, args, node.text, tuple(bound), node.at, node.type, node.bound_types)


def expand_substitutions(node: Node) -> Node:
    """Carries out every `[x := E]T`."""
    node = node.map(expand_substitutions)
    if node.op == "subst":
        return substitute(node.args[-1], dict(zip(node.bound, node.args, strict=False)))
    return node


# Free variables share their names with binders here, so that capture is a real risk.
_POOL = "abcdefgh"


def _name(index: int) -> str:
    return _POOL[index - 1] if index <= len(_POOL) else f"v{index}"


def _index(name: str) -> int:
    return _POOL.index(name) + 1 if name in _POOL else int(name[1:])


def _read(t: k.Term, name_of: Callable[[int], str] = _name) -> Node:
    free = Reader(lambda index: "?" + name_of(index), ()).read(t).free
    return Reader(name_of, {name.lstrip("?") for name in free}).read(t)


def _write(node: Node, like: k.Term, stack: tuple[str, ...] = ()) -> Any:
    sort = k.Predicate if isinstance(like, k.Predicate) else k.Expression
    return Writer(_index).write(node, sort, stack)


def free_indexes(t: k.Term) -> set[int]:
    free = Reader(lambda index: f"?{index}", ()).read(t).free
    return {int(name[1:]) for name in free if name.startswith("?")}


def _with_one_more(t: k.Term, place: int, name: str) -> Any:
    above = tuple(_name(i) for i in range(1, max(free_indexes(t) | {place}) + 1))
    return _write(_read(t), t, (*above[: place - 1], name, *above[place - 1 :]))


def named_lift(t: k.Term, cutoff: int = 1) -> Any:
    """Reads the same named term in a scope that has one more variable at place `cutoff`."""
    return _with_one_more(t, cutoff, "?new")


def named_bind_at(i: int, slot: int, t: k.Term) -> Any:
    """Adds a variable at place `slot` that has the name of `i`, and hides it from there on."""
    return _with_one_more(t, slot, _name(i))


def named_inst(e: k.Expression, slot: int, t: k.Term) -> Any:
    """Takes the variable at place `slot` out of the scope, and writes `e` for it."""
    node = _read(t, lambda i: "gone" if i == slot else _name(i - (i > slot)))
    return _write(substitute(node, {"gone": _read(e)}), t)


def named_substitute(i: int, e: k.Expression, t: k.Term) -> Any:
    return _write(substitute(_read(t), {_name(i): _read(e)}), t)


def named_substitute_predicate(name: str, p: k.Predicate, t: k.Term) -> Any:
    return _write(substitute(_read(t), {name: _read(p)}), t)


def named_bind(quantifier: Op, i: int, p: k.Predicate) -> Any:
    return _write(Node(quantifier, (_read(p),), bound=(_name(i),)), p)


def named_bind_comprehension(i: int, e: k.Expression, p: k.Predicate) -> Any:
    x = identifier("?element")
    body = make("and", make("in", x, _read(e)), substitute(_read(p), {_name(i): x}))
    return _write(Node("setof", (body,), bound=(x.text,)), e)


def named_instantiate(binder: k.Forall | k.Comprehension, e: k.Expression) -> Any:
    node = _read(binder)
    return _write(substitute(node.args[0], {node.bound[0]: _read(e)}), binder.body)


@dataclass
class _Grafter(Reader):
    hole: str = ""
    scion: k.Predicate | None = None

    def predicate_variable(self, name: str, stack: tuple[str, ...]) -> Node:
        if name == self.hole and self.scion is not None:
            return Reader(self.name_of, self.taken).read(self.scion, stack)
        return identifier(name)


def named_graft(name: str, p: k.Predicate, t: k.Term) -> Any:
    """Reads `p` under whatever binders stand above each hole."""
    return _write(_Grafter(_name, _POOL, hole=name, scion=p).read(t), t)
