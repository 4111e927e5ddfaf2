class RefusedError(Exception):
    """A service declined to do something. The message tells the person why, and what to do."""
