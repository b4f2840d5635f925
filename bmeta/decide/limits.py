"""How much work each search may do. It is counted, so that no verdict depends on the machine.

`Budget` has what grows from one round of the portfolio to the next. *Fuel* counts the evaluator's
steps, and *effort* counts Z3's, of which there are very roughly two million to the second. What
shapes one heuristic, such as how many terms of a kind it lists, stands beside that heuristic.
"""

from typing import Any, NamedTuple


class Budget(NamedTuple):
    name: str  # of its round
    small_cases: int  # small models, for each size of the given sets
    reach: int  # how far from 0 their integers go, if the claim has nothing but integers
    draws: int  # random models that are guided by the antecedents
    moves: int  # of the local search
    walk_sizes: tuple[int, ...]  # of the given sets in the local search
    z3_sizes: tuple[int, ...]  # of the given sets in Z3's models
    z3_model_effort: int  # for Z3 to find one model
    infinite_steps: int  # steps of the search for infinite counterexamples, a few microseconds each
    fuel: int  # to go through every case
    closed_fuel: int  # to evaluate a claim without free names, which has one case
    unfolded_rows: int  # cases of an unfolded claim
    unfolds_all: bool  # also the antecedents that may be undefined, which can take seconds
    effort: int  # for one query
    queries: int  # ways of asking Z3 about one claim
    hypotheses: tuple[int, ...]  # how many of the most relevant ones are tried
    subgoals: int  # queries for what the tactics leave
    goals: int  # adversarial ones, to which an Atelier B rule is applied
    applications: int  # of those, how many meet this round's refuters


# fmt: off
_TABLE: dict[str, tuple[Any, ...]] = {
    "name":            ("glance", "quick",  "steady", "thorough"),
    "small_cases":     (      12,     120,       600,       3000),
    "reach":           (       0,       0,         8,         24),
    "draws":           (       0,     200,      1000,       1500),
    "moves":           (       0,       0,      4000,     12_000),
    "walk_sizes":      (      (),      (), (4, 5, 3), (4, 5, 6, 7)),
    "z3_sizes":        (      (),      (),    (2, 3),     (4, 5)),
    "z3_model_effort": (       0,       0,   100_000,    200_000),
    "infinite_steps":  (       0,  15_000,    60_000,    140_000),
    "fuel":            (       0,    3000,   400_000,    400_000),
    "closed_fuel":     (       0,  20_000, 3_000_000,  3_000_000),
    "unfolded_rows":   (    5000, 262_144,   262_144,    262_144),
    "unfolds_all":     (   False,   False,      True,       True),
    "effort":          (  20_000,  50_000,   100_000,  1_500_000),
    "queries":         (       3,       2,        12,         12),
    "hypotheses":      (    (4,),  (4, 8),   (6, 24), (12, 48, 10**6)),
    "subgoals":        (       0,      24,        24,         80),
    "goals":           (       8,      30,       200,        200),
    "applications":    (       4,      12,         6,          3),
}
# fmt: on
GLANCE, QUICK, STEADY, THOROUGH = BUDGETS = [
    Budget(**{field: row[column] for field, row in _TABLE.items()}) for column in range(4)
]

# Proving.
ANTECEDENTS_PER_EFFORT = 16  # Z3 spends steps on each, however plain
QUERIES_ON_RELEVANT = 3  # for each choice of hypotheses
MANY_CONJUNCTS = 4  # a consequent with so many is split before it is tried whole
FEW_CLAIMS = 4  # with more, a prover that fails on one is not tried on the rest
MOST_NAMES_TO_ENUMERATE = 48
STEPS_TO_UNFOLD = 400_000
WARNINGS = QUICK._replace(effort=GLANCE.effort, queries=1)  # to show that a rule says nothing

# Refuting.
LARGEST_SMALL_SET, LARGEST_SET = 3, 5  # given sets in small models, and in guided ones
FUEL_PER_CASE, FUEL_PER_DRAW, FUEL_TO_APPROXIMATE = 1500, 3000, 15_000
FUEL_TO_CONFIRM = 200_000  # for a model that a solver has picked out
EFFORT_TO_GUESS_UNFOLDED = 400_000
MOVES_PER_NAME = 60  # before the local search starts afresh
MANY_NAMES = 20  # with more, each model costs more and is less likely to fit, so fewer are drawn
TRIES_TO_SHRINK = 3000
LARGEST_LISTED_DOMAIN, MOST_CHANGES = 8, 2  # on a larger one, a function is nearly constant
MOST_REFUSED = 3  # infinite counterexamples that a rule's guards may turn down

# Auditing.
PROBLEMS_KEPT = 1024  # by each worker, for the goals that share them
NODES_TO_SHRINK = 100_000  # in all the evaluations of one counterexample
MOST_TIMEOUTS = 2  # on hypotheses that many goals share
LARGEST_EARLY_PROBLEM = 4000  # nodes; a larger one waits for the steady round

# Typings, of which `-` and `*` give many. With more, nothing is proved.
READINGS_OF_A_RULE, READINGS_OF_A_CONTEXT, READINGS_TO_SEARCH = 256, 16, 8

# Applying an Atelier B rule.
PLAIN_GOALS, GOALS_TO_CHANGE, CHANGES_PER_GOAL = 40, 6, 600
GOALS_FOR_INFINITE_VALUES = 12
CASES_PER_APPLICATION = 40
OTHER_DIRECTION = QUICK._replace(unfolded_rows=0, applications=GLANCE.applications)  # for a warning

# Instantiating an inference rule.
SMALLEST_INSTANCES, RANDOM_INSTANCES, SOLVED_INSTANCES, CASES_PER_INSTANCE = 150, 250, 4, 60

# Repairs. Most that are not proved at once are false, so those get less than a rule does.
FIRST_DRAWS, FURTHER_DRAWS, DRAWS_PER_REPAIR = 160, 640, 200
MOST_CANDIDATES, MOST_FAILED_PROOFS = 10, 2
REPAIRING = STEADY._replace(
    effort=QUICK.effort, queries=4, subgoals=16, z3_model_effort=GLANCE.effort
)

# Shares of the time that is left.
SHARE_FOR_MODELS, SHARE_FOR_DERIVATION = 0.15, 0.9  # in `bmeta prove`
SHARE_FOR_ASSUMING_LESS = 0.6  # of a rule's context, before all of it is tried
