"""For each element that has an operator, bmeta's name for each spelling of it.

Version 1.0 says which `-` and `*` it means, by the suffix `i` for integers or `s` for sets. That is
kept, since it spares type inference a guess. Without a suffix they are `minus` and `times`.
"""

from bmeta.atelier.spelling import UNSUPPORTED_CALLS
from bmeta.notation.operators import ARROWS, OPERATORS, Op


def _as_in_text(*ops: Op, suffix: str = "") -> dict[str, Op]:
    return {OPERATORS[op].ascii + suffix: op for op in ops}


_ORDERS: tuple[Op, ...] = ("less", "at_most", "greater", "at_least")
_COMPARISONS = _as_in_text(
    "equal", "not_equal", "in", "not_in", "subset", "not_subset", "strict_subset",
    "not_strict_subset", *_ORDERS,
)  # fmt: skip
_UNARY = _as_in_text(
    "negate", "min", "max", "card", "dom", "ran", "pow", "pow1", "fin", "fin1", "union_of",
    "inter_of", "seq", "seq1", "iseq", "iseq1", "perm", "inverse", "identity", "closure", "rev",
    "closure1", "fnc", "rel", "size", "first", "last", "front", "tail", "conc", "succ", "pred",
)  # fmt: skip
_BINARY = _as_in_text(
    "pair", "minus", "times", "add", "divide", "mod", "power", "interval", "union", "inter",
    "compose", "parallel", "direct", "dom_restrict", "dom_subtract", "ran_restrict", "ran_subtract",
    "override", "prj1", "prj2", "iterate", "concat", "prepend", "append", "take", "drop", *ARROWS,
)  # fmt: skip
_BINDERS = _as_in_text("lambda", "SIGMA", "PI", "UNION", "INTER")

SPELLINGS: dict[str, dict[str, Op]] = {
    "Unary_Pred": _as_in_text("not"),
    "Binary_Pred": _as_in_text("implies", "iff", "and", "or"),
    "Nary_Pred": _as_in_text("and", "or"),
    "Quantified_Pred": _as_in_text("forall", "exists"),
    "Exp_Comparison": _COMPARISONS | _as_in_text(*_ORDERS, suffix="i"),
    "Unary_Exp": _UNARY | {"-i": "negate", "imin": "min", "imax": "max"},
    "Binary_Exp": (
        _BINARY
        | _as_in_text("add", "subtract", "multiply", "divide", "power", suffix="i")
        | {"-s": "difference", "*s": "product", ",": "pair", "(": "apply", "[": "image"}
    ),
    "Ternary_Exp": {},
    "Nary_Exp": {"{": "extension", "[": "sequence"},
    "Quantified_Exp": _BINDERS | {"iSIGMA": "SIGMA", "iPI": "PI"},
}

# These are written as identifiers. `BIG` is a word of the paper, and no constant to Atelier B.
CONSTANTS = {name for name, operator in OPERATORS.items() if operator.form == "constant"} - {"BIG"}
REAL_TYPES = ("REAL", "FLOAT")

_ON_REALS = "+r -r *r /r **r <r <=r >r >=r +f -f *f /f <f <=f >f >=f rmin rmax rSIGMA rPI"
LACKING = dict.fromkeys(_ON_REALS.split(), "reals") | UNSUPPORTED_CALLS
