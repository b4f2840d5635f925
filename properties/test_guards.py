"""The checker's reading of guards, against the applier's evaluation of them."""

from hypothesis import given

from bmeta.atelier.matching import instantiate, match
from bmeta.atelier.normal_form import NORMAL_FORMS, normalised
from bmeta.checker.atelier.context import Context
from bmeta.checker.atelier.search.finder import Finder
from bmeta.decide.clock import Clock
from bmeta.decide.engine import prove
from bmeta.decide.limits import STEADY
from bmeta.decide.portfolio import (
    DIRECT_PROVERS,
    select,
)
from bmeta.decide.problem import Problem
from bmeta.notation.inference import readings
from bmeta.notation.parser import parse
from bmeta.notation.syntax import make
from bmeta.properties.judges import (
    a_wrong_application,
    assert_each_finding_is_an_application,
    assert_no_wrong_application_if_proved,
    is_proved,
    read,
)
from bmeta.strategies.atelier_rules import (
    LAWS,
    WAYS_TO_ASSUME,
    atelier_rules,
    needs_of,
    rule_text,
    weakened_laws,
)
from bmeta.strategies.named_trees import named_trees
from bmeta.testing import control, effort, exhaustive, provided


@effort(0.4)
@given(atelier_rules())
def test_no_proved_rule_has_a_wrong_application(rule):
    """Where the applier can use a rule to go wrong, the rule is not proved"""
    assert_no_wrong_application_if_proved(read(*rule), 20)


@effort(0.15)
@given(atelier_rules())
def test_every_finding_has_a_wrong_application(rule):
    """A refuted or unguarded rule has a wrong application, and once repaired it has none"""
    verdict = assert_each_finding_is_an_application(read(*rule))
    provided(verdict.verdict in ("refuted", "unguarded"))


@exhaustive(lambda scope: [(text,) for text in list(weakened_laws())[:: 1 if scope else 8]])
def test_no_weakened_law_is_proved_wrongly(text):
    """With a need dropped, moved or met otherwise, a law is proved only if it stays safe"""
    rule = read(text)
    assert not (is_proved(rule) and a_wrong_application(rule, 10))


@exhaustive(lambda scope: [(law,) for law in range(0, len(LAWS), 1 if scope else 8)])
def test_the_generated_laws_apply(law):
    """Each law that the generator starts from can be applied, so its variants test something"""
    texts = [
        rule_text(needs_of(LAWS[law], way), LAWS[law].consequent) for way in WAYS_TO_ASSUME[:2]
    ]
    assert any(Finder(read(text), Context(), Clock(600)).is_usable() for text in texts)


@control
@given(atelier_rules())
def test_no_generated_rule_goes_wrong(rule):
    """No generated rule has a wrong application"""
    assert a_wrong_application(read(*rule), 5) is None


@exhaustive(lambda scope: [(old,) for old in (*NORMAL_FORMS, "{a, b, c}", "a /: NATURAL")])
def test_normalisation_keeps_the_meaning(formula):
    """A formula and its normal form have the same value"""
    old = parse(formula)
    for reading in readings([make("rewrite", old, normalised(old))]):
        assert prove(Problem(reading.formulas, Clock(600)), select(STEADY, *DIRECT_PROVERS))


@effort(0.5)
@given(named_trees())
def test_a_formula_is_normalised_at_once(tree):
    """normalised(normalised(t)) = normalised(t)"""
    assert normalised(normalised(tree)) == normalised(tree)


@effort(0.5)
@given(named_trees())
def test_a_pattern_matches_its_instances(tree):
    """Matching a pattern with an instance of it gives values that build that instance"""
    text = instantiate(tree, {"a": parse("uu"), "b": parse("vv$1")})
    values = match(tree, text)
    assert values is not None
    assert instantiate(tree, values) == text
