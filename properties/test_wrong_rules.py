"""The provers of rules, with no search beside them, on rules that are known to go wrong."""

from itertools import combinations, product

from bmeta.checker.encodings.reader import read_schema
from bmeta.decide.clock import Clock
from bmeta.decide.engine import Step, prove
from bmeta.decide.limits import GLANCE
from bmeta.decide.portfolio import (
    Z3_ON_ALL,
)
from bmeta.decide.problem import Problem
from bmeta.decide.schemas.cases import cases_of
from bmeta.decide.schemas.coincidences import coincidences, mentions_of
from bmeta.notation.parser import parse
from bmeta.notation.schema import DIFFERS, NOT_FREE, Claim, Condition, Schema
from bmeta.properties.judges import is_proved, read
from bmeta.properties.wrong_rules import ATELIER, BEYOND_THE_SEARCH, SCHEMAS
from bmeta.testing import exhaustive

_WRONG = [*ATELIER, *((text, False) for text in BEYOND_THE_SEARCH)]


@exhaustive(lambda scope: _WRONG[:: 1 if scope else 8])
def test_no_wrong_atelier_rule_is_proved(text, forward):
    """A rule with a wrong application, of any kind, is not proved"""
    assert not is_proved(read(text, forward))


@exhaustive(lambda scope: [(text,) for text in SCHEMAS[:: 1 if scope else 8]])
def test_no_wrong_inference_rule_is_proved(text):
    """An inference rule with a false instance has a case that is not proved"""
    obligations = (case.obligation() for case in cases_of(read_schema(text, [])))
    assert not all(
        prove(Problem([claim], Clock(600)), [Step(Z3_ON_ALL, GLANCE._replace(queries=1))])
        for claim in obligations
    )


VARIABLES = "wxyz"
_CONDITIONS = [
    *(Condition(x, DIFFERS, y) for x, y in combinations(VARIABLES, 2)),
    Condition("z", DIFFERS, "w", ("x",)),
    Condition("x", NOT_FREE, "P"),
    Condition("y", NOT_FREE, "Q"),
    Condition("z", NOT_FREE, "P", ("y",)),
    Condition("w", NOT_FREE, "Q", ("x", "z")),
]


@exhaustive(
    lambda scope: product((0, 1), (c for n in range(3) for c in combinations(_CONDITIONS, n)))
)
def test_every_instance_has_its_case(premises, conditions):
    """Each naming of the variables that the conditions allow is a case, with all it may mention"""
    conditions = tuple(Condition(*fields) for fields in conditions)  # a saved one is a plain tuple
    claim = Claim((), parse("!w.(!x.(P & !y.(Q)) & !z.(P))"))
    sorts = {**dict.fromkeys(VARIABLES, "var"), "P": "pred", "Q": "pred"}
    schema = Schema("", sorts, conditions, (claim,) * premises, claim)
    cases = list(coincidences(schema))
    around = {"P": VARIABLES, "Q": VARIABLES} if premises else {"P": "wxz", "Q": "wxy"}
    for names in product(*[range(n + 1) for n in range(len(VARIABLES))]):
        name = dict(zip(VARIABLES, names, strict=True))
        binding = [c for c in conditions if name[c.left] not in map(name.get, c.unless)]
        if any(name[c.left] == name.get(c.right) for c in binding):
            continue
        pairs = list(combinations(VARIABLES, 2))
        (same,) = (
            s for s in cases if all((s[x] == s[y]) == (name[x] == name[y]) for x, y in pairs)
        )
        for meta, variables in around.items():
            not_free = {name[c.left] for c in binding if c.right == meta}
            allowed = {same[x] for x in variables if name[x] not in not_free}
            assert set(mentions_of(schema, same)[meta]) == allowed


_ATOMS = ("{} = 1", "{} = TRUE", "{} = {}")


@exhaustive(lambda scope: zip(product(_ATOMS, repeat=3)))
def test_every_naming_that_has_a_type_has_its_case(atoms):
    """Where two variables cannot be one, for their types, the other namings are still cases"""
    text = " & ".join(atom.format(x, x) for atom, x in zip(atoms, "xyz", strict=True))
    claim = Claim((), parse(text))
    schema = Schema("", dict.fromkeys("xyz", "var"), (), (), claim)
    sort = dict(zip("xyz", atoms, strict=True))

    def has_a_type(same):
        merged = ({sort[x], sort[y]} for x, y in combinations("xyz", 2) if same[x] == same[y])
        return set(_ATOMS[:2]) not in merged

    assert [case.same for case in cases_of(schema)] == list(
        filter(has_a_type, coincidences(schema))
    )
