"""Short runs of guards, with text for their jokers on which they often pass."""

from typing import NamedTuple

from hypothesis import strategies as st

from bmeta.strategies.tape import Tape, decoded, fill_blanks

_NUMERALS = ("0", "1", "2", "1", "0", "2147483647", "2147483648")
_NAMES = ("uu", "vv", "ww")
# A dead joker may have left a c, and a guard takes a joker that has no value for its name.
_TERMS = (
    *_NUMERALS, *_NAMES, *_NAMES, "uu + 1", "vv + uu", "1 + 1", '"a"', "uu,vv", "uu$0", "c", "c",
)  # fmt: skip
_VARIABLES = (*_NAMES, "uu", "vv", "uu,vv", "vv,ww")
_PREDICATES = (
    "uu = 0", "vv = 0", "uu = vv", "uu = 0 & vv = 0", "uu = 0 or vv = 0", "ww = 0 & uu = vv",
    "#uu.(uu = vv)", "1 = 0", "vv = 0 & uu = 0 & ww = 0",
)  # fmt: skip
_TEXTS = {"a": _TERMS, "b": _TERMS, "x": _VARIABLES, "y": _VARIABLES, "P": _PREDICATES}
_TEXTS |= {"R": _PREDICATES}
JOKERS = tuple(_TEXTS)
# The goal gives a, b, x, y, P and R their values. The guards may give c, z, N, M, H and Q theirs.
GOAL = "ff(a, b, x, y, bool(P), bool(R))"
_BLANKS = {
    "T": ("a", "b", "a", "b", "c", "0", "1", "x"),
    "V": ("x", "y", "x", "y", "Q", "z", "a", "(x,y)", "?"),
    "A": (
        "a", "b", "P", "R", "x", "y", "c", "N", "H", "(a,P)", "(#x.P)", "(#y.P)", "(#x.#y.R)",
        "(P & #x.R)", "(#z.P)", "(P & R)",
    ),
    "R": ("=", "/=", "<=", "<", ">=", ">"),
    "P": ("P", "R", "N", "c = 0", "a = c", "z = 0", "a = b"),
}  # fmt: skip
# Each group is about one thing that guards can tell.
_GROUPS = (
    (
        "btest({T} {R} {T})", "bnum({T})", "bnot(btest({T} {R} {T}))", "bstring({T})",
        "btest({T} + 1 {R} {T})", "btest({T} {R} {T} & {T} {R} {T})", "bnot(bnum({T}))",
        "bnum(a) & bnum(b)", "bnot(btest({T} {R} {T} & {T} {R} {T}))", "btest(not({T} = {T}))",
        "bnot(btest({T} {R} {T}) & bnum({T}))", "bnot(btest(a {R} b) & btest({T} {R} {T}))",
        "binhyp(c, ({P}))", "binhyp(2, c, ({P}))",
    ),
    (
        r"{V}\{A}", r"{V}\{A}", "bvrb({V})", "blvar({V})", "bfresh({V}, {A}, z)", "binhyp({P})",
        r"bgetallhyp(H) & {V}\H", r"bgethyp(H) & {V}\H", "btest({V} /= {V})", r"bnot({V}\{A})",
        "btest({V} = {V})", r"blvar(Q) & Q\{A}", "bfresh({V}, {A}, {V})",
    ),
    (
        "bsearch({P}, (P & R), M)", "bsearch({P}, (P or R), M)", "bsearch(N, P, M)",
        "bsearch({P}, (P & R), M, (1 = 0))", r"{V}\{A}", r"{V}\(N,M)", "bmatch(x, P, R, c)",
        "bsubfrm({T}, {T}, P, M)", "bsearch(c, (a + b), z)", "bpattern(P, (N & M))",
    ),
    (
        "bnot(bpattern({T}, (c,z)))", "bnot(bpattern({V}, (c,{T})))", "bpattern({T}, {T} + {T})",
        "bpattern({T}, {T})", "bpattern({T}, (c,z))", "bnot(bpattern({T}, (c |-> z)))",
        "binhyp({P})", "band(binhyp({P}), bnum({T}))", "bnot(binhyp({P}))", "bvrb({V})",
        "btest(c = {T}) & binhyp(c = 0)", "btest({T} = {T})", "bpattern(c, a) & binhyp(c = 0)",
        "bpattern(c, z) & binhyp(c = 0)",
    ),
)  # fmt: skip


class GuardTrial(NamedTuple):
    guards: str
    texts: tuple[tuple[str, ...], ...]  # several goals; for each, what its jokers match
    hypotheses: tuple[str, ...]
    around: tuple[str, ...]  # the variables that the goal binds


def _trial(tape: Tape) -> GuardTrial:
    group = tape.pick(_GROUPS)
    templates = (tape.pick(group) for _ in range(tape.pick((1, 2, 2, 3, 3))))
    guards = [fill_blanks(text, lambda blank: tape.pick(_BLANKS[blank])) for text in templates]
    if group is _GROUPS[0] and tape.below(2):  # a failed test tells something of numerals only
        guards[1:] = ["bnum(a) & bnum(b)"]
    hypotheses = tuple(tape.pick(_PREDICATES) for _ in range(1 + tape.below(3)))
    around = tuple(name for name in _NAMES if tape.below(4) == 3)
    texts = tuple(tuple(tape.pick(options) for options in _TEXTS.values()) for _ in range(12))
    return GuardTrial(" & ".join(guards), texts, hypotheses, around)


def guard_trials() -> st.SearchStrategy[GuardTrial]:
    return decoded(_trial, 110)
