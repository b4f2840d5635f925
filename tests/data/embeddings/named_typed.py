"""Names and types, in a library for which a variable is its name together with its type."""

from itertools import count

CONVENTIONS = {"variables": "names", "binders": "many", "typed": True}
BINDERS = ("Forall", "Comprehension")


def _free(t):
    if t[0] == "Var":
        return [t[1:]]
    if t[0] in BINDERS:
        inside = [x for x in _free(t[-1]) if x not in t[1]]
        return inside + [x for domain in t[2:-1] for x in _free(domain)]
    return [x for part in t[1:] if isinstance(part, list) for x in _free(part)]


def _put(pairs, t):
    if t[0] == "Var":
        return next((e for x, e in pairs if x == t[1:]), t)
    if t[0] not in BINDERS:
        return [_put(pairs, part) if isinstance(part, list) else part for part in t]
    inside, variables = [(x, e) for x, e in pairs if x not in t[1]], []
    arriving = [x for _, e in inside for x in _free(e)]
    taken = {name for name, _ in [*arriving, *_free(t[-1]), *t[1]]}
    for x in t[1]:
        if x in arriving:
            taken.add(name := next(f"w{n}" for n in count() if f"w{n}" not in taken))
            inside.append((x, ["Var", *(x := [name, x[1]])]))
        variables.append(x)
    return [t[0], variables, *[_put(pairs, domain) for domain in t[2:-1]], _put(inside, t[-1])]


def substitute(name, e, t):
    return _put([(x, e) for x in _free(t) if x[0] == name], t)


def instantiate(forall, e):
    return _put([(forall[1][0], e)], forall[2])


def bind_comprehension(variable, domain, p):
    return ["Comprehension", [variable], domain, p]


def forall_intro(premise, variable):
    if any(variable in _free(p) for p in premise["hypotheses"]):
        raise ValueError("it is free in a hypothesis")
    return premise["hypotheses"], ["Forall", [variable], premise["conclusion"]]
