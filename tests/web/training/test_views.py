import json

from django.urls import reverse

from graderstudio.graders.models import Grader
from graderstudio.runs.models import Job
from graderstudio.worker.jobs import do_job
from tests.support.making import RANK, RUBRIC, make_dataset, make_grader
from tests.support.training import locker_pairs, lockers


def test_from_the_new_grader_page_to_one_saved_grader(editor):
    dataset = make_dataset(lockers())
    start = editor.get(f"/graders/new/trained/?dataset={dataset.pk}").url
    assert 'name="separator" value="|"' in editor.get(start).text
    page = editor.post(start, {"name": "Colours", "separator": ""}).url
    assert "Cancel" in editor.get(page).text
    assert "hasn&#x27;t finished" in editor.post(page + "accept/", follow=True).text

    do_job(Job.objects.get().pk)
    assert "contains the expected answer" in editor.get(page).text
    assert not Grader.objects.exists()
    assert editor.post(page + "accept/").url == editor.post(page + "accept/").url
    grader = Grader.objects.get()
    assert (grader.name, grader.kind, grader.dataset) == ("Colours", "trained", dataset)
    assert "reference_separator" not in grader.latest.definition


def test_too_few_labels_are_explained_and_start_nothing(editor):
    start = reverse("train", args=[make_dataset().questions.get().pk])
    assert "at least 20 labelled rows" in editor.post(start, {"name": "Few"}).text
    assert not Job.objects.exists()


def test_a_pair_needs_two_different_columns(editor):
    start = reverse("train", args=[make_dataset(locker_pairs()).questions.get().pk])
    assert '"answer_b" selected' in editor.get(start).text
    same = {"name": "Same", "a": "answer_a", "b": "answer_a"}
    assert "Choose the columns of A and B" in editor.post(start, same).text


def test_the_export_page_picks_a_judge_that_suits_and_streams_its_lines(editor):
    rubric, ranking = make_grader(RUBRIC), make_grader(RANK)
    page = reverse("tuning-data", args=[make_dataset().questions.get().pk])
    text = editor.get(page).text
    assert f'value="{rubric.pk}" selected' in text
    assert "Training: 5 lines" in text
    assert "No question has one answer that is labelled better" in text

    download = editor.get(page + "supervised/training/")
    assert [list(json.loads(line)) for line in download.streaming_content] == [["messages"]] * 5
    assert json.loads(editor.get(page + "reinforcement/grader/").getvalue())["type"] == "python"
    assert editor.get(page + f"supervised/training/?judge={ranking.pk}").status_code == 422
    assert editor.get(page + "supervised/grader/").status_code == 404
