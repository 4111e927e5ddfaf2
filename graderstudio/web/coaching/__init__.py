"""Drafting, learning and improving rubrics."""
