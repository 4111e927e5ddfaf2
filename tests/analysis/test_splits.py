import numpy as np
import pytest

from graderstudio.analysis.agreement import Confusion
from graderstudio.analysis.splits import drifted, held_out, key_of

KEYS = np.arange(20_000)


def test_existing_splits_never_move():
    assert np.flatnonzero(held_out(np.arange(20), 0.3, salt=0)).tolist() == [1, 4, 5, 13, 18]
    extremes = np.array([-1, 2**63 - 1, 2**40, 7, 8, 9])
    assert np.flatnonzero(held_out(extremes, 0.5, salt=42)).tolist() == [1, 3]
    assert key_of("question 1") == 3403012886838113578
    assert key_of("質問") == 4492316629415326948


def test_any_text_has_a_63_bit_key():
    assert all(0 <= key_of(text) < 2**63 for text in ("", "\ud800", "\0", "x" * 100_000))


def test_raising_the_share_only_adds_rows():
    shares = (0, 0.2, 0.5, 1)
    splits = np.array([held_out(KEYS, share, salt=1) for share in shares])
    assert (splits[:-1] <= splits[1:]).all()
    assert splits.mean(axis=1) == pytest.approx(shares, abs=0.01)
    assert splits[-1].all()
    assert not splits[0].any()


def test_a_keys_side_does_not_depend_on_the_other_keys_or_the_integer_type():
    some = KEYS[::-7]
    assert (held_out(some.astype(np.int32), 0.3, 1) == held_out(KEYS, 0.3, 1)[some]).all()


def test_salts_give_unrelated_splits():
    both = held_out(KEYS, 0.5, salt=1) & held_out(KEYS, 0.5, salt=2)
    assert both.mean() == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize(
    ("right", "wrong", "expected"), [(70, 30, True), (100, 0, True), (7, 2, False), (0, 0, False)]
)
def test_drift_from_ninety_percent(right, wrong, expected):
    assert drifted(Confusion(200, 20, 20, 160), Confusion(right, wrong, 0, 0)) is expected
