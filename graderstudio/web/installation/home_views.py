"""The home page: recent work, and what to do next."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.labels.consensus import FEW_LABELS, load_consensus
from graderstudio.datasets.labels.questions import main_question, question_for_people
from graderstudio.datasets.models import Dataset
from graderstudio.graders.models import Grader
from graderstudio.reports.tallies import with_tallies
from graderstudio.runs.models import Run
from graderstudio.team.activity import recent_events
from graderstudio.web.http import Request

_RUNS_SHOWN = 5
_GRADERS_SHOWN = 5
_EVENTS_SHOWN = 8
_DATASETS_TO_REVIEW = 3
_RUNS_CHECKED_FOR_LABELS = 10


def home(request: Request) -> HttpResponse:
    runs = Run.objects.listed().select_related("dataset")
    graders = Grader.objects.filter(is_archived=False)
    context = {
        "runs": with_tallies(runs[:_RUNS_SHOWN]),
        "graders": graders.select_related("owner")[:_GRADERS_SHOWN],
        "demo_run": runs.filter(dataset__is_demo=True).last(),
        "demo_rubric": graders.filter(dataset__is_demo=True, kind="rubric").last(),
        "events": recent_events(_EVENTS_SHOWN, timezone.now()),
        "to_review": _short_of_labels(),
        "has_own_data": Dataset.objects.in_use().filter(is_demo=False).exists(),
        "has_own_run": runs.filter(dataset__is_demo=False).exists(),
        "has_model": bool(available_connections()),
    }
    return render(request, "home.html", context)


def _short_of_labels() -> list[tuple[Dataset, int]]:
    """Recently graded datasets with too few labels to check results, and how many each has."""
    runs = Run.objects.listed().filter(dataset__is_archived=False).select_related("dataset")
    datasets = dict.fromkeys(run.dataset for run in runs[:_RUNS_CHECKED_FOR_LABELS])
    short = []
    for dataset in datasets:
        labels = _fair_label_count(dataset)
        if labels < min(FEW_LABELS, dataset.row_count):
            short.append((dataset, labels))
    return short[:_DATASETS_TO_REVIEW]


def _fair_label_count(dataset: Dataset) -> int:
    """The number of labelled rows in the fair sample.

    A model's labels count until people start on their own.
    """
    question = question_for_people(dataset) or main_question(dataset)
    if question is None:
        return 0
    return len(load_consensus(question).fair_sample.positions)
