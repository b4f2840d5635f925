"""Decides a quantifier over all the integers, if its body is linear in the variable.

Each atom then changes its truth at a few points only. The body is constant between them, so those
points and their neighbours stand for every integer.
"""

from collections.abc import Callable, Iterator

from bmeta.notation.syntax import Node, with_scopes
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.ranges import Code, Env

_COMPARISONS = ("equal", "not_equal", "less", "at_most", "greater", "at_least")


def _is_linear(term: Node, x: str) -> bool:
    varying = [arg for arg in term.args if x in arg.free]
    if term.op in ("add", "subtract", "negate") or (term.op == "multiply" and len(varying) < 2):
        return all(_is_linear(arg, x) for arg in varying)
    return term.op == "id" or x not in term.free


def _is_linear_atom(node: Node, x: str) -> bool:
    if node.op in ("in", "not_in"):
        return x not in node.args[1].free and _is_linear(node.args[0], x)
    return node.op in _COMPARISONS and all(_is_linear(side, x) for side in node.args)


def _linear_atoms(body: Node, x: str) -> list[Node] | None:
    """None unless they hold every occurrence of x, and no variable that is bound around them."""
    mentions = [(n, scope) for n, scope in with_scopes(body) if x in n.free and x not in scope]
    atoms = [n for n, scope in mentions if _is_linear_atom(n, x) and n.free.isdisjoint(scope)]
    covered = sum(node.op == "id" and node.text == x for atom in atoms for node in atom.walk())
    occurring = sum(node.op == "id" and node.text == x for node in body.walk())
    return atoms if covered == occurring else None


def _edges(s: v.Set) -> list[int]:
    if isinstance(s, v.Interval):
        return [end for end in (s.low, s.high) if abs(end) != v.INFINITE]
    return list(v.concrete(s))


def turning_points(
    body: Node, x: str, build: Callable[[Node], Code]
) -> Callable[[Env], Iterator[Env]] | None:
    """Gives x enough values to show each truth value of a total body. None if it is not linear."""
    if (atoms := _linear_atoms(body, x)) is None:
        return None
    sides = [(a.op in _COMPARISONS, build(a.args[0]), build(a.args[1])) for a in atoms]

    def candidates(env: Env) -> Iterator[Env]:
        zero, one, points = {**env, x: 0}, {**env, x: 1}, {0}
        for compares, left, right in sides:
            start, slope = left(zero), left(one) - left(zero)
            targets = [right(zero)] if compares else _edges(right(zero))
            slope -= right(one) - right(zero) if compares else 0
            for target in targets if slope else ():
                points.update((target - start) // slope + step for step in (-1, 0, 1))
        for point in sorted(points):
            v.spend()
            yield {**env, x: point}

    return candidates
