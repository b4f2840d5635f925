r"""Writes everyday B as kernel terms: each construct by its definition, within a type.

    A \/ B = B \/ A    becomes    TYPE1 /= {}, A <: TYPE1, B <: TYPE1 |- A \/ B = B \/ A

The kernel has no types, so each binder is confined to the set of its variable's type. Where the
formula does not already imply that, as in `!x.(x : {x})`, it is first written into the formula.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, islice
from typing import Any

from bmeta import kernel as k
from bmeta.notation.carriers import FALSE, TRUE, type_set
from bmeta.notation.constructs import CONSTRUCTS, OTHER_CONSTRUCTS, spelt_out, variables_of
from bmeta.notation.embedding import BUILDERS, MOST_NODES, Writer
from bmeta.notation.errors import NotationError
from bmeta.notation.inference import readings
from bmeta.notation.operators import Op
from bmeta.notation.printer import excerpt
from bmeta.notation.syntax import Node, free_in, free_types, identifier, join, make, split
from bmeta.notation.types import PRED, Type, set_of

Carriers = Mapping[str, str]  # for each given set, the name of its carrier
_MOST_READINGS = 256
_TYPE_OPS: dict[str, Op] = {"given": "id", "POW": "pow", "*": "product", "BIG": "BIG"}
_WITHIN: set[Op] = {
    *BUILDERS, *CONSTRUCTS, *OTHER_CONSTRUCTS,
    "id", "big", "forall", "exists", "setof", "subst", "btrue", "bfalse", "carrier", "closure",
}  # fmt: skip


def _has_a_set(t: Type) -> bool:
    return t.kind in _TYPE_OPS and all(map(_has_a_set, t.args))


def first_outside(formula: Node) -> Node | None:
    """Returns a part of a typed formula that has no definition in the kernel, if there is one."""
    nodes = list(formula.walk())
    types = ((node, t) for node in nodes for t in (node.type, *node.bound_types))
    ill_typed = (node for node, t in types if t != PRED and not _has_a_set(t))
    return next((node for node in nodes if node.op not in _WITHIN), None) or next(ill_typed, None)


def typed_as_sets(formulas: Sequence[Node], known: Mapping[str, Type] = {}) -> tuple[Node, ...]:
    """Returns the first typing that stays within set theory, so `-` and `*` are on sets."""
    strays = []
    for reading in islice(readings(formulas, known), _MOST_READINGS):
        if not (outside := [node for f in reading.formulas if (node := first_outside(f))]):
            return reading.formulas
        strays.append(outside[0])
    cause = "is outside the kernel's set theory, which has no numbers, booleans, sequences or card"
    raise NotationError(f"{excerpt(strays[-1])} {cause}; try `bmeta check`", strays[-1].at)


def _type_node(t: Type, carriers: Carriers) -> Node:
    args = tuple([_type_node(part, carriers) for part in t.args])
    name = carriers[t.name] if t.kind == "given" else ""
    return Node(_TYPE_OPS[t.kind], args, name, type=set_of(t))


def _typing_of(variable: Node, carriers: Carriers) -> Node:
    return make("in", variable, _type_node(variable.type, carriers))


def _unconfined(binder: Node) -> list[Node]:
    """Returns the variables that no conjunct such as `x : S` or `x = E` confines to their type."""
    body = binder.args[0]
    if binder.op == "forall":
        body = body.args[0] if body.op == "implies" else make("btrue")
    left = set(binder.bound)
    for conjunct in split("and", body):
        if conjunct.op in ("in", "equal", "subset", "strict_subset"):
            pattern, bound = conjunct.args
            if left.isdisjoint(bound.free):
                left -= {part.text for part in split("pair", pattern) if part.op == "id"}
    return [variable for variable in variables_of(binder) if variable.text in left]


def with_ranges(node: Node, carriers: Carriers) -> Node:
    """Writes out each range that the formula leaves to a type."""
    node = node.map(partial(with_ranges, carriers=carriers))
    if node.op == "carrier":
        return _type_node(node.type.element, carriers)
    if node.op == "closure":
        whole = _type_node(node.type.element.args[0], carriers)
        halves = replace(node, op="identity", args=(whole,)), replace(node, op="closure1")
        return replace(node, op="union", args=halves)
    if not node.bound_types or node.op == "subst" or not (variables := _unconfined(node)):
        return node
    body, *rest = node.args
    ranges = join("and", [_typing_of(variable, carriers) for variable in variables])
    return node.with_args([make("implies" if node.op == "forall" else "and", ranges, body), *rest])


def _given_sets(formulas: Sequence[Node]) -> list[str]:
    """Returns the given sets in order of appearance."""

    def inside(t: Type) -> Iterator[str]:
        yield from [t.name] if t.kind == "given" else (n for arg in t.args for n in inside(arg))

    everywhere = (t for f in formulas for n in f.walk() for t in (n.type, *n.bound_types))
    types = dict.fromkeys([*free_types(formulas).values(), *everywhere])
    return list(dict.fromkeys(name for t in types for name in inside(t)))


def typing_hypotheses(formulas: Sequence[Node], carriers: Carriers) -> list[Node]:
    """States that each carrier is not empty, and that each free variable is in its type."""
    sets = [_type_node(Type("given", name=name), carriers) for name in carriers]
    variables = [
        identifier(name, t)
        for name, t in free_types(formulas).items()
        if t != PRED and name not in carriers.values()
    ]
    return [
        *(make("not_equal", s, Node("extension", type=s.type)) for s in sets),
        *(_typing_of(variable, carriers) for variable in variables),
    ]


def _plain(node: Node) -> Node:
    if node.op == "subset":
        return make("in", node.args[0], Node("pow", node.args[1:], type=set_of(node.args[1].type)))
    return node


def _own_carriers(formulas: Sequence[Node]) -> Carriers | None:
    """Returns the carriers that the hypotheses declare, if the sequent then needs nothing more.

    Only a reserved name will do: any other set may lack `choice({})`, which a whole type has.
    """
    carriers: dict[str, str] = {}
    for p in formulas[:-1]:
        match p:
            case Node("not_equal", (Node("id") as s, Node("extension", ()))):
                if s.type.element.kind == "given" and re.fullmatch("TYPE[0-9]+", s.text):
                    carriers.setdefault(s.type.element.name, s.text)
    if not carriers.keys() >= set(_given_sets(formulas)):
        return None
    if any(name in node.bound for f in formulas for node in f.walk() for name in carriers.values()):
        return None
    stated = set(map(_plain, formulas[:-1]))
    is_typed = stated.issuperset(typing_hypotheses(formulas, carriers)[len(carriers) :])
    return carriers if is_typed and all(with_ranges(f, carriers) == f for f in formulas) else None


def completed(formulas: Sequence[Node]) -> tuple[list[Node], Carriers]:
    """Returns a typed sequent with its typing hypotheses first, and its carriers."""
    if (own := _own_carriers(formulas)) is not None:
        return list(formulas), own
    used = {*free_in(formulas), *(x for f in formulas for n in f.walk() for x in n.bound)}
    names = (name for n in count(1) if (name := f"TYPE{n}") not in used)
    carriers = dict(zip(_given_sets(formulas), names, strict=False))
    ranged = [with_ranges(formula, carriers) for formula in formulas]
    return [*typing_hypotheses(formulas, carriers), *ranged], carriers


class Unfolder(Writer):
    """Writes typed trees. A name in `values` stands for that term."""

    def __init__(
        self,
        index_of: Callable[[str], int],
        carriers: Carriers,
        values: Mapping[str, k.Expression] = {},
    ) -> None:
        super().__init__(index_of, MOST_NODES)
        self.carriers, self.values = carriers, values

    def _range(self, t: Type, binders: int) -> k.Expression:
        return type_set(t, lambda name: self.index_of(self.carriers[name]) + binders)

    def term(self, node: Node, sort: type, stack: tuple[str, ...]) -> k.Term:
        if node.op in ("btrue", "bfalse"):
            return TRUE if node.op == "btrue" else FALSE
        if definition := spelt_out(node, f"?{len(stack)}?"):
            return self.term(definition, sort, stack)
        if node.op not in ("forall", "exists", "setof"):
            return super().term(node, sort, stack)
        body: Any = self.write(node.args[0], k.Predicate, (*reversed(node.bound), *stack))
        if node.op == "setof":
            return k.Comprehension(self._range(node.bound_types[0], len(stack)), body)
        for place, t in reversed(list(enumerate(node.bound_types, 1))):
            guard = k.In(k.Var(1), self._range(t, len(stack) + place))
            if node.op == "forall":
                body = k.Forall(k.Implies(guard, body))
            else:
                body = k.exists(k.And(guard, body))
        return body  # type: ignore[no-any-return]

    def identifier(self, node: Node, sort: type, stack: tuple[str, ...]) -> k.Term:
        if node.text not in self.values or node.text in stack:
            return super().identifier(node, sort, stack)
        value = self.values[node.text]
        for _ in stack:
            value = k.lift(value)
        return value
