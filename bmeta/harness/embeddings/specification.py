"""Which answers are right, where the paper leaves a choice that the kernel has made one way.

Any index that is fresh will do. A leaf may have depth 0, a new hypothesis may go first, and a
context may be a set.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from bmeta import kernel as k
from bmeta.harness.embeddings.client import Refusal
from bmeta.harness.embeddings.conventions import Conventions
from bmeta.oracles.substitution import free_indexes

_DISCHARGING = ("implies_intro", "not_intro", "not_elim")


def _outcome_of(operation: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    try:
        value = operation(*arguments)
    except k.RuleError as refusal:
        return Refusal(refusal.fault)
    return value.sequent if isinstance(value, k.Theorem) else value


def _is_the_same(answer: Any, expected: Any) -> bool:
    if isinstance(expected, Refusal):
        return isinstance(answer, Refusal)
    return bool(answer == expected) and (
        isinstance(expected, k.Term) or type(answer) is type(expected)
    )


def _with_a_set(value: Any) -> Any:
    return (
        (frozenset(value.hypotheses), value.conclusion) if isinstance(value, k.Sequent) else value
    )


def _outcomes_on_sets(rule: str, arguments: Sequence[Any]) -> Iterator[Any]:
    """Applies the rule with each order of the premises' hypotheses that can make a difference."""
    premises = [argument for argument in arguments if isinstance(argument, k.Theorem)]
    if len({frozenset(premise.hypotheses) for premise in premises}) != 1:
        yield _outcome_of(k.RULES[rule], arguments)
        return
    orders = [g := tuple(dict.fromkeys(premises[0].hypotheses))]
    for last in g if rule in _DISCHARGING else ():
        orders += [(*(p for p in g if p is not last), last), (*g, last)]
    for order in orders:
        reordered = [k.rules.weaken(a, order) if isinstance(a, k.Theorem) else a for a in arguments]
        yield _outcome_of(k.RULES[rule], reordered)


def _mirrored(value: Any) -> Any:
    """Reverses each context in a value. A premise becomes a mere sequent."""
    if isinstance(value, k.Theorem | k.Sequent):
        return k.Sequent(value.hypotheses[::-1], value.conclusion)
    return value[::-1] if type(value) in (tuple, list) else value


def _probes_of_order() -> dict[str, list[k.Theorem]]:
    """Returns premises on which a rule shows at which end of a context it works."""
    x, y = k.Var(1), k.Var(2)
    p, q = k.Eq(x, y), k.Eq(y, x)
    g = (k.Not(q), p, k.Implies(p, q), k.Not(p))
    at_p, at_not_p, implication = (
        k.rules.hypothesis(g, one) for one in (p, k.Not(p), k.Implies(p, q))
    )
    return {
        "implies_elim": [implication],
        "implies_intro": [at_p],
        "not_intro": [at_p, at_not_p],
        "not_elim": [at_p, at_not_p],
    }


class Specification:
    """Judges an embedding's answers.

    `probe` makes a call that is no test, to learn a choice that the embedding has made.
    """

    def __init__(
        self,
        conventions: Conventions,
        operations: Sequence[str],
        probe: Callable[[str, Sequence[Any]], Any],
    ) -> None:
        self._conventions, self._operations, self._probe = conventions, operations, probe

    @cached_property
    def _depth_of_a_leaf(self) -> int:
        answer = self._probe("depth", [k.Var(1)])
        return 0 if type(answer) is int and answer == 0 else 1

    @cached_property
    def _puts_hypotheses_first(self) -> bool:
        """Tells whether all its rules add a hypothesis in front. If only some do, it is a slip."""
        probes = {rule: own for rule, own in _probes_of_order().items() if rule in self._operations}
        return (
            self._conventions.contexts == "lists"
            and bool(probes)
            and all(
                _mirrored(self._probe(rule, [*map(_mirrored, premises)]))
                == _outcome_of(k.RULES[rule], premises)
                for rule, premises in probes.items()
            )
        )

    def in_its_order(self, operation: str, value: Any) -> Any:
        """Turns the kernel's order of hypotheses into the embedding's, and also back."""
        return _mirrored(value) if operation in k.RULES and self._puts_hypotheses_first else value

    def expected(self, operation: str, of_the_kernel: Any) -> Any:
        return of_the_kernel - 1 + self._depth_of_a_leaf if operation == "depth" else of_the_kernel

    def allows(self, operation: str, arguments: Sequence[Any], expected: Any, answer: Any) -> bool:
        if operation == "fresh_index":
            is_an_index = type(answer) is int and answer >= 1
            return is_an_index and all(answer not in free_indexes(term) for term in arguments)
        if self._conventions.contexts == "sets" and operation in k.RULES:
            outcomes = map(_with_a_set, _outcomes_on_sets(operation, arguments))
            return any(_is_the_same(_with_a_set(answer), outcome) for outcome in outcomes)
        return _is_the_same(answer, expected)
