"""Which statements each proof obligation of a component lacks among its hypotheses.

Most obligations have all the properties. Three kinds do not, because they are about the properties
themselves: that one is well defined, that actual parameters meet their constraints, and that the
values of an implementation meet its properties. CLEARSY's *Proof Obligations Reference Manual*
gives the last two in its sections 3.1, 4.1, 5.1 and 5.2.

Statements are named by their places in one list.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bmeta.atelier.project.resolver import Resolution, Statement
from bmeta.atelier.project.surroundings import ABSTRACTION, INCLUDED, OWN, SEEN
from bmeta.atelier.project.visibility import CONSTANT, SET
from bmeta.partition import Partition

DEFINEDNESS, PARAMETERS, VALUATION = "definedness", "parameters", "valuation"
_CONSTRAINT, _OWN_CONSTRAINT = "constraint", "own constraint"
_INSTANCED, _VALUE = "instanced", "value"


class Obligation(NamedTuple):
    kind: str
    goals: tuple[int, ...]  # of DEFINEDNESS, only that they are defined
    hypotheses: tuple[int, ...]
    values: tuple[int, ...] = ()  # equations, which are substituted into the goals
    witnesses: frozenset[str] = frozenset()  # for which the goals need only have some value


def _roles_of(statement: Statement, resolution: Resolution) -> set[str]:
    around, instance = resolution.around, statement.instance
    if statement.clause == "VALUES":
        return {_VALUE}
    if statement.clause == "PROPERTIES":
        return around.roles.get(instance, set())
    if instance is around.root:
        return {_OWN_CONSTRAINT}
    if instance in (*around.module, *around.root.linked("USES")):
        return {_CONSTRAINT}
    if instance.use.given_by and instance.use.given_by[0] is around.root:
        return {_INSTANCED}
    return set()


class Obligations:
    def __init__(self, resolution: Resolution, statements: Sequence[Statement]) -> None:
        self._resolution, self._statements = resolution, statements
        self._roles = [_roles_of(statement, resolution) for statement in statements]

    def _with_roles(self, *roles: str) -> tuple[int, ...]:
        return tuple(n for n, own in enumerate(self._roles) if not own.isdisjoint(roles))

    def never_hypotheses(self) -> list[int]:
        return [place for place, roles in enumerate(self._roles) if not roles]

    def _definedness(self, role: str, hypotheses: tuple[int, ...]) -> Iterator[Obligation]:
        own = self._with_roles(role)
        for count, place in enumerate(own):
            if not ((formula := self._statements[place].formula) and formula.total):
                yield Obligation(DEFINEDNESS, (place,), hypotheses + own[:count])

    def _to_be_valued(self, kinds: Sequence[str]) -> set[str]:
        """Returns the module's own data, less those to which a namesake gives their value."""
        resolution, own, foreign = self._resolution, set[str](), set[str]()
        for instance, roles in resolution.around.roles.items():
            symbols = {resolution.symbol(d) for d in instance.own.values() if d.kind in kinds}
            (own if roles <= {OWN, ABSTRACTION} else foreign).update(symbols)
        return own - foreign

    def _valuation(self) -> Iterator[Obligation]:
        hypotheses = self._with_roles(SEEN, INCLUDED)
        unvalued, values = self._to_be_valued((CONSTANT, SET)), tuple[int, ...]()
        goals = sorted(set(self._with_roles(OWN, ABSTRACTION)).difference(hypotheses))
        for place in self._with_roles(_VALUE):
            equation = self._statements[place].formula
            if equation and equation.op == "equal" and equation.args[0].op == "id":
                name, value = equation.args
                if name.text in unvalued and value.free.isdisjoint(unvalued):
                    if not value.total:
                        yield Obligation(DEFINEDNESS, (place,), hypotheses, values)
                    unvalued.remove(name.text)
                    values += (place,)
                    continue
            goals.append(place)  # it is no proper valuation, so it has to follow from the others
        witnesses = unvalued & self._to_be_valued((CONSTANT,))
        chosen = {place: self._statements[place].names & witnesses for place in goals}
        partition = Partition(chosen.values())
        together: dict[str | int, list[int]] = defaultdict(list)
        for place, names in chosen.items():
            together[partition.leader(min(names)) if names else place].append(place)
        for places in together.values():
            names = frozenset().union(*(chosen[place] for place in places))
            yield Obligation(VALUATION, tuple(places), hypotheses, values, names)

    def __iter__(self) -> Iterator[Obligation]:
        around = (SEEN, ABSTRACTION, _CONSTRAINT, _OWN_CONSTRAINT)
        yield from self._definedness(_OWN_CONSTRAINT, ())
        yield from self._definedness(OWN, self._with_roles(*around, INCLUDED))
        hypotheses = self._with_roles(*around, OWN)
        for place in self._with_roles(_INSTANCED):
            yield Obligation(PARAMETERS, (place,), hypotheses)
        is_an_implementation = self._resolution.around.root.component.kind == "IMPLEMENTATION"
        if is_an_implementation or self._with_roles(_VALUE):
            yield from self._valuation()
