"""Reading, editing and adding single rows."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.datasets import services
from graderstudio.datasets.models import Dataset, Row
from graderstudio.datasets.revisions import row_history
from graderstudio.formats.errors import FileError
from graderstudio.web.datasets.forms import RowForm
from graderstudio.web.http import Request, number_in
from graderstudio.web.lookups import find_dataset


def detail(request: Request, pk: int, number: int) -> HttpResponse:
    dataset = find_dataset(pk)
    row = get_object_or_404(dataset.rows_at(), position=number - 1)
    context = {
        "dataset": dataset,
        "row": row,
        "key": dataset.row_key(row.position, row.data),
        "cells": row.data.items(),
        "history": row_history(row),
        "comments": dataset.comments.filter(position=row.position).select_related("author"),
    }
    return render(request, "datasets/row.html", context)


def edit(request: Request, pk: int, number: int | None = None) -> HttpResponse:
    dataset = find_dataset(pk)
    row = get_object_or_404(dataset.rows_at(), position=number - 1) if number else None
    cells = row.data if row else dict.fromkeys(dataset.columns, "")
    form = RowForm(request.POST or None, columns=dataset.columns, cells=cells)
    if form.is_valid():
        try:
            saved = _save(request, dataset, row, form)
        except (FileError, RefusedError) as error:
            form.add_error(None, str(error))
        else:
            messages.success(
                request, f"Row {saved} was saved. Earlier runs still show what they graded."
            )
            return redirect("dataset-row", dataset.pk, saved)
    return render(request, "datasets/row_form.html", {"dataset": dataset, "row": row, "form": form})


def _save(request: Request, dataset: Dataset, row: Row | None, form: RowForm) -> int:
    """Add the row or replace it, and return its number."""
    if row is None:
        return services.add_row(dataset=dataset, data=form.cells(), author=request.user) + 1
    if number_in(request.POST, "seen") != row.pk:
        raise RefusedError(
            "Someone changed this row while you were editing. Save again to replace their change."
        )
    services.edit_row(row=row, data=form.cells(), author=request.user)
    return row.number
