"""What is known of a project's constants, and which of that bears on a rule."""
