"""Drafting a rubric, and learning one from labels."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from graderstudio.coaching.drafting import estimate_draft
from graderstudio.coaching.learning import RubricLearner
from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections, route
from graderstudio.datasets.labels.questions import main_question
from graderstudio.datasets.models import Dataset
from graderstudio.engine.errors import BlockedError
from graderstudio.runs.estimates import Estimate
from graderstudio.runs.models import Job
from graderstudio.web.caps import CapForm, cap_for
from graderstudio.web.display.model_names import model_names
from graderstudio.web.http import Request, number_in, text_in
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.workbench.page import open_workbench
from graderstudio.worker import tasks

MAX_DESCRIPTION = 5000
EARLIER_SHOWN = 5


def offer(request: Request, estimate: Callable[[str], Estimate]) -> dict[str, Any]:
    """The model to ask, what that would cost and the cap on it, or why the job can't start."""
    connections = available_connections()
    model = text_in(request.POST or request.GET, "model")[:200]
    context: dict[str, Any] = {
        "model": model,
        "models": model_names(connections),
        "default_model": connections[0].default_model if connections else "",
        "cap_form": CapForm(initial={"cap": request.POST.get("cap")}),
    }
    try:
        cost = estimate(model)
        route(connections, "", model)
    except (RefusedError, BlockedError) as error:
        return context | {"obstacle": str(error), "needs_a_model": isinstance(error, BlockedError)}
    context["estimate"] = cost
    try:
        context["cap"] = cap_for(cost, request.POST)
    except RefusedError as error:
        context["cap_problem"] = str(error)
    return context


def is_go(request: Request, offered: dict[str, Any]) -> bool:
    """htmx posts here on each change, only to bring the estimate up to date."""
    return request.method == "POST" and not request.htmx and "cap" in offered


def begin(
    request: Request, dataset: Dataset, kind: str, params: dict[str, Any], **more: Any
) -> Job:
    job = dataset.jobs.create(kind=kind, params=params, created_by=request.user, **more)
    tasks.start_job(job)
    return job


def draft(request: Request) -> HttpResponse:
    datasets, dataset = pick_dataset(request.POST or request.GET)
    if dataset is None:
        return _ask_for_data(request, "a rubric is drafted from a few of its rows")
    offered = offer(request, lambda model: estimate_draft(dataset, model))
    description = text_in(request.POST, "description")[:MAX_DESCRIPTION]
    if is_go(request, offered) and description:
        params = {"description": description, "model": offered["model"]}
        job = begin(request, dataset, "draft", params, spending_cap=offered["cap"])
        return redirect("coached", job.pk)
    context = {
        "datasets": datasets,
        "dataset": dataset,
        "description": description or _earlier_description(request),
        "earlier": _earlier(request, "draft"),
    }
    return render(request, "coaching/draft.html", context | offered)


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
        "earlier": _earlier(request, "learn"),
    }
    if question:
        context |= (
            offered := offer(request, lambda model: RubricLearner.on(question, model).estimate())
        )
        if is_go(request, offered):
            params = {"model": offered["model"]}
            job = begin(
                request, dataset, "learn", params, question=question, spending_cap=offered["cap"]
            )
            return redirect("coached", job.pk)
    return render(request, "coaching/learn.html", context)


def _ask_for_data(request: Request, reason: str) -> HttpResponse:
    messages.info(request, f"Add some data first: {reason}.")
    return redirect("dataset-new")


def _earlier(request: Request, kind: str) -> QuerySet[Job]:
    """A draft is paid for and not saved, so it has to be found again after leaving its page."""
    jobs = Job.objects.filter(kind=kind, created_by=request.user)
    return jobs.select_related("dataset")[:EARLIER_SHOWN]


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
