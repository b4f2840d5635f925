"""Type inference: the paper's wf-checking.

A type that nothing determines becomes a given set, which stands for any non-empty set.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import count
from string import ascii_uppercase
from typing import Any

from bmeta.notation.errors import TypingError
from bmeta.notation.operators import OPERATORS, RECORDS, Op
from bmeta.notation.printer import excerpt
from bmeta.notation.syntax import Node, identifier, make
from bmeta.notation.types import PRED, Type, given, record_of
from bmeta.notation.unification import (
    Open,
    Unifier,
    Unknown,
    close,
    compound,
    instantiate,
    occurs,
    resolve,
)

# Stands for the fields of a record that a formula does not name, and so cannot know.
OTHER_FIELDS = "other_fields"


@dataclass(frozen=True)
class Reading:
    """Formulas with a type on every node, and the types of their free identifiers."""

    formulas: tuple[Node, ...]
    types: dict[str, Type]
    invented: tuple[str, ...]  # the given sets that stand for undetermined types


@dataclass(slots=True)
class _Draft:
    node: Node
    type: Open
    args: list["_Draft"]
    bound_types: list[Open]
    op: Op


class _Namer:
    """Names each undetermined type by the next given set that is not taken."""

    def __init__(self, taken: set[str]) -> None:
        names = (f"{letter}{n or ''}" for n in count() for letter in ascii_uppercase)
        self.names = (name for name in names if name not in taken)
        self.chosen: dict[Unknown, Type] = {}

    def __call__(self, unknown: Unknown) -> Type:
        if unknown not in self.chosen:
            self.chosen[unknown] = given(next(self.names))
        return self.chosen[unknown]


def _record_of_unknowns(labels: Iterable[str]) -> tuple[list[Open], Type]:
    fields: dict[str, Any] = {label: Unknown() for label in labels}
    return list(fields.values()), record_of(fields)


def _of_a_record(node: Node) -> tuple[list[Open], Open]:
    if node.op == "field":
        return [Unknown()], Unknown()
    fields, record = _record_of_unknowns(node.text.split(","))
    if node.op == "rec":
        return fields, record
    return [compound("POW", field) for field in fields], compound("POW", record)


class _Inference(Unifier):
    def __init__(self, known: Mapping[str, Type], link_metavariables: bool) -> None:
        super().__init__()
        self.known, self.link_metavariables = known, link_metavariables
        self.undecided: list[_Draft] = []  # each -, * and field
        self.stuck: Node | None = None
        self.predicates = {name for name, t in known.items() if t == PRED}
        self.free: dict[str, Open] = {}
        self.metas: dict[str, tuple[list[Open], Open]] = {}

    def namer(self) -> _Namer:
        return _Namer({name for t in set(self.known.values()) for name in t.given_sets()})

    def mismatch(self, node: Node, parent: Node, found: Open, wanted: Open) -> TypingError:
        name = self.namer()
        has, needs = close(found, name), close(wanted, name)
        if needs == PRED:
            cause = "is an expression, where a predicate is needed"
        elif has == PRED:
            cause = "is a predicate, where an expression is needed"
        else:
            cause = f"has type {has}, where {needs} is needed"
            if "given" in (has.kind, needs.kind) and has.given_sets() & needs.given_sets():
                cause += ", and no type contains itself"
        inside = "" if parent is node else f"in {excerpt(parent)}, "
        return TypingError(f"no type fits: {inside}{excerpt(node)} {cause}", node.at)

    def check(self, node: Node, wanted: Open, scope: dict[str, Open], parent: Node) -> _Draft:
        draft = self.draft(node, wanted, scope)
        if not self.unify(draft.type, wanted):
            raise self.mismatch(node, parent, draft.type, wanted)
        return draft

    def draft(self, node: Node, wanted: Open, scope: dict[str, Open]) -> _Draft:
        if node.op == "id":
            if node.text in scope:
                return _Draft(node, scope[node.text], [], [], "id")
            if node.text not in self.free:
                self.free[node.text] = self.known.get(node.text, wanted)
            return _Draft(node, self.free[node.text], [], [], "id")
        if node.op == "string" and wanted == PRED:  # a remark among the hypotheses
            return _Draft(Node("btrue", at=node.at), PRED, [], [], "btrue")
        if node.op == "rewrite":
            return self.draft(
                Node(self.rewrite_as(node, scope), node.args, at=node.at), wanted, scope
            )
        if node.op == "comma":
            return self.draft(Node("pair", node.args, at=node.at), wanted, scope)
        if node.op == "not_free":
            raise TypingError("a guard must be one of the antecedents of a rule", node.at)
        bound: list[Open] = [Unknown() for _ in node.bound]
        inner = {**scope, **dict(zip(node.bound, bound, strict=True))} if bound else scope
        operands, result = self.signature(node, wanted, bound)
        args = [
            self.check(arg, operand, inner if binds else scope, node)
            for (arg, binds), operand in zip(node.scoped_args(), operands, strict=True)
        ]
        draft = _Draft(node, result, args, bound, node.op)
        if OPERATORS[node.op].readings or node.op == "field":
            self.undecided.append(draft)
        return draft

    def rewrite_as(self, node: Node, scope: dict[str, Open]) -> Op:
        """Reads `==` between bare identifiers as an equality, unless one is used as a predicate."""
        for side in node.args:
            while side.op == "subst":
                side = side.args[-1]
            if side.op in ("id", "meta"):
                if side.text not in scope and side.text in self.predicates:
                    return "iff"
            elif side.op != "setof" and OPERATORS[side.op].result == PRED:
                return "iff"
        return "equal"

    def signature(self, node: Node, wanted: Open, bound: list[Open]) -> tuple[list[Open], Open]:
        if node.op == "subst":
            return [*bound, wanted], wanted
        if node.op == "meta":
            own: list[Open] = [Unknown() for _ in node.args]
            shared, result = self.metas.setdefault(node.text, (own, wanted))
            return shared if self.link_metavariables else own, result
        if node.op in ("carrier", "element") or (node.op == "extension" and node.text):
            return [], node.type
        if node.op in RECORDS:
            return _of_a_record(node)
        variables = reduce(lambda left, right: compound("*", left, right), bound) if bound else PRED
        if node.op == "setof":
            return [PRED], compound("POW", variables)
        operator = OPERATORS[node.op]
        unknowns: dict[str, Open] = {"v": variables}
        operands = [instantiate(operand, unknowns) for operand in operator.operands]
        if node.op in ("extension", "sequence"):
            operands *= len(node.args)
        return operands, instantiate(operator.result, unknowns)

    def read_as(self, draft: _Draft, op: Op) -> bool:
        if op == "field":
            record, label = resolve(draft.args[0].type), draft.node.text
            if isinstance(record, Unknown) or record.kind != "struct" or label not in record.labels:
                return False
            return self.unify(draft.type, record.args[record.place_of(label)])
        operands, result = self.signature(Node(op), PRED, [])
        draft.op = op
        found = compound("", draft.type, *[arg.type for arg in draft.args])
        return self.unify(found, compound("", result, *operands))

    def viable(self, draft: _Draft) -> list[Op]:
        mark, found = len(self.trail), list[Op]()
        if draft.op == "field" and isinstance(resolve(draft.args[0].type), Unknown):
            return ["field", "field"]  # it has to wait
        for op in OPERATORS[draft.node.op].readings or ("field",):
            if self.read_as(draft, op):
                found.append(op)
            self.undo(mark)
        return found

    def resolutions(self, undecided: list[_Draft]) -> Iterator[None]:
        """Settles all that the types force before each guess, so a guess decides its neighbours."""
        progress = True
        while progress:
            progress, waiting, undecided = False, undecided[::-1], []
            for draft in waiting:
                match self.viable(draft):
                    case []:
                        self.stuck = self.stuck or draft.node
                        return
                    case [only]:
                        progress = self.read_as(draft, only)
                    case _:
                        undecided.append(draft)
        if not undecided:
            yield
            return
        if not (overloaded := [draft for draft in undecided if draft.op != "field"]):
            self.invent_a_record(undecided)
            yield from self.resolutions(undecided)
            return
        first = min(overloaded, key=lambda draft: draft.node.at)
        for op in self.viable(first):
            mark = len(self.trail)
            self.read_as(first, op)
            yield from self.resolutions([draft for draft in undecided if draft is not first])
            self.undo(mark)

    def invent_a_record(self, fields: list[_Draft]) -> None:
        """Types the outermost record, since its fields may tell the types of the others."""
        records: list[Any] = [resolve(draft.args[0].type) for draft in fields]
        record = min(records, key=lambda r: any(occurs(r, draft.type) for draft in fields))
        labels = [d.node.text for d, r in zip(fields, records, strict=True) if r is record]
        self.unify(record, _record_of_unknowns([*labels, OTHER_FIELDS])[1])

    def reading(self, drafts: list[_Draft]) -> Reading:
        name = self.namer()

        def finish(draft: _Draft) -> Node:
            args = tuple([finish(arg) for arg in draft.args])
            bound_types = tuple([close(t, name) for t in draft.bound_types])
            node, of_type = draft.node, close(draft.type, name)
            return Node(draft.op, args, node.text, node.bound, node.at, of_type, bound_types)

        formulas = tuple([finish(draft) for draft in drafts])
        types = {identifier: close(t, name) for identifier, t in self.free.items()}
        return Reading(formulas, types, tuple(t.name for t in name.chosen.values()))


def used_as_predicates(formulas: Sequence[Node]) -> set[str]:
    places = list(formulas)
    for node in (node for formula in formulas for node in formula.walk()):
        if node.op != "rewrite":
            sorts = [PRED] if node.op == "setof" else OPERATORS[node.op].operands
            places += [arg for arg, sort in zip(node.args, sorts, strict=False) if sort == PRED]
    for place in places:
        places += place.args[-1:] if place.op == "subst" else ()
    return {node.text for node in places if node.op in ("id", "meta")}


def readings(
    formulas: Sequence[Node], known: Mapping[str, Type] = {}, link_metavariables: bool = True
) -> Iterator[Reading]:
    """Yields each way to type the predicates together. Raises `TypingError` if there is none.

    `known` fixes the types of some identifiers.

    With `link_metavariables`, each metavariable takes the same types wherever it stands.
    """
    inference = _Inference(known, link_metavariables)
    if any(node.op == "rewrite" for formula in formulas for node in formula.walk()):
        inference.predicates |= used_as_predicates(formulas)
    drafts = [inference.check(formula, PRED, {}, formula) for formula in formulas]
    typed = False
    for _ in inference.resolutions(inference.undecided):
        typed = True
        yield inference.reading(drafts)
    if not typed and (node := inference.stuck):
        cause = "is about neither integers nor sets"
        if node.op == "field":
            cause = "is no field of that record, or has another type there"
        raise TypingError(f"no type fits: {excerpt(node)} {cause}", node.at)


def infer(formulas: Sequence[Node], known: Mapping[str, Type] = {}) -> Reading:
    return next(readings(formulas, known))


def typed_as(result: Type, node: Node, known: Mapping[str, Type]) -> Node:
    """Types a predicate, or an expression that is to have the type `result`."""
    if result == PRED:
        return infer([node], known).formulas[0]
    equation = make("equal", identifier("?result"), node)
    return infer([equation], {**known, "?result": result}).formulas[0].args[1]
