"""One row of a run: what was graded, and what each grader made of it."""

from typing import Any

import numpy as np
from django.http import Http404, HttpResponse
from django.shortcuts import render

from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.answers import changed_since, labels_about
from graderstudio.engine.kinds.judges.rankings import letter
from graderstudio.engine.templating.previews import preview_section
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.templating.templates import Template
from graderstudio.reports.filters import failing_first, read_filters
from graderstudio.reports.listing import Cell, ListedRow, load_listed_rows
from graderstudio.reports.tables import ResultTable, table_of_run
from graderstudio.web.display.links import query_pairs
from graderstudio.web.display.row_content import row_content
from graderstudio.web.http import PAGE_SIZE, Request, number_in
from graderstudio.web.lookups import find_run


def detail(request: Request, pk: int, number: int) -> HttpResponse:
    run = find_run(pk)
    table = table_of_run(run, number_in(request.GET, "question"))
    if not 0 < number <= run.dataset.row_count or number - 1 not in table.positions:
        raise Http404
    (row,) = load_listed_rows(table, [number - 1], with_details=True)
    context = {
        "run": run,
        "row": row,
        "question": table.consensus.question if table.consensus else None,
        "cells": [(cell, _candidates(row, cell)) for cell in row.cells],
        **_labels(table, row),
        "is_held_out": held_out_rows(run.dataset)[row.position],
        "comments": run.dataset.comments.filter(position=row.position).select_related("author"),
        "content": row_content(row.data, run.shown_roles),
        **_neighbours(request, table, row.position),
    }
    return render(request, "runs/row.html", context)


def _labels(table: ResultTable, row: ListedRow) -> dict[str, Any]:
    """Return the labels of the answer as the run graded it, and whether it has changed since."""
    if table.consensus is None:
        return {}
    question = table.consensus.question
    answers = row.run.answers
    edited = changed_since(question, answers, np.array([row.position]), table.dataset.revision)
    return {
        "labels": labels_about(question, answers, [row.position]),
        "is_edited_since": edited[0],
    }


def _candidates(row: ListedRow, cell: Cell) -> list[dict[str, Any]]:
    """Return a ranking's candidates, each with its place in every order that was asked."""
    if not cell.entry.ranks:
        return []
    view = RowView(row.data, row.run.roles, parse_mapping(cell.entry.mapping))
    orders = cell.result.details.get("orders", []) if cell.result else []
    return [
        {
            "letter": letter(index + 1),
            "text": preview_section("", Template(text), view).text,
            "places": [order[index] for order in orders],
            "won": cell.result and cell.result.outcome == index + 1,
        }
        for index, text in enumerate(cell.entry.definition["candidates"])
    ]


def _neighbours(request: Request, table: ResultTable, position: int) -> dict[str, Any]:
    """Return the rows before and after this one, in the list that the person came from."""
    order = table.positions[failing_first(table, read_filters(table, query_pairs(request)))]
    if position not in order:
        return {}
    place = int(np.flatnonzero(order == position)[0])
    return {
        "place": place + 1,
        "listed": len(order),
        "list_page": place // PAGE_SIZE + 1,
        "previous": int(order[place - 1]) + 1 if place else None,
        "next": int(order[place + 1]) + 1 if place + 1 < len(order) else None,
    }
