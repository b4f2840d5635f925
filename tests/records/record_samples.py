"""Samples of what Atelier B records, and what builds them. Every one is written here."""

from xml.sax.saxutils import quoteattr

from bmeta.atelier.records.spellings import SPELLINGS
from bmeta.notation.parser import parse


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


def _element(node):
    operands = list(map(_element, node.args))
    if node.op == "number":
        return number(node.text)
    if node.op in ("TRUE", "FALSE"):
        return xml("Boolean_Literal", value=node.op)
    if not operands:
        return xml("EmptySet") if node.op == "extension" else name(node.text or node.op)
    tag, sign = next((t, s) for t, own in SPELLINGS.items() for s in own if own[s] == node.op)
    if not node.bound:
        return xml(tag, *operands, op=sign)
    parts = map(xml, ("Pred", "Body")[-len(operands) :], operands)
    return xml(tag, xml("Variables", *map(name, node.bound)), *parts, type=sign)


def recorded(text):
    """Writes a predicate of B as Atelier B would record it."""
    return _element(parse(text))


A, B, C = map(name, "abc")
P, Q, R = compared(A, "=", B), compared(B, "<", C), compared(A, ":", C)
OVER_A = xml("Variables", A)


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

POINT = types(fields("Struct", x=name("INTEGER"), y=name("INTEGER"), z=name("BOOL")))
UPDATE = xml("Record_Update", name("p", typref=0), A, label="y")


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


def pmi(
    balance="M,4,1,0,1,0,1,0;\n close,1,0,0,1,0,0,0;\n open,3,1,0,0,0,1,0",
    states="Proved(0);\n Unproved;\n Proved(Util);\n Proved(2)",
    scripts='pr;\n ?;\n dd & ah((f;g) = h) & ah(s = "; END (");\n pr',
):
    theories = {"BalanceX": balance, "ProofState": states, "MethodList": scripts}
    theories["PassList"] = "Force(0),(?;0;1)"
    written = [f"THEORY {theory} IS\n {body}\nEND" for theory, body in theories.items()]
    return "\n&\n".join([*written, "THEORY ManForms\nEND"])
