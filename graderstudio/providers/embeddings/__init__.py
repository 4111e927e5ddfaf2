"""Embeddings, from a provider or from a small model on this machine."""
