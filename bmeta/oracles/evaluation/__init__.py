"""What terms are worth in a model."""
