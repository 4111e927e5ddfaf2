import json

import pytest

from graderstudio.accounts.people import deactivate
from graderstudio.graders.models import Grader
from graderstudio.team.models import Comment, SharedLink
from tests.support.importing import import_text
from tests.support.making import CONTAINS, make_grader, make_run


@pytest.fixture
def grader(db):
    return make_run(CONTAINS).entries[0].version.grader


def share(editor, grader, what):
    editor.post(f"/graders/{grader.pk}/links/", {"number": 1, "what": what})
    return SharedLink.objects.first().get_absolute_url()


def test_a_link_shows_one_thing_and_rows_only_by_choice(editor, client, grader):
    definition, report, with_rows = (
        client.get(share(editor, grader, what)).text
        for what in ("definition", "report", "report and rows")
    )
    assert "letter case" in definition
    assert "60%" not in definition
    assert "letter case" not in report
    assert "60% of 5 rows" in report
    assert "Madird" not in report
    assert "Madird" in with_rows
    for page in (definition, report, with_rows):
        for private in ("Capitals", "Editor", 'href="/runs', 'href="/graders', 'href="/review'):
            assert private not in page


def test_the_second_of_two_editors_sees_the_difference_and_overwrites_nothing(signed_in):
    grader = make_grader()

    def save(name, operation, based_on):
        fields = {
            "grader": grader.pk,
            "based_on": based_on,
            "text": json.dumps(CONTAINS | {"operation": operation}),
        }
        return signed_in("editor", name).post("/workbench/save/", fields)

    save("First", "eq", 1)
    refused = save("Second", "ne", 1)
    assert refused.status_code == 409
    assert "<del>exactly </del><ins>not </ins>" in refused.text
    assert grader.versions.count() == 2
    assert save("Second", "ne", 2).json()["number"] == 3


def test_a_pasted_key_is_never_stored_or_downloaded(editor):
    import_text(editor, CONTAINS | {"config": {"api_key": "sk-123", "api_key_env": "NAME"}})
    stored = json.loads(editor.get(f"/graders/{Grader.objects.get().pk}/download.json").getvalue())
    assert stored["config"] == {"api_key_env": "NAME"}


def test_tags_and_owners_can_be_searched_and_a_copy_stands_alone(editor, grader):
    editor.post(
        f"/graders/{grader.pk}/about/", {"tags": "Billing, billing ,tone", "owner": editor.user.pk}
    )
    editor.post(f"/graders/{grader.pk}/versions/1/approve/")
    editor.post(f"/graders/{grader.pk}/duplicate/")
    found = editor.get("/graders/?q=billing+editor").context["page"]
    assert [(each.name, each.tags, each.approved_number) for each in found] == [
        ("contains (copy)", "billing, tone", None),
        ("contains", "billing, tone", 1),
    ]


def test_a_comment_is_its_authors_to_delete_and_shows_in_the_feed(signed_in, grader):
    author = signed_in("reviewer", "Author")
    other = signed_in("editor")
    author.post(f"/graders/{grader.pk}/versions/1/comments/", {"text": "Too strict"})
    latest = other.get("/activity/").context["events"][0]
    assert latest.who == "Author"
    assert latest.did == "commented on"
    assert latest.detail == "Too strict"
    url = f"/comments/{Comment.objects.get().pk}/delete/"
    assert other.post(url).status_code == 403
    assert author.post(url).status_code == 302
    assert Comment.objects.count() == 0


def test_a_link_stops_showing_rows_when_its_maker_is_deactivated(editor, client, grader):
    link = share(editor, grader, "report and rows")
    deactivate(person=editor.user)
    page = client.get(link).text
    assert "60% of 5 rows" in page
    assert "Madird" not in page
