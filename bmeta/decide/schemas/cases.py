"""Splits a rule on which of its variables coincide, and types each case.

In a case, a metavariable is an unknown function of the variables that it may mention. Other free
variables of an instance are fixed throughout the rule, so the function may as well hide them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice

from bmeta.decide.schemas.coincidences import Mentions, coincidences, mentions_of
from bmeta.notation.building import nodes_in, type_numbering
from bmeta.notation.errors import NotationError, TypingError
from bmeta.notation.inference import readings
from bmeta.notation.schema import Claim, Schema
from bmeta.notation.syntax import Node, closed, given_sets, identifier, implication, retyped
from bmeta.notation.types import PRED, Type
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.schemas import claim_of

_MOST_TYPINGS, _MOST_TIES = 300, 8


@dataclass(frozen=True)
class Case:
    schema: Schema
    same: dict[str, str]  # each `var` and `name`, and the one that stands for it
    mentions: Mentions
    claims: tuple[Claim, ...]  # typed: the premises, then the conclusion

    @property
    def formulas(self) -> list[Node]:
        return [formula for claim in self.claims for formula in claim.formulas]

    def arguments(self, meta: Node) -> Iterator[tuple[str, Node]]:
        """Yields each variable that the metavariable may mention, and what stands for it here."""
        return zip(self.mentions[meta.text], meta.args, strict=True)

    def uses(self) -> Iterator[tuple[str, str, Node]]:
        """Yields each metavariable, variable and argument, throughout the case."""
        metas = [node for node in nodes_in(self.formulas) if node.op == "meta"]
        return ((meta.text, x, arg) for meta in metas for x, arg in self.arguments(meta))

    def obligation(self) -> Node:
        """States that the conclusion holds if the premises do for all values of the variables."""
        *premises, conclusion = (implication(claim.formulas) for claim in self.claims)
        return implication(
            [*(closed(where_defined(p), p.free & self.same.keys()) for p in premises), conclusion]
        )


def _regrouped(formulas: Sequence[Node], like: Sequence[Claim]) -> tuple[Claim, ...]:
    supply = iter(formulas)
    return tuple(Claim(tuple(islice(supply, len(c.hypotheses))), next(supply)) for c in like)


def _typed(
    schema: Schema, same: dict[str, str], mentions: Mentions, linked: bool = True
) -> Iterator[Case]:
    functions = {
        name: Node("meta", tuple(map(identifier, variables)), name)
        for name, variables in mentions.items()
    }
    claims = [claim_of(claim, {**same, **functions}, schema.atelier) for claim in schema.claims]
    formulas = [formula for claim in claims for formula in claim.formulas]
    for reading in readings(formulas, link_metavariables=linked):
        yield Case(schema, same, mentions, _regrouped(reading.formulas, claims))


def _typing(case: Case, mentions: Mentions) -> tuple[tuple[str, Type], ...]:
    """Returns the types, up to their names, of what remains if the case mentions only this."""
    renamed = type_numbering()
    found, stack = [], case.formulas
    while stack:
        node = stack.pop()
        found.append((node.op, renamed(node.type)))
        if node.op == "meta":
            stack += [arg for x, arg in case.arguments(node) if x in mentions[node.text]]
        else:
            stack += node.args
    return tuple(found)


def _without_arguments(node: Node) -> Node:
    """Drops the variables that metavariables take, and with them the types of binders."""
    kept = [arg for arg in node.args if node.op != "meta" or arg.op != "id"]
    return replace(node, args=tuple(map(_without_arguments, kept)), bound_types=())


def _ties(linked: Sequence[Case], loose: Sequence[Case]) -> list[tuple[str, str]]:
    """Returns each metavariable with a variable whose occurrences it forces to have one type."""
    types = defaultdict(set)
    for number, case in enumerate(loose):
        for meta, x, arg in case.uses():
            types[meta, x, number].add(arg.type)
    # A set that only metavariables see has no equality, so nothing follows from merging two.
    observable = set()
    for case in linked:
        seen = given_sets(map(_without_arguments, case.formulas))
        for meta, x, arg in case.uses():
            if not arg.type.is_variable or arg.type.name in seen:
                observable.add((meta, x))
    return sorted(observable & {key[:2] for key, found in types.items() if len(found) > 1})


def _cases(schema: Schema, same: dict[str, str]) -> Iterator[Case]:
    """Yields the cases in which these variables are the same.

    A metavariable that mentions a variable ties its types together. An instance that does not
    mention it may have wider types, and then needs a case of its own.
    """
    mentions = mentions_of(schema, same)
    loose = _typed(schema, same, mentions, linked=False)
    if not any(mentions.values()):
        yield from loose
        return
    try:
        found = list(islice(_typed(schema, same, mentions), _MOST_TYPINGS))
    except TypingError:  # a variable has two types, so no instance that mentions it has one
        yield from loose
        return
    loosest = list(islice(loose, _MOST_TYPINGS))
    ties = _ties(found, loosest)
    if len(ties) > _MOST_TIES or len(loosest) == _MOST_TYPINGS:
        yield from chain(loosest, loose)  # these cover every instance, but are rarely provable
        return
    yield from found
    for cut in (cut for n in range(len(ties)) for cut in combinations(ties, n + 1)):
        fewer = {m: tuple(x for x in mentions[m] if (m, x) not in cut) for m in mentions}
        wider = [c for c in found if all(set(fewer[m]) <= set(c.mentions[m]) for m in fewer)]
        covered = {_typing(case, fewer) for case in wider}
        for case in _typed(schema, same, fewer):
            if _typing(case, fewer) not in covered:
                found.append(case)
                yield case


def check_types(schema: Schema) -> None:
    """Raises `TypingError` if no instance has a type."""
    claims = [formula for claim in schema.claims for formula in claim.formulas]
    for name, found in next(readings(claims)).types.items():
        if (found == PRED) != (schema.sorts[name] in ("hyps", "pred")):
            at = next(node.at for node in nodes_in(claims) if node.text == name)
            use = "a predicate" if found == PRED else "an expression"
            raise TypingError(f"{name} has sort {schema.sorts[name]}, but is used as {use}", at)


def cases_of(schema: Schema) -> Iterator[Case]:
    """Yields cases that together cover every well-typed instance."""
    for same in coincidences(schema):
        try:
            yield from _cases(schema, same)
        except NotationError:
            continue  # with these variables equal, no instance is well formed and well typed


def loose_cases(schema: Schema) -> Iterator[Case]:
    """Yields the cases in which a metavariable is another function at each type that it takes."""
    for same in coincidences(schema):
        with suppress(NotationError):
            yield from _typed(schema, same, mentions_of(schema, same), linked=False)


def with_types(case: Case, change: Callable[[Type], Type]) -> Case:
    formulas = [retyped(formula, change) for formula in case.formulas]
    return replace(case, claims=_regrouped(formulas, case.claims))
