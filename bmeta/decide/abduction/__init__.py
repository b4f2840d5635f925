"""Abduction: finds the weakest antecedents under which a false claim is true."""
