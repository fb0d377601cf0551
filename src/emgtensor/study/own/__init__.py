"""A researcher's own recordings: what the commands do, and how a sample sheet enters the workflow."""
