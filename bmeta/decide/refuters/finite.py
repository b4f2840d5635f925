"""The refuters whose guesses are models that the evaluator can hold."""

from collections.abc import Iterator
from dataclasses import replace

from bmeta.decide import limits
from bmeta.decide.limits import Budget
from bmeta.decide.problem import Problem
from bmeta.decide.refuters.guided import Dice, Guide, used_as_sequences
from bmeta.decide.unfolding.claims import unfolded_whole
from bmeta.notation.types import INTEGER, given, set_of
from bmeta.oracles.definedness import where_defined
from bmeta.oracles.evaluation import countermodel
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt.models import guessed_countermodel


def small_models(problem: Problem, budget: Budget) -> Iterator[Model]:
    """Yields the smallest models, and then a spread. Integers alone are cheap, and get more."""
    sequences = used_as_sequences(problem.formulas) if problem.shaped else set()
    reach = budget.reach if set(problem.types.values()) == {INTEGER} else 0
    cases = max(budget.small_cases, reach**3)
    return countermodel.small_models(
        problem.formulas, cases, limits.LARGEST_SMALL_SET, sequences, reach
    )


def unbounded_models(problem: Problem, budget: Budget) -> Iterator[Model]:
    """Yields small models in which a set of integers is often NATURAL, or the like."""
    if set_of(INTEGER) in problem.types.values():
        yield from countermodel.small_models(problem.formulas, budget.small_cases, 2, infinite=True)


def all_distinct_models(problem: Problem, budget: Budget) -> Iterator[Model]:
    """Gives each name an element of its own, if there are more names than a small set holds."""
    elements = {name: t.name for name, t in problem.types.items() if t.kind == "given"}
    if len(elements) <= limits.LARGEST_SMALL_SET:
        return
    sizes, values = dict.fromkeys(problem.given_sets, 0), {}
    for name, its_set in elements.items():
        sizes[its_set] += 1
        values[name] = sizes[its_set]
    sizes = {name: size or 2 for name, size in sizes.items()}
    sets = {name: t for name, t in problem.types.items() if t.kind == "POW"}
    whole = {
        name: Model(sizes).carrier(t.element)
        for name, t in sets.items()
        if t.element.kind == "given"
    }
    for model in countermodel.small_models(problem.formulas, budget.small_cases // 10, 1):
        for chosen in ({**values, **whole}, values):
            yield replace(model, sizes=sizes, values={**model.values, **chosen})


def guided_models(problem: Problem, budget: Budget) -> Iterator[Model]:
    """Draws models that are likely to meet the antecedents. Each round draws other ones."""
    if problem.types or not all(given(name).is_variable for name in problem.given_sets):
        guide, dice = Guide(problem.formulas, problem.shaped), Dice(seed=budget.draws)
        draws = budget.draws // (1 + len(problem.types) // limits.MANY_NAMES)
        yield from (guide.model(dice) for _ in range(draws))


def z3_models(problem: Problem, budget: Budget) -> Iterator[Model | None]:
    """Asks Z3 for a model of each size. Without sets, the size makes no difference."""
    has_sets = problem.given_sets or any(t.args for t in problem.types.values())
    claim, effort = where_defined(problem.claim), problem.scaled(budget.z3_model_effort)
    for size in budget.z3_sizes if has_sets else (1,):
        yield guessed_countermodel(claim, size, effort, problem.clock.left())


def unfolded_models(problem: Problem, budget: Budget) -> Iterator[Model | None]:
    """Asks Z3 for a model of the unfolded claim, since no small model holds a byte or a word."""
    if whole := unfolded_whole(problem, budget):
        yield whole.guess(limits.EFFORT_TO_GUESS_UNFOLDED)


def any_models(problem: Problem, _: Budget) -> Iterator[Model | None]:
    """Takes a quick look in each of the ways that need no set to be large."""
    yield from small_models(problem, limits.QUICK)
    yield from unfolded_models(problem, limits.STEADY)
    yield from guided_models(problem, limits.QUICK)
