"""A grader remembers the question that checks it, and every page uses that one."""

import json

import pytest

from graderstudio.datasets.labels.importing import import_labels
from graderstudio.graders.models import Grader
from graderstudio.graders.services import duplicate_grader, save_version
from graderstudio.reports.questions import remember_question, remembered_question
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run
from tests.support.making import CONTAINS, RUBRIC, finish, make_dataset, make_grader, make_run

pytestmark = pytest.mark.django_db

POLITE = {**CONTAINS, "name": "Polite", "reference": "please"}
REPLIES = [
    {"output": "Please try 4.", "human_label": "pass", "tone": "pass"},
    {"output": "Please try 5.", "human_label": "fail", "tone": "pass"},
    {"output": "It's 4, idiot.", "human_label": "pass", "tone": "fail"},
    {"output": "No.", "human_label": "fail", "tone": "fail"},
]


def with_tone(name="March", rows=REPLIES):
    dataset = make_dataset(rows, name=name)
    return import_labels(dataset=dataset, name="Tone", columns=["tone"])


@pytest.fixture
def tone():
    """The grader agrees with these labels on every row, and with the main ones on half."""
    return with_tone()


@pytest.fixture
def run(tone):
    return make_run(POLITE, dataset=tone.dataset)


@pytest.fixture
def grader(run):
    return run.entries[0].grader


def choose(client, grader, question):
    report = f"/graders/{grader.pk}/trust/"
    fields = {"question": question.pk}
    return client.post(f"/graders/{grader.pk}/question/", fields, HTTP_REFERER=report, follow=True)


def reopened(client, grader):
    return client.get(f"/graders/{grader.pk}/trust/")


def test_the_report_says_when_its_question_is_a_guess(editor, grader):
    page = reopened(editor, grader).text
    assert "50% of 4 rows" in page
    assert "“human_label” is a guess" in page


def test_the_report_reopens_on_the_chosen_question_for_everyone(editor, signed_in, grader, tone):
    assert "100% of 4 rows" in choose(editor, grader, tone).text
    page = reopened(signed_in("viewer"), grader).text
    assert "100% of 4 rows" in page
    assert "a guess" not in page


def test_a_look_at_another_question_changes_nothing(editor, grader, tone):
    choose(editor, grader, tone)
    main = tone.dataset.questions.get(name="human_label")
    page = editor.get(f"/graders/{grader.pk}/trust/", {"question": main.pk})
    assert "usually checked against “Tone”" in page.text
    assert reopened(editor, grader).context["question"] == tone


def test_the_run_page_and_its_rows_use_the_chosen_question(editor, run, grader, tone):
    choose(editor, grader, tone)
    assert "for “Tone” on <strong>100%" in editor.get(run.get_absolute_url()).text
    assert editor.get(f"{run.get_absolute_url()}rows/1/").context["question"] == tone


def test_each_grader_in_a_run_has_its_own_question(editor, grader, tone):
    choose(editor, grader, tone)
    correct = make_grader(CONTAINS | {"reference": "4"})
    choices = [Choice.of(correct.latest), Choice.of(grader.latest)]
    run = finish(create_run(dataset=tone.dataset, choices=choices))
    cards = editor.get(run.get_absolute_url()).context["cards"]
    assert [card.question.name for card in cards] == ["human_label", "Tone"]
    assert [card.trust.match.accuracy.value for card in cards] == [1, 1]


def test_a_test_on_some_rows_uses_the_chosen_question(editor, grader, tone):
    choose(editor, grader, tone)
    draft = {"text": json.dumps(POLITE), "grader": grader.pk, "dataset": tone.dataset_id}
    editor.post("/workbench/trials/", draft)
    trial = finish(Run.objects.get(is_trial=True))
    assert "for “Tone” on <strong>4 of 4" in editor.get(f"/workbench/trials/{trial.pk}/").text
    assert editor.post("/workbench/test/", draft).context["question"] == tone


def test_improving_uses_the_chosen_question(editor, judge, tone):
    grader = make_grader(RUBRIC)
    remember_question(grader=grader, question=tone)
    page = editor.get(f"/graders/{grader.pk}/improve/", {"dataset": tone.dataset_id})
    assert page.context["question"] == tone


def test_versions_are_compared_on_the_chosen_question(editor, run, grader, tone):
    choose(editor, grader, tone)
    v2 = save_version(grader=grader, definition=POLITE | {"reference": "4"}, author=None)
    finish(create_run(dataset=tone.dataset, choices=[Choice.of(v2)]))
    page = editor.get(v2.get_absolute_url())
    assert page.context["question"] == tone
    assert page.context["found"].down.sum() == 2


def test_the_next_dataset_uses_the_question_of_the_same_name(editor, grader, tone):
    choose(editor, grader, tone)
    april = with_tone("April")
    assert remembered_question(grader, april.dataset) == april


def test_data_without_the_graders_question_says_that_its_own_is_a_guess(editor, grader, tone):
    choose(editor, grader, tone)
    april = make_dataset(REPLIES, name="April")
    run = finish(create_run(dataset=april, choices=[Choice.of(grader.latest)]))
    report = f"/graders/{grader.pk}/trust/?entry={run.entries[0].pk}"
    for url in (report, run.get_absolute_url()):
        page = editor.get(url).text
        assert "Checking it against “human_label” is a guess" in page
        assert "against “Tone”): Agrees with your labels on 100%" in page
    choose(editor, grader, april.questions.get())
    assert "a guess" not in editor.get(report).text


def test_a_larger_run_on_a_guessed_question_does_not_displace_the_chosen(editor, grader, tone):
    choose(editor, grader, tone)
    larger = make_dataset(REPLIES * 2, name="April")
    finish(create_run(dataset=larger, choices=[Choice.of(grader.latest)]))
    assert reopened(editor, grader).context["question"] == tone


def test_opening_the_report_from_review_chooses_only_for_a_grader_without_a_question(
    signed_in, run, grader, tone
):
    reviewer = signed_in("reviewer")
    main = tone.dataset.questions.get(name="human_label")
    for question in (tone, main):
        fields = {"entry": run.entries[0].pk}
        page = reviewer.post(f"{question.get_absolute_url()}report/", fields, follow=True)
        assert page.context["question"] == question
        assert reopened(reviewer, grader).context["question"] == tone


def test_a_question_that_is_asked_for_a_grader_checks_it(editor, run, grader):
    fields = {"name": "Kind?", "kind": "pass_fail", "low": 1, "high": 5}
    editor.post(f"/review/data/{run.dataset_id}/new/?entry={run.entries[0].pk}", fields)
    assert remembered_question(grader, run.dataset).name == "Kind?"


def test_a_part_has_a_question_of_its_own_and_a_copy_keeps_both(person, grader, tone):
    main = tone.dataset.questions.get(name="human_label")
    remember_question(grader=grader, question=main)
    remember_question(grader=grader, question=tone, part="Polite")
    copy = duplicate_grader(grader=grader, author=person("editor"))
    assert remembered_question(copy, tone.dataset) == main
    assert remembered_question(copy, tone.dataset, part="Polite") == tone


def test_a_new_grader_is_tried_on_the_question_chosen_for_it_and_keeps_it(editor, tone):
    draft = {"text": json.dumps(POLITE), "dataset": tone.dataset_id, "question": tone.pk}
    offered = editor.post("/workbench/check/", draft).json()["questions"]
    assert [each["name"] for each in offered if each["isChosen"]] == ["Tone"]
    assert f"?question={tone.pk}" in editor.post("/workbench/trials/", draft).text
    saved = editor.post("/workbench/save/", draft).json()
    assert remembered_question(Grader.objects.get(pk=saved["grader"]), tone.dataset) == tone
