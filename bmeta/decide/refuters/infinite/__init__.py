"""Counterexamples with infinite sets and functions."""
