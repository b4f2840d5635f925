"""Faults in the prover, the notation and the oracles, since judges can be wrong too."""

from bmeta.harness.mutants.fault import Fault

# Three lines each: the name and the function; the text to replace; what replaces it.
_TABLE = """
unfolding_skips_the_total_half_of_an_arrow | decide.unfolding.sets:SetQuestions._is_arrow
    if arrow.total else TRUE
    if False else TRUE
unfolding_takes_the_first_side_of_an_override | decide.unfolding.sets:SetQuestions.applied
    f.args[1]), second, first)
    f.args[0]), first, second)
unfolding_takes_a_remainder_for_smaller | decide.unfolding.constructors:is_within
    by - 1 <= high
    by - 2 <= high
compiled_loop_stops_one_short | decide.unfolding.tables:_range
    min(highs) + 1
    min(highs)
one_true_case_passes_for_all | decide.unfolding.tables:holds_throughout
    return all(
    return any(
opening_takes_each_function_for_injective | decide.skolemisation:_consequences
    isinstance(arrow, Arrow) and arrow.injective
    True
context_drops_definedness | checker.atelier.constants.knowledge:Knowledge._requirements
    elif not defined[fact].value.total:
    elif False:
context_drops_a_property | checker.atelier.constants.knowledge:Knowledge._group
    Group(requirements,
    Group(requirements[:-1] or requirements,
resolver_keeps_an_abstract_constant | atelier.project.visibility:_look_around
    if not found.is_abstract}
    if True}
resolver_exports_what_is_seen | atelier.project.visibility:_look_around
    {**dict(included), **instance.own, **lasting}
    {**dict(included), **instance.own, **lasting, **dict(seen)}
resolver_glues_no_namesake | atelier.project.visibility:_look_around
    (inherited, [*redeclared, *included, *seen])
    (inherited, redeclared)
resolver_forgets_called_operations | atelier.project.meanings:_passages_in_obligations
    running += uncalled.pop(_unprefixed(name), [])
    pass
resolver_misses_a_result_parameter | atelier.project.passages:_operation
    for token in header if
    for token in header[opening:] if
resolver_misses_a_comprehension | atelier.project.passages:_locals
    ("BINDER", "LBRACE")
    ("BINDER",)
valuation_by_a_namesake_is_trusted | atelier.project.obligations:Obligations._to_be_valued
    return own - foreign
    return own
open_obligation_withholds_only_its_goal | checker.atelier.constants.discharging:at_stake
    {*obligation.goals, *linked}
    {*obligation.goals}
definedness_is_read_in_any_order | atelier.project.obligations:Obligations._definedness
    own[:count]
    own[:count] + own[count + 1 :]
record_fields_keep_their_written_order | notation.syntax:Node.fields
    sorted(by_label)
    by_label
tactic_loses_a_subgoal | prover.tactics:_from_result
    for premise in result.schema.premises)
    for premise in result.schema.premises[:1])
tactic_reuses_a_variable | prover.tactics:_from_result
    k.fresh_index(*goal.hypotheses, goal.conclusion, *mentioned)
    k.fresh_index(goal.conclusion, *mentioned)
tactic_ignores_side_conditions | prover.tactics:_from_result
    or violated(result.schema, values)
    or False
tactic_trusts_its_match | prover.tactics:_from_result
    sequent_of(result.schema.conclusion, values) != goal
    False
hypothesis_tactic_closes_any_goal | prover.tactics:_hypothesis
    rules.hypothesis(*goal) if goal.conclusion in goal.hypotheses else None
    rules.hypothesis((*goal.hypotheses, goal.conclusion), goal.conclusion)
rewrite_captures | prover.tactics:_rewrite
    (lambda p: p) if grafting else k.lift
    lambda p: p
graft_rewrite_keeps_hypotheses | prover.tactics:_rewrite
    () if grafting else g
    g
combinator_reverses_theorems | prover.goals:_graft
    iter(theorems)
    reversed(theorems)
proof_forgets_later_goals | prover.goals:Proof.apply
    *step.subgoals, *self.goals[number + 1 :])
    *step.subgoals,)
decision_forgets_a_literal | prover.decision:_prove_assuming
    known | {antecedent}
    frozenset([antecedent])
decision_misses_a_clash | prover.decision:_prove_assuming
    if Not(antecedent) in known:
    if False:
decision_closes_any_literal | prover.decision:_prove
    if goal not in known:
    if not known:
search_discharges_no_witness | prover.search.first_order:FirstOrderSearch.run
    in reversed(self.introduced)
    in self.introduced[1:]
induction_lacks_its_base | decide.provers.tactics.induction:on_a_number
    (base, implication(
    (implication(
induction_base_is_one_point | decide.provers.tactics.induction:on_a_number
    make("at_most", n, low)
    make("equal", n, low)
least_counterexample_assumes_itself | decide.provers.tactics.induction:by_least_counterexample
    m < n
    m <= n
induction_skips_other_values | decide.provers.tactics.induction:_by_one_more
    implication([make("not", is_of_the_kind), claim]),
    Node("btrue"),
sum_has_a_term_outside_its_range | decide.provers.tactics.facts:one_term_apart
    implication([substitute(condition, at_the_point), equation])
    equation
sums_of_other_terms_are_equal | decide.provers.tactics.facts:same_terms
    make("equal", e, f)
    make("equal", e, e)
witness_may_be_undefined | decide.provers.tactics.witnesses:with_witnesses
    [*conditions(witness), instance]
    [instance]
a_step_takes_its_condition_for_granted | decide.provers.tactics.steps:_follows
    condition in known or
    True or
an_unknown_hides_a_bound_variable | decide.provers.tactics.abstraction:_with_unknowns
    and node.free.isdisjoint(scope)
    and True
a_skipped_count_is_taken_for_defined | decide.provers.tactics.steps:_evaluated
    if node.op in _LAZY else
    if False else
equal_points_count_twice | decide.provers.tactics.counting:_at_each
    points[:place]
    points[:0]
products_grow_with_negative_factors | decide.provers.tactics.counting:_monotonicity
    "0 <= b & b <= a"
    "b <= a"
a_relation_is_counted_by_its_domain | decide.provers.tactics.items:_is_a_function
    ARROWS.keys() - {"relations"}
    ARROWS.keys()
relevance_proves_a_hypothesis_from_the_goal | decide.relevance:_Narrowing.to
    [*(h for h in self.hypotheses if h in chosen), self._goal]
    [self._goal, *(h for h in self.hypotheses if h in chosen)]
override_keeps_the_old_pairs | notation.constructs
    (x |-> y : a & x /: dom(b)) or
    (x |-> y : a & x |-> y /: b) or
total_function_may_be_partial | notation.constructs
    "tinj": _relations(_FUNCTIONAL, _TOTAL, _INJECTIVE),
    "tinj": _relations(_FUNCTIONAL, _INJECTIVE),
inter_over_a_range_as_union | notation.constructs:spelt_out
    quantified("forall", make("implies",
    quantified("exists", make("and",
definition_captures_its_operand | notation.unfolding:Unfolder.term
    f"?{len(stack)}?"
    ""
typing_asks_too_much | notation.unfolding:typing_hypotheses
    make("not_equal", s,
    make("equal", s,
fold_is_not_checked | notation.scope:Scope._unfolds_to
    == tuple(terms)
    != ()
fold_takes_a_bound_variable_for_an_operand | notation.folding:_matches
    node.free.isdisjoint(bound.values()) and
    True and
membership_theorem_keeps_a_hypothesis | prover.membership:Membership._in_comprehension
    conjoin(self.typing.proof(e, t), th)
    conjoin(assume(k.In(e, s.domain)), th)
congruence_reuses_a_variable | prover.congruence:substitution_congruence
    fresh_for(equivalence, t)
    fresh_for(t)
graft_congruence_keeps_indexes | prover.congruence:graft_congruence
    i - len(opened)
    i
graft_congruence_reverses_binders | prover.congruence:graft_congruence
    opened[i - 1]
    opened[-i]
congruence_skips_domain | prover.congruence:_congruence
    descend(t.domain, opened)
    same(t.domain)
loader_trusts_the_claim | notation.proof_file:load_proof
    theorem.sequent != claimed
    False
printer_drops_right_brackets | notation.printer:_needs_brackets
    on_left and child.op == parent.op
    child.op == parent.op
printer_ignores_priority | notation.printer:_needs_brackets
    inner.priority < outer.priority
    False
reader_reuses_binder_names | notation.embedding:Reader.binder_name
    len(stack) % len(_BINDER_NAMES)], {*self.taken, *stack})
    len(stack) % 2], self.taken)
parser_groups_to_the_right | notation.priorities:Chain.tree
    _priority(waiting[-1]) >= _priority(item)
    _priority(waiting[-1]) > _priority(item)
typing_has_no_occurs_check | notation.unification:Unifier._unify
    or occurs(a, b)
    or False
named_substitution_captures | oracles.substitution:substitute
    if name in arriving:
    if False:
named_graft_forgets_binders | oracles.substitution:_Grafter.predicate_variable
    read(self.scion, stack)
    read(self.scion)
evaluator_swaps_quantifiers | oracles.evaluation.evaluator:_quantifier
    return decided == decisive
    return decided
evaluator_subset_is_strict | oracles.evaluation.values:is_subset
    return a <= b
    return a < b
evaluator_choice_ignores_the_set | oracles.evaluation.model:Model.choose
    options[draw % len(options)] if options else
    options[0] if len(options) == 1 else
evaluator_takes_samples_for_all | oracles.evaluation.values:_lazy_members
    if sampling: raise Unknown
    if False: raise Unknown
judge_ignores_hypotheses | oracles.evaluation.semantics:judge
    assumed.truth(model) if assumed else True
    True
judge_never_refutes | oracles.evaluation.semantics:judge
    if holds is False:
    if False:
evaluator_divides_downward | oracles.evaluation.meanings.numbers:divide
    -(-a // b)
    a // b
evaluator_applies_any_relation | oracles.evaluation.meanings.relations:apply
    len(table) != len(pairs) or
    False or
evaluator_skips_a_turning_point | oracles.evaluation.turning_points:_around_the_roots
    for step in (-1, 0, 1)
    for step in (0, 1)
evaluator_takes_a_square_for_linear | oracles.evaluation.turning_points:_around_the_roots
    if len(p) == 2:
    if p[1]:
z3_merges_atoms | oracles.smt.skeleton:_skeleton
    atoms.setdefault(node,
    atoms.setdefault(node if node.op == "id" else node.op,
z3_ignores_hypotheses | oracles.smt.skeleton:propositionally_valid
    [*hypotheses, f"(not {conclusion})"]
    [f"(not {conclusion})"]
z3_reverses_inclusion | oracles.smt.script:Script.subset
    a.has(x), b.has(x)
    b.has(x), a.has(x)
definedness_reads_or_as_and | oracles.definedness:conditions
    make("not", first) if node.op == "or" else first
    first
checker_lets_only_predicates_mention_variables | decide.schemas.coincidences:mentions_of
    if (variable, name) not in not_free
    if schema.sorts[name] == "pred" and (variable, name) not in not_free
checker_keeps_variables_under_binders | checker.atelier.proof.binders:assumptions
    variables = _exposed_variables(meaning)
    variables = []
checker_keeps_jokers_under_binders | checker.atelier.proof.binders:assumptions
    _exposed_jokers(meaning) - set(variables)
    set()
checker_ignores_a_binder_in_a_guard | checker.atelier.proof.guards:_Reader.record_not_free
    n.text, (*unless, *scope))
    n.text, unless)
checker_types_both_sides_together | checker.atelier.proof.obligations:_claims
    if produces and OVERLOADED not in allowed:
    if False:
checker_takes_subgoals_for_defined | checker.atelier.proof.binders:_assumed
    defined = UNDEFINED in allowed
    defined = True
checker_takes_results_for_defined | checker.atelier.proof.obligations:_claims
    if produces and UNDEFINED not in allowed:
    if False:
checker_takes_equal_names_for_literals | checker.atelier.proof.guards:_Reader.test
    if test.op in _ORDERS or (
    if test.op in (*_ORDERS, "equal") or (
checker_takes_different_names_for_different_values | checker.atelier.proof.guards:_Reader.test
    if any(map(self.is_numeral, test.args)):
    if True:
checker_takes_a_variable_for_one_item | checker.atelier.proof.guards:_Reader.bvrb
    self.meaning.variables.update(dict.fromkeys(names))
    self.meaning.variables.update(dict.fromkeys(names)); self.meaning.single.update(names)
checker_ignores_the_order_of_guards | checker.atelier.proof.obligations:obligations
    in_any_order=ORDER in allowed
    in_any_order=True
checker_keeps_lists_of_variables_apart | checker.atelier.proof.overlaps:with_overlaps
    if _may_share(meaning, *pair)
    if False
"""

_LINES = [line.strip() for line in _TABLE.strip().splitlines()]
FAULTS = [
    Fault(*heading.split(" | "), old, new)  # type: ignore[call-arg]
    for heading, old, new in zip(_LINES[::3], _LINES[1::3], _LINES[2::3], strict=True)
]
