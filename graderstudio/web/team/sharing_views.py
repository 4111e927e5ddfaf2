"""A grader's place in the team, and read-only links to it for people outside."""

from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.graders import services
from graderstudio.graders.models import Grader
from graderstudio.reports.evidence import entries_of, trust_in, trust_to_report
from graderstudio.reports.listing import ListedRow, load_listed_rows
from graderstudio.reports.tables import ResultTable
from graderstudio.reports.trust import Trust
from graderstudio.team.models import SharedLink
from graderstudio.web.graders.forms import AboutForm
from graderstudio.web.http import Request, go_back, number_in
from graderstudio.web.lookups import find_version
from graderstudio.web.trust.report import report_context

ROWS_SHARED = 30
LOCAL_HOSTS = {"localhost", "127.0.0.1", "::1"}


def overview(request: Request, pk: int, form: AboutForm | None = None) -> HttpResponse:
    grader = get_object_or_404(Grader, pk=pk)
    links = SharedLink.objects.filter(version__grader=grader).select_related(
        "version__grader", "created_by"
    )
    origin = settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
    context = {
        "grader": grader,
        "form": form or AboutForm(instance=grader),
        "links": links,
        "origin": origin,
        "is_local": urlsplit(origin).hostname in LOCAL_HOSTS,
        "numbers": range(grader.latest_number, 0, -1),
    }
    return render(request, "graders/share.html", context)


def describe(request: Request, pk: int) -> HttpResponse:
    form = AboutForm(request.POST, instance=get_object_or_404(Grader, pk=pk))
    if not form.is_valid():
        return overview(request, pk, form)
    # Only these fields, so that a version which someone saves meanwhile isn't undone.
    form.instance.save(update_fields=[*form.fields, "updated_at"])
    messages.success(request, "Saved.")
    return redirect("grader-share", pk)


def approve(request: Request, pk: int, number: int) -> HttpResponse:
    version = find_version(pk, number)
    services.set_approval(
        version=version, by=request.user, is_approved="withdraw" not in request.POST
    )
    return go_back(request)


def duplicate(request: Request, pk: int) -> HttpResponse:
    copy = services.duplicate_grader(grader=get_object_or_404(Grader, pk=pk), author=request.user)
    messages.success(request, "This is your copy. The original is unchanged.")
    return redirect(copy)


def create_link(request: Request, pk: int) -> HttpResponse:
    number = number_in(request.POST, "number")
    if not number:
        raise RefusedError("Choose the version to share.")
    version = find_version(pk, number)
    link = SharedLink(version=version, created_by=request.user)
    if request.POST.get("what") in ("report", "report and rows"):
        asked = number_in(request.POST, "entry")
        entries = entries_of(version, asked)
        if not entries:
            raise RefusedError(f"v{version.number} has no trust report until it has been run.")
        trust = trust_to_report(entries, asked, number_in(request.POST, "question"))
        link.entry = trust.column.entry
        link.question = trust.consensus.question if trust.consensus else None
        link.shows_rows = request.POST["what"] == "report and rows"
    link.save()
    messages.success(request, "Anyone with the new link can read it, until you revoke it.")
    return redirect("grader-share", pk)


def revoke_link(request: Request, pk: int) -> HttpResponse:
    get_object_or_404(SharedLink, pk=pk).delete()
    messages.success(request, "That link no longer works.")
    return go_back(request)


@never_cache
def shared(request: HttpRequest, secret: str) -> HttpResponse:
    link = get_object_or_404(SharedLink.objects.filter(secret=storable_text(secret)))
    context: dict[str, Any] = {"version": link.version, "is_visitor": True}
    if link.entry:
        trust = trust_in(link.entry, link.question_id or 0)
        context |= report_context(link.version, trust, with_links=False)
        context["shows_rows"] = link.still_shows_rows
        context["rows"] = _mistakes(trust) if link.still_shows_rows else []
    response = render(request, "team/shared.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


def _mistakes(trust: Trust) -> list[ListedRow]:
    """Return the rows that the grader gets wrong or, without labels, those that it fails."""
    rows = trust.match.wrong if trust.match and trust.match.accuracy else trust.column.failed
    positions = trust.column.positions[rows][:ROWS_SHARED].tolist()
    return load_listed_rows(ResultTable([trust.column], trust.consensus), positions)
