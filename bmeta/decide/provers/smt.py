"""The provers that translate a claim for Z3: whole, in parts, or after a tactic."""

from bmeta.decide import limits
from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.decide.provers.tactics.search import Tactics
from bmeta.decide.provers.tactics.steps import antecedents, consequent
from bmeta.decide.skolemisation import without_quantifiers
from bmeta.notation.syntax import Node, implication, split
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.smt.proof import NegatedGoal, parts_of


def _whole(problem: Problem) -> NegatedGoal:
    return NegatedGoal(where_defined(problem.claim), problem.clock.left)


def _skolemised(part: Node) -> Node:
    """Frees the variables of its consequent, since lemmas fit free names best."""
    return implication([*antecedents(part), without_quantifiers(consequent(part), set(part.free))])


def _parts(problem: Problem) -> list[NegatedGoal]:
    parts = map(_skolemised, parts_of(where_defined(problem.claim)))
    return [NegatedGoal(part, problem.clock.left) for part in parts]


def _tactics(problem: Problem) -> Tactics:
    return Tactics(problem.clock)


def z3(problem: Problem, budget: Budget) -> bool:
    return problem.kept(_whole).is_unsatisfiable(problem.scaled(budget.effort), budget.queries)


def z3_in_parts(problem: Problem, budget: Budget) -> bool:
    """Proves each conjunct, and each half of an equation, with lemmas and effort of its own."""
    parts = problem.kept(_parts)
    return len(parts) > 1 and all(p.is_unsatisfiable(budget.effort, budget.queries) for p in parts)


def z3_on_many_conjuncts(problem: Problem, budget: Budget) -> bool:
    """Splits a long conjunction early, since Z3 would only lose time on the whole."""
    is_long = len(split("and", consequent(problem.claim))) >= limits.MANY_CONJUNCTS
    return is_long and z3_in_parts(problem, budget)


def tactics(problem: Problem, budget: Budget) -> bool:
    """Proves it by an induction, with a witness, or from facts that Z3 would not think of."""
    return problem.kept(_tactics).proves(problem.claim, budget.subgoals)


def abstraction(problem: Problem, budget: Budget) -> bool:
    """Proves it with unknown numbers and relations in place of its counts, sums and closures."""
    return problem.kept(_tactics).proves_by_abstraction(problem.claim, budget.subgoals)
