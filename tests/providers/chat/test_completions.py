import pytest

from graderstudio.engine.models import ChatReply, Usage
from tests.support.chats import question
from tests.support.model_server import completion, in_turn


@pytest.fixture
def reply_to(server, connect):
    def reply_to(response):
        server.respond = in_turn(response)
        return connect().chat(question())

    return reply_to


def test_a_plain_reply(reply_to):
    assert reply_to("Fine.") == ChatReply("Fine.", "judge", usage=Usage(10, 5))


def test_content_in_parts_leaves_out_thinking(reply_to):
    parts = [{"type": "thinking", "text": "1?"}, {"type": "text", "text": "Score: "}, "4"]
    assert reply_to(completion(parts)).text == "Score: 4"


def test_null_content_with_a_refusal(reply_to):
    reply = reply_to(completion(None, refusal="No."))
    assert reply.text == ""
    assert reply.refusal == "No."


def test_tool_calls(reply_to):
    call = {"id": "1", "function": {"name": "refund", "arguments": "{}"}}
    assert reply_to(completion(None, "tool_calls", tool_calls=[call])).tool_calls == (call,)


@pytest.mark.parametrize(
    ("sent", "read"),
    [(None, "stop"), ("MAX_TOKENS", "length"), ("content_filter: OTHER", "content_filter")],
)
def test_finish_reasons(reply_to, sent, read):
    assert reply_to(completion("", sent)).finish_reason == read


@pytest.mark.parametrize(
    ("sent", "read"),
    [
        (None, None),
        ({"prompt_tokens": float("nan"), "completion_tokens": "many"}, None),
        ({"prompt_tokens": 9, "prompt_tokens_details": {"cached_tokens": 4}}, Usage(9, 0, 4)),
        ({"prompt_tokens": 9, "completion_tokens": 1, "total_tokens": 30}, Usage(9, 21)),
    ],
)
def test_usage(reply_to, sent, read):
    assert reply_to(completion("4", usage=sent)).usage == read


def test_unstorable_values_are_replaced_with_a_note(reply_to):
    reply = reply_to(completion("a\x00b\ud800", tool_calls=[{"cost": float("nan")}]))
    assert reply.text == "a\ufffdb\ufffd"
    assert reply.tool_calls == ({"cost": None},)
    assert "can't be stored" in reply.notes[0]
