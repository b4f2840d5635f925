"""A joker under a binder may mention the bound variable.

In `!x.(P) == P`, P is therefore an unknown function of x, and the claim is `!x.(P(x)) <=> P(x)`.
"""

from itertools import combinations, islice

from bmeta.atelier.jokers import is_joker, letters
from bmeta.checker.atelier.proof.binders import OUTSIDE
from bmeta.checker.atelier.proof.meaning import Meaning
from bmeta.decide.schemas.coincidences import coincidences, mentions_of
from bmeta.notation.building import nodes_in
from bmeta.notation.schema import DIFFERS, NOT_FREE, Claim, Condition, Schema
from bmeta.notation.syntax import Node, with_scopes


def captured_constants(meaning: Meaning, formulas: list[Node]) -> set[tuple[str, str]]:
    """Returns each variable with a constant that it may be, and that its binder would hide.

    Only a variable that matches no binder of the goal can be a constant.
    """
    in_goal = {x for node in nodes_in(meaning.matched) for x in node.bound}

    def may_be(x: str, constant: str) -> bool:
        if (like := meaning.fresh.get(x)) and like.op == "id" and like.text not in meaning.given:
            return constant.partition("$")[0] == like.text.partition("$")[0]
        return x not in in_goal and bool(meaning.given.intersection(letters(x)))

    return {
        (x, node.text)
        for formula in formulas
        for node, scope in with_scopes(formula)
        if node.op == "id" and node.text not in scope and node.text not in meaning.variables
        if not is_joker(node.text.removesuffix(OUTSIDE)) and not node.text.endswith(OUTSIDE)
        for x in scope
        if x in meaning.variables and may_be(x, node.text)
    }


def capture_schema(meaning: Meaning, formulas: list[Node]) -> Schema | None:
    """Makes each joker a metavariable. Returns None if none can mention a bound variable."""
    nodes = nodes_in(formulas)
    if not any(node.bound for node in nodes):
        return None
    names = {node.text for node in nodes if node.op == "id"}
    captured = captured_constants(meaning, formulas)
    constants = sorted({constant for _, constant in captured})
    variables = [*constants, *meaning.variables]
    terms = sorted(n for n in names if is_joker(n.removesuffix(OUTSIDE)) and n not in variables)
    conditions = [
        Condition(x, NOT_FREE, term)
        for x in variables
        for term in terms
        if term.removesuffix(OUTSIDE) in {*meaning.literals, *variables}
    ]
    conditions += [
        Condition(x, DIFFERS, y)
        for x, y in combinations(variables, 2)
        if meaning.apart(x, y) or (x in constants and (y, x) not in captured)
    ]
    used = names.union(*[node.bound for node in nodes])
    for guard in sorted(c for c in meaning.not_free if c.left in variables):
        # A variable that stands only in the guard is free to be the one that voids it.
        if any(y not in used and not meaning.apart(guard.left, y) for y in guard.unless):
            continue
        if guard.right in variables:
            conditions.append(guard._replace(relation=DIFFERS))
        conditions += [
            guard._replace(right=term)
            for term in terms
            if term.removesuffix(OUTSIDE) == guard.right
        ]
    sorts = {**dict.fromkeys(variables, "var"), **dict.fromkeys(terms, "expr")}
    schema = Schema(
        "", sorts, tuple(conditions), (), Claim(tuple(formulas[:-1]), formulas[-1]), True
    )
    first, *others = islice(coincidences(schema), 2)
    return schema if others or any(mentions_of(schema, first).values()) else None
