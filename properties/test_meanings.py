"""All that the checker concludes from a guard is true of any text on which that guard passes."""

from contextlib import suppress
from functools import lru_cache
from itertools import permutations, product

from hypothesis import given

from bmeta.atelier.applier import Applier
from bmeta.atelier.guards import State, evaluate
from bmeta.atelier.matching import IllFormed, instantiate, variables_of
from bmeta.atelier.normal_form import normalised
from bmeta.atelier.rules import parse_formula, parse_rule
from bmeta.checker.atelier.proof.guards import meaning_of
from bmeta.checker.atelier.proof.meaning import HYPOTHESIS, TEXT
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import identifier, retyped, split
from bmeta.notation.types import INTEGER
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.meanings.numbers import MAXINT
from bmeta.oracles.evaluation.model import Model
from bmeta.strategies.guard_trials import GOAL, JOKERS, GuardTrial, guard_trials
from bmeta.testing import control, effort, exhaustive, provided


def rule_of(trial):
    return parse_rule(f"{GuardTrial(*trial).guards} => {GOAL} == 0")


def passes(rule, trial):
    """Finds the state after the guards, for each goal on which they pass."""
    trial = GuardTrial(*trial)  # a saved case is a plain tuple
    guards = Applier(rule).rule.antecedents
    hypotheses = tuple(h for text in trial.hypotheses for h in split("and", parse_formula(text)))
    for texts in trial.texts:
        values = dict(zip(JOKERS, map(parse_formula, texts), strict=True))
        state = State(values, hypotheses, (), (), MAXINT, trial.around)
        for guard in guards:
            state = state and evaluate(guard, state)
        if state:
            yield state


@lru_cache(maxsize=4096)
def can_be_false(fact):
    """Tells whether some model falsifies it. Text that has no type is in no goal."""
    try:
        reading = infer([fact])
    except TypingError:
        return False
    holds, names = Evaluator(retyped(reading.formulas[0], lambda _: INTEGER)), sorted(fact.free)
    if any(t.kind not in ("INTEGER", "given") for t in reading.types.values()):
        return False
    cases = (
        dict(zip(names, values, strict=True)) for values in product((0, -1), repeat=len(names))
    )
    return any(holds.truth(Model(values=case)) is False for case in cases)


def false_conclusions(meaning, state):
    def text(name):
        return instantiate(identifier(name), state.values)

    def names(*jokers):
        return {item.text for joker in jokers for item in split("comma", text(joker))} - {"?"}

    if instantiate(meaning.consequent.args[0], state.values) != state.text(parse_formula(GOAL)):
        yield f"the goal is {print_node(meaning.consequent.args[0])}"
    for formula, source in meaning.assumptions:
        with suppress(IllFormed):
            fact = instantiate(formula, state.values)
            stacked = set(split("and", normalised(fact))) <= set(state.hypotheses)
            if (source == TEXT and can_be_false(fact)) or (source == HYPOTHESIS and not stacked):
                yield print_node(fact)
    for x in meaning.literals:
        if text(x).op not in ("number", "string"):
            yield f"{x} is a literal"
    yield from (f"{x} is no list" for x in meaning.single if text(x).op == "comma")
    for x in meaning.variables:
        if any(item.op != "id" for item in split("comma", text(x))):
            yield f"{x} is a variable"
    for x, y in (pair for pair in meaning.different if len(pair) == 2):
        if variables_of(text(x)) and variables_of(text(y)) and names(x) & names(y):
            yield f"{x} and {y} differ"
    for x, _, term, unless in meaning.not_free:
        if (names(x) - names(*unless)) & text(term).free:
            yield f"{x} is not free in {term}"
    if meaning.outermost and state.around:
        yield "no binder is around"
    yield from (f"{q} is around" for q in meaning.surrounding if names(q) != set(state.around))


@effort(8)
@given(guard_trials())
def test_what_a_guard_tells_is_true(trial):
    """Where the applier gets past the guards, each conclusion drawn from them holds of the text"""
    rule = rule_of(trial)
    provided(bool(states := list(passes(rule, trial))))
    meaning = meaning_of(rule)
    for state in states:
        wrong = next(false_conclusions(meaning, state), None)
        assert not wrong, f"in {print_node(state.text(rule.pattern))}, it is not so that {wrong}"


@control
@given(guard_trials())
def test_the_order_of_guards_does_not_matter(trial):
    """False: the same, if each guard is read as if all its jokers had their values"""
    rule = rule_of(trial)
    for state in passes(rule, trial):
        assert not any(false_conclusions(meaning_of(rule, in_any_order=True), state))


_SUFFIXED = ("x", "y", "x$0", "x$1", "x$10", "x$i", "x$j", "y$0", "xx$0", "xx$i", "xx")


@exhaustive(lambda scope: permutations(_SUFFIXED, 2))
def test_names_are_told_apart_only_if_they_cannot_be_one(one, other):
    """Two names with `$` may match the same identifier, unless their text rules that out"""
    meaning = meaning_of(parse_rule(f"#({one}).({one} = {other})"))
    texts = {"xy": ("xx", "vv", "xx$0"), "ij": ("0", "1", "10")}
    for values in product(*[own for jokers, own in texts.items() for _ in jokers]):
        with suppress(IllFormed):
            known = dict(zip("xyij", map(parse_formula, values), strict=True))
            for x, _, term, _ in meaning.not_free:
                assert instantiate(identifier(x), known) != instantiate(identifier(term), known)
