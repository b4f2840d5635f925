"""The benchmark that compares our trees with the recorded ones."""

import runpy
from pathlib import Path

import pytest
from record_samples import A, B, C, P, Q, R, all_of, binary, compared, negated, number, xml

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "recorded_trees.py"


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
