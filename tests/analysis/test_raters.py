from itertools import product

import numpy as np
import pytest

from graderstudio.analysis.raters import combine_raters, krippendorff_alpha

# Krippendorff's worked example: four observers, twelve units, and a dot for a missing value.
OBSERVERS = ("123321412...", "1233224125.3", ".3332342251.", "12332441251.")
LEVELS = ("nominal", "interval")


def long_form(*raters):
    """The units and values of the raters' labels. Units are numbered 0, 7, 14, … to leave gaps."""
    units = []
    values = []
    for rater in raters:
        for index, label in enumerate(rater):
            if label != ".":
                units.append(7 * index)
                values.append(float(label))
    return np.array(units, dtype=int), np.array(values)


@pytest.mark.parametrize(("level", "published"), [("nominal", 0.743), ("interval", 0.849)])
def test_alpha_matches_the_published_example(level, published):
    alpha = krippendorff_alpha(*long_form(*OBSERVERS), level)
    assert alpha.value == pytest.approx(published, abs=0.0005)
    assert 0 < alpha.low < alpha.value < alpha.high < 1


def test_the_levels_agree_on_two_valued_labels():
    labels = long_form("0100000010", "1110010000")
    nominal = krippendorff_alpha(*labels, "nominal")
    interval = krippendorff_alpha(*labels, "interval")
    assert nominal.value == pytest.approx(0.095, abs=0.0005)
    assert vars(nominal) == pytest.approx(vars(interval))


@pytest.mark.parametrize("level", LEVELS)
def test_perfect_agreement_is_less_certain_when_one_label_is_rare(level):
    even_labels = "01" * 25
    rare_labels = "0" + "1" * 49
    even = krippendorff_alpha(*long_form(even_labels, even_labels), level)
    rare = krippendorff_alpha(*long_form(rare_labels, rare_labels), level)
    assert even.value == rare.value == 1
    assert rare.low < 0.5
    assert 0.5 < even.low < 1


@pytest.mark.parametrize("level", LEVELS)
def test_every_tiny_set_of_labels_gives_a_reason_or_an_interval_with_width(level):
    for labels in product(".12", repeat=6):
        alpha = krippendorff_alpha(*long_form(labels[:3], labels[3:]), level)
        if alpha.value is None:
            assert alpha.why
        else:
            assert -1 <= alpha.low < alpha.high <= 1


@pytest.mark.parametrize(
    ("raters", "reason"), [(("10.", "..1"), "two people"), (("110", "11."), "same label")]
)
def test_undefined_alpha(raters, reason):
    alpha = krippendorff_alpha(*long_form(*raters), "nominal")
    assert alpha.value is None
    assert reason in alpha.why


def test_a_majority_leaves_out_ties():
    units, values = combine_raters(*long_form("11013", "10.02", "0..01"), "majority")
    assert units.tolist() == [0, 14, 21]
    assert values.tolist() == [1, 0, 0]


def test_a_mean_keeps_every_unit_in_order():
    units, values = combine_raters(np.array([9, 2, 9]), np.array([1.0, 5, 4]), "mean")
    assert units.tolist() == [2, 9]
    assert values.tolist() == [5, 2.5]


@pytest.mark.parametrize("kind", ["majority", "mean"])
def test_no_labels_have_no_consensus(kind):
    units, values = combine_raters(*long_form(), kind)
    assert len(units) == len(values) == 0
