"""Consensus and inter-rater reliability, where several people label the same rows.

Labels come in long form, with one entry for each: `values` holds the label, and `units` holds the
row that it is about, which Krippendorff calls a unit.
"""

from typing import Literal

import numpy as np

from graderstudio.analysis.arrays import Floats, Ints
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.rates import wilson_bounds

NEGLIGIBLE = 1e-12


def combine_raters(
    units: Ints, values: Floats, kind: Literal["majority", "mean"]
) -> tuple[Ints, Floats]:
    """Return the distinct units in order, and each one's consensus label.

    A majority is a plurality vote, and leaves out the units where the vote is tied.
    """
    distinct, unit_index = np.unique(units, return_inverse=True)
    if kind == "mean" or not len(units):
        means = np.bincount(unit_index, weights=values) / np.bincount(unit_index)
        return distinct, means
    choices, choice_index = np.unique(values, return_inverse=True)
    voted_on, voted_for, votes = _tally(unit_index, choice_index)
    most_votes = np.zeros(len(distinct), dtype=votes.dtype)
    np.maximum.at(most_votes, voted_on, votes)
    leads = votes == most_votes[voted_on]
    has_one_leader = np.bincount(voted_on[leads]) == 1
    wins = leads & has_one_leader[voted_on]
    return distinct[voted_on[wins]], choices[voted_for[wins]]


def krippendorff_alpha(
    units: Ints, values: Floats, level: Literal["nominal", "interval"]
) -> Figure:
    """Return Krippendorff's alpha, with a Wilson interval sized by its jackknife variance.

    `level` is the level of measurement. Units with a single label are left out.
    """
    unit_index, values = _pairable(units, values)
    if not len(values):
        return Figure.undefined("No row has been labelled by two people yet.")
    if values.min() == values.max():
        return Figure.undefined(
            "Everyone gave every shared row the same label, so agreement can't be told from luck."
        )

    if level == "nominal":
        within, to_all = _nominal_distances(unit_index, values)
    else:
        within, to_all = _interval_distances(unit_index, values)
    sizes = np.bincount(unit_index)
    # Alpha is 1 minus the observed disagreement over the disagreement expected by chance.
    observed = within / (sizes - 1)
    expected = float(to_all.sum())
    alpha = float(1 - (len(values) - 1) * observed.sum() / expected)

    # (1 + alpha) / 2 lies in 0..1 and behaves like a proportion, so it is given Wilson's interval.
    proportion = (1 + alpha) / 2
    involving_unit = 2 * to_all - within
    variance = _jackknife_variance(sizes, observed, expected, involving_unit)
    if variance:
        # The proportion's variance is a quarter of alpha's.
        effective_size = 4 * proportion * (1 - proportion) / variance
    else:
        effective_size = _kish_effective_size(to_all)
    low, high = wilson_bounds(proportion, effective_size)
    return Figure.between(alpha, 2 * low - 1, 2 * high - 1)


def _pairable(units: Ints, values: Floats) -> tuple[Ints, Floats]:
    """Return the labels of the units that have two or more, with those units numbered from 0."""
    _, unit_index, sizes = np.unique(units, return_inverse=True, return_counts=True)
    is_pairable = sizes > 1
    new_index = np.cumsum(is_pairable) - 1
    kept = is_pairable[unit_index]
    return new_index[unit_index[kept]], values[kept]


def _tally(unit_index: Ints, choice_index: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the unit, the choice and the count of each (unit, choice) pair that occurs."""
    # Each pair is packed into one integer, so that `np.unique` can count it.
    base = int(choice_index.max()) + 1
    pairs, votes = np.unique(unit_index * base + choice_index, return_counts=True)
    return pairs // base, pairs % base, votes


def _nominal_distances(unit_index: Ints, values: Floats) -> tuple[Floats, Floats]:
    """Return, for each unit, its labels' mismatches with its own labels and with all labels."""
    _, choice_index, totals = np.unique(values, return_inverse=True, return_counts=True)
    voted_on, _, votes = _tally(unit_index, choice_index)
    all_pairs = np.bincount(unit_index) ** 2
    matching_pairs = np.bincount(voted_on, weights=votes**2)
    within = all_pairs - matching_pairs
    mismatches = len(values) - totals[choice_index]
    to_all = np.bincount(unit_index, weights=mismatches)
    return within.astype(float), to_all.astype(float)


def _interval_distances(unit_index: Ints, values: Floats) -> tuple[Floats, Floats]:
    """Return, for each unit, its labels' squared distances to its own labels and to all labels.

    Both sums follow from squared deviations about a mean, which avoids visiting every pair.
    """
    sizes = np.bincount(unit_index)
    unit_means = np.bincount(unit_index, weights=values) / sizes
    from_unit_mean = (values - unit_means[unit_index]) ** 2
    from_grand_mean = (values - values.mean()) ** 2
    within = 2.0 * sizes * np.bincount(unit_index, weights=from_unit_mean)
    unit_squares = np.bincount(unit_index, weights=from_grand_mean)
    to_all = len(values) * unit_squares + sizes * from_grand_mean.sum()
    return within, to_all


def _jackknife_variance(
    sizes: Ints, observed: Floats, expected: float, involving_unit: Floats
) -> float:
    """Return alpha's leave-one-unit-out jackknife variance, or 0 where that shows nothing.

    `involving_unit` is the part of the `expected` disagreement that goes when each unit does.
    """
    expected_left = expected - involving_unit
    if expected_left.min() <= NEGLIGIBLE * expected:
        return 0
    labels_left = sizes.sum() - sizes
    observed_left = observed.sum() - observed
    alphas = 1 - (labels_left - 1) * observed_left / expected_left
    variance = float((len(sizes) - 1) * alphas.var())
    return variance if variance > NEGLIGIBLE else 0


def _kish_effective_size(weights: Floats) -> float:
    """Return Kish's effective sample size. It is small when nearly all labels are the same."""
    return float(weights.sum() ** 2 / (weights**2).sum())
