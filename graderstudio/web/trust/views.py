"""The trust report of one grader version, and what can be done from it."""

from urllib.parse import urlsplit

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.graders.models import Grader
from graderstudio.graders.services import save_version
from graderstudio.reports.evidence import OtherEvidence, entries_of, trust_to_report
from graderstudio.reports.questions import remember_question, remembered_question
from graderstudio.reports.stress import estimate_checks
from graderstudio.web.caps import CapForm
from graderstudio.web.http import Request, decimal_in, number_in, previous_page
from graderstudio.web.lookups import find_question, find_version
from graderstudio.web.trust.report import report_context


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
    dataset = trust.column.entry.run.dataset
    actions = {
        "job": job,
        "cap_form": CapForm(),
        "checkable": next((each for each in entries if each.can_be_checked), None),
        "estimate": estimate_checks(trust.column),
        "questions": dataset.questions.all(),
        "checked_grader": version.grader,
        "remembered": remembered_question(version.grader, dataset),
        "elsewhere": OtherEvidence().beside(trust, entries),
    }
    return render(request, "trust/page.html", context | evidence | actions)


def choose_question(request: Request, pk: int) -> HttpResponse:
    """Have a question check the grader from now on, and show the page that asked again."""
    grader = get_object_or_404(Grader, pk=pk)
    asked = number_in(request.POST, "question")
    if not asked:
        raise RefusedError("Choose the question that checks this grader.")
    question = find_question(asked)
    remember_question(grader=grader, question=question)
    if request.htmx:  # The workbench stays as it is.
        return HttpResponse(status=204)
    page = urlsplit(previous_page(request))
    query = QueryDict(page.query, mutable=True)
    query.pop("page", None)
    query["question"] = str(question.pk)
    return redirect(page._replace(query=query.urlencode(safe=":")).geturl())


def use_mark(request: Request, pk: int, number: int) -> HttpResponse:
    """Save a new version that has the pass mark from the slider."""
    version = find_version(pk, number)
    mark = decimal_in(request.POST, "mark")
    saved = save_version(
        grader=version.grader,
        definition=version.definition | {"pass_threshold": mark},
        author=request.user,
        note=f"Moved the pass mark to {mark:g}",
        based_on=version.number,
    )
    messages.success(request, f"The pass mark is {mark:g} in v{saved.number}.")
    return redirect("version", pk, saved.number)
