"""Asks Z3 whether a typed predicate is valid."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

from bmeta.notation.building import bound_variables, quantified
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, implication, make, with_scopes
from bmeta.oracles.definedness import range_of
from bmeta.oracles.smt.instances import facts_for
from bmeta.oracles.smt.script import Script, TooLarge, call
from bmeta.oracles.smt.solver import Query, brief_answer
from bmeta.oracles.smt.translation import translate

_MOST_WITNESSES, _BRIEF_EFFORT = 12, 20_000

# Instantiation by patterns and by models get in each other's way, so each also runs alone.
_INSTANTIATIONS = ("mbqi", "ematching")
_DOMAIN_IS: dict[Op, Op] = {"tfun": "equal", "pfun": "subset"}


def _described(node: Node) -> list[Node]:
    """Returns {x | P} if the formula says which x are in some set: !x.(x : s <=> P)."""
    if node.op != "forall" or len(node.bound) > 1 or node.args[0].op != "iff":
        return []
    return [range_of(node.with_args([side])) for side in node.args[0].args]


def _offer_witnesses(claim: Node, script: Script) -> None:
    """Names the claim's own sets, since Z3 tries a quantifier only on sets that have a name."""
    ground = [
        node
        for part, scope in with_scopes(claim)
        for node in (part, *_described(part))
        if not node.free & scope.keys()
    ]
    ground += [Node("extension", type=t) for t in sorted(script.quantified)]
    wanted = [node for node in ground if node.type.kind == "POW" and node.type in script.quantified]
    for node in list(dict.fromkeys(wanted))[:_MOST_WITNESSES]:
        script.flatten(translate(script, node, {}))


def negated_goal(claim: Node, lemma_rounds: int, script: Script) -> Script:
    """Adds assertions that have no model if the claim holds whatever its undefined terms are."""
    for fact in facts_for(claim, lemma_rounds) if lemma_rounds else ():
        script.assertions.append(translate(script, fact, {}))
    script.assertions.append(call("not", translate(script, claim, {})))
    if lemma_rounds > 1:
        _offer_witnesses(claim, script)
    return script


class NegatedGoal:
    """Asks Z3 about one claim in several ways, and remembers the scripts and their answers.

    More rounds of lemmas prove more, and fewer leave the solver more room. `seconds` tells the
    time that is left.
    """

    def __init__(
        self, claim: Node, seconds: Callable[[], float], lemma_rounds: Sequence[int] = (1, 2, 0, 3)
    ) -> None:
        self._claim, self._seconds = claim, seconds
        self._scripts: list[str] = []
        self._unwritten = list(lemma_rounds)
        self._answers: dict[tuple[str, str], tuple[str, int]] = {}  # each with its effort

    def _each_script(self) -> Iterator[str]:
        yield from list(self._scripts)
        while self._unwritten:
            with suppress(TooLarge):
                text = negated_goal(self._claim, self._unwritten.pop(0), Script()).text()
                if text not in self._scripts:
                    self._scripts.append(text)
                    yield text

    def _answer(self, script: str, effort: int, without: str = "") -> str:
        answer, spent = self._answers.get((script, without), ("unknown", 0))
        if answer == "unknown" and not (spent or without):
            spent = min(effort, _BRIEF_EFFORT)
            answer = brief_answer(script, spent, self._seconds())
        if answer == "unknown" and spent < effort:
            answer, spent = Query(script, effort, self._seconds(), without).answer, effort
        self._answers[script, without] = answer, spent
        return answer

    def answers(self, effort: int) -> Iterator[str]:
        """Yields Z3's answer to each way of asking, the likeliest to prove the claim first."""
        undecided = []
        for script in self._each_script():
            yield (answer := self._answer(script, effort))
            if answer == "unknown":
                undecided.append(script)
        for script, without in product(undecided, _INSTANTIATIONS):
            yield self._answer(script, effort, without)

    def is_unsatisfiable(self, effort: int, queries: int | None = None) -> bool:
        return "unsat" in islice(self.answers(effort), queries)


def _parts_of_a_function(function: Node, arrow: Node, assumed: tuple[Node, ...]) -> Iterator[Node]:
    """Splits `%x.(P | E) : A --> B` into `{x | P} = A` and `!x.(P => E : B)`."""
    source, target = arrow.args
    if not target.free.isdisjoint(function.bound):
        yield implication([*assumed, make("in", function, arrow)])
        return
    yield from parts_of(make(_DOMAIN_IS[arrow.op], range_of(function), source), assumed)
    lands = make("implies", function.args[0], make("in", function.args[1], target))
    yield implication([*assumed, quantified("forall", bound_variables(function), lands)])


def parts_of(claim: Node, assumed: tuple[Node, ...] = ()) -> Iterator[Node]:
    """Yields smaller claims that together give it. Each assumes the conjuncts before it."""
    if claim.op == "and":
        yield from parts_of(claim.args[0], assumed)
        yield from parts_of(claim.args[1], (*assumed, claim.args[0]))
    elif claim.op in ("implies", "iff"):
        left, right = claim.args
        yield from parts_of(right, (*assumed, left))
        if claim.op == "iff":
            yield from parts_of(left, (*assumed, right))
    elif claim.op == "equal" and claim.args[0].type.kind == "POW":
        for sides in (claim.args, claim.args[::-1]):
            yield implication([*assumed, make("subset", *sides)])
    elif claim.op == "in" and claim.args[0].op == "lambda" and claim.args[1].op in _DOMAIN_IS:
        yield from _parts_of_a_function(claim.args[0], claim.args[1], assumed)
    else:
        yield implication([*assumed, claim])
