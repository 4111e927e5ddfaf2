import pytest


@pytest.mark.parametrize(("role", "can_copy"), [("viewer", False), ("editor", True)])
def test_everyone_reads_the_rubric_and_only_editors_are_asked_for_columns(
    client, person, role, can_copy
):
    client.force_login(person(role))
    text = client.get("/graders/library/common/tone/").text
    assert "calm with an angry person" in text
    assert ("Point it at your columns" in text) == can_copy


def test_a_search_that_finds_nothing_offers_a_draft(editor):
    assert "/graders/draft/" in editor.get("/graders/library/?q=xylophone").text
    assert "/graders/draft/" not in editor.get("/graders/library/?q=polite").text
