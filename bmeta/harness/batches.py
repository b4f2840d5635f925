"""Lets one Hypothesis example carry many cases, since an example costs more than most checks.

Hypothesis draws the bytes of one case, and they seed those of the rest. When a case fails, its own
bytes go back to Hypothesis, which shrinks them alone.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from random import Random
from typing import Any

import hypothesis
from hypothesis import strategies as st
from hypothesis.database import ExampleDatabase

from bmeta.harness.internals import strategies_of
from bmeta.strategies.tape import Recipe, recipe_of

_LARGEST_BATCH, _LEAST_EXAMPLES = 50, 5
Tapes = tuple[bytes, ...]  # one for each argument
Steering = Callable[[], bool]  # whether any new code was reached since it was last asked


def settings_for(examples: int, **changes: Any) -> hypothesis.settings:
    usual: dict[str, Any] = {
        "max_examples": examples,
        "database": None,
        "deadline": None,
        "stateful_step_count": 12,
        "derandomize": False,
        "print_blob": False,
        "report_multiple_bugs": False,
        "phases": (hypothesis.Phase.explicit, hypothesis.Phase.generate, hypothesis.Phase.shrink),
        "suppress_health_check": list(hypothesis.HealthCheck),
        "verbosity": hypothesis.Verbosity.quiet,
    }
    return hypothesis.settings(**{**usual, **changes})


def is_given(test: Any) -> bool:
    """Tells whether a test is decorated with `@given`."""
    return hasattr(getattr(test, "hypothesis", None), "inner_test")


def recipes_of(test: Any) -> dict[str, Recipe] | None:
    """Returns the recipe of each argument of a `@given` test, or `None` if one has none."""
    strategies = strategies_of(test)
    recipes = {name: found for name, s in strategies.items() if (found := recipe_of(s))}
    return recipes if recipes.keys() == strategies.keys() else None


class _Found(BaseException):
    """Leaves Hypothesis at once, which would otherwise shrink the whole batch."""


class _OneFailure(ExampleDatabase):
    """Hands what one test has saved to another."""

    def __init__(self) -> None:
        super().__init__()
        self.saved: list[bytes] = []

    def save(self, key: bytes, value: bytes) -> None:
        self.saved = self.saved or [value]

    def fetch(self, key: bytes) -> Iterable[bytes]:
        return list(self.saved)

    def delete(self, key: bytes, value: bytes) -> None:
        pass


class Batches:
    def __init__(
        self,
        recipes: Mapping[str, Recipe],
        check: Callable[[dict[str, Any]], None],
        seed: str,
        steering: Steering | None = None,
    ) -> None:
        self.recipes, self.check, self.seed, self.steering = recipes, check, seed, steering
        self.strings = st.tuples(*[recipe.strings for recipe in recipes.values()])
        self.promising: list[Tapes] = []  # the cases of the batches that reached new code

    def _run(self, tapes: Tapes) -> None:
        pairs = zip(self.recipes.items(), tapes, strict=True)
        self.check({name: recipe.decode(tape) for (name, recipe), tape in pairs})

    def _another(self, random: Random) -> Tapes:
        tapes = [random.randbytes(recipe.length) for recipe in self.recipes.values()]
        style, one = random.random(), random.randrange(len(tapes))
        if self.promising and style < 0.4:
            tapes = list(random.choice(self.promising))
            tapes[one] = _nearly(tapes[one], random)
        elif style > 0.9:  # values that are equal, or nearly so, would hardly come by chance
            other = random.choice([tape for tape in tapes if len(tape) == len(tapes[one])])
            tapes[one] = _nearly(other, random) if style > 0.95 else other
        return tuple(tapes)

    def _batch(self, first: Tapes, size: int) -> Iterator[Tapes]:
        random = Random(self.seed.encode() + b"".join(first))
        yield first
        yield from (self._another(random) for _ in range(size - 1))

    def search(self, cases: int) -> None:
        """Checks this many cases, and raises what the smallest failing one raises."""
        size, left = max(1, min(cases // _LEAST_EXAMPLES, _LARGEST_BATCH)), cases
        failure: list[tuple[Tapes, Exception]] = []

        @hypothesis.seed(self.seed)
        @settings_for(-(-cases // size), phases=[hypothesis.Phase.generate])
        @hypothesis.given(self.strings)
        def example(first: Tapes) -> None:
            nonlocal left
            batch = list(self._batch(first, min(size, left)))
            left -= len(batch)
            for tapes in batch:
                try:
                    self._run(tapes)
                except Exception as error:
                    failure.append((tapes, error))
                    raise _Found from None
            if self.steering and self.steering():
                self.promising += batch

        with suppress(_Found):
            example()
        for tapes, error in failure:
            self._shrink(tapes)
            raise error

    def _shrink(self, tapes: Tapes) -> None:
        database = _OneFailure()

        # Hypothesis takes a saved failure for shrunk already, unless the test now draws less.
        @settings_for(1, database=database)
        @hypothesis.given(self.strings, st.booleans())
        def save(drawn: Tapes, _: bool) -> None:
            raise LookupError

        @settings_for(
            1, database=database, phases=[hypothesis.Phase.reuse, hypothesis.Phase.shrink]
        )
        @hypothesis.given(self.strings)
        def shrink(drawn: Tapes) -> None:
            self._run(drawn)

        with suppress(LookupError):
            save.hypothesis.fuzz_one_input(b"".join(tapes) + b"\0")  # type: ignore[attr-defined]
        shrink()


def _nearly(tape: bytes, random: Random) -> bytes:
    changed = bytearray(tape)
    for _ in range(random.choice((1, 1, 2, 4))):
        # The first bytes of a tape decide the most, and the last are often not read.
        changed[int(len(tape) * random.random() ** 2)] = random.randrange(256)
    return bytes(changed)
