"""For each element that has an operator, bmeta's name for each spelling of it.

Version 1.0 says which `-` and `*` it means, by the suffix `i` for integers or `s` for sets. That is
kept, since it spares type inference a guess. Without a suffix they are `minus` and `times`.
"""

from bmeta.atelier.spelling import UNSUPPORTED_CALLS
from bmeta.notation.operators import OPERATORS


def _as_in_text(names: str) -> dict[str, str]:
    return {OPERATORS[name].ascii: name for name in names.split()}


def _on_integers(names: str) -> dict[str, str]:
    return {f"{spelling}i": name for spelling, name in _as_in_text(names).items()}


_ORDERS = "less at_most greater at_least"
_COMPARISONS = "equal not_equal in not_in subset not_subset strict_subset not_strict_subset"
_UNARY = """negate min max card dom ran pow pow1 fin fin1 union_of inter_of seq seq1 iseq iseq1 perm
    inverse identity closure closure1 fnc rel size first last front tail rev conc succ pred"""
_BINARY = """pair minus times add divide mod power interval union inter relations pfun tfun pinj
    tinj psurj tsurj pbij tbij compose parallel direct dom_restrict dom_subtract ran_restrict
    ran_subtract override prj1 prj2 iterate concat prepend append take drop"""

SPELLINGS = {
    "Unary_Pred": _as_in_text("not"),
    "Binary_Pred": _as_in_text("implies iff and or"),
    "Nary_Pred": _as_in_text("and or"),
    "Quantified_Pred": _as_in_text("forall exists"),
    "Exp_Comparison": _as_in_text(_COMPARISONS) | _as_in_text(_ORDERS) | _on_integers(_ORDERS),
    "Unary_Exp": _as_in_text(_UNARY) | {"-i": "negate", "imin": "min", "imax": "max"},
    "Binary_Exp": (
        _as_in_text(_BINARY)
        | _on_integers("add subtract multiply divide power")
        | {"-s": "difference", "*s": "product", ",": "pair", "(": "apply", "[": "image"}
    ),
    "Ternary_Exp": {},
    "Nary_Exp": {"{": "extension", "[": "sequence"},
    "Quantified_Exp": _as_in_text("lambda SIGMA PI UNION INTER") | {"iSIGMA": "SIGMA", "iPI": "PI"},
}

# These are written as identifiers. `BIG` is a word of the paper, and no constant to Atelier B.
CONSTANTS = {name for name, operator in OPERATORS.items() if operator.form == "constant"} - {"BIG"}
REAL_TYPES = ("REAL", "FLOAT")

_ON_REALS = "+r -r *r /r **r <r <=r >r >=r +f -f *f /f <f <=f >f >=f rmin rmax rSIGMA rPI"
LACKING = dict.fromkeys(_ON_REALS.split(), "reals") | UNSUPPORTED_CALLS
