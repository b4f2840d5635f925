"""The applier, on cases of the kinds that CLEARSY's Writing Mathematical Rules goes through."""

from dataclasses import replace

import pytest

from bmeta.atelier.applier import Applier, ProofState
from bmeta.atelier.matching import match
from bmeta.atelier.normal_form import normalised
from bmeta.atelier.rules import parse_formula as formula
from bmeta.atelier.rules import parse_rule
from bmeta.atelier.spelling import Unsupported
from bmeta.notation import NotationError


def applied(rule, goal="goal", hypotheses="", derived="", **traits):
    stacks = [tuple(map(formula, filter(None, text.split(";")))) for text in (hypotheses, derived)]
    proof = ProofState(stacks[0], formula(goal), stacks[1])
    return next(Applier(replace(parse_rule(rule), **traits)).applications(proof), None)


def values_after(guards, hypotheses="", **more):
    found = applied(f"{guards} => goal", hypotheses=hypotheses, **more)
    return found and dict(found.values)


def texts(**values):
    return {joker: formula(text) for joker, text in values.items()}


@pytest.mark.parametrize(
    ("pattern", "text", "values"),
    [
        ("a * (b + a) - c", "kk * (mm / 2 + kk) - 7", {"a": "kk", "b": "mm / 2", "c": "7"}),
        ("a * (b + a)", "kk * (mm + nn)", None),
        ("a + b", "kk + mm + nn", {"a": "kk + mm", "b": "nn"}),
        ("kk + b", "kk + mm + nn", None),
        ("a - b", "{1} - ss", {"a": "{1}", "b": "ss"}),
        ("[a]", "[4, 5, 6]", {"a": "4,5,6"}),
        ("[a, b]", "[4, 5, 6]", {"a": "4,5", "b": "6"}),
        ("[a, b]", "[4]", None),
        ("f(a)", "gg(1, 2)", {"f": "gg", "a": "1,2"}),
        ("a |-> b", "1, 2", None),
        ("!(x,y).P", "!(kk,mm,nn).(kk = nn)", {"x": "kk,mm", "y": "nn", "P": "kk = nn"}),
        ("SET(x).P", "{kk | kk : ss}", {"x": "kk", "P": "kk : ss"}),
        ("!x.(x : S & P)", "!kk.(kk : ss & kk = 1 & kk = 2)", None),
        ("x$i + x", "kk$3 + kk", {"x": "kk", "i": "3"}),
        ("x$0", "kk$1", None),
        ("x$0", "kk", None),
        ("[x := E]P", "[kk, mm := 1, 2](kk = mm)", {"x": "kk,mm", "E": "1,2", "P": "kk = mm"}),
    ],
)
def test_matching(pattern, text, values):
    assert match(formula(pattern), formula(text)) == (values and texts(**values))


@pytest.mark.parametrize(
    ("written", "normal"),
    [
        ("0 < kk", "0 + 1 <= kk"),
        ("kk > 2", "2 + 1 <= kk"),
        ("ss <<: tt", "ss : POW(tt) & not(ss = tt)"),
        ("kk /: NATURAL", "not(kk : INTEGER & 0 <= kk)"),
        ("{1, 2, 3} : POW1(NAT1)", r"{1} \/ {2} \/ {3} : POW(NAT - {0}) - {{}}"),
        ("<> /= []", "not({} = {})"),
        ("(kk = 1) <=> btrue", "(kk = 1 => btrue) & (btrue => kk = 1)"),
    ],
)
def test_normal_forms(written, normal):
    assert normalised(formula(written)) == formula(normal)


@pytest.mark.parametrize(
    ("rule", "hypotheses", "goal", "successors"),
    [
        ("not(BOOL = {})", "", "BOOL /= {}", []),
        ("a = TRUE => not(a = FALSE)", "", "not(bool(0 <= kk) = FALSE)", ["bool(0 <= kk) = TRUE"]),
        ("a <= c & b <= c => a + b <= 2 * c", "", "kk + 1 + 2 <= 2 * 3", ["kk + 1 <= 3", "2 <= 3"]),
        ("a : NATURAL => 0 <= a * a", "", "0 <= kk * kk", ["kk : INTEGER", "0 <= kk"]),
        ("a : FIN(s) => 0 <= card(a)", "", "0 <= card(ss)", ["ss : FIN(s)"]),
        ("a * b == b * a", "", "kk * mm * nn = nn * mm * kk", ["kk * mm * nn = kk * (nn * mm)"]),
        (r"btest(m <= n) => min({m} \/ {n}) == m", "", "min({2, 7}) <= kk", ["2 <= kk"]),
        (r"btest(m <= n) => min({m} \/ {n}) == m", "", "min({7, 2}) <= kk", None),
        ("btest(0 < a) => 1 <= a", "", "1 <= 5", None),
        ("btest(1 <= a) => 1 <= a", "", "1 <= 5", []),
        ("[a, b]1 == [a]1", "", "[4, 5, 6](1) = kk", ["[4, 5](1) = kk"]),
        ("bnot(bpattern(a, (u,v))) => [a]1 == a", "", "[4](1) = kk", ["4 = kk"]),
        ("bnot(bpattern(a, (u,v))) => [a]1 == a", "", "[4, 5](1) = kk", None),
        ("ran([a]) == {a}", "", "ran([4, 5]) = ss", [r"{4} \/ {5} = ss"]),
        ("binhyp(a = 1) => a == 1", "kk = 1", "#kk.(kk : ss)", ["#kk.(1 : ss)"]),
        (r"binhyp(a = 1) & blvar(Q) & Q\a => a == 1", "kk = 1", "#kk.(kk : ss)", None),
        (r"binhyp(a = 1) & blvar(Q) & Q\a => a == 1", "kk = 1", "#mm.(kk = mm)", ["#mm.(1 = mm)"]),
        (r"binhyp(a = 1) & bgetallhyp(H) & blvar(Q) & Q\H => a == 1", "k = 1", "#k.(k = 0)", None),
        ("bnot(blvar(?)) => kk == mm", "", "kk = 1", None),
        ("bnot(blvar(?)) => kk == mm", "", "!nn.(kk = nn)", ["!nn.(mm = nn)"]),
        ("blvar(t$i) => t$i == i", "", "!kk$2.(kk$2 = 0)", ["!kk$2.(2 = 0)"]),
        ("P => !x.(x = 1)", "", "!kk.(kk = 1)", ["P"]),
        ("a = b == !a.(a = b)", "", "1 + 1 = 2", None),
    ],
)  # fmt: skip
def test_backward_rules(rule, hypotheses, goal, successors):
    found = applied(rule, goal, hypotheses)
    assert (found and list(found.successors)) == (successors and list(map(formula, successors)))


def test_a_forward_rule_matches_hypotheses():
    rule = "not(a : S) & b : S => not(a = b)"
    found = applied(rule, hypotheses="mm : tt; nn : ss; kk : uu; not(3 : ss)", forward=True)
    assert (found.goal, found.successors) == (None, (formula("not(3 = nn)"),))
    assert applied(rule, hypotheses="mm : tt; not(3 : ss)", forward=True) is None


def test_a_rule_of_patch_prover_is_taken_as_written():
    assert applied("a <: a", "ss <: ss")
    assert not applied("a <: a", "ss <: ss", as_written=True)
    assert applied("btest(0 < a) => 1 <= a", "1 <= 5", as_written=True)


@pytest.mark.parametrize(
    ("guard", "passes"),
    [
        ("btest(7 = 7)", True), ("btest(7 = kk)", False), ("btest(7 /= kk)", False),
        ("btest(kk = kk)", True), ("btest(kk = mm)", False), ("btest(kk /= mm)", True),
        ("btest(kk <= kk)", False), ("btest(kk + 1 = kk + 1)", False), ("btest(3 >= 4)", False),
        ("btest(-1 <= 0)", False), ("bnot(btest(2 <= 1))", True), ("bnot(btest(1 <= 2))", False),
        ("bnum(2147483647)", True), ("bnum(2147483648)", False), ("bnum(-1)", False),
        ("bnum(a)", False), (r'bstring("say \"so\"")', True), ("bstring(kk)", False),
        ("bvrb(kk_1, mm$7, y)", True), ("bvrb(kk, mm, kk)", False), ("bvrb(kk$10000)", False),
        ("bvrb(_kk)", False), ("bvrb(kk + 1)", False), (r"?\kk", True), (r"kk\(kk + 1)", False),
        (r"(mm,kk)\(kk + 1)", False), (r"kk\(#kk.(kk = 1))", True), (r"kk\(kk$0 + 1)", True),
        ("bpattern(kk + mm, a * b)", False), ("binhyp(c.o.n)", True), ("binhyp(Other.o.n)", False),
        ('bcall(WRITE: bwritef("%", a))', True), ('bcall((SUB;WRITE): bwritef("x"))', True),
        ("bcall1(BackwardRule(T.1))", True), ("bgethyp(H)", False),
        ("bmatch(kk, (#mm.(kk = mm)), (#mm.(1 = mm)), E)", False),
        ("bmatch(kk, (kk = kk), (1 = 2), E)", False), ("bsearch(a, kk, r)", False),
    ],
)  # fmt: skip
def test_guards_that_only_test(guard, passes):
    assert (values_after(guard) is not None) == passes


@pytest.mark.parametrize(
    ("guards", "values"),
    [
        ("binhyp(a : S)", {"a": "3", "S": "ss"}),
        ("binhyp(a : S) & binhyp(a : tt)", None),
        ("band(binhyp(a : ss), binhyp(a : tt))", {"a": "1"}),
        ("band(binhyp(a : ss), band(binhyp(kk = 0), binhyp(a : tt)))", {"a": "1"}),
        ("band(band(binhyp(a : ss), binhyp(kk = 0)), binhyp(a : tt))", None),
        ("binhyp(1, H)", {"H": "1 : tt"}),
        ("binhyp(n, (a = 0))", {"n": "3", "a": "kk"}),
        ("binhyp(3, n, (a : ss))", {"n": "2", "a": "1"}),
        ("bnot(binhyp(a : uu))", {}),
        ("bpattern(kk + mm * 2, a + b)", {"a": "kk", "b": "mm * 2"}),
        ("bfresh((kk,mm), nn + 1, V)", {"V": "kk,mm"}),
        ("bfresh((kk,mm), kk$0 + mm, V)", {"V": "kk$1,mm$1"}),
        (
            "bmatch((kk,mm), (ff(kk) = mm), (ff(1) = nn + 2), E)",
            {"E": "1,nn + 2"},
        ),
        (
            r"bsearch(a - {x}, (ss \/ (tt - {1}) \/ uu), r)",
            {"a": "tt", "x": "1", "r": r"ss \/ uu"},
        ),
        (
            r"bsearch(a \/ {x}, (ss \/ (tt \/ {1}) \/ uu), r, a)",
            {"a": "tt", "x": "1", "r": r"ss \/ tt \/ uu"},
        ),
        ("band(bsearch(a, (kk + 2 + mm), r), bnum(a))", {"a": "2", "r": "kk + mm"}),
        (
            "bsubfrm(a * 1, a, (#(kk,mm).(!nn.(nn * 1 = kk))), (q,v))",
            {"a": "nn", "q": "#(kk,mm).(!nn.(nn = kk))", "v": "nn,kk,mm"},
        ),
        ("bsubfrm(a * 1, a, (2 * 1), (q,v))", {"a": "2", "q": "2", "v": "?"}),
    ],
)
def test_guards_that_give_values(guards, values):
    found = values_after(guards, "1 : tt; 1 : ss; kk = 0; 3 : ss")
    assert found == (values and texts(**values))


def test_only_bgetallhyp_sees_derived_hypotheses():
    found = values_after("bgethyp(H) & bgetallhyp(G)", "kk = 1 & mm = 2", derived="nn = 3")
    assert found == texts(H="kk = 1 & mm = 2", G="kk = 1 & mm = 2 & nn = 3")


@pytest.mark.parametrize(
    ("call", "shown"),
    [
        ("attempt_to_prove: a_t_t_e_m_p_t__t_o__p_r_o_v_e((a <: b) | Curr)", "kk : POW(mm)"),
        ("Fast_Prove_Difference: not(a = b)", "not(kk = mm)"),
        ("Fast_Prove_Order: a <= b", "kk <= mm"),
        ("Fast_Prove_Positif: a", "0 <= kk"),
        ("Fast_Prove_Distinction: not(a : b)", "not(kk : mm)"),
        ("Fast_Prove_Num:(a)", "kk : INTEGER"),
    ],
)
def test_what_a_mechanism_shows(call, shown):
    assert applied(f"bguard({call}) => a = b", "kk = mm").shown == (formula(shown),)
    assert applied(f"bnot(bguard({call})) => a = b", "kk = mm")
    assert not applied(f"bnot(bguard({call})) => a = b", "kk = mm", shown)


def test_a_joker_with_no_value_yet_is_an_identifier():
    early = applied(r"a\b & binhyp(a = b) => a = 0", "kk = 0", "kk = kk + 0")
    assert early.out_of_order
    assert not applied(r"binhyp(a = b) & a\b => a = 0", "kk = 0", "kk = kk + 0")


def test_a_guard_with_no_meaning_is_named():
    with pytest.raises(Unsupported, match="brule"):
        applied("brule(a, b) => goal")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("SET(x,y).(x = y)", "{x,y | x = y}"),
        ("{a |-> b}a + [a]1 + f~ b", "{a |-> b}(a) + [a](1) + f~(b)"),
        ("#x.[y := E]P", "#x.([y := E](P))"),
        ("[y := E]P & card s = 1", "([y := E](P)) & card(s) = 1"),
    ],
)
def test_the_prover_s_own_spelling(written, meant):
    assert formula(written) == formula(meant)


@pytest.mark.parametrize("rule", ["a = f\nb = c", "a = ?", "bsearch(a) => a"])
def test_what_is_no_rule(rule):
    with pytest.raises(NotationError):
        parse_rule(rule)
