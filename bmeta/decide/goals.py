"""One goal of `bmeta prove`: reads it, and seeks a derivation and a countermodel, within a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from bmeta import kernel, pool, prover
from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.decide.engine import refute
from bmeta.decide.limits import QUICK, THOROUGH, Budget
from bmeta.decide.portfolio import GUIDED_MODELS, SMALL_MODELS, select
from bmeta.decide.problem import Problem
from bmeta.notation import NotationError, Scope
from bmeta.notation.embedding import MOST_NODES
from bmeta.notation.inference import infer
from bmeta.notation.lexer import tokenize
from bmeta.notation.parser import parse_sequent_tokens
from bmeta.notation.printer import print_sequent
from bmeta.notation.priorities import Remark
from bmeta.notation.scope import terms_of
from bmeta.notation.syntax import Node
from bmeta.notation.unfolding import typed_as_sets
from bmeta.oracles.evaluation.evaluator import Evaluator

PROVED, REFUTED, GAVE_UP, BAD = "proved", "refuted", "gave up", "bad input"
_GRACE, _LONGEST_ECHO = 1, 200  # seconds, to write out what was found; characters


@dataclass
class Answer:
    verdict: str
    text: str  # the goal, or what is wrong with it
    rows: list[tuple[str, str]] = field(default_factory=list)
    proof: str = ""  # as it is saved


class _Goal:
    def __init__(self, text: str, untyped: bool) -> None:
        self.scope, self.remarks = Scope(), list[Remark]()
        self.scope.most_nodes = MOST_NODES
        hypotheses, conclusion = parse_sequent_tokens(list(tokenize(text)), self.remarks)
        formulas = [*hypotheses, conclusion]
        # The core logic can write {x,y | P} too, but would not know that its members are pairs.
        has_tuples = any(n.op == "setof" and n.bound[1:] for f in formulas for n in f.walk())
        if has_tuples and not untyped:
            self.sequent = self.scope.typed_sequent(typed_as_sets(formulas))
        else:
            self.sequent = self.scope.sequent(text)
        self.shown = self.as_refuted = Scope(self.scope.names).show(self.sequent)
        self.typed: Sequence[Node] = ()
        if self.scope.carriers and not untyped:
            # A model gives no value to a carrier, so a refuted goal is shown without its typings.
            self.typed = typed_as_sets(formulas)
            self.as_refuted = print_sequent(hypotheses, conclusion)
        elif not untyped:
            infer(formulas)  # as written, which puts a place on the error
            self.typed = infer(self.scope.named(terms_of(self.sequent), sugar=True)).formulas

    def refutation(self, last: Budget, clock: Clock) -> Answer | None:
        if not self.typed:
            return None
        problem, steps = Problem(self.typed, clock), select(last, SMALL_MODELS, GUIDED_MODELS)
        if not (found := clock.within(lambda: refute(problem, steps))):
            return None
        where = Evaluator(problem.claim).falsity(next(found.smallest_first()))
        return Answer(REFUTED, self.as_refuted, [where])

    def derivation(self, clock: Clock) -> Answer | None:
        theorem = clock.within(lambda: prover.prove(self.sequent, clock.left()))
        if theorem is None or theorem.sequent != self.sequent:  # the search is not trusted
            return None
        size = f"{len(kernel.steps(theorem)):,} kernel steps, {theorem.depth:,} deep"
        return Answer(PROVED, self.shown, [("by", size)], prover.dump_proof(theorem, self.scope))


def _given_up(text: str, cause: str) -> Answer:
    echo = text if len(text) <= _LONGEST_ECHO else text[:_LONGEST_ECHO] + "..."
    return Answer(GAVE_UP, echo, [("because", f"{cause}; the goal may still be true")])


def _answer(text: str, untyped: bool, seconds: float) -> Answer:
    clock = Clock(seconds)
    try:
        if (goal := clock.within(lambda: _Goal(text, untyped))) is None:
            return _given_up(text, "reading it took all the time")
        answer = (
            goal.refutation(QUICK, clock.share(limits.SHARE_FOR_MODELS))
            or goal.derivation(clock.share(limits.SHARE_FOR_DERIVATION))
            or goal.refutation(THOROUGH, clock)
            or _given_up(goal.shown, "no derivation and no countermodel found")
        )
    except NotationError as error:
        return Answer(BAD, f"goal, column {error.at + 1}: {error.cause}")
    except RecursionError:
        return Answer(BAD, "goal: with <=> and := spelt out, it is too deep")
    answer.rows[:0] = [("warning", f"column {r.at + 1}: {r.text}") for r in goal.remarks]
    return answer


def answer(text: str, untyped: bool, seconds: float) -> Answer:
    """Decides the goal in a worker, which is ended if even a timer cannot stop it."""
    parse_sequent_tokens(list(tokenize("P")))  # builds the parser, outside the time
    (found,) = pool.in_order(
        lambda goal: _answer(goal, untyped, seconds),
        [text],
        1,
        seconds + _GRACE + seconds / 4,
        lambda goal, cause: _given_up(goal, f"the search {cause}"),
    )
    return found
