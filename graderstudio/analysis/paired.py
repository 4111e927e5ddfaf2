"""Paired significance tests: whether one version beats another on the same rows."""

from dataclasses import dataclass
from math import ceil, erfc, sqrt
from typing import Literal

import numpy as np

from graderstudio.analysis.arrays import Bools, Floats
from graderstudio.analysis.figures import SIGNIFICANCE, Figure, Z
from graderstudio.analysis.rates import wilson_bounds

Verdict = Literal["better", "worse", "unclear", "same"]

ROUNDING_NOISE = 1e-9
MIN_FOR_INTERVAL = 6  # Five rows all move the same way by luck more than one time in twenty.
MAX_ENUMERATED = 12  # Up to this many changed rows, every half-sample is tried.
MAX_RESAMPLED = 200  # Beyond this many changed rows, the normal approximation is used.
HALF_SAMPLES = 2**MAX_ENUMERATED
Z_POWER = 0.8416  # The normal quantile for 80% power.


@dataclass(frozen=True)
class Change:
    """The outcome of a paired test."""

    verdict: Verdict
    n: int
    fixed: int  # The rows that got better.
    broken: int  # The rows that got worse.
    p_value: float | None  # None when no row differs.
    difference: Figure  # After minus before.
    z_score: float = 0.0  # The difference, in standard errors under the null hypothesis.


NO_SHARED_ROWS = Change(
    verdict="unclear",
    n=0,
    fixed=0,
    broken=0,
    p_value=None,
    difference=Figure.undefined("The two have no graded rows in common."),
)


def mcnemar(before_right: Bools, after_right: Bools) -> Change:
    """Compare accuracies by McNemar's exact two-sided test, with a Bonett-Price interval."""
    from scipy.special import bdtr  # The binomial distribution function.

    if not len(before_right):
        return NO_SHARED_ROWS
    deltas = after_right.astype(float) - before_right
    fixed, broken = _fixed_and_broken(deltas)
    p_value = 2 * float(bdtr(min(fixed, broken), fixed + broken, 0.5))
    low, high = _bonett_price(fixed, broken, len(deltas))
    return _change(deltas, p_value, low, high)


def bootstrap_change(before: Floats, after: Floats) -> Change:
    """Compare the means of per-row numbers, where higher is better, by a half-sample bootstrap.

    This is the sign-flip permutation test in another form, so unlike resampling with replacement it
    keeps its false positive rate however few the rows.
    """
    if not len(before):
        return NO_SHARED_ROWS
    deltas = after.astype(float) - before
    deltas[np.abs(deltas) < ROUNDING_NOISE] = 0
    n = len(deltas)
    if not deltas.any():
        return _no_change(n, Figure(0.0))

    if np.count_nonzero(deltas) <= MAX_RESAMPLED:
        p_value, low, high = _half_sample_test(deltas)
    else:
        p_value, low, high = _normal_approximation(deltas)

    if n < MIN_FOR_INTERVAL:
        fixed, broken = _fixed_and_broken(deltas)
        difference = Figure(float(deltas.mean()))
        return Change("unclear", n, fixed, broken, p_value, difference, _z_score(deltas))
    if high - low < ROUNDING_NOISE:
        low, high = _bounds_for_equal_deltas(deltas)
    return _change(deltas, p_value, low, high)


def rows_needed(change: Change) -> int | None:
    """Return roughly how many rows in all would settle an unclear result, if its pattern held.

    This is a power analysis: the sample size that has 80% power for the observed effect. None if
    the result is clear, or the observed effect is zero.
    """
    if change.verdict != "unclear" or not change.z_score:
        return None
    rows = ceil(change.n * ((Z + Z_POWER) / change.z_score) ** 2)
    # Round up to two significant digits.
    step: int = 10 ** max(len(str(rows)) - 2, 0)
    return ceil(rows / step) * step


def _change(deltas: Floats, p_value: float, low: float, high: float) -> Change:
    """Return a test's outcome, from its p-value and the interval of the mean difference."""
    n = len(deltas)
    if not deltas.any():
        return _no_change(n, Figure.between(0, low, high))
    mean = float(deltas.mean())
    verdict: Verdict = "better" if mean > 0 else "worse"
    if p_value >= SIGNIFICANCE:
        verdict = "unclear"
        # At the margin, the interval must not rule out what the test could not.
        low = min(low, 0)
        high = max(high, 0)
    difference = Figure.between(mean, low, high)
    fixed, broken = _fixed_and_broken(deltas)
    return Change(verdict, n, fixed, broken, min(p_value, 1.0), difference, _z_score(deltas))


def _no_change(n: int, difference: Figure) -> Change:
    return Change("same", n, fixed=0, broken=0, p_value=None, difference=difference)


def _fixed_and_broken(deltas: Floats) -> tuple[int, int]:
    return int(np.count_nonzero(deltas > 0)), int(np.count_nonzero(deltas < 0))


def _z_score(deltas: Floats) -> float:
    """Return the sum of the differences, divided by its standard deviation under random signs."""
    total = float(deltas.sum())
    if abs(total) > ROUNDING_NOISE:
        return total / sqrt(np.square(deltas).sum())
    return 0.0


def _bonett_price(fixed: int, broken: int, n: int) -> tuple[float, float]:
    """Return the Bonett-Price interval for a difference of paired proportions.

    It is Wald's interval, after one fixed row and one broken row are added.
    """
    fixed_share = (fixed + 1) / (n + 2)
    broken_share = (broken + 1) / (n + 2)
    centre = fixed_share - broken_share
    margin = Z * sqrt((fixed_share + broken_share - centre**2) / (n + 2))
    return max(centre - margin, -1), min(centre + margin, 1)


def _half_sample_test(deltas: Floats) -> tuple[float, float, float]:
    """Return the p-value and interval from the means of random half-samples (Hartigan, 1969)."""
    rng = np.random.default_rng(0)
    changed = np.sort(deltas[deltas != 0])  # Sorted, so that the order of the rows can't matter.
    included = _half_samples(len(changed), rng)
    sums = np.einsum("hr,r->h", included, changed)  # One sum over the rows r of each half h.
    # Unchanged rows add nothing to a sum, so only their number in each half is drawn.
    unchanged = len(deltas) - len(changed)
    sizes = included.sum(axis=1) + rng.binomial(unchanged, 0.5, HALF_SAMPLES)

    at_most_zero = np.mean(sums < ROUNDING_NOISE)
    at_least_zero = np.mean(sums > -ROUNDING_NOISE)
    one_sided = float(min(at_most_zero, at_least_zero))
    p_value = min(2 * one_sided, 1.0)

    means = np.sort(sums[sizes > 0] / sizes[sizes > 0])
    # An empty half could lie on either side, so it takes up room in both tails.
    empty_halves = HALF_SAMPLES - len(means)
    tail = max(int(HALF_SAMPLES * SIGNIFICANCE / 2) - empty_halves, 0)
    return p_value, float(means[tail]), float(means[-1 - tail])


def _half_samples(rows: int, rng: np.random.Generator) -> Bools:
    """Return a mask for each half-sample, of the rows that it includes.

    Where the rows are few, every possible subset appears equally often.
    """
    if rows <= MAX_ENUMERATED:
        # The bits of each half-sample's number say which rows it includes.
        numbers = np.arange(HALF_SAMPLES)[:, None]
        bits = (numbers >> np.arange(rows)) & 1
        return bits.astype(bool)
    included = rng.integers(2, size=(HALF_SAMPLES, rows), dtype=bool)
    included[0] = False  # Stands for the rows as observed, which keeps the p-value above zero.
    return included


def _normal_approximation(deltas: Floats) -> tuple[float, float, float]:
    """Return the p-value and interval that `_half_sample_test` tends to when many rows changed."""
    p_value = erfc(abs(_z_score(deltas)) / sqrt(2))
    mean = float(deltas.mean())
    margin = Z * float(deltas.std()) / sqrt(len(deltas) - Z**2)
    return p_value, mean - margin, mean + margin


def _bounds_for_equal_deltas(deltas: Floats) -> tuple[float, float]:
    """Return an interval for when every row changed alike, and resampling shows no spread.

    Wilson's lower bound on the share of such rows allows for unseen ones that change as far the
    other way.
    """
    alike_share, _ = wilson_bounds(1, len(deltas))
    mean = float(deltas.mean())
    margin = 2 * (1 - alike_share) * abs(mean)
    return mean - margin, mean + margin
