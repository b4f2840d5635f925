"""The provers that first unfold functions on bytes and words into arithmetic."""

from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.decide.unfolding.claims import unfolded_forms


def unfolded_cases(problem: Problem, budget: Budget) -> bool:
    """Goes through every case of the unfolded claim in a compiled loop."""
    forms = (form for form in unfolded_forms(problem, budget) if not form.seems_false)
    return any(form.holds_case_by_case(budget.unfolded_rows) for form in forms)


def unfolded_z3(problem: Problem, budget: Budget) -> bool:
    return any(form.holds_by_z3(budget) for form in unfolded_forms(problem, budget))
