"""What one element of a formula stands for: its operands, and how their trees make its own."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from bmeta.atelier.records.elements import Element
from bmeta.atelier.records.files import Damage, quoted
from bmeta.atelier.records.spellings import CONSTANTS, LACKING, REAL_TYPES, SPELLINGS
from bmeta.atelier.records.type_table import TypeTable
from bmeta.atelier.spelling import Unsupported
from bmeta.notation.operators import Op
from bmeta.notation.parser import MAX_DIGITS
from bmeta.notation.syntax import Node, balanced, identifier, join, make

_LONGEST_UNBALANCED = 32
_ARITIES = {"Unary_Pred": 1, "Unary_Exp": 1, "Binary_Pred": 2, "Binary_Exp": 2, "Exp_Comparison": 2}
_OF_NO_OPERANDS: dict[Op, Op] = {"and": "btrue", "or": "bfalse"}
_NAME = re.compile(r"[^\W\d][\w.$]*")


class Recipe(NamedTuple):
    operands: Sequence[Element]
    build: Callable[[list[Node]], Node]
    bound: tuple[str, ...] = ()


def checked_name(name: str, element: Element) -> str:
    if not _NAME.fullmatch(name):
        raise Damage(f"{quoted(name)} is not a name", element.line)
    return name


def name_of(element: Element) -> str:
    """Returns an identifier's name with its renaming prefix and its suffix, as in `a.x$1`."""
    if element.tag != "Id":
        raise Damage(f"expected an identifier, and not {quoted(element.tag)}", element.line)
    name = element.attribute("value")
    if (instance := element.attributes.get("instance")) and not name.startswith(f"{instance}."):
        name = f"{instance}.{name}"
    if suffix := element.attributes.get("suffix"):
        name = f"{name}${suffix}"
    return checked_name(name, element)


def elements_of(declaration: Element) -> tuple[str, ...]:
    """Returns the elements of a `Set`. A deferred one has none."""
    return tuple(map(name_of, declaration.inside("Enumerated_Values")))


def carrier_of(declaration: Element) -> Element:
    """Returns the name of a `Set`, or the value that was put for it."""
    found = [child for child in declaration.children if child.tag != "Enumerated_Values"]
    if len(found) != 1:
        raise Damage(f"`Set` names {len(found)} sets, and not 1", declaration.line)
    return found[0]


def chain(op: Op, nodes: list[Node]) -> Node:
    """Groups to the left as the parser does, unless that would be deep."""
    if not nodes:
        return Node(_OF_NO_OPERANDS[op])
    return join(op, nodes) if len(nodes) <= _LONGEST_UNBALANCED else balanced(op, nodes)


def _leaf(node: Node) -> Recipe:
    return Recipe((), lambda _: node)


def _plain(op: Op, operands: Sequence[Element], text: str = "") -> Recipe:
    return Recipe(operands, lambda args: Node(op, tuple(args), text))


def _operator(element: Element) -> Op:
    spelling = element.attribute("type" if element.tag.startswith("Quantified") else "op")
    if spelling not in SPELLINGS[element.tag]:
        raise Unsupported(f"{LACKING.get(spelling, 'this operator')} ({quoted(spelling)})")
    return SPELLINGS[element.tag][spelling]


def _identifier(element: Element) -> Node:
    name = name_of(element)
    if name in REAL_TYPES:
        raise Unsupported(f"reals (`{name}`)")
    return Node(name) if name in CONSTANTS else identifier(name)


def _integer(element: Element) -> Node:
    written = element.attribute("value")
    if not re.fullmatch("[+-]?[0-9]+", written):
        raise Damage(f"{quoted(written)} is not an integer", element.line)
    digits = written.lstrip("+-0") or "0"
    if len(digits) > MAX_DIGITS:
        raise Unsupported(f"numbers of more than {MAX_DIGITS} digits")
    number = Node("number", text=digits)
    return make("negate", number) if written.startswith("-") else number


def _boolean(element: Element) -> Node:
    if (value := element.attribute("value")) not in ("TRUE", "FALSE"):
        raise Damage(f"{quoted(value)} is neither TRUE nor FALSE", element.line)
    return Node("TRUE" if value == "TRUE" else "FALSE")


def _left_spine(element: Element) -> list[Element]:
    """Returns the operands of `((a & b) & c) & d`."""
    key, operands = (element.tag, element.attribute("op")), []
    while (element.tag, element.attributes.get("op")) == key:
        element, right = element.exactly(2)
        operands.append(right)
    return [element, *reversed(operands)]


def _operation(element: Element) -> Recipe:
    op = _operator(element)
    operands = element.exactly(_ARITIES[element.tag])
    if op in ("and", "or", "union"):
        return Recipe(_left_spine(element), partial(chain, op))
    if op in ("succ", "pred"):
        return Recipe(operands, lambda args: make("apply", Node(op), *args))
    return _plain(op, operands)


def _binder(op: Op, element: Element, *parts: str) -> Recipe:
    bound = tuple(map(name_of, element.one("Variables").children))
    operands = [element.one(part).exactly(1)[0] for part in parts]
    if op in ("forall", "exists"):
        bound = tuple(dict.fromkeys(bound))
        if not bound:
            return Recipe(operands, lambda args: args[0])
    if not bound or len(set(bound)) < len(bound):
        raise Damage(f"`{element.tag}` needs variables, all different", element.line)
    return Recipe(operands, lambda args: Node(op, tuple(args), bound=bound), bound)


def _label(element: Element) -> str:
    return checked_name(element.attribute("label"), element)


def _record(op: Op, element: Element) -> Recipe:
    element.allow_only("Record_Item")
    if not all(item.attributes.get("label") for item in element.children):
        raise Unsupported("records without labels")
    labels = [_label(item) for item in element.children]
    if not labels or len(set(labels)) < len(labels):
        raise Damage(f"`{element.tag}` needs fields, all different", element.line)
    return _plain(op, [item.exactly(1)[0] for item in element.children], ",".join(labels))


def _record_update(element: Element, types: TypeTable) -> Recipe:
    """Reads an update as `rec(a : r'a, b : new)`, since bmeta has no operator for it."""
    operands, changed = element.exactly(2), _label(element)
    recorded = types.of(element).labels or types.of(operands[0]).labels

    def build(args: list[Node]) -> Node:
        record, value = args
        labels = record.text.split(",") if record.op == "rec" else recorded
        types.charge_for_copying(labels, element)
        if changed not in labels:
            raise Unsupported("the update of a record whose fields are not recorded")
        if record.op == "rec":
            fields = dict(zip(labels, record.args, strict=True))
        else:
            fields = {checked_name(f, element): Node("field", (record,), f) for f in labels}
        fields[changed] = value
        return Node("rec", tuple(fields.values()), ",".join(fields))

    return Recipe(operands, build)


def _declaration(element: Element) -> Recipe:
    """Reads a `Set` that stands for a predicate, as it does in the goals of older files."""

    def build(args: list[Node]) -> Node:
        carrier, *members = args
        if not members:
            return make("in", carrier, make("fin1", carrier))
        size = make("equal", make("card", carrier), Node("number", text=str(len(members))))
        return make("and", make("equal", carrier, make("extension", *members)), size)

    return Recipe([carrier_of(element), *element.inside("Enumerated_Values")], build)


def recipe_for(element: Element, types: TypeTable) -> Recipe:
    """Says how to read an element. Raises `Unsupported`, as the recipe's `build` may."""
    match element.tag:
        case "Id":
            return _leaf(_identifier(element))
        case "Integer_Literal":
            return _leaf(_integer(element))
        case "Boolean_Literal":
            return _leaf(_boolean(element))
        case "STRING_Literal":
            return _leaf(Node("string", text=element.attribute("value")))
        case "Real_Literal":
            raise Unsupported(f"reals ({quoted(element.attribute('value'))})")
        case "EmptySet":
            return _leaf(Node("extension"))
        case "EmptySeq":
            return _leaf(Node("sequence"))
        case "Boolean_Exp":
            return _plain("bool", element.exactly(1))
        case "Unary_Pred" | "Binary_Pred" | "Exp_Comparison" | "Unary_Exp" | "Binary_Exp":
            return _operation(element)
        case "Nary_Exp" | "Ternary_Exp":
            return _plain(_operator(element), element.children)
        case "Nary_Pred":
            return Recipe(element.children, partial(chain, _operator(element)))
        case "Quantified_Pred":
            return _binder(_operator(element), element, "Body")
        case "Quantified_Set":
            return _binder("setof", element, "Body")
        case "Quantified_Exp":
            return _binder(_operator(element), element, "Pred", "Body")
        case "Record":
            return _record("rec", element)
        case "Struct":
            return _record("struct", element)
        case "Record_Field_Access":
            return _plain("field", element.exactly(1), _label(element))
        case "Record_Update":
            return _record_update(element, types)
        case "Set":
            return _declaration(element)
    raise Unsupported(f"this element ({quoted(element.tag)})")
