"""Asking a judge several times, or a panel of models."""

import pytest

from tests.support.engine import Replies, grade
from tests.support.making import JUDGE, RUBRIC


def test_repeats_are_separate_calls_and_are_averaged():
    model = Replies("1", "0.5", "0")
    assert grade(JUDGE | {"repeats": 3}, model, output="").score == 0.5
    assert [request.repeat for request in model.requests] == [0, 1, 2]


@pytest.mark.parametrize(
    ("replies", "passes"), [(["yes", "no", "yes"], True), (["yes", "no"], False)]
)
def test_a_panel_goes_by_majority_and_a_tie_fails(replies, passes):
    model = Replies(*replies)
    panel = ["m1", "m2", "m3"][: len(replies)]
    assert grade(RUBRIC | {"panel": panel}, model, output="").passed is passes
    assert [request.model for request in model.requests] == panel


def test_one_unreadable_vote_makes_the_row_an_error():
    assert grade(JUDGE | {"repeats": 2}, Replies("1", "hmm"), output="").status == "error"
