"""Whether hypotheses have a model, part by part, and the values in that model as B text."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from bmeta.checker.audit.sequents import Hypotheses
from bmeta.decide import limits
from bmeta.decide.clock import Clock, OutOfTime
from bmeta.decide.engine import Step, counterexamples, prove
from bmeta.decide.limits import Budget
from bmeta.decide.portfolio import (
    FALSE_CASE,
    MODEL_FINDING,
    ON_FACTS,
    SMALL_MODELS,
    in_round,
    select,
)
from bmeta.decide.problem import Problem
from bmeta.decide.provers.interface import Proof
from bmeta.decide.refuters.infinite import evidence
from bmeta.decide.refuters.interface import Counterexample
from bmeta.decide.refuters.shrinking import shrunk
from bmeta.notation.building import node_count
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, conjunction, free_in, fresh_name, given_sets, identifier
from bmeta.notation.types import Type, given
from bmeta.oracles.definedness import defined_and
from bmeta.oracles.evaluation import values as v
from bmeta.oracles.evaluation.countermodel import Pool
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.substitution import substitute

CLOCK = Clock(0)  # of this process, since its goals share problems
_MOST_LISTED = 16  # a defined name with more members is shown by its definition
_EVALUATION = select(limits.STEADY, SMALL_MODELS, FALSE_CASE)


@lru_cache(maxsize=limits.PROBLEMS_KEPT)
def problem_of(*formulas: Node) -> Problem:
    """Returns one problem for one claim, so that no step is taken twice on it."""
    return Problem(formulas, CLOCK)


class Valuation(NamedTuple):
    """A model. A name that is too large for it has a term, which may mention those in it."""

    model: Model = Model()
    terms: Mapping[str, Node] = {}
    method: str = "enumeration"


def _shrunk(found: Counterexample) -> Model:
    """Shrinks with fewer tries where each costs more."""
    problem = found.problem
    tries = iter(range(limits.NODES_TO_SHRINK // node_count(problem.claim)))

    def still_fails(model: Model) -> bool:
        return next(tries, None) is not None and problem.fails_in(model, limits.FUEL_TO_CONFIRM)

    return shrunk(found.model, still_fails)


def _found(problem: Problem, steps: Iterable[Step], is_shown: bool) -> Valuation | None:
    for found in counterexamples(problem, steps):
        if isinstance(found, Counterexample):
            model = _shrunk(found) if is_shown else found.model
            return Valuation(model, found.problem.terms, found.method)
        if not problem.given_sets:  # for which it would have put INTEGER
            values = {name: found.values[name] for name in problem.types}
            return Valuation(terms=values, method=evidence.method_of(found))
    return None


class _Known:
    def __init__(self, _: Problem) -> None:
        self.model: Valuation | None = None
        self.times_out_of_time = 0


@contextmanager
def _working_on(formulas: Sequence[Node]) -> Iterator[tuple[Problem, _Known]]:
    problem = problem_of(*formulas, Node("bfalse"))
    known = problem.kept(_Known)
    try:
        yield problem, known
    except OutOfTime:
        known.times_out_of_time += 1
        raise


def _is_open(known: _Known) -> bool:
    """Gives up on hypotheses that keep taking all the time, or each goal would wait for them."""
    return not known.model and known.times_out_of_time < limits.MOST_TIMEOUTS


def _if_it_holds(formulas: Sequence[Node], budget: Budget) -> Valuation | None:
    closed = problem_of(defined_and(conjunction(formulas)))
    proof = prove(closed, in_round(budget, ON_FACTS))
    return Valuation(method=proof.method) if proof else None


def model_of(formulas: Sequence[Node], budget: Budget, is_shown: bool = False) -> Valuation | None:
    """Takes one round's steps to find a model. One that `is_shown` is shrunk."""
    with _working_on(formulas) as (problem, known):
        if _is_open(known) and (problem.claim.free or problem.given_sets):
            known.model = _found(problem, in_round(budget, MODEL_FINDING), is_shown)
        elif _is_open(known):
            evaluated = _found(problem, in_round(budget, _EVALUATION), is_shown=False)
            known.model = evaluated or _if_it_holds(formulas, budget)
        return known.model


def contradiction_in(formulas: Sequence[Node], budget: Budget) -> Proof | None:
    """Takes one round's steps to prove that they have no model."""
    with _working_on(formulas) as (problem, known):
        return prove(problem, in_round(budget, ON_FACTS) if _is_open(known) else ())


def _joined(
    parts: Sequence[Valuation], types: Mapping[str, Type], reserved: Iterable[str]
) -> Model:
    """Joins the models of all parts. A name that no hypothesis constrains gets any value."""
    sizes = dict.fromkeys((name for t in types.values() for name in t.given_sets()), 1)
    values, known = dict[str, v.Value](), dict(types)
    for model, _, _ in parts:
        sizes, values, known = (
            sizes | {**model.sizes},
            values | {**model.values},
            known | {**model.types},
        )
    valued = {*values, *(name for part in parts for name in part.terms)}
    values |= {name: Pool(()).values(t, 1)[0] for name, t in types.items() if name not in valued}
    return Model(sizes, known, values, reserved=frozenset(reserved))


def _listed(term: Node, model: Model) -> str:
    """Returns the term's value as text, or "" if that would be long."""
    with suppress(v.Unknown, v.Undefined, KeyError):
        value = Evaluator(term).value(model, limits.FUEL_TO_APPROXIMATE)
        if isinstance(value, v.Interval) and value.size != v.INFINITE:
            return model.text(value, term.type)
        value = v.listed(value, limits.FUEL_TO_APPROXIMATE)
        if not isinstance(value, frozenset) or len(value) <= _MOST_LISTED:
            return model.text(value, term.type)
    return ""


def _with_plain_binders(term: Node, taken: frozenset[str]) -> Node:
    """Gives back legal names to the bound variables that inlining has marked."""
    types, renaming = dict(zip(term.bound, term.bound_types, strict=False)), dict[str, Node]()
    for name in term.bound:
        stem = next(part for part in reversed(name.split("′")) if part)
        renaming[name] = identifier(fresh_name(stem, taken | term.free), types[name])
        taken |= {renaming[name].text}
    args = (substitute(arg, renaming) if binds else arg for arg, binds in term.scoped_args())
    renamed = tuple(_with_plain_binders(arg, taken) for arg in args)
    return replace(term, args=renamed, bound=tuple(new.text for new in renaming.values()))


def value_texts(
    hypotheses: Hypotheses, goal: Node, parts: Sequence[Valuation], types: Mapping[str, Type]
) -> dict[str, str]:
    """Returns a value for every name and deferred set. One may mention other names."""
    formulas = [*hypotheses.written, goal]
    names = sorted(free_in(formulas))
    undefined = {name: types[name] for name in names if name not in hypotheses.defined}
    model = _joined(parts, undefined, types)
    model = replace(model, sizes=dict.fromkeys(given_sets(formulas), 1) | {**model.sizes})
    terms = {name: term for part in parts for name, term in part.terms.items()}
    plain = model.value_texts()
    in_brackets = {
        n: identifier(f"({t})" if t[0] == "-" or ".." in t else t) for n, t in plain.items()
    }
    taken = frozenset([*types, *(n for text in plain.values() for n in re.findall(r"\w+", text))])

    def printed(term: Node) -> str:
        return print_node(_with_plain_binders(substitute(term, in_brackets), taken))

    texts = {}
    for name in names:
        term = substitute(hypotheses.inlined(identifier(name, types[name])), terms)
        if name in hypotheses.defined:
            left, right = hypotheses.defined[name].args
            written = right if left.op == "id" and left.text == name else left
            is_an_alias = written.op == "id"
            texts[name] = _listed(term, model) or (
                printed(term) if is_an_alias else print_node(written)
            )
        else:
            texts[name] = _listed(term, model) or printed(term) if name in terms else plain[name]
    for name, size in sorted(model.sizes.items()):
        if not given(name).is_variable:
            elements = (model.element_name(name, n + 1) for n in range(size))
            texts[str(given(name))] = "{" + ", ".join(elements) + "}"
    return texts
