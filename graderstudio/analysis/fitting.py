"""An L2-regularised linear model of labels, tuned by grid search with grouped cross-validation.

Labels on a scale get ridge regression, pass-or-fail labels get logistic regression, and pairwise
preferences get a Bradley-Terry model.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from graderstudio.analysis.arrays import Bools, Floats, Ints
from graderstudio.analysis.thresholds import suggest, sweep

FOLDS = 5
PENALTIES = (1000.0, 200.0, 40.0, 8.0, 1.5)
"""The L2 penalties to try, strongest first."""
EMBEDDING_SCALES = (0.0, 3.0, 10.0)
"""The factors to try on the embedding, beside standardised features. On a tie, the first wins."""
MIN_SPREAD = 0.1
"""A floor on the standard deviation. Without it, one row could decide a rare feature's weight."""
MIN_SAMPLE_WEIGHT = 1e-6
RIDGE_PENALTY_FACTOR = 4
DEFAULT_PASS_MARK = 0.5


@dataclass(frozen=True, eq=False)
class Examples:
    """The training data. For pairs, each row is the first answer's numbers minus the second's."""

    kind: str
    """`pass_fail`, `scale` or `pair`."""
    features: Floats
    embeddings: Floats
    labels: Floats
    groups: Ints
    """Rows of the same group stay in the same cross-validation fold."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted linear model: `intercept + weights @ (row - usual)`.

    A row holds the features and then the embedding. `usual` is what the columns are centred on:
    their means in training, or zero for pairs.
    """

    intercept: float
    weights: Floats
    usual: Floats

    def sums(self, table: Floats) -> Floats:
        """Return each row's linear predictor: a score on a scale, and otherwise log-odds."""
        sums: Floats = self.intercept + (table - self.usual) @ self.weights
        return sums


@dataclass(frozen=True, eq=False)
class Chosen:
    """The model that cross-validation chose."""

    fit: Fit
    pass_mark: float | None
    """The decision threshold on the probability. None unless the labels are pass or fail."""


def fit_best(examples: Examples) -> Chosen:
    """Fit a model to all the examples, with the settings that have the least out-of-fold loss."""
    from scipy.special import expit

    fitter = _Fitter(examples)
    has_embeddings = examples.embeddings.shape[1] > 0
    scales = EMBEDDING_SCALES if has_embeddings else EMBEDDING_SCALES[:1]
    predictions = {
        (scale, penalty): fitter.out_of_fold_predictions(scale, penalty)
        for scale, penalty in product(scales, PENALTIES)
    }
    scale, penalty = min(predictions, key=lambda settings: _loss(examples, predictions[settings]))

    every_row = np.ones(len(examples.labels), bool)
    fit = fitter.fit(every_row, scale, penalty)
    if examples.kind != "pass_fail":
        return Chosen(fit, None)

    probabilities = expit(predictions[scale, penalty])
    suggested = suggest(sweep(probabilities, examples.labels == 1))
    return Chosen(fit, suggested.mark if suggested else DEFAULT_PASS_MARK)


def folds_of(groups: Ints) -> Ints:
    """Return each row's fold. Rows of a group stay together, unless there is only one group."""
    distinct, group_index = np.unique(groups, return_inverse=True)
    if len(distinct) < 2:
        group_index = np.arange(len(groups))
    shuffled = np.random.RandomState(0).permutation(group_index.max() + 1)
    folds: Ints = shuffled[group_index] % FOLDS
    return folds


def _loss(examples: Examples, predictions: Floats) -> float:
    """Return the mean squared error on a scale, and otherwise the log loss of the log-odds."""
    if examples.kind == "scale":
        return float(np.mean((predictions - examples.labels) ** 2))
    return float(np.mean(np.logaddexp(0, predictions) - examples.labels * predictions))


class _Fitter:
    """Fits models to one set of examples, on any of its rows and with any settings."""

    def __init__(self, examples: Examples) -> None:
        self._kind = examples.kind
        self._labels = examples.labels
        self._table = np.hstack([examples.features, examples.embeddings], dtype=float)
        self._is_feature = np.arange(self._table.shape[1]) < examples.features.shape[1]
        self._folds = folds_of(examples.groups)

    def out_of_fold_predictions(self, scale: float, penalty: float) -> Floats:
        """Return each row's linear predictor, from a model that saw none of its group."""
        predictions = np.zeros(len(self._labels))
        for fold in np.unique(self._folds):
            held_out = self._folds == fold
            fit = self.fit(~held_out, scale, penalty)
            predictions[held_out] = fit.sums(self._table[held_out])
        return predictions

    def fit(self, rows: Bools, scale: float, penalty: float) -> Fit:
        """Fit these rows, with the features standardised and the embedding multiplied by `scale`.

        The weights come back in the columns' own units.
        """
        table = self._table[rows]
        # Differences stay centred on zero, so that swapping a pair only flips the prediction.
        centre = np.zeros(table.shape[1]) if self._kind == "pair" else table.mean(axis=0)
        spread = np.sqrt(np.mean((table - centre) ** 2, axis=0))
        factors = np.where(self._is_feature, 1 / np.maximum(spread, MIN_SPREAD), scale)
        is_used = factors > 0
        scaled = ((table - centre) * factors)[:, is_used]

        intercept, coefficients = self._solve(scaled, self._labels[rows], penalty)
        weights = np.zeros(len(factors))
        weights[is_used] = coefficients
        return Fit(intercept, weights * factors, centre)

    def _solve(self, table: Floats, labels: Floats, penalty: float) -> tuple[float, Floats]:
        """Return the intercept and coefficients of a ridge or logistic regression."""
        from sklearn.linear_model import LogisticRegression, Ridge

        if self._kind == "scale":
            ridge = Ridge(alpha=RIDGE_PENALTY_FACTOR * penalty).fit(table, labels)
            return float(ridge.intercept_), ridge.coef_
        # Each row appears once for each outcome, weighted by its label, so that a tie can count
        # half for each.
        doubled = np.vstack([table, table])
        outcomes = np.repeat([1, 0], len(labels))
        sample_weights = np.concatenate([labels, 1 - labels]).clip(MIN_SAMPLE_WEIGHT)
        # Without an intercept, logistic regression on differences is the Bradley-Terry model.
        model = LogisticRegression(C=1 / penalty, fit_intercept=self._kind != "pair", max_iter=1000)
        model.fit(doubled, outcomes, sample_weight=sample_weights)
        return float(model.intercept_[0]), model.coef_[0]
