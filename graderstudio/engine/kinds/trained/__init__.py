"""The kind whose weights are learned from labels."""
