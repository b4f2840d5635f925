"""Groups a flat run of operands and operators into a tree.

Atelier B's table lets a predicate become the operand of an expression operator (`x /: A \\/ B`).
We read such text as a person means it, connectives over relations over expressions, and warn.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import Token
from bmeta.notation.operators import ATOMIC, OPERATORS
from bmeta.notation.syntax import Node

_NEGATION, _RELATIONS, _LOOSEST_EXPRESSION, _COMMA, _PREFIX = 65, 100, 105, 115, 210


class Remark(NamedTuple):
    """Text that was read, but that its author or Atelier B may read otherwise."""

    text: str
    at: int


class Prefix(NamedTuple):
    """A prefix operator: `node` lacks only its last operand."""

    node: Node


Item = Node | Prefix | Token


class _Operand(NamedTuple):
    node: Node
    root: Token | None = None  # its infix operator, unless brackets hide it


def _written_priority(token: Token | None) -> int:
    if token is None:
        return ATOMIC
    return _COMMA if token.kind == "COMMA" else OPERATORS[token.op].priority


def _priority(item: Prefix | Token) -> int:
    if isinstance(item, Prefix):
        return _NEGATION if item.node.op == "not" else _PREFIX
    if item.kind == "COMMA":
        return _COMMA
    operator = OPERATORS[item.op]
    if operator.is_relation:
        return _RELATIONS
    if operator.result.kind == "PRED":
        return operator.priority
    return max(operator.priority, _LOOSEST_EXPRESSION)


@dataclass
class Chain:
    """Operands and operators as written, between one pair of brackets."""

    items: list[Item]
    remarks: list[Remark] = field(default_factory=list)

    def listed(self) -> list[Node]:
        """Reads commas as separators, where `tree` reads them as pairs."""
        runs: list[list[Item]] = [[]]
        for item in self.items:
            if isinstance(item, Token) and item.kind == "COMMA":
                runs.append([])
            else:
                runs[-1].append(item)
        return [Chain(run, self.remarks).tree() for run in runs]

    def tree(self) -> Node:
        operands: list[_Operand] = []
        waiting: list[Prefix | Token] = []
        for item in self.items:
            if isinstance(item, Node):
                operands.append(_Operand(item))
                continue
            while isinstance(item, Token) and waiting and _priority(waiting[-1]) >= _priority(item):
                self._apply(waiting.pop(), operands)
            waiting.append(item)
        while waiting:
            self._apply(waiting.pop(), operands)
        return operands[0].node

    def _apply(self, operator: Prefix | Token, operands: list[_Operand]) -> None:
        right = operands.pop()
        if isinstance(operator, Prefix):
            operands.append(_Operand(operator.node.with_args([*operator.node.args, right.node])))
            return
        left = operands.pop()
        self._review(operator, left.root, right.root)
        node = Node(operator.op, (left.node, right.node), at=operator.at)
        operands.append(_Operand(node, operator))

    def _review(self, token: Token, left: Token | None, right: Token | None) -> None:
        own = _written_priority(token)
        inner = [root.op for root in (left, right) if root]
        if token.op == "power" and "power" in inner:
            raise NotationError("tools disagree on how a ** b ** c groups: add brackets", token.at)
        remark = ""
        if _written_priority(left) < own or _written_priority(right) <= own:
            remark = f"Atelier B will not group this `{token.text}` as it is meant: add brackets"
        elif token.op == "implies" and "implies" in inner:
            remark = "a => b => c is read as (a => b) => c: add brackets"
        elif token.op in ("and", "or") and {"rewrite", "iff"}.intersection(inner):
            tighter = "==" if "rewrite" in inner else "<=>"
            remark = f"`{tighter}` binds more tightly than `{token.text}`: add brackets"
        if remark:
            self.remarks.append(Remark(remark, token.at))
