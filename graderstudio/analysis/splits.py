"""A held-out part of a dataset that stays the same on every machine and as rows are added."""

from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.agreement import Confusion
from graderstudio.analysis.arrays import Bools, Ints
from graderstudio.analysis.figures import SIGNIFICANCE


def held_out(keys: Ints, share: float, salt: int) -> Bools:
    """Return which keys are in the held-out part, by a hash-based split.

    Each key hashes to a fixed position in 0..1, so raising the share only ever adds rows.
    """
    seed = _splitmix64(np.array([salt % 2**64], dtype=np.uint64))
    hashes = _splitmix64(keys.astype(np.uint64) ^ seed)
    positions = (hashes >> 11) / 2**53  # The top 53 bits, which a float holds exactly.
    return positions < share


def key_of(text: str) -> int:
    """Return the key for a group's value: a 63-bit hash, which fits a signed 64-bit column."""
    digest = blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "big") >> 1


def drifted(working: Confusion, held: Confusion) -> bool:
    """Whether the two parts differ in accuracy, by a two-sided Fisher's exact test."""
    from scipy.stats import fisher_exact

    table = [[working.right, working.wrong], [held.right, held.wrong]]
    return bool(fisher_exact(table).pvalue < SIGNIFICANCE)


def _splitmix64(state: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Hash each integer with the SplitMix64 mixing function."""
    # Changing any of this would move rows in or out of every existing split.
    state = state + np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ (state >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> 27)) * np.uint64(0x94D049BB133111EB)
    mixed: NDArray[np.uint64] = state ^ (state >> np.uint64(31))
    return mixed
