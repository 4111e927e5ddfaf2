"""Parsers for JSON, YAML and Python literals that keep line numbers and enforce limits."""
