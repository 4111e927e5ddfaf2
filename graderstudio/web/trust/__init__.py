"""The trust report and its stress checks."""
