"""Every tactic is sound, and together they are complete."""

from hypothesis import given
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from bmeta import kernel as k
from bmeta import prover
from bmeta.notation import Scope, show
from bmeta.notation.scope import terms_of
from bmeta.oracles.evaluation.semantics import Judgement, judge
from bmeta.oracles.schemas import kernel_instance
from bmeta.oracles.smt.skeleton import propositionally_valid
from bmeta.properties.support import ABSURDITY, granted, one_property_each
from bmeta.prover.library.statement import schema_of
from bmeta.prover.tactics import TACTICS
from bmeta.strategies import (
    contexts,
    derivations,
    indexes,
    model_lists,
    predicates,
    propositional_sequents,
    propositions,
    sequents,
    typed_sequents,
)
from bmeta.strategies.instances import typed_instances
from bmeta.strategies.tape import deferred
from bmeta.testing import effort, named_instantiate, named_substitute_predicate, played_by, provided

ROUNDS = 15  # of the automatic prover; a count and not a time, so that runs repeat


def made(name, values):
    """Returns the tactic, given the values that it needs."""
    if name == "auto":
        return prover.tactic(name, rounds=ROUNDS)
    return prover.tactic(name, **{needed: values[needed] for needed in TACTICS[name].needs})


def prove_somehow(subgoal):
    if set(ABSURDITY) <= set(subgoal.hypotheses):
        return granted(subgoal)
    return prover.prove(subgoal, rounds=ROUNDS)


def assert_sound_in_models(goal, subgoals, models):
    """Judges the step in the models. Variables that only a subgoal has are read universally."""
    names = {name for node in Scope().named(terms_of(goal)) for name in node.free}
    names |= set("PQR")
    for model in (model.restricted(names) for model in models):
        if judge(goal, [model]) is Judgement.FALSE:
            verdicts = {judge(subgoal, [model]) for subgoal in subgoals}
            assert verdicts & {Judgement.FALSE, Judgement.UNKNOWN}, (
                f"the subgoals hold, and {show(goal)} is false, when {model}"
            )


def _soundness_of(name):
    def cases():
        return typed_instances(schema_of(name, TACTICS[name].fires_on))

    @effort(0.06)
    @given(deferred(cases), model_lists(2))
    def sound(values, models):
        schema = schema_of(name, TACTICS[name].fires_on)
        if name == "rewrite_under_binders":
            values = {**values, "Q": k.Not(k.Not(values["P"]))}
        goal = kernel_instance(schema, values)[1][-1]
        step = made(name, values)(goal)
        provided(step.subgoals != (goal,))
        assert_sound_in_models(goal, step.subgoals, models)
        # Under absurd hypotheses each subgoal has a proof, whatever the values are.
        if name == "weaken":
            values = {**values, "H": (*values["H"], *ABSURDITY)}
        goal = k.Sequent((*ABSURDITY, *goal.hypotheses), goal.conclusion)
        step = made(name, values)(goal)
        theorems = [prove_somehow(subgoal) for subgoal in step.subgoals]
        provided(all(theorems))
        assert step.justify(theorems).sequent == goal

    sound.__doc__ = f"Proofs of the subgoals of {name} give a proof of the goal, and so do models"
    return sound


one_property_each(TACTICS, _soundness_of, "is_sound", globals())


def arbitrary_values(p, q):
    x, y = k.Var(1), k.Var(2)
    terms = {"P": p, "Q": q, "R": q, "E": x, "F": y, "E2": y, "F2": x, "S": k.Var(3)}
    return {**terms, "x": 1, "y": 2, "H": ()}


@effort(0.25)
@given(st.one_of(propositional_sequents(), sequents()), propositions(1), predicates(2))
def test_each_tactic_is_sound_on_any_goal(goal, p, q):
    """On a goal not made for it, a tactic changes nothing or can justify what it did"""
    goal = k.Sequent((*ABSURDITY, *goal.hypotheses), goal.conclusion)
    for name in TACTICS:
        step = made(name, arbitrary_values(p, q))(goal)
        if step.subgoals != (goal,) and all({*ABSURDITY} <= {*g.hypotheses} for g in step.subgoals):
            assert step.justify(list(map(granted, step.subgoals))).sequent == goal, name


@effort(0.3)
@given(propositional_sequents(), propositions(1), propositions(1))
def test_valid_subgoals_give_a_valid_goal(goal, p, q):
    """If Z3 finds a propositional goal invalid, no tactic leaves only valid subgoals"""
    provided(not propositionally_valid(goal))
    for name in TACTICS:
        subgoals = made(name, arbitrary_values(p, q))(goal).subgoals
        assert subgoals == (goal,) or not all(map(propositionally_valid, subgoals)), name


@effort(0.4)
@given(contexts(2), predicates(6))
def test_forall_intro_always_finds_a_fresh_variable(g, p):
    """Whatever the hypotheses mention, the tactic opens ∀p at a variable that is new"""
    (subgoal,) = prover.tactic("forall_intro")(k.Sequent(g, k.Forall(p))).subgoals
    assert subgoal == (g, named_instantiate(k.Forall(p), k.Var(k.fresh_index(*g, k.Forall(p)))))


@effort(0.3)
@given(predicates(8), indexes())
def test_rewriting_tells_free_occurrences_from_captured_ones(t, i):
    """`rewrite` replaces p where it is substituted, and not where a binder has captured it"""
    p, q = k.In(k.Var(i), k.BigElement("w")), k.PredVar("R")
    captured = k.Forall(p)
    goal = k.Sequent(ABSURDITY, k.And(k.And(p, named_substitute_predicate("P", p, t)), captured))
    step = prover.tactic("rewrite", P=p, Q=q)(goal)
    assert step.subgoals[1].conclusion == k.And(
        k.And(q, named_substitute_predicate("P", q, t)), captured
    )
    assert step.justify(list(map(granted, step.subgoals))).sequent == goal


def tactic_that_undoes(step):
    premises = [premise.conclusion for premise in step.premises]
    match step.rule, step.arguments:
        case "weaken", (th, _):
            values = {"H": th.hypotheses}
        case "and_left" | "and_right", _:
            values = dict(zip("PQ", premises[0].parts, strict=True))
        case "not_intro" | "not_elim", _:
            values = {"P": premises[0]}
        case "forall_intro", (_, i):
            values = {"x": i}
        case "forall_elim", (_, i, p, e):
            values = {"x": i, "P": p, "E": e}
        case "leibniz", (_, _, i, p):
            values = {"x": i, "P": p, "E": premises[0].left, "F": premises[0].right}
        case "pair_left" | "pair_right", _:
            parts = (*premises[0].left.parts, *premises[0].right.parts)
            values = dict(zip(("E", "F", "E2", "F2"), parts, strict=True))
        case _:
            values = {}
    return prover.tactic(step.rule, **values)


@given(derivations())
def test_tactics_redo_every_derivation(theorem):
    """For each step of a derivation, a tactic leads from its conclusion back to its premises"""
    redone = {}
    for step in k.steps(theorem):
        backward = tactic_that_undoes(step)(step.sequent)
        assert backward.subgoals == tuple(premise.sequent for premise in step.premises)
        redone[step] = backward.justify([redone[premise] for premise in step.premises])
    assert redone[theorem].sequent == theorem.sequent


@effort(0.5)
@given(typed_sequents())
def test_combinators_keep_justifications_in_order(goal):
    """A tactic built by the combinators justifies its goal from its subgoals"""
    goal = k.Sequent(ABSURDITY, k.And(goal.conclusion, k.And(k.PredVar("R"), goal.conclusion)))
    split, close = prover.tactic("and_intro"), prover.tactic("hypothesis")
    introduce = prover.first_of(
        close, split, *map(prover.tactic, ("implies_intro", "forall_intro"))
    )
    for combined in (
        prover.repeat(introduce),
        prover.then(split, introduce, introduce),
        prover.then_each(split, prover.unchanged, split),
    ):
        step = combined(goal)
        assert len(step.subgoals) > 0
        assert step.subgoals != (goal,)
        assert step.justify(list(map(granted, step.subgoals))).sequent == goal
    assert prover.solve(split)(goal).subgoals == (goal,)


MOVES = (
    "and_intro", "implies_intro", "forall_intro", "hypothesis", "not_intro", "not_elim", "cut",
    "by_cases", "implies_elim", "or_intro_left", "iff_intro", "rewrite", "propositional", "auto",
)  # fmt: skip


class Player(RuleBasedStateMachine):
    """Chooses, among the tactics that apply to some open goal, one at random."""

    def __init__(self):
        super().__init__()
        self.goal, self.moves = None, []

    @initialize(theorem=derivations(max_moves=3))
    def start(self, theorem):
        self.goal, self.proof = theorem.sequent, prover.Proof(theorem.sequent)

    @rule(number=st.integers(0, 5), first=st.integers(0, len(MOVES) - 1), p=propositions(1))
    def play(self, number, first, p):
        if not self.proof.goals:
            return
        number %= len(self.proof.goals)
        goal = self.proof.goals[number]
        for name in MOVES[first:] + MOVES[:first]:
            self.moves.append((name, number, p))
            if made(name, arbitrary_values(p, k.Not(k.Not(p))))(goal).subgoals != (goal,):
                self.proof.apply(made(name, arbitrary_values(p, k.Not(k.Not(p)))), number)
                return
            self.moves.pop()

    def teardown(self):
        if self.goal is not None:
            self.check(goal=self.goal, moves=tuple(self.moves))


@effort(0.15)
@played_by(Player)
def test_whole_proofs_by_random_tactics(goal, moves):
    """However tactics close all the goals, the result is a kernel derivation of the first"""
    proof = prover.Proof(goal)
    for name, number, p in moves:
        provided(number < len(proof.goals))
        proof.apply(made(name, arbitrary_values(p, k.Not(k.Not(p)))), number)
    for number in reversed(range(len(proof.goals))):
        proof.apply(made("auto", {}), number)
    provided(not proof.goals)
    assert k.replay(proof.theorem()).sequent == goal
