from itertools import product

import numpy as np
import pytest

from benchmarks.coverage import REQUIRED, judged, simulate
from graderstudio.analysis.correction import corrected_rate


def sample(labels, unlabelled, judge=(0.9, 0.9)):
    verdicts, true_labels = judged(np.random.default_rng(0), labels + unlabelled, 0.7, judge)
    return verdicts[:labels], true_labels[:labels], verdicts[labels:]


def width(figure):
    return figure.high - figure.low


@pytest.mark.parametrize("rate", [0.5, 0.95])
@pytest.mark.parametrize("judge", [(0.7, 0.7), (0.95, 0.95), (0.95, 0.7), (0.7, 0.95)])
@pytest.mark.parametrize("labels", [50, 300])
def test_the_interval_covers_the_true_rate(rate, judge, labels):
    cell = simulate(rate, judge, labels, unlabelled=2000, trials=800)
    assert cell.coverage >= REQUIRED
    assert cell.narrowest > 0.01


def test_the_interval_covers_when_the_judge_catches_all_of_a_few_fails():
    assert simulate(0.92, (0.95, 0.95), 50, unlabelled=20_000, trials=2000).coverage >= REQUIRED


def test_a_good_judge_narrows_the_interval():
    assert simulate(0.7, (0.95, 0.95), 100, unlabelled=2000, trials=50).relative_width < 0.7


def test_the_estimate_is_power_tuned_prediction_powered_inference():
    verdicts, labels, unlabelled = sample(200, 600, judge=(0.95, 0.6))
    weight = np.cov(labels, verdicts)[0, 1] / ((1 + 200 / 600) * verdicts.var(ddof=1))
    corrected = corrected_rate(verdicts, labels, unlabelled)
    assert corrected.weight == pytest.approx(weight)
    expected = weight * unlabelled.mean() + (labels - weight * verdicts).mean()
    assert corrected.rate.value == pytest.approx(expected)


@pytest.mark.parametrize("judge", [(1, 0), (0.2, 0.2)], ids=["always passes", "mostly wrong"])
def test_a_useless_judge_is_ignored(judge):
    corrected = corrected_rate(*sample(100, 1000, judge))
    assert corrected.weight == 0
    assert corrected.rate == corrected.labels_only


def test_with_every_row_labelled_the_labels_stand():
    corrected = corrected_rate(*sample(100, 0))
    assert corrected.rate == corrected.labels_only
    assert corrected.more_labels is None
    assert corrected.width_with_more_labels is None


@pytest.mark.parametrize("labels", [0, 19])
def test_too_few_labels(labels):
    corrected = corrected_rate(*sample(labels, 500))
    assert corrected.rate.value is None
    assert "at least 20" in corrected.rate.why
    assert corrected.labels == labels


def test_extreme_samples_stay_within_bounds_and_keep_a_width():
    for passed, labelled_pass, unlabelled_passed in product(
        (0, 1, 19, 20), (0, 1, 19, 20), (0, 5000)
    ):
        rows = np.arange(20)
        unlabelled = np.arange(5000) < unlabelled_passed
        rate = corrected_rate(rows < passed, rows < labelled_pass, unlabelled).rate
        assert 0 <= rate.low <= rate.value <= rate.high <= 1
        assert width(rate) > 0.02


def test_the_labels_asked_for_halve_the_interval():
    current = corrected_rate(*sample(200, 20_000))
    assert current.width_with_more_labels == pytest.approx(width(current.rate) / 2, rel=0.01)
    later = corrected_rate(*sample(200 + current.more_labels, 20_000 - current.more_labels))
    assert width(later.rate) == pytest.approx(current.width_with_more_labels, rel=0.2)


def test_no_more_labels_are_asked_for_than_there_are_rows():
    corrected = corrected_rate(*sample(100, 40))
    assert corrected.more_labels == 40
    assert width(corrected.rate) / 2 < corrected.width_with_more_labels < width(corrected.rate)
