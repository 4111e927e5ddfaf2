"""Grading generated answers and another column with the same graders."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import listing
from graderstudio.datasets.models import Dataset
from graderstudio.generation import job as generation
from graderstudio.runs.models import Run, Status
from graderstudio.runs.planning import create_run
from graderstudio.web.generation.compare_form import TwoColumnsForm
from graderstudio.web.http import Request
from graderstudio.web.lookups import find_generation
from graderstudio.worker import tasks


def compare(request: Request, pk: int) -> HttpResponse:
    """Show the form, or start a run on each column. A post from htmx only updates the estimate."""
    job = find_generation(pk)
    if job.status != Status.DONE:
        raise RefusedError("The answers aren't all there yet. Compare them once they are.")
    dataset = job.dataset
    column = job.params["column"]
    data = request.POST or _defaults(dataset, column)
    form = TwoColumnsForm(data, dataset=dataset, column=column)
    if request.method == "POST" and not request.htmx and not form.problems:
        _start_runs(request, form)
        return redirect("generation", pk)
    context = {"job": job, "dataset": dataset, "form": form, "estimate": form.estimate}
    return render(request, "generation/compare.html", context)


def _defaults(dataset: Dataset, column: str) -> dict[str, Any]:
    """Return the form's first values.

    The other column is the dataset's own answers, or else other generated ones. The graders are
    those of the dataset's latest run.
    """
    generated = dataset.jobs.filter(kind=generation.KIND, status=Status.DONE)
    answers = [dataset.roles.get("output"), *(job.params["column"] for job in generated)]
    run = Run.objects.listed().filter(dataset=dataset).first()
    graders = [entry.version.grader for entry in run.entries if entry.version] if run else []
    return {
        "other": next((name for name in answers if name not in (None, column)), ""),
        "graders": [grader.pk for grader in graders if not grader.is_archived],
    }


@transaction.atomic
def _start_runs(request: Request, form: TwoColumnsForm) -> None:
    for column, choices in form.choices_by_column.items():
        run = create_run(
            dataset=form.dataset,
            choices=choices,
            roles=form.dataset.roles | {"output": column},
            name=f"{column}: {listing(choice.name for choice in choices)}",
            spending_cap=form.cap_per_run,
            created_by=request.user,
        )
        tasks.start(run)
