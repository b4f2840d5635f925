"""The kernel's terms, and other choices than the kernel's where the paper leaves them open."""

from itertools import count

from bmeta import kernel as k

CONVENTIONS = {"contexts": "lists"}


def fresh_index(*terms):
    return next(i for i in count(1) if k.not_free_in_all(i, terms))


def depth(t):
    return max((1 + depth(part) for part in t.parts), default=0)


def _context(hypotheses):
    return tuple(sorted(set(hypotheses), key=repr)) if _ARE_SETS else tuple(hypotheses)


_ARE_SETS = CONVENTIONS["contexts"] == "sets"


def implies_elim(premise):
    g, p = premise
    if not isinstance(p, k.Implies):
        raise ValueError("it is no implication")
    return _context((p.parts[0], *g)), p.parts[1]


def implies_intro(premise):
    g, p = premise
    if not g:
        raise ValueError("there is no hypothesis")
    return _context(g[1:]), k.Implies(g[0], p)


def and_intro(left, right):
    if _context(left.hypotheses) != _context(right.hypotheses):
        raise ValueError("the contexts differ")
    return _context(left.hypotheses), k.And(left.conclusion, right.conclusion)


def quantify(indexes, p):
    return k.bind_forall(indexes[0], p)


def instantiate_some(forall, values):
    return k.instantiate(forall, values[0]) if values[0] else forall


def substitute_all(pairs, t):
    spare = k.fresh_index(t, *[part for i, e in pairs for part in (k.Var(i), e)])
    for n, (i, _) in enumerate(pairs):
        t = k.substitute(i, k.Var(spare + n), t)
    for n, (_, e) in enumerate(pairs):
        t = k.substitute(spare + n, e, t)
    return t
