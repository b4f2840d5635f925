"""Rules with metavariables."""
