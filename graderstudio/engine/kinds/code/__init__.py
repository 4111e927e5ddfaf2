"""The kinds that run code in the sandbox, or read an answer as code."""
