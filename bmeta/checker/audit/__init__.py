"""A second opinion on a development: its contexts, assertions and recorded obligations."""
