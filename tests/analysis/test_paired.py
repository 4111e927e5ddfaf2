from itertools import product

import numpy as np
import pytest
from scipy import stats

from graderstudio.analysis.paired import bootstrap_change, mcnemar, rows_needed


def before_and_after(fixed, broken, n=100):
    """Whether each of `n` rows was right before and after. The unchanged ones are right."""
    return np.repeat(
        [[False, True, True], [True, False, True]], [fixed, broken, n - fixed - broken], axis=1
    )


def change_from(deltas):
    return bootstrap_change(np.zeros(len(deltas)), np.array(deltas, dtype=float))


@pytest.mark.parametrize(
    ("fixed", "broken", "verdict"),
    [(6, 0, "better"), (5, 0, "unclear"), (1, 8, "worse"), (7, 7, "unclear"), (255, 76, "better")],
)
def test_mcnemar_is_the_exact_binomial_test(fixed, broken, verdict):
    change = mcnemar(*before_and_after(fixed, broken, 1000))
    assert change.verdict == verdict
    assert change.n == 1000
    assert change.fixed == fixed
    assert change.broken == broken
    exact = stats.binomtest(fixed, fixed + broken).pvalue
    assert change.p_value == pytest.approx(exact, rel=1e-9, abs=0)
    assert change.difference.value == pytest.approx((fixed - broken) / 1000)


@pytest.mark.parametrize("compare", [mcnemar, bootstrap_change])
def test_the_interval_never_contradicts_the_verdict(compare):
    for fixed, broken, unchanged in product(range(1, 30, 2), range(0, 15, 2), (0, 5, 200)):
        n = fixed + broken + unchanged
        if n < 6:
            continue
        change = compare(*before_and_after(fixed, broken, n))
        interval = change.difference
        assert interval.low < interval.high
        assert (interval.low > 0) == (change.verdict == "better")
        assert (interval.high < 0) == (change.verdict == "worse")


@pytest.mark.parametrize("compare", [mcnemar, bootstrap_change])
def test_no_changed_rows_are_the_same(compare):
    change = compare(*before_and_after(0, 0))
    assert change.verdict == "same"
    assert change.p_value is None
    assert change.difference.value == 0
    assert rows_needed(change) is None


@pytest.mark.parametrize("compare", [mcnemar, bootstrap_change])
def test_no_shared_rows_are_unclear(compare):
    change = compare(*before_and_after(0, 0, n=0))
    assert change.verdict == "unclear"
    assert change.difference.value is None
    assert rows_needed(change) is None


def test_rounding_noise_is_not_a_change():
    assert bootstrap_change(np.full(50, 0.3), np.full(50, 0.1 + 0.2)).verdict == "same"


@pytest.mark.parametrize(("rows", "tolerance"), [(4, 1e-9), (12, 1e-9), (40, 0.04), (400, 0.04)])
def test_scores_get_the_sign_flip_p_value(rows, tolerance):
    rng = np.random.default_rng(rows)
    deltas = rng.normal(1 / rows**0.5, 1, rows)
    flipped = stats.permutation_test((deltas,), np.mean, permutation_type="samples", random_state=0)
    assert change_from(deltas).p_value == pytest.approx(flipped.pvalue, abs=tolerance)


@pytest.mark.parametrize("rows", [60, 600])
def test_the_interval_is_close_to_students_whatever_the_order_of_rows(rows):
    deltas = np.random.default_rng(0).normal(-0.1, 0.1, rows)
    change = change_from(deltas)
    student = stats.ttest_1samp(deltas, 0).confidence_interval()
    assert change.verdict == "worse"
    assert (change.difference.low, change.difference.high) == pytest.approx(student, abs=0.002)
    assert change_from(deltas[::-1]).p_value == change.p_value


@pytest.mark.parametrize("rows", range(1, 9))
def test_false_positives_stay_under_one_in_twenty_on_very_few_rows(rows):
    sizes = np.random.default_rng(rows).exponential(size=rows)
    verdicts = [change_from(sizes * signs).verdict for signs in product((-1, 1), repeat=rows)]
    assert np.mean([verdict != "unclear" for verdict in verdicts]) <= 0.05


def test_five_rows_give_a_difference_but_no_interval():
    difference = change_from([0.5] * 5).difference
    assert difference.value == 0.5
    assert difference.low is None
    assert difference.high is None


def test_the_rows_needed_settle_the_same_pattern():
    needed = rows_needed(mcnemar(*before_and_after(6, 3)))
    assert needed == 790
    scaled_up = before_and_after(needed * 6 // 100, needed * 3 // 100, needed)
    assert mcnemar(*scaled_up).verdict == "better"
    assert rows_needed(change_from([0.5] * 5)) == 8


@pytest.mark.parametrize(("fixed", "broken"), [(4, 4), (20, 0)])
def test_no_rows_are_asked_for_after_a_tie_or_a_clear_result(fixed, broken):
    assert rows_needed(mcnemar(*before_and_after(fixed, broken))) is None
