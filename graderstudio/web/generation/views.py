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


def new(request: Request, pk: int) -> HttpResponse:
    """Each change posts here through htmx, which shows the preview but starts nothing."""
    dataset = find_dataset(pk)
    form = GenerationForm(request.POST or _starter(dataset), dataset=dataset)
    if form.is_valid() and request.method == "POST" and not request.htmx:
        job = generation.start_generation(
            dataset=dataset,
            recipe=form.recipe,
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
        "earlier": dataset.jobs.filter(kind=generation.KIND)[:20],
    }
    return render(request, "generation/new.html", context)


def _starter(dataset: Dataset) -> dict[str, str]:
    question = dataset.roles.get("input")
    return {
        "user": column_variable(question).placeholder if question else "",
        "column": unused("new answer", generation.columns_taken(dataset)),
    }


def detail(request: Request, pk: int) -> HttpResponse:
    job = find_generation(pk)
    recipe = GenerationSettings.model_validate(job.params)
    answers, pairs = job.answers.order_by("position"), pairs_for(job.dataset, recipe.column)
    context = {
        "job": job,
        "dataset": job.dataset,
        "recipe": recipe,
        "totals": totals_of([job])[job.pk],
        "examples": answers.filter(error_kind="")[:EXAMPLES],
        "failures": answers.exclude(error_kind="")[:EXAMPLES],
        "pairs": _with_tallies(pairs),
        "is_grading": any(pair.is_active for pair in pairs),
    }
    return render(request, "generation/detail.html", context)


def _with_tallies(pairs: list[Pair]) -> list[tuple[Pair, Tally, Tally | None]]:
    runs = {entry.run for pair in pairs for entry in (pair.ours, pair.theirs) if entry}
    found = {each.entry: each for _, tallies in with_tallies(runs) for each in tallies}
    return [(pair, found[pair.ours], found[pair.theirs] if pair.theirs else None) for pair in pairs]


def retry(request: Request, pk: int) -> HttpResponse:
    generation.retry_failures(find_generation(pk))
    return redirect("generation", pk)
