"""The components of an Atelier B project, and what each lets a rule assume."""
