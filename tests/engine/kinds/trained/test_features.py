"""Saved graders rest on these values. A failure here means a feature needs a new name."""

from math import log

import numpy as np
import pytest

from graderstudio.engine.kinds.trained.features import (
    COMPARISON_FEATURES,
    FEATURES,
    SOURCES,
    Text,
    measure,
)
from graderstudio.engine.models import Embedding


def text(words, *vector):
    embedding = Embedding(np.array(vector, np.float32), "test") if vector else None
    return Text(words, embedding)


def against(feature, answer, *references):
    sources = {"reference": [text(reference) for reference in references]}
    return measure(f"reference.{feature}", text(answer), sources)


def test_every_feature_keeps_its_value():
    answer = text("It isn't 1,200 metres.\nIt is 900 metres, it is?", 3, 4)
    other = text("It is 900 or 950 metres", 4, 3)
    alone = {"length": log(13), "lines": log(2), "repetition": 2 / 11, "numbers": 1, "negation": 1, "asks": 1}  # fmt: skip
    compared = {
        "equals": 0, "contains": 0, "within": 0, "precision": 4 / 8, "recall": 4 / 6,
        "phrases": 2 / 9, "fragments": 16 / 23, "order": 8 / 18, "spelling": 0.597015,
        "passage": 0.727273, "numbers_kept": 0.5, "numbers_missed": 0.5, "numbers_clash": 1,
        "negation_clash": 1, "length_gap": log(13 / 7), "meaning": 0.96,
    }  # fmt: skip
    expected = {f"answer.{name}": value for name, value in alone.items()}
    for source in SOURCES:
        expected |= {f"{source}.{name}": value for name, value in compared.items()}
    sources = {source: [other] for source in SOURCES}
    found = {name: measure(name, answer, sources) for name in FEATURES}
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("feature", "answer", "references", "value"),
    [
        ("equals", "PARIS!", ["Lyon", "paris"], 1),
        ("contains", "It is Paris.", ["paris"], 1),
        ("contains", "A comparison", ["paris"], 0),
        ("within", "Lincoln", ["Abraham Lincoln"], 1),
        ("contains", "首都は東京です", ["東京"], 1),
        ("contains", "Это МОСКВА.", ["москва"], 1),
        ("equals", "👍", ["👎"], 0),
        ("numbers_kept", "١٢٠٠", ["1,200"], 1),
        ("numbers_clash", "1999", ["2001", "1999"], 0),
        ("negation_clash", "Это не так", ["Это так"], 1),
        ("negation_clash", "Notable", ["Known"], 0),
    ],
)
def test_the_best_reference_counts_in_any_script(feature, answer, references, value):
    assert against(feature, answer, *references) == value


@pytest.mark.parametrize(
    "odd", ["", "?!", "\ud800\x00", "9" * 50_000, "word " * 50_000], ids=range(5)
)
def test_odd_texts_give_finite_numbers(odd):
    for name in COMPARISON_FEATURES:
        assert np.isfinite(against(name, odd, "a")), name
        assert np.isfinite(against(name, "a", odd)), name
