"""No rule is proved from a name that may mean something else, or from what it serves to prove."""

import json
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data"
LABELS = json.loads((DATA / "traps.labels.json").read_text())
P, R, C = "proved", "refuted", "needs-context"
RIGHT = {"sound": {P}, "unsound": {R}, "unguarded": {"unguarded"}, "unproved": {R, C}}


@pytest.mark.parametrize("trap", sorted({name.partition("/")[0] for name in LABELS}))
def test_the_model_labelled_traps(cli, trap):
    done = cli("check", DATA / "traps" / trap, "--json", "--no-repairs", "--timeout", 120)
    rules = json.loads(done.stdout)["rules"]
    verdicts = {f"{trap}/{Path(r['file']).name}:{r['name']}": r["verdict"] for r in rules}
    assert verdicts.keys() == {name for name in LABELS if name.startswith(f"{trap}/")}
    for name, verdict in verdicts.items():
        assert verdict in RIGHT[LABELS[name]["truth"]], LABELS[name]["why"]


FIVE = "CONSTANTS cc, dd PROPERTIES cc = 5 & dd = cc"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("OPERATIONS aa = skip; rr, cc <-- go(pp) = skip", "a parameter of the operation go"),
        ("INITIALISATION VAR cc IN skip END", "a local variable"),
        ("ASSERTIONS 1 = 1; %(aa,cc).(cc : aa | 1.5) = {}", "a bound variable"),
        ("ASSERTIONS !cc.POS DEFINITIONS POS == (cc > 0)", "a bound variable"),
        ("INVARIANT rec(bb : 1, cc : 2)'bb = 1", "a label of a record"),
        ("INVARIANT {aa, cc | aa < cc} /= {}", "a bound variable"),
    ],
)
def test_the_message_says_what_else_a_name_can_mean(project, text, meaning):
    main = f"MACHINE Main {FIVE}\n{text} END"
    verdicts = project({"cc = 5": C, "dd = 5": P, "cc = 4": R, "cc = TRUE": C}, Main=main)
    place = f"Main.mch:2:{text.index('cc') + 1})"
    assert meaning in verdicts[0].message
    assert place in verdicts[0].message


def test_only_an_operation_that_is_called_or_promoted_adds_its_names(project):
    other = "MACHINE Other OPERATIONS put(cc) = skip; get = skip;"
    other += " pick = IF (ff ; gg)(1) = 0 THEN VAR cc IN skip END END END"
    for more, verdict in {
        "INCLUDES Other OPERATIONS go = get": P,
        "INCLUDES aa.Other OPERATIONS go = aa.put(1)": C,
        "INCLUDES Other PROMOTES put": C,
        "INCLUDES Other OPERATIONS go = pick": C,
        "DEFINITIONS Unused == ANY cc WHERE cc = 1 THEN skip END": P,
    }.items():
        project({"cc = 5": verdict}, Main=f"MACHINE Main {FIVE} {more} END", Other=other)


def test_a_formal_parameter_may_be_named_like_its_actual_one(project):
    project(
        {"cc = 5": P},
        Main=f"MACHINE Main INCLUDES Other(cc) {FIVE} END",
        Other="MACHINE Other(cc) CONSTRAINTS cc : NAT END",
    )


def test_what_an_included_machine_sees_gives_no_hypotheses(project):
    far = "MACHINE Far CONSTANTS cc PROPERTIES cc = 5 END"
    near = "MACHINE Near SEES Far END"
    project({"cc = 5": P}, Main="MACHINE Main SEES Near END", Near=near, Far=far)
    found = project({"cc = 5": C, "cc = 4": R}, Main="MACHINE Main INCLUDES Near END")
    assert "is no hypothesis in Main" in found[0].message


@pytest.mark.parametrize(
    ("properties", "rules"),
    [
        ("dd : NAT & cc = 10 / dd & dd > 0 & ee = 1", {"dd > 0": C, "dd >= 0": P, "ee = 1": P}),
        ("dd : NAT & dd > 0 & cc = 10 / dd & ee = 1", {"dd > 0": P, "cc <= 10": P}),
        ("dd : NAT & cc = 10 / dd & ee = 20 / dd", {"ee = ee => dd > 0": C, "dd = 0": R}),
        ("ee > 5 & dd : NAT & cc = 10 / dd & ee = dd", {"dd > 0": C}),
        ("dd : NAT & cc = 10 / dd & dd = 5 & ee = 1", {"dd = 5": C}),
        ("dd : NAT & cc = floor(1.5) / dd & dd > 0 & ee = 1", {"dd > 0": C, "ee = 1": P}),
    ],
)
@pytest.mark.parametrize("rule_file", ["Main.pmm", "Main_wd.pmm", "bdp/PatchProver"])
def test_definedness_is_proved_from_left_to_right(project, rule_file, properties, rules):
    main = f"MACHINE Main CONSTANTS cc, dd, ee PROPERTIES {properties} END"
    project(rules, rule_file, Main=main)


def test_the_definedness_of_a_seen_machine_is_its_own_affair(project):
    other = "MACHINE Other CONSTANTS cc, dd PROPERTIES dd : NAT & cc = 10 / dd & dd > 0 END"
    project({"dd > 0": P}, Main="MACHINE Main SEES Other END", Other=other)


@pytest.mark.parametrize(
    ("clauses", "values", "rules"),
    [
        ("CONSTANTS cc PROPERTIES cc : 0..10", "VALUES cc = nn", {"nn <= 10": C, "cc = nn": C}),
        ("CONSTANTS cc PROPERTIES cc : 0..99", "VALUES cc = nn", {"cc <= 20": P, "cc = nn": P}),
        ("CONSTANTS cc PROPERTIES cc : NAT", "VALUES cc = 9 / nn", {"nn > 0": C}),
        ("ABSTRACT_CONSTANTS cc PROPERTIES cc : 1..nn", "", {"1 <= nn": C, "nn <= 20": P}),
        ("ABSTRACT_CONSTANTS cc PROPERTIES cc : 0..nn", "", {"cc <= 20": P}),
        ("ABSTRACT_CONSTANTS ff PROPERTIES ff : BOOL --> 0..3", "", {"ff(TRUE) <= 3": P}),
        ("SETS SS", "VALUES SS = 1..nn", {"1 <= nn": C, "SS /= {}": C}),
        ("SETS SS", "VALUES SS = 0..nn", {"0 : SS": P}),
    ],
)
def test_a_valuation_counts_once_it_is_proved(project, clauses, values, rules):
    project(
        rules,
        "Impl.pmm",
        Lib="MACHINE Lib CONSTANTS nn PROPERTIES nn : 0..20 END",
        Main=f"MACHINE Main SEES Lib {clauses} END",
        Impl_imp=f"IMPLEMENTATION Impl REFINES Main SEES Lib {values} END",
    )


def test_a_namesake_that_meets_the_properties_gives_its_own_too(project):
    project(
        {"cc <= 5": P},
        "Impl.pmm",
        Lib="MACHINE Lib CONSTANTS cc PROPERTIES cc : 0..5 END",
        Main="MACHINE Main CONSTANTS cc PROPERTIES cc : 0..10 END",
        Impl_imp="IMPLEMENTATION Impl REFINES Main IMPORTS Lib END",
    )


def test_the_constraints_on_actual_parameters_count_once_they_are_proved(project):
    main = "MACHINE Main INCLUDES Box(cc) CONSTANTS cc PROPERTIES cc : {} END"
    box = "MACHINE Box(nn) CONSTRAINTS nn : NAT1 END"
    found = project({"1 <= cc": C, "0 <= cc": P}, Main=main.format("NAT"), Box=box)
    assert "the actual parameters meet `nn : NAT1`" in found[0].message
    project({"1 <= cc": P}, Main=main.format("1..9"))


@pytest.mark.parametrize(
    "rules",
    [
        {"aa < bb": P, "binhyp(x = bb) => aa < x": P},
        {"bb = bb => aa = 1": P, "bb > 1 => aa = 2": R, "x <= bb => x <= 2": C},
        # The last brings bb into First, where the others then apply.
        {"aa <= bb": C, "bb <= 2": C, "x <= bb & bb <= 2 => x <= 2": P},
    ],
)
def test_patch_prover_is_judged_wherever_it_can_apply(project, rules):
    project(
        rules,
        "bdp/PatchProver",
        First="MACHINE First CONSTANTS aa PROPERTIES aa = 1 END",
        Second="MACHINE Second SEES First CONSTANTS bb PROPERTIES bb = 2 END",
        Third="MACHINE Third END",
    )


def test_what_is_missing_blocks_the_proofs_that_it_could_change(project):
    start = "MACHINE Main CONSTANTS cc, dd PROPERTIES cc = 5 &"
    for rest, verdict in {
        'dd = 1 DEFINITIONS "gone.def"': P,
        'dd = LEN DEFINITIONS "gone.def"': C,
        'dd = 1 DEFINITIONS "gone.def" OPERATIONS go = Pick': C,
        'dd = 1 DEFINITIONS "gone.def" OPERATIONS go(ARG) = skip': C,
        'dd = 1 DEFINITIONS "gone.def" SETS SS = {ALL}': C,
        "dd = 1 INCLUDES Gone": C,
        "dd = LEN DEFINITIONS LEN == 1; LEN == 2": C,
    }.items():
        project({"cc = 5": verdict, "a = a": P}, Main=f"{start} {rest} END")


def test_the_cache_sees_a_new_meaning(cli):
    (cli.folder / "Main.pmm").write_text("THEORY T IS cc = 5 END")
    for more, verdict in (("", P), ("OPERATIONS go(cc) = skip", C), ("", P)):
        (cli.folder / "Main.mch").write_text(f"MACHINE Main {FIVE} {more} END")
        done = cli("check", ".", "--json", "--cache", ".kept")
        assert json.loads(done.stdout)["rules"][0]["verdict"] == verdict


@pytest.mark.parametrize(
    ("file", "text", "named"),
    [
        ("bdp/Main.pmi", "THEORY MethodList IS dd & ae(xx + 1, cc) END", "a script gives"),
        ("Main.pmm", "THEORY U IS !cc.(cc : S => cc : T) => S <: T END", "a bound variable"),
        ("bdp/Lost.pmi", "THEORY MethodList IS pr END", "Lost, but that component is missing"),
    ],
)
def test_a_proof_may_hold_names_that_no_source_has(project, file, text, named):
    main = f"MACHINE Main {FIVE} END"
    (found,) = project({"cc = 5": C}, "bdp/PatchProver", {file: text}, Main=main)
    assert named in found.message


def test_the_two_rule_files_of_a_component_share_their_proofs(project):
    binds = {"Main.pmm": "THEORY U IS !ss.(ss : S => ss : T) => S <: T END"}
    main = "MACHINE Main VARIABLES ss INVARIANT ss <: BOOL END"
    project({"ss$0 : POW(a) => ss$0 : FIN(a)": P}, "Main_wd.pmm", Main=main)
    project({"ss$0 : POW(a) => ss$0 : FIN(a)": C}, "Main_wd.pmm", binds)


def test_each_instance_of_a_machine_with_a_set_parameter_has_its_own_variables(project):
    box = "MACHINE Box(ELEM) VARIABLES ss INVARIANT ss <: ELEM END"
    project({"card(ss) <= 2": P}, Main="MACHINE Main INCLUDES Box(BOOL) END", Box=box)
    project(
        {"card(ss) <= 2": C, "ss <: INTEGER": C},
        Main="MACHINE Main INCLUDES Near, Box(1..5) END",
        Near="MACHINE Near SEES Far END",
        Far="MACHINE Far INCLUDES Box(BOOL) END",
    )
    assert not project.notices


@pytest.mark.parametrize("typing", ["unit : REAL", "unit = 1.0", "unit = real(1)"])
def test_reals_are_not_taken_for_integers(project, typing):
    facts = f"{typing} & unit * unit = unit & unit <= kk & kk < unit + unit & nn = 1"
    project(
        {"kk = unit": C, "kk : INTEGER": C, "nn = 1": P},
        Main="MACHINE Main SEES Other END",
        Other=f"MACHINE Other CONSTANTS unit, kk, nn PROPERTIES {facts} END",
    )


def test_one_constraint_on_actual_parameters_does_not_prove_another(project):
    found = project(
        ["dd < cc", "dd <= 1"],
        Main="""MACHINE Main INCLUDES Box(cc, dd) CONSTANTS cc, dd, ee
            PROPERTIES ee = 2 & cc = ee & dd : 0..3 END""",
        Box="MACHINE Box(nn, mm) CONSTRAINTS nn = 5 & mm : NAT & mm < nn END",
    )
    assert P not in [verdict.verdict for verdict in found]


def test_a_declared_set_may_stand_under_a_joker_s_binder(project):
    rules = {"{x | x : SS & P} <: SS": P, "!x.(x : SS => P) => !x.(x : SS => P or Q)": P}
    project(rules, Main="MACHINE Main SETS SS END")


def test_a_used_machine_has_the_actual_parameters_of_its_inclusion(project):
    project(
        {"binhyp(cur : S) => S : FIN(S)": R, "cur : INTEGER": P, "used <: INTEGER": P},
        Main="MACHINE Main INCLUDES Pool(1..5), Cursor INVARIANT cur + 1 : used END",
        Pool="MACHINE Pool(ELEM) VARIABLES used INVARIANT used <: ELEM END",
        Cursor="MACHINE Cursor USES Pool VARIABLES cur INVARIANT cur : ELEM END",
    )
    assert not project.notices
    project(["cur = 1"], Main="MACHINE Main USES Pool INCLUDES Pool(ELEM), Cursor END")


def test_a_set_with_a_value_that_was_not_read_is_no_type(project):
    project(
        {"binhyp(xx$1 : S) => S : FIN(S)": C},
        "Impl.pmm",
        Main="MACHINE Main SETS SS CONCRETE_VARIABLES xx INVARIANT xx : SS END",
        Impl_imp="IMPLEMENTATION Impl REFINES Main VALUES SS = 0..2**2**3 END",
    )


def test_the_declaration_of_a_set_is_no_well_typed_hypothesis(project):
    rules = {"binhyp(SS : FIN(T)) & S : POW(T) => S : FIN(S)": C, "S <: SS => S : FIN(S)": P}
    project(rules, Main="MACHINE Main SETS SS END")


@pytest.mark.parametrize(
    ("more", "rule"),
    [
        ("", "bfresh(cc, (A,B), y) & !y.(y : A => y : B) => A <: B"),
        ("INCLUDES aa.Counter", "a = a"),
        ("INCLUDES aa.Other DEFINITIONS Call(op) == aa.op OPERATIONS go = Call(pick)", "a = a"),
        ("DEFINITIONS First == reset = skip; OPERATIONS First go(cc) = skip", "a = a"),
        ('OPERATIONS go = put("C:\\") || VAR cc IN put("x") END', "a = a"),
    ],
)
def test_a_name_may_hide_in_a_guard_a_prefix_or_a_definition(project, more, rule):
    found = project(
        ["cc = 5", rule],
        Main=f"MACHINE Main {FIVE} {more} END",
        Counter="MACHINE Counter VARIABLES cc INVARIANT cc : NAT END",
        Other="MACHINE Other OPERATIONS pick = VAR cc IN skip END END",
    )
    assert (found[0].verdict, project.notices) == (C, "")
