import numpy as np
import pytest

from graderstudio.analysis.agreement import confusion
from graderstudio.analysis.thresholds import suggest, sweep


def swept(scores, labels):
    return sweep(np.array(scores, dtype=float), np.array(labels, dtype=bool))


@pytest.mark.parametrize(("decimals", "most"), [(0, 101), (1, 5), (2, 101), (9, 101), (9, 2)])
def test_each_mark_counts_what_grading_at_that_mark_would(decimals, most):
    rng = np.random.default_rng(decimals)
    scores = rng.normal(size=500).round(decimals)
    labels = scores + rng.normal(size=500) > 0
    marks = sweep(scores, labels, most=most)
    thresholds = [mark.mark for mark in marks]
    assert len(marks) == min(most, len(set(scores)))
    assert thresholds == sorted(set(thresholds))
    assert thresholds[0] <= scores.min()
    for mark in marks:
        assert mark.confusion == confusion(scores >= mark.mark, labels)


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ([1, 2, 3, 4, 5], [1, 2, 3, 4, 5]),
        ([0, 1], [0, 1]),
        ([0.1234, 0.8765], [0.1, 0.5]),
        ([0, 1 / 3, 2 / 3, 1], [0, 0.2, 0.5, 1]),
        ([0.3, 0.1 + 0.2, 0.31], [0.3, 0.31]),
        ([0.7 - 0.4, 0.3, 0.31], [0.299, 0.31]),
        ([0.25], [0.25]),
        ([], []),
    ],
)
def test_marks_are_round(scores, expected):
    assert [mark.mark for mark in swept(scores, [1] * len(scores))] == expected


def test_a_clean_cut_between_round_marks_is_still_found():
    scores = np.linspace(0, 1, 1000)
    assert suggest(sweep(scores, scores > 0.9137, most=21)).confusion.wrong == 0


def test_the_middle_of_equally_good_marks_is_suggested():
    scores = [0, 1, 1, 2, 2, 3, 3, 4, 4, 5]
    assert suggest(swept(scores, [0, 1] * 5)).mark == 3


@pytest.mark.parametrize("labels", [[1, 1, 1, 1], [0, 0, 0, 0], [1, 1, 0, 0], []])
def test_no_suggestion_without_both_labels_or_a_mark_that_beats_chance(labels):
    assert suggest(swept(range(len(labels)), labels)) is None
