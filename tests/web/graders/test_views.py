import json
from html import unescape

import pytest

from tests.support.making import CONTAINS, make_dataset, make_grader


def test_each_new_grader_is_offered_a_name_of_its_own(editor):
    names = []
    for _ in range(3):
        text = editor.get("/graders/new/string_check/").context["setup"]["text"]
        names.append(make_grader(json.loads(text)).name)
    assert names == ["Text match", "Text match 2", "Text match 3"]


@pytest.mark.parametrize(
    ("address", "is_local"), [("http://127.0.0.1:8000", True), ("https://example.com", False)]
)
def test_a_link_that_others_could_not_open_says_so(editor, settings, address, is_local):
    settings.PUBLIC_URL = address
    url = make_grader().get_absolute_url()
    editor.post(f"{url}links/", {"number": 1, "what": "definition"})
    assert ("only on this computer" in editor.get(f"{url}share/").text) == is_local


def test_a_new_rubric_sees_the_expected_answer_but_not_the_label(editor):
    page = editor.get(f"/graders/new/rubric/?dataset={make_dataset().pk}")
    shown = json.loads(page.context["setup"]["text"])["show"]
    assert [each["label"] for each in shown] == ["Question", "Expected answer", "Answer"]


def test_the_preview_says_when_it_is_the_answer_that_cannot_be_read(editor):
    text = json.dumps(CONTAINS | {"input": "{{ sample.output_json.city }}"})
    checked = editor.post("/workbench/check/", {"text": text, "dataset": make_dataset().pk}).json()
    preview = unescape(checked["preview"])
    assert "The answer isn't valid JSON. That is this row's own fault." in preview
    assert checked["problems"] == []
