from types import SimpleNamespace

import numpy as np
import pytest

from graderstudio.engine import Grader
from graderstudio.engine.grading import Tools
from graderstudio.engine.kinds.judges import rankings
from graderstudio.engine.models import Embedding
from graderstudio.engine.stress import attempts_on
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.validation import parse_spec
from tests.support.engine import ROLES, grade, problems
from tests.support.training import TRAINED

PAIR = TRAINED | {"predicts": "pair", "input": "", "candidates": ["{{ item.a }}", "{{ item.b }}"]}


def test_a_score_is_the_logistic_of_the_weighted_features_and_names_them():
    right = grade(TRAINED, output="In Rome", expected="Rome")
    wrong = grade(TRAINED, output="Oslo", expected="Rome")
    assert right.score == 0.880797
    assert right.passed is True
    assert wrong.score == 0.119203
    assert wrong.passed is False
    assert right.reason == (
        "It puts the chance of a pass at 88%. Raised by: containing the whole of the expected answer (high, +2)."
    )
    assert wrong.reason.endswith(
        "Lowered by: containing the whole of the expected answer (low, -2)."
    )
    assert wrong.details == {"drivers": {"reference.contains": -2}}


def test_a_scale_stays_in_its_range():
    scale = TRAINED | {"predicts": "scale", "range": [1, 5]}
    scale["weights"] = TRAINED["weights"] | {"intercept": 3.5}
    assert grade(scale, output="Rome", expected="Rome").score == 5
    assert grade(scale, output="Oslo", expected="Rome").score == 1.5


def test_an_empty_answer_fails_and_a_missing_reference_is_an_error():
    assert grade(TRAINED, output=" ", expected="Rome").score == 0
    assert grade(TRAINED, output="Rome", expected=" ").error_kind == "bad_data"
    assert grade(TRAINED, output="Rome", expected=None).error_kind == "bad_data"


@pytest.mark.parametrize(
    ("a", "b", "score", "outcome"),
    [("Rome", "Oslo", 1, 1), ("Oslo", "Bern", 0.5, rankings.TIE), ("", "Oslo", 0, 2), ("", "", 0.5, rankings.TIE)],
)  # fmt: skip
def test_a_pair_is_ranked_the_same_in_either_order(a, b, score, outcome):
    result = grade(PAIR, a=a, b=b, expected="Rome")
    assert result.score == score
    assert result.outcome == outcome
    assert grade(PAIR, a=b, b=a, expected="Rome").score == 1 - score


def test_a_candidate_that_cannot_be_read_does_not_make_the_other_lose():
    pair = PAIR | {"candidates": ["{{ item.a }}", "{{ sample.output_json.reply }}"]}
    result = grade(pair, a="Rome", output="not JSON", expected="Rome")
    assert result.score is None
    assert result.error_kind == "bad_data"


def test_a_pairs_reason_says_what_favours_each_side():
    assert grade(PAIR, a="Oslo", b="Rome", expected="Rome").reason == (
        "B wins, with a chance of 98%. For B: containing the whole of the expected answer (high, +4)."
    )


def test_the_stress_checks_treat_a_pair_as_a_ranking():
    row = RowView({"a": "Rome", "b": "Rome!", "expected": "Rome"}, ROLES)
    fooled = {each.check: each.fooled for each in attempts_on(parse_spec(PAIR), row, Tools())}
    assert fooled == dict.fromkeys(["repeat", "order", "empty", "padding", "instruction"], False)


def test_content_weights_need_the_embeddings_that_they_were_trained_on():
    models = SimpleNamespace(
        embed=lambda request: [Embedding(np.array([0.6, 0.8]), "small") for _ in request.texts]
    )

    def graded(**changes):
        weights = {
            "features": {},
            "embedding_model": "small",
            "content": [5, 0],
            "usual_content": 1,
        }
        with Grader(TRAINED | {"weights": weights | changes}, models=models) as grader:
            return grader.grade({"expected": "Rome"}, "Oslo")

    assert graded().details["drivers"] == {"answer.content": 2}
    assert "Train it again" in graded(embedding_model="other").error
    assert "Train it again" in graded(content=[5]).error


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"weights": {"features": {"reference.contain": {"weight": 1}}}}, "Did you mean reference.contains?"),
        ({"reference": ""}, "It was trained with a reference"),
        ({"input": ""}, "Choose the text to check."),
        ({"predicts": "pair"}, "takes two candidates"),
    ],
)  # fmt: skip
def test_mistakes_are_named(changes, expected):
    (problem,) = problems(TRAINED | changes)
    assert expected in problem


def test_an_edited_grader_loses_its_held_out_agreement():
    held_out = {"n": 50, "accuracy": 0.9, "fingerprint": "09d2acfdecd3"}
    measured = TRAINED | {"held_out": held_out}
    assert problems(measured | {"name": "Renamed", "input": "{{ item.reply }}"}) == []
    assert "90% of 50 held-out rows" in parse_spec(measured).evidence
    assert "changed after training" in problems(measured | {"pass_threshold": 0.7})[0]
