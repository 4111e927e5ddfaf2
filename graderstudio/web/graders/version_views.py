"""A grader's history, and whether one version is better than another."""

from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.models import Dataset
from graderstudio.graders.models import Grader, Version
from graderstudio.graders.services import restore_version
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.listing import load_listed_rows
from graderstudio.reports.questions import consensus_for
from graderstudio.reports.tables import ResultTable
from graderstudio.reports.versions import (
    comparable_columns,
    entry_to_repeat,
    rows_to_compare,
    run_both,
)
from graderstudio.runs.estimates import estimate_on
from graderstudio.runs.models import Entry, Status
from graderstudio.runs.scores import ResultState, ScoreColumn
from graderstudio.web.display.differences import definition_changes
from graderstudio.web.display.links import comparison_links
from graderstudio.web.http import Request, go_back, number_in, page_of
from graderstudio.web.lookups import find_version
from graderstudio.worker import tasks

ROWS_SHOWN = 8


def history(request: Request, pk: int) -> HttpResponse:
    grader = get_object_or_404(Grader, pk=pk)
    versions = grader.versions.select_related("author").defer("definition")
    page = page_of(request, versions.annotate(remarks=Count("comments")).order_by("-number"))
    return render(request, "versions/history.html", {"grader": grader, "page": page})


def detail(request: Request, pk: int, number: int) -> HttpResponse:
    version = find_version(pk, number)
    other = version.grader.versions.filter(number=_other_number(request.GET, number)).first()
    context: dict[str, Any] = {
        "grader": version.grader,
        "version": version,
        "other": other,
        "comments": version.comments.select_related("author"),
        "numbers": [each for each in range(version.grader.latest_number, 0, -1) if each != number],
    }
    if other:
        context["changes"] = definition_changes(other.definition, version.definition)
        context |= _is_it_better(other, version)
    return render(request, "versions/detail.html", context)


def _other_number(data: QueryDict, number: int) -> int:
    """Return the number of the version to compare with: as asked, or else the one before."""
    return number_in(data, "against") or number - 1


def _is_it_better(before: Version, after: Version) -> dict[str, Any]:
    """Return what the page shows: a run to wait for, the evidence, an offer to run, or both."""
    columns = comparable_columns(before, after)
    for run in (column.entry.run for column in reversed(columns)):
        if run.is_active:
            return {"waiting_for": run}
    runs = {column.entry.run for column in columns}
    if len(runs) == 1 and columns[0].entry.run.status == Status.PAUSED:
        return {"paused": runs.pop()}
    dataset, repeated = _data_for(before, after)
    evidence = _evidence(columns) if columns else {}
    if dataset is None or (columns and repeated and _is_all_there_is(columns, repeated)):
        return evidence
    return evidence | _offer(before, after, dataset, repeated)


def _is_all_there_is(columns: list[ScoreColumn], repeated: Entry) -> bool:
    """Return whether running both versions again would add nothing."""
    old, new = columns
    if new.entry.run.dataset != repeated.run.dataset:
        return False
    reached = ~old.where(ResultState.WAITING) & ~new.where(ResultState.WAITING)
    if reached.sum() < repeated.run.row_count:
        return False
    return old.entry.run == new.entry.run or bool((old.graded & new.graded).any())


def _evidence(columns: list[ScoreColumn]) -> dict[str, Any]:
    before, after = (column.entry for column in columns)
    table = ResultTable(columns, consensus_for(after))
    for entry in (before, after):
        entry.title = f"v{entry.version.number}" if entry.version else entry.name
    found = compare_columns(table.columns[0], table.columns[1], table.consensus)
    links = comparison_links(before, after)
    graded = int((table.columns[0].graded & table.columns[1].graded).sum())
    labels_would_help = found.change.verdict == "unclear" and found.change.n < graded
    groups = []
    for name, rows in (("fixed", found.up), ("broken", found.down)):
        shown = load_listed_rows(table, table.positions[rows][:ROWS_SHOWN].tolist())
        link = links.to((name, f"{before.pk}:{after.pk}"))
        groups.append((name, int(rows.sum()), shown, link))
    return {
        "found": found,
        "wants_labels": after.can_be_checked and (labels_would_help or not found.has_labels),
        "entries": [before, after],
        "question": table.consensus.question if found.has_labels and table.consensus else None,
        "compare_url": links.to().removesuffix("#rows"),
        "groups": groups,
    }


def _data_for(before: Version, after: Version) -> tuple[Dataset | None, Entry | None]:
    """Return the dataset to run both versions on, and the earlier entry whose run to copy."""
    repeated = entry_to_repeat(before, after)
    dataset = repeated.run.dataset if repeated else after.grader.dataset
    return dataset, repeated


def _offer(
    before: Version, after: Version, dataset: Dataset, repeated: Entry | None
) -> dict[str, Any]:
    rows = len(rows_to_compare(after.grader, dataset, repeated))
    connections = available_connections()
    estimate = estimate_on(dataset, before.definition, rows, connections)
    return {
        "offer": {"dataset": dataset, "rows": rows},
        "estimate": estimate + estimate_on(dataset, after.definition, rows, connections),
    }


def run_pair(request: Request, pk: int, number: int) -> HttpResponse:
    before = find_version(pk, _other_number(request.POST, number))
    after = find_version(pk, number)
    dataset, repeated = _data_for(before, after)
    if dataset is None:
        raise RefusedError("Run this grader on a dataset first.")
    run = run_both(
        before=before, after=after, dataset=dataset, repeated=repeated, user=request.user
    )
    tasks.start(run)
    return go_back(request)


def restore(request: Request, pk: int, number: int) -> HttpResponse:
    restored = restore_version(version=find_version(pk, number), author=request.user)
    messages.success(request, f"v{restored.number} now has the same definition as v{number}.")
    return redirect(restored.grader)
