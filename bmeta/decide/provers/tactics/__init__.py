"""Proof steps that Z3 cannot take: induction, and the choice of a witness."""
