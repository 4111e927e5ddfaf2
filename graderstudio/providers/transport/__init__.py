"""Sending a request to a provider: connections, retries, deadlines and errors."""
