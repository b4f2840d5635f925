"""The readers of `.pog` and `.bxml` files."""

import pytest
from record_samples import (
    COMPONENT,
    A,
    P,
    Q,
    R,
    all_of,
    binary,
    compared,
    connected,
    declared,
    fields,
    goal,
    name,
    obligation,
    pog,
    ref,
    types,
    unary,
    xml,
)

from bmeta.atelier.records import (
    Link,
    read_obligations,
    read_syntax_tree,
)
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.types import BOOL, INTEGER, deferred, pair_of, record_of, set_of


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
