"""Atelier B as it is: its rule files, and how its prover applies a rule. No verdicts."""
