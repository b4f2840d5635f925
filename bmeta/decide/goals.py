"""One goal of `bmeta prove`: reads it, and seeks a derivation and a countermodel, within a time."""

import signal
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from bmeta import kernel, pool, prover
from bmeta.notation import NotationError, Scope
from bmeta.notation.embedding import MOST_NODES
from bmeta.notation.inference import infer
from bmeta.notation.lexer import tokenize
from bmeta.notation.parser import parse_sequent_tokens
from bmeta.notation.printer import print_sequent
from bmeta.notation.priorities import Remark
from bmeta.notation.scope import terms_of
from bmeta.notation.syntax import Node, implication
from bmeta.notation.unfolding import typed_as_sets
from bmeta.oracles.evaluation.countermodel import countermodel
from bmeta.oracles.evaluation.evaluator import Evaluator

T = TypeVar("T")
PROVED, REFUTED, GAVE_UP, BAD = "proved", "refuted", "gave up", "bad input"
_QUICK_MODELS, _MANY_MODELS = 300, 200_000
_SHARE_FOR_QUICK_MODELS, _SHARE_FOR_PROOF = 0.15, 0.9  # of the time that is left
_GRACE, _LONGEST_ECHO = 1, 200  # seconds, to write out what was found; characters


@dataclass
class Answer:
    verdict: str
    text: str  # the goal, or what is wrong with it
    rows: list[tuple[str, str]] = field(default_factory=list)
    proof: str = ""  # as it is saved


class _TimeIsUp(BaseException):
    pass


def _within(seconds: float, work: Callable[[], T]) -> T | None:
    """Gives nothing if the time is up first, whatever the work is doing.

    No context manager will do: the timer could ring in its `__exit__`, outside the `try`.
    """

    def ring(*_: object) -> None:
        raise _TimeIsUp

    signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, max(seconds, 0.001))
            return work()
        finally:
            signal.signal(signal.SIGALRM, lambda *_: None)
            signal.setitimer(signal.ITIMER_REAL, 0)
    except (_TimeIsUp, MemoryError):
        return None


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

    def refutation(self, models: int, seconds: float) -> Answer | None:
        def search() -> Answer | None:
            if self.typed and (model := countermodel(self.typed, models)):
                where = Evaluator(implication(self.typed)).falsity(model)
                return Answer(REFUTED, self.as_refuted, [where])
            return None

        return _within(seconds, search)

    def derivation(self, seconds: float) -> Answer | None:
        theorem = _within(seconds, lambda: prover.prove(self.sequent, seconds))
        if theorem is None or theorem.sequent != self.sequent:  # the search is not trusted
            return None
        size = f"{len(kernel.steps(theorem)):,} kernel steps, {theorem.depth:,} deep"
        return Answer(PROVED, self.shown, [("by", size)], prover.dump_proof(theorem, self.scope))


def _given_up(text: str, cause: str) -> Answer:
    echo = text[:_LONGEST_ECHO] + "..." * (len(text) > _LONGEST_ECHO)
    return Answer(GAVE_UP, echo, [("because", f"{cause}; the goal may still be true")])


def _answer(text: str, untyped: bool, seconds: float) -> Answer:
    end = time.monotonic() + seconds
    try:
        if (goal := _within(seconds, lambda: _Goal(text, untyped))) is None:
            return _given_up(text, "reading it took all the time")
        answer = (
            goal.refutation(_QUICK_MODELS, (end - time.monotonic()) * _SHARE_FOR_QUICK_MODELS)
            or goal.derivation((end - time.monotonic()) * _SHARE_FOR_PROOF)
            or goal.refutation(_MANY_MODELS, end - time.monotonic())
            or _given_up(goal.shown, "no derivation and no countermodel found")
        )
    except NotationError as error:
        return Answer(BAD, f"goal, column {error.at + 1}: {error.cause}")
    except RecursionError:
        return Answer(BAD, "goal: with <=> and := spelt out, it is too deep")
    answer.rows[:0] = [("warning", f"column {r.at + 1}: {r.text}") for r in goal.remarks]
    return answer


def answer(text: str, untyped: bool, seconds: float) -> Answer:
    """In a worker, which is ended if even a timer cannot stop it."""
    parse_sequent_tokens(list(tokenize("P")))  # builds the parser, outside the time
    (found,) = pool.in_order(
        lambda goal: _answer(goal, untyped, seconds),
        [text],
        1,
        seconds + _GRACE + seconds / 4,
        lambda goal, cause: _given_up(goal, f"the search {cause}"),
    )
    return found
