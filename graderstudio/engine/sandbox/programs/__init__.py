"""Our own programs for the sandbox. They are sent as text, so each file stands alone."""

from functools import cache
from pathlib import Path


@cache
def program(name: str) -> str:
    """Return the source of one of this folder's programs."""
    return Path(__file__).with_name(f"{name}.py").read_text(encoding="utf-8")
