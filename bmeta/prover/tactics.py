"""The tactics: one for each kernel rule and library result, rewriting, and automation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import count
from typing import Any

from bmeta import kernel as k
from bmeta.kernel import Sequent, Theorem, rules
from bmeta.notation.scope import subterms
from bmeta.notation.syntax import fresh_name
from bmeta.prover.congruence import graft_congruence, substitution_congruence
from bmeta.prover.decision import decide
from bmeta.prover.deduction import backward, cut, within
from bmeta.prover.goals import Step, Tactic, closed_by, unchanged
from bmeta.prover.library import THEOREMS
from bmeta.prover.library.statement import Result, sequent_of, violated
from bmeta.prover.matching import findable, match
from bmeta.prover.membership import Membership
from bmeta.prover.search.automatic import prove
from bmeta.prover.typing import Typing


@dataclass(frozen=True)
class Entry:
    make: Callable[..., Tactic]
    fires_on: str  # a statement whose conclusion is a goal that it applies to
    needs: tuple[str, ...]  # the metavariables that the goal does not give


TACTICS: dict[str, Entry] = {}


def tactic(name: str, /, **values: Any) -> Tactic:
    """Returns the named tactic. `values` gives what the goal does not, and may fix the rest."""
    if name not in TACTICS:
        raise k.RuleError(name, "no such tactic")
    if missing := [needed for needed in TACTICS[name].needs if needed not in values]:
        raise k.RuleError(name, f"the goal does not determine {', '.join(missing)}: give a value")
    return TACTICS[name].make(**values)


def _from_result(result: Result, /, **given: Any) -> Tactic:
    result.check_sorts(given)
    mentioned = [k.Var(v) if isinstance(v, int) else v for v in given.values()]
    mentioned = [t for t in mentioned if isinstance(t, k.Term)]

    def run(goal: Sequent) -> Step:
        fresh = count(k.fresh_index(*goal.hypotheses, goal.conclusion, *mentioned))
        values = match(result.schema, goal, given, fresh)
        if values is None:
            return unchanged(goal)
        if sequent_of(result.schema.conclusion, values) != goal or violated(result.schema, values):
            return unchanged(goal)
        subgoals = tuple(sequent_of(premise, values) for premise in result.schema.premises)
        return Step(subgoals, lambda theorems: result.derive(*theorems, **values))

    return run


def _needs(result: Result) -> tuple[str, ...]:
    found = findable(result.schema)
    return tuple(name for name in result.schema.sorts if name not in found)


def _hypothesis(goal: Sequent) -> Step:
    return closed_by(rules.hypothesis(*goal) if goal.conclusion in goal.hypotheses else None, goal)


def _weaken(H: Sequence[k.Predicate]) -> Tactic:
    """Keeps only the hypotheses H."""

    def run(goal: Sequent) -> Step:
        if not k.included(H, goal.hypotheses):
            return unchanged(goal)
        subgoal = Sequent(tuple(H), goal.conclusion)
        return Step((subgoal,), lambda theorems: rules.weaken(theorems[0], goal.hypotheses))

    return run


def _abstract(t: Any, p: k.Predicate, hole: k.PredVar, under_binder: Callable[[Any], Any]) -> Any:
    """Puts the hole for each occurrence of `p`, which `under_binder` adapts at each binder."""
    if t is p:
        return hole
    parts = [_abstract(part, p, hole, under_binder) for part in t.parts[:-1]]
    if t.parts:
        inner = under_binder(p) if isinstance(t, k.Forall | k.Comprehension) else p
        return type(t)(*parts, _abstract(t.parts[-1], inner, hole, under_binder))
    return t


def _rewrite(P: k.Predicate, Q: k.Predicate, grafting: bool) -> Tactic:
    """Replaces P by Q throughout the conclusion, and leaves P ⇔ Q as the first subgoal."""
    put = k.graft if grafting else k.substitute_predicate
    congruence = graft_congruence if grafting else substitution_congruence

    def run(goal: Sequent) -> Step:
        g, claim = goal
        taken = {t.name for t in subterms([claim, P, Q]) if isinstance(t, k.PredVar)}
        hole = k.PredVar(fresh_name("hole", taken))
        template = _abstract(claim, P, hole, (lambda p: p) if grafting else k.lift)
        if template is claim:
            return unchanged(goal)

        def justify(theorems: Sequence[Theorem]) -> Theorem:
            return within(g, backward(congruence(theorems[0], hole.name, template), theorems[1]))

        equivalence = Sequent(() if grafting else g, k.iff(P, Q))
        return Step((equivalence, Sequent(g, put(hole.name, Q, template))), justify)

    return run


def _membership(goal: Sequent) -> Step:
    """Replaces `E : S` by what the construct at the top of S makes of it."""
    g, atom = goal
    definition = Membership(Typing(g)).of(*atom.parts) if isinstance(atom, k.In) else None
    if definition is None:
        return unchanged(goal)
    subgoals = [Sequent(g, p) for p in dict.fromkeys([definition.meaning, *definition.needs])]

    def justify(theorems: Sequence[Theorem]) -> Theorem:
        return within(g, reduce(lambda th, lemma: cut(lemma, th), theorems, definition.back()))

    return Step(tuple(subgoals), justify)


def _auto(seconds: float = 10, rounds: float = math.inf) -> Tactic:
    return lambda goal: closed_by(prove(goal, seconds, rounds), goal)


TACTICS.update(
    {name: Entry(partial(_from_result, r), r.text, _needs(r)) for name, r in THEOREMS.items()},
    hypothesis=Entry(lambda: _hypothesis, "G, P, H |- P", ()),
    weaken=Entry(_weaken, "G, Q, H |- P", ("H",)),
    rewrite=Entry(
        partial(_rewrite, grafting=False),
        r"G |- P => !x.(x : S => P or R) & Q where x \ P",
        ("P", "Q"),
    ),
    rewrite_under_binders=Entry(
        partial(_rewrite, grafting=True), "G |- (P & Q) => !x.(x : S => R)", ("P", "Q")
    ),
    membership=Entry(
        lambda: _membership,
        r"G, S /= {x | x : S & BIG /= BIG} |- E : {x | x : S & P} where x \ S",
        (),
    ),
    propositional=Entry(
        lambda: lambda goal: closed_by(decide(goal), goal), "G, P & Q |- R => P", ()
    ),
    auto=Entry(_auto, "G, !x.(x : S => x : T), E : S |- E : T", ()),
)
