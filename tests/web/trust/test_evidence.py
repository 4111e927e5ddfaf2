"""The figures stay true, and lead somewhere, as data, labels and runs change around them."""

import pytest

from graderstudio.datasets.services import add_row, revise_rows
from graderstudio.graders.services import save_version
from graderstudio.reports.evidence import RUNS_OFFERED
from graderstudio.runs import lifecycle
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run
from tests.support.making import (
    CAPITALS,
    CONTAINS,
    RANK,
    edit_cells,
    finish,
    make_dataset,
    make_grader,
    make_run,
    numbered,
)

pytestmark = pytest.mark.django_db

UNREADABLE = {"item.expected": "item.nowhere"}


@pytest.fixture
def run():
    """It agrees with 3 of the 5 labels."""
    return make_run(CONTAINS)


@pytest.fixture
def v1(run):
    return run.entries[0].version


@pytest.fixture
def v2(v1):
    return save_version(grader=v1.grader, definition=CONTAINS | {"operation": "like"}, author=None)


def plan(version, dataset, mapping=None, **options):
    dataset.refresh_from_db()
    choice = Choice.of(version, mapping=mapping or {})
    return create_run(dataset=dataset, choices=[choice], **options)


def report(client, version, **query):
    return client.get(f"/graders/{version.grader_id}/versions/{version.number}/trust/", query)


def run_both(client, version):
    assert "Run both" in client.get(version.get_absolute_url()).text
    client.post(f"{version.get_absolute_url()}run/")
    assert client.get(version.get_absolute_url()).context["waiting_for"] == Run.objects.first()
    return Run.objects.first()


def test_a_verdict_is_not_held_against_the_label_of_a_rewritten_answer(editor, run, v1):
    edit_cells(run.dataset, 4, output="N'Djamena", human_label="pass")
    page = report(editor, v1).text
    assert "60% of 5 rows" in page
    assert "1 answer has been edited since" in page
    row_page = editor.get(f"{run.get_absolute_url()}rows/5/")
    assert row_page.context["row"].label == 0
    assert "has been edited since" in row_page.text
    later = finish(plan(v1, run.dataset))
    assert "60% of 5 rows" in report(editor, v1).text
    assert editor.get(f"{later.get_absolute_url()}rows/5/").context["row"].label == 1


def test_other_changes_to_the_data_leave_a_run_checkable(editor, run, v1):
    edit_cells(run.dataset, 2, human_label="fail")
    add_row(dataset=run.dataset, data=CAPITALS[0])
    revise_rows(dataset=run.dataset, changes={0: lambda row: row | {"new": 1}}, columns=["new"])
    assert "80% of 5 rows" in report(editor, v1).text


def test_the_report_passes_over_runs_that_show_nothing(editor, run, v1):
    finish(plan(v1, run.dataset, UNREADABLE))
    unlabelled = make_dataset(numbered(9))
    unlabelled.questions.create(name="Correct?", kind="pass_fail")
    finish(plan(v1, unlabelled))
    assert "60% of 5 rows" in report(editor, v1).text


def test_many_later_runs_without_labels_do_not_bury_the_evidence(editor, v1):
    nightly = make_dataset(numbered(1))
    for _ in range(RUNS_OFFERED):
        plan(v1, nightly)
    assert "60% of 5 rows" in report(editor, v1).text


def test_an_archived_runs_report_opens_only_when_asked_for(editor, run, v1):
    Run.objects.update(is_archived=True)
    assert "entry" not in report(editor, v1).context
    assert "60% of 5 rows" in report(editor, v1, entry=run.entries[0].pk).text
    fields = {"number": 1, "what": "report", "entry": run.entries[0].pk}
    editor.post(f"/graders/{v1.grader_id}/links/", fields)
    assert v1.links.get().entry == run.entries[0]


@pytest.fixture
def pairs(judge):
    judge.respond = lambda request: "[1, 2]"
    return make_dataset([{"a": "x", "b": "y", "c": "z", "human_label": "pass"}] * 2)


def test_a_ranking_is_sent_to_a_question_that_can_check_it(editor, pairs):
    version = make_grader(RANK).latest
    (entry,) = finish(plan(version, pairs)).entries
    assert "don't say which of two" in report(editor, version).context["trust"].sentence
    label_rows = f"/review/data/{pairs.pk}/?entry={entry.pk}"
    assert editor.get(label_rows, follow=True).context["form"]["kind"].value() == "pair"

    question = pairs.questions.create(name="Better?", kind="pair", candidates=["a", "b"])
    assert editor.get(label_rows, follow=True).context["question"] == question
    editor.post(f"/review/{question.pk}/label/", {"row": 1, "value": 1})
    assert report(editor, version).context["trust"].match.n == 1


@pytest.mark.parametrize("sides", [["b", "a"], ["a", "c"]])
def test_a_ranking_is_not_checked_against_labels_of_another_pair(editor, pairs, sides):
    version = make_grader(RANK).latest
    finish(plan(version, pairs))
    question = pairs.questions.create(name="Better?", kind="pair", candidates=sides)
    editor.post(f"/review/{question.pk}/label/", {"row": 1, "value": 1})
    trust = report(editor, version, question=question.pk).context["trust"]
    assert trust.match is None
    assert f"“{sides[0]}” as A" in trust.sentence


@pytest.mark.parametrize("change", ["row", "mapping"])
def test_a_change_of_data_is_not_credited_to_a_version(editor, run, v2, change):
    if change == "row":
        edit_cells(run.dataset, 2, expected="Madird")
    finish(plan(v2, run.dataset, {"item.expected": "item.output"} if change == "mapping" else {}))
    assert "found" not in editor.get(v2.get_absolute_url()).context
    finish(run_both(editor, v2))
    assert editor.get(v2.get_absolute_url()).context["found"].up.sum() == 0


def test_versions_that_share_only_a_sample_can_be_run_on_the_rest(editor, run, v2):
    finish(plan(v2, run.dataset, positions=[0]))
    assert editor.get(v2.get_absolute_url()).context["found"].change.n == 1
    finish(run_both(editor, v2))
    page = editor.get(v2.get_absolute_url())
    assert page.context["found"].change.n == 5
    assert "Run both" not in page.text


def test_a_stopped_run_is_no_verdict_on_a_version(editor, run, v2):
    lifecycle.cancel(plan(v2, run.dataset))
    assert "too few rows" not in editor.get(v2.get_absolute_url()).text
    lifecycle.pause(run_both(editor, v2), "The key is wrong.")
    assert "The key is wrong." in editor.get(v2.get_absolute_url()).text


def test_rows_that_only_one_version_could_grade_are_owned_up_to(editor):
    rows = [row | {"rare": row["expected"]} for row in CAPITALS[:2]] + CAPITALS[2:]
    run = make_run(CONTAINS, dataset=make_dataset(rows))
    v2 = save_version(
        grader=run.entries[0].version.grader,
        definition=CONTAINS | {"reference": "{{ item.rare }}"},
        author=None,
    )
    finish(plan(v2, run.dataset))
    found = editor.get(v2.get_absolute_url()).context["found"]
    assert "every labelled row that both graded" in found.headline
    assert found.evidence == "This leaves out 3 rows that v2 couldn't grade."


def test_labels_move_to_another_answer_column_only_when_someone_says_so(editor, run):
    url = f"{run.dataset.get_absolute_url()}settings/"
    fields = {"name": "Capitals", "held_out_share": 0.0, **run.roles, "output": "expected"}
    assert "are about “output”" in editor.post(url, fields).text
    run.dataset.refresh_from_db()
    assert run.dataset.roles == run.roles
    editor.post(url, fields | {"moves_labels": "on"})
    run.dataset.refresh_from_db()
    assert run.dataset.roles["output"] == "expected"


def test_a_scale_widens_for_an_edited_label_as_for_an_imported_one():
    dataset = make_dataset([{"output": "x", "human_label": score} for score in (2, 3, 5)])
    edit_cells(dataset, 0, human_label=9)
    question = dataset.questions.get()
    assert (question.low, question.high) == (2, 9)


def test_labels_can_stay_with_their_column_when_another_becomes_the_answer(editor, run, v1):
    fields = {"name": "Capitals", "held_out_share": 0.0, **run.roles, "output": "expected"}
    url = f"{run.dataset.get_absolute_url()}settings/"
    page = editor.post(url, fields | {"moves_labels": "keep"}, follow=True)
    assert "5 labels stayed with “output”." in page.text
    later = finish(plan(v1, run.dataset))
    assert later.entries[0].answer_column == "expected"
    assert report(editor, v1, entry=later.entries[0].pk).context["trust"].match is None
    assert "60% of 5 rows" in report(editor, v1, entry=run.entries[0].pk).context["trust"].sentence


def test_labels_of_whole_rows_go_to_the_first_answer_column_that_is_chosen(editor):
    dataset = make_dataset([{"x": "Paris", "y": "Oslo", "label": "pass"}])
    fields = {"name": "Two", "held_out_share": 0.0, "label": "label", "output": "x"}
    editor.post(f"{dataset.get_absolute_url()}settings/", fields)
    assert dataset.questions.get().labels.get().answer_column == "x"


def test_a_version_checked_on_one_dataset_is_not_unchecked_on_the_next(editor, run, v1):
    later = finish(plan(v1, make_dataset(numbered(3), name="April")))
    where = (
        f"Capitals, run {run.pk}</a>, against “human_label”): Agrees with your labels on 60% of 5"
    )
    assert where in report(editor, v1, entry=later.entries[0].pk).text
    assert where in editor.get(later.get_absolute_url()).text


def test_the_report_lists_each_other_datasets_evidence_once(editor, run, v1):
    april = make_dataset(CAPITALS[:2], name="April")
    for dataset in (april, april, run.dataset):
        finish(plan(v1, dataset))
    page = report(editor, v1)
    assert page.context["entry"].run.dataset == run.dataset
    (other,) = page.context["elsewhere"]
    assert other.column.entry.run.dataset == april
    assert "100% of 2 rows" in other.sentence


def test_a_shared_report_tells_nothing_of_other_data(editor, client, run, v1):
    later = finish(plan(v1, make_dataset(numbered(3), name="April")))
    fields = {"number": 1, "what": "report", "entry": later.entries[0].pk}
    editor.post(f"/graders/{v1.grader_id}/links/", fields)
    page = client.get(v1.links.get().get_absolute_url()).text
    assert "No row of this run has both a verdict and a label" in page
    assert "Capitals" not in page
