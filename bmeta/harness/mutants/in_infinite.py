"""Faults in the search for infinite counterexamples, each of which could refute a true rule."""

from bmeta.harness.mutants.fault import Fault

_PROPERTY = "infinite_counterexamples."
_LAWS = _PROPERTY + "no_law_has_an_infinite_counterexample"
_SIZES = _PROPERTY + "multiples_are_finite_only_between_two_bounds"
_RESTATING = _PROPERTY + "the_judge_proves_nothing_that_evaluates_to_false"

FAULTS = [
    Fault(
        "infinite_search_takes_a_guess_for_a_proof",
        "decide.refuters.infinite.judge:Judge.established",
        'PROOF if self.proves(formula) else ""',
        "PROOF",
        _LAWS,
    ),
    Fault(
        "infinite_search_skips_definedness",
        "decide.refuters.infinite.goals:_goals_from",
        "yield own + rest",
        "yield [goal for goal in own if goal.serves != DEFINEDNESS] + rest",
        _LAWS,
    ),
    Fault(
        "one_witness_falsifies_an_existential",
        "decide.refuters.infinite.goals:_ways",
        'node.op == ("exists" if truth else "forall")',
        'node.op in ("exists", "forall")',
        _LAWS,
    ),
    Fault(
        "a_relation_with_a_finite_domain_is_finite",
        "decide.refuters.infinite.first_order:_finite",
        'make("and", left, right)',
        "left",
        _SIZES,
    ),
    Fault(
        "a_set_with_an_upper_bound_is_finite",
        "decide.refuters.infinite.first_order",
        "x : a => -m <= x & x <= m",
        "x : a => x <= m",
        _SIZES,
    ),
    Fault(
        "each_lambda_is_injective",
        "decide.refuters.infinite.first_order:_lambda_in_arrow",
        "if arrow.injective:",
        "if False:",
        _RESTATING,
    ),
    Fault(
        "a_family_has_a_member_for_every_index",
        "decide.refuters.infinite.first_order:_member_by_member",
        "indexed, substitute(rest",
        "_TRUE, substitute(rest",
        _RESTATING,
    ),
    Fault(
        "a_closure_may_step_away_from_its_goal",
        "decide.refuters.infinite.closed_forms",
        " & ((x < y & y < z) or (z < y & y < x))",
        "",
        _PROPERTY + "a_closed_form_that_passes_is_the_closure",
    ),
]
