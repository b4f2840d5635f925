"""The definitions of set theory against the evaluator, which has its own meaning for each."""

from dataclasses import replace
from itertools import islice

from hypothesis import given

from bmeta import kernel as k
from bmeta import prover
from bmeta.notation import Scope
from bmeta.notation.carriers import carriers_declared
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.scope import terms_of
from bmeta.notation.syntax import given_sets, identifier, make, retyped
from bmeta.notation.types import given as given_set
from bmeta.notation.types import set_of
from bmeta.notation.unfolding import completed, typed_as_sets
from bmeta.oracles.evaluation.countermodel import small_models
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.properties.support import one_property_each
from bmeta.prover.library.constructs import SETS
from bmeta.strategies.set_formulas import FREE, set_formulas
from bmeta.strategies.signature import ELEMENT
from bmeta.testing import control, effort, exhaustive, provided

FORMULAS = {
    **{name: make("in", identifier("x"), s) for name, s in SETS.items()},
    "closure": parse("x : closure(a)"),
    "apply": parse("x = a(b)"),
    "strict_subset": parse("a <<: b"),
    "not_strict_subset": parse("a /<<: b"),
}


class Unfolded:
    """A typed formula, and its sequent read back with nothing but the kernel's constructors."""

    def __init__(self, formula):
        self.formula, self.scope = formula, Scope()
        self.sequent = self.scope.typed_sequent([formula])
        self.carriers = completed([formula])[1]

    def truths(self, terms, model):
        """Evaluates the terms, with each carrier the whole of its given set."""
        whole = {c: frozenset(range(1, model.sizes[s] + 1)) for s, c in self.carriers.items()}
        types = {**model.types, **{c: set_of(given_set(s)) for s, c in self.carriers.items()}}
        model = replace(model, types=types, values={**model.values, **whole}, big=("j",))
        return [Evaluator(f).truth(model) for f in infer(self.scope.named(terms), types).formulas]

    def models(self, cases):
        return small_models([self.formula], cases, largest=2)

    def assert_same_meaning(self, model):
        expected = Evaluator(self.formula).truth(model)
        *typing, found = self.truths(terms_of(self.sequent), model)
        assert False not in typing, f"a typing hypothesis is false when {model}"
        is_known = None not in (expected, found)
        assert not is_known or found == expected, f"unfolded, it is {found} when {model}"
        return is_known


def over_one_set(tree):
    return retyped(typed_as_sets([tree], FREE)[0], lambda _: ELEMENT)


def _meaning_of(name):
    def cases(scope):
        (formula,) = typed_as_sets([FORMULAS[name]])
        return ((model,) for model in small_models([formula], 20 * 3**scope, largest=2))

    unfolded = {}

    @exhaustive(cases)
    def agrees(model):
        if not unfolded:
            unfolded[name] = Unfolded(typed_as_sets([FORMULAS[name]])[0])
        provided(unfolded[name].assert_same_meaning(model))

    agrees.__doc__ = f"{print_node(FORMULAS[name])} means what its definition means"
    return agrees


one_property_each(FORMULAS, _meaning_of, "unfolds_to_its_meaning", globals())


@exhaustive(lambda scope: ((name,) for name in SETS))
def test_each_construct_has_its_membership_theorem(name):
    """The library derives an equivalence for membership in the construct, under typings alone"""
    theorem, scope = prover.membership_theorem(name)
    assert k.replay(theorem).sequent == theorem.sequent
    *typing, claim = scope.show(theorem).replace(" |- ", ", ").split(", ", len(theorem.hypotheses))
    assert all("TYPE" in hypothesis for hypothesis in typing)
    assert parse(claim).op == "iff"
    assert parse(claim).args[0].args[1].op.replace("minus", "difference") == SETS[name].op


@effort(0.4)
@given(set_formulas())
def test_unfolding_keeps_the_meaning_and_its_typings_can_be_met(tree):
    """With whole carriers, the typing hypotheses hold, and the conclusion is the formula"""
    unfolded = Unfolded(over_one_set(tree))
    provided(any([unfolded.assert_same_meaning(m) for m in [*unfolded.models(4)][-3:]]))


@effort(0.5)
@given(set_formulas())
def test_the_printed_sequent_reads_back_as_itself(tree):
    """A sequent is printed with its definitions folded, and unfolding that text gives it again"""
    unfolded = Unfolded(over_one_set(tree))
    text = Scope(unfolded.scope.names).show(unfolded.sequent)
    assert "BIG" not in text
    provided(given_sets(typed_as_sets([tree], FREE)) == [ELEMENT.name])  # else {} hides a type
    again = Scope(unfolded.scope.names)
    provided(len(carriers_declared((read := again.sequent(text)).hypotheses)) == 1)
    assert read == unfolded.sequent


@effort(0.3)
@given(set_formulas(2))
def test_nothing_is_folded_without_its_typing_hypotheses(tree):
    """Without the typing of a variable, a comprehension is not the construct that it looks like"""
    unfolded = Unfolded(over_one_set(tree))
    g, p = unfolded.sequent
    provided(len(g) > 1)
    scope = Scope(unfolded.scope.names)
    assert scope.show(k.Sequent(g[:-1], p)).startswith("not(TYPE")


_LOOK_ALIKES = (
    "{x | x : {x} or x : S}", "{x | x : S & x : r[{x}]}", "{x | #y.(x |-> y : {x} <| r)}",
    "{x | #y.(x |-> y : r |> {y})}", "{x,y | y |-> x : r - {x |-> y}}", "{x | x = choice({x})}",
    "{x,y | x : {y} & y = x}", "{x | #s.(s : U & x : s - {x})}",
)  # fmt: skip


@exhaustive(lambda scope: ((text,) for text in _LOOK_ALIKES))
def test_a_comprehension_is_no_construct_if_its_variable_is_in_an_operand(text):
    """It is printed as a comprehension, and the constructs within it are folded all the same"""
    scope = Scope()
    sequent = scope.sequent(f"{text} = Z")
    hypotheses, conclusion = Scope(scope.names).show(sequent).split(" |- ")
    assert hypotheses.startswith("TYPE1 /= {}")
    assert parse(conclusion).args[0].op == "setof"


@control
@exhaustive(lambda scope: [(r"(x : a \/ b) <=> (x : a or x : b)",)])
def test_a_definition_holds_within_any_superset(text):
    """False: the membership theorem of union, whatever its carrier"""
    scope = Scope()
    reading = infer(scope.named([scope.sequent(text).conclusion]))
    assert all(map(Evaluator(reading.formulas[0]).truth, small_models(reading.formulas, 50)))


@effort(0.3)
@given(set_formulas(2))
def test_what_the_search_derives_has_no_countermodel(tree):
    """If it derives a formula or its negation, the evaluator finds no model that says otherwise"""
    formula = over_one_set(tree)
    for claim in (formula, make("not", formula)):
        goal = Scope().typed_sequent([claim])
        if theorem := prover.prove(goal, rounds=25):
            assert theorem.sequent == goal
            models = islice(small_models([claim], 20), 60)
            assert False not in map(Evaluator(claim).truth, models)
            return
    provided(False)
