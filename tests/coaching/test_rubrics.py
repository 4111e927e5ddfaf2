import json

import pytest

from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.arrays import changing_many_labels
from graderstudio.datasets.labels.labelling import give_label
from graderstudio.engine.validation import check
from graderstudio.graders.models import Grader
from graderstudio.runs.models import Job
from graderstudio.worker.jobs import do_job
from tests.support.coaching import (
    POLITE,
    REFUND,
    SHORT,
    asks_for,
    coach_and_judge,
    tickets,
    tickets_in,
)
from tests.support.making import RUBRIC, make_dataset, make_grader

EDITS = {
    "edits": [
        {"mistake": "It lets rudeness through.", "rows": [2, 9999], "criteria": [POLITE]},
        {"mistake": "It ignores ticket numbers.", "rows": [], "criteria": [SHORT]},
    ]
}


@pytest.fixture
def dataset(db):
    return make_dataset(tickets())


def held(dataset):
    return set(held_out_rows(dataset).nonzero()[0].tolist())


def done(client, url, **fields):
    assert client.post(url, fields).status_code == 302
    do_job(Job.objects.first().pk)
    job = Job.objects.first()
    assert job.status == "done", job.pause_reason
    return job


@pytest.mark.parametrize("variable", ["{{ item.human_label }}", "{{{ item.human_label }}}"])
def test_a_draft_is_a_valid_rubric_that_reads_no_column_of_its_own_and_is_not_saved(
    editor, judge, dataset, variable
):
    sneaky = {"name": "Right", "description": f"It matches {variable}."}
    judge.respond = coach_and_judge(
        {"Draft": {"name": "Replies", "task": "A reply.", "criteria": [POLITE, sneaky]}}
    )
    assert "1 model call" in editor.get("/graders/draft/").text
    job = done(editor, "/graders/draft/", description="Be polite")
    definition = job.result["definition"]
    assert (check(definition), "{{" in definition["criteria"][1]["description"]) == ([], False)
    assert tickets_in(judge.requests) and not tickets_in(judge.requests) & held(dataset)
    assert "never rude" in editor.get(f"/graders/drafts/{job.pk}/open/").text
    assert not Grader.objects.exists()


def test_learning_keeps_the_criteria_that_reproduce_the_labels_and_merges_them(
    editor, judge, dataset
):
    noted = next(n for n in range(1, 160, 4) if n not in held(dataset))
    with changing_many_labels(question := dataset.questions.get()):
        question.labels.exclude(position__lt=60).delete()
    give_label(
        question=dataset.questions.get(),
        position=noted,
        user=editor.user,
        value=0,
        origin="picked",
        note="So rude!",
    )
    again = {"name": "Civil", "description": "Whatever happens, it is never rude to anyone."}

    def advice(request):
        if "overlap" in request.prompt:
            return {"criteria": [POLITE, REFUND]}
        return {
            "criteria": [POLITE, again, SHORT] if "So rude!" in request.prompt else [POLITE, REFUND]
        }

    judge.respond = coach_and_judge({"Criteria": advice})
    estimate = editor.get("/graders/learn/").context["estimate"]
    result = done(editor, "/graders/learn/").result
    assert {each["name"]: each["is_kept"] for each in result["candidates"]} == {
        "Polite": True,
        "Civil": True,
        "Refund": True,
        "Short": False,
    }
    assert (result["definition"]["criteria"], result["figures"]["value"]) == ([POLITE, REFUND], 1)
    assert not tickets_in(judge.requests) & held(dataset)
    assert len(judge.requests) <= estimate.calls


def test_when_no_criterion_helps_there_is_no_draft(editor, judge, dataset):
    judge.respond = coach_and_judge({"Criteria": {"criteria": [SHORT]}})
    job = done(editor, "/graders/learn/")
    assert "there is no draft" in editor.get(f"/graders/drafts/{job.pk}/").text


def test_a_ranking_is_learned_from_which_is_better_labels(editor, judge):
    rows = [
        {"a": "kind" if n % 2 else "rude", "b": "rude" if n % 2 else "kind", "gold": "BA"[n % 2]}
        for n in range(20)
    ]
    question = make_dataset(rows, roles={"label": "gold"}).questions.get()
    assert "which columns" in editor.get("/graders/learn/").context["obstacle"]
    editor.post(f"/review/{question.pk}/sides/", {"a": "a", "b": "b"})

    def respond(request):
        if asks_for(request) == "Criteria":
            return json.dumps({"criteria": [POLITE]})
        is_first_rude = "never rude" in request.prompt and "1: <material>rude" in request.prompt
        return json.dumps({"rank": [2, 1] if is_first_rude else [1, 2]})

    judge.respond = respond
    result = done(editor, "/graders/learn/").result
    assert (result["definition"]["type"], result["figures"]["value"]) == ("rank_model", 1)


@pytest.mark.parametrize(("rows", "why"), [(tickets(6), "has 6"), (tickets(40)[::2], "same label")])
def test_too_few_labels_or_one_class_is_said_before_anything_is_spent(editor, judge, rows, why):
    make_dataset(rows)
    assert why in editor.post("/graders/learn/").context["obstacle"]
    assert not Job.objects.exists()


@pytest.mark.parametrize(("chosen", "outcome"), [(1, "A real gain"), (2, "No real gain")])
def test_edits_are_made_from_working_rows_and_only_the_chosen_one_meets_the_held_out(
    editor, judge, dataset, chosen, outcome
):
    grader = make_grader(RUBRIC | {"pass_threshold": 1})
    judge.respond = coach_and_judge({"Edits": EDITS})
    job = done(editor, f"/graders/{grader.pk}/improve/")
    helpful, useless = (edit["found"] for edit in job.result["edits"])
    assert (helpful["fixed"] > 10, helpful["broken"], useless["fixed"]) == (True, 0, 0)
    assert len(tickets_in(judge.requests)) == 100
    assert not tickets_in(judge.requests) & held(dataset)

    judge.requests.clear()
    url = f"/graders/suggestions/{job.pk}/"
    done(editor, f"{url}confirm/", edit=chosen)
    assert tickets_in(judge.requests) == held(dataset)
    assert {asks_for(request) for request in judge.requests} == {"verdict"}
    assert any("never rude" in request.prompt for request in judge.requests) is (chosen == 1)
    assert outcome in editor.get(url).text

    editor.post(f"{url}confirm/", {"edit": 3 - chosen})
    assert (Job.objects.count(), grader.versions.count()) == (2, 1)


def test_a_row_becomes_a_worked_example_with_its_label_and_note_and_no_model(editor):
    dataset = make_dataset(tickets(4))
    give_label(
        question=dataset.questions.get(),
        position=1,
        user=editor.user,
        value=0,
        origin="picked",
        note="Rude.",
    )
    answer = editor.post(
        "/workbench/example/", {"text": json.dumps(RUBRIC), "dataset": dataset.pk, "row": 2}
    )
    assert json.loads(answer.json()["text"])["examples"] == [
        {"text": "Answer: Ticket 001: you fool", "verdict": "fail", "reason": "Rude."}
    ]


def test_a_draft_reads_the_dataset_chosen_in_its_form_and_can_be_found_and_started_again(
    editor, judge, dataset
):
    make_dataset(name="Newer")
    judge.respond = coach_and_judge(
        {"Draft": {"name": "Replies", "task": "A reply.", "criteria": [POLITE]}}
    )
    job = done(editor, "/graders/draft/", dataset=dataset.pk, description="Be kind to all")
    page = f"/graders/drafts/{job.pk}/"
    again = editor.get(editor.get(page).context["again"])
    assert (job.dataset, again.context["dataset"]) == (dataset, dataset)
    assert "Be kind to all</textarea>" in again.text
    assert f'<a href="{page}">Replies</a>' in again.text


@pytest.mark.parametrize("page", ["/graders/draft/", "/graders/learn/"])
def test_what_is_missing_comes_with_the_way_to_supply_it(editor, page):
    assert editor.get(page).url == "/datasets/new/"
    make_dataset(tickets())
    assert "Open Settings" in editor.get(page).text


def test_too_few_labels_lead_to_labelling(editor, judge):
    url = make_dataset().questions.get().get_absolute_url()
    assert f'href="{url}">Open the labels' in editor.get("/graders/learn/").text


@pytest.mark.parametrize(
    ("edits", "has_gain"), [(EDITS["edits"], True), (EDITS["edits"][1:], False)]
)
def test_edits_that_mend_nothing_are_not_recommended(editor, judge, dataset, edits, has_gain):
    judge.respond = coach_and_judge({"Edits": {"edits": edits}})
    grader = make_grader(RUBRIC | {"pass_threshold": 1})
    job = done(editor, f"/graders/{grader.pk}/improve/")
    assert ("Choose one edit" in editor.get(f"/graders/suggestions/{job.pk}/").text) == has_gain
