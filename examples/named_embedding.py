"""A named embedding to start from: bmeta run --embedding examples/named_embedding.py

A term is a list: ["Var", "x"], ["Forall", ["x", "y"], P], ["And", P, Q] and so on.
"""

from itertools import count

CONVENTIONS = {"variables": "names", "binders": "many"}
BINDERS = ("Forall", "Comprehension")  # the body comes last, and a domain is outside the binder


def free_variables(t):
    if t[0] == "Var":
        return {t[1]}
    if t[0] in BINDERS:
        _, names, *outside, body = t
        return (free_variables(body) - set(names)).union(*map(free_variables, outside))
    return set().union(*[free_variables(part) for part in t[1:] if isinstance(part, list)])


def substitute_all(pairs, t):
    values = dict(pairs)
    if t[0] == "Var":
        return values.get(t[1], t)
    if t[0] not in BINDERS:
        return [substitute_all(values, part) if isinstance(part, list) else part for part in t]
    kind, names, *outside, body = t
    inside = {x: value for x, value in values.items() if x not in names}
    arriving = set().union(*map(free_variables, inside.values()))
    taken, renamed = arriving | free_variables(body) | set(names), []
    for x in names:
        if x in arriving:
            fresh = next(f"{x}_{n}" for n in count(1) if f"{x}_{n}" not in taken)
            taken.add(fresh)
            inside[x], x = ["Var", fresh], fresh
        renamed.append(x)
    domains = [substitute_all(values, domain) for domain in outside]
    return [kind, renamed, *domains, substitute_all(inside, body)]
