import pytest

from graderstudio.engine.forms import starter
from graderstudio.engine.kinds import KINDS
from graderstudio.graders.library import library_areas
from graderstudio.web.display.differences import definition_changes, marked_against
from graderstudio.web.display.plain_words import outline, variable_in_words
from tests.support.making import CONTAINS, FUZZY, JUDGE, RUBRIC


def flattened(facts):
    for fact in facts:
        yield fact
        for member in fact.members:
            yield from flattened(member)


def titles_and_texts(definition):
    """The outline's facts as (title, text), without the first, which names the kind."""
    return [(fact.title, fact.text) for fact in flattened(outline(definition))][1:]


def test_a_rubric_reads_as_its_form_does():
    assert titles_and_texts(RUBRIC | {"scale": "one_to_five", "pass_threshold": 4})[:4] == [
        ("Criteria", ""),
        ("Short name", "Correct"),
        ("What a good answer does", "It names the capital."),
        ("Scale", "1 to 5"),
    ]
    assert ("Column", "The answer") in titles_and_texts(RUBRIC)


def test_a_pass_mark_is_stated_however_it_was_given():
    facts = titles_and_texts(FUZZY | {"threshold": 0.8})
    assert facts[-1] == ("Pass mark", "Scores run from 0 to 1, and 0.8 or more passes.")


def test_a_message_with_an_image_keeps_both_of_its_parts():
    content = ["Is it {{ item.kind }}?", {"type": "input_image", "image_url": "{{ item.photo }}"}]
    facts = titles_and_texts(JUDGE | {"input": [{"content": content}]})
    assert ("Text", "Is it [the “kind” column]?\nThe “photo” column") in facts


def test_no_starter_or_library_grader_shows_a_raw_value():
    definitions = [starter(kind) for kind in KINDS if KINDS[kind].starter]
    for area in library_areas().values():
        for entry in area.entries.values():
            definitions += entry.graders
    for definition in definitions:
        for fact in flattened(outline(definition)):
            assert fact.title, definition
            assert fact.is_code or "{{" not in fact.text, fact
            assert fact.text not in ("true", "false", "null", "pass_fail", "ilike"), fact


def test_a_kind_that_is_gone_still_shows_what_was_saved():
    assert titles_and_texts({"type": "gone", "limit": 3}) == [("limit", "3")]


@pytest.mark.parametrize(
    ("variable", "words"),
    [
        ('item["Price (USD)"]', "the “Price (USD)” column"),
        ("sample.output_json.city", "“city” in the answer"),
        ("item.answers[0]", "item.answers[0]"),
    ],
)
def test_a_variable_has_a_plain_name(variable, words):
    assert variable_in_words(variable) == words


def test_a_change_that_plain_words_would_hide_is_shown_as_it_was_typed():
    (change,) = definition_changes(CONTAINS, CONTAINS | {"input": "{{ output }}"})
    assert [span.text.strip() for span in change.spans if span.change == "added"] == ["output"]


def test_an_apostrophe_is_part_of_its_word():
    assert marked_against("We'll go", "I'm to go")[0] == ("We'll ", "added")
