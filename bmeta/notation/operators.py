"""The operator table: how each operator is written, how tightly it binds, and its type.

The lexer, parser, printer and type inference all read it. docs/architecture.md says what else a
new operator needs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from bmeta.notation.types import PRED, Type, parse_type

# The names of the operators, so that mypy refuses any other.
Op = Literal[
    "id", "subst", "setof", "meta", "implies", "and", "or", "iff", "not", "forall", "exists",
    "equal", "not_equal", "in", "not_in", "subset", "not_subset", "pair", "product", "pow",
    "choice", "BIG", "big",
    "btrue", "bfalse", "TRUE", "FALSE", "BOOL", "bool", "string", "STRING", "extension",
    "strict_subset", "not_strict_subset", "union", "inter", "difference", "pow1", "fin", "fin1",
    "card", "union_of", "inter_of", "UNION", "INTER",
    "relations", "pfun", "tfun", "pinj", "tinj", "psurj", "tsurj", "pbij", "tbij", "dom", "ran",
    "inverse", "identity", "compose", "parallel", "direct", "image", "dom_restrict", "dom_subtract",
    "ran_restrict", "ran_subtract", "override", "prj1", "prj2", "iterate", "closure", "closure1",
    "fnc", "rel", "apply", "lambda",
    "number", "MAXINT", "MININT", "NAT", "NAT1", "INT", "NATURAL", "NATURAL1", "INTEGER", "succ",
    "pred", "less", "at_most", "greater", "at_least", "interval", "add", "subtract", "multiply",
    "divide", "mod", "power", "negate", "min", "max", "SIGMA", "PI",
    "sequence", "seq", "seq1", "iseq", "iseq1", "perm", "size", "rev", "first", "last", "front",
    "tail", "concat", "prepend", "append", "take", "drop", "conc",
    "rec", "struct", "field", "carrier", "element", "if",
    "minus", "times", "rewrite", "comma", "not_free",
]  # fmt: skip
ATOMIC = 1000


@dataclass(frozen=True)
class Operator:
    name: Op
    form: str  # infix, prefix, postfix, call, constant, binder, or special
    spellings: str  # ASCII first, then Unicode, then any others
    signature: str = ""  # lower-case names are type variables; v is the type of the bound variables
    priority: int = ATOMIC  # as in Atelier B
    defined_if: str = ""  # its well-definedness condition, with a and b for the operands
    readings: tuple[Op, ...] = ()  # if overloaded, the operators that it may stand for

    @property
    def ascii(self) -> str:
        return self.spellings.split()[0]

    @property
    def unicode(self) -> str:
        return self.spellings.split()[:2][-1]

    @cached_property
    def operands(self) -> tuple[Type, ...]:
        written = self.signature.rpartition("->")[0]
        return tuple(parse_type(text) for text in written.split(",") if text)

    @cached_property
    def result(self) -> Type:
        return parse_type(self.signature.rpartition("->")[2])

    @cached_property
    def is_relation(self) -> bool:
        """Tells whether it makes a predicate out of expressions."""
        return self.result == PRED and PRED not in self.operands


_CONNECTIVE = "PRED, PRED -> PRED"
_INCLUSION = "POW(a), POW(a) -> PRED"

_CORE = [
    Operator("id", "special", ""),
    Operator("subst", "special", ""),
    Operator("setof", "special", ""),
    Operator("meta", "special", ""),  # a metavariable, as a function of what it may mention
    Operator("implies", "infix", "=> ⇒ ⟹", _CONNECTIVE, 30),
    Operator("and", "infix", "& ∧", _CONNECTIVE, 40),
    Operator("or", "infix", "or ∨", _CONNECTIVE, 40),
    Operator("iff", "infix", "<=> ⇔ ⟺", _CONNECTIVE, 60),
    Operator("not", "call", "not ¬", "PRED -> PRED"),
    Operator("forall", "binder", "! ∀", "PRED -> PRED"),
    Operator("exists", "binder", "# ∃", "PRED -> PRED"),
    Operator("equal", "infix", "=", "a, a -> PRED", 60),
    Operator("not_equal", "infix", "/= ≠", "a, a -> PRED", 160),
    Operator("in", "infix", ": ∈", "a, POW(a) -> PRED", 60),
    Operator("not_in", "infix", "/: ∉", "a, POW(a) -> PRED", 160),
    Operator("subset", "infix", "<: ⊆", _INCLUSION, 110),
    Operator("not_subset", "infix", "/<: ⊈", _INCLUSION, 110),
    Operator("pair", "infix", "|-> ↦", "a, b -> a * b", 160),
    Operator("product", "infix", "* ×", "POW(a), POW(b) -> POW(a * b)", 190),
    Operator("pow", "call", "POW ℙ", "POW(a) -> POW(POW(a))"),
    Operator("choice", "call", "choice", "POW(a) -> a"),
    Operator("BIG", "constant", "BIG", "POW(BIG)"),
    Operator("big", "special", "big", "BIG"),
]

_SETS = "POW(a), POW(a) -> POW(a)"
_SUBSETS = "POW(a) -> POW(POW(a))"
_R = "POW(a * b)"
_ENDO = "POW(a * a)"
_SEQ = "POW(INTEGER * a)"
_INTEGERS = "POW(INTEGER)"
_ARITHMETIC = "INTEGER, INTEGER -> INTEGER"
_ORDER = "INTEGER, INTEGER -> PRED"
_NOT_EMPTY = "sequence(a) & a /= {}"
_WITHIN = "sequence(a) & b : 0..size(a)"
_BOTH_SEQUENCES = "sequence(a) & sequence(b)"
_OF_SEQUENCES = "sequence(a) & !s.(s : ran(a) => sequence(s))"
_BOUNDED_BELOW = "a /= {} & #m.(!x.(x : a => m <= x))"
_BOUNDED_ABOVE = "a /= {} & #m.(!x.(x : a => x <= m))"

_SET_THEORY = [
    Operator("btrue", "constant", "btrue ⊤", "PRED"),
    Operator("bfalse", "constant", "bfalse ⊥", "PRED"),
    Operator("TRUE", "constant", "TRUE", "BOOL"),
    Operator("FALSE", "constant", "FALSE", "BOOL"),
    Operator("BOOL", "constant", "BOOL", "POW(BOOL)"),
    Operator("bool", "call", "bool", "PRED -> BOOL"),
    Operator("string", "special", "", "STRING"),
    Operator("STRING", "constant", "STRING", "POW(STRING)"),
    Operator("extension", "special", "", "a -> POW(a)"),
    Operator("strict_subset", "infix", "<<: ⊂ ⊊", _INCLUSION, 110),
    Operator("not_strict_subset", "infix", "/<<: ⊄", _INCLUSION, 110),
    Operator("union", "infix", "\\/ ∪", _SETS, 160),
    Operator("inter", "infix", "/\\ ∩", _SETS, 160),
    Operator("difference", "infix", "- − ∖", _SETS, 180),
    Operator("pow1", "call", "POW1 ℙ1 ℙ₁", _SUBSETS),
    Operator("fin", "call", "FIN 𝔽", _SUBSETS),
    Operator("fin1", "call", "FIN1 𝔽1 𝔽₁", _SUBSETS),
    Operator("card", "call", "card", "POW(a) -> INTEGER", defined_if="finite(a)"),
    Operator("union_of", "call", "union", "POW(POW(a)) -> POW(a)"),
    Operator("inter_of", "call", "inter", "POW(POW(a)) -> POW(a)", defined_if="a /= {}"),
    # In the condition of a binder, a is the set of its variables' values.
    Operator("UNION", "binder", "UNION ⋃", "PRED, POW(a) -> POW(a)"),
    Operator("INTER", "binder", "INTER ⋂", "PRED, POW(a) -> POW(a)", defined_if="a /= {}"),
]

ARROWS: dict[Op, str] = {
    "relations": "<-> ↔", "pfun": "+-> ⇸", "tfun": "--> →", "pinj": ">+> ⤔", "tinj": ">-> ↣",
    "psurj": "+->> ⤀", "tsurj": "-->> ↠", "pbij": ">+>> ⤗", "tbij": ">->> ⤖",
}  # fmt: skip

_RELATIONS = [
    *(
        Operator(name, "infix", s, f"POW(a), POW(b) -> POW({_R})", 125)
        for name, s in ARROWS.items()
    ),
    Operator("dom", "call", "dom", f"{_R} -> POW(a)"),
    Operator("ran", "call", "ran", f"{_R} -> POW(b)"),
    Operator("inverse", "postfix", "~ ⁻¹ ∼", f"{_R} -> POW(b * a)"),
    Operator("identity", "call", "id", f"POW(a) -> {_ENDO}"),
    Operator("compose", "infix", ";", f"{_R}, POW(b * c) -> POW(a * c)", 20),
    Operator("parallel", "infix", "|| ∥ ‖", f"{_R}, POW(c * d) -> POW((a * c) * (b * d))", 20),
    Operator("direct", "infix", ">< ⊗", f"{_R}, POW(a * c) -> POW(a * (b * c))", 160),
    Operator("image", "special", "", f"{_R}, POW(a) -> POW(b)"),
    Operator("dom_restrict", "infix", "<| ◁", f"POW(a), {_R} -> {_R}", 160),
    Operator("dom_subtract", "infix", "<<| ⩤", f"POW(a), {_R} -> {_R}", 160),
    Operator("ran_restrict", "infix", "|> ▷", f"{_R}, POW(b) -> {_R}", 160),
    Operator("ran_subtract", "infix", "|>> ⩥", f"{_R}, POW(b) -> {_R}", 160),
    Operator("override", "infix", "<+ ⊕ \ue103", f"{_R}, {_R} -> {_R}", 160),
    Operator("prj1", "call", "prj1", "POW(a), POW(b) -> POW((a * b) * a)"),
    Operator("prj2", "call", "prj2", "POW(a), POW(b) -> POW((a * b) * b)"),
    Operator("iterate", "call", "iterate", f"{_ENDO}, INTEGER -> {_ENDO}", defined_if="b >= 0"),
    Operator("closure", "call", "closure", f"{_ENDO} -> {_ENDO}"),
    Operator("closure1", "call", "closure1", f"{_ENDO} -> {_ENDO}"),
    Operator("fnc", "call", "fnc", f"{_R} -> POW(a * POW(b))"),
    Operator("rel", "call", "rel", f"POW(a * POW(b)) -> {_R}", defined_if="function(a)"),
    Operator("apply", "special", "", f"{_R}, a -> b", defined_if="function(a) & b : dom(a)"),
    Operator("lambda", "binder", "% λ", "PRED, a -> POW(v * a)"),
]

_NUMBERS = [
    Operator("number", "special", "", "INTEGER"),
    *(Operator(name, "constant", name, "INTEGER") for name in ("MAXINT", "MININT")),
    *(Operator(name, "constant", name, _INTEGERS) for name in ("NAT", "NAT1", "INT")),
    Operator("NATURAL", "constant", "NATURAL ℕ", _INTEGERS),
    Operator("NATURAL1", "constant", "NATURAL1 ℕ1 ℕ₁", _INTEGERS),
    Operator("INTEGER", "constant", "INTEGER ℤ", _INTEGERS),
    *(Operator(name, "constant", name, "POW(INTEGER * INTEGER)") for name in ("succ", "pred")),
    Operator("less", "infix", "<", _ORDER, 160),
    Operator("at_most", "infix", "<= ≤", _ORDER, 160),
    Operator("greater", "infix", ">", _ORDER, 160),
    Operator("at_least", "infix", ">= ≥", _ORDER, 160),
    Operator("interval", "infix", ".. ‥", f"INTEGER, INTEGER -> {_INTEGERS}", 170),
    Operator("add", "infix", "+", _ARITHMETIC, 180),
    Operator("subtract", "infix", "- −", _ARITHMETIC, 180),
    Operator("multiply", "infix", "* ∗", _ARITHMETIC, 190),
    Operator("divide", "infix", "/ ÷", _ARITHMETIC, 190, "b /= 0"),
    Operator("mod", "infix", "mod", _ARITHMETIC, 190, "a >= 0 & b > 0"),
    Operator("power", "infix", "**", _ARITHMETIC, 200, "b >= 0"),
    Operator("negate", "prefix", "- −", "INTEGER -> INTEGER", 210),
    Operator("min", "call", "min", f"{_INTEGERS} -> INTEGER", defined_if=_BOUNDED_BELOW),
    Operator("max", "call", "max", f"{_INTEGERS} -> INTEGER", defined_if=_BOUNDED_ABOVE),
    Operator("SIGMA", "binder", "SIGMA Σ ∑", "PRED, INTEGER -> INTEGER", defined_if="finite(a)"),
    Operator("PI", "binder", "PI Π ∏", "PRED, INTEGER -> INTEGER", defined_if="finite(a)"),
]

_SEQUENCES = [
    Operator("sequence", "special", "", f"a -> {_SEQ}"),
    *(
        Operator(name, "call", name, f"POW(a) -> POW({_SEQ})")
        for name in ("seq", "seq1", "iseq", "iseq1")
    ),
    Operator("perm", "call", "perm", f"POW(a) -> POW({_SEQ})", defined_if="finite(a)"),
    Operator("size", "call", "size", f"{_SEQ} -> INTEGER", defined_if="sequence(a)"),
    Operator("rev", "call", "rev", f"{_SEQ} -> {_SEQ}", defined_if="sequence(a)"),
    Operator("first", "call", "first", f"{_SEQ} -> a", defined_if=_NOT_EMPTY),
    Operator("last", "call", "last", f"{_SEQ} -> a", defined_if=_NOT_EMPTY),
    Operator("front", "call", "front", f"{_SEQ} -> {_SEQ}", defined_if=_NOT_EMPTY),
    Operator("tail", "call", "tail", f"{_SEQ} -> {_SEQ}", defined_if=_NOT_EMPTY),
    Operator("concat", "infix", "^ ⌢ ⁀", f"{_SEQ}, {_SEQ} -> {_SEQ}", 160, _BOTH_SEQUENCES),
    Operator("prepend", "infix", "->", f"a, {_SEQ} -> {_SEQ}", 160, "sequence(b)"),
    Operator("append", "infix", "<- ←", f"{_SEQ}, a -> {_SEQ}", 160, "sequence(a)"),
    Operator("take", "infix", "/|\\ ↑", f"{_SEQ}, INTEGER -> {_SEQ}", 160, _WITHIN),
    Operator("drop", "infix", "\\|/ ↓", f"{_SEQ}, INTEGER -> {_SEQ}", 160, _WITHIN),
    Operator("conc", "call", "conc", f"POW(INTEGER * {_SEQ}) -> {_SEQ}", defined_if=_OF_SEQUENCES),
]

RECORDS: tuple[Op, ...] = ("rec", "struct", "field")
# No text gives these: the whole of a type, an element of an enumeration, and a choice of two terms.
UNWRITTEN: tuple[Op, ...] = ("carrier", "element", "if")
_WITH_THEIR_OWN_TYPING = [Operator(name, "special", "") for name in (*RECORDS, *UNWRITTEN)]

# Typing or the reading of a rule turns these into others, so no oracle meets them. They come last,
# since the lexer gives a spelling to the last operator that has it.
UNTYPED_ONLY = [
    Operator("minus", "infix", "- −", "a, a -> a", 180, readings=("subtract", "difference")),
    Operator("times", "infix", "* × ∗", "a, b -> c", 190, readings=("multiply", "product")),
    Operator("rewrite", "infix", "==", _CONNECTIVE, 50, readings=("equal", "iff")),
    Operator("comma", "infix", ",", "a, b -> a * b", 115),  # a pair that is text to Atelier B
    Operator("not_free", "infix", "\\", "a, b -> PRED", 160),
]

OPERATORS: dict[Op, Operator] = {
    operator.name: operator
    for group in (_CORE, _SET_THEORY, _RELATIONS, _NUMBERS, _SEQUENCES, _WITH_THEIR_OWN_TYPING)
    for operator in group
} | {operator.name: operator for operator in UNTYPED_ONLY}
