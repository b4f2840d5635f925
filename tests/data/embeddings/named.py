"""Every kind of operation, on named terms. Its fresh names end in `$` and a number."""

from itertools import count

CONVENTIONS = {"variables": "names", "binders": "many"}
BINDERS = ("Forall", "Comprehension")


def _parts(t):
    return [part for part in t[1:] if isinstance(part, list)]


def free_variables(t):
    if t[0] == "Var":
        return {t[1]}
    if t[0] in BINDERS:
        outside = set().union(*map(free_variables, t[2:-1]))
        return outside | (free_variables(t[-1]) - set(t[1]))
    return set().union(*map(free_variables, _parts(t)))


def _fresh(name, taken):
    return next(new for n in count(1) if (new := f"{name.split('$')[0]}${n}") not in taken)


def _under(names, values, body):
    arriving = set().union(*map(free_variables, values.values()))
    taken, values, renamed = arriving | free_variables(body) | set(names), dict(values), []
    for name in names:
        if name in arriving:
            taken.add(new := _fresh(name, taken))
            values[name], name = ["Var", new], new
        renamed.append(name)
    return renamed, substitute_all(values, body)


def substitute_all(pairs, t):
    values = dict(pairs)
    if t[0] == "Var":
        return values.get(t[1], t)
    if t[0] in BINDERS:
        names, body = _under(t[1], {x: e for x, e in values.items() if x not in t[1]}, t[-1])
        return [t[0], names, *[substitute_all(values, domain) for domain in t[2:-1]], body]
    return [substitute_all(values, part) if isinstance(part, list) else part for part in t]


def _meaning(name, scope):
    return max((n for n, own in enumerate(scope) if own == name), default=name)


def alpha_equal(t, u, left=(), right=()):
    if t[0] != u[0]:
        return False
    if t[0] == "Var":
        return _meaning(t[1], left) == _meaning(u[1], right)
    if t[0] in BINDERS:
        return (
            len(t[1]) == len(u[1])
            and all(alpha_equal(a, b, left, right) for a, b in zip(t[2:-1], u[2:-1], strict=True))
            and alpha_equal(t[-1], u[-1], (*left, *t[1]), (*right, *u[1]))
        )
    pairs = list(zip(_parts(t), _parts(u), strict=True))
    return all(alpha_equal(a, b, left, right) for a, b in pairs) if pairs else t == u


def quantify(names, p):
    return ["Forall", names, p]


def instantiate_some(forall, values):
    given = {x: e for x, e in zip(forall[1], values, strict=True) if e}
    kept, body = _under([x for x in forall[1] if x not in given], given, forall[2])
    return ["Forall", kept, body] if kept else body


def substitute(name, e, t):
    return substitute_all([(name, e)], t)


def not_free(name, t):
    return name not in free_variables(t)


def fresh_index(*terms):
    return _fresh("x", set().union(*map(free_variables, terms)))


def forall_intro(premise, name):
    if not all(not_free(name, p) for p in premise["hypotheses"]):
        raise ValueError("it is free in a hypothesis")
    return premise["hypotheses"], quantify([name], premise["conclusion"])


def forall_elim(premise, name, p, e):
    if not alpha_equal(premise["conclusion"], quantify([name], p)):
        raise ValueError("it is not that Forall")
    return premise["hypotheses"], substitute(name, e, p)
