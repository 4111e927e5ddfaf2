import json

import pytest

from graderstudio.engine.kinds.checks.agents.traces import read_calls
from tests.support.checks import Check

PLAIN = {"name": "find", "arguments": {"id": 7}}
CHAT = {"id": "c", "type": "function", "function": {"name": "find", "arguments": '{"id": 7}'}}
RESPONSES = {"type": "function_call", "id": "fc", "call_id": "c", **CHAT["function"]}
ANTHROPIC = {"type": "tool_use", "id": "c", "name": "find", "input": {"id": 7}}
CHAT_MESSAGE = {"role": "assistant", "content": None, "tool_calls": [CHAT]}
BLOCKS = {"role": "assistant", "content": [{"type": "text", "text": "Looking."}, ANTHROPIC]}
TOOL_RESULT = {
    "type": "tool_result",
    "tool_use_id": "c",
    "content": [{"type": "text", "text": "ok"}],
}
ASKED = {"role": "user", "name": "sam", "content": "hello"}
CONVERSATIONS = [
    [PLAIN | {"result": "ok"}],
    [ASKED, CHAT_MESSAGE, {"role": "tool", "tool_call_id": "c", "name": "find", "content": "ok"}],
    [RESPONSES, {"type": "function_call_output", "call_id": "c", "output": "ok"}],
    {"messages": [ASKED, BLOCKS, {"role": "user", "content": [TOOL_RESULT]}]},
    [{"role": "assistant", "function_call": PLAIN}, {"role": "function", "content": "ok"}],
    [{"role": "assistant", "tool_calls": [PLAIN]}, {"role": "tool", "content": "ok"}],
]
SHAPES = [
    PLAIN,
    [CHAT],
    CHAT_MESSAGE,
    {"choices": [{"message": CHAT_MESSAGE}]},
    {"output": [{"type": "reasoning"}, RESPONSES]},
    [ANTHROPIC],
    *CONVERSATIONS,
]

tools = Check("tool_calls")


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("stored", [lambda value: value, json.dumps])
def test_every_shape_is_read_from_any_column(shape, stored):
    assert tools("", [PLAIN], item={"sample.output_tools": stored(shape)}).score == 1
    assert tools("", [PLAIN], item={"steps": stored(shape)}, input="{{ item.steps }}").score == 1
    assert tools(stored(shape), [PLAIN]).score == 1


@pytest.mark.parametrize("message", [BLOCKS, json.dumps(BLOCKS)])
def test_blocks_in_an_assistant_message_are_read(message):
    assert tools(message, [PLAIN]).score == 1


@pytest.mark.parametrize("conversation", CONVERSATIONS)
def test_results_join_their_calls(conversation):
    assert [call.result for call in read_calls(json.dumps(conversation), "")] == ["ok"]


def test_results_may_come_back_in_another_order():
    replies = [{"role": "tool", "tool_call_id": key, "content": key} for key in "dc"]
    calls = read_calls(json.dumps([CHAT, CHAT | {"id": "d"}, *replies]), "")
    assert [call.result for call in calls] == ["c", "d"]


@pytest.mark.parametrize("answer", ["Hello", "It is on its way.", '{"name": "find"}'])
def test_an_ordinary_answer_holds_no_calls(answer):
    assert tools(answer, "find").score == 0
    assert tools(answer, "find", input="{{ output }}").score == 0


@pytest.mark.parametrize("cell", ['[{"name": ', "It looked it up.", '{"colour": "red"}', "[1]"])
def test_an_unreadable_log_is_an_error(cell):
    assert tools("", "find", item={"sample.output_tools": cell}).error_kind == "bad_data"
    assert tools([PLAIN], cell).error_kind == "bad_data"


def test_garbled_arguments_are_the_answers_fault():
    assert tools([{"name": "find", "arguments": '{"id": '}], [PLAIN]).score == 0
