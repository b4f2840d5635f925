"""The kernel against Table 1 as a `.rules` file, and the checker of such files against itself."""

from functools import cache
from importlib.resources import files

from hypothesis import given

from bmeta import kernel as k
from bmeta.checker.encodings.reader import read_schema, rules_in
from bmeta.decide.clock import Clock
from bmeta.decide.schemas.cases import cases_of
from bmeta.decide.schemas.conditions import CaseProver
from bmeta.decide.schemas.refutation import InstanceSearch, Tally
from bmeta.notation.source import Source
from bmeta.oracles.schemas import kernel_instance
from bmeta.properties.support import ABSURDITY, granted, one_property_each
from bmeta.strategies.instances import raw_instances, unconstrained
from bmeta.strategies.rule_texts import inference_rules
from bmeta.strategies.tape import built, deferred, picks
from bmeta.testing import effort, exhaustive, provided, refuses


@cache
def table_1():
    source = Source("table1.rules", (files("bmeta.properties") / "table1.rules").read_text("utf-8"))
    return {rule.name: read_schema(rule.text, []) for rule in rules_in(source)}


# What each kernel rule takes after its premises; `g` and `p` are the conclusion's two sides.
ARGUMENTS = {
    "hypothesis": "g p", "weaken": "g", "reflexivity": "g E", "forall_intro": "x",
    "forall_elim": "x P E", "comprehension": "E x S P", "leibniz": "x P", "choice": "g x S",
    "powerset": "g x S T", "big_member": "g j", "big_distinct": "g j k", "product": "g x y E S T",
}  # fmt: skip


def _agreement_of(rule):
    def instances():
        ways = (
            raw_instances(table_1()[rule], long=True),
            unconstrained(table_1()[rule], long=True),
        )
        return built(lambda way, *values: values[way], picks((0, 1)), *ways)

    @effort(0.25)
    @given(deferred(instances))
    def agrees(values):
        schema = table_1()[rule]
        if schema.premises:
            values = {**values, "G": (*ABSURDITY, *values["G"])}
        met, (*premises, conclusion) = kernel_instance(schema, values)
        known = {**values, "g": conclusion.hypotheses, "p": conclusion.conclusion}
        arguments = [*map(granted, premises), *(known[n] for n in ARGUMENTS.get(rule, "").split())]
        assert refuses(rule, *arguments) == (not met)
        if met:
            assert k.RULES[rule](*arguments).sequent == conclusion

    agrees.__doc__ = (
        f"{rule} applies ↔ the file's side conditions hold, and gives the file's sequent"
    )
    return agrees


one_property_each(k.RULES, _agreement_of, "follows_the_table", globals())


@exhaustive(
    lambda scope: [("forall_intro",), ("choice",), ("powerset",), ("big_distinct",), ("product",)]
)
def test_no_rule_of_the_table_is_proved_without_its_conditions(rule):
    """The checker proves a rule of Table 1, and does not once a variable's conditions are gone"""
    schema, prover = table_1()[rule], CaseProver(Clock(600))
    assert prover.proves(schema, schema.conditions)
    for dropped in {condition[:2] for condition in schema.conditions}:
        assert not prover.proves(schema, [c for c in schema.conditions if c[:2] != dropped])


@effort(0.15)
@given(inference_rules())
def test_no_rule_is_both_proved_and_refuted(rule):
    """The search refutes no case of a rule that Z3 proves"""
    clock = Clock(600)
    proved = [
        case for case in cases_of(read_schema(rule, [])) if CaseProver(clock).proves_case(case)
    ]
    provided(bool(proved))
    for case in (proved[0], proved[-1]):
        assert InstanceSearch(case, clock, Tally()).smallest_first(instances=12) is None
