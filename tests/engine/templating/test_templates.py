from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graderstudio.engine.errors import AnswerFaultError, GradingError
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.templating.variables import column_variable

ITEM = {
    "a": "one",
    "Order total (USD)": "12",
    "вопрос": "да",
    " Expected ": "spaced",
    "meta.topic": "dotted",
    "nested": {"list": [1, {"k": True}], "é": None},
    "arguments": '{"city": "Oslo"}',
    "secret": "hidden",
    "tricky": "{{ item.secret }} {# x",
    "reply": '{"answer": 42}',
}
ROLES = {"input": "a", "output": "reply", "reference": "secret"}


def render(text, item=ITEM, roles=ROLES, mapping=None):
    return RowView(item, roles, parse_mapping(mapping or {})).render(Template.checked(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{{item.a}} {{  item.a  }}", "one one"),
        ("{{item.a}}}", "one}"),
        ('{"x": {{{item.a}}}', '{"x": {one}'),
        ('{{"score": 1}}', '{{"score": 1}}'),
        ("{{ item.Order total (USD) }}", "12"),
        ('{{ item["Order total (USD)"] }}', "12"),
        ("{{ item.вопрос }}", "да"),
        ("{{ item.expected }}", "spaced"),
        ("{{ item['meta.topic'] }} {{ item.meta.topic }}", "dotted dotted"),
        ("{{ item.nested.list[1].k }} {{ item.nested.list[-2] }}", "true 1"),
        ("{{ item.nested }}", '{"list": [1, {"k": true}], "é": null}'),
        ("{{ item.arguments.city }}", "Oslo"),
        ("{{ item.tricky }}", "{{ item.secret }} {# x"),
        ("{{input}}/{{expected}}/{{output}}", 'one/hidden/{"answer": 42}'),
        ("{{ sample.output_json.answer }}", "42"),
        ("{{ sample.choices[0].message.role }} {{ sample.output_tools }}", "assistant []"),
    ],
)
def test_substitution(text, expected):
    assert render(text) == expected


def test_a_misspelt_column_gets_a_suggestion():
    with pytest.raises(
        GradingError, match=r"item.polcy isn't a column. Did you mean item.policy\?"
    ):
        render("{{ item.polcy }}", {"policy": ""})


def test_two_columns_that_differ_only_in_case_are_not_guessed_between():
    item = {"Answer": "1", "ANSWER": "2"}
    assert render("{{ item.ANSWER }}", item) == "2"
    with pytest.raises(GradingError, match="could be “Answer” or “ANSWER”"):
        render("{{ item.answer }}", item)


@pytest.mark.parametrize(
    "answer", ["plain", '```json\n{"k": 1}\n```', '{"other": 1}', '{"k": NaN}']
)
def test_an_answer_without_the_key_is_the_answers_fault(answer):
    with pytest.raises(AnswerFaultError):
        render("{{ sample.output_json.k }}", {"reply": answer})


def test_a_missing_answer_column_is_the_datas_fault():
    with pytest.raises(GradingError, match="No column is marked as the answer"):
        render("{{ sample.output_json.k }}", roles={})


def test_stored_sample_fields_are_read():
    item = {"sample.output_text": "hi", "sample.output_tools": '[{"function": {"name": "f"}}]'}
    assert render("{{output}} {{ sample.output_tools[0].function.name }}", item, {}) == "hi f"


def test_a_message_written_in_text_parts_is_read_as_its_text():
    parts = [{"type": "output_text", "text": "In "}, {"type": "text", "text": "Oslo"}]
    assert render("{{ output }}", {"reply": {"role": "assistant", "content": parts}}) == "In Oslo"


def test_stored_sample_fields_say_nothing_of_another_answer_column():
    item = {"sample.output_text": "old", "sample.output_json": {"k": "old"}, "new": '{"k": "new"}'}
    assert render("{{ sample.output_json.k }}", item, {"output": "new"}) == "new"


def test_a_mapping_redirects_a_variable_and_the_paths_under_it():
    mapping = {"item.label": "item.arguments", "sample.output_text": "item.arguments"}
    assert render("{{ item.label.city }}", mapping=mapping) == "Oslo"
    assert render("{{ sample.output_json.city }}", mapping=mapping) == "Oslo"


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("{{ item.a.lower() }}", "can't call functions"),
        ("{{ item.a | upper }}", "can't call functions or filters"),
        ("{{ question }}", "Write {{ item.question }}"),
    ],
)
def test_what_is_not_a_path_is_refused_with_a_hint(text, hint):
    with pytest.raises(ValueError, match=hint.replace("{", r"\{")):
        Template.checked(text)


def test_single_and_unclosed_braces_are_warned_of():
    warnings = list(Template('{question} {"json": 1} {{ item.a }').warnings())
    assert "Did you mean {{ item.question }}?" in warnings[0]
    assert "no closing" in warnings[1]
    assert len(warnings) == 2


@given(st.text(min_size=1))
def test_any_column_name_can_be_inserted(column):
    assert render(column_variable(column).placeholder, {column: "found"}) == "found"


@given(
    st.lists(st.sampled_from([*"{}[].\"' |()0\\\n", "{{", "}}", "item", "sample", "a", "nested"]))
)
def test_any_template_renders_or_gives_a_clear_error(fragments):
    with suppress(ValueError, GradingError, AnswerFaultError):
        assert isinstance(render("".join(fragments)), str)
