"""The named syntax tree, which the parser builds and the oracles read."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import count
from operator import is_
from typing import Any

from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.types import PRED, Type, set_of

_NO_NAMES: frozenset[str] = frozenset()
DEFINED = "defined"  # the text of a lambda or a comprehension that is known to be well defined


@dataclass(slots=True)
class Node:
    """An operator and its operands. Never changed once built.

    `bound` variables scope over every operand, except in `[x := E]T`, where E is outside.
    `type` and `bound_types` mean something only on the trees that type inference returns, but a
    `carrier`, an `element` and an empty set with a `text` always have their type.
    """

    op: Op
    args: tuple["Node", ...] = ()
    text: str = ""  # of an identifier or a literal; the labels of a record
    bound: tuple[str, ...] = ()
    at: int = field(default=0, compare=False)
    type: Type = PRED
    bound_types: tuple[Type, ...] = ()
    _free: frozenset[str] | None = field(default=None, init=False, compare=False, repr=False)
    _total: bool | None = field(default=None, init=False, compare=False, repr=False)
    _hash: int | None = field(default=None, init=False, compare=False, repr=False)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((self.op, self.args, self.text, self.bound, self.type))
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves out the hash, which differs between processes."""
        fields = self.op, self.args, self.text, self.bound, self.at, self.type, self.bound_types
        return Node, fields

    @property
    def free(self) -> frozenset[str]:
        """The identifiers that occur free."""
        if self._free is None:
            names = frozenset([self.text]) if self.op == "id" else _NO_NAMES
            if self.bound:
                for arg, bound in self.scoped_args():
                    names |= arg.free.difference(bound)
            else:
                for arg in self.args:
                    names = names | arg.free if names else arg.free
            self._free = names
        return self._free

    @property
    def total(self) -> bool:
        """Whether no operator in it can be undefined."""
        if self._total is None:
            known = bool(self.bound) and self.text == DEFINED
            self._total = known or (not self.partial and all([arg.total for arg in self.args]))
        return self._total

    @property
    def partial(self) -> bool:
        """Whether this operator may be undefined on these operands."""
        if self.op in ("divide", "power", "iterate") and self.args[1].op == "number":
            return self.op == "divide" and self.args[1].text == "0"
        return bool(OPERATORS[self.op].defined_if)

    def scoped_args(self) -> list[tuple["Node", tuple[str, ...]]]:
        """Returns each operand, with the variables that this node binds in it."""
        if self.op == "subst":
            return [*((value, ()) for value in self.args[:-1]), (self.args[-1], self.bound)]
        return [(arg, self.bound) for arg in self.args]

    def fields(self) -> list["Node"]:
        """Returns the operands of `rec` or `struct`, in the order of their type's labels."""
        by_label = dict(zip(self.text.split(","), self.args, strict=True))
        return [by_label[label] for label in sorted(by_label)]

    def with_args(self, args: Iterable["Node"]) -> "Node":
        return Node(
            self.op, tuple(args), self.text, self.bound, self.at, self.type, self.bound_types
        )

    def map(self, change: Callable[["Node"], "Node"]) -> "Node":
        """Changes each operand. If none changes it is the same node, with all that it knows."""
        args = [change(arg) for arg in self.args]
        return self if all(map(is_, args, self.args)) else self.with_args(args)

    def walk(self) -> Iterator["Node"]:
        """Yields this node and all below it, parents first and left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += node.args[::-1]


def identifier(name: str, of_type: Type = PRED) -> Node:
    return Node("id", text=name, type=of_type)


def make(op: Op, *args: Node) -> Node:
    return Node(op, args, at=args[0].at if args else 0)


def join(op: Op, nodes: Iterable[Node]) -> Node:
    """Groups one or more nodes to the left."""
    return reduce(lambda left, right: make(op, left, right), nodes)


def split(op: Op, node: Node) -> list[Node]:
    """Returns the operands of nested `op`s, left to right."""
    found, stack = [], [node]
    while stack:
        top = stack.pop()
        if top.op == op:
            stack.extend(reversed(top.args))
        else:
            found.append(top)
    return found


def is_predicate(node: Node) -> bool:
    """Tells from the operator alone, so that the tree needs no types. An identifier is none."""
    while node.op == "subst":
        node = node.args[-1]
    operator = OPERATORS[node.op]
    return node.op == "meta" or (bool(operator.signature) and operator.result == PRED)


def start_of(formula: Node) -> int:
    """Returns the place of its leftmost symbol in the text that it was read from."""
    return min(node.at for node in formula.walk())


def fresh_name(stem: str, taken: Collection[str]) -> str:
    if stem not in taken:
        return stem
    return next(name for n in count(1) if (name := f"{stem}{n}") not in taken)


def free_in(formulas: Iterable[Node]) -> frozenset[str]:
    return frozenset().union(*[formula.free for formula in formulas])


def free_types(formulas: Iterable[Node]) -> dict[str, Type]:
    """Returns the type of each free identifier of typed trees, in order of appearance."""
    return {
        node.text: node.type
        for formula in formulas
        for node, scope in with_scopes(formula)
        if node.op == "id" and node.text not in scope
    }


def with_scopes(root: Node) -> Iterator[tuple[Node, dict[str, Type]]]:
    """Yields each node, with the variables bound above it and, in a typed tree, their types."""
    stack: list[tuple[Node, dict[str, Type]]] = [(root, {})]
    while stack:
        node, scope = stack.pop()
        yield node, scope
        if node.bound:
            types = node.bound_types or [PRED] * len(node.bound)
            inner = {**scope, **dict(zip(node.bound, types, strict=True))}
            stack += [(arg, inner if binds else scope) for arg, binds in node.scoped_args()[::-1]]
        else:
            for arg in node.args[::-1]:
                stack.append((arg, scope))


def closed(formula: Node, names: Collection[str]) -> Node:
    """Quantifies it universally over those of the names that are free in it."""
    if formula.free.isdisjoint(names):
        return formula
    types = {name: t for name, t in free_types([formula]).items() if name in names}
    return Node("forall", (formula,), bound=tuple(types), bound_types=tuple(types.values()))


def retyped(node: Node, change: Callable[[Type], Type]) -> Node:
    """Replaces each given set in a typed tree."""

    @cache
    def of_type(t: Type) -> Type:
        return change(t) if t.kind == "given" else t.with_args([*map(of_type, t.args)])

    def of_node(n: Node) -> Node:
        args, bound_types = (
            tuple([of_node(arg) for arg in n.args]),
            tuple(map(of_type, n.bound_types)),
        )
        return Node(n.op, args, n.text, n.bound, n.at, of_type(n.type), bound_types)

    return of_node(node)


def given_sets(formulas: Iterable[Node]) -> list[str]:
    types = {t for formula in formulas for n in formula.walk() for t in (n.type, *n.bound_types)}
    return sorted({name for t in types for name in t.given_sets()})


def implication(formulas: Sequence[Node]) -> Node:
    """Builds the claim that the last formula holds if all the others do."""
    *hypotheses, conclusion = formulas
    return make("implies", conjunction(hypotheses), conclusion) if hypotheses else conclusion


def balanced(op: Op, nodes: Sequence[Node]) -> Node:
    """Joins one or more nodes, so that a long chain is not deep."""
    if len(nodes) <= 3:
        return join(op, nodes)
    middle = len(nodes) // 2
    return make(op, balanced(op, nodes[:middle]), balanced(op, nodes[middle:]))


def conjunction(formulas: Sequence[Node]) -> Node:
    return balanced("and", formulas) if formulas else Node("btrue")


def carrier(of_type: Type) -> Node:
    return Node("carrier", type=set_of(of_type))
