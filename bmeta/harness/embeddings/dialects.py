"""The two ways to speak to an embedding about named terms: in trees, or in B text."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

from bmeta.harness.embeddings.conventions import NAMES, TEXT, Conventions
from bmeta.harness.embeddings.protocol import Malformed, excerpt
from bmeta.harness.embeddings.trees import Trees
from bmeta.notation.errors import NotationError
from bmeta.notation.inference import readings
from bmeta.notation.operators import OPERATORS
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, identifier, is_predicate, join, make, retyped, split
from bmeta.notation.types import BIG, INTEGER, PRED, Type, set_of
from bmeta.oracles.binding import free_occurrences, variables_of
from bmeta.strategies.formulas import fits

Types = dict[str, Type]


class IllTyped(Exception):
    pass


def as_a_predicate(node: Node) -> Node:
    return node if is_predicate(node) else make("equal", node, node)


def _filled(scheme: Type, found: Mapping[str, Type]) -> Type:
    if scheme.kind == "given":
        return found[scheme.name]
    return scheme.with_args([_filled(part, found) for part in scheme.args])


def type_of(node: Node, bound: Mapping[str, Type] = {}) -> Type:
    """Checks a tree in which each variable has its type. Raises `IllTyped`."""
    if node.op == "id":
        if bound.get(node.text, node.type) != node.type:
            raise IllTyped
        return node.type
    if node.op in ("meta", "big"):
        return PRED if node.op == "meta" else BIG
    inside = {**bound, **dict(zip(node.bound, node.bound_types, strict=True))}
    operands = [type_of(arg, inside) for arg in node.args]
    if node.op == "setof":
        return set_of(node.bound_types[0])
    operator, found = OPERATORS[node.op], Types()
    if not all(fits(*pair, found) for pair in zip(operator.operands, operands, strict=True)):
        raise IllTyped
    return _filled(operator.result, found)


class TreeDialect(Trees):
    def types_in(self, terms: Sequence[Node], known: Mapping[str, Type] = {}) -> Types:
        """Returns the types that must be sent beside these terms: none. Raises `IllTyped`."""
        seen: Types = {}
        for term in terms if self.conventions.typed else ():
            type_of(term)
            variables = free_occurrences(term)
            # Libraries differ on whether `x` of one type can capture `x` of another.
            if self.conventions.variables == NAMES:
                variables += [x for part in term.walk() for x in variables_of(part)]
            if any(seen.setdefault(x.text, x.type) != x.type for x in variables):
                raise IllTyped
        return {}


def _regrouped(node: Node) -> Node:
    """Groups each chain of `&`, or of `or`, in one way, since many printers drop its brackets."""
    if node.op in ("and", "or"):
        return join(node.op, map(_regrouped, split(node.op, node)))
    return node.map(_regrouped)


class TextDialect:
    """Has the methods of `TreeDialect`."""

    def __init__(self, conventions: Conventions) -> None:
        self.conventions = conventions

    def write(self, node: Node) -> str:
        return print_node(node)

    def read(self, written: Any) -> Node:
        if type(written) is not str:
            raise Malformed(f"a term is a string of B, and not {excerpt(written)}")
        try:
            return _regrouped(parse_atelier_b(written))
        except NotationError as error:
            raise Malformed(f"at character {error.at + 1} of its text: {error.cause}") from None

    def write_variable(self, variable: Node) -> str:
        return variable.text

    def read_variable(self, written: Any) -> Node:
        if type(written) is not str:
            raise Malformed(f"a variable has a name, and not {excerpt(written)}")
        return identifier(written)

    write_declaration, read_declaration = write_variable, read_variable

    def shown(self, written: Any) -> str:
        return str(written)

    def types_in(self, terms: Sequence[Node], known: Mapping[str, Type] = {}) -> Types:
        """Returns the types of the free identifiers. Raises `IllTyped`.

        `{} = {}` counts as ill typed, as it does in B, and so does a `-` that could be either.
        """
        try:
            first, *others = islice(readings([*map(as_a_predicate, terms)], known), 2)
        except NotationError:
            raise IllTyped from None
        types = {
            name: retyped(identifier(name, t), lambda _: INTEGER).type
            for name, t in first.types.items()
        }
        if PRED in types.values():
            raise IllTyped
        if types != first.types:
            return self.types_in(terms, types)
        if others or first.invented:
            raise IllTyped
        return types


Dialect = TreeDialect | TextDialect


def dialect_of(conventions: Conventions) -> Dialect:
    return TextDialect(conventions) if conventions.variables == TEXT else TreeDialect(conventions)
