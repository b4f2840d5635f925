"""Looks for a wrong application of a rule. The applier makes each, and the evaluator judges it."""
