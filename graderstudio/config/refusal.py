"""A bad setting gets one plain line and exit status 2, whichever program loaded the settings."""

import sys


def refusal(message: str) -> SystemExit:
    """Print the message, and return the exit for the caller to raise."""
    print(message, file=sys.stderr)
    return SystemExit(2)


def malformed(name: str, example: str) -> SystemExit:
    """Return the refusal of a setting that doesn't look like the example."""
    return refusal(f"{name} must look like {example}")
