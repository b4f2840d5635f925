"""Finds the values that bound variables can take, from the conditions that guard them."""

from collections.abc import Callable, Iterator
from typing import Any

from bmeta.notation.syntax import Node, split
from bmeta.notation.types import Type
from bmeta.oracles.evaluation import values as v

Env = dict[str, Any]
Code = Callable[[Env], Any]
MODEL, BIG_NAMES = "?model", "?names"  # entries of an Env that no identifier can clash with


def _path(pattern: Node, name: str) -> list[int] | None:
    """Finds the way down through pairs to the variable."""
    if pattern.op == "id":
        return [] if pattern.text == name else None
    if pattern.op == "pair":
        for side, part in enumerate(pattern.args):
            if (rest := _path(part, name)) is not None:
                return [side, *rest]
    return None


def _project(s: v.Set, path: list[int]) -> v.Set:
    for side in path:
        s = frozenset([pair[side] for pair in v.concrete(s)])
    return s


_BOUNDS: dict[str, Callable[[Any], v.Set]] = {
    "in": lambda s: s,
    "equal": lambda value: frozenset([v.concrete(value)]),
    "subset": v.powerset,
    "strict_subset": v.powerset,
    "less": lambda n: v.interval(-v.INFINITE, n - 1),
    "at_most": lambda n: v.interval(-v.INFINITE, n),
    "greater": lambda n: v.interval(n + 1, v.INFINITE),
    "at_least": lambda n: v.interval(n, v.INFINITE),
}
MIRRORED = {
    "equal": "equal", "less": "greater", "greater": "less", "at_most": "at_least",
    "at_least": "at_most",
}  # fmt: skip


def _source(guard: Node, name: str, later: set[str], build: Callable[[Node], Code]) -> Code | None:
    """Compiles a set that holds every value of `name` that meets the guard."""
    for op, sides in ((guard.op, guard.args), (MIRRORED.get(guard.op), guard.args[::-1])):
        if (
            op in _BOUNDS
            and (path := _path(sides[0], name)) is not None
            and not sides[1].free & later
        ):
            code, bound = build(sides[1]), _BOUNDS[op]
            return lambda env: _project(bound(code(env)), path)
    return None


def _usable_guards(condition: Node | None) -> list[Node]:
    """Stops after a partial conjunct: values that a later one excludes may leave it undefined."""
    guards = []
    for conjunct in split("and", condition) if condition else ():
        if conjunct.total or (conjunct.op == "in" and conjunct.args[0].total):
            guards.append(conjunct)
        if not conjunct.total:
            break
    return guards


def _expected_size(s: v.Set) -> float:
    size = v.size_of(s)
    return v.FUEL if size is None else size


def _narrowest(sources: list[Code], of_type: Type, env: Env) -> v.Set:
    options: list[v.Set] = []
    for source in sources:
        try:
            options.append(source(env))
        except (v.Unknown, v.Undefined):
            continue
    if len(options) == 1 and isinstance(options[0], frozenset):
        return options[0]  # its type has at least as many members
    options.append(env[MODEL].carrier(of_type, env[BIG_NAMES]))
    if intervals := [s for s in options if isinstance(s, v.Interval)]:
        options.append(v.interval(max(s.low for s in intervals), min(s.high for s in intervals)))
    return min(options[::-1] if intervals else options, key=_expected_size)


def assignments(
    binder: Node, condition: Node | None, build: Callable[[Node], Code]
) -> Callable[[Env], Iterator[Env]]:
    """Yields an environment for each candidate value of the binder's variables.

    No value that meets the condition is missed, unless the iteration ends with `Unknown`. The
    same dictionary is yielded each time.
    """
    guards = _usable_guards(condition)
    plan = []
    for place, (name, of_type) in enumerate(zip(binder.bound, binder.bound_types, strict=True)):
        found = [_source(guard, name, set(binder.bound[place:]), build) for guard in guards]
        plan.append((name, of_type, [source for source in found if source]))

    def extend(env: Env, place: int) -> Iterator[Env]:
        name, of_type, sources = plan[place]
        complete = True
        for value in v.members(_narrowest(sources, of_type, env)):
            v.spend()
            env[name] = value
            if place + 1 == len(plan):
                yield env
                continue
            try:
                yield from extend(env, place + 1)
            except v.Unknown:
                complete = False
        if not complete:
            raise v.Unknown

    return lambda env: extend(dict(env), 0)
