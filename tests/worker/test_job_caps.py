"""Each kind of job that pays for calls keeps to its cap, and loses nothing by pausing."""

import json
from collections import Counter
from dataclasses import dataclass

import pytest
from django.urls import reverse

from graderstudio.connections.models import CachedReply, Price
from graderstudio.runs.costs import job_spending
from graderstudio.runs.models import Job, Run, Usage
from graderstudio.worker.jobs import do_job
from tests.support.api import do_the_work
from tests.support.coaching import POLITE, REFUND, asks_for, coach_and_judge, tickets
from tests.support.making import JUDGE, RUBRIC, make_dataset, make_grader, make_run
from tests.support.model_server import completion

A_DOLLAR = {"prompt_tokens": 500_000, "completion_tokens": 50_000}
CALLS_AT_ONCE = 3
MAX_OVER = 2 * CALLS_AT_ONCE
"""A row with several calls may send its next one while the cap is being checked."""
ADVICE = {
    "Draft": {"name": "Replies", "task": "A reply.", "criteria": [POLITE]},
    "Criteria": {"criteria": [POLITE, REFUND]},
    "Edits": {"edits": [{"mistake": "It allows rudeness.", "rows": [], "criteria": [POLITE]}]},
}
LONG_KINDS = ["generate", "learn", "improve", "confirm", "stress"]


@pytest.fixture(autouse=True)
def a_dollar_a_call(judge, settings):
    settings.CALLS_AT_ONCE = CALLS_AT_ONCE
    Price.objects.create(model="judge", prompt=1, completion=10)
    coach = coach_and_judge(ADVICE)

    def respond(request):
        is_rubric_or_advice = "response_format" in request.body and (
            "</material>" in request.prompt or asks_for(request) != "verdict"
        )
        return completion(coach(request) if is_rubric_or_advice else "1", usage=A_DOLLAR)

    judge.respond = respond


@dataclass
class StartForm:
    """Where a kind of job is offered, where and what it posts, and where it is then shown."""

    page: str
    action: str
    fields: dict
    shown_at: str = ""


@pytest.fixture
def form_of(editor, judge):
    dataset = make_dataset(tickets(24))
    dataset.held_out_share = 0.25
    dataset.save()

    def prepare(kind):
        if kind == "generate":
            url = reverse("generation-new", args=[dataset.pk])
            return StartForm(url, url, {"user": "{{ item.output }}", "column": "new"})
        if kind in ("draft", "learn"):
            url = reverse(f"rubric-{kind}")
            return StartForm(url, url, {"description": "Be polite"})
        if kind == "stress":
            entry = make_run(JUDGE, dataset=dataset).entries[0]
            url = reverse("trust-latest", args=[entry.version.grader_id])
            return StartForm(url, reverse("stress-start", args=[entry.pk]), {}, url)
        url = reverse("improve", args=[make_grader(RUBRIC | {"pass_threshold": 1}).pk])
        if kind == "improve":
            return StartForm(url, url, {})
        suggestions = editor.post(url).url
        do_the_work()
        return StartForm(suggestions, f"{suggestions}confirm/", {"edit": 1}, suggestions)

    def prepare_and_forget_calls(kind):
        form = prepare(kind)
        judge.requests.clear()
        return form

    return prepare_and_forget_calls


def work_on(job):
    do_job(job.pk)
    job.refresh_from_db()


def start(editor, form, cap):
    """Return the job, once a worker has done what it can, and its page."""
    response = editor.post(form.action, form.fields | {"cap": cap})
    job = Job.objects.get(status="queued")
    work_on(job)
    return job, form.shown_at or response.url


def resume(editor, job, cap):
    editor.post(reverse("job-resume", args=[job.pk]), {"cap": cap})
    work_on(job)


def calls_made(judge):
    return Counter(json.dumps(request.body) for request in judge.requests)


@pytest.mark.parametrize("kind", LONG_KINDS)
def test_a_job_pauses_at_its_cap_and_resumes_with_a_higher_one_or_none(
    editor, judge, form_of, kind
):
    form = form_of(kind)
    assert "Pause once it has cost" in editor.get(form.page).text
    job, page = start(editor, form, cap=1)
    spent = len(judge.requests)
    assert job.status == "paused"
    assert 1 <= spent <= MAX_OVER
    assert "its cap is $1.00" in job.pause_reason
    shown = editor.get(page).text
    assert f": ${spent}.00, with a cap of $1.00." in shown
    assert 'name="cap" min="0" step="any" value="1.0"' in shown

    resume(editor, job, cap=1)
    assert job.status == "paused"
    assert len(judge.requests) == spent

    resume(editor, job, cap=spent + 1)
    assert job.status == "paused"
    assert spent < len(judge.requests) <= spent + MAX_OVER

    resume(editor, job, cap="")
    assert job.status == "done"
    assert job_spending(job).calls == len(judge.requests)
    assert f": ${len(judge.requests)}.00." in editor.get(page).text


@pytest.mark.parametrize("kind", LONG_KINDS)
def test_a_job_that_keeps_pausing_pays_for_the_same_calls_as_one_that_never_does(
    editor, judge, form_of, kind
):
    form = form_of(kind)
    cached_before = list(CachedReply.objects.values_list("pk", flat=True))
    job, _ = start(editor, form, cap="")
    uninterrupted = calls_made(judge)
    result = job.result
    job.delete()
    CachedReply.objects.exclude(pk__in=cached_before).delete()
    judge.requests.clear()
    if kind == "generate":
        form.fields["column"] = "newer"

    job, _ = start(editor, form, cap=2)
    for cap in (10, 20, 40, ""):
        resume(editor, job, cap)
    assert job.result == result
    if kind == "stress":  # Rows that are tried together race to ask about the same empty answers.
        assert all(
            n == uninterrupted[call] for call, n in calls_made(judge).items() if "Ticket" in call
        )
    else:
        assert calls_made(judge) == uninterrupted


def test_a_job_whose_last_call_reaches_the_cap_finishes(editor, form_of):
    job, page = start(editor, form_of("draft"), cap=0.5)
    assert job.status == "done"
    assert "Cost: $1.00, with a cap of $0.50." in editor.get(page).text


def test_a_cap_of_nothing_allows_no_call(editor, judge, form_of):
    job, _ = start(editor, form_of("draft"), cap=0)
    assert job.status == "paused"
    assert judge.requests == []


@pytest.mark.parametrize("kind", ["draft", *LONG_KINDS])
def test_a_cap_is_refused_when_the_model_has_no_price(editor, form_of, kind):
    form = form_of(kind)
    Price.objects.all().delete()
    response = editor.post(
        form.action, form.fields | {"cap": 5}, headers={"Referer": form.page}, follow=True
    )
    assert "A spending cap needs a price" in response.text
    assert not Job.objects.filter(kind=kind).exists()


@pytest.mark.parametrize("cap", ["-1", "nan", "inf", "lots"])
def test_a_cap_that_is_no_amount_neither_starts_nor_resumes_a_job(editor, form_of, cap):
    form = form_of("draft")
    assert "0 or more" in editor.post(form.action, form.fields | {"cap": cap}).text
    assert not Job.objects.exists()

    job, _ = start(editor, form, cap=0)
    resume(editor, job, cap)
    assert job.spending_cap == 0


def test_a_capped_job_pauses_when_the_provider_reports_no_token_counts(editor, judge, form_of):
    judge.respond = lambda request: completion("Hello", usage=None)
    job, page = start(editor, form_of("generate"), cap=100)
    assert "the cost of judge isn't known" in job.pause_reason
    assert job.answers.count() == len(judge.requests) <= 1 + CALLS_AT_ONCE
    assert "Cost: unknown" in editor.get(page).text


def test_answers_that_are_asked_for_again_count_towards_the_cost(editor, judge, form_of):
    judge.respond = lambda request: completion("", usage=A_DOLLAR)
    job, page = start(editor, form_of("generate"), cap="")
    editor.post(f"{page}retry/")
    work_on(job)
    assert "Cost: $48.00." in editor.get(page).text


def test_the_two_runs_of_a_comparison_share_one_cap(editor, judge, form_of):
    _, page = start(editor, form_of("generate"), cap="")
    fields = {"other": "output", "graders": make_grader(JUDGE).pk, "cap": 10}
    editor.post(f"{page}compare/", fields)
    assert [run.spending_cap for run in Run.objects.all()] == [5, 5]

    Price.objects.all().delete()
    assert "A spending cap needs a price" in editor.post(f"{page}compare/", fields).text
    assert Run.objects.count() == 2


def test_a_dataset_is_deleted_with_its_jobs_and_their_usage(editor, form_of):
    job, _ = start(editor, form_of("confirm"), cap="")
    job.dataset.delete()
    assert not Job.objects.exists()
    assert not Usage.objects.exists()


def test_stress_findings_outlive_the_run_that_they_were_started_from(editor, form_of):
    job, page = start(editor, form_of("stress"), cap="")
    job.entry.run.delete()
    make_run(JUDGE, dataset=job.dataset).entry_set.update(version=job.version)
    assert "Does it refuse to reward padding?" in editor.get(page).text
