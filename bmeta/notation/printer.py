"""Writes named trees as B text that both this parser and Atelier B group as the tree does."""

from collections.abc import Sequence

from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.syntax import Node

_CHAINS_WITHOUT_BRACKETS: set[Op] = {
    "and", "or", "union", "inter", "add", "multiply", "times", "concat", "comma",
}  # fmt: skip
_ALWAYS_IN_BRACKETS: set[Op] = {"compose", "parallel"}
_METHODS: dict[Op, str] = {  # of the special forms whose method has another name
    "rec": "record", "struct": "record", "element": "id", "number": "id", "if": "choice_of",
}  # fmt: skip


def _needs_brackets(parent: Node, child: Node, on_left: bool) -> bool:
    outer, inner = OPERATORS[parent.op], OPERATORS[child.op]
    if inner.form != "infix" or child.op in _ALWAYS_IN_BRACKETS:
        return False
    if child.op == "comma" and parent.op != "comma":
        return True
    if "iff" in (parent.op, child.op):  # it binds more tightly than most readers expect
        return True
    if inner.priority == outer.priority:
        return not (on_left and child.op == parent.op and child.op in _CHAINS_WITHOUT_BRACKETS)
    return inner.priority < outer.priority


class _Printer:
    def __init__(self, unicode: bool) -> None:
        self.unicode = unicode

    def symbol(self, node: Node) -> str:
        return OPERATORS[node.op].unicode if self.unicode else OPERATORS[node.op].ascii

    def listed(self, nodes: Sequence[Node]) -> str:
        return ", ".join([self.tight(n) if n.op == "comma" else self.text(n) for n in nodes])

    def text(self, node: Node) -> str:
        form = OPERATORS[node.op].form
        method = _METHODS.get(node.op, node.op) if form == "special" else form
        written: str = getattr(self, method)(node)
        return written

    def tight(self, node: Node) -> str:
        """Writes the operand of a prefix or postfix operator."""
        loose = OPERATORS[node.op].form in ("infix", "prefix", "binder") or node.op == "not"
        text = self.text(node)
        return f"({text})" if loose and node.op not in _ALWAYS_IN_BRACKETS else text

    def operand(self, parent: Node, on_left: bool) -> str:
        child = parent.args[0 if on_left else 1]
        text = self.text(child)
        return f"({text})" if _needs_brackets(parent, child, on_left) else text

    def infix(self, node: Node) -> str:
        sign = "," if node.op == "comma" else f" {self.symbol(node)} "
        text = f"{self.operand(node, True)}{sign}{self.operand(node, False)}"
        return f"({text})" if node.op in _ALWAYS_IN_BRACKETS else text

    def prefix(self, node: Node) -> str:
        return self.symbol(node) + self.tight(node.args[0])

    def before_postfix(self, node: Node) -> str:
        return f"({self.text(node)})" if node.op == "subst" else self.tight(node)

    def postfix(self, node: Node) -> str:
        return self.before_postfix(node.args[0]) + self.symbol(node)

    def apply(self, node: Node) -> str:
        return f"{self.before_postfix(node.args[0])}({self.text(node.args[1])})"

    def image(self, node: Node) -> str:
        return f"{self.before_postfix(node.args[0])}[{self.text(node.args[1])}]"

    def record(self, node: Node) -> str:
        values = [self.listed([arg]) for arg in node.args]
        return f"{node.op}({', '.join(map('{} : {}'.format, node.text.split(','), values))})"

    def field(self, node: Node) -> str:
        return f"{self.before_postfix(node.args[0])}'{node.text}"

    def carrier(self, node: Node) -> str:
        return f"({node.type.element})" if node.type.element.kind == "*" else str(node.type.element)

    def choice_of(self, node: Node) -> str:
        return "IF {} THEN {} ELSE {} END".format(*map(self.text, node.args))

    def string(self, node: Node) -> str:
        return f'"{node.text}"'

    def extension(self, node: Node) -> str:
        return f"{{{self.listed(node.args)}}}"

    def sequence(self, node: Node) -> str:
        return f"[{self.listed(node.args)}]"

    def call(self, node: Node) -> str:
        return f"{self.symbol(node)}({self.listed(node.args)})"

    def constant(self, node: Node) -> str:
        return self.symbol(node)

    def binder(self, node: Node) -> str:
        bare = len(node.bound) == 1 and not self.symbol(node).isidentifier()
        variables = node.bound[0] if bare else f"({','.join(node.bound)})"
        body = " | ".join([self.text(arg) for arg in node.args])
        return f"{self.symbol(node)}{variables}{'·' if self.unicode else '.'}({body})"

    def id(self, node: Node) -> str:
        return node.text

    def meta(self, node: Node) -> str:
        return f"{node.text}({self.listed(node.args)})" if node.args else node.text

    def big(self, node: Node) -> str:
        return f"big({node.text})"

    def setof(self, node: Node) -> str:
        return f"{{{','.join(node.bound)} | {self.text(node.args[0])}}}"

    def subst(self, node: Node) -> str:
        *values, body = node.args
        return f"[{', '.join(node.bound)} := {self.listed(values)}]{self.tight(body)}"


def print_node(node: Node, unicode: bool = False) -> str:
    return _Printer(unicode).text(node)


def print_sequent(hypotheses: Sequence[Node], conclusion: Node, unicode: bool = False) -> str:
    printer = _Printer(unicode)
    turnstile = "⊢" if unicode else "|-"
    return f"{printer.listed(hypotheses)} {turnstile} {printer.text(conclusion)}".lstrip()


def excerpt(node: Node, width: int = 60) -> str:
    """Quotes a formula, cut short enough for a message."""
    text = print_node(node)
    return f"`{text}`" if len(text) <= width else f"`{text[: width - 3]}...`"
