"""Summary statistics and histogram bins for scores."""

from dataclasses import dataclass

import numpy as np

from graderstudio.analysis.arrays import Floats, Ints

# In floating point 0.7 - 0.4 falls just short of 0.3, yet belongs in the bin that starts there.
EDGE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Spread:
    """Summary statistics of some scores. `q1` and `q3` are the lower and upper quartiles."""

    n: int
    mean: float
    median: float
    sd: float | None  # The sample standard deviation, which a single score does not have.
    q1: float
    q3: float


def spread(scores: Floats) -> Spread | None:
    """Return the scores' mean, standard deviation and quartiles, or None if there are no scores."""
    if not len(scores):
        return None
    q1, median, q3 = np.quantile(scores, [0.25, 0.5, 0.75]).tolist()
    sd = float(scores.std(ddof=1)) if len(scores) > 1 else None
    return Spread(len(scores), float(scores.mean()), median, sd, q1, q3)


def bin_of(normalised: Floats, bins: int) -> Ints:
    """Return each score's index among equal-width bins on 0..1. The last bin includes 1."""
    positions: Floats = np.clip(normalised * bins + EDGE_TOLERANCE, 0, bins - 1)
    return positions.astype(np.int64)
