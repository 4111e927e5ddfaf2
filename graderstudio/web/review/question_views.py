"""What reviewers are asked about each dataset, and the queues of rows that wait for them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.consensus import load_consensus, question_for_people
from graderstudio.datasets.labels.importing import import_labels
from graderstudio.datasets.labels.raters import rater_alpha, rater_counts, rater_pairs
from graderstudio.datasets.models import Dataset, Origin, Question
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.reports.relevance import first_that_checks, why_unchecked
from graderstudio.review.queues import QUEUES, QueueContext, waiting
from graderstudio.runs.models import Entry
from graderstudio.runs.scores import column_of
from graderstudio.web.http import Request, number_in, page_of
from graderstudio.web.lookups import find_dataset, find_question
from graderstudio.web.review.forms import LabelImportForm, QuestionForm

ENTRIES_OFFERED = 30


def index(request: Request) -> HttpResponse:
    page = page_of(request, Dataset.objects.in_use().prefetch_related("questions"), size=15)
    datasets = [
        (
            dataset,
            [
                (question, len(load_consensus(question).positions))
                for question in dataset.questions.all()
            ],
        )
        for dataset in page
    ]
    return render(request, "review/index.html", {"page": page, "datasets": datasets})


def of_dataset(request: Request, pk: int) -> HttpResponse:
    """Where "label some rows" leads, whether or not the data has a question yet."""
    dataset = find_dataset(pk)
    question = question_for_people(dataset, number_in(request.GET, "question"))
    if entry := _entry_to_check(request, dataset):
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
    """Keeps hold of the grader that the person came to check."""
    entry = number_in(request.GET, "entry")
    return redirect(f"{path}?entry={entry}" if entry else path)


def entries_for(question: Question, asked: int) -> tuple[list[Entry], Entry | None]:
    """The graders' results that a queue can draw on, and the one to use."""
    entries = Entry.objects.filter(run__dataset=question.dataset, run__is_trial=False)
    entries = entries.select_related("run__dataset", "version__grader").order_by("-run", "pk")
    recent = entries.filter(run__is_archived=False)[:ENTRIES_OFFERED]
    offered = [each for each in recent if not why_unchecked(each, question)]
    candidates = (*entries.filter(pk=asked), *offered)
    return offered, next((each for each in candidates if not why_unchecked(each, question)), None)


def detail(request: Request, pk: int) -> HttpResponse:
    question = find_question(pk)
    consensus = load_consensus(question)
    entries, entry = entries_for(question, number_in(request.GET, "entry"))
    context = QueueContext(consensus, request.user.email, column_of(entry) if entry else None)
    queues = [
        (name, queue, len(waiting(queue, context)))
        for name, queue in QUEUES.items()
        if entry or not queue.needs_results
    ]
    shown = {
        "question": question,
        "entries": entries,
        "entry": entry,
        "queues": sorted(queues, key=lambda each: not each[2]),  # Those with rows come first.
        "labelled": len(consensus.positions),
        "fair": len(consensus.fair_sample.positions),
        "raters": rater_counts(consensus.given),
        "alpha": rater_alpha(consensus),
        "pairs": rater_pairs(consensus),
    }
    return render(request, "review/question.html", shown)


def choose_sides(request: Request, pk: int) -> HttpResponse:
    """Labels that were imported as A or B don't say which columns those are."""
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
        return _on_to(request, form.save().get_absolute_url())
    by_model = dataset.questions.filter(is_model_labelled=True).first()
    context = {"form": form, "dataset": dataset, "by_model": by_model}
    return render(request, "review/new.html", context)


def import_columns(request: Request, pk: int) -> HttpResponse:
    dataset = find_dataset(pk)
    form = LabelImportForm(request.POST or None, dataset=dataset)
    if form.is_valid() and (question := _import(dataset, form)):
        messages.success(request, "The labels were imported.")
        return redirect(question)
    return render(request, "review/import.html", {"form": form, "dataset": dataset})


def _import(dataset: Dataset, form: LabelImportForm) -> Question | None:
    data = form.cleaned_data
    origin = Origin.PICKED if data["were_picked"] else Origin.IMPORTED
    try:
        question = import_labels(
            dataset=dataset, name=data["name"], columns=data["columns"], origin=origin.value
        )
    except (FileError, RefusedError) as error:
        form.add_error("columns", str(error))
        return None
    if data["is_model_labelled"]:
        dataset.questions.filter(pk=question.pk).update(is_model_labelled=True)
    return question
