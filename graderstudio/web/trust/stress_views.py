"""Starting the stress checks from a trust report."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections
from graderstudio.engine.validation import parse_spec
from graderstudio.reports.stress import estimate_checks
from graderstudio.runs.models import Entry
from graderstudio.runs.preflight import why_blocked
from graderstudio.runs.scores import column_of
from graderstudio.web.caps import cap_for
from graderstudio.web.http import Request, go_back
from graderstudio.worker import tasks


def start_checks(request: Request, pk: int) -> HttpResponse:
    entry = get_object_or_404(Entry.objects.exclude(version=None), pk=pk)
    if blocked := why_blocked(parse_spec(entry.definition), available_connections()):
        raise RefusedError(blocked)
    job = entry.run.dataset.jobs.create(
        kind="stress",
        params={},
        entry=entry,
        version=entry.version,
        spending_cap=cap_for(estimate_checks(column_of(entry)), request.POST),
        created_by=request.user,
    )
    tasks.start_job(job)
    return go_back(request, anchor="stress")
