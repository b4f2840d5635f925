"""What one rule may assume about the constants that it names, and about MAXINT and MININT."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from bmeta.notation.operators import Op
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, free_in, identifier, make
from bmeta.oracles.evaluation.meanings.numbers import MAXINT, MININT
from bmeta.oracles.substitution import substitute


def _on_the_field(node: Node) -> Node:
    node = node.map(_on_the_field)
    if node.op not in ("closure", "iterate"):
        return node
    relation = node.args[0]
    return make("dom_restrict", make("union", make("dom", relation), make("ran", relation)), node)


@dataclass(frozen=True)
class Context:
    predicates: tuple[Node, ...] = ()
    maxint: int = MAXINT
    minint: int = MININT
    definitions: Mapping[str, Node] = field(default_factory=dict)  # spelt out wherever they stand
    constants: frozenset[str] = frozenset()  # all that it mentions
    identity_on_the_field: bool = False  # in closure(r) and iterate(r, 0); else on the whole type

    def around(
        self, formulas: list[Node], variables: Collection[str], named: Collection[str] = ()
    ) -> list[Node]:
        """Returns the predicates, and then the formulas. `named` constants keep their names."""
        values = {
            name: self.definitions[name] for name in free_in(formulas) & self.definitions.keys()
        }
        # Under the rule's binder of one of its constants, a definition would mean something else.
        stated = sorted(n for n in values if n in named or not values[n].free.isdisjoint(variables))
        equations = [make("equal", identifier(name), values.pop(name)) for name in stated]
        own = [substitute(self.with_limits(formula), values) for formula in formulas]
        formulas = [*self.predicates, *equations, *own]
        return [*map(_on_the_field, formulas)] if self.identity_on_the_field else formulas

    def with_limits(self, node: Node) -> Node:
        """Spells out MAXINT, MININT and the sets between them, unless they are the defaults."""
        if (self.maxint, self.minint) == (MAXINT, MININT):
            return node
        high, low = self.maxint, self.minint
        texts: dict[Op, str] = {
            "MAXINT": str(high),
            "MININT": str(low),
            "NAT": f"0..{high}",
            "NAT1": f"1..{high}",
            "INT": f"{low}..{high}",
        }
        return parse(texts[node.op]) if node.op in texts else node.map(self.with_limits)
