"""Names and the binders that hide them: every binder, with one variable and with several."""

import re
from itertools import product

from hypothesis import given

from bmeta.decide.limits import STEADY
from bmeta.notation.parser import parse
from bmeta.notation.syntax import Node, closed, conjunction, free_types, identifier, with_scopes
from bmeta.oracles.definedness import conditions, keeps_its_value, where_defined
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.smt.proof import negated_goal
from bmeta.oracles.smt.script import Script
from bmeta.oracles.smt.solver import Query
from bmeta.oracles.substitution import expand_substitutions, substitute
from bmeta.properties.reference import UNDEFINED, evaluated, typed
from bmeta.strategies.formulas import TYPES
from bmeta.strategies.tape import decoded
from bmeta.testing import effort, exhaustive

# Renaming x gives x1, and then x2.
NAMES = ("x", "x1", "y", "x2", "y1", "x11")


def _tree(tape, depth):
    kind = tape.below(7) if depth else 0
    if kind < 1:
        return identifier(tape.pick(NAMES))
    if kind < 3:
        return Node("pair", (_tree(tape, depth - 1), _tree(tape, depth - 1)))
    bound = tuple(dict.fromkeys(tape.pick(NAMES) for _ in range(1 + tape.below(3))))
    op = tape.pick(("forall", "lambda", "subst"))
    count = {"forall": 1, "lambda": 2, "subst": len(bound) + 1}[op]
    return Node(op, tuple(_tree(tape, depth - 1) for _ in range(count)), bound=bound)


def trees(depth=3):
    return decoded(lambda tape: _tree(tape, depth), 25 * depth)


def nameless(node, scope, depth=0, expands=False):
    """Replaces a bound name by the place of its binder, and looks up others in the scope."""
    if node.op == "id":
        return scope[node.text](depth) if node.text in scope else node.text
    assert len(set(node.bound)) == len(node.bound), "a binder has one variable twice"
    inner = {**scope, **{x: lambda _, at=(depth, n): at for n, x in enumerate(node.bound)}}
    if node.op == "subst" and expands:
        for x, value in zip(node.bound, node.args, strict=False):
            inner[x] = lambda here, value=value: nameless(value, scope, here, True)
        return nameless(node.args[-1], inner, depth, True)
    outside = node.args[:-1] if node.op == "subst" else ()
    parts = [nameless(arg, scope, depth) for arg in outside]
    below = depth + bool(node.bound)
    parts += [nameless(arg, inner, below, expands) for arg in node.args[len(outside) :]]
    return node.op, len(node.bound), parts


@effort(8)
@given(trees(), trees(1), trees(1))
def test_substitution_only_renames_binders(tree, first, second):
    """Without the names of bound variables, substitution is replacement"""
    values = {"y": first, "x2": second}
    scope = {x: lambda depth, e=e: nameless(e, {}, depth) for x, e in values.items()}
    assert nameless(substitute(tree, values), {}) == nameless(tree, scope)


@effort(4)
@given(trees())
def test_written_substitutions_are_simultaneous(tree):
    """Carrying out each [x := E]T is replacement too"""
    assert nameless(expand_substitutions(tree), {}) == nameless(tree, {}, expands=True)


def _names_in(form):
    if isinstance(form, str):
        return [form]
    return [name for part in form[2] for name in _names_in(part)] if form[2:] else []


@effort(3)
@given(trees())
def test_a_name_is_free_unless_a_binder_hides_it(tree):
    """The free names, the scope of each node and the closure agree with the nameless form"""
    free = _names_in(nameless(tree, {}))
    assert tree.free == set(free)
    assert [
        n.text for n, scope in with_scopes(tree) if n.op == "id" and n.text not in scope
    ] == free
    assert list(free_types([tree])) == list(dict.fromkeys(free))
    assert closed(tree, NAMES[:3]).free == set(free) - set(NAMES[:3])


# Each binds the variables V, which the condition C confines, around the predicate P.
BINDERS = (
    "!(V).(C => P)", "#(V).(C & P)", "{V | C & P} /= {}", "%(V).(C | bool(P)) /= {}",
    "SIGMA(V).(C | card({bool(P)})) = 1", "UNION(V).(C & P | {1}) = {}",
    "INTER(V).(C | {bool(P)}) = {}", "PI(V).(C & P | 1) = 1",
)  # fmt: skip
# What makes a term defined, and the term.
NEEDS = (("a /= 0", "6 / a = 6"), ("a /= n", "6 / (a - n) = 6"), ("6 / a = 6", "6 / a > 0"))
PLACES = ("F => B", "F & B", "not(F) or B", "bool(F) = bool(B)", "B => T", "B & F & T", "F or B")


def _under_each_binder(scope):
    for variables, (fact, term) in product(("a", "x", "x,a", "a,x", "n", "n,x,a"), NEEDS):
        names = variables.split(",")
        confined = " & ".join(f"{x} : 0..1" for x in names)
        blanks = {"V": variables, "C": confined, "P": term}
        forms = ["".join(blanks.get(w, w) for w in _words(binder)) for binder in BINDERS]
        forms += [f"[{variables} := {', '.join([e] * len(names))}]({term})" for e in ("0", "n")]
        for number, form in enumerate(forms):
            blanks = {"F": f"({fact})", "B": f"({form})", "T": f"({term})"}
            for place in PLACES if scope > 1 else PLACES[number % 2 :: 2 if scope else 9]:
                yield ("".join(blanks.get(w, w) for w in _words(place)),)


def _words(text):
    return re.split(r"\b", text)


@exhaustive(_under_each_binder)
def test_a_fact_holds_only_where_its_names_are_not_hidden(text):
    """A formula is defined ↔ its conditions hold, whichever variable of a binder hides a name"""
    formula = typed(parse(text))
    stated = conjunction(conditions(formula))
    kept = keeps_its_value(Node("iff", formula.args)) if formula.op == "implies" else None
    for a, n in ((1, 0), (0, 1), (1, 1)):
        model = Model({}, TYPES, {"a": a, "n": n})
        assert evaluated(stated, model) == (evaluated(formula, model) != UNDEFINED)
        if kept and (left := evaluated(formula.args[0], model)) != UNDEFINED:
            assert evaluated(kept, model) == (left == evaluated(formula.args[1], model))


# Each gives its variable x the value N, and is true if its predicate P then is.
SETTERS = (
    "!x.(x = N => P)", "#x.(x = N & P)", "N : {x | x = N & P}", "[x := N](P)",
    "(%x.(x = N | bool(P)))(N) = TRUE", "N |-> TRUE : %x.(x = N | bool(P))",
    "TRUE : UNION(x).(x = N | {bool(P)})", "TRUE : INTER(x).(x = N | {bool(P)})",
    "(%(w,x).(w = 5 & x = N | bool(P)))(5, N) = TRUE", "N |-> 5 : {x,w | x = N & w = 5 & P}",
)  # fmt: skip


@exhaustive(lambda scope: list(product(SETTERS, SETTERS))[:: 1 if scope else 9])
def test_the_inner_binder_hides_the_outer(outer, inner):
    """For the evaluator and for Z3, whichever two binders they are"""
    inside = re.sub(r"\bN\b", "2", inner).replace("P", "x = 2")
    formula = typed(parse(re.sub(r"\bN\b", "1", outer).replace("P", f"x = 1 & {inside} & x = 1")))
    assert evaluated(formula, Model()) is True
    denied = negated_goal(where_defined(Node("not", (formula,))), 0, Script())
    assert Query(denied.text(), STEADY.effort // 10, 60).answer != "unsat"
