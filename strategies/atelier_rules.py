"""Atelier B rules with every guard, in any order, and text for their jokers to match.

A rule of random parts is almost always false, and so tests little. Most of these start from a law
and what makes it safe to apply. Each need may then be dropped or met in another way, other guards
are mixed in, and the order may change.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hypothesis import strategies as st

from bmeta.strategies.tape import Tape, decoded, fill_blanks


class Law(NamedTuple):
    facts: str  # predicates that it assumes, separated by `;`
    guards: str  # likewise, the guards that make it safe
    consequent: str


# a, b, c, d are numbers or elements; S, T sets; P, R, N predicates; x, y variables; f a relation.
_TABLE = r"""
                          | x\P                       | !x.(P) == P
                          | x\a                       | #x.(x = a & P) == [x := a]P
                          | x\S                       | SET(x).(x : S) == S
                          | x\R                       | #x.(P & R) == (#x.P & R)
                          | y\P                       | !x.P == !y.[x := y]P
                          |                           | !x.!y.P == !y.!x.P
                          | x\y; x\b; y\a             | [x := a][y := b]P == [y := b][x := a]P
                          | x\f; y\f; x\y             | {y | #x.(x : {y} <| f)} == dom(f)
                          | x\y; x\f; y\f             | #x.#y.(x |-> y : f) == not(f = {})
                          | x\P; y\P; x\y; x\R        | !x.#y.(x = y or R) == btrue
                          | btest(x = y)              | (#x.P & #y.P) == #x.P
                          | bfresh(x, (S,T), y)       | S <: T == !y.(y : S => y : T)
a = b                     | blvar(Q); Q\a; Q\b        | bool(a = c) == bool(b = c)
a = 0                     | blvar(Q); Q\a             | a + b == b
a = 0                     | blvar(?)                  | a + b == b
a = 0                     | bgetallhyp(H); blvar(Q); Q\H | a * b == a
a = 0                     | btest(a = b); blvar(Q); Q\b | b + c == c
x$0 = 0                   | blvar(Q); Q\x$0           | x$0 + b == b
x = a                     | blvar(Q); Q\x; Q\a        | P == [x := a]P
P                         | blvar(Q); Q\P             | (P or R) == btrue
P                         | blvar(Q); Q\P; x\P        | #x.(P & R) == #x.R
!x.P                      | blvar(Q); Q\(#x.P)        | P == btrue
S <: T                    | blvar(Q); Q\(S,T)         | S /\ T == S
P                         | x\P                       | !x.(P or R)
(x : S => x : T)          | bgetallhyp(H); x\H; x\(S,T) | S <: T
P                         | bgethyp(H); x\H           | !x.P
!x.(x : S => P); a : S    | x\S                       | [x := a]P
!x.(x < cc => x < a)      | bvrb(x); x\(a,cc)         | cc + x <= a + x
a <= b; b <= c            |                           | a <= c
a <= b                    |                           | a < b + 1
a < b                     |                           | not(b <= a)
not(a = b)                |                           | {a} /\ {b} = {}
0 <= a                    |                           | a : NATURAL
not(a : S)                |                           | S - {a} = S
                          | bnum(a)                   | max({a, 0}) == a
                          | bnum(a); bnum(b); btest(a /= b) | {a} /\ {b} == {}
                          | bnum(a); bnum(b); bnot(btest(a <= b)) | b + 1 <= a
                          | bstring(a)                | a : STRING
                          | bvrb(x); bvrb(y); btest(x /= y) | [x := a]y == y
                          | bnot(bpattern(a, (u,v)))  | size([a]) == 1
                          | bvrb(x); bnot(bpattern(x, (u,v))) | size([x]) == 1
                          | bnot(bpattern(a, (u,v)))  | [a]1 == a
                          | bnot(bpattern(x, (u,v)))  | !x.(size([x]) = 1)
                          |                           | last([a, b]) == b
a : S                     |                           | [a] : seq(S)
                          | bpattern(S, T \/ {a})     | a : S
                          | bsearch(P, (R & N), M)    | (R & N) == (M & P)
P                         | bsearch(P, (R or N), M)   | R or N
!x.(N => P)               | bmatch(x, P, R, c); [x := c]N | R
a = b                     | bsubfrm(a, b, P, R); R    | P
a : INTEGER               | blvar(Q); Q\a             | a - a == 0
S <: T                    | blvar(Q); Q\S             | S - S == {}
a : INTEGER               | blvar(Q); Q\a             | (a = b) == (a <= b & b <= a)
a = b + c                 |                           | a - b = c
S : FIN(T); card(S) <= a  |                           | card(S /\ T) <= a
S : FIN(T); 0 <= card(S)  |                           | S : FIN(S)
not(b = 0); a / b = c     |                           | a / b + b /= c
not(b = 0); b / b = 1     |                           | not(b * 2 = 0)
not(b = 0)                | blvar(Q); Q\b             | 0 * b == 0 / b
f : S +-> T; a : dom(f); f(a) = b |                   | a |-> b : f
f : S +-> T; a |-> b : f  |                           | f(a) = b
not(S = {}); not(T = {})  | blvar(Q); Q\(S,T)         | min(S \/ T) == min({min(S), min(T)})
"""
LAWS = [
    Law(*map(str.strip, re.split(r" \| ", line, maxsplit=2))) for line in _TABLE.splitlines()[1:]
]

_ATTEMPT = "bguard(attempt_to_prove: a_t_t_e_m_p_t__t_o__p_r_o_v_e(({}) | Curr))"
WAYS_TO_ASSUME = (
    "binhyp({})", "({})", "binhyp(n, ({}))", _ATTEMPT, "btest({})",
    "band(binhyp({}), bnot(bnum(d)))", "bnot(bnot(binhyp({})))", "bnot(binhyp(not({})))",
    "bnot(btest(not({})))",
)  # fmt: skip
_TERMS = ("a", "b", "c", "0", "1", "x", "d", "x$0")
_ANY = ("a", "b", "P", "R", "S", "T", "x", "y", "H", "(a,b)", "(#x.P)", "(#y.P)", "(#x.R)", "f")
_VARIABLES = ("x", "y", "Q", "a", "?", "(x,y)")
_RELATIONS = ("=", "/=", "<=", "<", ">=", ">")
_PREDICATES = (
    "P", "R", "a = b", "a = 0", "b = c", "a : S", "S <: T", "a <= b", "x : S", "x = a", "!x.P",
    "not(a = b)", "(P & R)", "b / a = c", "card(S) = a", "d = a",
)  # fmt: skip
# T is a term, A anything, V variables, R a relation, P a predicate and G another guard.
GUARDS = (
    r"{V}\{A}", "binhyp({P})", "btest({T} {R} {T})", "bnum({T})", "bvrb({V})", "blvar({V})",
    "bnot({G})", "band({G}, {G})", "bgetallhyp(H)", "bgethyp(H)", "bstring({T})",
    "bpattern({A}, {A})", "bpattern({T}, {T} + {T})", "bpattern({T}, (u,v))",
    "bpattern(P, (N & M))", "bfresh({V}, {A}, y)", "bsearch(({P}), (P & R), M)",
    "bsearch(({P}), P, M)", r"bsearch({a}, (S \/ T), U)", "bsearch(a, (b + c), d, 0)",
    "bmatch(x, P, R, {T})", "bsubfrm({T}, {T}, P, M)", "bsubfrm({T}, {T}, P, (M,Q))",
    "binhyp(n, ({P}))", "binhyp(2, n, ({P}))", "binhyp(k.o.n)",
    "bguard(Fast_Prove_Order: {T} <= {T})", "bguard(Fast_Prove_Difference: not({T} = {T}))",
    "bguard(Fast_Prove_Positif: {T})", "bguard(Fast_Prove_Num: {T})",
    "bguard(Fast_Prove_Distinction: not({T} : S))", _ATTEMPT.replace("{}", "{P}"),
    'bcall(WRITE: bwritef("%", {T}))', "bcall1(BackwardRule(Generated.1))", r"blvar(Q) & Q\{A}",
)  # fmt: skip
_BLANKS = {"T": _TERMS, "A": _ANY, "V": _VARIABLES, "R": _RELATIONS, "P": _PREDICATES}


def _guard(tape: Tape, depth: int = 2) -> str:
    def fill(blank: str) -> str:
        if blank == "G":
            return _guard(tape, depth - 1) if depth else "bnum(a)"
        return tape.pick(_BLANKS[blank])

    return fill_blanks(tape.pick(GUARDS), fill)


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def needs_of(law: Law, way: str = WAYS_TO_ASSUME[0]) -> list[str]:
    return [*map(way.format, _parts(law.facts)), *_parts(law.guards)]


def rule_text(antecedents: list[str], consequent: str) -> str:
    return f"{' & '.join(antecedents or ['btrue'])} => ({consequent})"


def weakened_laws() -> Iterator[str]:
    """Yields each law without one of its needs, with its facts met otherwise, and reordered."""
    for law in LAWS:
        needs = needs_of(law)
        variants = [needs[:n] + needs[n + 1 :] for n in range(len(needs))]
        variants += [needs[::-1], needs[1:] + needs[:1]]
        if law.facts:
            as_subgoals = needs_of(law, WAYS_TO_ASSUME[1])
            variants += [as_subgoals[1:], needs_of(law, "btest({})")]
        for antecedents in dict.fromkeys(map(tuple, variants)):
            yield rule_text(list(antecedents), law.consequent)


def atelier_rule(tape: Tape) -> tuple[str, bool]:
    """Returns the text of a rule, and whether it is a forward rule."""
    law = tape.pick(LAWS)
    # The usual ways twice as often as the others.
    ways = (*WAYS_TO_ASSUME[:2] * 3, *WAYS_TO_ASSUME)
    needs = [tape.pick(ways).format(fact) for fact in _parts(law.facts)] + _parts(law.guards)
    antecedents = [need for need in needs if tape.below(5) < 4]
    for _ in range(tape.pick((0, 1, 1, 2, 3))):
        antecedents.insert(len(antecedents) - tape.below(len(antecedents) + 1), _guard(tape))
    for _ in range(tape.pick((0, 0, 1, 2)) if antecedents else 0):
        antecedents.insert(tape.below(len(antecedents)), antecedents.pop())
    consequent = law.consequent
    if tape.below(8) == 7:
        other = tape.pick((*_PREDICATES, *(f"({p}) == btrue" for p in _PREDICATES)))
        consequent = tape.pick((other, tape.pick(LAWS).consequent))
    return rule_text(antecedents, consequent), tape.below(5) == 4


def atelier_rules() -> st.SearchStrategy[tuple[str, bool]]:
    return decoded(atelier_rule, 48)


_NAMES = ("uu", "vv", "ww")
_TEXTS = {
    "abcdnuv": (*_NAMES, *_NAMES, "0", "1", "2", "uu + 1", "bool(uu = vv)", "ss", "uu$0", '"a"'),
    "STU": ("ss", "tt", "{uu}", "{vv}", r"ss \/ {uu}", "ss - {vv}", "uu"),
    "PRNM": (
        "uu = vv", "uu : ss", "vv : ss", "vv : tt", "ww = 0", "uu |-> vv : rr",
        "uu : ss & vv : tt", "uu = 0 or vv : ss",
    ),
    "f": ("rr", "{uu |-> vv}", "{uu} <| rr"),
    "xyQko": (*_NAMES, "uu", "vv", "uu,vv", "vv,uu", "vv,ww"),
}  # fmt: skip


def joker_texts(tape: Tape) -> tuple[dict[str, str], tuple[str, ...]]:
    """Returns what each joker matches, and the variables that the goal binds around a rewrite."""
    texts = {joker: tape.pick(options) for jokers, options in _TEXTS.items() for joker in jokers}
    return texts, tuple(name for name in (*_NAMES, "uu$0", "ss") if tape.below(3) == 2)
