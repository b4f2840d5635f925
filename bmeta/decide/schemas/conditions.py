"""Proves a rule, and finds the side conditions that it lacks or does not need."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby

from bmeta.decide.clock import Clock
from bmeta.decide.engine import prove
from bmeta.decide.limits import STEADY, Budget
from bmeta.decide.portfolio import Z3, Z3_ON_ALL, select
from bmeta.decide.problem import Problems
from bmeta.decide.provers.interface import Proof
from bmeta.decide.schemas.cases import Case, cases_of
from bmeta.notation.schema import DIFFERS, NOT_FREE, Condition, Schema

Conditions = tuple[Condition, ...]
MOST_REPAIRS = 4


class CaseProver:
    """Proves the cases of one rule and of its variants, which share many an obligation."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self._known = Problems(clock)

    def proves_case(self, case: Case, last: Budget = STEADY) -> Proof | None:
        return prove(self._known.of([case.obligation()]), select(last, Z3, Z3_ON_ALL))

    def proves(self, schema: Schema, conditions: Sequence[Condition]) -> bool:
        return all(map(self.proves_case, cases_of(replace(schema, conditions=tuple(conditions)))))


def written(conditions: Conditions) -> str:
    """Writes them as they would stand after WHERE."""
    parts = []
    for (left, relation), group in groupby(conditions, lambda c: c[:2]):
        rights = [condition.right for condition in group]
        if relation == NOT_FREE and len(rights) > 1:
            rights = [f"({', '.join(rights)})"]
        parts += [f"{left} {relation} {right}" for right in rights]
    return "; ".join(parts)


def _strongest(schema: Schema) -> Iterator[Conditions]:
    """Yields each side condition that could be added, in its widest form."""
    terms = schema.of_sort("hyps") + schema.of_sort("expr") + schema.of_sort("pred")
    for sort in ("var", "name"):
        for left, right in combinations(schema.of_sort(sort), 2):
            if not {(left, DIFFERS, right), (right, DIFFERS, left)} & set(schema.conditions):
                yield (Condition(left, DIFFERS, right),)
    for variable in schema.of_sort("var"):
        widest = [Condition(variable, NOT_FREE, term) for term in terms]
        if missing := tuple(c for c in widest if c not in schema.conditions):
            yield missing


def repairs(schema: Schema, prover: CaseProver) -> Iterator[Conditions]:
    """Yields least additions that make the rule provable: of one side condition, or else of two."""

    def enough(added: Sequence[Condition]) -> bool:
        return prover.proves(schema, (*schema.conditions, *added))

    found: list[Conditions] = []
    for count in (1, 2):
        for group in combinations(_strongest(schema), count):
            widest = tuple(condition for conditions in group for condition in conditions)
            if not enough(widest):
                continue
            needed = [c for c in widest if not enough([other for other in widest if other != c])]
            optional = [c for c in widest if c not in needed]
            for extra in (e for n in range(len(optional) + 1) for e in combinations(optional, n)):
                added = tuple(c for c in widest if c in needed or c in extra)
                if added and not any(set(known) <= set(added) for known in found) and enough(added):
                    found.append(added)
                    yield added
                    if len(found) == MOST_REPAIRS:
                        return
        if any(not pointless(schema, added) for added in found):
            return


def pointless(schema: Schema, added: Conditions) -> int:
    r"""Counts those like `x \ P`, which repairs a rule on `!x.(P)` by leaving nothing to bind."""
    bound_in = {
        (x, name) for node in schema.nodes() for x in node.bound for name in node.args[-1].free
    }
    return sum((c.left, c.right) in bound_in and schema.sorts[c.right] == "pred" for c in added)


def needless(schema: Schema, prover: CaseProver) -> Iterator[Condition]:
    """Yields side conditions that can all go at once."""
    kept = list(schema.conditions)
    for condition in reversed(schema.conditions):
        if prover.proves(schema, [other for other in kept if other != condition]):
            kept.remove(condition)
            yield condition
