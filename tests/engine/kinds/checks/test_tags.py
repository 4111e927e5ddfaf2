import pytest

from tests.support.checks import Check

tags = Check("tags")
THINK = "<think>hm</think>\n"
ANSWER = "<answer>4</answer>"
CALL = '<tool_call>{"name": "add", "arguments": {}}</tool_call>'
TOOLS = {"allow_tool_calls": True}


@pytest.mark.parametrize(
    ("output", "fields"),
    [
        (THINK + ANSWER, {}),
        ("<think>I'll use <answer> next</think>" + ANSWER, {}),
        (ANSWER, {"require_thinking": False}),
        (f"Sure! {THINK}{ANSWER}", {"allow_other_text": True}),
        ("<plan>hm</plan>" + ANSWER, {"think_tag": "<plan>"}),
        (THINK + CALL * 2, TOOLS),
        (THINK + ANSWER, TOOLS),
    ],
)
def test_good_layouts(output, fields):
    assert tags(output, **fields).score == 1


@pytest.mark.parametrize(
    ("output", "fields", "fault"),
    [
        (ANSWER + THINK, {}, "doesn't start with a <think>"),
        (THINK, {}, "has none"),
        (THINK + ANSWER * 2, {}, "one <answer>"),
        (THINK + "<answer>4", {}, "never closed"),
        (THINK + "<answer> </answer>", {}, "is empty"),
        (THINK + CALL, {}, "outside the tags"),
        (THINK + CALL + ANSWER, TOOLS, "or only <tool_call>"),
        (THINK + '<tool_call>{"name": "add"}</tool_call>', TOOLS, "needs a name and"),
    ],
)
def test_bad_layouts(output, fields, fault):
    result = tags(output, **fields)
    assert result.score == 0
    assert fault in result.reason


def test_tag_names_are_checked():
    assert "one word" in tags.problems(think_tag="my thoughts")
    assert "their own tag" in tags.problems(think_tag="answer")
