"""Builds side conditions into a case."""

from itertools import product

from bmeta import kernel as k
from bmeta.notation.scope import subterms
from bmeta.notation.types import PRED
from bmeta.oracles.evaluation.model import Model
from bmeta.strategies.signature import PREDICATE_NAMES
from bmeta.strategies.sweeps import varied_model
from bmeta.strategies.tape import decoded

TRUTH_TABLE = [
    Model(
        types=dict.fromkeys(PREDICATE_NAMES, PRED),
        values=dict(zip(PREDICATE_NAMES, row, strict=True)),
    )
    for row in product((False, True), repeat=len(PREDICATE_NAMES))
]


def _renumbered(t, change, binders=0):
    """Applies `change` to each free index, without using the kernel's operations."""
    if type(t) is k.Var:
        return k.Var(change(t.index - binders) + binders) if t.index > binders else t
    if type(t) is k.Forall:
        return k.Forall(_renumbered(t.body, change, binders + 1))
    if type(t) is k.Comprehension:
        domain = _renumbered(t.domain, change, binders)
        return k.Comprehension(domain, _renumbered(t.body, change, binders + 1))
    return type(t)(*[_renumbered(part, change, binders) for part in t.parts]) if t.parts else t


def without(i, t):
    """Returns a term much like t in which index i is not free."""
    return _renumbered(t, lambda j: moved(j, i))


def without_predicate(name, t):
    if type(t) is k.PredVar and t.name == name:
        return k.PredVar("R")
    return type(t)(*[without_predicate(name, part) for part in t.parts]) if t.parts else t


def closed(p):
    """Puts p under one binder for each of its free variables."""
    slots = {}
    p = _renumbered(p, lambda i: slots.setdefault(i, len(slots) + 1))
    for _ in slots:
        p = k.Forall(p)
    return p


def other_than(i, j):
    return j + 1 if j >= i else j


def moved(i, cutoff):
    """Returns the index to which lifting takes i."""
    return i + 1 if i >= cutoff else i


def occurs(name, t):
    return k.PredVar(name) in subterms([t])


def one_property_each(names, make, suffix, namespace):
    """Adds `test_<name>_<suffix>` to a module for each name, so that none can be left out."""
    for name in names:
        namespace[f"test_{name}_{suffix}"] = make(name)


def granted(sequent):
    """Derives this sequent, if its hypotheses include both Q and ¬Q."""
    g, p = sequent
    wider = (*g, k.Not(p))
    return k.rules.not_elim(*[k.rules.hypothesis(wider, q) for q in ABSURDITY])


ABSURDITY = (k.PredVar("Q"), k.Not(k.PredVar("Q")))


def guided_models(formulas, shaped=True):
    """Draws values for the identifiers of typed formulas. If `shaped`, most terms are defined."""
    from bmeta.decide.refuters.guided import Guide  # most topics need nothing of `decide`

    guide = Guide(formulas, shaped)
    is_plain = all(t.kind not in ("BIG", "STRING") for t in guide.types.values())

    def model(tape):
        if tape.below(3) == 2 and is_plain:
            return varied_model(tape, guide.types, guide.sets)
        return guide.model(tape)

    return decoded(model, 8 + 50 * len(guide.types))
