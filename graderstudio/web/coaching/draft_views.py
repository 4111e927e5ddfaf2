"""Drafting a rubric, and learning one from labels."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from graderstudio.coaching.drafting import estimate_draft
from graderstudio.coaching.learning import RubricLearner
from graderstudio.datasets.labels.questions import main_question
from graderstudio.runs.models import Job
from graderstudio.web.coaching.starting import EARLIER_JOBS_SHOWN, plan_job, start_job
from graderstudio.web.http import Request, number_in, text_in
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.workbench.page import open_workbench

MAX_DESCRIPTION = 5000


def draft(request: Request) -> HttpResponse:
    datasets, dataset = pick_dataset(request.POST or request.GET)
    if dataset is None:
        return _ask_for_data(request, "a rubric is drafted from a few of its rows")
    plan = plan_job(request, lambda model: estimate_draft(dataset, model))
    description = text_in(request.POST, "description")[:MAX_DESCRIPTION]
    if plan.should_start and description:
        params = {"description": description, "model": plan.model}
        job = start_job(request, dataset, "draft", params, spending_cap=plan.cap)
        return redirect("coached", job.pk)
    context = {
        "datasets": datasets,
        "dataset": dataset,
        "description": description or _earlier_description(request),
        "earlier": _earlier_jobs(request, "draft"),
    }
    return render(request, "coaching/draft.html", context | plan.context)


def learn(request: Request) -> HttpResponse:
    datasets, dataset = pick_dataset(request.GET)
    if dataset is None:
        return _ask_for_data(request, "a rubric is learned from the labels that you give it")
    question = main_question(dataset, number_in(request.GET, "question"))
    context = {
        "datasets": datasets,
        "dataset": dataset,
        "question": question,
        "questions": dataset.questions.all(),
        "earlier": _earlier_jobs(request, "learn"),
    }
    if question is None:
        return render(request, "coaching/learn.html", context)
    plan = plan_job(request, lambda model: RubricLearner.on(question, model).estimate())
    if plan.should_start:
        params = {"model": plan.model}
        job = start_job(request, dataset, "learn", params, question=question, spending_cap=plan.cap)
        return redirect("coached", job.pk)
    return render(request, "coaching/learn.html", context | plan.context)


def _ask_for_data(request: Request, reason: str) -> HttpResponse:
    messages.info(request, f"Add some data first: {reason}.")
    return redirect("dataset-new")


def _earlier_jobs(request: Request, kind: str) -> QuerySet[Job]:
    """Return this person's latest jobs, since a draft is paid for but isn't saved as a grader."""
    jobs = Job.objects.filter(kind=kind, created_by=request.user)
    return jobs.select_related("dataset")[:EARLIER_JOBS_SHOWN]


def _earlier_description(request: Request) -> str:
    job = Job.objects.filter(kind="draft", pk=number_in(request.GET, "after")).first()
    return str(job.params["description"]) if job else ""


def _start_again_url(job: Job) -> str:
    query = {"dataset": job.dataset_id, "model": job.params.get("model", "")}
    if job.kind == "draft":
        return reverse("rubric-draft", query=query | {"after": job.pk})
    return reverse("rubric-learn", query=query | {"question": job.question_id or ""})


def _find(pk: int) -> Job:
    return get_object_or_404(
        Job.objects.select_related("dataset"), pk=pk, kind__in=["draft", "learn"]
    )


def result(request: Request, pk: int) -> HttpResponse:
    job = _find(pk)
    definition = (job.result or {}).get("definition")
    context = {
        "job": job,
        "definition": definition,
        "again": _start_again_url(job),
    }
    return render(request, "coaching/result.html", context)


def open_draft(request: Request, pk: int) -> HttpResponse:
    job = _find(pk)
    definition = (job.result or {}).get("definition")
    if definition is None:
        raise Http404
    datasets, dataset = pick_dataset(request.GET, job.dataset)
    return open_workbench(request, definition, datasets, dataset, question=job.question)
