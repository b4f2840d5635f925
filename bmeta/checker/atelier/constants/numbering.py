"""In proof obligations, `i|->S` is an element of the enumerated set S, and `(1..n)*{S}` is S."""

from collections.abc import Mapping

from bmeta.notation.syntax import Node, identifier, make

Enumerations = Mapping[str, tuple[str, ...]]


def _number(n: int) -> Node:
    return Node("number", text=str(n))


def with_names(node: Node, sets: Enumerations) -> Node:
    """Writes the names of elements and of sets for their numbered forms."""
    if node.op == "pair" and node.args[0].op == "number" and node.args[1].op == "id":
        place, elements = int(node.args[0].text), sets.get(node.args[1].text, ())
        if 1 <= place <= len(elements):
            return Node("id", text=elements[place - 1], at=node.at)
    if node.op == "times":
        for name in sets.keys() & node.free:
            places = make("interval", _number(1), _number(len(sets[name])))
            if sets[name] and node.args == (places, make("extension", identifier(name))):
                return Node("id", text=name, at=node.at)
    inside = {name: own for name, own in sets.items() if name not in node.bound}
    return node.map(lambda arg: with_names(arg, inside)) if node.free & inside.keys() else node
