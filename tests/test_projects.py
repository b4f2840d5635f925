"""Each rule gets just what its component lets it assume."""

import json
from pathlib import Path

import pytest

from bmeta.checker import ContextError, check_file, check_text
from bmeta.notation.parser import parse

ROOT = Path(__file__).parents[1]
CROSSING = ROOT / "examples" / "crossing"
P, R, C = "proved", "refuted", "needs-context"


@pytest.mark.lowest
def test_the_model_labelled_crossing(cli):
    labels = json.loads((ROOT / "tests/data/crossing.labels.json").read_text())
    done = cli("check", CROSSING, "--json", "--timeout", 120)
    rules = {rule["name"]: rule for rule in json.loads(done.stdout)["rules"]}
    right = {"sound": P, "unsound": R, "context": C}
    assert {n: r["verdict"] for n, r in rules.items()} == {
        n: right[x["truth"]] for n, x in labels.items()
    }
    assert done.returncode == 1
    assert rules["Track_rules.3"]["values"] == {"a": "yellow"}
    assert list(rules["Refined_rules.2"]["values"].items()) == [("delay", "30"), ("margin", "40")]
    assert "needs the invariant" in rules["Crossing_rules.3"]["message"]
    assert rules["PatchProverA1.2"]["component"] == "Depot"
    assert {"from": "Crossing", "predicate": "delay : 5 .. 30"} in rules["Refined_rules.1"][
        "assumed"
    ]
    assert all(parse(text) for rule in rules.values() for text in rule["values"].values())


def test_no_project_and_a_component_for_a_context(cli):
    rules = CROSSING / "src" / "Depot.pmm"
    assert C in cli("check", rules, "--no-project").stdout
    assert cli("check", rules, "--context", CROSSING / "src" / "Crossing_r.ref").returncode == 1
    assert check_file(rules, project=False)[0].verdict == C
    machine = "MACHINE M CONSTANTS delay PROPERTIES delay = 100 END"
    assert check_file(rules, context=machine)[0].assumed[0]["from"] == "M"
    assert (
        check_text("THEORY T IS 15 <= margin END", context=CROSSING / "src/Crossing_r.ref")[
            0
        ].verdict
        == P
    )


def test_sets(project):
    twelve = ", ".join(f"e{n}" for n in range(1, 13))
    verdicts = project(
        {
            "e1 = e2": R, "card(TWELVE) = 12": P, "not(a = off) => a = on": P,
            "1 |-> LAMP = off & (1..2) * {LAMP} = {off, on}": P, "2 |-> LAMP = off": R,
            "ran({1 |-> LAMP}) = {LAMP}": P, "card(AA) < card(BB)": P, "card(BB) < 7": R,
            "a : AA & b : AA & e1 /= e2 => a = b": R, "off = e1": "error",
            "ff(e3) = 1": R, "ff(e3) /= ff(e4)": P, "(a = a) == (a : AA)": "unguarded",
        },
        Main=f"""MACHINE Main SETS TWELVE = {{{twelve}}}; LAMP = {{off, on}}; AA; BB CONSTANTS ff
            PROPERTIES card(AA) = 2 & card(BB) = 7 & ff : TWELVE >-> 1..12 & ff(e12) = 1 END""",
    )  # fmt: skip
    assert {verdicts[8].values[joker] for joker in "ab"} == {"ee1", "ee2"}


AXLE = """MACHINE Axle(limit, KIND) CONSTRAINTS limit : NAT1 CONSTANTS top, fixed
    PROPERTIES top = 2 * limit & fixed = 7 VARIABLES count INVARIANT count : 0..top END"""


def test_parameters_and_prefixes(project):
    project({"1 <= limit": P, "2 <= limit": R, "KIND /= {}": P}, "Axle.pmm", Axle=AXLE)
    project(
        {
            "aa.top = 8 & bb.top = 10": P,
            "aa.top = bb.top": R,
            "fixed = 7": P,
            "aa.count <= 8": C,
            "1 <= limit": C,
            "top >= 8": C,
        },
        Main="MACHINE Main INCLUDES aa.Axle(4, BOOL), bb.Axle(5, 0..3) END",
    )
    project({"top = 6": P}, Main="MACHINE Main EXTENDS Axle(3, BOOL) END")
    project(
        {"top = 2": R, "limit = 0": C, "limit = 1": R},
        Main="MACHINE Main SEES Axle CONSTANTS limit PROPERTIES limit = 0 END",
    )
    assert not project.notices


def test_values_hold_in_the_implementation_only(project):
    rules = {"nn = 3": P, "ID = 0..9": P}
    project(
        rules,
        "Impl.pmm",
        Main="MACHINE Main SETS ID CONSTANTS nn, first_id PROPERTIES nn : NAT & first_id : ID END",
        Impl_imp="IMPLEMENTATION Impl REFINES Main VALUES nn = 3; ID = 0..9; first_id = 0 END",
    )
    project({"nn = 3": R}, "Main_wd.pmm")


def test_a_name_that_is_not_visible_may_be_reused(project):
    project(
        {"cc = 1": C, "cc = 2": R, "bb = 2": P},
        Main="MACHINE Main SEES Near CONSTANTS cc PROPERTIES cc = 1 END",
        Near="MACHINE Near SEES Far CONSTANTS bb PROPERTIES bb = cc END",
        Far="MACHINE Far CONSTANTS cc PROPERTIES cc = 2 END",
    )


def test_a_name_that_is_not_visible_may_be_an_operation_s(project):
    project(
        {"cc = 2": C},
        Main="MACHINE Main SEES Near OPERATIONS put(cc) = PRE cc : NAT THEN skip END END",
        Near="MACHINE Near SEES Far END",
        Far="MACHINE Far CONSTANTS cc PROPERTIES cc = 2 END",
    )


def test_a_constant_keeps_its_type_and_may_have_a_guard_s_name(project):
    rules = {"ee <: s => card(s) <= 2": P, "band = 5": "error"}
    project(
        rules,
        Main="MACHINE Main CONSTANTS ee, band PROPERTIES ee <: BOOL & ee = {} & band : {} END",
    )


def test_a_value_that_is_never_used_must_still_be_defined(project):
    main = "MACHINE Main CONSTANTS ff PROPERTIES ff = %x.(x : 0..1 | 1 / x) END"
    project({"ff(1) = 2": "error"}, Main=main)


def test_a_rule_for_definedness_does_not_assume_it(project):
    main = "MACHINE Main CONSTANTS dd, qq PROPERTIES dd : NAT & qq = 10 / dd END"
    project({"dd /= 0": C}, "Main_wd.pmm", Main=main)
    assert "ill defined for some values" in project.notices
    project({"dd /= 0": P}, "Main_wd.pmm", Main=main.replace("NAT", "NAT1"))


def test_two_files_for_one_component_are_named(cli):
    for name, text in {
        "v1/Ctx.mch": "MACHINE Ctx CONSTANTS cc PROPERTIES cc = 1 END",
        "v2/Ctx.mch": "MACHINE Ctx CONSTANTS cc PROPERTIES cc = 2 END",
        "src/Main.mch": "MACHINE Main SEES Ctx END",
        "src/Main.pmm": "THEORY T IS cc = 1 END",
    }.items():
        (cli.folder / name).parent.mkdir(exist_ok=True)
        (cli.folder / name).write_text(text)
    done = cli("check", ".")
    assert (done.returncode, "may be v1/Ctx.mch or v2/Ctx.mch" in done.stdout) == (2, True)


def test_only_the_types_of_variables_are_assumed(project):
    verdicts = project(
        {
            "state = off or state = on": P,
            "state$0 : LAMP": P,
            "level <= 9": C,
            "level <= 8": R,
            "level$1 <= 8": C,
        },
        Main="""MACHINE Main SETS LAMP = {off, on} VARIABLES state, level
            INVARIANT state : LAMP & level : 0..9 ASSERTIONS level <= 8 END""",
    )
    assert "needs the invariant" in verdicts[2].message


def test_real_files_get_through(project):
    verdicts = project(
        {"aa = 3": P, "bb = 4": P, "aa = 4": R, "SUM = 1": C, "n = 5": R},
        Main="""/*@generated*/ MACHINE Main // END
            DEFINITIONS SET_PREF_MAXINT == 127; SUM(x, y) == x + y; "more.def";
              Step == BEGIN vv := 1; vv := 2 END; ANIMATION_IMG0 == "a; b == c";
              TEXT == '''it's /* PROPERTIES
              END''';
            OPERATIONS go = WHILE vv < 1 DO Step INVARIANT vv : BOOL VARIANT 1 END
            ABSTRACT_CONSTANTS aa /*@desc "the first" */, n CONCRETE_CONSTANTS bb, choice, floor
            PROPERTIES aa = SUM(1, 1) * 2 ∧ n ∈ ℕ ∧ choice = n & n = TWO & floor = {2 |-> 4}
              & bb = floor(choice)
            VARIABLES vv INVARIANT vv : NAT END""",
        more_def="DEFINITIONS TWO == 2",
    )
    assert "SUM is a definition" in verdicts[3].warnings[0]
    assert not project.notices


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding(tmp_path, project, encoding):
    text = "/* é */\r\nMACHINE Main CONSTANTS cc PROPERTIES cc = 1 END\r\n\x1a"
    (tmp_path / "Main.mch").write_bytes(text.encode(encoding))
    project({"cc = 1": P, "cc = 2": R})


DOUBLING = "; ".join(f"D{n + 1} == D{n} + D{n}" for n in range(60))


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ("SEES Absent END", "Main.mch:2:6: SEES Absent, but that component is missing"),
        ("SEES Other END", "Other.mch:1:20: SEES Main closes a cycle: Main -> Other -> Main"),
        ("& cc = = 2 END", "Main.mch:2:8: unexpected `=`"),
        ("& cc = TRUE END", "Main.mch:2:8: no type fits"),
        ("ASSERTION 1 = 1 & cc = 2 END", "`ASSERTION` is no clause"),
        ("CONSTANTS dd ASSERTIONS 1 = 1 PROPERTIE dd = cc END", "no property has dd"),
        ("& cc = dd END", "dd is not declared"),
        ("& cc = IF 1 = 1 THEN 2 ELSE 3 END END", "no meaning for ProB's `IF`"),
        ("OPERATIONS go = BEGIN", "the component has no END"),
        ('DEFINITIONS "gone.def" END', "gone.def is missing"),
        ("DEFINITIONS AA == BB; BB == AA END", "is recursive"),
        (f"& cc = D60 DEFINITIONS D0 == 1; {DOUBLING} END", "D60 expands to more than"),
    ],
)
def test_nothing_is_refuted_in_a_context_that_is_partly_read(project, cli, more, named):
    verdicts = project(
        {"cc = 2": C, "a + 0 = a": P, "a = 2": R},
        Main=f"MACHINE Main CONSTANTS cc PROPERTIES cc : 1..2\n{more}",
        Other="MACHINE Other SEES Main END",
    )
    assert named in project.notices
    assert named in verdicts[0].message
    assert cli("check", "Main.pmm").returncode == (1 if "ProB" in named else 2)


def test_a_property_that_is_cut_short_is_not_assumed(project):
    project({"cc = 1": C}, Main="MACHINE Main CONSTANTS cc PROPERTIES cc = 1 & cc")
    project({"cc = 1": C}, Main="MACHINE Main CONSTANTS cc PROPERTIES cc = 1 & cc = 2 or @ END")


def test_a_context_without_a_model(project):
    main = "MACHINE Main CONSTANTS aa, bb, cc PROPERTIES aa > 1 & aa < 1 & bb = 1 / 0 & cc = 1 END"
    verdicts = project({"aa = 5": "error", "bb = 5": "error", "cc = 1": P}, Main=main)
    assert "contradictory" in verdicts[0].message
    assert "ill defined" in verdicts[1].message
    with pytest.raises(ContextError, match=r"contradictory|ill defined"):
        check_text("", context=main)


def test_originals_come_before_copies_and_projects_stay_apart(cli):
    files = {
        "a/bdp/Main.pmm": "THEORY T IS cc = 1 END",
        "a/bdp/Main.mch": "MACHINE Main CONSTANTS cc PROPERTIES cc = 0 END",
        "a/src/deep/Main.mch": "MACHINE Main CONSTANTS cc PROPERTIES cc = 1 END",
        "b/Main.pmm": "THEORY T IS cc = 1 END",
    }
    for name, text in files.items():
        (cli.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (cli.folder / name).write_text(text)
    assert [r["verdict"] for r in json.loads(cli("check", ".", "--json").stdout)["rules"]] == [P, C]


def test_large_contexts(project):
    names = [f"cc{n}" for n in range(1000)]
    chain = " & ".join(map("{} < {}".format, names[:500], names[1:501]))
    sums = " & ".join(map("{} = {} + 1".format, names[502:], names[501:]))
    verdicts = project(
        {"cc5 < cc7": P, "cc7 < cc5": R, "cc999 = cc501 + 498": P},
        Main=f"MACHINE Main CONSTANTS {', '.join(names)} PROPERTIES ({chain} & {sums}) END",
    )
    assert (list(verdicts[1].values), len(verdicts[1].other_values)) == (["cc5", "cc7"], 499)


def test_an_enumerated_set_that_predicates_describe():
    names = ", ".join(f"ee{n}" for n in range(1, 13))
    (verdict,) = check_text("THEORY T IS ee1 = ee2 END", context=f"SS = {{{names}}}; card(SS) = 12")
    assert verdict.verdict == R


def test_bytes_and_words(project):
    value = " + ".join(f"{2**n} * w({n + 1})" for n in range(16))
    bits = ", ".join(f"v mod {2 ** (n + 1)} / {2**n}" for n in range(16))
    verdicts = project(
        {
            "word : 0..65535 >->> WORD": P, "value = word~": P, "value(word(x)) == x": P,
            "word(value(x) / 2) : WORD": P, "value(x) < 65535": R, "ran(add) <: 0..65535": P,
            "add : (0..65535) * (0..65535) --> 0..65534": R,
        },
        Main=f"""MACHINE Main CONSTANTS WORD, value, word, add PROPERTIES WORD = 1..16 --> {{0,1}}
            & value = %w.(w : WORD | {value}) & word = %v.(v : 0..65535 | [{bits}])
            & add = %(a,b).(a : 0..65535 & b : 0..65535 | (a + b) mod 65536) END""",
    )  # fmt: skip
    assert "source" in verdicts[-1].values
    assert not project.notices


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("ran(%x.(x : 0..9 | x / 2)) = 0..5", "5 is in `0 .. 5`, and not in `ran("),
        ("%x.(x : 0..9 | x / 2) : 0..9 >-> 0..9 == btrue", "0 and 1 have one image, 0"),
        ("%x.(x : 0..3 | x + 1) : 0..3 --> 0..3", "3 has the image 4, which is not in `0 .. 3`"),
        ("{1 |-> 2, 1 |-> 3} : NAT +-> NAT", "1 has two images, 2 and 3"),
        ("{1 |-> 2} : 1..2 --> NAT", "2 has no image"),
        ("{1 |-> 2} : {1} -->> 2..3", "3 is not in the range"),
        ("1 = 1 & !xx.(xx : 1..3 => xx * xx < 9)", "for xx = 3, `xx * xx` is 9"),
    ],
)
def test_a_closed_rule_is_refuted_with_a_witness(rule, reason):
    (verdict,) = check_text(f"THEORY T IS {rule} END")
    assert (verdict.verdict, reason in verdict.message) == (R, True), verdict.message
