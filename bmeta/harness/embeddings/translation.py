"""A call of one of the kernel's operations or rules, in an embedding's own conventions.

With names, a binder gets the first name that is not free below it. So binders shadow each other and
clash with the other arguments, and a substitution that never renames is found out.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any

from bmeta import kernel as k
from bmeta.harness.embeddings.conventions import CONSTRUCTORS, INDEXES, NAMES, Conventions
from bmeta.harness.embeddings.dialects import IllTyped, TreeDialect, as_a_predicate
from bmeta.harness.embeddings.protocol import Malformed, decoded, encoded, excerpt
from bmeta.harness.embeddings.shrinking import terms_in, with_terms
from bmeta.harness.embeddings.trees import Trees
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.storage import tree_size
from bmeta.notation.syntax import Node, identifier, is_predicate, retyped
from bmeta.notation.types import given
from bmeta.oracles.binding import loose, place_of, renamed, variables_of
from bmeta.oracles.substitution import substitute

_NAMES = ("x", "y", "z", "x0", "x1", "y0", "y1", "z0")
_UNKNOWN_NAMES = 10**9  # and above: the indexes of the names that the embedding invents
_MOST_TYPED_NODES = 30  # a larger term seldom has a type, and is slow to try
_KERNEL_TREES = Trees(Conventions())
_KERNEL = {op: getattr(k, name) for name, op in CONSTRUCTORS.items()}
_NAMING_ONLY = ("not_free", "not_free_in_all", "substitute", "lift", "bind", "inst")
# What else must have a type for a call to have one. `a0` is its first argument.
_TYPED_WITH = {
    "substitute": "a0 = a1", "inst": "a0 = a1", "forall_elim": "a1 = a3",
    "comprehension": "a0 = a1", "bind_comprehension": "a0 : a1", "choice": "a1 : a2",
    "powerset": "a1 : a2", "product": "a1 |-> a2 = a3", "leibniz": "a2 = left",
}  # fmt: skip


class NotSent(Exception):
    """The call has a constructor that the embedding lacks, or has no type."""


def _name(index: int) -> str:
    return _NAMES[index - 1] if index <= len(_NAMES) else f"v{index}"


def _with_first_names(node: Node, names: dict[str, str]) -> Node:
    if node.op == "id":
        return replace(node, text=names.get(node.text, node.text))
    if node.bound:
        taken = {names.get(name, name) for name in node.free}
        chosen = next(name for name in map(_name, count(1)) if name not in taken)
        node, names = replace(node, bound=(chosen,)), {**names, node.bound[0]: chosen}
    return node.map(lambda arg: _with_first_names(arg, names))


class Translation:
    def __init__(self, conventions: Conventions) -> None:
        self._conventions, self._trees = conventions, TreeDialect(conventions)
        self._invented: dict[str, int] = {}

    def _variable(self, index: int) -> Node:
        return identifier(
            loose(index - 1) if self._conventions.variables == INDEXES else _name(index)
        )

    def _index(self, name: str) -> int:
        if (place := place_of(name)) is not None and self._conventions.variables == INDEXES:
            return place + 1
        if name in _NAMES:
            return _NAMES.index(name) + 1
        numbered = re.fullmatch(r"v([1-9][0-9]{0,8})", name)
        if numbered and int(numbered[1]) > len(_NAMES):
            return int(numbered[1])
        return self._invented.setdefault(name, _UNKNOWN_NAMES + len(self._invented))

    def _term(self, node: Node, scope: Sequence[Node] = ()) -> Any:
        if node.op == "id":
            if node in scope:
                return k.Var(list(reversed(scope)).index(node) + 1)
            return k.Var(self._index(node.text) + len(scope))
        if node.op == "inter":
            return k.Comprehension(*[self._term(arg, scope) for arg in node.args])
        if not node.bound:
            fields = [node.text] if node.text else [self._term(arg, scope) for arg in node.args]
            return _KERNEL[node.op](*fields)
        term = self._term(node.args[0], (*scope, *variables_of(node)))
        for _ in node.bound if node.op == "forall" else ():
            term = k.Forall(term)
        return term

    def _named(self, value: Any) -> Any:
        """Puts a named tree for each term of a value, in the shape that its JSON will have."""
        if isinstance(value, k.Term):
            node = _KERNEL_TREES.read(encoded(value))
            if self._conventions.variables != INDEXES:
                node = renamed(node, {x: _name((place_of(x) or 0) + 1) for x in node.free})
            return _with_first_names(node, {}) if self._conventions.variables == NAMES else node
        if isinstance(value, k.Theorem | k.Sequent):
            return {part: self._named(getattr(value, part)) for part in k.Sequent._fields}
        return [*map(self._named, value)] if isinstance(value, tuple | list) else value

    def _typed(self, operation: str, arguments: list[Any], expected: Any) -> list[Any]:
        terms = terms_in(arguments)
        blanks = {f"a{n}": value for n, value in enumerate(arguments) if isinstance(value, Node)}
        if operation == "leibniz" and (equality := arguments[0]["conclusion"]).op == "equal":
            blanks["left"] = equality.args[0]
        constraint = substitute(parse(_TYPED_WITH.get(operation, "btrue")), blanks)
        formulas = [*map(as_a_predicate, chain(terms, terms_in(expected))), constraint]
        try:
            typed = [retyped(formula, lambda _: given("A")) for formula in infer(formulas).formulas]
        except TypingError:
            raise NotSent from None
        pairs = zip(terms, typed, strict=False)
        parts = (new if is_predicate(old) else new.args[0] for old, new in pairs)
        arguments = list(with_terms(arguments, lambda _: next(parts)))
        try:
            self._trees.types_in(terms_in(arguments))
        except IllTyped:
            raise NotSent from None
        if operation in ("instantiate", "forall_elim"):
            forall = arguments[0] if operation == "instantiate" else arguments[0]["conclusion"]
            if forall.op == "forall" and forall.bound_types != (arguments[-1].type,):
                raise NotSent
        return arguments

    def request(self, operation: str, arguments: Sequence[Any], expected: Any) -> list[Any]:
        """Returns the arguments as JSON. Raises `NotSent`."""
        conventions = self._conventions
        if conventions.has_kernel_terms and not conventions.lacks:
            return list(encoded(arguments))
        sizes = (tree_size(a, {}) for a in arguments if isinstance(a, k.Term))
        if conventions.typed and max(sizes, default=0) > _MOST_TYPED_NODES:
            raise NotSent
        named = [self._variable(a) if type(a) is int else self._named(a) for a in arguments]
        expected = self._named(expected) if conventions.lacks or conventions.typed else None
        terms = terms_in([named, expected])
        if conventions.lacks and any(p.op in conventions.lacking for t in terms for p in t.walk()):
            raise NotSent
        named = self._typed(operation, named, expected) if conventions.typed else named
        trees = self._trees
        write_index = trees.write_variable if operation in _NAMING_ONLY else trees.write_declaration
        return [
            write_index(value) if type(argument) is int else with_terms(value, trees.write)
            for argument, value in zip(arguments, named, strict=True)
        ]

    def _predicate(self, written: Any) -> Any:
        if not is_predicate(node := self._trees.read(written)):
            raise Malformed(f"a sequent holds predicates, and not {excerpt(written)}")
        return self._term(node)

    def value(self, operation: str, written: Any) -> Any:
        """Reads an answer as the kernel would have given it. Raises `Malformed`."""
        if self._conventions.has_kernel_terms:
            return decoded(written)
        if operation == "fresh_index":
            return self._index(self._trees.read_variable(written).text)
        try:
            match written:
                case {"hypotheses": [*hypotheses], "conclusion": conclusion}:
                    return k.Sequent(
                        tuple(map(self._predicate, hypotheses)), self._predicate(conclusion)
                    )
                case int():
                    return written
            return self._term(self._trees.read(written))
        except TypeError as error:  # the kernel has no such name of a predicate variable
            raise Malformed(f"{error!s:.200}") from None

    def shown(self, value: Any) -> str:
        """Writes a kernel value as B, in the names or indexes that the embedding has for it."""
        untyped = Trees(replace(self._conventions, typed=False))
        return self.shown_json(with_terms(self._named(value), untyped.write), untyped)

    def shown_json(self, written: Any, trees: Trees | None = None) -> str:
        trees = trees or self._trees
        match written:
            case {"hypotheses": hypotheses, "conclusion": conclusion}:
                context = ", ".join(map(trees.shown, hypotheses))
                return f"{context} |- {trees.shown(conclusion)}".lstrip()
            case [str(name), *_] if name in (*CONSTRUCTORS, "Var", "Bound"):
                return trees.shown(written)
            case [str() | int() as variable, _]:
                return str(variable)
            case list():
                return f"[{', '.join(self.shown_json(part, trees) for part in written)}]"
        return str(written).lower() if type(written) is bool else str(written)
