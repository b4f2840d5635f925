"""The meaning of kernel terms in a model.

The kernel is untyped, so a derivable sequent may hold at one type only: `#(x,y).(x /= y)` follows
from two elements of BIG, and fails in a set of one. Hence a term gets a meaning here only if the
model's types determine all of its types. Otherwise the answer is `Unknown`.
"""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum

from bmeta import kernel as k
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer
from bmeta.notation.scope import Scope, subterms, terms_of
from bmeta.notation.syntax import Node, join, make
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Unknown, Value, concrete


class Judgement(Enum):
    TRUE = "true"
    FALSE = "false"
    VACUOUS = "vacuous"  # a hypothesis is false
    UNKNOWN = "unknown"


def _typed(nodes: Sequence[Node], model: Model) -> tuple[Node, ...]:
    try:
        reading = infer(nodes, model.types)
    except TypingError:
        raise Unknown from None
    if reading.invented or not reading.types.keys() <= model.values.keys():
        raise Unknown
    return reading.formulas


def meaning(term: k.Term, model: Model) -> Value:
    """Returns the term's value or truth value. Raises `Unknown` if the model cannot tell."""
    (node,) = Scope().named([term], sugar=True)
    if isinstance(term, k.Predicate):
        return Evaluator(_typed([node], model)[0]).value(model)
    return concrete(Evaluator(_typed([make("equal", node, node)], model)[0].args[0]).value(model))


def judge(sequent: k.Sequent | k.Theorem, models: Sequence[Model]) -> Judgement:
    """Judges the sequent in models of one signature: false if in one, else true if in one.

    Variables that the models do not know are read as universally quantified.
    """
    if isinstance(sequent, k.Theorem):
        models = _with_every_name(sequent, models)
    *hypotheses, conclusion = Scope().named(terms_of(sequent), sugar=True)
    premise = join("and", hypotheses) if hypotheses else None
    claim = make("implies", premise, conclusion) if premise else conclusion
    if extra := tuple(sorted(claim.free - models[0].values.keys())):
        premise, claim = None, Node("forall", (claim,), bound=extra)
    try:
        (claim,) = _typed([claim], models[0])
    except Unknown:
        return Judgement.UNKNOWN
    assumed = Evaluator(claim.args[0]) if premise else None
    concluded = Evaluator(claim.args[1] if premise else claim)
    seen = set()
    for model in models:
        met = assumed.truth(model) if assumed else True
        holds = concluded.truth(model) if met else None
        if holds is False:
            return Judgement.FALSE
        if met is False:
            seen.add(Judgement.VACUOUS)
        else:
            seen.add(Judgement.TRUE if holds else Judgement.UNKNOWN)
    if Judgement.TRUE in seen:
        return Judgement.TRUE
    return Judgement.UNKNOWN if Judgement.UNKNOWN in seen else Judgement.VACUOUS


def _with_every_name(theorem: k.Theorem, models: Sequence[Model]) -> list[Model]:
    """Adds to each stand-in for BIG the names that the derivation uses, which it needs."""
    terms = subterms(step.conclusion for step in k.steps(theorem))
    names = {term.name for term in terms if isinstance(term, k.BigElement)}
    return [replace(m, big=tuple(sorted({*m.big, *names}))) if m.big else m for m in models]
