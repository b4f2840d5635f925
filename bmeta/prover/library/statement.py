"""A named result: its statement in B notation, and the function that derives any instance of it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from types import SimpleNamespace
from typing import Any

from bmeta import kernel as k
from bmeta.kernel import Theorem
from bmeta.kernel.terms import is_index, is_name
from bmeta.notation.embedding import BUILDERS, separation
from bmeta.notation.lexer import tokenize
from bmeta.notation.parser import parse_sequent_tokens
from bmeta.notation.schema import DIFFERS, Claim, Condition, Schema
from bmeta.notation.syntax import Node
from bmeta.prover.deduction import within

Values = Mapping[str, Any]
Derivation = Callable[..., Theorem]  # takes the metavariables as attributes, then the premises

_SORT_BY_INITIAL = {
    **dict.fromkeys("GH", "hyps"), **dict.fromkeys("PQR", "pred"),
    **dict.fromkeys("EFSTUV", "expr"), **dict.fromkeys("xy", "var"), **dict.fromkeys("jk", "name"),
}  # fmt: skip
_HAS_SORT: dict[str, Callable[[Any], bool]] = {
    "hyps": lambda g: isinstance(g, tuple | list) and all(isinstance(p, k.Predicate) for p in g),
    "pred": lambda p: isinstance(p, k.Predicate),
    "expr": lambda e: isinstance(e, k.Expression),
    "var": is_index,
    "name": is_name,
}


@cache
def schema_of(name: str, text: str) -> Schema:
    r"""Reads `premise; premise ---- conclusion where x \ P; x /= y`. Initials give the sorts."""
    text, _, where = text.partition(" where ")
    claims = []
    for written in re.split(";|----", text):
        hypotheses, conclusion = parse_sequent_tokens(list(tokenize(written)))
        claims.append(Claim(tuple(hypotheses), conclusion))
    nodes = [node for claim in claims for formula in claim.formulas for node in formula.walk()]
    names = [name for node in nodes for name in (node.text, *node.bound) if name]
    conditions = [
        Condition(left, relation, right)
        for left, relation, rights in (c.split(maxsplit=2) for c in where.split(";") if c)
        for right in re.findall(r"\w+", rights)
    ]
    sorts = {name: _SORT_BY_INITIAL[name[0]] for name in names}
    return Schema(name, sorts, tuple(conditions), tuple(claims[:-1]), claims[-1])


def term_of(node: Node, values: Values) -> Any:
    """Instantiates a statement's formula, through the paper's functional binders."""
    if node.op == "id":
        value = values[node.text]
        return k.Var(value) if isinstance(value, int) else value
    if node.op == "big":
        return k.BigElement(values[node.text])
    if node.op == "setof":
        domain, body = (term_of(part, values) for part in separation(node) or () if part)
        return k.bind_comprehension(values[node.bound[0]], domain, body)
    args = [term_of(arg, values) for arg in node.args]
    if node.op == "subst":
        return k.substitute(values[node.bound[0]], *args)
    if node.bound:
        bind = k.bind_forall if node.op == "forall" else k.bind_exists
        return bind(values[node.bound[0]], *args)
    return BUILDERS[node.op](*args)


def sequent_of(claim: Claim, values: Values) -> k.Sequent:
    g: list[k.Predicate] = []
    for hypothesis in claim.hypotheses:
        value = term_of(hypothesis, values)
        g += [value] if isinstance(value, k.Predicate) else value
    return k.Sequent(tuple(g), term_of(claim.conclusion, values))


def violated(schema: Schema, values: Values) -> Condition | None:
    for condition in schema.conditions:
        left, right = values[condition.left], values[condition.right]
        if condition.relation == DIFFERS:
            holds = left != right
        else:
            holds = k.not_free_in_all(left, [right] if isinstance(right, k.Term) else right)
        if not holds:
            return condition
    return None


@dataclass(frozen=True)
class Result:
    name: str
    text: str
    derivation: Derivation

    @cached_property
    def schema(self) -> Schema:
        return schema_of(self.name, self.text)

    @property
    def statement(self) -> str:
        return str(self.schema)

    def check_sorts(self, values: Values) -> None:
        for name, value in values.items():
            if name not in self.schema.sorts:
                raise k.RuleError(self.name, f"there is no {name} in: {self.statement}")
            if not _HAS_SORT[self.schema.sorts[name]](value):
                raise k.RuleError(self.name, f"{name} is not of sort {self.schema.sorts[name]}")

    def derive(self, *premises: Theorem, **values: Any) -> Theorem:
        """Derives exactly the stated conclusion. `G` is empty unless given."""
        self.check_sorts(values)
        values = {**dict.fromkeys(self.schema.of_sort("hyps"), ()), **values}
        if missing := [name for name in self.schema.sorts if name not in values]:
            raise k.RuleError(self.name, f"no value for {', '.join(missing)}")
        if condition := violated(self.schema, values):
            raise k.RuleError(self.name, f"the side condition {condition} fails")
        if len(premises) != len(self.schema.premises):
            raise k.RuleError(self.name, f"it takes {len(self.schema.premises)} premises")
        for place, (premise, claim) in enumerate(zip(premises, self.schema.premises, strict=True)):
            if premise.sequent != sequent_of(claim, values):
                raise k.RuleError(self.name, f"premise {place + 1} is not {claim}")
        goal = sequent_of(self.schema.conclusion, values)
        metavariables = SimpleNamespace(**values, claim=goal.conclusion)
        return within(goal.hypotheses, self.derivation(metavariables, *premises))


RESULTS: dict[str, Result] = {}


def state(name: str, text: str, derivation: Derivation) -> None:
    RESULTS[name] = Result(name, text, derivation)


def stated(text: str) -> Callable[[Derivation], Derivation]:
    def register(derivation: Derivation) -> Derivation:
        state(derivation.__name__, text, derivation)
        return derivation

    return register
