"""Reads recorded formulas into the untyped trees that the parser builds from their text.

A `Local_Hyp` is read once, and each `Ref_Hyp` to it shares its tree. The walk keeps its own stack,
so it needs none of Python's.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bmeta.atelier.records.elements import Element
from bmeta.atelier.records.files import Damage, quoted
from bmeta.atelier.records.nodes import Recipe, chain, name_of, recipe_for
from bmeta.atelier.records.type_table import TypeTable
from bmeta.atelier.spelling import Unsupported
from bmeta.notation.operators import OPERATORS
from bmeta.notation.parser import MAX_DEPTH
from bmeta.notation.syntax import Node, is_predicate
from bmeta.notation.types import PRED, Type

MAX_NODES = 1_000_000  # of one formula, with all that is shared written out


class UnsupportedFormula(NamedTuple):
    """Stands for a formula that bmeta cannot read, in a file that is not damaged."""

    cause: str
    line: int


Formula = Node | UnsupportedFormula


class _Measure(NamedTuple):
    depth: int
    size: int


class _Step(NamedTuple):
    element: Element
    recipe: Recipe
    operands: list[Formula]  # those that are read so far


def conjuncts(elements: Sequence[Element]) -> Iterator[Element]:
    """Yields the operands of their outermost conjunctions, left to right."""
    waiting = list(reversed(elements))
    while waiting:
        element = waiting.pop()
        if element.tag == "Nary_Pred" and element.attributes.get("op") == "&":
            waiting += reversed(element.children)
        elif element.tag == "Binary_Pred" and element.attributes.get("op") == "&":
            waiting += reversed(element.exactly(2))
        else:
            yield element


def _check_sort(node: Node, predicate_wanted: bool, element: Element) -> None:
    if is_predicate(node) != predicate_wanted:
        wanted = "a predicate" if predicate_wanted else "an expression"
        raise Damage(f"expected {wanted} at {quoted(element.tag)}", element.line)


def _takes_a_predicate(node: Node, place: int) -> bool:
    return node.op == "setof" or OPERATORS[node.op].operands[place : place + 1] == (PRED,)


class FormulaReader:
    """Reads the formulas of one group of hypotheses, one obligation or one component."""

    def __init__(self, table: TypeTable, local_hypotheses: Iterable[Element] = ()) -> None:
        self._table = table
        self._local: dict[str, Element] = {}
        for element in local_hypotheses:
            if self._local.setdefault(number := element.attribute("num"), element) is not element:
                raise Damage(f"two local hypotheses have the number {quoted(number)}", element.line)
        self._read: dict[Element, Formula | None] = {}  # None while a `Local_Hyp` is being read
        self._measures: dict[int, tuple[Node, _Measure]] = {}  # the node keeps its `id` taken
        self._bound: Counter[str] = Counter()
        self._types: dict[str, Type | None] = {}  # None for a name that has several

    @property
    def types(self) -> dict[str, Type]:
        """Returns the type of each free identifier that was read, unless it has several."""
        return {name: found for name, found in self._types.items() if found}

    def note_type(self, name: str, element: Element) -> None:
        found = self._table.of(element).type
        if found and not self._bound[name] and self._types.setdefault(name, found) is not found:
            self._types[name] = None

    def declare(self, element: Element) -> str:
        """Notes the type of an identifier that is in no formula, and returns its name."""
        self.note_type(name := name_of(element), element)
        return name

    def predicate(self, element: Element) -> Formula:
        return self._formula(element, predicate_wanted=True)

    def expression(self, element: Element) -> Formula:
        return self._formula(element, predicate_wanted=False)

    def _formula(self, root: Element, predicate_wanted: bool) -> Formula:
        steps = [_Step(root, Recipe([root], lambda args: args[0]), [])]
        while len(steps) > 1 or not steps[0].operands:
            _, recipe, operands = steps[-1]
            if len(operands) == len(recipe.operands):
                formula = self._leave(steps.pop())
                steps[-1].operands.append(formula)
            elif isinstance(entered := self._enter(recipe.operands[len(operands)]), _Step):
                steps.append(entered)
            else:
                operands.append(entered)
        if isinstance(formula := steps[0].operands[0], Node):
            _check_sort(formula, predicate_wanted, root)
        return formula

    def _enter(self, element: Element) -> _Step | Formula:
        if element.tag == "Ref_Hyp":
            return self._follow(element)
        try:
            recipe = recipe_for(element, self._table)
            if self._table.of(element).has_reals:  # older files write `+` and `<` for them too
                raise Unsupported("reals")
        except Unsupported as construct:
            return UnsupportedFormula(f"bmeta has no meaning for {construct}", element.line)
        self._bound.update(recipe.bound)
        return _Step(element, recipe, [])

    def _follow(self, reference: Element) -> _Step | Formula:
        number = reference.attribute("num")
        if (local := self._local.get(number)) is None:
            raise Damage(f"no local hypothesis has the number {quoted(number)}", reference.line)
        if local not in self._read:
            self._read[local] = None
            return _Step(local, Recipe(local.children, lambda args: chain("and", args)), [])
        if (formula := self._read[local]) is None:
            raise Damage(f"the local hypothesis {quoted(number)} refers to itself", reference.line)
        return formula

    def _leave(self, step: _Step) -> Formula:
        self._bound.subtract(step.recipe.bound)
        formula = self._built(step)
        if step.element.tag == "Local_Hyp":
            self._read[step.element] = formula
        elif isinstance(formula, Node) and formula.op == "id" and step.element.tag == "Id":
            self.note_type(formula.text, step.element)
        return formula

    def _built(self, step: _Step) -> Formula:
        line, args = step.element.line, []
        for operand in step.operands:
            if isinstance(operand, UnsupportedFormula):
                return operand
            args.append(operand)
        try:
            node = step.recipe.build(args)
        except Unsupported as construct:
            return UnsupportedFormula(f"bmeta has no meaning for {construct}", line)
        measure = self._measure(node, step.element)
        if measure.size > MAX_NODES:
            raise Damage(f"a formula expands to more than {MAX_NODES:,} nodes", line)
        if measure.depth > MAX_DEPTH:
            return UnsupportedFormula(f"it is nested more than {MAX_DEPTH} deep", line)
        return node

    def _measure(self, node: Node, element: Element) -> _Measure:
        """Measures the few levels that this element adds, and checks their operands' sorts."""
        if not node.args:
            return _Measure(1, 1)
        if id(node) not in self._measures:
            for place, arg in enumerate(node.args):
                _check_sort(arg, _takes_a_predicate(node, place), element)
            depths, sizes = zip(*[self._measure(arg, element) for arg in node.args], strict=True)
            self._measures[id(node)] = node, _Measure(1 + max(depths), 1 + sum(sizes))
        return self._measures[id(node)][1]
