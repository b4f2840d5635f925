"""Turns a rule into claims which, if all are true, leave the prover no way to apply it wrongly.

Each module may only assume less than is so. None shares its reading of guards with the applier.
"""
