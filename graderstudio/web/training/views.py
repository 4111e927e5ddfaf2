"""Training a small grader on a question's labels, and accepting the result."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from graderstudio.coaching.training.accepting import accept_trained
from graderstudio.coaching.training.split import MIN_LABELS, split_labels
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Dataset, Question
from graderstudio.runs.models import Job
from graderstudio.web.http import Request, number_in, page_of
from graderstudio.web.lookups import find_question
from graderstudio.web.training.forms import TrainingForm
from graderstudio.worker import tasks

EARLIER_SHOWN = 5
QUESTIONS_PER_PAGE = 15
FIGURES = {
    "accuracy": ("Agreement", "How often the verdict matches the label."),
    "kappa": ("Beyond chance (kappa)", "0 is guessing and 1 is perfect."),
    "spearman": ("Rank correlation", "1 orders the rows just as the labels do, and 0 not at all."),
}


def choose(request: Request) -> HttpResponse:
    """List the questions to train on, or go straight to a dataset's only one."""
    questions = Question.objects.filter(dataset__in=Dataset.objects.in_use())
    of_dataset = list(questions.filter(dataset=number_in(request.GET, "dataset")))
    if len(of_dataset) == 1:
        return redirect("train", of_dataset[0].pk)
    listed = of_dataset or questions.select_related("dataset").order_by("-dataset_id", "pk")
    page = page_of(request, listed, QUESTIONS_PER_PAGE)
    labelled = [(question, len(load_consensus(question).positions)) for question in page]
    context = {"page": page, "questions": labelled, "least": MIN_LABELS}
    return render(request, "training/choose.html", context)


def start(request: Request, pk: int) -> HttpResponse:
    question = find_question(pk)
    form = TrainingForm(request.POST or None, question=question)
    if form.is_valid():
        job = form.job
        job.created_by = request.user
        job.save()
        tasks.start_job(job)
        return redirect("training", job.pk)
    earlier = question.jobs.filter(kind="train").defer("result")[:EARLIER_SHOWN]
    context = {"question": question, "form": form, "earlier": earlier}
    try:
        context["split"] = split_labels(load_consensus(question))
    except RefusedError as refusal:
        context["refusal"] = str(refusal)
    return render(request, "training/start.html", context)


def result(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk, kind="train", question__isnull=False)
    context = {"job": job, "question": job.question, "figures": _figure_rows(job)}
    return render(request, "training/result.html", context)


def _figure_rows(job: Job) -> list[dict[str, Any]]:
    """Return the table that sets the trained grader's figures beside the simple rule's."""
    if not job.result:
        return []
    return [
        {
            "title": title,
            "meaning": meaning,
            "is_share": name == "accuracy",
            "ours": job.result["figures"][name],
            "baseline": job.result["baseline"]["figures"][name],
        }
        for name, (title, meaning) in FIGURES.items()
        if name in job.result["figures"]
    ]


def accept(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk, kind="train")
    version = accept_trained(job=job, author=request.user)
    messages.success(request, "The grader is saved. Try it on a row, or run it on any data.")
    return redirect(version.grader)
