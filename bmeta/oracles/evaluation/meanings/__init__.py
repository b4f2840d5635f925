"""The operators whose value is a function of the values of all their operands."""

from collections.abc import Callable

from bmeta.notation.operators import Op
from bmeta.oracles.evaluation.meanings import numbers, relations, sequences, sets
from bmeta.oracles.evaluation.values import Value

FUNCTIONS: dict[Op, Callable[..., Value]] = {
    **sets.FUNCTIONS,
    **relations.FUNCTIONS,
    **numbers.FUNCTIONS,
    **sequences.FUNCTIONS,
}
