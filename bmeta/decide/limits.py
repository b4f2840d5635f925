"""How much work each search may do. All are counts, so that no verdict depends on the machine.

`Budget` has what grows from one round of the portfolio to the next. *Fuel* counts the evaluator's
steps, and *effort* counts Z3's, of which there are very roughly two million to the second.
"""

from typing import NamedTuple


class Budget(NamedTuple):
    name: str  # of its round
    cases: int  # small models, for each size of the given sets
    reach: int  # how far from 0 their integers go, if the claim has nothing but integers
    draws: int  # random models that are guided by the antecedents
    moves: int  # of the local search
    sizes: tuple[int, ...]  # of its given sets
    model_sizes: tuple[int, ...]  # of the given sets in Z3's models
    model_effort: int  # for Z3 to find one model
    guesses: int  # steps of the search for infinite counterexamples, a few microseconds each
    fuel: int  # to go through every case
    closed_fuel: int  # to evaluate a claim without free names, which has one case
    rows: int  # cases of an unfolded claim
    unfolds_all: bool  # also the antecedents that may be undefined, which can take seconds
    effort: int  # for one query
    queries: int  # ways of asking Z3 about one claim
    hypotheses: tuple[int, ...]  # how many of the most relevant ones are tried
    subgoals: int  # queries for what the tactics leave
    goals: int  # adversarial ones, to which an Atelier B rule is applied
    applications: int  # of those, how many meet this round's refuters


# fmt: off
GLANCE, QUICK, STEADY, THOROUGH = BUDGETS = tuple(map(Budget._make, zip(
    #  glance       quick       steady     thorough
    ("glance",    "quick",    "steady",  "thorough"),  # name
    (      24,        120,         600,        3000),  # cases
    (       0,          0,           8,          24),  # reach
    (       0,        200,        1000,        1500),  # draws
    (       0,          0,        4000,      12_000),  # moves
    (      (),         (),   (4, 5, 3),(4, 5, 6, 7)),  # sizes
    (      (),     (2, 3),      (2, 3),      (4, 5)),  # model_sizes
    (       0,    100_000,     100_000,     200_000),  # model_effort
    (       0,     15_000,      60_000,     140_000),  # guesses
    (       0,       3000,     400_000,     400_000),  # fuel
    (       0,     20_000,   3_000_000,   3_000_000),  # closed_fuel
    (    5000,    262_144,     262_144,     262_144),  # rows
    (   False,      False,        True,        True),  # unfolds_all
    (  20_000,     50_000,     100_000,   1_500_000),  # effort
    (       3,          2,          12,          12),  # queries
    (    (4,),      (4, 8),     (6, 24),(12, 48, 128)),  # hypotheses
    (       0,         24,          24,          80),  # subgoals
    (       8,         30,         200,         200),  # goals
    (       4,         12,           6,           3),  # applications
    strict=True,
)))
# fmt: on
WARNINGS = QUICK._replace(effort=GLANCE.effort, queries=1)  # to show that a rule says nothing
# For a repair that is not proved at once. Most such are false, and each rule may have several.
REPAIRING = STEADY._replace(effort=QUICK.effort, queries=4, subgoals=16, model_effort=GLANCE.effort)

CASES_PER_APPLICATION = 40
FUEL_PER_CASE = 1500
FUEL_TO_CONFIRM = 200_000  # for a model that a solver has picked out
EFFORT_TO_GUESS_UNFOLDED = 400_000
LARGEST_SMALL_SET, LARGEST_SET = 3, 5  # given sets in small models, and in any
MOST_NAMES_TO_ENUMERATE = 48
ANTECEDENTS_PER_EFFORT = 16  # Z3 spends steps on each, however plain
QUERIES_ON_RELEVANT = 3  # for each choice of hypotheses
MANY_CONJUNCTS = 4  # a consequent with so many is split before it is tried whole
FEW_CLAIMS = 4  # with more, a prover that fails on one is not tried on the rest
MOST_REFUSED = 3  # infinite counterexamples that a rule's guards may turn down
