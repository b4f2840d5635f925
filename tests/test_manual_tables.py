"""The B Language Reference Manual's rules of typing and well-definedness, row by row.

Each row starts with its section in version 1.8.10. Reals and trees are left out.
"""

import pytest

from bmeta.decide.clock import Clock
from bmeta.decide.engine import prove
from bmeta.decide.limits import STEADY
from bmeta.decide.portfolio import (
    DIRECT_PROVERS,
    select,
)
from bmeta.decide.problem import Problem
from bmeta.notation.errors import TypingError
from bmeta.notation.inference import infer, readings
from bmeta.notation.operators import OPERATORS, UNTYPED_ONLY, UNWRITTEN
from bmeta.notation.parser import parse_atelier_b
from bmeta.notation.syntax import conjunction
from bmeta.notation.types import parse_type
from bmeta.oracles.definedness import conditions
from bmeta.oracles.evaluation.evaluator import Evaluator
from bmeta.oracles.evaluation.model import Model
from bmeta.oracles.evaluation.values import Undefined, Unknown

_DECLARED = {
    "t": "T", "u": "U", "n": "INTEGER", "E": "POW(T)", "F": "POW(U)", "N": "POW(INTEGER)",
    "EE": "POW(POW(T))", "r": "POW(T * U)", "q": "POW(U * V)", "p": "POW(T * V)", "e": "POW(T * T)",
    "w": "POW(V * W)", "f": "POW(T * POW(U))", "s": "POW(INTEGER * T)",
    "ss": "POW(INTEGER * POW(INTEGER * T))",
}  # fmt: skip
TYPES = {name: parse_type(text) for name, text in _DECLARED.items()}
R, S = "POW(T * U)", "POW(INTEGER * T)"


def each(section, operators, form, result, ill_typed):
    return [(section, form.format(o), result, ill_typed.format(o)) for o in operators.split()]


# A formula, its type, and a formula that breaks the rule.
TYPING = [
    *each("4.1", "& or => <=>", "(btrue) {} (bfalse)", "PRED", "(btrue) {} (n)"),
    ("4.1", "not(t = t)", "PRED", "not(t)"),
    *each("4.2", "! #", "{}x.(x : E)", "PRED", "{}x.(x : x)"),
    *each("4.3", "= /=", "t {} t", "PRED", "t {} u"),
    *each("4.4", ": /:", "t {} E", "PRED", "t {} F"),
    *each("4.5", "<: <<: /<: /<<:", "E {} E", "PRED", "t {} t"),
    *each("4.6", "<= < >= >", "n {} n", "PRED", "t {} t"),
    ("5.1", '"text"', "STRING", '"text" + 1'),
    *each("5.2", "TRUE FALSE bool(t=t)", "{}", "BOOL", "bool({})"),
    *each("5.3", "1 MAXINT MININT -n succ(n) pred(n)", "{}", "INTEGER", "{{t, {}}}"),
    *each("5.3", "+ - * / mod **", "n {} n", "INTEGER", "n {} t"),
    *each("5.3", "succ pred", "{}", "POW(INTEGER * INTEGER)", "{}(t)"),
    *each("5.4", "max min", "{}(N)", "INTEGER", "{}(E)"),
    ("5.4", "card(E)", "INTEGER", "card(t)"),
    *each("5.4", "SIGMA PI", "{}(x).(x : E | n)", "INTEGER", "{}(x).(x : E | x)"),
    *each("5.5", "|-> ,", "(t {} u)", "T * U", "{{t |-> u, (u {} t)}}"),
    ("5.6", "{} \\/ E", "POW(T)", "{} + n"),
    *each("5.6", "INTEGER NATURAL NATURAL1 NAT NAT1 INT", "{}", "POW(INTEGER)", "{} \\/ E"),
    ("5.6", "BOOL", "POW(BOOL)", "BOOL \\/ N"),
    ("5.6", "STRING", "POW(STRING)", "STRING \\/ N"),
    ("5.7", "E * F", R, "E * n"),
    *each("5.7", "POW POW1 FIN FIN1", "{}(E)", "POW(POW(T))", "{}(t)"),
    ("5.7", "{t, t}", "POW(T)", "{t, u}"),
    ("5.7", "{x, y, z | x : E & y : F & z : N}", "POW((T * U) * INTEGER)", "{x | t}"),
    ("5.7", "n..n", "POW(INTEGER)", "t..t"),
    *each("5.8", "- \\/ /\\", "E {} E", "POW(T)", "E {} F"),
    *each("5.8", "union inter", "{}(EE)", "POW(T)", "{}(E)"),
    *each("5.8", "UNION INTER", "{}(x).(x : F | E)", "POW(T)", "{}(x).(x : F | t)"),
    ("5.9", "struct(aa : E, bb : F)", "POW(struct(aa : T, bb : U))", "struct(aa : t)"),
    ("5.9", "rec(aa : t, bb : u)'bb", "U", "rec(aa : t)'bb"),
    *each("5.10", "<->", "E {} F", f"POW({R})", "E {} u"),
    ("5.11", "id(E)", "POW(T * T)", "id(t)"),
    ("5.11", "r~", "POW(U * T)", "E~"),
    ("5.11", "prj1(E, F)", "POW((T * U) * T)", "prj1(t, u)"),
    ("5.11", "prj2(E, F)", "POW((T * U) * U)", "prj2(t, u)"),
    ("5.11", "(r ; q)", "POW(T * V)", "(r ; r)"),
    ("5.11", "r >< p", "POW(T * (U * V))", "r >< q"),
    ("5.11", "(r || w)", "POW((T * V) * (U * W))", "(r || E)"),
    ("5.12", "iterate(e, n)", "POW(T * T)", "iterate(r, n)"),
    *each("5.12", "closure closure1", "{}(e)", "POW(T * T)", "{}(r)"),
    ("5.13", "dom(r)", "POW(T)", "dom(E)"),
    ("5.13", "ran(r)", "POW(U)", "ran(E)"),
    ("5.13", "r[E]", "POW(U)", "r[F]"),
    *each("5.14", "<| <<|", "E {} r", R, "F {} r"),
    *each("5.14", "|> |>>", "r {} F", R, "r {} E"),
    ("5.14", "r <+ r", R, "r <+ p"),
    *each("5.15", "+-> --> >+> >-> +->> -->> >+>> >->>", "E {} F", f"POW({R})", "t {} F"),
    ("5.16", "%(x, y).(x : E & y : F | n)", "POW((T * U) * INTEGER)", "%x.(t | n)"),
    ("5.16", "r(t)", "U", "r(u)"),
    ("5.16", "fnc(r)", "POW(T * POW(U))", "fnc(E)"),
    ("5.16", "rel(f)", R, "rel(r)"),
    # The manual gives these the type of one sequence, but defines them as sets of sequences.
    *each("5.17", "seq seq1 iseq iseq1 perm", "{}(E)", f"POW({S})", "{}(t)"),
    ("5.17", "[t, t] \\/ []", S, "[t, u]"),
    ("5.18", "size(s)", "INTEGER", "size(r)"),
    *each("5.18", "first last", "{}(s)", "T", "{}(r)"),
    *each("5.18", "front tail rev", "{}(s)", S, "{}(r)"),
    ("5.19", "s ^ s", S, "s ^ ss"),
    ("5.19", "t -> s", S, "u -> s"),
    ("5.19", "s <- t", S, "s <- u"),
    *each("5.19", "/|\\ \\|/", "s {} n", S, "s {} t"),
    ("5.19", "conc(ss)", S, "conc(s)"),
]

NO_SEQUENCE, NO_FUNCTION = "{2 |-> 5}", "{1 |-> {5}, 1 |-> {6}, 2 |-> {7}}"
# Terms that just meet the condition, and terms that just miss it.
DEFINEDNESS = [
    ("5.3", "0 / 1; 1 / -1", "1 / 0; 0 / (1 - 1)"),
    ("5.3", "0 mod 1", "(-1) mod 2; 1 mod 0; 1 mod -1"),
    ("5.3", "0 ** 0; (-2) ** 1", "1 ** (-1)"),
    ("5.4", "max({0}); max(INTEGER - NATURAL)", "max(1..0); max(NATURAL)"),
    ("5.4", "min({0}); min(NATURAL)", "min(1..0); min(INTEGER - NATURAL)"),
    ("5.4", "card(1..0)", "card(NATURAL)"),
    *each("5.4", "SIGMA PI", "{}(x).(x : 1..0 | x)", None, "{}(x).(x : NATURAL | 0)"),
    ("5.8", "inter({{1}})", "inter({{1}} - {{1}})"),
    ("5.8", "INTER(x).(x : 1..1 | {x})", "INTER(x).(x : 1..0 | {x})"),
    ("5.12", "iterate({1 |-> 2}, 1)", "iterate({1 |-> 2}, -1)"),
    ("5.16", "{1 |-> 2}(1)", f"{{1 |-> 2}}(2); {NO_FUNCTION}(2)"),
    ("5.16", "rel({1 |-> {5}, 2 |-> {}})", f"rel({NO_FUNCTION})"),
    ("5.17", "perm(1..0)", "perm(NATURAL)"),
    *each("5.18", "size rev", "{}(tail([1]))", None, "{}({{2 |-> 5}})"),
    *each("5.18", "first last front tail", "{}([1])", None, "{0}({{2 |-> 5}}); {0}(tail([1]))"),
    ("5.19", "[1] ^ []", f"[1] ^ {NO_SEQUENCE}; {NO_SEQUENCE} ^ [1]"),
    ("5.19", "1 -> []", f"1 -> {NO_SEQUENCE}"),
    ("5.19", "[] <- 1", f"{NO_SEQUENCE} <- 1"),
    *each("5.19", "/|\\ \\|/", "[1] {0} 0; [1] {0} 1", None, "[1] {0} 2; [1] {0} -1"),
    *each("5.19", "/|\\ \\|/", "[5] {} 0", None, "{{2 |-> 5}} {} 0"),
    ("5.19", "conc([[1], []])", f"conc([{NO_SEQUENCE}]); conc({{2 |-> [1]}})"),
]


def as_a_predicate(text, is_one):
    return parse_atelier_b(text if is_one else f"result = ({text})")


@pytest.mark.parametrize(("section", "text", "result", "ill_typed"), TYPING)
def test_typing(section, text, result, ill_typed):
    (reading,) = readings([as_a_predicate(text, result == "PRED")], TYPES)
    assert reading.types.get("result", parse_type("PRED")) == parse_type(result)
    with pytest.raises(TypingError):
        infer([as_a_predicate(ill_typed, result == "PRED")], TYPES)


def typed_terms(texts):
    return [infer([as_a_predicate(text, False)]).formulas[0].args[1] for text in texts.split(";")]


def has_a_value(term):
    try:
        Evaluator(term).value(Model())
    except (Undefined, Unknown):  # an infinite sum is given up
        return False
    return True


@pytest.mark.parametrize("row", DEFINEDNESS, ids=lambda row: row[1])
def test_definedness(row):
    for texts, is_defined in ((row[1], True), (row[-1], False)):
        for term in typed_terms(texts):
            condition = Problem([conjunction(conditions(term))], Clock(120))
            holds = bool(prove(condition, select(STEADY, *DIRECT_PROVERS)))
            assert (holds, has_a_value(term)) == (is_defined, is_defined)


def test_the_tables_leave_out_no_operator():
    typed = (infer([as_a_predicate(row[1], row[2] == "PRED")], TYPES) for row in TYPING)
    met = {node.op for reading in typed for node in reading.formulas[0].walk()}
    not_in_b = {"choice", "BIG", "big", "meta", "subst", *UNWRITTEN}
    assert set(OPERATORS) - met == not_in_b | {operator.name for operator in UNTYPED_ONLY}
    partial = {term.op for row in DEFINEDNESS for term in typed_terms(row[-1])}
    assert partial == {name for name, operator in OPERATORS.items() if operator.defined_if}
