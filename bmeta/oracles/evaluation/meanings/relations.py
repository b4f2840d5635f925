"""Relations, functions, and the sets of them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product

from bmeta.notation.operators import Op
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.meanings.sets import union
from bmeta.oracles.evaluation.values import Set, Value, concrete

Relation = frozenset[tuple[Value, Value]]


class Rule(v.LazySet):
    """A function given by its domain and a way to compute it."""

    __slots__ = ("at", "domain")

    def __init__(self, domain: Set, at: Callable[[Value], Value]) -> None:
        super().__init__(
            lambda pair: v.contains(domain, pair[0]) and v.equal(at(pair[0]), pair[1]),
            lambda: ((x, concrete(at(x))) for x in v.members(domain)),
            v.size_of(domain),
        )
        self.domain, self.at = domain, at


@lru_cache(maxsize=64)
def images(r: Relation) -> dict[Value, list[Value]]:
    found: dict[Value, list[Value]] = {}
    for x, y in r:
        found.setdefault(x, []).append(y)
    return found


def apply(f: Set, x: Value) -> Value:
    if isinstance(f, Rule):
        if not v.contains(f.domain, x):
            raise v.Undefined
        return f.at(x)
    table = images(pairs := concrete(f))
    if len(table) != len(pairs) or concrete(x) not in table:
        raise v.Undefined
    return table[concrete(x)][0]


def rel(f: Set) -> Set:
    if len(images(pairs := concrete(f))) != len(pairs):
        raise v.Undefined
    return frozenset([(x, y) for x, ys in pairs for y in ys])


def dom(r: Set) -> Set:
    return r.domain if isinstance(r, Rule) else frozenset([x for x, _ in concrete(r)])


def ran(r: Set) -> Set:
    return frozenset([y for _, y in concrete(r)])


def inverse(r: Set) -> Set:
    if isinstance(r, frozenset):
        return frozenset([(y, x) for x, y in r])
    return v.LazySet(lambda p: r.has(p[::-1]), lambda: (p[::-1] for p in v.members(r)), r.size)


def identity(s: Set) -> Set:
    return frozenset([(x, x) for x in s]) if isinstance(s, frozenset) else Rule(s, lambda x: x)


def _successors(r: Set) -> Callable[[Value], list[Value]]:
    if isinstance(r, Rule):
        return lambda x: [concrete(r.at(x))] if v.contains(r.domain, x) else []
    table = images(concrete(r))
    return lambda x: table.get(x, [])


def image(r: Set, s: Set) -> Set:
    if isinstance(s, frozenset):
        return frozenset([y for ys in map(_successors(r), s) for y in ys])
    return frozenset([y for x, y in concrete(r) if s.has(x)])


def _counted(pairs: Iterator[Value]) -> Relation:
    found = set()
    for pair in pairs:
        v.spend()
        found.add(pair)
    return frozenset(found)


def compose(r: Set, s: Set) -> Relation:
    following = _successors(s)
    return _counted((x, z) for x, y in concrete(r) for z in following(y))


def direct(r: Set, s: Set) -> Relation:
    following = _successors(s)
    return _counted((x, (y, z)) for x, y in concrete(r) for z in following(x))


def parallel(r: Set, s: Set) -> Relation:
    return _counted(((x, u), (y, w)) for (x, y), (u, w) in product(concrete(r), concrete(s)))


def restrict(r: Set, side: int, s: Set, keep: bool) -> Set:
    if isinstance(r, Rule) and side == 0 and keep and isinstance(s, frozenset):
        return frozenset([(x, y) for x in s for y in _successors(r)(x)])
    return v.selected(r, lambda pair: v.contains(s, pair[side]) == keep)


def iterate(same: Set, r: Set, n: int) -> Set:
    if n < 0:
        raise v.Undefined
    if n <= 1:
        return r if n else same
    half = iterate(same, compose(r, r), n // 2)
    return compose(half, r) if n % 2 else half


def closure1(r: Set) -> Relation:
    reached: Relation = concrete(r)
    while not (further := compose(reached, reached)) <= reached:
        reached |= further
    return reached


@dataclass(frozen=True)
class Arrow:
    total: bool = False
    injective: bool = False
    surjective: bool = False

    def admits(self, a: Set, b: Set, f: Set) -> bool:
        if self.total and v.size_of(a) == v.INFINITE and isinstance(f, frozenset):
            return False
        pairs = concrete(f)
        sources, targets = dom(pairs), ran(pairs)
        if v.size_of(sources) != len(pairs) or (
            self.injective and v.size_of(targets) != len(pairs)
        ):
            return False
        return (
            v.is_subset(sources, a)
            and v.is_subset(targets, b)
            and (not self.total or v.is_subset(a, sources))
            and (not self.surjective or v.is_subset(b, targets))
        )

    def generate(self, a: Set, b: Set) -> Iterator[Relation]:
        (sources, all_sources), (targets, all_targets) = v.some_members(a), v.some_members(b)
        options = [
            [(x, y) for y in targets] if self.total else [None, *((x, y) for y in targets)]
            for x in sources
        ]
        for chosen in product(*options):
            v.spend(1 + len(sources) // 8)
            f = frozenset(filter(None, chosen))
            certain = all_sources and not (self.injective or self.surjective)
            if certain or self.admits(a, b, f):
                yield f
        if not (all_sources and all_targets):
            raise v.Unknown

    def __call__(self, a: Set, b: Set) -> v.LazySet:
        size = targets = v.size_of(b)
        if targets is not None:
            size = v.power(targets if self.total else targets + 1, v.size_of(a))
        exact = not (self.injective or self.surjective)
        return v.LazySet(
            partial(self.admits, a, b), partial(self.generate, a, b), size if exact else None
        )


ARROWS: dict[Op, Arrow] = {
    "pfun": Arrow(),
    "tfun": Arrow(total=True),
    "pinj": Arrow(injective=True),
    "tinj": Arrow(total=True, injective=True),
    "psurj": Arrow(surjective=True),
    "tsurj": Arrow(total=True, surjective=True),
    "pbij": Arrow(injective=True, surjective=True),
    "tbij": Arrow(total=True, injective=True, surjective=True),
}

FUNCTIONS: dict[Op, Callable[..., Value]] = {
    **ARROWS,
    "relations": lambda a, b: v.powerset(v.product(a, b)),
    "dom": dom,
    "ran": ran,
    "inverse": inverse,
    "identity": identity,
    "compose": compose,
    "parallel": parallel,
    "direct": direct,
    "image": image,
    "dom_restrict": lambda s, r: restrict(r, 0, s, True),
    "dom_subtract": lambda s, r: restrict(r, 0, s, False),
    "ran_restrict": lambda r, s: restrict(r, 1, s, True),
    "ran_subtract": lambda r, s: restrict(r, 1, s, False),
    "override": lambda r, s: union(restrict(r, 0, dom(s), False), s),
    "prj1": lambda a, b: Rule(v.product(a, b), lambda pair: pair[0]),
    "prj2": lambda a, b: Rule(v.product(a, b), lambda pair: pair[1]),
    "closure1": closure1,
    "fnc": lambda r: frozenset([(x, frozenset(ys)) for x, ys in images(concrete(r)).items()]),
    "rel": rel,
    "apply": apply,
}
