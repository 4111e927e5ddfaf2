import numpy as np
import pytest

from graderstudio.analysis.fitting import Examples, fit_best, folds_of

ROWS = 300


def examples(kind, label, embedding_size=0):
    random = np.random.RandomState(1)
    features = random.normal(size=(ROWS, 3)) * [1, 10, 0]
    embeddings = random.normal(size=(ROWS, embedding_size)) / 10
    labels = label(features, embeddings).astype(float)
    return Examples(kind, features, embeddings, labels, np.arange(ROWS) // 3)


def test_weights_are_in_the_features_own_units():
    fit = fit_best(examples("scale", lambda x, _: 3 + 2 * x[:, 0] - 0.1 * x[:, 1])).fit
    assert fit.weights == pytest.approx([2, -0.1, 0], rel=0.05)
    assert fit.sums(np.zeros((1, 3))) == pytest.approx([3], abs=0.05)


def test_the_embedding_is_weighed_only_where_it_helps():
    useless = fit_best(examples("scale", lambda x, _: x[:, 0], 40)).fit
    useful = fit_best(examples("scale", lambda _, e: 10 * e[:, 0], 40)).fit
    assert not useless.weights[3:].any()
    assert useful.weights[3] == pytest.approx(10, rel=0.1)


def test_a_pair_model_has_no_favourite_side_and_takes_ties():
    fit = fit_best(examples("pair", lambda x, _: (np.sign(x[:, 0].round() + 1) + 1) / 2)).fit
    assert fit.intercept == 0
    assert not fit.usual.any()
    assert fit.weights[0] > 0


def test_a_rare_class_in_one_group_still_fits():
    chosen = fit_best(examples("pass_fail", lambda x, _: np.arange(ROWS) < 3))
    assert np.isfinite(chosen.fit.weights).all()
    assert 0 < chosen.pass_mark < 1


def test_folds_keep_groups_together_unless_there_is_only_one():
    groups = np.arange(100) % 20
    assert len(set(zip(groups, folds_of(groups), strict=True))) == 20
    assert np.bincount(folds_of(np.zeros(20, int))).tolist() == [4] * 5
