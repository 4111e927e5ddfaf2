"""Pearson's and Spearman's correlation between two sets of scores.

These are written on numpy because the command line reports them and scipy.stats is slow to import.
"""

from math import atanh, copysign, isclose, sqrt, tanh

import numpy as np

from graderstudio.analysis.arrays import Floats
from graderstudio.analysis.figures import Figure, Z
from graderstudio.analysis.rates import wilson_bounds

MIN_ROWS = 3


def pearson(a: Floats, b: Floats) -> Figure:
    """Return Pearson's correlation coefficient, with an interval by Fisher's z-transformation."""
    if len(a) < MIN_ROWS:
        return Figure.undefined(f"A correlation needs at least {MIN_ROWS} rows with both scores.")
    if a.min() == a.max() or b.min() == b.max():
        return Figure.undefined(
            "One side gives every row the same score, so nothing can follow it."
        )
    x = _standardised(a)
    y = _standardised(b)
    r = float(np.mean(x * y))
    if isclose(abs(r), 1):
        return _perfect(copysign(1, r), len(a))
    fisher_z = atanh(r)
    margin = Z * _fisher_error(x, y, r)
    return Figure.between(r, tanh(fisher_z - margin), tanh(fisher_z + margin))


def spearman(a: Floats, b: Floats) -> Figure:
    """Return Spearman's rank correlation: Pearson's correlation of the ranks."""
    return pearson(_ranks(a), _ranks(b))


def _standardised(values: Floats) -> Floats:
    """Return the values as z-scores, with mean 0 and standard deviation 1."""
    centred = values - values.mean(dtype=float)
    centred /= np.abs(centred).max()  # So that squaring can neither overflow nor vanish.
    standardised: Floats = centred / centred.std()
    return standardised


def _ranks(values: Floats) -> Floats:
    """Return each value's rank, from 1. Tied values share the mean of their ranks."""
    _, distinct_index, counts = np.unique(values, return_inverse=True, return_counts=True)
    mean_ranks: Floats = np.cumsum(counts) - (counts - 1) / 2
    return mean_ranks[distinct_index]


def _fisher_error(x: Floats, y: Floats, r: float) -> float:
    """Return the standard error of Fisher's z, which is atanh(r).

    The textbook 1 / sqrt(n - 3) assumes normally distributed scores. Graders' scores pile up at the
    ends, so the error is also estimated from r's influence function, and the larger one is used.
    """
    if len(x) == MIN_ROWS:
        return float("inf")
    influence = x * y - r * (x * x + y * y) / 2
    inflation = float(influence.std()) / (1 - r * r)
    return max(1, inflation) / sqrt(len(x) - 3)


def _perfect(r: float, rows: int) -> Figure:
    """Return a correlation of 1 or -1 with an interval, where Fisher's would have no width.

    Wilson's lower bound on the share of concordant rows allows for unseen ones that are not.
    """
    concordant_share, _ = wilson_bounds(1, rows)
    weakest = r * (2 * concordant_share - 1)
    # `between` stretches the interval from the weakest correlation to r, whichever r's sign.
    return Figure.between(r, weakest, weakest)
