"""Builds typed trees, and takes them apart."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import islice

from bmeta.notation.errors import TypingError
from bmeta.notation.inference import Reading, readings
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, split
from bmeta.notation.types import INTEGER, Type, given, pair_of, set_of


def number(n: int) -> Node:
    digits = Node("number", text=str(abs(n)), type=INTEGER)
    return digits if n >= 0 else Node("negate", (digits,), type=INTEGER)


def pair(left: Node, right: Node) -> Node:
    return Node("pair", (left, right), type=pair_of(left.type, right.type))


def tuple_of(terms: Iterable[Node]) -> Node:
    return reduce(pair, terms)


def dom(relation: Node) -> Node:
    return Node("dom", (relation,), type=set_of(relation.type.element.args[0]))


def ran(relation: Node) -> Node:
    return Node("ran", (relation,), type=set_of(relation.type.element.args[1]))


def inverse(relation: Node) -> Node:
    source, target = relation.type.element.args
    return Node("inverse", (relation,), type=set_of(pair_of(target, source)))


def quantified(op: Op, variables: Mapping[str, Type], body: Node) -> Node:
    """Binds the variables in the body. With no variables, it returns the body."""
    if not variables:
        return body
    return Node(op, (body,), bound=tuple(variables), bound_types=tuple(variables.values()))


def bound_variables(binder: Node) -> dict[str, Type]:
    return dict(zip(binder.bound, binder.bound_types, strict=True))


def premises_of(formula: Node) -> tuple[list[Node], Node]:
    """Splits `A & B => (C => D)` into its premises `A & B` and C, and its conclusion D."""
    premises = []
    while formula.op == "implies":
        premises.append(formula.args[0])
        formula = formula.args[1]
    return premises, formula


def as_sequent(formula: Node) -> tuple[list[Node], Node]:
    """Splits `A & B => (C => D)` into its hypotheses A, B and C, and its conclusion D."""
    premises, conclusion = premises_of(formula)
    return [part for premise in premises for part in split("and", premise)], conclusion


def nodes_in(formulas: Iterable[Node]) -> list[Node]:
    return [node for formula in formulas for node in formula.walk()]


def node_count(term: Node) -> int:
    return sum(1 for _ in term.walk())


def is_relation(t: Type) -> bool:
    return t.kind == "POW" and t.element.kind == "*"


def first_readings(
    formulas: Sequence[Node], most: int, known: Mapping[str, Type] = {}
) -> list[Reading]:
    """Returns up to `most` ways to type the formulas, and none if they have no type."""
    try:
        return list(islice(readings(formulas, known), most))
    except TypingError:
        return []


def type_numbering() -> Callable[[Type], Type]:
    """Returns a function that renames type variables to 0, 1 and so on, as it meets them.

    Two typings that differ only in the names of their variables then compare equal.
    """
    names: dict[Type, Type] = {}

    def renamed(t: Type) -> Type:
        if t.is_variable:
            return names.setdefault(t, given(str(len(names))))
        return t.with_args([*map(renamed, t.args)])

    return renamed
