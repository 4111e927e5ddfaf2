"""Labels in and out: from a dataset's columns, and to and from a file of every label."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.importing import import_labels
from graderstudio.datasets.models import Dataset, Origin
from graderstudio.datasets.uploads import stage_upload
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.reading import open_table
from graderstudio.interop.label_exports import label_file
from graderstudio.interop.label_imports import import_label_file
from graderstudio.web.http import Request, table_download
from graderstudio.web.lookups import find_dataset
from graderstudio.web.review.forms import LabelFileForm, LabelImportForm
from graderstudio.web.selections import searched_rows


def export(request: Request, pk: int, extension: str) -> FileResponse:
    dataset = find_dataset(pk)
    selection = searched_rows(request, dataset)
    # Only those who can import labels need the raters' e-mail addresses.
    columns, lines = label_file(dataset, selection.positions, with_addresses=request.user.can_edit)
    return table_download(selection.file_name(f"{dataset.name} labels"), extension, columns, lines)


def import_page(request: Request, pk: int) -> HttpResponse:
    """Show both ways to import labels, and carry out the one whose form was sent."""
    dataset = find_dataset(pk)
    columns_form = LabelImportForm(dataset=dataset)
    file_form = LabelFileForm()
    done = None
    if "from_file" in request.POST:
        file_form = LabelFileForm(request.POST, request.FILES)
        done = _import_file(request, dataset, file_form) if file_form.is_valid() else None
    elif request.method == "POST":
        columns_form = LabelImportForm(request.POST, dataset=dataset)
        done = _import_columns(request, dataset, columns_form) if columns_form.is_valid() else None
    context = {"form": columns_form, "file_form": file_form, "dataset": dataset}
    return done or render(request, "review/import.html", context)


def _import_columns(
    request: Request, dataset: Dataset, form: LabelImportForm
) -> HttpResponse | None:
    data = form.cleaned_data
    origin = Origin.PICKED if data["were_picked"] else Origin.IMPORTED
    answer_column = data["answers"] or dataset.answer_column
    try:
        question = import_labels(
            dataset=dataset,
            name=data["name"],
            columns=data["columns"],
            origin=origin.value,
            answer_column=answer_column,
        )
    except (FileError, RefusedError) as error:
        form.add_error("columns", str(error))
        return None
    if data["is_model_labelled"]:
        dataset.questions.filter(pk=question.pk).update(is_model_labelled=True)
    messages.success(request, "The labels were imported.")
    if answer_column == dataset.answer_column:
        return redirect(question)
    return redirect(f"{question.get_absolute_url()}?{urlencode({'answers': answer_column})}")


def _import_file(request: Request, dataset: Dataset, form: LabelFileForm) -> HttpResponse | None:
    staged = stage_upload(form.cleaned_data["file"])
    try:
        table = open_table(staged.path, name=staged.name)
        outcome = import_label_file(dataset=dataset, rows=table.rows())
    except (FileError, RefusedError) as error:
        form.add_error("file", f"{error} Nothing was imported.")
        return None
    finally:
        staged.discard()
    level = messages.WARNING if outcome.unmatched else messages.SUCCESS
    messages.add_message(request, level, outcome.sentence)
    return redirect(outcome.questions[0])
