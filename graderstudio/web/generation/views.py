"""Having a model answer a dataset's rows."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from graderstudio.common.wording import unused
from graderstudio.datasets.models import Dataset
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.variables import column_variable
from graderstudio.generation import job as generation
from graderstudio.generation.pairs import Pair, pairs_for
from graderstudio.generation.prompts import GenerationSettings
from graderstudio.generation.totals import totals_of
from graderstudio.reports.tallies import Tally, with_tallies
from graderstudio.web.generation.forms import GenerationForm
from graderstudio.web.http import Request, number_in
from graderstudio.web.lookups import find_dataset, find_generation

EXAMPLES = 3
EARLIER_SHOWN = 20


def new(request: Request, pk: int) -> HttpResponse:
    """Show the form, or start the job. A post from htmx only updates the preview."""
    dataset = find_dataset(pk)
    form = GenerationForm(request.POST or _defaults(dataset), dataset=dataset)
    if form.is_valid() and request.method == "POST" and not request.htmx:
        job = generation.start_generation(
            dataset=dataset,
            settings=form.settings,
            spending_cap=form.cleaned_data["cap"],
            created_by=request.user,
        )
        return redirect("generation", job.pk)
    number = min(number_in(request.POST, "row") or 1, dataset.row_count)
    row = RowView(dataset.rows_at().get(position=number - 1).data, dataset.roles)
    context = {
        "dataset": dataset,
        "form": form,
        "number": number,
        "sections": form.preview(row),
        "estimate": form.estimate if form.is_valid() else None,
        "variables": [(column_variable(name).placeholder, name) for name in dataset.columns],
        "earlier": dataset.jobs.filter(kind=generation.KIND)[:EARLIER_SHOWN],
    }
    return render(request, "generation/new.html", context)


def _defaults(dataset: Dataset) -> dict[str, str]:
    input_column = dataset.roles.get("input")
    return {
        "user": column_variable(input_column).placeholder if input_column else "",
        "column": unused("new answer", generation.columns_taken(dataset)),
    }


def detail(request: Request, pk: int) -> HttpResponse:
    job = find_generation(pk)
    settings = GenerationSettings.model_validate(job.params)
    answers = job.answers.order_by("position")
    pairs = pairs_for(job.dataset, settings.column)
    context = {
        "job": job,
        "dataset": job.dataset,
        "settings": settings,
        "totals": totals_of([job])[job.pk],
        "examples": answers.filter(error_kind="")[:EXAMPLES],
        "failures": answers.exclude(error_kind="")[:EXAMPLES],
        "pairs": _with_tallies(pairs),
        "is_grading": any(pair.is_active for pair in pairs),
    }
    return render(request, "generation/detail.html", context)


def _with_tallies(pairs: list[Pair]) -> list[tuple[Pair, Tally, Tally | None]]:
    """Return each pair with the tally of its generated column and, if graded, of the other."""
    runs = {entry.run for pair in pairs for entry in (pair.generated, pair.other) if entry}
    tally_of = {tally.entry: tally for _, tallies in with_tallies(runs) for tally in tallies}
    return [
        (pair, tally_of[pair.generated], tally_of[pair.other] if pair.other else None)
        for pair in pairs
    ]


def retry(request: Request, pk: int) -> HttpResponse:
    generation.retry_failures(find_generation(pk))
    return redirect("generation", pk)
