"""Reading, editing and adding single rows."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from graderstudio.common.errors import RefusedError
from graderstudio.datasets import services
from graderstudio.datasets.models import Dataset, Row
from graderstudio.formats.errors import FileError
from graderstudio.web.datasets.forms import RowForm
from graderstudio.web.http import Request, number_in
from graderstudio.web.lookups import find_dataset


def detail(request: Request, pk: int, number: int) -> HttpResponse:
    dataset = find_dataset(pk)
    row = get_object_or_404(dataset.rows_at(), position=number - 1)
    return render(
        request,
        "datasets/row.html",
        {
            "dataset": dataset,
            "row": row,
            "cells": row.data.items(),
            "comments": dataset.comments.filter(position=row.position).select_related("author"),
        },
    )


def edit(request: Request, pk: int, number: int | None = None) -> HttpResponse:
    dataset = find_dataset(pk)
    row = get_object_or_404(dataset.rows_at(), position=number - 1) if number else None
    cells = row.data if row else dict.fromkeys(dataset.columns, "")
    form = RowForm(request.POST or None, columns=dataset.columns, cells=cells)
    if form.is_valid():
        try:
            saved = _save(dataset, row, form, seen=number_in(request.POST, "seen"))
        except (FileError, RefusedError) as error:
            form.add_error(None, str(error))
        else:
            messages.success(
                request, f"Row {saved} was saved. Earlier runs still show what they graded."
            )
            return redirect("dataset-row", dataset.pk, saved)
    return render(request, "datasets/row_form.html", {"dataset": dataset, "row": row, "form": form})


def _save(dataset: Dataset, row: Row | None, form: RowForm, *, seen: int) -> int:
    if row is None:
        return services.add_row(dataset=dataset, data=form.cells()) + 1
    if seen != row.pk:
        raise RefusedError(
            "Someone changed this row while you were editing. Save again to replace their change."
        )
    services.edit_row(row=row, data=form.cells())
    return row.number
