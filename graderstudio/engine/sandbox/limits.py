"""How much time, memory and disk the code in a sandbox may use."""

from dataclasses import dataclass

KB, MB, GB = 2**10, 2**20, 2**30

SOURCE_BYTES = 256 * KB
REPLY_BYTES = 8 * MB
PRINTED_BYTES = 8 * KB
SCRATCH_FILES = 10_000
THREADS = 128


@dataclass(frozen=True, slots=True)
class Limits:
    seconds: float = 120
    memory_bytes: int = 2 * GB
    scratch_bytes: int = GB


def size(amount: int) -> str:
    """Format a number of bytes, such as "256 KB" or "1.5 GB"."""
    if amount >= GB:
        return f"{amount / GB:.4g} GB"
    if amount >= MB:
        return f"{amount / MB:.4g} MB"
    return f"{amount / KB:.4g} KB"
