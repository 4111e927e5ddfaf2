"""The pass rate that people would give, from a grader's verdicts and a random sample of labels.

The method is power-tuned prediction-powered inference, or PPI++ (Angelopoulos, Duchi and Zrnic,
2023): the labels' own rate, moved by how far the grader finds the other rows to differ from the
labelled ones.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from graderstudio.analysis.agreement import Confusion, confusion
from graderstudio.analysis.arrays import Bools
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.rates import share, wilson_bounds

MIN_LABELS = 20
# The pseudo-count added to each kind of mistake. With a smaller one, the interval's coverage drops
# where a very good grader meets a sample with only a few fails.
UNSEEN_MISTAKES = 1.5


@dataclass(frozen=True)
class Corrected:
    """A pass rate corrected for the grader's bias, and what more labels would gain."""

    rate: Figure
    labels_only: Figure  # The pass rate of the labels, without the grader's help.
    weight: float  # PPI++'s lambda: 0 ignores the grader, 1 relies on it fully.
    labels: int
    more_labels: int | None  # Enough to halve the interval, or else all the rows that are left.
    width_with_more_labels: float | None  # The interval's width once those labels are added.


def corrected_rate(
    verdicts_labelled: Bools, labels: Bools, verdicts_unlabelled: Bools
) -> Corrected:
    """Return the PPI++ estimate of the pass rate, with its 95% interval.

    `verdicts_labelled` and `labels` cover the same random sample of rows. `verdicts_unlabelled`
    covers all the other rows.
    """
    n = len(labels)
    unlabelled = len(verdicts_unlabelled)
    labels_only = share(int(labels.sum()), n, "No rows of the random sample are labelled yet.")
    if n < MIN_LABELS:
        why = f"This needs labels on at least {MIN_LABELS} rows picked at random, and has {n}."
        return _uncorrected(Figure.undefined(why), labels_only, n)
    table = confusion(verdicts_labelled, labels)
    if not unlabelled:
        return _uncorrected(labels_only, labels_only, n)

    weight = _optimal_weight(table, unlabelled)
    verdict_gap = verdicts_unlabelled.mean() - verdicts_labelled.mean()
    rate = float(np.clip(labels.mean() + weight * verdict_gap, 0, 1))

    explained_variance = _explained_variance(table) if weight else 0.0
    interval = _Interval(rate, explained_variance, rows=n + unlabelled)
    more_labels = interval.labels_to_halve(n)
    return Corrected(
        rate=Figure.between(rate, *interval.bounds(n)),
        labels_only=labels_only,
        weight=weight,
        labels=n,
        more_labels=more_labels,
        width_with_more_labels=interval.width(n + more_labels),
    )


def _uncorrected(rate: Figure, labels_only: Figure, labels: int) -> Corrected:
    return Corrected(
        rate, labels_only, weight=0.0, labels=labels, more_labels=None, width_with_more_labels=None
    )


@dataclass(frozen=True)
class _Interval:
    """The estimate's confidence interval, as a function of the number of labels."""

    rate: float
    explained_variance: float
    rows: int

    def bounds(self, labels: int) -> tuple[float, float]:
        """Return the Wilson score interval at the effective sample size.

        That is how many labels alone would be as precise as the estimate. Wilson's interval keeps
        its coverage near 0 and 1, where Wald's (the estimate +/- 1.96 standard errors) does not.
        """
        unlabelled_share = 1 - labels / self.rows
        effective_size = labels / (1 - self.explained_variance * unlabelled_share)
        return wilson_bounds(self.rate, effective_size)

    def width(self, labels: int) -> float:
        low, high = self.bounds(labels)
        return high - low

    def labels_to_halve(self, labels: int) -> int:
        """Return how many more labels would halve the width, or else how many rows are left."""
        target = self.width(labels) / 2
        totals = range(labels, self.rows)
        # A binary search for the first total that is enough. Its index is the number to add.
        return bisect_left(totals, True, key=lambda total: self.width(total) <= target)


def _optimal_weight(table: Confusion, unlabelled: int) -> float:
    """Return the lambda that minimises the estimate's variance.

    It is the regression slope of label on verdict, shrunk where the unlabelled rows are few.
    """
    graded_pass = table.true_pass + table.false_pass
    graded_fail = table.false_fail + table.true_fail
    if not graded_pass or not graded_fail:
        return 0.0
    slope = table.true_pass / graded_pass - table.false_fail / graded_fail
    return max(slope, 0.0) * unlabelled / (unlabelled + table.n)


def _explained_variance(table: Confusion) -> float:
    """Return the share of the labels' variance that the verdicts explain: phi squared.

    Pseudo-counts for each kind of mistake keep a grader that is flawless on a small sample from
    being taken as flawless. A negative correlation explains nothing.
    """
    pseudo_counts = np.array([0, UNSEEN_MISTAKES, UNSEEN_MISTAKES, 0])
    tp, fp, fn, tn = table.cells + pseudo_counts
    determinant = max(tp * tn - fp * fn, 0)
    product_of_margins = (tp + fp) * (fn + tn) * (tp + fn) * (fp + tn)
    return float(determinant**2 / product_of_margins)
