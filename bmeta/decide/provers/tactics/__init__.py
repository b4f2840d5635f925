"""Proof steps that Z3 cannot take: abstraction, induction, and the choice of a witness."""
