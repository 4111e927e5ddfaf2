"""Bringing in graders and results from other tools."""
