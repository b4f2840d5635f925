"""The readers of what Atelier B records. Every sample is written here."""

import os
import random
import runpy
import sys
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pytest

from bmeta.atelier.records import (
    DamagedRecord,
    Link,
    ProofState,
    UnsupportedFormula,
    elements,
    files,
    read_obligations,
    read_proof_states,
    read_syntax_tree,
    type_table,
)
from bmeta.notation.inference import infer
from bmeta.notation.operators import OPERATORS, UNWRITTEN
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, split
from bmeta.notation.types import BOOL, INTEGER, deferred, pair_of, record_of, set_of

BENCHMARK = Path(__file__).parents[1] / "benchmarks" / "recorded_trees.py"


def xml(tag, *children, **attributes):
    written = "".join(f" {key}={quoteattr(str(value))}" for key, value in attributes.items())
    return f"<{tag}{written}>{''.join(children)}</{tag}>"


def name(value, **attributes):
    return xml("Id", value=value, **attributes)


def number(value):
    return xml("Integer_Literal", value=value)


def unary(op, operand):
    return xml("Unary_Exp", operand, op=op)


def binary(left, op, right):
    return xml("Binary_Exp", left, right, op=op)


def compared(left, op, right):
    return xml("Exp_Comparison", left, right, op=op)


def connected(left, op, right):
    return xml("Binary_Pred", left, right, op=op)


def all_of(*predicates):
    return xml("Nary_Pred", *predicates, op="&")


def negated(predicate):
    return xml("Unary_Pred", predicate, op="not")


def ref(num):
    return xml("Ref_Hyp", num=num)


def declared(set_name, *members):
    listed = [xml("Enumerated_Values", *map(name, members))] if members else []
    return xml("Set", name(set_name), *listed)


def fields(tag, **values):
    return xml(tag, *[xml("Record_Item", value, label=label) for label, value in values.items()])


def types(*entries):
    return xml("TypeInfos", *[xml("Type", entry, id=n) for n, entry in enumerate(entries)])


def goal(predicate, *references, tag="Goal"):
    return xml("Simple_Goal", xml("Tag", tag), *map(ref, references), xml("Goal", predicate))


def obligation(*children, tag="op"):
    return xml("Proof_Obligation", xml("Tag", tag), *children)


def pog(*children):
    namespace = "https://www.atelierb.eu/Formats/pog"
    return xml("Proof_Obligations", *children, xmlns=namespace, version="1.0")


A, B, C = map(name, "abc")
P, Q, R = compared(A, "=", B), compared(B, "<", C), compared(A, ":", C)
OVER_A = xml("Variables", A)


@pytest.fixture
def saved(tmp_path):
    def save(file, content):
        path = tmp_path / file
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda *children: read_obligations(saved("M.pog", pog(*children)))


@pytest.fixture
def predicate(read):
    return lambda written, *rest: read(obligation(goal(written)), *rest).goals[0][1].conclusion


@pytest.fixture
def expression(predicate):
    return lambda written, *rest: predicate(compared(A, "=", written), *rest).args[1]


@pytest.fixture
def default_stack():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    sys.setrecursionlimit(before)


# Formulas

INFIX = r"""+ - * / mod ** .. |-> \/ /\ <-> +-> --> >+> >-> +->> -->> >+>> >->> ; || >< <| <<| |>
    |>> <+ ^ -> <- /|\ \|/ ,"""
CALLS = """card dom ran POW POW1 FIN FIN1 union inter seq seq1 iseq iseq1 perm id closure closure1
    fnc rel size first last front tail rev conc succ pred min max"""
CONSTANTS = "MAXINT MININT NAT NAT1 INT NATURAL NATURAL1 INTEGER BOOL STRING succ pred"
COMPARISONS = "= /= : /: <: /<: <<: /<<: < <= > >="
BINDERS = {"%": "%", "iSIGMA": "SIGMA", "iPI": "PI"}
BINDERS |= {word: word for word in ("SIGMA", "PI", "UNION", "INTER")}

EXPRESSIONS = [
    *[(binary(A, op, B), f"a {op} b") for op in INFIX.split()],
    *[(binary(A, f"{op}i", B), f"a {op} b") for op in ("+", "/", "**")],
    *[(binary(A, op, B), f"{op}(a, b)") for op in ("prj1", "prj2", "iterate")],
    *[(unary(op, A), f"{op}(a)") for op in CALLS.split()],
    *[(unary(f"i{op}", A), f"{op}(a)") for op in ("min", "max")],
    *[(name(constant), constant) for constant in CONSTANTS.split()],
    *[(xml("Boolean_Literal", value=value), value) for value in ("TRUE", "FALSE")],
    *[
        (
            xml("Quantified_Exp", OVER_A, xml("Pred", R), xml("Body", B), type=op),
            f"{sign}(a).(a : c | b)",
        )
        for op, sign in BINDERS.items()
    ],
    (unary("-", A), "-a"),
    (unary("-i", A), "-a"),
    (unary("~", A), "a~"),
    (binary(A, "(", binary(B, ",", C)), "a(b, c)"),
    (binary(A, "[", B), "a[b]"),
    (binary(binary(A, "\\/", B), "\\/", C), "a \\/ b \\/ c"),
    (binary(A, "\\/", binary(B, "\\/", C)), "a \\/ (b \\/ c)"),
    (number("007"), "7"),
    (number(-12), "-12"),
    (name("x", suffix=1), "x$1"),
    (name("left.door", instance="left", component="door"), "left.door"),
    (name("door", instance="left"), "left.door"),
    (xml("STRING_Literal", value="a < b"), '"a < b"'),
    (xml("EmptySet"), "{}"),
    (xml("EmptySeq"), "[]"),
    (xml("Nary_Exp", A, B, op="{"), "{a, b}"),
    (xml("Nary_Exp", A, op="["), "[a]"),
    (xml("Boolean_Exp", P), "bool(a = b)"),
    (xml("Quantified_Set", xml("Variables", A, B), xml("Body", P)), "{a, b | a = b}"),
    (fields("Record", y=A, x=B), "rec(y : a, x : b)"),
    (fields("Struct", y=A, x=B), "struct(y : a, x : b)"),
    (xml("Record_Field_Access", A, label="x"), "a'x"),
]
PREDICATES = [
    *[(compared(A, op, B), f"a {op} b") for op in COMPARISONS.split()],
    *[(compared(A, f"{op}i", B), f"a {op} b") for op in ("<", "<=", ">", ">=")],
    *[(connected(P, op, Q), f"(a = b) {op} (b < c)") for op in ("=>", "<=>", "&", "or")],
    *[(xml("Quantified_Pred", OVER_A, xml("Body", P), type=op), f"{op}a.(a = b)") for op in "!#"],
    (xml("Quantified_Pred", xml("Variables"), xml("Body", P), type="!"), "a = b"),
    (negated(P), "not(a = b)"),
    (all_of(P, Q, R, P), "a = b & b < c & a : c & a = b"),
    (xml("Nary_Pred", P, all_of(Q, R), op="or"), "a = b or (b < c & a : c)"),
    (all_of(P), "a = b"),
    (all_of(), "btrue"),
    (xml("Nary_Pred", op="or"), "bfalse"),
    (declared("S", "u", "v"), "S = {u, v} & card(S) = 2"),
    (xml("Set", binary(A, "..", B)), "a..b : FIN1(a..b)"),
]
RESOLVED = {"-i": "subtract", "-s": "difference", "*i": "multiply", "*s": "product"}


@pytest.mark.parametrize(("written", "text"), EXPRESSIONS, ids=[text for _, text in EXPRESSIONS])
def test_an_expression_is_read_as_its_text_is(expression, written, text):
    assert expression(written) == parse(text)


@pytest.mark.parametrize(("written", "text"), PREDICATES, ids=[text for _, text in PREDICATES])
def test_a_predicate_is_read_as_its_text_is(predicate, written, text):
    assert predicate(written) == parse(text)


@pytest.mark.parametrize(("spelling", "op"), RESOLVED.items())
def test_a_suffix_says_which_operator_is_meant(predicate, spelling, op):
    formula = predicate(compared(A, "=", binary(B, spelling, C)))
    assert formula.args[1] == Node(op, (parse("b"), parse("c")))
    assert infer([formula]).formulas[0].args[1].op == op


def test_every_operator_that_atelier_b_can_write_is_tested_above():
    tested = {node.op for _, text in EXPRESSIONS + PREDICATES for node in parse(text).walk()}
    of_the_paper = {"choice", "BIG", "big", "subst", "meta"}
    of_rules = {"rewrite", "comma", "not_free"}
    missing = set(OPERATORS) - tested - set(RESOLVED.values())
    assert missing == of_the_paper | of_rules | set(UNWRITTEN)


def test_the_words_of_the_paper_are_identifiers(expression):
    assert expression(name("BIG")) == Node("id", text="BIG")


POINT = types(fields("Struct", x=name("INTEGER"), y=name("INTEGER"), z=name("BOOL")))
UPDATE = xml("Record_Update", name("p", typref=0), A, label="y")


def test_a_record_update_keeps_the_other_fields(expression):
    assert expression(UPDATE, POINT) == parse("rec(x : p'x, y : a, z : p'z)")
    twice = xml("Record_Update", UPDATE, B, label="z")
    assert expression(twice, POINT) == parse("rec(x : p'x, y : a, z : b)")


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (xml("Real_Literal", value="1.5"), "reals (`1.5`)"),
        (binary(A, "+r", B), "reals (`+r`)"),
        (unary("floor", A), "reals (`floor`)"),
        (name("FLOAT"), "reals (`FLOAT`)"),
        (binary(name("x", typref=0), "+", B), "reals"),
        (unary("mirror", A), "trees (`mirror`)"),
        (xml("Ternary_Exp", A, B, C, op="son"), "trees (`son`)"),
        (binary(A, "<<->", B), "this operator (`<<->`)"),
        (xml("Newer_Exp"), "this element (`Newer_Exp`)"),
        (xml("Record", xml("Record_Item", A)), "records without labels"),
        (xml("Record_Update", A, B, label="x"), "whose fields are not recorded"),
        (number("9" * 5000), "more than 1000 digits"),
    ],
    ids=range(12),
)
def test_what_bmeta_lacks_spoils_only_its_formula(read, written, cause):
    lacking = compared(A, "=", written)
    found = read(
        xml("Define", all_of(P, "\n", lacking, Q), name="inv"),
        obligation(xml("Local_Hyp", lacking, num=1), goal(P, 1), goal(negated(ref(1)))),
        types(name("REAL")),
    )
    before, spoilt, after = found.groups["inv"].hypotheses
    assert (before, after) == (parse("a = b"), parse("b < c"))
    assert spoilt.cause.endswith(cause) and spoilt.line == 2
    first, second = found.obligations[0].goals
    assert first.conclusion == parse("a = b")
    assert first.hypotheses == (spoilt,) == (second.conclusion,)


def test_long_chains_are_not_deep(predicate, default_stack):
    opening, closing = '<Binary_Pred op="&amp;">', Q + "</Binary_Pred>"
    for written in (all_of(P, *[Q] * 3000), opening * 3000 + P + closing * 3000):
        found = predicate(written)
        assert split("and", found) == [parse("a = b"), *[parse("b < c")] * 3000]
        assert print_node(found)  # which recurses


def test_a_deep_formula_needs_no_stack(predicate, default_stack):
    def nested(depth):
        return predicate('<Unary_Pred op="not">' * depth + P + "</Unary_Pred>" * depth)

    assert len(list(nested(990).walk())) == 993
    assert nested(5000) == UnsupportedFormula("it is nested more than 1000 deep", 1)


# Obligations


@pytest.mark.lowest
def test_obligations_share_their_groups(read):
    found = read(
        xml("Define", declared("S"), declared("T", "u", "v"), P, name="ctx"),
        xml("Define", Q, name="unused"),
        xml("Define", all_of(R, all_of()), name="ctx"),
        obligation(
            xml("Definition", name="ctx"),
            xml("Definition", name="ctx"),
            xml("Hypothesis", Q),
            xml("Local_Hyp", P, num=1),
            xml("Local_Hyp", all_of(Q, R), num=2),
            goal(R, 2, 1, tag="Invariant is preserved"),
            goal(P),
            tag="Initialisation",
        ),
        obligation(xml("Definition", name="ctx"), xml("Simple_Goal", xml("Tag"))),
    )
    first, second = found.obligations
    assert first.groups == second.groups == (found.groups["ctx"],)
    assert first.groups[0].hypotheses == (parse("a = b"), parse("a : c"))
    assert (first.tag, first.hypotheses) == ("Initialisation", (parse("b < c"),))
    assert first.sets == {"S": (), "T": ("u", "v")}
    assert [(g.tag, g.hypotheses, g.conclusion) for g in first.goals] == [
        ("Invariant is preserved", (parse("b < c & a : c"), parse("a = b")), parse("a : c")),
        ("Goal", (), parse("a = b")),
    ]
    assert second.goals[0].conclusion.cause == "the file records no goal here"
    assert [owner for owner, _ in found.goals] == [first, first, second]


def test_older_files_refer_to_hypotheses_inside_goals(saved):
    written = obligation(
        xml("Tag", "INVARIANT"),
        xml("Hypothesis", declared("S"), all_of(declared("T", "u"), P)),
        xml("Hypothesis"),
        xml("Local_Hyp", num=1),
        xml("Local_Hyp", Q, num=2),
        xml("Local_Hyp", declared("U"), num=3),
        goal(connected(all_of(ref(1), ref(3), ref(2)), "=>", R)),
        goal(connected(all_of(ref(2), P), "=>", R)),
    )
    (found,) = read_obligations(saved("M.pog", xml("Proof_Obligations", written))).obligations
    assert (found.tag, found.hypotheses) == ("op", (parse("a = b"),))
    assert found.sets == {"S": (), "T": ("u",)}
    assert [(g.hypotheses, g.conclusion) for g in found.goals] == [
        ((parse("U : FIN1(U)"), parse("b < c")), parse("a : c")),
        ((), parse("b < c & a = b => a : c")),
    ]


def test_the_oldest_files_have_longer_names_and_types_in_place(read):
    typed = xml("Attributes", xml("TypeInfo", xml("Identifier", value="INTEGER")))
    x, y = xml("Identifier", typed, value="x"), xml("Identifier", typed, value="y")
    less = xml("Expression_Comparison", x, y, operator="<")
    body = xml(
        "Binary_Expression", typed, x, xml("Unary_Expression", y, operator="-"), operator="*"
    )
    parts = xml("Variables", x), xml("Predicate", less), xml("Body", body)
    equation = xml(
        "Expression_Comparison", A, xml("Quantified_Expression", *parts, type="%"), op="="
    )
    (found,) = read(obligation(goal(xml("Nary_Predicate", equation, operator="&")))).obligations
    assert found.goals[0].conclusion == parse("a = %x.(x < y | x * -y)")
    assert found.types == {"y": INTEGER}


def test_the_types_of_free_identifiers_are_kept_for_each_obligation(read):
    table = types(
        name("INTEGER"),
        unary("POW", binary(name("S"), "*", name("BOOL"))),
        unary("POW", xml("Generic_Type")),
        fields("Struct", y=name("BOOL"), x=name("INTEGER")),
    )

    def using(**typrefs):
        return [goal(compared(name(word, typref=n), "=", A)) for word, n in typrefs.items()]

    first, second = read(
        xml("Define", compared(name("k", typref=0), "=", A), name="ctx"),
        obligation(xml("Definition", name="ctx"), *using(x=1, empty=2, r=3)),
        obligation(*using(x=0, both=0), *using(both=1)),
        table,
    ).obligations
    assert first.types == {
        "k": INTEGER,
        "x": set_of(pair_of(deferred("S"), BOOL)),
        "r": record_of({"x": INTEGER, "y": BOOL}),
    }
    assert second.types == {"x": INTEGER}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_the_encoding_is_found_from_the_bytes(saved, encoding):
    text = '<?xml version="1.0" encoding="UTF-8"?>\r\n' + pog(obligation(tag="opération"))
    assert read_obligations(saved("M.pog", text.encode(encoding))).obligations[0].tag == "opération"


# Damage

DOUBLING = [xml("Local_Hyp", all_of(ref(n + 1), ref(n + 1)), num=n) for n in range(1, 60)]
DAMAGED = {
    "M.pog: is empty": "\n",
    "M.pog:2: is cut short inside `Define`": '<Proof_Obligations>\n<Define name="a"><Id val',
    "M.pog:2: is not well-formed XML: mismatched tag": "<Proof_Obligations>\n</Define>",
    "M.pog:1: has a DOCTYPE": '<!DOCTYPE a [<!ENTITY b "c">]>' + pog("&b;"),
    "which Atelier B never writes": '<!DOCTYPE a SYSTEM "absent.dtd">' + pog(),
    "undefined entity": pog("&b;"),
    "expected `Proof_Obligations` as the outermost": "<Machine/>",
    "nested more than 10,000 deep": "<a>" * 20_000,
    "unexpected `Lemma` in `Proof_Obligations`": pog(xml("Lemma")),
    "unexpected `Hypotheses` in `Proof_Obligation`": pog(obligation(xml("Hypotheses", P))),
    "no group of hypotheses is named `inv`": pog(obligation(xml("Definition", name="inv"))),
    "M.pog:3: no local hypothesis has the number `4`": pog(obligation("\n\n", goal(P, 4))),
    "two local hypotheses have the number": pog(obligation(*[xml("Local_Hyp", P, num=1)] * 2)),
    "the local hypothesis `1` refers to itself": pog(
        obligation(
            xml("Local_Hyp", ref(2), num=1), xml("Local_Hyp", negated(ref(1)), num=2), goal(P, 1)
        )
    ),
    "expands to more than 1,000,000 nodes": pog(
        obligation(*DOUBLING, xml("Local_Hyp", P, num=60), goal(P, 1))
    ),
    **{
        cause: pog(obligation(goal(written)))
        for cause, written in {
            "`Goal` holds 2 elements, and not 1": P + Q,
            "`Exp_Comparison` holds 1 elements, and not 2": xml("Exp_Comparison", A, op="="),
            "`Id` has no attribute `value`": compared(A, "=", xml("Id")),
            "`a b` is not a name": compared(A, "=", name("a b")),
            "`1e3` is not an integer": compared(A, "=", number("1e3")),
            "expected a predicate at `Id`": A,
            "expected an expression at `Exp_Comparison`": compared(A, "=", P),
            "needs one `Body`, and has 0": xml("Quantified_Pred", OVER_A, type="!"),
        }.items()
    },
}


@pytest.mark.lowest
@pytest.mark.parametrize("message", DAMAGED)
def test_damage_is_refused_with_its_cause(saved, message):
    with pytest.raises(DamagedRecord) as raised:
        read_obligations(saved("M.pog", DAMAGED[message]))
    assert message in str(raised.value)


@pytest.mark.parametrize("reader", [read_obligations, read_proof_states, read_syntax_tree])
def test_what_is_no_file_is_refused(tmp_path, reader):
    with pytest.raises(DamagedRecord, match="absent: cannot be read: No such file"):
        reader(tmp_path / "absent")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(DamagedRecord, match="pipe: is not a regular file"):
        reader(tmp_path / "pipe")


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (files, "MAX_FILE_BYTES", "larger than the limit"),
        (elements, "MAX_ELEMENTS", "more than the limit of 5 elements"),
        (type_table, "MAX_COPIED_CHARACTERS", "record updates expand to more than 5 characters"),
    ],
)
def test_sizes_are_bounded(expression, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(DamagedRecord, match=message):
        expression(UPDATE, POINT)


def test_no_other_exception_comes_of_random_damage(saved):
    goals = [goal(compared(A, "=", written), 1) for written, _ in EXPRESSIONS[-12:]]
    goals += [goal(written) for written, _ in PREDICATES[-12:]]
    local = xml("Local_Hyp", compared(A, "=", UPDATE), num=1)
    samples = {
        read_obligations: pog(obligation(local, *goals), POINT),
        read_syntax_tree: COMPONENT,
        read_proof_states: pmi(),
    }
    choices = random.Random(1)
    for reader, text in samples.items():
        for _ in range(150):
            start = choices.randrange(len(text))
            damaged = text[:start] + text[start + choices.choice([1, 5, 19, len(text)]) :]
            try:
                reader(saved("damaged", damaged))
            except DamagedRecord as damage:
                assert damage.file.endswith("damaged")


# Syntax trees


def referenced(machine, *rest):
    return xml("Referenced_Machine", xml("Name", machine), *rest)


COMPONENT = xml(
    "Machine",
    xml("Abstraction", "Lift"),
    xml("Parameters", name("FLOOR"), name("top", typref=0)),
    xml("Constraints", all_of(declared("FLOOR"), P)),
    xml("Imports", referenced("Door", xml("Instance", "left"), xml("Parameters", A, number(2)))),
    xml("Sees", xml("Attr", xml("Pos", l=3)), referenced("Shaft")),
    xml("Values", xml("Valuation", number(3), ident="a", typref=0)),
    xml("Sets", declared("S"), declared("WAY", "up", "down")),
    xml("Abstract_Constants", B),
    xml("Concrete_Constants", A),
    xml("Abstract_Variables", C),
    xml("Concrete_Variables", name("d"), name("e")),
    xml("Properties", all_of(P, all_of(Q, R))),
    xml("Invariant", Q),
    xml("Assertions", all_of(P, Q), R),
    xml("Operations", xml("Operation", xml("While", xml("Invariant", R)), name="go")),
    types(name("INTEGER")),
    name="Lift_i",
    type="implementation",
)


def test_a_syntax_tree_has_the_static_clauses(saved):
    tree = read_syntax_tree(saved("Lift_i.bxml", COMPONENT))
    assert (tree.name, tree.kind, tree.parameters) == ("Lift_i", "IMPLEMENTATION", ("FLOOR", "top"))
    assert tree.links == (
        Link("REFINES", "", "Lift", ()),
        Link("IMPORTS", "left.", "Door", (parse("a"), parse("2"))),
        Link("SEES", "", "Shaft", ()),
    )
    assert tree.sets == {"S": (), "WAY": ("up", "down")}
    assert (tree.concrete_constants, tree.abstract_constants) == (("a",), ("b",))
    assert (tree.concrete_variables, tree.abstract_variables) == (("d", "e"), ("c",))
    assert tree.types == {"top": INTEGER, "a": INTEGER}
    assert {clause: list(map(print_node, found)) for clause, found in tree.predicates.items()} == {
        "CONSTRAINTS": ["FLOOR : FIN1(FLOOR)", "a = b"],
        "PROPERTIES": ["a = b", "b < c", "a : c"],
        "VALUES": ["a = 3"],
        "INVARIANT": ["b < c"],
        "ASSERTIONS": ["a = b", "b < c", "a : c"],
    }


# Proof states


def pmi(
    balance="M,4,1,0,1,0,1,0;\n close,1,0,0,1,0,0,0;\n open,3,1,0,0,0,1,0",
    states="Proved(0);\n Unproved;\n Proved(Util);\n Proved(2)",
    scripts='pr;\n ?;\n dd & ah((f;g) = h) & ah(s = "; END (");\n pr',
):
    theories = {"BalanceX": balance, "ProofState": states, "MethodList": scripts}
    theories["PassList"] = "Force(0),(?;0;1)"
    written = [f"THEORY {theory} IS\n {body}\nEND" for theory, body in theories.items()]
    return "\n&\n".join([*written, "THEORY ManForms\nEND"])


@pytest.fixture
def with_goals(read):
    return lambda *counts: read(*[obligation(*[goal(P)] * n, tag=tag) for tag, n in counts])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_states_list_the_goals_backwards(saved, with_goals, encoding):
    states = read_proof_states(saved("M.pmi", pmi().replace("\n", "\r\n").encode(encoding)))
    found = states.of(with_goals(("open", 2), ("idle", 0), ("open", 1), ("close", 1)))
    assert found == (
        ProofState("Proved(2)", "pr"),
        ProofState("Proved(Util)", 'dd & ah((f;g) = h) & ah(s = "; END (")'),
        ProofState("Unproved", ""),
        ProofState("Proved(0)", "pr"),
    )
    assert [entry.proved for entry in found] == [True, True, False, True]


@pytest.mark.parametrize(
    "counts",
    [
        [("open", 3), ("close", 2)],
        [("open", 2), ("close", 2)],
        [("open", 3), ("shut", 1)],
        [("close", 1), ("open", 3)],
    ],
)
def test_stale_states_are_given_to_no_goal(saved, with_goals, counts):
    assert read_proof_states(saved("M.pmi", pmi())).of(with_goals(*counts)) is None


def test_a_component_may_have_no_goals(saved, with_goals):
    states = read_proof_states(saved("M.pmi", pmi("M,0,0,0,0,0,0,0", "", "")))
    assert states.of(with_goals(("open", 0))) == ()


def test_an_unknown_state_is_not_guessed():
    assert ProofState("Doubted", "").proved is None


DAMAGED_STATES = {
    "M.pmi:7: the theory `ProofState` has no END": pmi().partition("Unproved")[0],
    "M.pmi: has no theory `MethodList`": pmi().partition("THEORY MethodList")[0],
    "M.pmi: has no theory `BalanceX`": "some other text",
    "M.pmi: counts 4 goals, but has 4 states and 1 scripts": pmi(scripts="pr"),
    "M.pmi:15: this `(` is never closed": pmi(scripts="ah(a; pr; pr; pr"),
    "M.pmi:15: unexpected `]`": pmi(scripts="ah(a]; pr; pr; pr"),
    "M.pmi:2: expected a name and 7 counts, and not `M,4`": pmi(balance="M,4"),
    "M.pmi:9: `?` is not a proof state": pmi(states="Unproved;\n?"),
    "there is a second theory `BalanceX`": pmi() + " & " + pmi(),
}


@pytest.mark.parametrize("message", DAMAGED_STATES)
def test_damaged_states_are_refused_with_the_cause(saved, message):
    with pytest.raises(DamagedRecord) as raised:
        read_proof_states(saved("M.pmi", DAMAGED_STATES[message]))
    assert message in str(raised.value)


# The comparison of our trees with the recorded ones

SUM_FIRST = compared(A, "=", binary(binary(B, "+i", number(1)), "*i", C))
PRODUCT_FIRST = compared(A, "=", binary(B, "+i", binary(number(1), "*i", C)))
WITH_A_DEFINITION = "a = next(b) * c DEFINITIONS next(x) == x + 1"


@pytest.fixture
def comparison(saved, tmp_path, capsys, default_stack):
    def run(recorded, properties, **copies):
        """The exit status and the output. `copies` names folders in `bdp`."""
        sources = {"": properties} | {f"bdp/{folder}/": text for folder, text in copies.items()}
        for folder, text in sources.items():
            if text:
                saved(f"{folder}M.mch", f"MACHINE M CONSTANTS a, b, c PROPERTIES {text} END")
        clauses = xml("Concrete_Constants", A, B, C), xml("Properties", recorded)
        saved("bdp/M.bxml", xml("Machine", *clauses, name="M", type="abstraction"))
        status = runpy.run_path(str(BENCHMARK))["main"](tmp_path)
        return status, capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("recorded", "text"),
    [
        (PRODUCT_FIRST, "a = b + 1 * c"),
        (PRODUCT_FIRST, WITH_A_DEFINITION),
        (negated(all_of(P, all_of(Q, R))), "not(a = b & b < c & a : c)"),
        (compared(A, "=", binary(B, "|->", number(-16))), "a = (b, -0x10)"),
    ],
)
def test_the_comparison_passes_over_what_has_no_meaning(comparison, recorded, text):
    status, output = comparison(recorded, text)
    assert status == 0 and "1 equal, 0 different" in output


@pytest.mark.parametrize(
    ("recorded", "text"),
    [
        (SUM_FIRST, "a = b + 1 * c"),
        (SUM_FIRST, WITH_A_DEFINITION),
        (
            compared(A, "=", binary(binary(C, "+", number(2)), "*", C)),
            "a = k * c DEFINITIONS k == b",
        ),
        (compared(A, "=", binary(A, "-", binary(B, "-", C))), "a = a - b - c"),
        (compared(A, "=", binary(A, "|->", binary(B, "|->", C))), "a = (a, b, c)"),
        (xml("Nary_Pred", P, all_of(Q, R), op="or"), "a = b or b < c & a : c"),
        (compared(A, "=", number(-1)), "a = 1"),
    ],
)
def test_the_comparison_notices_a_wrong_tree(comparison, recorded, text):
    status, output = comparison(recorded, text, expand_src=text)
    assert status == 1 and "0 equal" in output and "0 stale" in output
    assert "M.mch: PROPERTIES\n  bmeta " in output


@pytest.mark.parametrize("original", ["a = b + 2 * c", "a = (b + 1) * c", None])
def test_the_copy_is_compared_if_the_original_has_changed(comparison, original):
    status, output = comparison(PRODUCT_FIRST, original, src="a = b + 1 * c")
    assert status == 0 and "(1 with a copy), 0 stale" in output and "1 equal" in output


def test_an_original_with_definitions_is_preferred_to_its_expanded_copy(comparison):
    status, output = comparison(PRODUCT_FIRST, WITH_A_DEFINITION, src="a = b + 1 * c")
    assert status == 0 and "(0 with a copy), 0 stale" in output


@pytest.mark.parametrize("text", ["a = b + 2 * c", "a = c + 1 * b", None])
def test_a_stale_record_is_counted_apart(comparison, text):
    status, output = comparison(PRODUCT_FIRST, text, src=text)
    assert status == 0 and "1 stale" in output and "0 conjuncts compared" in output
