r"""Derives a typed claim in the kernel, so that its proof owes nothing to Z3.

The sequent assumes that the claim is well defined, and leaves out any antecedent that is not set
theory. A metavariable that may mention variables becomes a set, or a total function, of them:

    !x.(P(x)) => P(E)    becomes    !x.(x : P) => E : P

Every well-typed instance of P gives such a set, `{x | P}`, so one derivation covers them all.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bmeta import kernel as k
from bmeta.decide.clock import Clock
from bmeta.notation.building import as_sequent, tuple_of
from bmeta.notation.errors import NotationError
from bmeta.notation.printer import excerpt
from bmeta.notation.proof_file import dump_proof
from bmeta.notation.scope import Scope
from bmeta.notation.syntax import Node, carrier, fresh_name, identifier, make
from bmeta.notation.types import PRED, Type, pair_of, set_of
from bmeta.notation.unfolding import first_outside
from bmeta.oracles.definedness import conditions
from bmeta.prover import prove


class Certificate(NamedTuple):
    sequent: str
    proof: str  # the text of a saved proof


class NotDerived(Exception):
    """The kernel has no derivation of the claim, for the reason in the message."""


class _FirstOrder:
    """Takes the metavariables out of a claim."""

    def __init__(self, claim: Node) -> None:
        nodes = [node for node in claim.walk() if node.op != "meta"]
        self.taken = {name for node in nodes for name in (node.text, *node.bound)}
        bound = {name for node in nodes for name in node.bound}
        self.unwritable = {name for name in claim.free - bound if re.search(r"[^\w$.]", name)}
        self.names: dict[tuple[str, Type], Node] = {}
        self.functions: dict[Node, None] = {}

    def _named(self, meta: Node, t: Type) -> Node:
        if (meta.text, t) not in self.names:
            self.taken.add(name := fresh_name(re.sub(r"\W", "", meta.text) or "v", self.taken))
            self.names[meta.text, t] = identifier(name, t)
        return self.names[meta.text, t]

    def of(self, node: Node) -> Node:
        node = node.map(self.of)
        if node.op == "setof" and node.args[0].op == "btrue":
            return carrier(node.type.element)
        if node.op != "meta" and not (node.op == "id" and node.text in self.unwritable):
            return node
        if not node.args:
            return self._named(node, node.type)
        variables = tuple_of(node.args)
        if node.type == PRED:
            return make("in", variables, self._named(node, set_of(variables.type)))
        function = self._named(node, set_of(pair_of(variables.type, node.type)))
        total = Node("tfun", (carrier(variables.type), carrier(node.type)))
        self.functions[make("in", function, replace(total, type=set_of(function.type)))] = None
        return Node("apply", (function, variables), type=node.type)


def _with_definedness(claim: Node) -> Iterator[Node]:
    """Yields its hypotheses and its conclusion, each after the conditions of its definedness."""
    hypotheses, conclusion = as_sequent(claim)
    known: frozenset[Node] = frozenset()
    for formula in (*hypotheses, conclusion):
        yield from (needed := conditions(formula, known))
        yield formula
        known = known.union(needed, [formula])


def goal_of(claim: Node, scope: Scope) -> k.Sequent:
    """Returns a sequent that says the claim is true wherever defined. Raises `NotDerived`."""
    first_order = _FirstOrder(claim)
    *hypotheses, conclusion = map(first_order.of, _with_definedness(claim))
    if outside := first_outside(conclusion):
        raise NotDerived(f"{excerpt(outside)} is outside the kernel's set theory")
    usable = [p for p in (*first_order.functions, *hypotheses) if not first_outside(p)]
    try:
        return scope.typed_sequent([*(p for p in usable if p.op != "btrue"), conclusion])
    except NotationError as error:
        raise NotDerived(error.cause) from None


def certificates(claims: Sequence[Node], seconds: float) -> list[Certificate]:
    """Returns a certificate for each claim. Raises `NotDerived`, or `OutOfTime`."""
    clock, found, scopes = Clock(seconds), [], {claim: Scope() for claim in claims}
    goals = [(goal_of(claim, scope), scope) for claim, scope in scopes.items()]
    for goal, scope in goals:
        theorem = prove(goal, clock.left())
        if theorem is None or theorem.sequent != goal:  # the search is not trusted
            is_cut = any(first_outside(_FirstOrder(claim).of(claim)) for claim in claims)
            left_out = ", which leaves out what is not set theory" if is_cut else ""
            raise NotDerived(f"the search gave up on {Scope(scope.names).show(goal)}{left_out}")
        found.append(Certificate(Scope(scope.names).show(goal), dump_proof(theorem, scope)))
    return found
