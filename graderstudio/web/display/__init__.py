"""Turns rows, values and definitions into what the pages of several areas show."""
