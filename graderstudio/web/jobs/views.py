"""Following, cancelling and resuming background jobs."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import HttpResponseClientRefresh

from graderstudio.runs.job_lifecycle import cancel_job, reopen_job
from graderstudio.runs.models import Job
from graderstudio.web.caps import change_cap
from graderstudio.web.http import Request, go_back
from graderstudio.worker import tasks


def progress(request: Request, pk: int) -> HttpResponse:
    """Return an active job's progress to the page that polls for it, or else reload that page."""
    job = get_object_or_404(Job.objects.defer("result"), pk=pk)
    if not job.is_active:
        return HttpResponseClientRefresh()
    return render(request, "parts/job.html", {"job": job})


def cancel(request: Request, pk: int) -> HttpResponse:
    cancel_job(get_object_or_404(Job, pk=pk))
    return go_back(request)


def resume(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    change_cap(job, request.POST)
    reopen_job(job)
    tasks.start_job(job)
    return go_back(request)
