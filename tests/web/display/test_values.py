import json

import pytest

from graderstudio.web.display.values import blocks
from tests.support.making import make_dataset

CONVERSATION = [
    {
        "role": "user",
        "content": [
            {"type": "text", "text": "Hi"},
            {"type": "image_url", "image_url": {"url": "https://example.com/p"}},
        ],
    },
    {
        "role": "assistant",
        "content": None,
        "tool_calls": [{"function": {"name": "find", "arguments": "{}"}}],
    },
]


def test_a_conversation_is_recognised_as_a_value_or_as_text():
    for cell in (CONVERSATION, json.dumps(CONVERSATION)):
        turns = [(turn.title, [block.kind for block in turn.inner]) for turn in blocks(cell)]
        assert turns == [("user", ["text", "remote_image"]), ("assistant", ["tool_call"])]


@pytest.mark.parametrize(
    ("cell", "kind"),
    [([{"a": 1}], "json"), ("[1, 2]", "text"), (7, "text"), ({"type": "x"}, "json")],
)
def test_anything_else_is_shown_whole(cell, kind):
    assert [block.kind for block in blocks(cell)] == [kind]


def test_a_remote_image_is_not_loaded_with_the_page(editor):
    dataset = make_dataset(
        [{"photo": "https://example.com/a.png", "inline": "data:image/png;base64,AAAA"}]
    )
    page = editor.get(f"/datasets/{dataset.pk}/rows/1/").text
    assert 'src="https://example.com' not in page
    assert 'data-image="https://example.com/a.png"' in page
    assert 'src="data:image/png;base64,AAAA"' in page
