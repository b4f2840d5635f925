"""Proves an obligation in small steps, where Z3 loses its way in the whole.

An induction hypothesis comes with conditions, and so does each fact. Each condition gets a query of
its own. What is left is often plain arithmetic, once sums and sizes are taken for unknown numbers.
"""

from collections.abc import Callable, Iterator

from bmeta.decide.terms import replaced
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, identifier, implication, split
from bmeta.notation.types import INTEGER, PRED
from bmeta.oracles.smt.instances import facts_for

Prover = Callable[[Node], bool]
_PASSES = 2
_LAZY: tuple[Op, ...] = ("and", "or", "implies", "if")  # sure to evaluate only their first operand
_RANGING: tuple[Op, ...] = ("forall", "exists", "setof", "SIGMA", "PI")


def antecedents(claim: Node) -> list[Node]:
    if claim.op != "implies":
        return []
    return [*split("and", claim.args[0]), *antecedents(claim.args[1])]


def consequent(claim: Node) -> Node:
    return consequent(claim.args[1]) if claim.op == "implies" else claim


def _evaluated(node: Node) -> Iterator[Node]:
    """Yields parts, without bound variables, that are defined wherever the node is."""
    yield node
    if node.op in _RANGING and not node.total:
        yield from (part for part in _evaluated(node.args[0]) if part.free.isdisjoint(node.bound))
    elif not node.bound:
        for arg in node.args[:1] if node.op in _LAZY else node.args:
            yield from _evaluated(arg)


def defined_terms(claim: Node) -> list[Node]:
    """Returns terms that are defined wherever the claim is and its antecedents hold."""
    parts = (part for atom in (consequent(claim), *antecedents(claim)) for part in _evaluated(atom))
    return [part for part in dict.fromkeys(parts) if part.type != PRED]


def _follows(known: list[Node], condition: Node, holds: Prover) -> bool:
    return condition in known or holds(implication([*known, condition]))


def _unconditional(hypotheses: list[Node], holds: Prover) -> list[Node]:
    """Returns those that are no implication, and the conclusions whose conditions follow."""
    plain = [p for p in hypotheses if p.op != "implies"]
    waiting = [p for p in hypotheses if p.op == "implies"]
    for _ in range(_PASSES):
        queue, waiting = waiting, []
        while queue:
            condition, conclusion = (p := queue.pop(0)).args
            if all(_follows(plain, c, holds) for c in split("and", condition)):
                parts = split("and", conclusion)
                plain += [part for part in parts if part.op != "implies"]
                queue[:0] = [part for part in parts if part.op == "implies"]
            else:
                waiting.append(p)
    return list(dict.fromkeys(plain))


def _of_numbers(node: Node, unknowns: dict[Node, Node]) -> Node | None:
    """Puts an unknown for each number made of other things. Returns None if a set is left."""
    if node.type not in (INTEGER, PRED):
        return None
    args = [] if node.bound else [_of_numbers(arg, unknowns) for arg in node.args]
    if not node.bound and all(args):
        return node.with_args(filter(None, args))
    if node.type == PRED:
        return None
    return unknowns.setdefault(node, identifier(f"?number {len(unknowns)}", INTEGER))


def _rewritten(goal: Node, known: list[Node], holds: Prover) -> Node:
    """Applies the lemmas that are equations between sets, such as the recursion of `conc`."""
    for fact in facts_for(goal, 1):
        match split("and", consequent(fact))[0]:
            case Node("equal", (old, new)) if old.type.kind == "POW" and old.args and new.args:
                changed = replaced(goal, old, new)
                if changed != goal and all(_follows(known, c, holds) for c in antecedents(fact)):
                    goal = changed
    return goal


def follows_stepwise(claim: Node, holds: Prover) -> bool:
    """Tells whether small steps prove the claim, which must be defined everywhere."""
    known, goal = _unconditional(antecedents(claim), holds), consequent(claim)
    unknowns: dict[Node, Node] = {}
    *facts, numeric = (_of_numbers(p, unknowns) for p in (*known, goal))
    if numeric and unknowns and holds(implication([*filter(None, facts), numeric])):
        return True
    for _ in range(_PASSES):
        if holds(implication([*known, goal])):
            return True
        goal = _rewritten(goal, known, holds)
    return holds(implication([*known, goal]))
