"""Instances in which a function is constant but at a few points, so that no model need list it.

With one change, the hypothesis `xor : WORD * WORD --> WORD` gives way to

    c : WORD & p : WORD * WORD & v : WORD        and xor is (WORD * WORD * {c}) <+ {p |-> v}

where c, p and v are new names. These imply the hypothesis, so a model of the instance gives one of
the problem. A refutation trusts that. An injection or a surjection is tried as the identity.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from bmeta.decide import limits
from bmeta.decide.problem import Problem
from bmeta.decide.terms import either
from bmeta.notation.building import pair
from bmeta.notation.syntax import Node, given_sets, identifier, make, split
from bmeta.oracles.definitions import applied
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.substitution import substitute

_MARK = "′"  # no text has it
_IDENTITY_NEEDS = {"tinj": "a <: b", "tsurj": "a = b", "tbij": "a = b", "psurj": "a = b"}


def _is_large(s: Node) -> bool:
    if s.op == "product" and any(map(_is_large, s.args)):
        return True
    if s.free or given_sets([s]):
        return False
    with suppress(v.Unknown, v.Undefined):
        size = v.size_of(Evaluator(s).value(Model(), limits.FUEL_PER_CASE))
        return size is None or size > limits.LARGEST_LISTED_DOMAIN
    return True


def _is_a_declaration(formula: Node) -> bool:
    if formula.op != "in" or not formula.total:
        return False
    name, arrow = formula.args
    is_one_type = arrow.op in _IDENTITY_NEEDS and arrow.args[0].type == arrow.args[1].type
    return name.op == "id" and name.text not in arrow.free and (arrow.op == "tfun" or is_one_type)


def _nearly_constant(declaration: Node, changes: int) -> tuple[list[Node], Node, Node]:
    """Returns what implies the declaration, and the function: to evaluate, and to show."""
    function, arrow = declaration.args
    (source, target), t = arrow.args, function.type

    def new(role: str, members: Node) -> Node:
        return identifier(f"{function.text}{_MARK}{role}", members.type.element)

    argument = new("x", source)
    if arrow.op in _IDENTITY_NEEDS:
        needs, image = [applied(_IDENTITY_NEEDS[arrow.op], arrow.args)], argument
        shown = applied("id(a)", (source,), t)
    else:
        image = new("c", target)
        needs, shown = [make("in", image, target)], applied("a * {b}", (source, image), t)
        for n in range(changes):
            point, value = new(f"p{n}", source), new(f"v{n}", target)
            needs += [make("in", point, source), make("in", value, target)]
            image = either(make("equal", argument, point), value, image)
            shown = applied("a <+ {b}", (shown, pair(point, value)), t)
    body = make("in", argument, source), image
    lazy = Node("lambda", body, bound=(argument.text,), type=t, bound_types=(argument.type,))
    return needs, lazy, shown


def _instance(problem: Problem, is_wanted: Callable[[Node], bool], changes: int) -> Problem:
    assumed = [part for formula in problem.antecedents for part in split("and", formula)]
    consequent, terms = problem.consequent, dict[str, Node]()
    while found := next((h for h in assumed if _is_a_declaration(h) and is_wanted(h)), None):
        (needs, lazy, shown), name = _nearly_constant(found, changes), found.args[0].text
        replaced = (part for h in assumed for part in (needs if h == found else [h]))
        assumed = [substitute(formula, {name: lazy}) for formula in replaced]
        consequent = substitute(consequent, {name: lazy})
        terms = {other: substitute(term, {name: shown}) for other, term in terms.items()}
        terms[name] = shown
    return Problem([*assumed, consequent], problem.clock, terms=terms)


def _instances(problem: Problem) -> list[Problem]:
    def is_large(declaration: Node) -> bool:
        return _is_large(declaration.args[1].args[0])

    found = [_instance(problem, is_large, changes) for changes in range(limits.MOST_CHANGES + 1)]
    found.append(_instance(problem, lambda _: True, 0))
    return list({one.formulas: one for one in found if one.terms}.values())


def instances(problem: Problem) -> Iterator[Problem]:
    """Yields it with its large functions constant, then with changes, then with all constant."""
    yield from problem.kept(_instances)
