"""The trust report of one grader version, and what can be done from it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from graderstudio.connections.selectors import available_connections
from graderstudio.db.refusal import RefusedError
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Grader, Version
from graderstudio.graders.services import save_version
from graderstudio.runs import tasks
from graderstudio.runs.models import Entry
from graderstudio.runs.preflight import why_blocked
from graderstudio.runs.stress import estimate_checks
from graderstudio.runs.trust import entries_of, trust_to_report
from graderstudio.web.http import Request, decimal_in, go_back, number_in
from graderstudio.web.trust_report import report_context


def find_version(pk: int, number: int) -> Version:
    return get_object_or_404(
        Version.objects.select_related("grader", "author"), grader=pk, number=number
    )


def latest(request: Request, pk: int) -> HttpResponse:
    return report(request, pk, get_object_or_404(Grader, pk=pk).latest_number)


def report(request: Request, pk: int, number: int) -> HttpResponse:
    version = find_version(pk, number)
    asked = number_in(request.GET, "entry")
    entries = entries_of(version, asked)
    context = {"grader": version.grader, "version": version, "entries": entries}
    if not entries:
        return render(request, "trust/page.html", context)
    trust = trust_to_report(entries, asked, number_in(request.GET, "question"))
    # Read first: a job that finishes while the report is put together must still be polled.
    job = version.jobs.filter(kind="stress").first()
    evidence = report_context(version, trust, with_links=True)
    actions = {
        "job": job,
        "checkable": next((each for each in entries if each.can_be_checked), None),
        "estimate": estimate_checks(trust.column),
        "questions": trust.column.entry.run.dataset.questions.all(),
    }
    return render(request, "trust/page.html", context | evidence | actions)


def start_checks(request: Request, pk: int) -> HttpResponse:
    entry = get_object_or_404(Entry.objects.exclude(version=None), pk=pk)
    if blocked := why_blocked(parse_spec(entry.definition), available_connections()):
        raise RefusedError(blocked)
    job = entry.run.dataset.jobs.create(
        kind="stress", params={"entry": entry.pk}, version=entry.version, created_by=request.user
    )
    tasks.start_job(job)
    return go_back(request, anchor="stress")


def use_mark(request: Request, pk: int, number: int) -> HttpResponse:
    version, mark = find_version(pk, number), decimal_in(request.POST, "mark")
    saved = save_version(
        grader=version.grader,
        definition=version.definition | {"pass_threshold": mark},
        author=request.user,
        note=f"Moved the pass mark to {mark:g}",
        based_on=version.number,
    )
    messages.success(request, f"The pass mark is {mark:g} in v{saved.number}.")
    return redirect("version", pk, saved.number)
