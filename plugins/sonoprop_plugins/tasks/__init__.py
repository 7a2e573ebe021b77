"""Tasks: what a step of a job can do."""
