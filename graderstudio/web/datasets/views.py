"""Browsing, describing and exporting datasets."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count, quote
from graderstudio.datasets import services
from graderstudio.datasets.models import Dataset, Label
from graderstudio.datasets.selectors import search_rows
from graderstudio.formats.errors import FileError
from graderstudio.interop.dataset_exports import labelled_rows
from graderstudio.runs.models import Run
from graderstudio.web.datasets.forms import ROLE_FIELDS, DatasetForm, DatasetSettingsForm
from graderstudio.web.http import (
    Request,
    page_of,
    table_download,
    text_in,
    toggle_archive,
)
from graderstudio.web.lookups import find_dataset
from graderstudio.web.selections import searched_rows

COLUMNS_SHOWN = 20


def index(request: Request) -> HttpResponse:
    datasets = Dataset.objects.ready().filter(
        is_archived="archived" in request.GET, name__icontains=text_in(request.GET, "q")
    )
    page = page_of(request, datasets.select_related("created_by").prefetch_related("questions"))
    return render(request, "datasets/index.html", {"page": page})


def detail(request: Request, pk: int) -> HttpResponse:
    dataset = find_dataset(pk)
    query = text_in(request.GET, "q")
    page = page_of(request, search_rows(dataset, query))
    roles = {column: ROLE_FIELDS[role][0] for role, column in dataset.roles.items()}
    kept = {*roles, *dataset.columns[:COLUMNS_SHOWN]}
    columns = [column for column in dataset.columns if column in kept]
    context = {
        "dataset": dataset,
        "page": page,
        "headings": [(column, roles.get(column)) for column in columns],
        "rows": [(row.number, [row.data.get(column) for column in columns]) for row in page],
        "search_query": urlencode({"q": query}) if query else "",
        "labels_of": dataset if Label.objects.filter(question__dataset=dataset).exists() else None,
        "columns_left_out": len(dataset.columns) - len(columns),
    }
    return render(request, "datasets/detail.html", context)


def settings(request: Request, pk: int) -> HttpResponse:
    dataset = find_dataset(pk)
    question = dataset.questions.filter(name=dataset.roles.get("label"))
    initial = {
        "name": dataset.name,
        "description": dataset.description,
        "is_model_labelled": question.filter(is_model_labelled=True).exists(),
        "held_out_share": dataset.held_out_share,
        **dataset.roles,
    }
    labelled_column = _labelled_column(dataset)
    form = DatasetSettingsForm(
        request.POST or None,
        columns=dataset.columns,
        labelled_column=labelled_column,
        initial=initial,
    )
    if form.is_valid() and _describe(dataset, form):
        messages.success(request, "Saved. Earlier runs keep the columns that they were made with.")
        if labelled_column not in ("", dataset.answer_column):
            _report_labels_left(request, dataset, labelled_column)
        return redirect(dataset)
    return render(request, "datasets/settings.html", {"dataset": dataset, "form": form})


def _report_labels_left(request: Request, dataset: Dataset, column: str) -> None:
    """Say how many labels stayed. Even a move leaves those of raters who labelled both columns."""
    if left := Label.objects.filter(question__dataset=dataset, answer_column=column).count():
        messages.info(request, f"{count(left, 'label')} stayed with {quote(column)}.")


def _labelled_column(dataset: Dataset) -> str:
    """Return the dataset's answer column if it has labels, and otherwise a blank."""
    labels = Label.objects.filter(question__dataset=dataset, answer_column=dataset.answer_column)
    return dataset.answer_column if labels.exists() else ""


def _describe(dataset: Dataset, form: DatasetForm) -> bool:
    """Save the form, and return whether that worked. If not, the form has the error."""
    data = form.cleaned_data
    try:
        services.describe_dataset(
            dataset=dataset,
            name=data["name"],
            description=data["description"],
            roles=form.roles(),
            is_model_labelled=data["is_model_labelled"],
            held_out_share=data["held_out_share"],
            moves_labels=data["moves_labels"] == "on",
        )
    except (FileError, RefusedError) as error:
        form.add_error("label", str(error))
        return False
    return True


def export(request: Request, pk: int, extension: str) -> FileResponse:
    dataset = find_dataset(pk)
    selection = searched_rows(request, dataset)
    columns, rows = labelled_rows(dataset, selection.positions)
    return table_download(selection.file_name(dataset.name), extension, columns, rows)


def toggle_archived(request: Request, pk: int) -> HttpResponse:
    return toggle_archive(find_dataset(pk))


def purge(request: Request, pk: int) -> HttpResponse:
    dataset = find_dataset(pk)
    if text_in(request.POST, "confirm") != dataset.name.strip():
        raise RefusedError("Nothing was deleted. Type the dataset's name exactly to confirm.")
    if Run.objects.active().filter(dataset=dataset).exists():
        raise RefusedError("A run of this dataset is still going. Cancel it first.")
    dataset.delete()
    messages.success(request, f"{dataset} was deleted, with its labels and runs.")
    return redirect("datasets")
