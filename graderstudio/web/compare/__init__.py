"""Graders, versions or runs side by side."""
