"""The trusted ways to prove a claim. Each is a `Prover`, and only `proof.py` makes a `Proof`."""
