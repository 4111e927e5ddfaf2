"""Binomial proportions, with the Wilson score interval."""

from math import sqrt

from graderstudio.analysis.figures import Figure, Z


def wilson(passed: int, total: int) -> Figure:
    """Return a pass rate, with its Wilson score interval."""
    return share(passed, total, "No rows have been graded yet.")


def share(part: float, whole: int, why_empty: str) -> Figure:
    """Return a proportion with its Wilson score interval, or `why_empty` if `whole` is 0."""
    if not whole:
        return Figure.undefined(why_empty)
    proportion = part / whole
    low, high = wilson_bounds(proportion, whole)
    return Figure.between(proportion, low, high)


def wilson_bounds(rate: float, rows: float) -> tuple[float, float]:
    """Return the two ends of the 95% Wilson score interval for a proportion.

    `rows` may be an effective sample size, and so need not be whole.
    """
    shrinkage = Z**2 / rows
    centre = (rate + shrinkage / 2) / (1 + shrinkage)
    margin = sqrt(shrinkage * rate * (1 - rate) + shrinkage**2 / 4) / (1 + shrinkage)
    return max(centre - margin, 0.0), min(centre + margin, 1.0)
