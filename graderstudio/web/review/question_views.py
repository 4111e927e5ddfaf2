"""What reviewers are asked about each dataset, and the queues of rows that wait for them."""

from urllib.parse import urlencode

import numpy as np
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.datasets.labels.questions import question_for_people
from graderstudio.datasets.labels.raters import rater_alpha, rater_counts, rater_pairs
from graderstudio.datasets.models import Dataset, Question
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.reports.questions import (
    first_that_checks,
    remember_if_first,
    remember_question,
    remembered_question,
    why_unchecked,
)
from graderstudio.review.queues import QUEUES, Queue, QueueContext, waiting
from graderstudio.review.scope import ReviewScope
from graderstudio.runs.models import Entry
from graderstudio.runs.scores import column_of
from graderstudio.web.display.links import trust_url
from graderstudio.web.http import Request, number_in, page_of
from graderstudio.web.lookups import find_dataset, find_question, find_review_scope
from graderstudio.web.review.forms import QuestionForm

DATASETS_A_PAGE = 15


def index(request: Request) -> HttpResponse:
    datasets = Dataset.objects.in_use().prefetch_related("questions")
    page = page_of(request, datasets, size=DATASETS_A_PAGE)
    listed = [
        (dataset, [(question, _labelled_answers(question)) for question in dataset.questions.all()])
        for dataset in page
    ]
    return render(request, "review/index.html", {"page": page, "datasets": listed})


def _labelled_answers(question: Question) -> int:
    """Count the labelled answers in every answer column."""
    return sum(len(each.positions) for each in load_consensus(question).by_column())


def of_dataset(request: Request, pk: int) -> HttpResponse:
    """Send "label some rows" on to the right question, or to the form that asks for one."""
    dataset = find_dataset(pk)
    asked = number_in(request.GET, "question")
    entry = _entry_to_check(request, dataset)
    if entry and not asked and (remembered := remembered_question(entry.grader, dataset)):
        asked = remembered.pk
    question = question_for_people(dataset, asked)
    if entry:
        own = dataset.questions.filter(is_model_labelled=False)
        question = first_that_checks(entry, [question, *own])
    if question:
        return _on_to(request, question.get_absolute_url())
    if not request.user.can_review:
        return redirect("review")
    return _on_to(request, reverse("question-new", args=[pk]))


def _entry_to_check(request: Request, dataset: Dataset) -> Entry | None:
    entry = Entry.objects.filter(run__dataset=dataset, pk=number_in(request.GET, "entry")).first()
    return entry if entry and entry.can_be_checked else None


def _on_to(request: Request, path: str) -> HttpResponse:
    """Redirect, keeping the grader and the answer column that the person came to check."""
    kept = {name: request.GET[name] for name in ("entry", "answers") if request.GET.get(name)}
    return redirect(f"{path}?{urlencode(kept)}" if kept else path)


def detail(request: Request, pk: int) -> HttpResponse:
    scope = find_review_scope(pk, request.GET)
    consensus = load_consensus(scope.question, scope.answers)
    context = {
        "scope": scope,
        "question": scope.question,
        "entry": scope.entry,
        "queues": _queues(scope, consensus, request.user.email),
        "labelled": len(consensus.positions),
        "fair": len(np.intersect1d(consensus.positions, consensus.fair_sample.positions)),
        "answer_columns": _answer_columns(consensus),
        "other_columns": [
            (each.answers.column, len(each.positions))
            for each in consensus.by_column()
            if each.answers.column not in ("", scope.answers.column)
        ],
        "raters": rater_counts(consensus.labels),
        "alpha": rater_alpha(consensus),
        "pairs": rater_pairs(consensus),
    }
    return render(request, "review/question.html", context)


def _answer_columns(consensus: Consensus) -> list[str]:
    """Return the columns that could hold answers: none that holds labels or has another use."""
    dataset = consensus.question.dataset
    other_uses = {
        *(dataset.roles.get(role) for role in ("id", "input", "context", "group")),
        *consensus.label_columns,
    }
    other_uses.discard(consensus.answers.column)
    return [column for column in dataset.columns if column not in other_uses]


def _queues(scope: ReviewScope, consensus: Consensus, rater: str) -> list[tuple[str, Queue, int]]:
    """Return each queue that can be offered, with its name and its length. Empty ones come last."""
    context = QueueContext(consensus, rater, column_of(scope.entry) if scope.entry else None)
    queues = []
    for name, queue in QUEUES.items():
        if scope.entry or not queue.needs_results:
            length = len(waiting(queue, context))
            if length or queue.is_shown_when_empty:
                queues.append((name, queue, length))
    return sorted(queues, key=lambda each: not each[2])


def open_report(request: Request, pk: int) -> HttpResponse:
    """Open a grader's trust report on this question, which it keeps unless it has one already."""
    scope = find_review_scope(pk, request.POST)
    if scope.entry is None or scope.entry.grader is None:
        raise RefusedError("Run a saved grader on these answers first.")
    remember_if_first(grader=scope.entry.grader, question=scope.question)
    return redirect(trust_url(scope.entry, scope.question))


def choose_sides(request: Request, pk: int) -> HttpResponse:
    """Set the columns of a pair's answers, which labels imported as A or B don't name."""
    question = find_question(pk)
    question.candidates = [request.POST.get(side, "") for side in "ab"]
    if len(set(question.candidates) & set(question.dataset.columns)) < 2:
        raise RefusedError("Choose two different columns.")
    question.save(update_fields=["candidates"])
    return redirect(question)


def new(request: Request, pk: int) -> HttpResponse:
    dataset = find_dataset(pk)
    entry = _entry_to_check(request, dataset)
    initial = {"name": "Which is better?", "kind": LabelKind.PAIR} if entry and entry.ranks else {}
    form = QuestionForm(request.POST or None, dataset=dataset, initial=initial)
    if form.is_valid():
        question = form.save()
        if entry and entry.grader and not why_unchecked(entry, question):
            remember_question(grader=entry.grader, question=question)
        return _on_to(request, question.get_absolute_url())
    by_model = dataset.questions.filter(is_model_labelled=True).first()
    context = {"form": form, "dataset": dataset, "by_model": by_model}
    return render(request, "review/new.html", context)
