"""A recorded formula is read as its text is."""

import pytest
from record_samples import (
    EXPRESSIONS,
    POINT,
    PREDICATES,
    UPDATE,
    A,
    B,
    C,
    P,
    Q,
    all_of,
    binary,
    compared,
    goal,
    name,
    negated,
    number,
    obligation,
    ref,
    types,
    unary,
    xml,
)

from bmeta.atelier.records import (
    UnsupportedFormula,
)
from bmeta.notation.inference import infer
from bmeta.notation.operators import OPERATORS, UNWRITTEN
from bmeta.notation.parser import parse
from bmeta.notation.printer import print_node
from bmeta.notation.syntax import Node, split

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
