"""The meanings of the operators on integers."""

import operator
from collections.abc import Callable

from bmeta.notation.operators import Op
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.meanings.relations import Rule
from bmeta.oracles.evaluation.values import INFINITE, Set, Value, interval

MAXINT, MININT = 2**31 - 1, -(2**31 - 1)
_MOST_BITS = 10_000


def multiply(a: int, b: int) -> int:
    if a.bit_length() + b.bit_length() > _MOST_BITS:
        raise v.Unknown
    return a * b


def divide(a: int, b: int) -> int:
    """Rounds toward zero, unlike Python."""
    if b == 0:
        raise v.Undefined
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def mod(a: int, b: int) -> int:
    if a < 0 or b <= 0:
        raise v.Undefined
    return a % b


def power(a: int, b: int) -> int:
    if b < 0:
        raise v.Undefined
    if abs(a) > 1 and a.bit_length() * b > _MOST_BITS:
        raise v.Unknown
    return int(a**b)


def _extreme(pick: Callable[..., int], s: Set) -> int:
    candidates = (s.low, s.high) if isinstance(s, v.Interval) else v.concrete(s)
    if not candidates or abs(pick(candidates)) == INFINITE:
        raise v.Undefined
    return pick(candidates)


FUNCTIONS: dict[Op, Callable[..., Value]] = {
    "MAXINT": lambda: MAXINT,
    "MININT": lambda: MININT,
    "NAT": lambda: interval(0, MAXINT),
    "NAT1": lambda: interval(1, MAXINT),
    "INT": lambda: interval(MININT, MAXINT),
    "NATURAL": lambda: interval(0, INFINITE),
    "NATURAL1": lambda: interval(1, INFINITE),
    "INTEGER": lambda: interval(-INFINITE, INFINITE),
    "succ": lambda: Rule(interval(-INFINITE, INFINITE), lambda n: n + 1),
    "pred": lambda: Rule(interval(-INFINITE, INFINITE), lambda n: n - 1),
    "less": operator.lt,
    "at_most": operator.le,
    "greater": operator.gt,
    "at_least": operator.ge,
    "interval": interval,
    "add": operator.add,
    "subtract": operator.sub,
    "negate": operator.neg,
    "multiply": multiply,
    "divide": divide,
    "mod": mod,
    "power": power,
    "min": lambda s: _extreme(min, s),
    "max": lambda s: _extreme(max, s),
}
