"""A label is about one answer as it stood, whatever happens to the data afterwards."""

import json
import re
from html import unescape

import pytest
from django.urls import reverse

from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.services import revise_rows
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.evidence import trust_in
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run
from graderstudio.runs.scores import load_columns
from tests.support.api import do_the_work
from tests.support.making import (
    CONTAINS,
    RANK,
    RUBRIC,
    edit_cells,
    finish,
    make_dataset,
    make_grader,
)
from tests.support.model_server import in_turn

pytestmark = pytest.mark.django_db

CITIES = {"France?": "Paris", "Italy?": "Rome", "Spain?": "Madrid", "Peru?": "Lima"}


@pytest.fixture
def dataset():
    """Four wrong answers, and a second column of right ones."""
    rows = [
        {"input": question, "expected": city, "output": "Oslo", "new": city}
        for question, city in CITIES.items()
    ]
    return make_dataset(rows)


@pytest.fixture
def question(dataset):
    return dataset.questions.create(name="Correct?", kind="pass_fail")


@pytest.fixture
def version():
    return make_grader(CONTAINS).latest


def run_on(dataset, version, mapping=None, **roles):
    dataset.refresh_from_db()
    choice = Choice.of(version, mapping=mapping or {})
    return finish(create_run(dataset=dataset, choices=[choice], roles=dataset.roles | roles))


def report(client, run):
    (entry,) = run.entries
    return client.get(f"/graders/{entry.version.grader_id}/trust/", {"entry": entry.pk})


def link_in(page, text):
    return unescape(re.search(rf'href="([^"]+)">(?:<svg.*?</svg>)?{text}', page.text)[1])


def label_queue(client, url, value):
    """Label every row of a queue as its page would, and return the answers that were shown, sorted."""
    shown = []
    page = client.get(url)
    while "number" in page.context:
        shown.append({part.title: part.value for part in page.context["content"].parts}["Answer"])
        form = page.text[page.text.index("review-bar") :]
        fields = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form))
        label_url = f"{page.context['question'].get_absolute_url()}label/"
        page = client.post(label_url, fields | {"value": value}, follow=True)
    return sorted(shown)


def label_all(client, question, value, **scope):
    query = "&".join(f"{name}={each}" for name, each in scope.items())
    return label_queue(client, f"{question.get_absolute_url()}queue/random/?{query}", value)


def correct_the_answers(dataset):
    for position, city in enumerate(CITIES.values()):
        edit_cells(dataset, position, output=city)


def test_correcting_answers_keeps_the_first_report_and_asks_for_new_labels(
    editor, dataset, question, version
):
    label_all(editor, question, 0)
    first = run_on(dataset, version)
    assert "Agrees with your labels on 100% of 4 rows" in report(editor, first).text
    correct_the_answers(dataset)
    second = run_on(dataset, version)

    assert "Agrees with your labels on 100% of 4 rows" in report(editor, first).text
    page = report(editor, second)
    assert page.context["trust"].match is None
    assert "4 answers have changed since they were labelled" in page.text
    assert "4 answers have changed" in editor.get(second.get_absolute_url()).text

    again = link_in(page, "Label the changed answers again")
    assert label_queue(editor, again, 1) == sorted(CITIES.values())
    for run in (first, second):
        page = report(editor, run)
        assert "Agrees with your labels on 100% of 4 rows" in page.text
        assert "Label the changed" not in page.text
    assert report(editor, first).context["trust"].match.agreement.confusion.true_fail == 4
    assert report(editor, second).context["trust"].match.agreement.confusion.true_pass == 4


def test_a_changed_answer_that_is_labelled_again_stays_in_the_fair_sample(
    editor, dataset, question, version
):
    label_all(editor, question, 0)
    edit_cells(dataset, 0, output="Paris")
    run = run_on(dataset, version)
    assert "the sample isn't fair" in report(editor, run).text
    label_queue(editor, f"{question.get_absolute_url()}queue/changed/", 1)
    page = report(editor, run)
    assert page.context["trust"].corrected.labels == 4
    assert "the sample isn't fair" not in page.text


def test_editing_only_a_graders_misses_does_not_pass_for_a_gain(editor, dataset, question, version):
    label_all(editor, question, 0)
    editor.post(f"{question.get_absolute_url()}label/", {"row": 1, "value": 1})
    run_on(dataset, version)
    edit_cells(dataset, 0, output="Paris")
    later = run_on(dataset, version)
    label_all(editor, question, 1, answers="new")
    run_on(dataset, version, output="new")
    for page in (report(editor, later), editor.get(later.get_absolute_url())):
        assert "leaves changed answers out, so it may be too high" in page.text
        assert "): Agrees with your labels on 75% of 4 rows" in page.text
    assert [row.is_label_outdated for row in page.context["listed_rows"]].count(True) == 1


def test_review_draws_on_the_latest_run_and_shows_what_changed(editor, dataset, question, version):
    label_all(editor, question, 0)
    run_on(dataset, version)
    edit_cells(dataset, 0, output="Paris")
    latest = run_on(dataset, version)
    page = editor.get(f"{question.get_absolute_url()}queue/changed/")
    assert page.context["entry"] == latest.entries[0]
    assert page.context["earlier"] == [("output", "Oslo")]


def test_review_counts_no_more_random_labels_than_labels(editor, signed_in, question):
    label_all(editor, question, 0)
    signed_in("reviewer").post(f"{question.get_absolute_url()}label/", {"row": 1, "value": 1})
    page = editor.get(question.get_absolute_url())
    assert page.context["labelled"] == 3
    assert page.context["fair"] == 3
    assert page.context["answer_columns"] == ["expected", "output", "new"]


def test_the_workbench_opens_on_the_column_that_a_run_graded(editor, dataset, question, version):
    label_all(editor, question, 0)
    label_all(editor, question, 1, answers="new")
    run = run_on(dataset, version, output="new")
    bench = editor.get(link_in(editor.get(run.get_absolute_url()), "Workbench"))
    assert 'data-output="new"' in bench.text

    draft = {"text": json.dumps(CONTAINS), "dataset": dataset.pk, "output": "new"}
    tested = editor.post("/workbench/test/", draft).context
    assert tested["result"].passed
    assert tested["row_label"] == 1
    editor.post("/workbench/trials/", draft)
    assert Run.objects.get(is_trial=True).entries[0].answer_column == "new"
    added = editor.post(reverse("workbench-example"), draft | {"text": json.dumps(RUBRIC)})
    (example,) = json.loads(added.json()["text"])["examples"]
    assert "Oslo" not in example["text"]
    assert example["verdict"] == "pass"


def test_two_answers_changed_in_one_revision_are_both_seen(editor, dataset, question, version):
    label_all(editor, question, 0)
    corrected = dict.fromkeys([1, 3], lambda row: row | {"output": row["expected"]})
    revise_rows(dataset=dataset, changes=corrected)
    run = run_on(dataset, version)
    assert run.revision == 2
    trust = trust_in(run.entries[0])
    assert trust.consensus.outdated.tolist() == [1, 3]
    assert trust.sentence.startswith("Agrees with your labels on 100% of 2 rows")


@pytest.mark.parametrize(
    ("cells", "still_counts"),
    [
        ({"output": "Paris"}, False),
        ({"input": "Norway?"}, False),
        ({"expected": "Lyon"}, True),
        ({"new": "Lyon"}, True),
    ],
)
def test_a_label_ends_with_what_its_rater_judged(editor, dataset, question, cells, still_counts):
    label_all(editor, question, 0)
    edit_cells(dataset, 0, **cells)
    assert (load_consensus(question).of(0) == 0) == still_counts


def test_an_edit_that_is_put_back_brings_its_label_back(editor, dataset, question):
    label_all(editor, question, 0)
    edit_cells(dataset, 0, output="Paris")
    label_queue(editor, f"{question.get_absolute_url()}queue/changed/", 1)
    edit_cells(dataset, 0, output="Oslo")
    assert load_consensus(question).of(0) == 0
    edit_cells(dataset, 0, output="Paris")
    assert load_consensus(question).of(0) == 1


def test_a_label_is_about_the_page_that_was_read_and_not_a_later_edit(editor, dataset, question):
    edit_cells(dataset, 0, output="Paris")
    fields = {"row": 1, "value": 0, "answers": "output", "revision": 1}
    editor.post(f"{question.get_absolute_url()}label/", fields)
    assert load_consensus(question).of(0) is None
    assert load_consensus(question).outdated.tolist() == [0]


@pytest.mark.parametrize("fields", [{"answers": "nowhere"}, {"revision": 2}])
def test_a_label_of_an_answer_that_never_was_is_refused(editor, question, fields):
    editor.post(f"{question.get_absolute_url()}label/", {"row": 1, "value": 0, **fields})
    assert not question.labels.exists()


def test_a_verdict_on_an_old_wording_puts_no_row_in_a_queue(editor, dataset, question, version):
    run_on(dataset, version)
    edit_cells(dataset, 0, output="Paris")
    failures = f"{question.get_absolute_url()}queue/failures/"
    assert label_queue(editor, failures, 0) == ["Oslo"] * 3


def test_each_answer_column_has_labels_of_its_own(editor, dataset, question, version):
    label_all(editor, question, 0)
    usual = run_on(dataset, version)
    other = run_on(dataset, version, output="new")
    assert report(editor, other).context["trust"].match is None

    queues = editor.get(link_in(report(editor, other), "Label some rows"), follow=True)
    start = unescape(re.search(r'Start: A random sample" href="([^"]+)"', queues.text)[1])
    assert label_queue(editor, start, 1) == sorted(CITIES.values())
    assert report(editor, other).context["trust"].match.agreement.confusion.true_pass == 4
    assert report(editor, usual).context["trust"].match.agreement.confusion.true_fail == 4
    assert question.labels.count() == 8


def test_a_column_that_nothing_has_graded_can_be_labelled(editor, dataset, question, version):
    assert label_all(editor, question, 1, answers="new") == sorted(CITIES.values())
    assert len(load_consensus(question).positions) == 0
    assert trust_in(run_on(dataset, version, output="new").entries[0]).match.n == 4


def test_a_mapped_grader_is_checked_by_the_labels_of_what_it_read(
    editor, dataset, question, version
):
    label_all(editor, question, 0)
    label_all(editor, question, 1, answers="new")
    run = run_on(dataset, version, {"sample.output_text": "item.NEW"})
    assert run.entries[0].answer_column == "new"
    assert trust_in(run.entries[0]).match.agreement.confusion.true_pass == 4
    (row, *_) = editor.get(run.get_absolute_url()).context["listed_rows"]
    assert row.answer == "Paris"
    assert row.label == 1


def test_a_reports_links_lead_to_its_own_labels_in_a_run_of_two_columns(
    editor, dataset, question, version
):
    label_all(editor, question, 0)
    label_all(editor, question, 1, answers="new")
    choices = [Choice.of(version), Choice.of(version, mapping={"sample.output_text": "item.new"})]
    mapped = finish(create_run(dataset=dataset, choices=choices)).entries[1]
    page = editor.get(f"/graders/{version.grader_id}/trust/", {"entry": mapped.pk})
    assert editor.get(page.context["links"]["true_pass"]).context["page"].paginator.count == 4


def test_a_grader_that_names_the_usual_column_grades_it_in_any_run(dataset):
    version = make_grader(CONTAINS | {"input": "{{ item.output }}"}).latest
    assert run_on(dataset, version, output="new").entries[0].answer_column == "output"


def test_two_answer_columns_are_compared_by_pass_rate_and_not_by_agreement(
    editor, dataset, question, version
):
    label_all(editor, question, 0)
    label_all(editor, question, 1, answers="new")
    (old,) = load_columns(run_on(dataset, version))
    (new,) = load_columns(run_on(dataset, version, output="new"))
    found = compare_columns(old, new, load_consensus(question))
    assert not found.has_labels
    assert found.up.sum() == 4


def test_a_pairs_label_ends_when_either_answer_changes(editor, judge):
    judge.respond = lambda request: "[1, 2]"
    dataset = make_dataset([{"a": "x", "b": "y", "c": "z"}] * 3)
    question = dataset.questions.create(name="Better?", kind="pair", candidates=["a", "b"])
    for number in (1, 2, 3):
        editor.post(f"{question.get_absolute_url()}label/", {"row": number, "value": 1})
    edit_cells(dataset, 0, b="changed")
    edit_cells(dataset, 1, c="changed")
    trust = trust_in(run_on(dataset, make_grader(RANK).latest).entries[0])
    assert trust.match.counted.tolist() == [False, True, True]


def test_generated_answers_are_labelled_without_touching_the_others(
    editor, judge, dataset, question, version
):
    label_all(editor, question, 0)
    judge.respond = in_turn("Paris")
    asked = {"user": "Capital of {{ item.input }}", "column": "generated"}
    editor.post(reverse("generation-new", args=[dataset.pk]), asked)
    do_the_work()
    run = run_on(dataset, version, output="generated")
    assert trust_in(run.entries[0]).match is None

    assert label_all(editor, question, 1, answers="generated") == ["Paris"] * 4
    question.refresh_from_db()
    assert load_consensus(question).values.tolist() == [0] * 4
    assert trust_in(run.entries[0]).match.accuracy.value == 1 / 4


def test_a_run_that_maps_the_answer_to_a_generated_column_names_its_job(
    editor, judge, dataset, version
):
    judge.respond = in_turn("Paris")
    asked = {"user": "Capital of {{ item.input }}", "column": "generated"}
    editor.post(reverse("generation-new", args=[dataset.pk]), asked)
    do_the_work()
    run = run_on(dataset, version, {"sample.output_text": "item.generated"})
    assert editor.get(run.get_absolute_url()).context["generation"] == dataset.jobs.get()
