"""The expressions that a rule is made of, over which a repair may be written."""

from collections.abc import Iterator

from bmeta.atelier.project.resolver import ALIAS_MARK
from bmeta.atelier.rules import TheoryRule
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.proof.guards import meaning_of
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, SUBGOAL
from bmeta.checker.atelier.proof.obligations import Claim
from bmeta.decide.abduction.restrictions import Term
from bmeta.notation.building import node_count
from bmeta.notation.inference import infer
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.syntax import Node, free_in, free_types, identifier, make, with_scopes
from bmeta.notation.types import PRED

_MOST = 60
_LIMITS: dict[Op, tuple[Op, ...]] = {
    "NAT": ("MAXINT",),
    "NAT1": ("MAXINT",),
    "INT": ("MININT", "MAXINT"),
}
_CONSTANTS: set[Op] = {"number", "MAXINT", "MININT", "NAT", "NAT1", "INT", "NATURAL", "NATURAL1"}
_NO_TERMS: set[Op] = {"comma", "subst", "string"}


def _expressions(formula: Node, names: set[str]) -> Iterator[Node]:
    """Yields the expressions that mean the same outside its binders, and that the names type."""
    for node, scope in with_scopes(formula):
        yield from map(Node, _LIMITS.get(node.op, ()))
        if node.op in _NO_TERMS or OPERATORS[node.op].result == PRED:
            continue
        if node.free:
            if node.free <= names and node.free.isdisjoint(scope):
                yield node
        elif node.op in _CONSTANTS and node.text not in ("0", "1"):  # the forms have these two
            yield node


def own_terms(rule: TheoryRule, context: Context, claim: Claim) -> list[Term]:
    """Returns the rule's smallest expressions, with the types that they have in this claim."""
    meaning, types = meaning_of(rule, in_any_order=True), free_types(claim)
    names = {name for name, t in types.items() if t != PRED} | context.definitions.keys()
    formulas = [meaning.consequent, *meaning.formulas(SUBGOAL, HYPOTHESIS)]
    found = dict.fromkeys(node for formula in formulas for node in _expressions(formula, names))
    defining = free_in(context.definitions[name] for name in rule.free & context.definitions.keys())
    nameable = sorted(name for name in defining & names if ALIAS_MARK not in name)
    found |= dict.fromkeys(map(identifier, nameable))  # `top`, of FLOOR = 0..top
    written = sorted(found, key=node_count)[:_MOST]
    stated = context.around([make("equal", node, node) for node in written], meaning.variables)
    typed = infer(stated, types).formulas[len(stated) - len(written) :]
    return [Term(node, equation.args[0]) for node, equation in zip(written, typed, strict=True)]
