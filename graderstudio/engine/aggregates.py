"""Ways to turn several scores into one."""

from collections.abc import Callable, Sequence
from math import fsum
from typing import NamedTuple


def weighted_mean(scores: Sequence[float], weights: Sequence[float]) -> float:
    """Return the weighted mean of the scores.

    It is rounded, so that weights such as 0.1 and 0.2 can't leave a score just under its pass mark.
    """
    total = fsum(score * weight for score, weight in zip(scores, weights, strict=True))
    return round(total / fsum(weights), 12)


class Aggregator(NamedTuple):
    label: str
    combine: Callable[[Sequence[float], Sequence[float]], float]
    """Takes scores from 0 to 1, and their weights."""


AGGREGATORS = {
    "weighted_mean": Aggregator("The weighted mean", weighted_mean),
    "max": Aggregator("The highest", lambda scores, weights: max(scores)),
    "min": Aggregator("The lowest", lambda scores, weights: min(scores)),
}
