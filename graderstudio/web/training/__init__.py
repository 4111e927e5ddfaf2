"""Training a small grader, and exporting data to tune a larger one."""
