"""Unfolds each operator of a typed formula."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bmeta.decide import limits
from bmeta.decide.clock import Clock
from bmeta.decide.unfolding import constructors
from bmeta.decide.unfolding.constructors import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    as_listing,
    as_table,
    computed,
    halves,
    implying,
    listing,
    negation,
)
from bmeta.decide.unfolding.sets import Env, SetQuestions, is_explicit
from bmeta.decide.unfolding.variables import Supply, equations, small_functions
from bmeta.notation.building import bound_variables, number, premises_of
from bmeta.notation.operators import Op
from bmeta.notation.syntax import Node, carrier, identifier, split
from bmeta.notation.types import Type
from bmeta.oracles.substitution import substitute

_MOST_PASSES = 12
_LISTINGS: tuple[Op, ...] = ("extension", "sequence")
_NEGATIONS: dict[Op, Op] = {"not_equal": "equal", "not_in": "in", "not_subset": "subset"}


class Unfolder(SetQuestions):
    """Unfolds terms, but a lambda only when it is used. Raises `TooMuchWork` or `OutOfTime`."""

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self.clock, self.supply, self._steps = clock, Supply(), 0
        self.renamed: dict[Node, Node] = {}  # terms that are read as tables of new variables

    def bind(
        self, variables: Mapping[str, Type], conditions: Sequence[Node], env: Env
    ) -> tuple[dict[str, Type], Node, Env]:
        new: dict[str, Type] = {}
        own = {name: self.supply.value(t, new) for name, t in variables.items()}
        for remaining in range(_MOST_PASSES, -1, -1):
            guard = all_of(self.unfold(condition, {**env, **own}) for condition in conditions)
            if not remaining or not (values := self._narrowed(split("and", guard), new)):
                break
            own = {name: self.unfold(value, values) for name, value in own.items()}
            new = {name: t for name, t in new.items() if name not in values}
        return new, guard, {**env, **own}

    def _narrowed(self, conjuncts: list[Node], variables: dict[str, Type]) -> dict[str, Node]:
        """Returns the values or tables that the conjuncts give some of the variables."""
        tables = {
            f.text: self.supply.table(f.type, keys, variables)
            for f, keys in dict(small_functions(conjuncts)).items()
            if f.op == "id" and f.text in variables
        }
        given = ({x: value} for x, value in equations(conjuncts) if x in variables)
        return tables or next(given, {})

    def unfold(self, node: Node, env: Env) -> Node:
        if not node.args:
            if node.op == "id":
                return env.get(node.text, node)
            return listing(node.type.element, ()) if node.op in _LISTINGS else node
        self._steps += 1
        if self._steps > limits.STEPS_TO_UNFOLD:
            raise constructors.TooMuchWork
        self.clock.left()
        if node.bound:
            return self._binder(node, env)
        if node.op in ("and", "or"):
            parts = (self.unfold(part, env) for part in split(node.op, node))
            return all_of(parts) if node.op == "and" else any_of(parts)
        if node.op == "implies":
            return implying(self.unfold(node.args[0], env), lambda: self.unfold(node.args[1], env))
        term = node.with_args([self.unfold(arg, env) for arg in node.args])
        if term.op in _NEGATIONS:
            return negation(self._predicate(replace(term, op=_NEGATIONS[term.op])))
        return self._predicate(term) if term.type.kind == "PRED" else self._expression(term)

    def _binder(self, node: Node, env: Env) -> Node:
        own, body = bound_variables(node), node.args[-1]
        if node.op == "subst":
            values = {
                x: self.unfold(arg, env) for x, arg in zip(node.bound, node.args, strict=False)
            }
            return self.unfold(body, {**env, **values})
        if node.op == "exists":
            return constructors.quantified("exists", *self.bind(own, [body], env)[:2])
        if node.op == "forall":
            premises, conclusion = premises_of(body)
            variables, guard, inner = self.bind(own, premises, env)
            claim = implying(guard, lambda: self.unfold(conclusion, inner))
            return constructors.quantified("forall", variables, claim)
        if node.op == "setof" and body.op == "btrue":
            return carrier(node.type.element)
        term = substitute(node, env)
        return self._as_table(term) or term

    def _as_table(self, node: Node) -> Node | None:
        """Lists the pairs of `%x.(x : S | E)`, if S is a few literals."""
        condition, x = node.args[0], node.bound[0]
        if node.op != "lambda" or len(node.bound) > 1 or condition.op != "in":
            return None
        variable, domain = condition.args
        if variable != identifier(x, variable.type) or x in domain.free:
            return None
        if (keys := constructors.literals(self.unfold(domain, {}))) is None:
            return None
        values = {key: self.unfold(node.args[1], {x: key}) for key in keys}
        return as_listing(node.type.element, values)

    def _predicate(self, term: Node) -> Node:
        match term.op:
            case "not":
                return negation(term.args[0])
            case "equal":
                return self.equal(*term.args)
            case "in":
                return self.member(*term.args)
            case "subset":
                return self.subset(*term.args)
            case "iff" if {TRUE, FALSE} & set(term.args):
                known, other = term.args if term.args[0] in (TRUE, FALSE) else reversed(term.args)
                return other if known == TRUE else negation(other)
        return computed(term) if term.op in constructors.COMPARISONS else term

    def _expression(self, term: Node) -> Node:
        first = term.args[0]
        match term.op:
            case "apply":
                value = self.applied(*term.args)
                return self.renamed.get(value, value)
            case "field":
                return constructors.field(first, term.text)
            case "if":
                return constructors.one_of(*term.args)
            case "bool" if first in (TRUE, FALSE):
                return Node("TRUE" if first == TRUE else "FALSE", type=term.type)
            case "sequence":
                places = map(number, range(1, len(term.args) + 1))
                return as_listing(term.type.element, dict(zip(places, term.args, strict=True)))
            case "extension":
                return listing(term.type.element, term.args)
            case "card" if (count := constructors.function_count(first)) is not None:
                return number(count)
            case "card" if is_explicit(first) and (rows := self.rows(first)) is not None:
                return number(len(rows))
        return computed(term) if term.op in constructors.ARITHMETIC else _of_listings(term)


def _of_listings(term: Node) -> Node:
    if any(arg.op != "extension" for arg in term.args):
        return term
    items = [item for arg in term.args for item in arg.args]
    match term.op:
        case "union":
            return listing(term.type.element, items)
        case "dom":
            return listing(term.type.element, [halves(item)[0] for item in items])
        case "ran":
            return listing(term.type.element, [halves(item)[1] for item in items])
        case "size" if (table := as_table(term.args[0])) is not None:
            return number(len(table))
        case "override" if None not in (both := [as_table(arg) for arg in term.args]):
            return as_listing(term.type.element, {**(both[0] or {}), **(both[1] or {})})
    return term
