r"""Reads kernel terms back as everyday B. Nothing here is trusted: see `Scope.show`.

It inverts `unfolding`: `{a | a : TYPE1 & (a : A or a : B)}` folds to `A \/ B`.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count, islice

from bmeta import kernel as k
from bmeta.notation.carriers import FALSE, TRUE, type_named_by
from bmeta.notation.constructs import CONSTRUCTS, OPERANDS
from bmeta.notation.embedding import Reader
from bmeta.notation.inference import infer
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, free_in, given_sets, identifier, join, make
from bmeta.notation.types import PRED, Type, set_of
from bmeta.notation.unfolding import Unfolder

_PATTERNS: dict[Op, Node] = {}
_INDEXED: dict[tuple[Op, Op], Op] = {("exists", "and"): "UNION", ("forall", "implies"): "INTER"}
_NEGATIONS: dict[Op, Op] = {
    "equal": "not_equal", "in": "not_in", "subset": "not_subset",
    "strict_subset": "not_strict_subset",
}  # fmt: skip


def _matches(pattern: Node, node: Node, bound: Mapping[str, str], found: dict[str, Node]) -> bool:
    """Matches up to the names of bound variables, and puts the operands into `found`."""
    if pattern.op == "id" and pattern.text in bound:
        return node.op == "id" and node.text == bound[pattern.text]
    if pattern.op == "id":
        operand = found.setdefault(pattern.text, node)
        return node.free.isdisjoint(bound.values()) and _alpha_equal(operand, node)
    shapes = [(n.op, len(n.args), len(n.bound), len(n.bound_types)) for n in (pattern, node)]
    if shapes[0] != shapes[1]:
        return False
    inner = {**bound, **dict(zip(pattern.bound, node.bound, strict=True))}
    return all([_matches(p, n, inner, found) for p, n in zip(pattern.args, node.args, strict=True)])


def _alpha_equal(one: Node, other: Node) -> bool:
    taken = one.free | other.free
    return one == other or renamed(one, taken) == renamed(other, taken)


def _as_tuples(node: Node) -> Node:
    """Folds `{v | #(x,y).(v = x |-> y & P)}` to `{x,y | P}`."""
    match node.args[0]:
        case Node("exists", (Node("and", (Node("equal", (v, pattern)), p)),)) as some if (
            some.bound_types[1:]
            and v == identifier(node.bound[0])
            and pattern == join("pair", map(identifier, some.bound))
            and v.text not in p.free
        ):
            return Node("setof", (p,), bound=some.bound, bound_types=some.bound_types)
    return node


def _members(x: Node, cases: Node) -> list[Node] | None:
    """Returns E, F... of `x = E or x = F...`."""
    if cases.op == "or" and (first := _members(x, cases.args[0])):
        last = _members(x, cases.args[1]) if cases.args[1].op == "equal" else None
        return last and first + last
    is_a_case = cases.op == "equal" and cases.args[0] == x and x.text not in cases.args[1].free
    return [cases.args[1]] if is_a_case else None


def _as_another_construct(node: Node) -> Node:
    x, body = identifier(node.bound[-1]), node.args[0]
    if node.bound[1:]:
        match body:
            case Node("and", (p, Node("equal", (y, e)))) if y == x:
                if x.text not in free_in([p, e]):
                    bound, types = node.bound[:-1], node.bound_types[:-1]
                    return Node("lambda", (p, e), bound=bound, bound_types=types)
        return node
    if body.op == "bfalse":
        return Node("extension", text="typed", type=set_of(node.bound_types[0]))
    if members := _members(x, body):
        return make("extension", *members)
    match body:
        case Node(op, (Node(connective, (p, Node("in", (y, e)))),)) if (op, connective) in _INDEXED:
            if body.bound_types and y == x and x.text not in free_in([p, e]):
                return replace(body, op=_INDEXED[op, connective], args=(p, e))
    return node


def _as_a_construct(node: Node) -> Node | None:
    for op, pattern in _PATTERNS.items():
        if _matches(pattern, node, {}, found := dict[str, Node]()):
            return make(op, *[found[name] for name in OPERANDS if name in found])
    return None


@dataclass
class Folder(Reader):
    """Reads terms and folds their definitions. `carriers` maps an index to its given set."""

    carriers: Mapping[int, str] = field(default_factory=dict)

    def _type(self, s: k.Term, binders: int) -> Type | None:
        return type_named_by(s, lambda index: self.carriers.get(index - binders))

    def read(self, t: k.Term, stack: tuple[str, ...] = ()) -> Node:
        node = self.one_level_open(t, stack)
        if node.op == "setof" and node.bound_types:
            return _as_a_construct(node) or _as_another_construct(node)
        return (node.op == "choice" and _as_a_construct(node)) or node

    def one_level_open(self, t: k.Term, stack: tuple[str, ...]) -> Node:
        match t:
            case _ if t in (TRUE, FALSE):
                return Node("btrue" if t is TRUE else "bfalse")
            case k.Comprehension(domain, body) if element := self._type(domain, len(stack)):
                name = self.binder_name(stack)
                inner = self.read(body, (name, *stack))
                return _as_tuples(Node("setof", (inner,), bound=(name,), bound_types=(element,)))
        return super().read(t, stack)

    def quantifier(self, op: Op, body: k.Term, stack: tuple[str, ...]) -> Node:
        name = self.binder_name(stack)
        is_guarded = isinstance(body, k.Implies if op == "forall" else k.And)
        match body.parts:
            case k.In(k.Var(1), s), p if is_guarded and (t := self._type(s, len(stack) + 1)):
                inner = self.read(p, (name, *stack))
                if inner.op == op and inner.bound_types:
                    bound, types = (name, *inner.bound), (t, *inner.bound_types)
                    return replace(inner, bound=bound, bound_types=types)
                return Node(op, (inner,), bound=(name,), bound_types=(t,))
        return Node(op, (self.read(body, (name, *stack)),), bound=(name,))


@cache
def learn_patterns() -> None:
    """Records each definition as it reads once those before it are folded."""
    for op, text in CONSTRUCTS.items():
        if OPERATORS[op].result == PRED:
            continue
        typed = infer([make("equal", identifier("?"), parse(text))]).formulas[0].args[1]
        sets = given_sets([typed])
        names = [*OPERANDS, *sets]
        unfolder = Unfolder(lambda name: names.index(name) + 1, {s: s for s in sets})  # noqa: B023
        carriers = {names.index(s) + 1: s for s in sets}
        folder = Folder(lambda index: names[index - 1], names, True, carriers)  # noqa: B023
        _PATTERNS[op] = folder.one_level_open(unfolder.write(typed, k.Expression), ())


def renamed(node: Node, taken: Collection[str], names: Mapping[str, str] = {}) -> Node:
    """Renames the bound variables to the first letters that are not taken."""
    if node.op == "id":
        return identifier(names.get(node.text, node.text), node.type)
    letters = (f"{letter}{n or ''}" for n in count() for letter in "abcdefgh")
    bound = tuple(islice((name for name in letters if name not in taken), len(node.bound)))
    inner = {**names, **dict(zip(node.bound, bound, strict=True))}
    args = tuple([renamed(arg, {*taken, *bound}, inner) for arg in node.args])
    return replace(node, args=args, bound=bound)


def abbreviated(node: Node) -> Node:
    """Restates a formula with `<:`, `<<:` and the negated relations."""
    match node := node.map(abbreviated):
        case Node("in", (s, Node("pow", (t,)))):
            return make("subset", s, t)
        case Node("not", (p,)) if p.op in _NEGATIONS:
            return make(_NEGATIONS[p.op], *p.args)
        case Node("and", (Node("subset", sides), Node("not_equal", same))) if sides == same:
            return make("strict_subset", *sides)
    return node
