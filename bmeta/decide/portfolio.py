"""Every way to decide a problem, and the one order in which they are tried.

Each round has a larger budget than the one before, from `limits.py`. Within a round, what is cheap
or often decides comes first; `benchmarks/portfolio.py` measures both. Each unit has a rule that
needs it in `tests/test_portfolio.py`.
"""

from collections.abc import Iterable
from functools import partial

from bmeta.decide import constant_maps, enumeration, instances
from bmeta.decide.engine import Misapplier, Step, Unit, prove
from bmeta.decide.limits import (
    BUDGETS,
    FUEL_TO_CONFIRM,
    GLANCE,
    QUICK,
    STEADY,
    THOROUGH,
    Budget,
)
from bmeta.decide.problem import Problem
from bmeta.decide.provers import smt, unfolded
from bmeta.decide.provers.interface import Proof, Prover
from bmeta.decide.refuters import finite
from bmeta.decide.refuters.infinite.search import infinite_counterexamples
from bmeta.decide.refuters.interface import Refuter
from bmeta.decide.refuters.local_search import local_search


def _side_condition(problem: Problem) -> Proof | None:
    return prove(problem, select(STEADY, *DIRECT_PROVERS))


Z3 = Prover("Z3", "z3", smt.z3, selective=True)
Z3_ON_ALL = Prover("Z3 on all hypotheses", "z3", smt.z3)
Z3_IN_PARTS = Prover("Z3 in parts", "z3", smt.z3_in_parts)
Z3_ON_CONJUNCTS = Prover("Z3 on many conjuncts", "z3", smt.z3_on_many_conjuncts)
ABSTRACTION = Prover("abstraction", "z3", smt.abstraction, selective=True)
TACTICS = Prover("tactics", "z3", smt.tactics, selective=True)
ALL_CASES = Prover("all cases", "enumeration", enumeration.all_cases_hold)
UNFOLDED_CASES = Prover("unfolded cases", "enumeration", unfolded.unfolded_cases)
UNFOLDED_Z3 = Prover("unfolded Z3", "z3", unfolded.unfolded_z3)

SMALL_MODELS = Refuter("small models", "enumeration", finite.small_models)
ALL_DISTINCT = Refuter(
    "all-distinct models", "enumeration", finite.all_distinct_models, FUEL_TO_CONFIRM
)
GUIDED_MODELS = Refuter("guided models", "enumeration", finite.guided_models)
LOCAL_SEARCH = Refuter("local search", "enumeration", local_search)
FALSE_CASE = Refuter("a false case", "enumeration", enumeration.a_false_case, THOROUGH.closed_fuel)
Z3_MODELS = Refuter("Z3's models", "z3", finite.z3_models, FUEL_TO_CONFIRM)
UNFOLDED_MODELS = Refuter(
    "unfolded models",
    "z3",
    finite.unfolded_models,
    FUEL_TO_CONFIRM,
    partial(instances.unfoldable, is_proved=_side_condition),
)
SKOLEMISED = Refuter(
    "Skolemised models",
    "enumeration",
    finite.any_models,
    FUEL_TO_CONFIRM,
    partial(instances.skolemised, is_proved=_side_condition),
)
UNBOUNDED_MODELS = Refuter(
    "unbounded models", "enumeration", finite.unbounded_models, instances=instances.over_integers
)
INFINITE_MODELS = Refuter("infinite models", "z3", infinite_counterexamples)
# These are for contexts alone. Their models are of an instance, which a rule's verdict cannot show.
MAPS_BY_SEARCH = Refuter(
    "constant maps by search", "enumeration", local_search, FUEL_TO_CONFIRM, constant_maps.instances
)
MAPS_BY_Z3 = Refuter(
    "constant maps by Z3", "z3", finite.z3_models, FUEL_TO_CONFIRM, constant_maps.instances
)
MAPS_BY_PROOF = Refuter(
    "constant maps by proof", "z3", infinite_counterexamples, instances=constant_maps.instances
)

MISAPPLICATIONS = Misapplier("wrong applications")
MISAPPLIED_LAW = Misapplier("wrong applications of a law", only_if_true=True)

# fmt: off
ROUNDS: dict[Budget, tuple[Unit, ...]] = {
    GLANCE: (SMALL_MODELS, UNFOLDED_CASES, UNFOLDED_Z3, Z3_ON_CONJUNCTS, Z3, Z3_ON_ALL),
    QUICK: (
        SMALL_MODELS, UNFOLDED_Z3, UNFOLDED_CASES, MISAPPLICATIONS, ALL_DISTINCT, UNFOLDED_MODELS,
        ALL_CASES, FALSE_CASE, Z3_ON_CONJUNCTS, Z3, GUIDED_MODELS, ABSTRACTION, INFINITE_MODELS,
    ),
    STEADY: (
        UNFOLDED_Z3, UNFOLDED_CASES, UNFOLDED_MODELS, ALL_CASES, FALSE_CASE, LOCAL_SEARCH,
        TACTICS, Z3, Z3_MODELS, Z3_ON_ALL, MISAPPLIED_LAW, Z3_IN_PARTS, GUIDED_MODELS,
        INFINITE_MODELS, SKOLEMISED,
    ),
    THOROUGH: (
        SMALL_MODELS, LOCAL_SEARCH, Z3_MODELS, INFINITE_MODELS, ABSTRACTION, TACTICS,
        MISAPPLICATIONS, UNFOLDED_Z3, Z3,
    ),
}
# fmt: on

# Those that take a claim as it stands, and so cost little even where they fail.
DIRECT_PROVERS = (UNFOLDED_CASES, UNFOLDED_Z3, ALL_CASES, Z3, Z3_ON_ALL)


def select(last: Budget = THOROUGH, *units: Unit) -> list[Step]:
    """Returns the steps up to the end of that round, in order: all, or those of these units."""
    return [
        Step(unit, budget)
        for budget in BUDGETS[: BUDGETS.index(last) + 1]
        for unit in ROUNDS[budget]
        if unit in units or not units
    ]


def in_round(budget: Budget, steps: Iterable[Step]) -> list[Step]:
    return [step for step in steps if step.budget.name == budget.name]


# Proves what a component states. That is often that a lambda is a function, which is easy in parts.
ON_FACTS = [Step(Z3_IN_PARTS, GLANCE), *select(THOROUGH, *DIRECT_PROVERS, Z3_IN_PARTS)]
# Seeks a model of many hypotheses. Few draws meet them all, so the searches that repair come early.
_SHORT = QUICK._replace(moves=400, walk_sizes=(2, 3), z3_sizes=(2,), z3_model_effort=100_000)
_SOLVING = (MAPS_BY_PROOF, MAPS_BY_SEARCH, MAPS_BY_Z3, LOCAL_SEARCH, Z3_MODELS)
MODEL_FINDING = [
    *select(GLANCE, SMALL_MODELS),
    *(Step(unit, _SHORT) for unit in _SOLVING),
    *select(QUICK, SMALL_MODELS, ALL_DISTINCT, GUIDED_MODELS, FALSE_CASE)[1:],
    *(Step(unit, STEADY) for unit in (*_SOLVING, FALSE_CASE, UNFOLDED_MODELS, INFINITE_MODELS)),
    *(Step(unit, THOROUGH) for unit in _SOLVING),
]
# For what a project's components say of their constants, which is mostly typing and arithmetic.
ON_CONTEXTS = [
    step
    for budget in (GLANCE, QUICK, STEADY)
    for step in in_round(budget, [*ON_FACTS, *MODEL_FINDING])
]
# Spares the provers a claim that is plainly false, as most are that lack a guard.
AT_SIGHT = [*select(GLANCE, SMALL_MODELS), Step(UNBOUNDED_MODELS, GLANCE)]
