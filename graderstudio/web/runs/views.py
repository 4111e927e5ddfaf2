"""The list of runs, one run's page, and what can be done to a run."""

from typing import Any

from django.contrib import messages
from django.db.models import Count, Min
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render

from graderstudio.common.wording import count
from graderstudio.engine.errors import ErrorKind
from graderstudio.generation.job import generation_behind
from graderstudio.generation.totals import totals_of
from graderstudio.interop import result_exports
from graderstudio.reports.tables import table_of_run
from graderstudio.reports.tallies import progress, with_tallies
from graderstudio.reports.verdicts import run_verdict
from graderstudio.runs import lifecycle
from graderstudio.runs.costs import run_spending
from graderstudio.runs.models import Result, Run
from graderstudio.web.caps import change_cap
from graderstudio.web.display.links import RowLinks
from graderstudio.web.display.row_lists import row_list
from graderstudio.web.http import (
    Request,
    number_in,
    page_of,
    table_download,
    text_in,
    toggle_archive,
)
from graderstudio.web.lookups import find_run
from graderstudio.web.runs.cards import cards_of
from graderstudio.web.selections import filtered_rows
from graderstudio.worker import tasks


def index(request: Request) -> HttpResponse:
    runs = Run.objects.filter(
        is_trial=False,
        is_archived="archived" in request.GET,
        name__icontains=text_in(request.GET, "q"),
    )
    if dataset := number_in(request.GET, "dataset"):
        runs = runs.filter(dataset=dataset)
    page = page_of(request, runs.select_related("dataset"), size=15)
    return render(request, "runs/index.html", {"page": page, "runs": with_tallies(page)})


def detail(request: Request, pk: int) -> HttpResponse:
    run = find_run(pk)
    asked_question = number_in(request.GET, "question")
    table = table_of_run(run, asked_question)
    links = RowLinks.here(request)
    cards = cards_of(table, links, asked_question)
    errors = sum(card.tally.errors for card in cards if not card.tally.entry.is_overall)
    context = {
        "run": run,
        "cards": sorted(cards, key=lambda card: not card.tally.entry.is_overall),
        "outcome": None if run.is_active else run_verdict(run, [card.tally for card in cards]),
        "progress": progress([card.tally for card in cards]),
        "errors": errors,
        "causes": _causes(run) if errors else [],
        "usage": run_spending(run),
        **_generation(run),
        "questions": run.dataset.questions.all(),
        "scope": f"question={asked_question}&" if asked_question else "",
        "checked_grader": run.entries[0].grader if len(run.entries) == 1 else None,
        "questions_differ": len({card.question for card in cards}) > 1,
        **row_list(request, table, links),
    }
    return render(request, "runs/detail.html", context)


def _generation(run: Run) -> dict[str, Any]:
    job = generation_behind(run)
    return {"generation": job, "generated": totals_of([job])[job.pk]} if job else {}


def _causes(run: Run) -> Any:
    """Return one example of each kind of error, the commonest first."""
    errors = (
        Result.objects.filter(entry__in=run.entries, score=None)
        .exclude(error_kind=ErrorKind.PART)
        .values("error_kind")
    )
    return errors.annotate(results=Count("*"), example=Min("reason")).order_by("-results")[:3]


def cancel(request: Request, pk: int) -> HttpResponse:
    run = find_run(pk)
    lifecycle.cancel(run)
    return redirect(run)


def resume(request: Request, pk: int) -> HttpResponse:
    run = find_run(pk)
    change_cap(run, request.POST)
    lifecycle.reopen(run)
    tasks.start(run)
    return redirect(run)


def retry_errors(request: Request, pk: int) -> HttpResponse:
    run = find_run(pk)
    retried = lifecycle.reopen_errors(run)
    tasks.start(run)
    messages.success(request, f"Trying {count(retried, 'result')} again.")
    return redirect(run)


def toggle_archived(request: Request, pk: int) -> HttpResponse:
    return toggle_archive(find_run(pk))


def export(request: Request, pk: int, extension: str) -> FileResponse:
    run = find_run(pk)
    selection = filtered_rows(request, table_of_run(run, number_in(request.GET, "question")))
    if extension == "jsonl":
        columns, rows = result_exports.labelled_lines(run, selection.positions)
    else:
        columns, rows = result_exports.spreadsheet(run, selection.positions)
    return table_download(selection.file_name(run.name), extension, columns, rows)
