"""What the checker proves of an Atelier B rule holds wherever a prover could apply it.

The judge here shares nothing with the checker, nor with the applier. It replaces jokers in the
text, tests the guards on the result, and evaluates it over BOOL.
"""

import re
from random import Random

from hypothesis import given

from bmeta.atelier.rules import parse_rule
from bmeta.notation.inference import infer
from bmeta.notation.parser import parse
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.properties.judges import is_proved
from bmeta.strategies.tape import decoded
from bmeta.testing import effort, exhaustive, provided

# Hypotheses, consequent, and guards that make the rule sound.
RULES = [
    ("", "!x.(P) == P", r"x\P"),
    ("", "#x.(x = a & P) == [x := a]P", r"x\a"),
    ("", "[x := a][y := b]P == [y := b][x := a]P", r"x\y x\b y\a"),
    ("a = b", "bool(a = TRUE) == b", r"Q\a Q\b"),
    ("P", "(P or R) == btrue", r"Q\P"),
    ("P", "#x.(P & R) == #x.(R)", r"Q\P x\P"),
    ("x = a", "P == [x := a]P", r"Q\x Q\a"),
    ("!x.(P)", "P == btrue", r"Q\(#x.(P))"),
    ("!x.(R => P); R", "P == btrue", r"Q\(#x.(P)) Q\R"),
    ("P", "!x.(P or R)", r"x\P"),
]
OTHER_GUARDS = r"x\P x\R y\P y\a x\y x\(#y.(P)) Q\R Q\b Q\y Q\(#x.(P)) Q\(#x.(R)) Q\(#y.(P))"
VARIABLES = ("uu", "vv", "ww")
_TERMS = ("TRUE", "FALSE", *VARIABLES, "bool(uu = FALSE)", "bool(vv = ww)")


def text_of(hypotheses, consequent, guards):
    assumed = [f"binhyp({h})" for h in hypotheses.split(";") if h]
    return f"{' & '.join([*assumed, 'blvar(Q)', *guards])} => {consequent}"


def an_application(random):
    """Returns the text for each joker, and the surrounding variables."""
    texts = {name: random.choice(VARIABLES[:2]) for name in "xy"}
    texts |= {name: random.choice(_TERMS) for name in "ab"}
    texts |= {name: f"({random.choice(_TERMS)} = {random.choice(_TERMS)})" for name in "PR"}
    return texts, [name for name in VARIABLES if random.random() < 0.5]


def goes_wrong(hypotheses, consequent, guards, texts, surrounding):
    def filled(text):
        return re.sub(r"\b[xyabPR]\b", lambda joker: texts[joker.group()], text)

    for left, term in (guard.split("\\") for guard in guards):
        if parse(filled(term)).free & set(surrounding if left == "Q" else [texts[left]]):
            return False
    claim = filled(consequent)
    for name in surrounding if "==" in consequent else ():
        claim = f"!{name}.({name} : BOOL => {claim})"
    for hypothesis in filter(None, hypotheses.split(";")):
        claim = f"({filled(hypothesis)}) => ({claim})"
    typing = " & ".join(f"{name} : BOOL" for name in VARIABLES)
    (closed,) = infer([parse(f"!({','.join(VARIABLES)}).({typing} => ({claim}))")]).formulas
    sizes = dict.fromkeys("ABCDEFGH", 2)  # for a bound variable that nothing types
    return Evaluator(closed).truth(Model(sizes)) is False


def a_wrong_application(rule, tries):
    random = Random(0)
    applications = (an_application(random) for _ in range(tries))
    return next((found for found in applications if goes_wrong(*rule, *found)), None)


def _with_a_guard_missing(tape):
    hypotheses, consequent, needed = tape.pick(RULES)
    guards = needed.split()
    dropped = guards.pop(tape.below(len(guards)))
    others = [tape.pick(OTHER_GUARDS.split()) for _ in range(tape.below(3))]
    return hypotheses, consequent, tuple(guard for guard in guards + others if guard != dropped)


def assert_not_proved_if_wrong(rule):
    found = a_wrong_application(rule, 300)
    provided(found is not None)
    assert not is_proved(parse_rule(text_of(*rule))), f"{text_of(*rule)} is proved; see {found}"


@effort(0.15)
@given(decoded(_with_a_guard_missing, 8))
def test_no_proved_rule_can_be_applied_wrongly(rule):
    """A rule that some application falsifies is not proved"""
    assert_not_proved_if_wrong(rule)


def _with_each_guard_weakened(scope):
    for hypotheses, consequent, needed in RULES:
        for guard in needed.split():
            left, term = guard.split("\\")
            weaker = f"{left}\\(#{'x' if left == 'Q' else 'y'}.({term}))"
            rest = tuple(other for other in needed.split() if other != guard)
            yield ((hypotheses, consequent, rest),)
            if term in "PR":
                yield ((hypotheses, consequent, (*rest, weaker)),)


@exhaustive(_with_each_guard_weakened)
def test_no_guard_can_be_dropped_or_weakened(rule):
    """Without one of its guards, or with it under a binder, a rule that goes wrong is not proved"""
    assert_not_proved_if_wrong(rule)


@exhaustive(lambda scope: [((h, c, tuple(guards.split())),) for h, c, guards in RULES])
def test_guarded_rules_are_proved_and_apply_rightly(rule):
    """With all its guards, each of these rules is proved, and no application falsifies it"""
    assert is_proved(parse_rule(text_of(*rule)))
    assert a_wrong_application(rule, 40) is None
