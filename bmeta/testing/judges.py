"""Says whether a case holds, by the evaluator, which shares no code with the kernel."""

from collections.abc import Sequence
from typing import Any

from hypothesis.errors import UnsatisfiedAssumption

from bmeta import kernel as k
from bmeta.notation import Scope, show
from bmeta.notation.scope import terms_of
from bmeta.oracles.evaluation import semantics
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.semantics import Judgement, judge
from bmeta.oracles.evaluation.values import Unknown, Value
from bmeta.testing.marks import provided


class Undecided(Unknown, UnsatisfiedAssumption):
    """No model decides this case. `bmeta run` counts it as unknown, and Hypothesis skips it."""


def meaning(term: k.Term, model: Model) -> Value:
    """Returns the value or the truth of a term. If the model cannot tell, the case is unknown."""
    try:
        return semantics.meaning(term, model)
    except Unknown:
        raise Undecided from None


def assert_holds(sequent: k.Sequent | k.Theorem, models: Model | Sequence[Model]) -> None:
    """Fails if a model falsifies the sequent. The case is vacuous if none meets its hypotheses."""
    models = [models] if isinstance(models, Model) else models
    verdict = judge(sequent, models)
    if verdict is Judgement.FALSE:
        model = next(m for m in models if judge(sequent, [m]) is Judgement.FALSE)
        names = {name for node in Scope().named(terms_of(sequent)) for name in node.free}
        raise AssertionError(f"{show(sequent)} is false when {model.restricted(names)}")
    if verdict is Judgement.UNKNOWN:
        raise Undecided
    provided(verdict is Judgement.TRUE)


def refuses(rule: str, *arguments: Any) -> bool:
    """Tells whether the kernel refuses this application, in the rule's own name."""
    try:
        k.RULES[rule](*arguments)
    except k.RuleError as error:
        return str(error).startswith(f"{rule}: ")
    return False
