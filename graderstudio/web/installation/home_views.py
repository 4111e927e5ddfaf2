from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.labels.consensus import (
    FEW_LABELS,
    load_consensus,
    main_question,
    question_for_people,
)
from graderstudio.datasets.models import Dataset
from graderstudio.graders.models import Grader
from graderstudio.reports.tallies import with_tallies
from graderstudio.runs.models import Run
from graderstudio.team.activity import recent_events
from graderstudio.web.http import Request


def home(request: Request) -> HttpResponse:
    runs = Run.objects.listed().select_related("dataset")
    context = {
        "runs": with_tallies(runs[:5]),
        "graders": Grader.objects.filter(is_archived=False).select_related("owner")[:5],
        "demo_run": runs.filter(dataset__is_demo=True).last(),
        "demo_rubric": Grader.objects.filter(
            dataset__is_demo=True, kind="rubric", is_archived=False
        ).last(),
        "events": recent_events(8, timezone.now()),
        "to_review": _short_of_labels(),
        "has_own_data": Dataset.objects.in_use().filter(is_demo=False).exists(),
        "has_own_run": runs.filter(dataset__is_demo=False).exists(),
        "has_model": bool(available_connections()),
    }
    return render(request, "home.html", context)


def _short_of_labels() -> list[tuple[Dataset, int]]:
    """Recently graded data whose results can't be checked yet, with how many labels it has."""
    recent = Run.objects.listed().filter(dataset__is_archived=False).select_related("dataset")[:10]
    counts = ((each, _fair_labels(each)) for each in dict.fromkeys(run.dataset for run in recent))
    short = [(each, labels) for each, labels in counts if labels < min(FEW_LABELS, each.row_count)]
    return short[:3]


def _fair_labels(dataset: Dataset) -> int:
    """A model's labels count until people start on their own."""
    question = question_for_people(dataset) or main_question(dataset)
    return len(load_consensus(question).fair_sample.positions) if question else 0
