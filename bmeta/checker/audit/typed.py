"""Types hypotheses one by one, so that those which many goals share are typed once."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from bmeta.notation.errors import TypingError
from bmeta.notation.inference import Reading, readings
from bmeta.notation.syntax import Node, carrier, free_in
from bmeta.notation.types import INTEGER, Type, declared
from bmeta.oracles.substitution import substitute

Sets = Mapping[str, tuple[str, ...]]  # a deferred one has no elements


class Typing(NamedTuple):
    formulas: list[Node | None]  # None for one that was not read, or has no single typing
    types: dict[str, Type]


def terms_for(sets: Sets) -> dict[str, Node]:
    """Returns the typed term for each declared set, and for each of its elements."""
    terms = {}
    for name, elements in sets.items():
        t = declared(name, elements)
        terms[name] = carrier(t)
        terms |= {element: Node("element", text=element, type=t) for element in elements}
    return terms


def _with_sets(recorded: Type, sets: Sets) -> Type:
    """Reads a recorded type. A set that is no type here is one of integers, as in Atelier B."""
    if recorded.kind != "given":
        return recorded.with_args([_with_sets(part, sets) for part in recorded.args])
    return declared(name, sets[name]) if (name := str(recorded)) in sets else INTEGER


@lru_cache(maxsize=8192)
def _readings(formulas: tuple[Node, ...], known: tuple[tuple[str, Type], ...]) -> list[Reading]:
    try:
        return list(islice(readings(formulas, dict(known)), 2))
    except TypingError:
        return []


def _some_readings(formulas: Sequence[Node], types: Mapping[str, Type]) -> list[Reading]:
    """Returns no reading, the only one, or two of several."""
    names = sorted(free_in(formulas) & types.keys())
    return _readings(tuple(formulas), tuple((name, types[name]) for name in names))


def _is_settled(found: Sequence[Reading]) -> bool:
    return len(found) == 1 and all(t.is_rigid for t in found[0].types.values())


def _together(
    formulas: Sequence[Node], types: Mapping[str, Type], hints: Mapping[str, Type]
) -> Reading | None:
    """Types the formulas at once. Recorded types settle only what inference leaves open."""
    found = _some_readings(formulas, types)
    if found and not _is_settled(found):
        agreed = {n: t for n, t in found[0].types.items() if t.is_rigid and not found[1:]}
        found = _some_readings(formulas, {**hints, **agreed, **types}) or found
    return found[0] if len(found) == 1 else None


def typed(
    formulas: Sequence[Node | None],
    known: Mapping[str, Type],
    sets: Sets,
    hints: Mapping[str, Type],
) -> Typing:
    """Types the formulas, and writes typed terms for the names of the `sets` and their elements."""
    terms = terms_for(sets)
    types = {**known, **{name: term.type for name, term in terms.items()}}
    done: dict[int, Node] = {}
    waiting: dict[int, Node] = {}
    for place, formula in enumerate(formulas):
        if formula and (found := _some_readings([formula], types)):
            if _is_settled(found):
                done[place] = found[0].formulas[0]
                types |= found[0].types
            else:
                waiting[place] = formula
    own = list(waiting.values())
    hinted = {name: _with_sets(hints[name], sets) for name in free_in(own) & hints.keys()}
    if own and (reading := _together(own, types, hinted)):
        done |= zip(waiting, reading.formulas, strict=True)
        types |= reading.types
    return Typing(
        [substitute(done[n], terms) if n in done else None for n in range(len(formulas))], types
    )
