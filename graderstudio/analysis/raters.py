"""Several people's labels on the same rows, in long form: one entry a label, `units` its row."""

from typing import Literal

import numpy as np

from graderstudio.analysis.arrays import Floats, Ints
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.rates import wilson_bounds

NEGLIGIBLE = 1e-12


def combine_raters(
    units: Ints, values: Floats, kind: Literal["majority", "mean"]
) -> tuple[Ints, Floats]:
    """The distinct units in order, and each one's value. A majority leaves out units that tie."""
    distinct, unit = np.unique(units, return_inverse=True)
    if kind == "mean" or not len(units):
        return distinct, np.bincount(unit, values) / np.bincount(unit)
    choices, choice = np.unique(values, return_inverse=True)
    voted_on, voted_for, votes = _votes(unit, choice)
    most = np.zeros(len(distinct), dtype=votes.dtype)
    np.maximum.at(most, voted_on, votes)
    leads = votes == most[voted_on]
    wins = leads & (np.bincount(voted_on[leads]) == 1)[voted_on]
    return distinct[voted_on[wins]], choices[voted_for[wins]]


def krippendorff_alpha(
    units: Ints, values: Floats, level: Literal["nominal", "interval"]
) -> Figure:
    unit, values = _labelled_twice(units, values)
    if not len(unit):
        return Figure.undefined("No row has been labelled by two people yet.")
    if values.min() == values.max():
        return Figure.undefined(
            "Everyone gave every shared row the same label, so agreement can't be told from luck."
        )
    within, to_all = (_nominal if level == "nominal" else _interval)(unit, values)
    sizes = np.bincount(unit)
    observed = within / (sizes - 1)
    alpha = float(1 - (len(unit) - 1) * observed.sum() / to_all.sum())
    # (1 + alpha) / 2 lies in 0..1 and behaves like a share, so it is given Wilson's interval.
    as_share = (1 + alpha) / 2
    variance = _jackknife_variance(sizes, observed, 2 * to_all - within, float(to_all.sum()))
    rows = 4 * as_share * (1 - as_share) / variance if variance else _telling_units(to_all)
    low, high = wilson_bounds(as_share, rows)
    return Figure.between(alpha, 2 * low - 1, 2 * high - 1)


def _labelled_twice(units: Ints, values: Floats) -> tuple[Ints, Floats]:
    """The labels of units that have two or more, with those units numbered from 0."""
    _, unit, sizes = np.unique(units, return_inverse=True, return_counts=True)
    shared = sizes > 1
    kept = shared[unit]
    return (np.cumsum(shared) - 1)[unit[kept]], values[kept]


def _votes(unit: Ints, choice: Ints) -> tuple[Ints, Ints, Ints]:
    """Each pairing of a unit and a choice that occurs, and how often."""
    width = int(choice.max()) + 1
    pairings, votes = np.unique(unit * width + choice, return_counts=True)
    return pairings // width, pairings % width, votes


def _nominal(unit: Ints, values: Floats) -> tuple[Floats, Floats]:
    """For each unit, how many of its own labels, and of all labels, its labels differ from."""
    _, choice, totals = np.unique(values, return_inverse=True, return_counts=True)
    voted_on, _, votes = _votes(unit, choice)
    within = np.bincount(unit) ** 2 - np.bincount(voted_on, votes**2)
    return within.astype(float), np.bincount(unit, len(unit) - totals[choice]).astype(float)


def _interval(unit: Ints, values: Floats) -> tuple[Floats, Floats]:
    """For each unit, its labels' squared distances to its own labels and to all labels."""
    sizes = np.bincount(unit)
    from_own_mean = values - (np.bincount(unit, values) / sizes)[unit]
    squares = (values - values.mean()) ** 2
    within = 2.0 * sizes * np.bincount(unit, from_own_mean**2)
    return within, len(unit) * np.bincount(unit, squares) + sizes * squares.sum()


def _jackknife_variance(sizes: Ints, observed: Floats, involving: Floats, total: float) -> float:
    """Alpha's variance from leaving out each unit in turn, or 0 where that shows nothing."""
    expected = total - involving
    if expected.min() <= NEGLIGIBLE * total:
        return 0
    alphas = 1 - (sizes.sum() - sizes - 1) * (observed.sum() - observed) / expected
    variance = float((len(sizes) - 1) * alphas.var())
    return variance if variance > NEGLIGIBLE else 0


def _telling_units(to_all: Floats) -> float:
    """Kish's effective number of units: few, when nearly all of them carry the same label."""
    return float(to_all.sum() ** 2 / (to_all**2).sum())
