"""Generation by decoding one drawn byte string, which is much faster than nested strategies.

A smaller or missing byte always decodes to something simpler, so shrinking the bytes shrinks the
value. Hypothesis draws long strings only if it may not shorten them, so the length is fixed and a
zero byte counts as deleted: on the bytes 3, 0, 2, `pick("abc")` gives c, then b, then always a.

Each strategy here carries its `Recipe`, with which the harness makes many cases of one example.
"""

import math
import re
from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar

from hypothesis import strategies as st

T = TypeVar("T")
MAX_SCALE = 1.5
_COMMON_LENGTH = 38
_scale = 1.0


def scale_sizes(factor: float) -> None:
    """Multiplies the sizes of all cases drawn from now on, as the nightly profile does."""
    global _scale
    _scale = min(factor, MAX_SCALE)


def scaled(size: int) -> int:
    return round(size * _scale)


_LOWERED = bytes([0, *range(255)])


def significant(data: bytes) -> bytes:
    """Drops the zeros, and lowers each other byte by one."""
    return data.translate(_LOWERED, b"\0")


class Tape:
    def __init__(self, data: bytes) -> None:
        self._bytes = iter(significant(data))

    def below(self, n: int) -> int:
        return next(self._bytes, 0) % n

    def pick(self, options: Sequence[T]) -> T:
        """Picks an option. List the simplest first."""
        return options[next(self._bytes, 0) % len(options)]


def fill_blanks(template: str, fill: Callable[[str], str]) -> str:
    """Replaces each blank, such as `{T}`, by what `fill` gives for its letter, left to right."""
    return re.sub(r"\{([A-Z])\}", lambda blank: fill(blank[1]), template)


def numbers(digits: int) -> st.SearchStrategy[int]:
    """Draws numbers below 100 ** digits.

    Given a range that reaches 100, `st.integers` also draws constants from the source files that
    are loaded. One seed would then give other cases after an edit, or in another kind of install.
    """
    places = st.tuples(*[st.integers(0, 99)] * digits)
    return places.map(lambda drawn: reduce(lambda n, digit: 100 * n + digit, drawn))


class Recipe(NamedTuple):
    length: int
    decode: Callable[[bytes], Any]

    @property
    def strings(self) -> st.SearchStrategy[bytes]:
        return st.binary(min_size=self.length, max_size=self.length)


def _with_recipe(
    strategy: st.SearchStrategy[T], recipe: Callable[[], Recipe | None]
) -> st.SearchStrategy[T]:
    vars(strategy)["bmeta_recipe"] = recipe
    return strategy


def recipe_of(strategy: st.SearchStrategy[Any]) -> Recipe | None:
    """Returns the strategy's recipe, or None if it was not made here."""
    recipe: Callable[[], Recipe | None] = vars(strategy).get("bmeta_recipe", lambda: None)
    return recipe()


def from_bytes(decode: Callable[[bytes], T], length: int) -> st.SearchStrategy[T]:
    """Draws enough bytes for `scaled(length)` at any scale, and decodes them.

    Hypothesis likes to copy one argument's bytes to another. If their lengths differ it falls back
    on zeros, which wastes the case, so the short strings all have one length.
    """
    recipe = Recipe(max(math.ceil(length * MAX_SCALE), _COMMON_LENGTH), decode)
    return _with_recipe(recipe.strings.map(decode), lambda: recipe)


def decoded(
    decode: Callable[[Any], T], length: int, tape: type[Tape] = Tape
) -> st.SearchStrategy[T]:
    return from_bytes(lambda data: decode(tape(data)), length)


def picks(options: Sequence[T]) -> st.SearchStrategy[T]:
    """Draws one of fewer than 100 options, simplest first. Repeating one adds to its weight."""
    recipe = Recipe(1, lambda data: options[data[0] * len(options) // 256])
    return _with_recipe(st.integers(0, len(options) - 1).map(options.__getitem__), lambda: recipe)


def deferred(make: Callable[[], st.SearchStrategy[T]]) -> st.SearchStrategy[T]:
    """Makes a costly strategy only when a run needs it."""
    made = cache(make)
    return _with_recipe(st.deferred(lambda: made()), lambda: recipe_of(made()))


def built(build: Callable[..., T], *parts: st.SearchStrategy[Any]) -> st.SearchStrategy[T]:
    """Works like `st.builds`, and joins the recipes of the parts."""

    def recipe() -> Recipe | None:
        recipes = [found for part in parts if (found := recipe_of(part))]
        ends = list(accumulate(found.length for found in recipes))

        def decode(data: bytes) -> T:
            pieces = zip(recipes, ends, strict=True)
            return build(*[own.decode(data[end - own.length : end]) for own, end in pieces])

        return Recipe(ends[-1], decode) if len(recipes) == len(parts) else None

    return _with_recipe(st.tuples(*parts).map(lambda values: build(*values)), recipe)
