"""Which variables of a rule may be one and the same, and what each metavariable may mention."""

from collections.abc import Iterable, Iterator

from bmeta.notation.schema import DIFFERS, Condition, Schema
from bmeta.notation.syntax import with_scopes

Mentions = dict[str, tuple[str, ...]]  # each metavariable, and the variables that it may mention


def _in_force(conditions: Iterable[Condition], same: dict[str, str]) -> list[Condition]:
    return [c for c in conditions if same.get(c.left, c.left) not in map(same.get, c.unless)]


def coincidences(schema: Schema) -> Iterator[dict[str, str]]:
    """Yields each way to make variables equal, first the one in which all differ."""
    nodes = schema.nodes()
    used = {name for node in nodes for name in (node.text, *node.bound)}
    names = [name for name in schema.of_sort("var", "name") if name in used]
    literals = sorted({node.text for node in nodes if node.op == "big"} - set(names))
    differing = [c for c in schema.conditions if c.relation == DIFFERS]
    apart = {frozenset((c.left, c.right)) for c in differing if not c.unless}

    def extend(same: dict[str, str], rest: list[str]) -> Iterator[dict[str, str]]:
        if not rest:
            yield same
            return
        name, sort = rest[0], schema.sorts[rest[0]]
        earlier = [same[other] for other in same if schema.sorts[other] == sort]
        for leader in dict.fromkeys([name, *earlier, *(literals if sort == "name" else ())]):
            if not any(same[other] == leader and {name, other} in apart for other in same):
                yield from extend({**same, name: leader}, rest[1:])

    def allowed(same: dict[str, str]) -> bool:
        in_force = [c for c in _in_force(differing, same) if c.left in same]
        return all(same[c.left] != same.get(c.right) for c in in_force)

    return filter(allowed, extend({}, names))


def mentions_of(schema: Schema, same: dict[str, str]) -> Mentions:
    """Returns the variables that each metavariable may mention, if these are the same."""
    variables = dict.fromkeys(same[name] for name in schema.of_sort("var") if name in same)
    conditions = _in_force(schema.conditions, same)
    not_free = {(same.get(c.left), c.right) for c in conditions if c.relation != DIFFERS}
    if not schema.premises:
        # Where nothing binds a variable around a metavariable, mentioning it changes nothing.
        scopes = [pair for f in schema.conclusion.formulas for pair in with_scopes(f)]
        around = {
            (same.get(x), node.text) for node, scope in scopes for x in scope if node.op == "id"
        }
        not_free |= {(x, name) for x in variables for name in schema.sorts} - around
    return {
        name: tuple(variable for variable in variables if (variable, name) not in not_free)
        for name in schema.of_sort("hyps", "pred", "expr")
    }
