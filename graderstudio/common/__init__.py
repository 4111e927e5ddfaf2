"""Helpers that every layer may use: wording, storable values and the refusal error."""
