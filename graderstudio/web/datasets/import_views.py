"""From a file or pasted text to a dataset, by way of a preview."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count
from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.names import unused_name
from graderstudio.datasets.uploads import Upload, stage_upload
from graderstudio.formats.errors import AmbiguousFileError, FileError
from graderstudio.formats.recognising import is_surely_not_rows
from graderstudio.formats.tables.reading import ReadOptions, Table, open_table
from graderstudio.formats.tables.roles import guess_roles
from graderstudio.runs.models import Suite
from graderstudio.web.datasets.forms import DatasetForm, ReadingForm, UploadForm
from graderstudio.web.http import Request, number_in

PREVIEW_ROWS = 6
PREVIEW_COLUMNS = 30


def upload(request: Request) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if not form.is_valid():
        return render(request, "datasets/upload.html", {"form": form})
    staged = stage_upload(form.cleaned_data["file"], form.cleaned_data["text"])
    is_import = is_surely_not_rows(staged.path, staged.name)
    return redirect("import-preview" if is_import else "dataset-preview", staged.id)


@dataclass(frozen=True)
class Preview:
    table: Table
    first_rows: list[dict[str, Any]]
    row_count: int

    @property
    def columns(self) -> list[str]:
        return self.table.columns[:PREVIEW_COLUMNS]

    @property
    def cells(self) -> list[list[Any]]:
        return [[row.get(column) for column in self.columns] for row in self.first_rows]


def preview(request: Request, upload_id: UUID) -> HttpResponse:
    staged = Upload(upload_id)
    reading = ReadingForm(request.GET)
    if not staged.path.exists():
        messages.info(
            request, "That upload has been saved or has expired. If it isn't here, add it again."
        )
        return redirect("datasets")
    context: dict[str, Any] = {"file_name": staged.name or "Pasted rows", "reading": reading}
    try:
        seen = _read_through(staged, reading.options())
    except FileError as error:
        context |= {"problem": str(error), "choices": _choices(request, error)}
        return render(request, "datasets/preview.html", context)
    name = unused_name(Path(staged.name).stem or "Pasted rows")
    initial = {"name": name, **guess_roles(seen.table.columns)}
    form = DatasetForm(request.POST or None, columns=seen.table.columns, initial=initial)
    if form.is_valid():
        dataset = _save(request, staged, reading.options(), form)
        if dataset:
            return redirect(_give_to_suite(request, dataset) or dataset)
    return render(request, "datasets/preview.html", context | {"preview": seen, "form": form})


def _give_to_suite(request: Request, dataset: Dataset) -> Suite | None:
    """Attach the dataset to the suite that the URL names, if it has none, and return the suite."""
    suite = Suite.objects.filter(pk=number_in(request.GET, "suite"), dataset=None).first()
    if suite:
        suite.dataset = dataset
        suite.save(update_fields=["dataset"])
    return suite


def _choices(request: Request, error: FileError) -> list[tuple[str, str]]:
    """Return a link for each way of reading a file that could be read in several."""
    if not isinstance(error, AmbiguousFileError):
        return []
    return [
        (label, f"?{urlencode({**request.GET.dict(), error.option: value})}")
        for value, label in error.choices
    ]


def _read_through(staged: Upload, options: ReadOptions) -> Preview:
    """Read the whole file, so that a fault on its last line shows before anything is saved."""
    table = open_table(staged.path, name=staged.name, options=options)
    rows = table.rows()
    first_rows = list(islice(rows, PREVIEW_ROWS))
    return Preview(table, first_rows, len(first_rows) + sum(1 for _ in rows))


def _save(
    request: Request, staged: Upload, options: ReadOptions, form: DatasetForm
) -> Dataset | None:
    try:
        table = open_table(staged.path, name=staged.name, options=options)
        dataset = import_dataset(
            source=table,
            name=form.cleaned_data["name"],
            roles=form.roles(),
            guess=False,
            created_by=request.user,
        )
    except (FileError, RefusedError) as error:
        form.add_error("label", f"{error} Choose another column, or None.")
        return None
    if form.cleaned_data["is_model_labelled"]:
        dataset.questions.update(is_model_labelled=True)
    staged.discard()
    messages.success(request, f"Saved {count(dataset.row_count, 'row')}.")
    # The preview has shown the table's own notes.
    if new_notes := [note for note in dataset.notes if note not in table.notes]:
        messages.info(request, " ".join(new_notes))
    return dataset
