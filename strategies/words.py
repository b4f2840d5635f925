"""B text about two-bit words, tables, records and an enumerated set: what unfolding is for.

Its names are `w` (a word), `n` (a number), `c` (one of LAMP, which is {off, dim, lit}) and `m`
(a memory, from numbers to words).
"""

import re
from collections.abc import Sequence

from hypothesis import strategies as st

from bmeta.strategies.tape import Tape, decoded

# Each blank is filled from its own row. The first choices end the recursion.
_ROWS = {
    "N": "n;0;1;2;3;-1;W(N);W(1) + 2 * W(2);(N) mod 4;(N) mod 4 / 2;(N) mod 3 / 1;(N) / 2;N - 1;"
    "(F)(N);(G)(W);card(S);size(W);{off |-> 0, dim |-> 1, lit |-> 1}(C);rec(yy : N, xx : C)'yy;"
    "{TRUE |-> 1, FALSE |-> 0}(bool(P));card(F)",
    "W": "w;[0, 1];[1, 1];m(N);[N, N];(H)(N);(w <+ {N |-> 1});([1, 0] <+ {2 |-> N});"
    "(%i.(i : 1..2 | 1 - W(i)));{2 |-> N, 1 |-> 0}",
    "C": "c;off;lit;{0 |-> off, 1 |-> dim}(N);rec(yy : N, xx : C)'xx",
    "S": "0..3;{0, 1};1..2;{0, 2};0..2;-1..1;ran(F);dom(F);ran(G);dom(H);(S \\/ S);(S - S);"
    "(S /\\ S);{n | n : 0..3 & P};{N, N};0..N",
    "V": "(1..2 --> {0, 1});(1..2 --> {0, 1});({1, 2} --> 0..2);(1..2 >-> {0, 1});ran(H);dom(G)",
    "F": "%n.(n : 0..3 | 3 - n);{0 |-> 1, 1 |-> 0};%n.(n : S | N);%n.(n : 0..3 & P | N);"
    "%n.(n >= 0 & 4 > n | N);%n.(n < 3 & n > -1 or n = 3 | N);(F \\/ F);(F <+ F);(F)~;((S) * {N});"
    "{N |-> N, N |-> N};(%n.(n : 0..1 | N) \\/ %n.(n : 2..3 | N))",
    "G": "%w.(w : 1..2 --> {0, 1} | w(1) + 2 * w(2));%w.(w : V | N);(H)~;"
    "%w.(w : 1..2 +-> {0, 1} & dom(w) = 1..2 | N);%w.(w : 1..2 +-> {0, 1} | card(w))",
    "H": "%n.(n : 0..3 | [n mod 2, n / 2]);%n.(n : S | W);(G)~",
    "A": "-->;+->;>->;>+>;-->>;+->>;>->>;<->",
    "P": "n = 1;N = N;N <= N;N : S;N /: S;W = W;W : V;C = C;C /= dim;S = S;S <: S;F = F;G = G;"
    "F : S A S;F : S A S;G : V A S;H : S A V;N |-> N : F;W : seq(S);W : seq1(S);F : FIN(F);"
    "(P & P);(P or P);(P => P);not(P);((P) <=> btrue);!n.(n : S => P);#n.(n : S & P);"
    "!w.(w : V => P);#w.(w : V & P);!c.(c : LAMP => P);#n.(n = N & P);#n.(n = 2 & P);[n := N](P);"
    "rec(xx : C, yy : N) : struct(yy : S, xx : {off, lit});card(V) = 4;"
    "%c.(c : LAMP | N) : LAMP A S;ran(%(n,c).(n : S & c : LAMP | N)) = S",
}  # fmt: skip
_CHOICES = {blank: row.split(";") for blank, row in _ROWS.items()}
_BLANK = re.compile(rf"\b[{''.join(_ROWS)}]\b")
_PLAIN = {blank: [c for c in row if not _BLANK.search(c)] for blank, row in _CHOICES.items()}


def _text(tape: Tape, blank: str, depth: int) -> str:
    chosen = tape.pick(_CHOICES[blank] if depth > 0 and tape.below(4) else _PLAIN[blank])
    filled = _BLANK.sub(lambda inner: _text(tape, inner[0], depth - 1), chosen)
    return f"({filled})" if blank in "NS" else filled


def word_claims(depth: int = 2, forms: Sequence[str] = _CHOICES["P"]) -> st.SearchStrategy[str]:
    def decode(tape: Tape) -> str:
        return _BLANK.sub(lambda inner: _text(tape, inner[0], depth), tape.pick(forms))

    return decoded(decode, 120)
