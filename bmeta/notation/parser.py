"""Reads B text into named trees. The grammar matches brackets; `priorities` groups operators."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import lark

from bmeta.notation.errors import NotationError
from bmeta.notation.lexer import (
    ATELIER_B,
    ENDS_A_FORMULA,
    NESTING,
    Token,
    complaint,
    split_tokens,
    tokenize,
)
from bmeta.notation.operators import OPERATORS, Op
from bmeta.notation.priorities import Chain, Prefix, Remark
from bmeta.notation.syntax import Node, balanced, split

MAX_DEPTH = 1000
_MOST_LEVELS_TO_BALANCE = 50
MAX_DIGITS = 1000
_BALANCED = ("and", "or", "union")
_PAIRS = ("pair", "comma")

_GRAMMAR = """
chain: _operand ((INFIX | COMMA | MINUS | SEMICOLON) _operand)*
_operand: prefix* term
prefix: PREFIX | MINUS
      | LSQUARE chain _BECOMES chain _RSQUARE -> substitution
?term: primary
     | term POSTFIX -> postfix
     | term _QUOTE NAME -> field
     | term _OPEN chain _CLOSE -> application
     | term LSQUARE chain _RSQUARE -> image
?primary: NAME -> name
        | NUMBER -> number
        | STRING -> string
        | CONSTANT -> constant
        | BIG_ELEMENT _OPEN (NAME | NUMBER) _CLOSE -> big_element
        | CALL _OPEN chain _CLOSE -> call
        | _OPEN chain _CLOSE -> brackets
        | LBRACE chain? _RBRACE -> listing
        | LSQUARE chain? _RSQUARE -> listing
        | LBRACE chain _BAR chain _RBRACE -> comprehension
        | BINDER variables _DOT body -> binder
        | BINDER variables _DOT _OPEN chain _BAR chain _CLOSE -> binder
?body: primary
     | LSQUARE chain _BECOMES chain _RSQUARE body -> substituted
variables: NAME (COMMA NAME)* | _OPEN NAME (COMMA NAME)* _CLOSE
%declare INFIX COMMA MINUS SEMICOLON PREFIX POSTFIX NAME NUMBER STRING CONSTANT BIG_ELEMENT CALL
%declare BINDER LSQUARE LBRACE _BECOMES _RSQUARE _OPEN _CLOSE _BAR _RBRACE _DOT _QUOTE
"""


def _unbracketed(nodes: list[Node]) -> list[Node]:
    """Reads (x,y),z as x,y,z."""
    while nodes[0].op in _PAIRS:
        nodes = [*nodes[0].args, *nodes[1:]]
    return nodes


def _names(nodes: list[Node]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for node in nodes:
        if node.op != "id":
            raise NotationError("expected a variable", node.at)
        if node.text in names:
            raise NotationError(f"the variable {node.text} is listed twice", node.at)
        names[node.text] = None
    return tuple(names)


def _record(keyword: Node, items: list[Node]) -> Node:
    fields: dict[str, Node] = {}
    for item in items:
        if item.op != "in" or item.args[0].op != "id":
            raise NotationError(f"expected `label : value` in {keyword.text}", item.at)
        if (label := item.args[0].text) in fields:
            raise NotationError(f"the field {label} is listed twice", item.args[0].at)
        fields[label] = item.args[1]
    return Node(
        "rec" if keyword.text == "rec" else "struct",
        tuple(fields.values()),
        ",".join(fields),
        at=keyword.at,
    )


class _Builder:
    """One method per production of the grammar."""

    def __init__(self, remarks: list[Remark]) -> None:
        self.remarks = remarks

    def chain(self, *items: Any) -> Chain:
        return Chain(list(items), self.remarks)

    def prefix(self, token: Token) -> Prefix:
        return Prefix(Node("negate" if token.kind == "MINUS" else token.op, at=token.at))

    def substitution(self, start: Token, variables: Chain, values: Chain) -> Prefix:
        bound = _names(_unbracketed(variables.listed()))
        args = values.listed() if len(bound) > 1 else [values.tree()]
        while len(args) < len(bound) and args[0].op in _PAIRS:
            args[:1] = args[0].args
        if len(args) != len(bound):
            raise NotationError(f"{len(bound)} variables but {len(args)} values", start.at)
        return Prefix(Node("subst", tuple(args), bound=bound, at=start.at))

    def substituted(self, start: Token, variables: Chain, values: Chain, body: Node) -> Node:
        node = self.substitution(start, variables, values).node
        return node.with_args([*node.args, body])

    def name(self, token: Token) -> Node:
        return Node("id", text=token.text, at=token.at)

    def constant(self, token: Token) -> Node:
        return Node(token.op, at=token.at)

    def big_element(self, token: Token, name: Token) -> Node:
        return Node("big", text=name.text, at=token.at)

    def call(self, token: Token, inside: Chain) -> Node:
        arity = len(OPERATORS[token.op].operands)
        args = inside.listed() if arity > 1 else [inside.tree()]
        if len(args) != arity:
            raise NotationError(f"{token.text} takes {arity} arguments, not {len(args)}", token.at)
        return Node(token.op, tuple(args), at=token.at)

    def brackets(self, inside: Chain) -> Node:
        return inside.tree()

    def comprehension(self, start: Token, variables: Chain, body: Chain) -> Node:
        bound = _names(_unbracketed(variables.listed()))
        return Node("setof", (body.tree(),), bound=bound, at=start.at)

    def variables(self, *tokens: Token) -> tuple[str, ...]:
        return _names([self.name(token) for token in tokens if token.kind == "NAME"])

    def binder(self, token: Token, bound: tuple[str, ...], *parts: Node | Chain) -> Node:
        if len(parts) != (wanted := len(OPERATORS[token.op].operands) or 1):
            form = "(P | E)" if wanted == 2 else "(P)"
            raise NotationError(f"expected {token.text}x.{form}", token.at)
        args = tuple(part.tree() if isinstance(part, Chain) else part for part in parts)
        return Node(token.op, args, bound=bound, at=token.at)

    def number(self, token: Token) -> Node:
        if len(token.text) > MAX_DIGITS:
            raise NotationError(f"a number may have up to {MAX_DIGITS} digits", token.at)
        value = int(token.text, 16 if token.text[:2].lower() == "0x" else 10)
        return Node("number", text=str(value), at=token.at)

    def string(self, token: Token) -> Node:
        return Node("string", text=token.text[1:-1], at=token.at)

    def listing(self, start: Token, inside: Chain | None = None) -> Node:
        op: Op = "extension" if start.kind == "LBRACE" else "sequence"
        return Node(op, tuple(inside.listed() if inside else ()), at=start.at)

    def postfix(self, operand: Node, token: Token) -> Node:
        return Node(token.op, (operand,), at=token.at)

    def application(self, function: Node, argument: Chain) -> Node:
        if function.op == "id" and function.text in ("rec", "struct"):
            return _record(function, argument.listed())
        return Node("apply", (function, argument.tree()), at=function.at)

    def field(self, record: Node, label: Token) -> Node:
        return Node("field", (record,), label.text, at=label.at)

    def image(self, relation: Node, start: Token, argument: Chain) -> Node:
        return Node("image", (relation, argument.tree()), at=start.at)


class _Feed(lark.lexer.Lexer):
    """Hands our tokens to lark; rule files are cut into rules before any is parsed."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        level = 0
        for token in tokens:
            level += NESTING.get(token.kind, 0)
            if token.text == "|-" and level > 0:  # as in %x.(x : S |-x)
                yield lark.Token("_BAR", token)
                token = Token("MINUS", "-", token.at + 1, "minus")
            yield lark.Token(token.kind, token)


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="chain", maybe_placeholders=False, parser="lalr", lexer=_Feed)


def _build(tree: lark.Tree[lark.Token], builder: _Builder) -> Any:
    built: dict[int, Any] = {}
    for branch in tree.iter_subtrees():
        parts = [built[id(c)] if isinstance(c, lark.Tree) else c.value for c in branch.children]
        built[id(branch)] = getattr(builder, branch.data)(*parts)
    return built[id(tree)]


def _check_tokens(tokens: list[Token]) -> None:
    opened: list[Token] = []
    for token in tokens:
        if token.kind == "BAD":
            raise NotationError(complaint(token), token.at)
        if NESTING.get(token.kind) == 1:
            opened.append(token)
            if len(opened) > MAX_DEPTH:
                raise NotationError(f"nested more than {MAX_DEPTH} deep", token.at)
        elif token.kind in NESTING and opened:
            opened.pop()
    if opened:
        raise NotationError(f"this `{opened[-1].text}` is never closed", opened[-1].at)


def check_chains(tokens: list[Token]) -> None:
    """Refuses a chain that is sure to be too deep, before the cost of building it."""
    lengths: list[dict[int, int]] = [{}]  # in each open bracket, by priority
    for before, token in pairwise(tokens):
        if NESTING.get(before.kind) == 1:
            lengths.append({})
        elif before.kind in NESTING and lengths[1:]:
            lengths.pop()
        if token.kind in ("INFIX", "MINUS", "COMMA") and before.kind in ENDS_A_FORMULA:
            priority = 0 if token.kind == "COMMA" else OPERATORS[token.op].priority
            lengths[-1] = {p: n for p, n in lengths[-1].items() if p <= priority}
            if token.kind != "COMMA" and token.op not in _BALANCED:
                lengths[-1][priority] = lengths[-1].get(priority, 0) + 1
                if lengths[-1][priority] > MAX_DEPTH:
                    raise NotationError(f"nested more than {MAX_DEPTH} deep", token.at)


def _too_deep(root: Node) -> Node | None:
    level = [root]
    for _ in range(MAX_DEPTH):
        level = [arg for node in level for arg in node.args]
        if not level:
            return None
    return level[0]


def _with_chains_balanced(node: Node, depth: int = 0) -> Node:
    if depth > _MOST_LEVELS_TO_BALANCE:
        return node
    if node.op not in _BALANCED:
        return node.map(lambda arg: _with_chains_balanced(arg, depth + 1))
    return balanced(node.op, [_with_chains_balanced(n, depth + 1) for n in split(node.op, node)])


def parse_tokens(tokens: list[Token], remarks: list[Remark] | None = None, at: int = 0) -> Node:
    """Reads one formula. `at` places the error if there are no tokens."""
    if not tokens:
        raise NotationError("expected a formula", at)
    _check_tokens(tokens)
    if len(tokens) > MAX_DEPTH:
        check_chains(tokens)
    try:
        tree = _parser().parse(tokens)
    except lark.UnexpectedToken as error:
        if error.token.type == "$END":
            last = tokens[-1]
            raise NotationError(f"expected more after `{last.text}`", last.at) from None
        token = error.token.value
        wanted = "; expected a formula" if {"NAME", "CALL"} <= error.expected else ""
        raise NotationError(f"unexpected `{token.text}`{wanted}", token.at) from None
    node: Node = _build(tree, _Builder([] if remarks is None else remarks)).tree()
    if _too_deep(node) and (deepest := _too_deep(node := _with_chains_balanced(node))):
        raise NotationError(f"nested more than {MAX_DEPTH} deep", deepest.at)
    return node


def parse(text: str, remarks: list[Remark] | None = None) -> Node:
    return parse_tokens(list(tokenize(text)), remarks)


def parse_atelier_b(text: str) -> Node:
    """Reads a formula in which `BIG`, `big` and `choice` are identifiers."""
    return parse_tokens(list(tokenize(text, ATELIER_B)))


def parse_sequent_tokens(
    tokens: list[Token], remarks: list[Remark] | None = None, at: int = 0
) -> tuple[list[Node], Node]:
    """Reads `P`, `|- P` or `H1, H2 |- P`."""
    *before, after = split_tokens(tokens, "TURNSTILE")
    if len(before) > 1:
        second = [token for token in tokens if token.kind == "TURNSTILE"][1]
        raise NotationError("a sequent has one `|-`", second.at)
    at = tokens[-1].at if tokens else at
    runs = split_tokens(before[0], "COMMA") if before and before[0] else []
    return [parse_tokens(run, remarks, at) for run in runs], parse_tokens(after, remarks, at)
