"""Converts named trees to and from kernel terms, by a stack of binders and no index arithmetic."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import reduce
from typing import Any

from bmeta import kernel as k
from bmeta.notation.errors import NotationError
from bmeta.notation.operators import Op
from bmeta.notation.printer import excerpt
from bmeta.notation.storage import tree_size
from bmeta.notation.syntax import Node, fresh_name, identifier, join, make, split

CORE: dict[Op, type[k.Term]] = {  # the constructors whose fields are just their operands
    "and": k.And, "implies": k.Implies, "not": k.Not, "equal": k.Eq, "in": k.In, "pair": k.Pair,
    "choice": k.Choice, "BIG": k.Big, "pow": k.Pow, "product": k.Product,
}  # fmt: skip
_OPS = {constructor: op for op, constructor in CORE.items()}
CONNECTIVES: tuple[Op, ...] = ("and", "implies", "not", "or", "iff")
BUILDERS: dict[Op, Callable[..., k.Term]] = {
    **CORE, "or": k.either, "iff": k.iff, "times": k.Product,
    "not_equal": lambda a, b: k.Not(k.Eq(a, b)),
    "not_in": lambda a, b: k.Not(k.In(a, b)),
    "subset": lambda a, b: k.In(a, k.Pow(b)),
    "not_subset": lambda a, b: k.Not(k.In(a, k.Pow(b))),
}  # fmt: skip
MOST_NODES = 100_000  # of a term that is written from text
_BINDER_NAMES = "abcdefgh"


class OutsideCore(NotationError):
    """Reports a construct for which the kernel has no constructor."""


@dataclass
class Reader:
    """Reads kernel terms into names. Binders get names outside `taken`, so none captures."""

    name_of: Callable[[int], str]
    taken: Collection[str]
    sugar: bool = False  # recognise ⇔, ∨, ∃ and variable lists

    def binder_name(self, stack: tuple[str, ...]) -> str:
        return fresh_name(_BINDER_NAMES[len(stack) % len(_BINDER_NAMES)], {*self.taken, *stack})

    def read(self, t: k.Term, stack: tuple[str, ...] = ()) -> Node:
        """Reads `t` under the binders that `stack` names, innermost first."""
        if isinstance(t, k.Var):
            bound = t.index <= len(stack)
            return identifier(stack[t.index - 1] if bound else self.name_of(t.index - len(stack)))
        if isinstance(t, k.PredVar):
            return self.predicate_variable(t.name, stack)
        if isinstance(t, k.BigElement):
            return Node("big", text=t.name)
        if isinstance(t, k.Forall):
            return self.quantifier("forall", t.body, stack)
        if isinstance(t, k.Comprehension):
            name = self.binder_name(stack)
            membership = make("in", identifier(name), self.read(t.domain, stack))
            body = make("and", membership, self.read(t.body, (name, *stack)))
            return Node("setof", (body,), bound=(name,))
        if self.sugar:
            match t:
                case k.And(k.Implies(p, q), k.Implies(q2, p2)) if p is p2 and q is q2:
                    return make("iff", self.read(p, stack), self.read(q, stack))
                case k.Not(k.Forall(k.Not(p))):
                    return self.quantifier("exists", p, stack)
                case k.Implies(k.Not(k.Forall(k.Not())), _):
                    pass  # reads better as ∃x·P ⇒ Q than as ∀x·¬P ∨ Q
                case k.Implies(k.Not(p), q):
                    return make("or", self.read(p, stack), self.read(q, stack))
        return Node(_OPS[type(t)], tuple([self.read(part, stack) for part in t.parts]))

    def predicate_variable(self, name: str, stack: tuple[str, ...]) -> Node:
        return identifier(name)

    def quantifier(self, op: Op, body: k.Term, stack: tuple[str, ...]) -> Node:
        name = self.binder_name(stack)
        inner = self.read(body, (name, *stack))
        if self.sugar and inner.op == op:
            return Node(op, inner.args, bound=(name, *inner.bound))
        return Node(op, (inner,), bound=(name,))


def _single_variable(node: Node) -> Node:
    """Writes `{x,y | x,y : S & P}` as the paper does: `{v | v : S & #(x,y).(x |-> y = v & P)}`."""
    pattern = join("pair", map(identifier, node.bound))
    conjuncts = split("and", node.args[0])
    leading = conjuncts[: len(node.bound)]
    if conjuncts[0].op == "in" and conjuncts[0].args[0] == pattern:
        domain = conjuncts[0].args[1]
    elif [c.args[0] for c in leading if c.op == "in"] == list(map(identifier, node.bound)):
        domain = join("product", [c.args[1] for c in leading])
    else:
        return node
    if domain.free & set(node.bound):
        return node
    v = identifier(fresh_name("v", node.args[0].free | set(node.bound)))
    body = Node("exists", (make("and", make("equal", pattern, v), node.args[0]),), bound=node.bound)
    return Node("setof", (make("and", make("in", v, domain), body),), bound=(v.text,), at=node.at)


def separation(node: Node) -> tuple[Node, Node | None] | None:
    """Returns S and P of `{x | x : S & P}`, if it has that form with x not in S."""
    body, rest = node.args[0], []
    while body.op == "and":
        rest.append(body.args[1])
        body = body.args[0]
    if len(node.bound) > 1 or body.op != "in" or body.args[0].op != "id":
        return None
    if body.args[0].text != node.bound[0] or node.bound[0] in body.args[1].free:
        return None
    return body.args[1], join("and", reversed(rest)) if rest else None


class Writer:
    """Writes named trees as kernel terms."""

    def __init__(self, index_of: Callable[[str], int], most_nodes: int | None = None) -> None:
        self.index_of, self.most_nodes = index_of, most_nodes
        self.sorts: dict[str, type] = {}
        self.sizes: dict[k.Term, int] = {}

    def bounded(self, term: k.Term, at: int) -> k.Term:
        """Refuses a term that has grown too large, since each `:=` or `<=>` can double it."""
        if self.most_nodes and tree_size(term, self.sizes) > self.most_nodes:
            cause = f"with its definitions spelt out, it has over {self.most_nodes:,} nodes"
            raise NotationError(cause, at)
        return term

    def write(self, node: Node, sort: type, stack: tuple[str, ...] = ()) -> Any:
        term = self.bounded(self.term(node, sort, stack), node.at)
        if not isinstance(term, sort):
            wanted = "a predicate" if sort is k.Predicate else "an expression"
            raise NotationError(f"expected {wanted}, not {excerpt(node)}", node.at)
        return term

    def term(self, node: Node, sort: type, stack: tuple[str, ...]) -> k.Term:
        inner = (*reversed(node.bound), *stack)
        if node.op == "id":
            return self.identifier(node, sort, stack)
        if node.op in BUILDERS:
            of_operands = k.Predicate if node.op in CONNECTIVES else k.Expression
            return BUILDERS[node.op](*[self.write(arg, of_operands, stack) for arg in node.args])
        if node.op == "big":
            return self.named(k.BigElement, node)
        if node.op in ("forall", "exists"):
            wrap = k.Forall if node.op == "forall" else k.exists
            body: k.Predicate = self.write(node.args[0], k.Predicate, inner)
            return reduce(lambda p, _: wrap(p), node.bound, body)
        if node.op == "setof":
            return self.comprehension(_single_variable(node) if node.bound[1:] else node, stack)
        if node.op == "subst":
            result: k.Term = self.write(node.args[-1], sort, inner)
            for left in reversed(range(len(node.bound))):
                # The variables still to be removed are in scope, but no name can reach them.
                value = self.write(node.args[left], k.Expression, ("",) * left + stack)
                result = self.bounded(k.inst(value, 1, result), node.at)
            return result
        raise OutsideCore(f"{excerpt(node)} is not in the core logic", node.at)

    def named(self, constructor: Callable[[str], k.Term], node: Node) -> k.Term:
        try:
            return constructor(node.text)
        except TypeError:
            cause = f"the name {node.text} may hold only ASCII letters, digits and _"
            raise NotationError(cause, node.at) from None

    def identifier(self, node: Node, sort: type, stack: tuple[str, ...]) -> k.Term:
        if node.text in stack:
            return k.Var(stack.index(node.text) + 1)
        if self.sorts.setdefault(node.text, sort) is not sort:
            raise NotationError(f"{node.text} is both a predicate and an expression", node.at)
        if sort is k.Predicate:
            return self.named(k.PredVar, node)
        return k.Var(self.index_of(node.text) + len(stack))

    def comprehension(self, node: Node, stack: tuple[str, ...]) -> k.Term:
        parts = separation(node)
        if parts is None:
            cause = "a comprehension must have the form {x | x : S & P}, with x not free in S"
            raise OutsideCore(cause, node.at)
        variable = identifier(node.bound[0])
        body = parts[1] or make("equal", variable, variable)
        domain = self.write(parts[0], k.Expression, stack)
        return k.Comprehension(domain, self.write(body, k.Predicate, (variable.text, *stack)))
