"""How well a grader's verdicts match people's labels."""

from dataclasses import astuple, dataclass

import numpy as np

from graderstudio.analysis.arrays import Bools, Floats
from graderstudio.analysis.figures import SIGNIFICANCE, Figure
from graderstudio.analysis.rates import share, wilson_bounds

NO_ROWS = "No row has both a verdict and a label yet."
KAPPA_DRAWS = 4000
JEFFREYS_PRIOR = 0.5  # Half a row in each cell allows for mistakes that have not been seen yet.
KAPPA_WORDS = (
    (0.8, "almost perfect agreement"),
    (0.6, "substantial agreement"),
    (0.4, "moderate agreement"),
    (0.2, "fair agreement"),
    (0.0, "slight agreement"),
)


@dataclass(frozen=True)
class Confusion:
    """A confusion matrix: rows counted by the grader's verdict, and by whether the label agrees."""

    true_pass: int
    false_pass: int
    false_fail: int
    true_fail: int

    @property
    def n(self) -> int:
        return self.right + self.wrong

    @property
    def right(self) -> int:
        return self.true_pass + self.true_fail

    @property
    def wrong(self) -> int:
        return self.false_pass + self.false_fail

    @property
    def cells(self) -> Floats:
        """The four counts as an array, in the order of the fields."""
        return np.array(astuple(self), dtype=float)


@dataclass(frozen=True)
class Agreement:
    """A grader's classification metrics, with "pass" as the positive class."""

    confusion: Confusion
    accuracy: Figure
    precision: Figure
    recall: Figure
    f1: Figure
    false_pass_rate: Figure  # Of the rows labelled fail, the share that the grader passes.
    false_fail_rate: Figure  # Of the rows labelled pass, the share that the grader fails.
    kappa: Figure
    always_pass: Figure  # The accuracy of saying "pass" to every row.


def confusion(verdicts: Bools, labels: Bools) -> Confusion:
    """Return the confusion matrix of verdicts against labels. In both, True is a pass."""
    true_pass = int(np.count_nonzero(verdicts & labels))
    false_pass = int(np.count_nonzero(verdicts)) - true_pass
    false_fail = int(np.count_nonzero(labels)) - true_pass
    true_fail = len(labels) - true_pass - false_pass - false_fail
    return Confusion(true_pass, false_pass, false_fail, true_fail)


def agreement(confusion: Confusion) -> Agreement:
    """Return the classification metrics of a confusion matrix, each with its 95% interval."""
    if not confusion.n:
        undefined = Figure.undefined(NO_ROWS)
        return Agreement(
            confusion=confusion,
            accuracy=undefined,
            precision=undefined,
            recall=undefined,
            f1=undefined,
            false_pass_rate=undefined,
            false_fail_rate=undefined,
            kappa=undefined,
            always_pass=undefined,
        )
    true_pass, false_pass, false_fail, true_fail = astuple(confusion)
    labelled_pass = true_pass + false_fail
    labelled_fail = false_pass + true_fail
    no_passes = "No row is labelled pass. Label some good answers too."
    no_fails = "No row is labelled fail. Label some bad answers too."
    none_passed = "The grader passed none of the labelled rows."
    return Agreement(
        confusion=confusion,
        accuracy=share(confusion.right, confusion.n, NO_ROWS),
        precision=share(true_pass, true_pass + false_pass, none_passed),
        recall=share(true_pass, labelled_pass, no_passes),
        f1=_f1(confusion),
        false_pass_rate=share(false_pass, labelled_fail, no_fails),
        false_fail_rate=share(false_fail, labelled_pass, no_passes),
        kappa=_kappa(confusion),
        always_pass=share(labelled_pass, confusion.n, NO_ROWS),
    )


def kappa_of(cells: Floats) -> Floats:
    """Return Cohen's kappa for many confusion matrices at once.

    Each matrix is one row of `cells`, in the order of `Confusion.cells`.
    """
    true_pass, false_pass, false_fail, true_fail = cells.T
    graded_pass = true_pass + false_pass
    graded_fail = false_fail + true_fail
    labelled_pass = true_pass + false_fail
    labelled_fail = false_pass + true_fail
    chance_disagreement = graded_pass * labelled_fail + graded_fail * labelled_pass
    kappas: Floats = 2 * (true_pass * true_fail - false_pass * false_fail) / chance_disagreement
    return kappas


def kappa_in_words(kappa: float) -> str:
    """Return the name of kappa's Landis and Koch band, going by the two decimals that are shown."""
    shown = round(kappa, 2)
    for floor, words in KAPPA_WORDS:
        if shown > floor:
            return words
    return "no better than chance"


def pair_accuracy(verdicts: Floats, labels: Floats) -> Figure:
    """Return the accuracy of pairwise preferences, with its Wilson score interval.

    In both arrays, 1 prefers A, 0 prefers B and 0.5 is a tie. A tie on one side earns half credit.
    """
    credit = 1 - np.abs(verdicts - labels)
    return share(float(credit.sum()), len(credit), NO_ROWS)


def _f1(confusion: Confusion) -> Figure:
    """Return the F1 score, with an interval derived from that of the Jaccard index.

    F1 is 2J / (1 + J), where the Jaccard index J is a proportion and so has a Wilson interval.
    """
    passed_by_either = confusion.true_pass + confusion.wrong
    if not passed_by_either:
        return Figure.undefined("Neither the grader nor the labels pass any row.")
    jaccard = confusion.true_pass / passed_by_either
    low, high = wilson_bounds(jaccard, passed_by_either)
    return Figure.between(_jaccard_to_f1(jaccard), _jaccard_to_f1(low), _jaccard_to_f1(high))


def _jaccard_to_f1(jaccard: float) -> float:
    return 2 * jaccard / (1 + jaccard)


def _kappa(confusion: Confusion) -> Figure:
    """Return Cohen's kappa, with a percentile interval from a Bayesian bootstrap."""
    if confusion.n in (confusion.true_pass, confusion.true_fail):
        return Figure.undefined(
            "The grader and the labels give every row the same verdict, so skill can't be told "
            "from luck. Label both good and bad answers."
        )
    rng = np.random.default_rng(0)
    draws = rng.dirichlet(confusion.cells + JEFFREYS_PRIOR, KAPPA_DRAWS)
    low, high = np.quantile(kappa_of(draws), [SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2])
    return Figure.between(float(kappa_of(confusion.cells)), low, high)
