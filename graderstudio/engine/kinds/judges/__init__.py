"""The kinds that ask a language model."""
