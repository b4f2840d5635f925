"""Ways to guess a counterexample. None is trusted: the evaluator confirms what they find."""
