"""Suites: saved choices of graders that give one verdict."""

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from graderstudio.interop.suite_files import suite_document
from graderstudio.reports.tallies import with_tallies
from graderstudio.reports.verdicts import run_verdict
from graderstudio.runs.models import Suite
from graderstudio.runs.suites import USUAL_PASS_RATE, save_suite, suite_choices
from graderstudio.web.http import Request, document_download, page_of, text_in, toggle_archive
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.suites.forms import SuiteForm, saved_values

_RUNS_SHOWN = 10


def index(request: Request) -> HttpResponse:
    suites = Suite.objects.filter(
        is_archived="archived" in request.GET, name__icontains=text_in(request.GET, "q")
    )
    page = page_of(request, suites.prefetch_related("members__grader"))
    return render(request, "suites/index.html", {"page": page})


def detail(request: Request, pk: int) -> HttpResponse:
    suite = get_object_or_404(Suite, pk=pk)
    runs = suite.runs.filter(is_archived=False).select_related("dataset")[:_RUNS_SHOWN]
    tallied = with_tallies(runs)
    choices = suite_choices(suite)
    required_rates = [choice.rate_to_reach for choice in choices]
    if suite.aggregator:
        required_rates.append(suite.required_pass_rate)
    context = {
        "suite": suite,
        "choices": choices,
        "gives_verdict": any(rate is not None for rate in required_rates),
        "runs": tallied,
        "verdict": run_verdict(*tallied[0]) if tallied else None,
    }
    return render(request, "suites/detail.html", context)


def edit(request: Request, pk: int | None = None) -> HttpResponse:
    """Edit a suite or, without `pk`, add one."""
    suite = get_object_or_404(Suite, pk=pk) if pk else _new_suite(request)
    datasets, dataset = pick_dataset(request.POST, suite.dataset)
    form = SuiteForm(request.POST or saved_values(suite), dataset=dataset, suite=suite)
    # htmx posts the form only to have it checked and drawn again.
    wants_to_save = request.method == "POST" and not request.htmx
    if wants_to_save and form.is_valid():
        save_suite(suite=form.filled_suite(), choices=form.choices)
        messages.success(request, "Saved.")
        return redirect(suite)
    cancel_url = suite.get_absolute_url() if pk else reverse("suites")
    context = {"form": form, "datasets": datasets, "cancel": cancel_url}
    return render(request, "suites/edit.html", context)


def _new_suite(request: Request) -> Suite:
    return Suite(
        name="New suite",
        owner=request.user,
        aggregator="weighted_mean",
        pass_mark=0.75,  # At a half, a row would pass on one of two yes-or-no graders.
        required_pass_rate=USUAL_PASS_RATE,
    )


def download(request: Request, pk: int, extension: str) -> FileResponse:
    suite = get_object_or_404(Suite, pk=pk)
    return document_download(suite.name, extension, suite_document(suite))


def toggle_archived(request: Request, pk: int) -> HttpResponse:
    return toggle_archive(get_object_or_404(Suite, pk=pk))
