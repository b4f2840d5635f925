"""Binders of many variables, with indexes. A test changes the conventions, and this obeys them."""

CONVENTIONS = {"variables": "locally-nameless", "first_index": 0, "binders": "many", "typed": False}
FIRST, IS_TYPED = CONVENTIONS["first_index"], CONVENTIONS["typed"]
INDEX = "Var" if CONVENTIONS["variables"] == "indexes" else "Bound"


def _mapped(at_variable, t, depth=0):
    if t[0] in ("Var", "Bound"):
        return at_variable(t, depth)
    if t[0] in ("Forall", "Comprehension"):
        domains = [_mapped(at_variable, domain, depth) for domain in t[2:-1]]
        return [t[0], t[1], *domains, _mapped(at_variable, t[-1], depth + len(t[1]))]
    return [_mapped(at_variable, part, depth) if isinstance(part, list) else part for part in t]


def _outside(v, depth):
    """The name or the index that it has outside the binders, unless one of them binds it."""
    if v[0] != INDEX:
        return v[1]
    return v[1] - depth if v[1] - depth >= FIRST else None


def shift(t, n):
    def moved(v, depth):
        return [v[0], v[1] + n, *v[2:]] if isinstance(_outside(v, depth), int) else v

    return _mapped(moved, t)


def free_variables(t):
    found = []
    _mapped(lambda v, depth: found.append(v[0] == "Var" and (_outside(v, depth),)), t)
    return {own[0] for own in found if own} - {None}


def substitute_all(pairs, t):
    values = dict(pairs)

    def replaced(v, depth):
        key = _outside(v, depth)
        return shift(values[key], depth) if key in values else v

    return _mapped(replaced, t)


def _without_hints(t):
    if t[0] in ("Forall", "Comprehension"):
        return [t[0], [x[1] if IS_TYPED else 0 for x in t[1]], *map(_without_hints, t[2:])]
    return [_without_hints(part) if isinstance(part, list) else part for part in t]


def alpha_equal(t, u):
    return _without_hints(t) == _without_hints(u)


def quantify(variables, p):
    keys = [x[0] if IS_TYPED else x for x in reversed(variables)]

    def bound(v, depth):
        if (key := _outside(v, depth)) in keys:
            return [INDEX, FIRST + depth + keys.index(key), *v[2:]]
        return [INDEX, v[1] + len(keys), *v[2:]] if isinstance(key, int) else v

    hints = [["h", x[1]] if IS_TYPED else "h" for x in variables]
    return ["Forall", hints, _mapped(bound, p)]


def instantiate_some(forall, values):
    kept = [x for x, e in zip(forall[1], values, strict=True) if not e]
    nearest_first = values[::-1]

    def replaced(v, depth):
        if not isinstance(key := _outside(v, depth), int):
            return v
        if (place := key - FIRST) < len(values) and nearest_first[place]:
            return shift(nearest_first[place], depth + len(kept))
        return [INDEX, v[1] - sum(map(bool, nearest_first[:place])), *v[2:]]

    body = _mapped(replaced, forall[2])
    return ["Forall", kept, body] if kept else body


def bind_forall(variable, p):
    return quantify([variable], p)


def instantiate(forall, e):
    return instantiate_some(forall, [e])
