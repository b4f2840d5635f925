"""What Atelier B records in `bdp/`: syntax trees, proof obligations and proof states."""
