"""An adapter to a real library, Z3's quantifiers: bmeta run --embedding examples/z3_embedding.py

It only builds and prints trees. The operations at its end are Z3's own.
"""

import z3

CONVENTIONS = {
    "variables": "locally-nameless",
    "first_index": 0,
    "binders": "many",
    "typed": True,
    "lacks": ["Pair", "Product", "Pow", "Choice", "Comprehension", "Big", "BigElement"],
}
MAKERS = {"And": z3.And, "Implies": z3.Implies, "Not": z3.Not, "In": z3.IsMember}
NAMES = {"and": "And", "=>": "Implies", "not": "Not", "=": "Eq", "select": "In"}


def _sort(t):
    return z3.SetSort(_sort(t[1])) if t[0] == "Pow" else z3.DeclareSort(t[1])


def _type(sort):
    return (
        ["Pow", _type(sort.domain())]
        if isinstance(sort, z3.ArraySortRef)
        else ["Given", sort.name()]
    )


def _built(t):
    match t:
        case ["Var", name, own]:
            return z3.Const(name, _sort(own))
        case ["Bound", index, own]:
            return z3.Var(index, _sort(own))
        case ["PredVar", name]:
            return z3.Bool(name)
        case ["Eq", left, right]:
            return _built(left) == _built(right)
        case ["Forall", variables, body]:  # z3.ForAll would look for constants to bind
            count, inside, context = len(variables), _built(body), z3.main_ctx()
            sorts = [_sort(own) for _, own in variables]
            types = (z3.Sort * count)(*[sort.ast for sort in sorts])
            names = (z3.Symbol * count)(*[z3.to_symbol(name) for name, _ in variables])
            made = z3.Z3_mk_forall(context.ref(), 1, 0, None, count, types, names, inside.ast)
            return z3.QuantifierRef(made, context)
    return MAKERS[t[0]](*map(_built, t[1:]))


def _printed(e):
    if z3.is_var(e):
        return ["Bound", z3.get_var_index(e), _type(e.sort())]
    if z3.is_quantifier(e):
        variables = [[e.var_name(n), _type(e.var_sort(n))] for n in range(e.num_vars())]
        return ["Forall", variables, _printed(e.body())]
    if z3.is_const(e):
        name = e.decl().name()
        return ["PredVar", name] if z3.is_bool(e) else ["Var", name, _type(e.sort())]
    name, parts = NAMES[e.decl().name()], [_printed(part) for part in e.children()]
    return [name, *(reversed(parts) if name == "In" else parts)]


def _is_closed(t, binders=0):
    if t[0] in ("Var", "PredVar", "Bound"):
        return t[0] != "Bound" or t[1] < binders
    if t[0] == "Forall":
        return _is_closed(t[2], binders + len(t[1]))
    return all(_is_closed(part, binders) for part in t[1:])


def _closed(t):
    """Z3 promises nothing about a loose index in what it substitutes or binds."""
    if not _is_closed(t):
        raise NotImplementedError("a loose index")
    return _built(t)


def substitute_all(pairs, t):
    values = [(name, _closed(value)) for name, value in pairs]
    return _printed(z3.substitute(_built(t), *[(z3.Const(x, e.sort()), e) for x, e in values]))


def quantify(variables, p):
    return _printed(z3.ForAll([z3.Const(name, _sort(own)) for name, own in variables], _closed(p)))


def instantiate_some(forall, values):
    declared = zip(forall[1], values, strict=True)
    terms = [_closed(e) if e else z3.FreshConst(_sort(own)) for (_, own), e in declared]
    body = z3.substitute_vars(_closed(forall).body(), *reversed(terms))
    kept = [term for term, e in zip(terms, values, strict=True) if not e]
    return _printed(z3.ForAll(kept, body) if kept else body)
