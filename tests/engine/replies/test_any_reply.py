"""Whatever a judge sends, the result is a verdict or a `GradingError`."""

import contextlib
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import GradingError
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies import read_label, read_number, read_object

FRAGMENTS = [
    *'{}[]":,.-/\\*%( \n\x00\ud800٣²−İ',
    *['{"result":', '"reason"', "<think>", "</think>", "Score: ", "I rate it ", "It is ", "[["],
    *["NaN", "1e999", "1e99", "4", "0,", "5", "yes", "no", "not ", " out of ", "fıve", "true"],
]
texts = st.lists(st.sampled_from(FRAGMENTS) | st.text(max_size=3), max_size=14).map("".join)
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)


def read_every_way(text, labels=("yes", "no")):
    reply = ChatReply(text, "judge")
    with contextlib.suppress(GradingError):
        verdict = read_number(reply, low=1, high=5)
        assert math.isfinite(verdict.value)
        assert verdict.reason == storable_text(verdict.reason)
    with contextlib.suppress(GradingError):
        assert read_label(reply, labels).value in labels
    with contextlib.suppress(GradingError):
        assert "result" in read_object(reply, ["result"])


@seeded
@given(texts, st.lists(st.sampled_from(FRAGMENTS), min_size=1, max_size=3))
def test_nothing_crashes(text, labels):
    read_every_way(text, labels)


@seeded
@given(texts, st.floats(0, 1))
def test_the_reason_never_changes_a_json_verdict(reason, score):
    text = json.dumps({"reason": reason, "result": score})
    assert read_number(ChatReply(text, "judge"), low=0, high=1).value == score


@pytest.mark.parametrize(
    "unit",
    [
        '{"a":',
        '{"',
        "{",
        "[[",
        "9",
        " ",
        "\n",
        ", ",
        "*",
        "<think>",
        "Score: ",
        "1/",
        "yes\n",
        "I say ",
    ],
)
def test_a_long_run_of_one_thing_is_read_to_the_end(unit):
    read_every_way(unit * (60_000 // len(unit)))


def test_a_look_alike_letter_in_a_number_word_does_not_crash():
    with pytest.raises(GradingError):
        read_number(ChatReply("Score: 4 out of fıve", "judge"), low=1, high=10)
