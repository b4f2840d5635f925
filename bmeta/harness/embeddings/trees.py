"""Terms as JSON trees, under an embedding's conventions, to and from named trees.

With `locally-nameless` from 0, the term `["Forall", ["x"], ["In", ["Bound", 0], ["Bound", 1]]]`
is read as `!x↓0.(x↓0 : ↑0)`. A hint gets its level, so that no two clash, and a loose index gets
a name. A comprehension is read as `S /\\ {x | P}`, which leaves S outside the binder.
"""

from collections.abc import Sequence
from typing import Any

from bmeta.harness.embeddings.conventions import CONSTRUCTORS, INDEXES, NAMES, Conventions
from bmeta.harness.embeddings.protocol import Malformed, excerpt
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.syntax import Node, identifier, is_predicate
from bmeta.notation.types import BIG, PRED, Type, given, pair_of, set_of
from bmeta.oracles.binding import loose, place_of, variables_of

_NAMED = {op: name for name, op in CONSTRUCTORS.items()}
_WITH_A_NAME = ("PredVar", "BigElement")
_SIGNS = {"And": "&", "Implies": "=>", "Eq": "=", "In": ":", "Pair": "|->", "Product": "*"}
_CALLS = {"Not": "not", "Choice": "choice", "Pow": "POW", "BigElement": "big"}
_LEVEL = "↓"


def comprehension(variable: Node, domain: Node, body: Node, is_typed: bool) -> Node:
    types = (variable.type,) if is_typed else ()
    return Node(
        "inter", (domain, Node("setof", (body,), bound=(variable.text,), bound_types=types))
    )


def hinted(hint: str, level: int) -> str:
    """Names a variable of a binder whose own names are only hints."""
    return f"{hint}{_LEVEL}{level}"


def _written_type(t: Type) -> list[Any]:
    if t.kind == "given":
        return ["Given", t.name]
    return [{"POW": "Pow", "*": "Product", "BIG": "Big"}[t.kind], *map(_written_type, t.args)]


def _read_type(written: Any) -> Type:
    match written:
        case ["Given", str(name)]:
            return given(name)
        case ["Big"]:
            return BIG
        case ["Pow", element]:
            return set_of(_read_type(element))
        case ["Product", left, right]:
            return pair_of(_read_type(left), _read_type(right))
    raise Malformed(f"{excerpt(written)} is not a type")


def _of_sort(node: Node, wanted: Type, parent: str) -> Node:
    if is_predicate(node) != (wanted == PRED):
        raise Malformed(f"{parent} takes {'a predicate' if wanted == PRED else 'an expression'}")
    return node


class Trees:
    """Reads and writes terms. Raises `Malformed` on what the conventions do not allow."""

    def __init__(self, conventions: Conventions) -> None:
        self.conventions = conventions
        is_plain = conventions.variables == INDEXES and not (
            conventions.binds_many or conventions.typed
        )
        self._lists_variables = not is_plain

    def _with_type(self, fields: list[Any], variable: Node) -> list[Any]:
        return [*fields, _written_type(variable.type)] if self.conventions.typed else fields

    def write_variable(self, variable: Node) -> Any:
        """Writes a free variable that is an argument: its name, or else its index."""
        place = place_of(variable.text)
        if self.conventions.variables == INDEXES and place is not None:
            return place + self.conventions.first_index
        if self.conventions.variables == INDEXES or place is not None or _LEVEL in variable.text:
            raise Malformed(f"{variable.text} cannot be a free variable here")
        return variable.text

    def read_variable(self, written: Any) -> Node:
        if self.conventions.variables == INDEXES:
            return self._at_index(written, ())
        if type(written) is not str or not written:
            raise Malformed(f"a variable has a name, and not {excerpt(written)}")
        return identifier(written)

    def write_declaration(self, variable: Node) -> Any:
        """Writes a variable that is to be bound, and so needs a type even if it does not occur."""
        written = self.write_variable(variable)
        return self._with_type([written], variable) if self.conventions.typed else written

    def read_declaration(self, written: Any) -> Node:
        name, t = self._name_and_type(written)
        return identifier(self.read_variable(name).text, t)

    def _name_and_type(self, written: Any) -> tuple[Any, Type]:
        if not self.conventions.typed:
            return written, PRED
        if not (isinstance(written, list) and len(written) == 2):
            raise Malformed(f"{excerpt(written)} is not a variable and its type")
        return written[0], _read_type(written[1])

    def _write_occurrence(self, variable: Node, scope: Sequence[str]) -> list[Any]:
        conventions, name = self.conventions, variable.text
        tag = "Var" if conventions.variables == INDEXES else "Bound"
        if conventions.has_indexes and name in scope:
            return [tag, list(reversed(scope)).index(name) + conventions.first_index]
        if conventions.has_indexes and (place := place_of(name)) is not None:
            return [tag, place + len(scope) + conventions.first_index]
        return ["Var", self.write_variable(variable)]

    def _write_binder(self, binder: Node, scope: Sequence[str]) -> tuple[list[Any], Any]:
        listed = []
        for variable in variables_of(binder):
            hint = (
                "x" if place_of(variable.text) is not None else variable.text.partition(_LEVEL)[0]
            )
            listed.append(self._with_type([hint], variable) if self.conventions.typed else hint)
        body = self.write(_of_sort(binder.args[0], PRED, "a binder"), (*scope, *binder.bound))
        return [listed] if self._lists_variables else [], body

    def write(self, node: Node, scope: Sequence[str] = ()) -> list[Any]:
        if node.op == "id":
            return self._with_type(self._write_occurrence(node, scope), node)
        if node.op == "forall":
            variables, body = self._write_binder(node, scope)
            return ["Forall", *variables, body]
        if node.op == "inter" and node.args[1].op == "setof":
            variables, body = self._write_binder(node.args[1], scope)
            domain = self.write(_of_sort(node.args[0], BIG, "Comprehension"), scope)
            return ["Comprehension", *variables, domain, body]
        if node.op not in _NAMED or node.op == "setof":
            raise Malformed(f"no constructor makes {node.op}")
        if (name := _NAMED[node.op]) in _WITH_A_NAME:
            return [name, node.text]
        sorts = zip(node.args, OPERATORS[node.op].operands, strict=True)
        return [name, *[self.write(_of_sort(arg, sort, name), scope) for arg, sort in sorts]]

    def _at_index(self, index: Any, scope: Sequence[str]) -> Node:
        if type(index) is not int or (place := index - self.conventions.first_index) < 0:
            first = self.conventions.first_index
            raise Malformed(f"an index is a number from {first}, and not {excerpt(index)}")
        return identifier(scope[-1 - place] if place < len(scope) else loose(place - len(scope)))

    def _read_occurrence(self, tag: str, fields: list[Any], scope: Sequence[str]) -> Node:
        if self.conventions.typed:
            key, t = self._name_and_type(fields)
        elif len(fields) == 1:
            key, t = fields[0], PRED
        else:
            raise Malformed(f"{tag} takes one field, and not {excerpt(fields)}")
        is_an_index = tag == "Bound" or self.conventions.variables == INDEXES
        return identifier(
            (self._at_index(key, scope) if is_an_index else self.read_variable(key)).text, t
        )

    def _read_binder(self, op: Op, listed: Any, body: Any, scope: Sequence[str]) -> Node:
        listed = [listed] if type(listed) is str else listed
        if not (isinstance(listed, list) and listed and (op == "forall" or len(listed) == 1)):
            raise Malformed(f"{_NAMED[op]} cannot bind {excerpt(listed)}")
        names, types = zip(*map(self._name_and_type, listed), strict=True)
        if not all(type(name) is str for name in names):
            raise Malformed(f"a binder lists names, and not {excerpt(listed)}")
        if self.conventions.variables != NAMES:
            names = tuple(hinted(name, len(scope) + n) for n, name in enumerate(names))
        inside = _of_sort(self.read(body, (*scope, *names)), PRED, _NAMED[op])
        return Node(op, (inside,), bound=names, bound_types=types if self.conventions.typed else ())

    def read(self, written: Any, scope: Sequence[str] = ()) -> Node:
        if not (isinstance(written, list) and written and type(written[0]) is str):
            raise Malformed(f"{excerpt(written)} is not a constructor's name and its fields")
        name, *fields = written
        if name == "Var" or (
            name == "Bound" and self.conventions.variables not in (INDEXES, NAMES)
        ):
            return self._read_occurrence(name, fields, scope)
        if name not in CONSTRUCTORS:
            raise Malformed(f"there is no constructor {excerpt(name)}")
        if name in ("Forall", "Comprehension") and not self._lists_variables:
            fields = [["x"], *fields]
        operands = OPERATORS[op := CONSTRUCTORS[name]].operands
        match name, fields:
            case "Forall", [listed, body]:
                return self._read_binder(op, listed, body, scope)
            case "Comprehension", [listed, domain, body]:
                outside = _of_sort(self.read(domain, scope), BIG, name)
                return Node("inter", (outside, self._read_binder(op, listed, body, scope)))
            case (("PredVar" | "BigElement"), [str(text)]):
                return Node(op, text=text)
        if name in ("Forall", "Comprehension", *_WITH_A_NAME) or len(fields) != len(operands):
            raise Malformed(f"{name} cannot take {excerpt(written[1:])}")
        sorts = zip(fields, operands, strict=True)
        return Node(op, tuple([_of_sort(self.read(f, scope), sort, name) for f, sort in sorts]))

    def shown(self, written: Any) -> str:
        """Writes a well-formed tree as B, with its own names, and with `#2` for the index 2."""
        name, *fields = written
        if name in ("Var", "Bound", "PredVar"):
            return f"#{fields[0]}" if type(fields[0]) is int else str(fields[0])
        if name in ("Forall", "Comprehension"):
            listed = fields.pop(0) if self._lists_variables else []
            listed = [listed] if type(listed) is str else listed
            names = [x if type(x) is str else f"{x[0]} of {_read_type(x[1])}" for x in listed]
            *domain, body = map(self.shown, fields)
            if domain:
                return f"{{{''.join(f'{x} : ' for x in names)}{domain[0]} | {body}}}"
            return f"!({','.join(names)}).({body})" if names else f"!({body})"
        if name in _SIGNS:
            parts = [f"({self.shown(f)})" if f[0] in _SIGNS else self.shown(f) for f in fields]
            return f" {_SIGNS[name]} ".join(parts)
        if name == "Big":
            return "BIG"
        return f"{_CALLS[name]}({fields[0] if name in _WITH_A_NAME else self.shown(fields[0])})"
