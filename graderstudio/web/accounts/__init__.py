"""Signing in, one's own account, and the team's people."""
