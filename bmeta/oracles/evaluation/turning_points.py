"""Decides a quantifier over all the integers, if its variable stands only in polynomials.

Each atom then changes its truth at a few points only. The body is constant between them, so those
points and their neighbours stand for every integer.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import zip_longest

from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, with_scopes
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.meanings.numbers import multiply
from bmeta.oracles.evaluation.ranges import Code, Env

_COMPARISONS: tuple[Op, ...] = ("equal", "not_equal", "less", "at_most", "greater", "at_least")
_Polynomial = list[int]  # its coefficients, the constant first


def _minus(a: _Polynomial, b: _Polynomial) -> _Polynomial:
    return [m - n for m, n in zip_longest(a, b, fillvalue=0)]


def _times(a: _Polynomial, b: _Polynomial) -> _Polynomial:
    v.spend(len(a) * len(b) // 4)
    product = [0] * (len(a) + len(b) - 1)
    for i, m in enumerate(a):
        for j, n in enumerate(b):
            product[i + j] += multiply(m, n)
    return product


_OPERATIONS: dict[Op, Callable[..., _Polynomial]] = {
    "add": lambda a, b: _minus(a, _minus([0], b)),
    "subtract": _minus,
    "negate": lambda a: _minus([0], a),
    "multiply": _times,
}


def _is_polynomial(term: Node, x: str) -> bool:
    if term.op == "id" or x not in term.free:
        return True
    return term.op in _OPERATIONS and all(_is_polynomial(arg, x) for arg in term.args)


def _polynomial(term: Node, x: str, build: Callable[[Node], Code]) -> Callable[[Env], _Polynomial]:
    if x not in term.free:
        constant = build(term)
        return lambda env: [constant(env)]
    if term.op == "id":
        return lambda _: [0, 1]
    operation, operands = _OPERATIONS[term.op], [_polynomial(arg, x, build) for arg in term.args]
    return lambda env: operation(*[operand(env) for operand in operands])


def _is_simple_atom(node: Node, x: str) -> bool:
    if node.op in ("in", "not_in"):
        return x not in node.args[1].free and _is_polynomial(node.args[0], x)
    return node.op in _COMPARISONS and all(_is_polynomial(side, x) for side in node.args)


def _simple_atoms(body: Node, x: str) -> list[Node] | None:
    """Returns the atoms with x, if they hold all its occurrences and no inner bound variable."""
    mentions = [(n, scope) for n, scope in with_scopes(body) if x in n.free and x not in scope]
    atoms = [n for n, scope in mentions if _is_simple_atom(n, x) and n.free.isdisjoint(scope)]
    covered = sum(node.op == "id" and node.text == x for atom in atoms for node in atom.walk())
    occurring = sum(node.op == "id" and node.text == x for node in body.walk())
    return atoms if covered == occurring else None


def _edges(s: v.Set) -> list[int]:
    if isinstance(s, v.Interval):
        return [end for end in (s.low, s.high) if abs(end) != v.INFINITE]
    return list(v.concrete(s))


def _around_the_roots(p: _Polynomial) -> Iterable[int]:
    """Returns integers below which the polynomial has one sign, and above which it has one."""
    while p and not p[-1]:
        p = p[:-1]
    if len(p) < 2:
        return ()
    if len(p) == 2:
        return [-p[0] // p[1] + step for step in (-1, 0, 1)]
    bound = 2 + max(map(abs, p[:-1])) // abs(p[-1])  # Cauchy's
    if bound > v.meter.fuel:
        raise v.Unknown
    return range(-bound, bound + 1)


def turning_points(
    body: Node, x: str, build: Callable[[Node], Code]
) -> Callable[[Env], Iterator[Env]] | None:
    """Gives x enough values to show each truth value of the body, and whether it is defined."""
    if (atoms := _simple_atoms(body, x)) is None:
        return None

    def differences(atom: Node) -> Callable[[Env], list[_Polynomial]]:
        """Compiles polynomials such that the atom changes only where one changes its sign."""
        left = _polynomial(atom.args[0], x, build)
        if atom.op in _COMPARISONS:
            right = _polynomial(atom.args[1], x, build)
            return lambda env: [_minus(left(env), right(env))]
        s = build(atom.args[1])
        return lambda env: [_minus(left(env), [edge]) for edge in _edges(s(env))]

    codes = [differences(atom) for atom in atoms]

    def candidates(env: Env) -> Iterator[Env]:
        points = {0}
        for code in codes:
            with suppress(v.Undefined):  # then the atom is so for every x
                points.update(*map(_around_the_roots, code(env)))
        for point in sorted(points):
            v.spend()
            yield {**env, x: point}

    return candidates
