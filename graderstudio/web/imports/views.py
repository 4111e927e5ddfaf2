"""From another tool's file to graders, suites, datasets and runs, by way of a preview."""

from pathlib import Path
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count, listing
from graderstudio.datasets.uploads import Upload, stage_upload
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.bundles import columns_of
from graderstudio.formats.graders.definitions import read_document
from graderstudio.formats.recognising import is_surely_rows
from graderstudio.formats.results.openai_results import is_results_export
from graderstudio.formats.results.result_sets import ResultSet, open_results
from graderstudio.graders.models import Grader
from graderstudio.interop.grader_imports import (
    Imported,
    InvalidGradersError,
    apply_import,
    plan_import,
)
from graderstudio.interop.result_imports import entry_names, import_results
from graderstudio.interop.snippets import export_of
from graderstudio.web.graders.forms import ImportForm
from graderstudio.web.http import Request, document_download


def start(request: Request) -> HttpResponse:
    """Take a file or pasted text, and redirect to the preview that suits what it holds."""
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if not form.is_valid():
        return render(request, "graders/import.html", {"form": form})
    staged = stage_upload(form.cleaned_data["file"], form.cleaned_data["text"])
    try:
        if is_surely_rows(staged.path, staged.name):
            return redirect("dataset-preview", staged.id)
        if not is_results_export(staged.path, staged.name):
            # Only a check, so that a mistake shows here, beside the text that was pasted.
            plan_import(read_document(staged.path))
    except (FileError, RefusedError) as error:
        return _refuse(request, staged, error, form)
    return redirect("import-preview", staged.id)


def preview(request: Request, upload_id: UUID) -> HttpResponse:
    """Show what the upload would add. A POST adds it, or cancels the import."""
    staged = Upload(upload_id)
    if "cancel" in request.POST:
        staged.discard()
        return redirect("grader-import")
    if not staged.path.exists():
        messages.warning(request, "That import has been saved or has expired. Choose it again.")
        return redirect("grader-import")
    try:
        if is_results_export(staged.path, staged.name):
            response = _preview_or_import_results(request, staged)
        else:
            response = _preview_or_import_graders(request, staged)
    except (FileError, RefusedError) as error:
        return _refuse(request, staged, error, ImportForm())
    if request.method == "POST":
        staged.discard()
    return response


def _refuse(request: Request, staged: Upload, error: Exception, form: ImportForm) -> HttpResponse:
    """Discard the upload, and show the import form with what was wrong."""
    staged.discard()
    problems = error.messages if isinstance(error, InvalidGradersError) else [str(error)]
    return render(request, "graders/import.html", {"form": form, "problems": problems})


def _preview_or_import_graders(request: Request, staged: Upload) -> HttpResponse:
    plan = plan_import(read_document(staged.path))
    if request.method != "POST":
        return render(request, "imports/graders.html", {"staged": staged, "plan": plan})
    imported = apply_import(plan=plan, author=request.user)
    messages.success(request, f"Added {_in_words(imported)}.")
    dataset_file = request.FILES.get("dataset")
    if imported.suites and dataset_file:
        # The suite's rows came as a second file, which has a preview of its own.
        preview_url = reverse("dataset-preview", args=[stage_upload(dataset_file).id])
        return redirect(f"{preview_url}?suite={imported.suites[0].pk}")
    return redirect(_destination(imported))


def _in_words(imported: Imported) -> str:
    """Count what was imported, as in "2 graders and 1 suite"."""
    counts = {
        "grader": len(imported.graders),
        "suite": len(imported.suites),
        "dataset": len(imported.datasets),
    }
    return listing(count(number, noun) for noun, number in counts.items() if number)


def _destination(imported: Imported) -> Any:
    """Where to redirect: the main thing that was imported or, if there are several, their list."""
    if imported.suites:
        return imported.suites[0] if len(imported.suites) == 1 else "suites"
    if imported.graders:
        return imported.graders[0] if len(imported.graders) == 1 else "graders"
    return imported.datasets[0]


def _preview_or_import_results(request: Request, staged: Upload) -> HttpResponse:
    name = request.POST.get("name", "").strip() or Path(staged.name).stem or "OpenAI results"
    with open_results(staged.path, staged.name) as sets:
        if request.method != "POST":
            summaries = [_summary(result_set) for result_set in sets]
            context = {"staged": staged, "name": name, "sets": summaries}
            return render(request, "imports/results.html", context)
        runs = import_results(sets=sets, name=name, author=request.user)
    messages.success(request, f"Added {count(len(runs), 'run')}.")
    return redirect(runs[0] if len(runs) == 1 else "runs")


def _summary(result_set: ResultSet) -> dict[str, Any]:
    return {
        "rows": len(result_set.keys),
        "columns": columns_of(result_set.table()),
        "runs": [(run, list(entry_names(run).values())) for run in result_set.runs],
    }


def download_for_openai(request: Request, pk: int) -> FileResponse:
    grader = get_object_or_404(Grader, pk=pk)
    export = export_of(grader)
    if export.definition is None:
        raise RefusedError(" ".join(export.lost))
    return document_download(f"{grader.name} openai", "json", export.definition)
