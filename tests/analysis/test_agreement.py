from itertools import product

import numpy as np
import pytest
from sklearn import metrics

from graderstudio.analysis.agreement import (
    Confusion,
    agreement,
    confusion,
    kappa_in_words,
    pair_accuracy,
)


def figures_of(table):
    return {name: figure for name, figure in vars(agreement(table)).items() if name != "confusion"}


@pytest.mark.parametrize("seed", range(10))
def test_figures_match_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    labels = rng.random(80) < rng.uniform(0.2, 0.8)
    verdicts = labels ^ (rng.random(80) < rng.uniform(0, 0.8))
    figures = figures_of(confusion(verdicts, labels))
    values = {name: figure.value for name, figure in figures.items()}
    assert values == pytest.approx(
        {
            "accuracy": metrics.accuracy_score(labels, verdicts),
            "precision": metrics.precision_score(labels, verdicts),
            "recall": metrics.recall_score(labels, verdicts),
            "f1": metrics.f1_score(labels, verdicts),
            "kappa": metrics.cohen_kappa_score(labels, verdicts),
            "false_pass_rate": verdicts[~labels].mean(),
            "false_fail_rate": 1 - verdicts[labels].mean(),
            "always_pass": labels.mean(),
        }
    )


def test_every_small_table_gives_a_reason_or_an_interval_with_width():
    for cells in product((0, 1, 5), repeat=4):
        for figure in figures_of(Confusion(*cells)).values():
            if figure.value is None:
                assert figure.why
            else:
                assert type(figure.value) is type(figure.low) is type(figure.high) is float
                assert -1 <= figure.low <= figure.value <= figure.high <= 1
                assert figure.high - figure.low > 0.05


@pytest.mark.parametrize(
    ("cells", "undefined"),
    [
        ((9, 0, 0, 0), {"false_pass_rate", "kappa"}),
        ((0, 0, 0, 9), {"precision", "recall", "f1", "false_fail_rate", "kappa"}),
        ((0, 0, 4, 5), {"precision"}),
        ((4, 0, 0, 5), set()),
    ],
)
def test_which_figures_are_undefined(cells, undefined):
    figures = figures_of(Confusion(*cells))
    assert {name for name, figure in figures.items() if figure.value is None} == undefined


def test_kappa_has_the_textbook_interval_on_many_rows_and_repeats_it():
    table = Confusion(400, 100, 100, 400)
    kappa = agreement(table).kappa
    margin = 1.96 * (0.8 * 0.2 / 1000) ** 0.5 / 0.5
    assert (kappa.low, kappa.high) == pytest.approx((0.6 - margin, 0.6 + margin), abs=0.005)
    assert agreement(table).kappa == kappa


@pytest.mark.parametrize(
    ("kappa", "start"),
    [
        (-0.3, "no better"),
        (0.004, "no better"),
        (0.1, "slight"),
        (0.604, "moderate"),
        (1, "almost"),
    ],
)
def test_kappa_in_words(kappa, start):
    assert kappa_in_words(kappa).startswith(start)


@pytest.mark.parametrize(
    ("verdict", "label", "credit"),
    [(1, 1, 1), (0, 0, 1), (0.5, 0.5, 1), (1, 0, 0), (0.5, 1, 0.5), (0.5, 0, 0.5), (1, 0.5, 0.5)],
)
def test_pair_accuracy(verdict, label, credit):
    figure = pair_accuracy(np.full(4, float(verdict)), np.full(4, float(label)))
    assert figure.value == credit
    assert figure.low < figure.high


def test_no_pairs_have_no_accuracy():
    assert pair_accuracy(np.array([]), np.array([])).value is None
