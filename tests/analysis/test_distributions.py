import numpy as np
import pytest

from graderstudio.analysis.distributions import Spread, bin_of, spread


def test_spread():
    expected = Spread(n=5, mean=3, median=3, sd=pytest.approx(2.5**0.5), q1=2, q3=4)
    assert spread(np.array([5.0, 1, 3, 2, 4])) == expected


def test_too_few_scores_to_spread():
    assert spread(np.array([])) is None
    assert spread(np.array([0.4])) == Spread(n=1, mean=0.4, median=0.4, sd=None, q1=0.4, q3=0.4)


@pytest.mark.parametrize("bins", [5, 10, 20, 49, 100])
def test_a_score_on_an_edge_is_in_the_bin_that_starts_there(bins):
    assert bin_of(np.arange(bins) / bins, bins).tolist() == list(range(bins))


def test_rounding_noise_does_not_move_a_score_but_a_real_shortfall_does():
    assert bin_of(np.array([0.7 - 0.4, 0.1 * 7, 0.29999]), 10).tolist() == [3, 7, 2]


def test_the_last_bin_is_closed():
    assert bin_of(np.array([0, 0.1, 0.75, 1]), 4).tolist() == [0, 0, 3, 3]
