"""Rules that go wrong in just one way, each close to one that does not.

A test has the checker's search confirm each, but for the few in `BEYOND_THE_SEARCH`.
"""

_BY_KIND = {
    "capture": r"""
        {x | x : a} == a
        x\(#y.P) => !x.P == P
        y\P => !x.P == P
        x\P => !(x,y).P == P
        x\P => !x.!y.P == !x.P
        x\y & x\b => [x := a][y := b]P == [y := b][x := a]P
        x\b & y\a => [x := a][y := b]P == [y := b][x := a]P
        x\r & y\r => {y | #x.(x : {y} <| r)} == dom(r)
        z\y & x\y => #x.#y.#z.(x = 1 & y = 2 & z = 3) == btrue
        bvrb(x) & bvrb(y) => [x := a]y == y
        bnum(b) => #x.(x = a + b) == btrue
        bgetallhyp(H) & y\H & P => !x.P
        bgethyp(H) & binhyp(P) & x\a => !x.P
        binhyp(x : INTEGER) & bvrb(x) & x\a & !x.(x < cc => x < a) => cc <= a
        x\(P & #x.R) => !x.(P & R) == (P & R)
    """,
    "binder": r"""
        binhyp(a = b) & blvar(Q) & Q\a => a - 0 == b
        binhyp(a = b) & blvar(Q) & Q\b => a - 0 == b
        a = 0 => a + b == b
        binhyp(a = 0) & blvar(Q) & x\a => a + b == b
        binhyp(a = 0) & bgetallhyp(H) & x\H => a + b == b
        binhyp(x = x$0 + 1) & blvar(Q) & Q\x => x - x$0 == 1
        binhyp(x : NATURAL) => (x : {x | x >= 0}) == btrue
        binhyp(P) & blvar(Q) & Q\(#x.P) => P == btrue
        binhyp(P) & blvar(Q) & Q\(#(x,y).P) & Q\x => P == btrue
        binhyp(x = 0) => P == [x := 0]P
        binhyp(x = a) & blvar(Q) & Q\x => P == [x := a]P
        binhyp(x = 0) & blvar(Q) & y\Q & bvrb(x) => x + 0 == 0
        binhyp(a) & bsearch(a, (p & q), r) => (p & q) == r
        binhyp(a) & bsearch(a, (p & q), r) & blvar(Q) & Q\p => (p & q) == r
        binhyp(P) & blvar(Q) & Q\R => (P & R) == R
        bguard(Fast_Prove_Positif: a) => max({a, 0}) == a
    """,
    "list": r"""
        rev([a]) == [a]
        size([a]) <= 5
        size([a, b]) == 2
        binhyp(s = [a]) => size(s) = 1
        bvrb(x) => size([x]) == 1
        !x.(size([x]) = 1)
        bnot(bpattern(a, (w,w))) => size([a]) == 1
        bnot(bpattern(b, (u,v))) => size([a]) + size([b]) == 2
        bnot(bpattern(a, (u,v))) => size([a]) + u == 1 + u
        last([a]) == first([a])
    """,
    "order": r"""
        Q\a & blvar(Q) & binhyp(a = 0) => a + b == b
        blvar(Q) & Q\(a,b) & bnum(0) & binhyp(a = b) => a + 0 == b
        x\H & bgetallhyp(H) & P => !x.P
        bnot(bpattern(a, (u,v))) & binhyp(s = [a]) => size(s) = 1
        forward: bguard(Fast_Prove_Order: S : POW(T)) & card(S) <= a => card(S /\ T) <= a
        y\P & binhyp(y = y) => !x.P == !y.[x := y]P
    """,
    "undefined": r"""
        0 <= card(S) => S : FIN(S)
        min(S) = a => a : S
        0 * a == 0 / a
        x\f & #x.(x : dom(f) & f(x) = 0) => 0 : ran(f)
        (a + b) mod c == (a mod c + b mod c) mod c
        bguard(Fast_Prove_Order: 1 <= a / a) => not(a = 0)
        blvar(?) & a / a = 1 => a * 0 == 0 / a
        (a = 0 or 1 / a = b) == (1 / a = b or a = 0)
        forward: x |-> y : f => f(x) = y
        forward: a : INTEGER => a / a = 1
    """,
    "overloaded": r"""
        x - x == 0
        a * b == b * a + 0
        a = b == (a <: b & b <: a)
        (a = b) == (a + 0 = b)
        (a = a & b = b) == (a = b or not(a = b))
        (a : S) == (a : S & a |-> 1 : S * NAT & S - S = {} & a - a = a - a)
        forward: a = b => a <= b
    """,
    "": r"""
        btest(a /= b) => not(a = b)
        btest(a >= 0) => a <= MAXINT
        bnum(a) => 1 <= a
        bnum(a) & bnot(btest(a <= b)) => b + 1 <= a
        bnum(a) & bnum(b) & bnot(btest(a < b)) => b <= a
        bguard(Fast_Prove_Positif: a) => 1 <= a
        bnot(binhyp(a : b)) => a /: b
        x\(a,b) & (x : a => x : b) => a <: b
        x\S & !x.(x : BOOL => P) & !x.(x : S => P) => card(S) <= 2
        #x.(x : BOOL & P) => !(x,y,z).(P => x = y or y = z or x = z)
        bsearch(a, (p or q), r) => (p or q) == (a & r)
        bsearch(a, (p & q), r, btrue) => (p & q) == r
        a - b = b - a
        a * b = b * a
        forward: a : S => S = {a}
        forward: s = [a] & ran(s) <: NAT => {a, 0} = ran(s)
        forward: s = [a] & ran(s) <: NAT => {0, a, 1} = ran(s) \/ {0}
        forward: s = [a] & ran(s) <: NAT => [a, 0] = s
        #(xx,yy).(xx /= yy & xx /: dom([]) & yy /: dom([]))
        x /: dom([]) => #yy.(yy /= x)
    """,
}
# The text of each, and whether it is a forward rule.
ATELIER = [
    (line.strip().removeprefix("forward: "), "forward: " in line)
    for lines in _BY_KIND.values()
    for line in lines.strip().splitlines()
]
BEYOND_THE_SEARCH = [
    "binhyp(!x.(x : INTEGER => P)) => P",  # P may be text that also has a type for a set x
    "binhyp(!x.(x : INTEGER => P)) & bmatch(x,P,Q,E) => Q",
    "binhyp(!x.(x : BOOL => P)) => [x := a]P",
    "bfresh(xx,a,y) & !y.(y < xx => y < a) => xx <= a",  # y may be xx itself
    "bfresh(x, a, y) => !x.P == !y.[x := y]P",  # y may be free in P
    "bfresh((uu,vv), P, y) => !x.P == !y.[x := y]P",  # y is a list
    r"binhyp(y : S) & bvrb(y) & y\a => 0 <= a == #y.(y = a & 0 <= y)",
    r"x\a => #x.(x < a) == (x + a = a + x)",  # the x that is left free may have any type
    "{} == 1..0",  # and so may an empty set
    "dom({}) \\/ ran({}) == NAT - NAT",
]

_SORTS = "G, H: hyps; P, Q: pred; E, F, S, T: expr; x, y, z: var; i, j, k: name"
_BODIES = r"""
    FROM G |- P INFER G |- [x := E]P
    WHERE y \ G FROM G |- P INFER G |- !x.(P)
    WHERE x \ G FROM G, H |- P INFER G, H |- !x.(P)
    WHERE x \ G FROM G |- #x.(P); G, P |- Q INFER G |- Q
    WHERE x \ P INFER |- P => !(x,y).(P)
    FROM |- P or Q INFER |- P
    FROM |- not(E = F) INFER |- P
    FROM |- E : S INFER |- not(S = T)
    INFER |- {x | x : S & P} = {y | y : S & [x := y]P}
    WHERE x \ F; y \ E INFER |- [x := E][y := F]P <=> [y := F][x := E]P
    WHERE x /= y; y /= z INFER |- [x := 1][y := 2][z := 3](x + y + z) = 6
    WHERE x /= y; x /= z INFER |- [x := 1][y := 2][z := 3](x + y + z) = 6
    INFER |- not(big(j) = big(1))
    WHERE i /= j; j /= k INFER |- not(big(i) = big(k)) & big(j) : BIG
    INFER |- #x.(x : BOOL & P) => !(x,y,z).(P => x = y or y = z or x = z)
    WHERE y \ P; z \ P FROM |- #x.(x : BOOL & P) INFER |- P => !(y,z).(x = y or y = z or x = z)
    INFER |- #x.(x = E + 1)
    FROM |- [x := big(j)]P INFER |- !x.(x : BIG => P)
"""
SCHEMAS = [f"RULE wrong FOR {_SORTS} {body.strip()} END" for body in _BODIES.strip().splitlines()]
