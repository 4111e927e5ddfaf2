"""Following, cancelling and resuming background jobs."""
