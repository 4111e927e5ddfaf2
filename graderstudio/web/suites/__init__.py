"""Suites: saved choices of graders."""
