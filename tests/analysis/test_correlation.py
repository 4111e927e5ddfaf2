import numpy as np
import pytest
from scipy import stats

from graderstudio.analysis.correlation import pearson, spearman


@pytest.mark.parametrize("seed", range(10))
def test_values_match_scipy_with_and_without_ties(seed):
    rng = np.random.default_rng(seed)
    a = rng.normal(size=40).round(seed % 3)
    b = (rng.uniform(-2, 2) * a + rng.normal(size=40)).round(seed % 4)
    assert pearson(a, b).value == pytest.approx(stats.pearsonr(a, b).statistic)
    assert spearman(a, b).value == pytest.approx(stats.spearmanr(a, b).statistic)


def test_the_interval_is_fishers_on_normally_distributed_scores():
    a, noise = np.random.default_rng(0).normal(size=(2, 2000))
    figure = pearson(a, a + noise)
    expected = stats.pearsonr(a, a + noise).confidence_interval()
    assert (figure.low, figure.high) == pytest.approx(expected, abs=0.002)


def test_the_interval_widens_when_a_few_rows_carry_the_correlation():
    a, b = np.repeat([[1.0, 1, 0, 0], [1, 0, 1, 0]], [190, 2, 2, 6], axis=1)
    figure = pearson(a, b)
    fisher = stats.pearsonr(a, b).confidence_interval()
    assert figure.high - figure.low > 2 * (fisher.high - fisher.low)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_perfect_correlation_is_less_certain_on_fewer_rows(sign):
    few, many = (spearman(np.arange(n) / n, sign * np.arange(n) ** 2.0) for n in (5, 500))
    assert few.value == many.value == sign
    assert few.high - few.low > 0.5
    assert 0 < many.high - many.low < 0.5


def test_three_rows_rule_nothing_out():
    figure = pearson(np.array([1.0, 2, 3]), np.array([1.0, 3, 2]))
    assert figure.value == pytest.approx(0.5)
    assert (figure.low, figure.high) == pytest.approx((-1, 1))


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_scale_does_not_matter(scale):
    a = np.array([1.0, 2, 3, 4])
    b = np.array([1.0, 3, 2, 4])
    assert pearson(a * scale, b).value == pytest.approx(0.8)


@pytest.mark.parametrize("correlate", [pearson, spearman])
@pytest.mark.parametrize(
    ("a", "b", "reason"),
    [([], [], "at least 3"), ([1, 2], [1, 2], "at least 3"), ([1, 2, 3], [0.1] * 3, "same score")],
)
def test_undefined(correlate, a, b, reason):
    figure = correlate(np.array(a, dtype=float), np.array(b, dtype=float))
    assert figure.value is None
    assert reason in figure.why
