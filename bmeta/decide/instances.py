"""Instances of a problem: whatever falsifies one of them falsifies the problem.

A refutation trusts this module. Where an instance needs a side condition, a prover shows it.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from bmeta.decide.limits import STEADY
from bmeta.decide.problem import Problem
from bmeta.decide.skolemisation import skolemised_forms
from bmeta.decide.unfolding.claims import unfolded_whole
from bmeta.notation.syntax import DEFINED, Node, conjunction, retyped
from bmeta.notation.types import INTEGER
from bmeta.oracles.definedness import conditions

IsProved = Callable[[Problem], object]


def over_integers(problem: Problem) -> list[Problem]:
    """Puts INTEGER for each given set, which then has infinite subsets."""
    if not problem.given_sets:
        return [problem]
    formulas = [retyped(formula, lambda _: INTEGER) for formula in problem.formulas]
    return [Problem(formulas, problem.clock, problem.shaped)]


def _with_lambdas_known(problem: Problem, is_proved: IsProved) -> Problem:
    """Marks each closed lambda that is defined throughout, so that it need not be listed."""
    marked: dict[Node, Node] = {}

    def known(node: Node) -> Node:
        if node.total:
            return node
        if node.op == "lambda" and not node.free:
            if node not in marked:
                is_defined = is_proved(Problem([conjunction(conditions(node))], problem.clock))
                marked[node] = replace(node, text=DEFINED) if is_defined else node
            node = marked[node]
        return node.map(known)

    return Problem(map(known, problem.formulas), problem.clock, problem.shaped)


def _skolemised(problem: Problem, is_proved: IsProved) -> Iterator[Problem]:
    bodies = skolemised_forms(problem.consequent, set(problem.claim.free))
    if bodies and is_proved(problem.concluding(conjunction(conditions(problem.consequent)))):
        for body in bodies:
            witnesses = body.free - problem.claim.free
            yield Problem([*problem.antecedents, body], problem.clock, witnesses=witnesses)


def skolemised(problem: Problem, is_proved: IsProved) -> Iterator[Problem]:
    """Turns the consequent `!x.(P)` into P, with x as a free name.

    One value of x shows it false only if it is defined for all, so that is proved first.
    """
    return _skolemised(_with_lambdas_known(problem, is_proved), is_proved)


def unfoldable(problem: Problem, is_proved: IsProved) -> Iterator[Problem]:
    """Yields forms of a claim on bytes or words that the evaluator can soon show false."""
    if not (whole := unfolded_whole(problem, STEADY)):
        return
    if not whole.seems_false:
        yield problem
        return
    yield (known := _with_lambdas_known(problem, is_proved))
    yield from _skolemised(known, is_proved)
