"""Graders, suites and results, in and out of files."""
