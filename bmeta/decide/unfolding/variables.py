"""Reads a variable as several: a pair as its halves, a function on a few literals as its values."""

from collections.abc import Iterator, Sequence
from itertools import count

from bmeta.decide.unfolding import constructors
from bmeta.notation.syntax import Node, identifier
from bmeta.notation.types import Type

_TOTAL = ("tfun", "tinj", "tsurj", "tbij")
_PARTIAL = ("pfun", "pinj", "psurj", "pbij")


class Supply:
    """Of variables whose names no text has, so that nothing captures them."""

    def __init__(self) -> None:
        self._numbers = count(1)

    def value(self, t: Type, variables: dict[str, Type]) -> Node:
        """Any value of the type. Its new variables are added to these."""
        if t.kind == "*":
            return constructors.pair(*[self.value(part, variables) for part in t.args])
        if t.kind == "struct":
            return Node(
                "rec", tuple([self.value(part, variables) for part in t.args]), t.name, type=t
            )
        name = f"v?{next(self._numbers)}"
        variables[name] = t
        return identifier(name, t)

    def table(self, t: Type, keys: Sequence[Node], variables: dict[str, Type]) -> Node:
        values = {key: self.value(t.element.args[1], variables) for key in keys}
        return constructors.as_listing(t.element, values)


def small_functions(conjuncts: Sequence[Node]) -> Iterator[tuple[Node, list[Node]]]:
    """Each term that these say is a function on a few literals, with those."""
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
    """Each name that these give a value."""
    for conjunct in (c for c in conjuncts if c.op == "equal"):
        for name, value in (conjunct.args, conjunct.args[::-1]):
            if name.op == "id" and name.text not in value.free:
                yield name.text, value
