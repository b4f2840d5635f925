"""Reads a variable as several: a pair as its halves, a function on a few literals as its values."""

from collections.abc import Iterator, Sequence
from itertools import count

from bmeta.decide.unfolding import constructors
from bmeta.notation.building import pair
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, identifier
from bmeta.notation.types import Type

_TOTAL: tuple[Op, ...] = ("tfun", "tinj", "tsurj", "tbij")
_PARTIAL: tuple[Op, ...] = ("pfun", "pinj", "psurj", "pbij")


class Supply:
    """Makes variables whose names no text has, so that nothing captures them."""

    def __init__(self) -> None:
        self._numbers = count(1)

    def value(self, t: Type, variables: dict[str, Type]) -> Node:
        """Returns a term for any value of the type, and adds its new variables to these."""
        if t.kind == "*":
            return pair(*[self.value(part, variables) for part in t.args])
        if t.kind == "struct":
            fields = [self.value(part, variables) for part in t.args]
            return Node("rec", tuple(fields), t.name, type=t)
        name = f"v?{next(self._numbers)}"
        variables[name] = t
        return identifier(name, t)

    def table(self, t: Type, keys: Sequence[Node], variables: dict[str, Type]) -> Node:
        values = {key: self.value(t.element.args[1], variables) for key in keys}
        return constructors.as_listing(t.element, values)


def small_functions(conjuncts: Sequence[Node]) -> Iterator[tuple[Node, list[Node]]]:
    """Yields each term that these say is a function on a few literals, with its domain."""
    domains = {
        c.args[0].args[0]: c.args[1] for c in conjuncts if c.op == "equal" and c.args[0].op == "dom"
    }
    for function, family in (c.args for c in conjuncts if c.op == "in"):
        domain = domains.get(function) if family.op in _PARTIAL else None
        if family.op in _TOTAL:
            domain = family.args[0]
        if domain and (keys := constructors.literals(domain)) is not None:
            yield function, keys


def equations(conjuncts: Sequence[Node]) -> Iterator[tuple[str, Node]]:
    """Yields each name that these give a value, with that value."""
    for conjunct in (c for c in conjuncts if c.op == "equal"):
        for name, value in (conjunct.args, conjunct.args[::-1]):
            if name.op == "id" and name.text not in value.free:
                yield name.text, value
