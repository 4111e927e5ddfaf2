"""Graders, versions or runs side by side."""

from itertools import combinations
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from graderstudio.datasets.models import Dataset
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.comparing import columns_of
from graderstudio.reports.filters import disagreement
from graderstudio.reports.questions import consensus_for
from graderstudio.reports.tables import ResultTable
from graderstudio.runs.models import Entry, Run
from graderstudio.runs.scores import ScoreColumn
from graderstudio.web.charts.histograms import overlaid_histograms
from graderstudio.web.charts.pairs import disagreement_heatmap, score_scatter
from graderstudio.web.compare.tables import breakdown, standings, verdict_square
from graderstudio.web.display.links import RowLinks
from graderstudio.web.display.row_lists import row_list
from graderstudio.web.http import Request, number_in, numbers_in

MAX_GRADERS = 12
RUNS_OFFERED = 20


def compare(request: Request) -> HttpResponse:
    columns = columns_of(_chosen_entries(request)[:MAX_GRADERS])
    dataset = columns[0].entry.run.dataset if columns else _chosen_dataset(request)
    runs = Run.objects.listed().filter(dataset=dataset)
    context = {
        "dataset": dataset,
        "datasets": Dataset.objects.in_use().filter(runs__is_trial=False).distinct().only("name"),
        "offered": runs.prefetch_related("entry_set__version__grader")[:RUNS_OFFERED],
        "chosen": [column.entry.pk for column in columns],
        "most": MAX_GRADERS,
    }
    if dataset and len(columns) > 1 and len(columns[0].positions):
        consensus = consensus_for(columns[0].entry, number_in(request.GET, "question"))
        context |= _comparison(request, ResultTable(columns, consensus))
    return render(request, "compare/page.html", context)


def _chosen_entries(request: Request) -> list[int]:
    """Return the ids of the ticked entries.

    With none ticked, it takes the run that was asked for, or the latest, and then the runs before
    that until there are two entries to compare.
    """
    if ticked := numbers_in(request.GET, "g"):
        return ticked
    asked = Run.objects.filter(pk=number_in(request.GET, "run")).first()
    if asked:
        earlier = Run.objects.listed().filter(dataset=asked.dataset_id, pk__lt=asked.pk)
        runs = [asked, *earlier[:2]]
    else:
        runs = list(Run.objects.listed().filter(dataset=_chosen_dataset(request))[:2])
    chosen: list[int] = []
    for run in runs:
        if len(chosen) < 2:
            chosen += Entry.objects.filter(run=run).values_list("pk", flat=True)
    return chosen


def _chosen_dataset(request: Request) -> Dataset | None:
    asked = Dataset.objects.ready().filter(pk=number_in(request.GET, "dataset")).first()
    latest = Run.objects.listed().first()
    return asked or (latest.dataset if latest else None)


def _comparison(request: Request, table: ResultTable) -> dict[str, Any]:
    first, second = _chosen_pair(request, table)
    pair = f"{first.entry.pk}:{second.entry.pk}"
    # Links name the graders outright, so that they hold when newer runs are added.
    kept = [(name, request.GET[name]) for name in ("question", "by") if request.GET.get(name)]
    graders = [("g", column.entry.pk) for column in table.columns]
    links = RowLinks(request.path, [*graders, ("pair", pair), *kept])
    listed = row_list(request, table, links, shown=[first, second])
    return {
        "shared": len(table.positions),
        "standings": standings(table, links),
        "heatmap": disagreement_heatmap(table.columns, links),
        "distributions": overlaid_histograms(table.columns, links),
        "scatter": score_scatter(first, second, links),
        "first": first.entry,
        "second": second.entry,
        "pair": pair,
        "pairs": [
            (f"{a.entry.pk}:{b.entry.pk}", a.entry, b.entry)
            for a, b in combinations(table.columns, 2)
        ],
        "square": verdict_square(first, second, links),
        "differing": (int(disagreement(first, second).sum()), links.to(("differ", pair))),
        "found": compare_columns(first, second, table.consensus),
        "answers_differ": first.entry.answer_column != second.entry.answer_column,
        "fixed": links.to(("fixed", pair)),
        "broken": links.to(("broken", pair)),
        "kept": links.kept,
        "questions": table.dataset.questions.all(),
        "compared": [column.entry for column in table.columns],
        **breakdown(table, request.GET.get("by", ""), links),
        **listed,
    }


def _chosen_pair(request: Request, table: ResultTable) -> tuple[ScoreColumn, ScoreColumn]:
    try:
        first, second = map(table.column, request.GET.get("pair", "").split(":"))
    except (LookupError, ValueError):
        return table.columns[0], table.columns[1]
    return first, second
