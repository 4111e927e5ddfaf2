"""Files that hold another tool's graded results."""
