"""From a typed claim or schema to a proof, a counterexample or neither. Knows no file format."""
