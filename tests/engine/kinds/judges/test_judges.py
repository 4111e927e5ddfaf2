"""The judges whose whole prompt is written by the user."""

import pytest

from graderstudio.engine.errors import BlockedError
from tests.support.engine import Replies, grade, problems
from tests.support.making import JUDGE

LABELS = JUDGE | {"type": "label_model", "labels": ["safe", "unsafe"], "passing_labels": ["safe"]}


def test_score_model_sends_its_messages_and_adds_none():
    model = Replies('{"steps": [{"description": "Look", "conclusion": "Fine"}], "result": 0.7}')
    result = grade(JUDGE, model, output="Paris")
    (request,) = model.requests
    assert request.messages == [{"role": "user", "content": "Paris"}]
    assert list(request.schema["properties"]) == ["steps", "result"]
    assert result.score == 0.7
    assert result.passed is True
    assert "Fine" in result.reason


def test_a_score_outside_the_range_is_clipped_with_a_note():
    result = grade(JUDGE | {"range": [1, 5]}, Replies('{"result": 9}'), output="")
    assert result.score == 5
    assert result.details["clipped_from"] == 9
    assert "outside the range" in result.reason


@pytest.mark.parametrize("key", ["max_completions_tokens", "max_completion_tokens", "max_tokens"])
def test_the_three_token_limits_mean_the_same(key):
    model = Replies("1")
    grade(JUDGE | {"sampling_params": {key: 50, "temperature": 0}}, model, output="")
    assert model.requests[0].params == {"max_tokens": 50, "temperature": 0}


def test_an_unreadable_reply_is_an_error_that_keeps_the_prompt_and_reply():
    result = grade(JUDGE, Replies("hmm"), output="Paris")
    assert result.score is None
    assert result.error_kind == "unreadable_reply"
    (call,) = result.details["calls"]
    assert call["messages"][0]["content"] == "Paris"
    assert call["reply"] == "hmm"


def test_no_model_blocks_the_grader():
    with pytest.raises(BlockedError):
        grade(JUDGE, output="Paris")


def test_label_model_passes_its_passing_labels():
    assert grade(LABELS, Replies('{"result": "safe"}'), output="").score == 1
    assert grade(LABELS, Replies("unsafe"), output="").score == 0
    assert "add “fine” there" in problems(LABELS | {"passing_labels": ["fine"]})[0]


@pytest.mark.parametrize(
    ("config", "reply", "score"),
    [
        ({}, "7", 0.7),
        ({"score_parser": "integer_0_5"}, "Score: 4", 0.8),
        ({"score_parser": "float_0_1"}, "0.25", 0.25),
        (
            {"score_parser": "custom", "score_pattern": r"grade=(\d+)", "range": [1, 5]},
            "9 grade=2",
            0.25,
        ),
        ({}, "11", None),
        ({}, "7.5", None),
        ({"score_parser": "custom", "score_pattern": r"grade=(\d+)"}, "none", None),
    ],
)
def test_llm_judge_parsers(config, reply, score):
    model = Replies(reply)
    definition = {
        "type": "llm_judge",
        "config": {"prompt_template": "{{input}} {{output}}", **config},
    }
    assert grade(definition, model, input="Q", output="A").score == score
    assert model.requests[0].messages == [{"role": "user", "content": "Q A"}]
    assert model.requests[0].schema is None


def test_images_and_audio_reach_the_judge_as_parts():
    content = [
        {"type": "input_text", "text": "Look"},
        {"type": "input_image", "image_url": "{{ item.photo }}", "detail": "low"},
        {"type": "input_audio", "input_audio": {"data": "{{ item.clip }}", "format": "mp3"}},
    ]
    model = Replies("1")
    definition = JUDGE | {"input": [{"role": "user", "content": content}]}
    grade(
        definition,
        model,
        photo="https://example.com/a.png",
        clip="data:audio/wav;base64,UklGRiQAAABX",
    )
    assert model.requests[0].messages[0]["content"] == [
        {"type": "text", "text": "Look"},
        {"type": "image_url", "image_url": {"url": "https://example.com/a.png", "detail": "low"}},
        {"type": "input_audio", "input_audio": {"data": "UklGRiQAAABX", "format": "wav"}},
    ]
    assert grade(definition, model, photo="file:///a.png", clip="").error_kind == "bad_data"
