"""The filtered, paged table of rows that the run and compare pages end with."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest

from graderstudio.reports.filters import failing_first, read_filters
from graderstudio.reports.listing import load_listed_rows
from graderstudio.reports.tables import ResultTable
from graderstudio.runs.scores import ScoreColumn
from graderstudio.web.display.links import RowLinks, query_pairs
from graderstudio.web.http import page_of


def row_list(
    request: HttpRequest, table: ResultTable, links: RowLinks, shown: Sequence[ScoreColumn] = ()
) -> dict[str, Any]:
    """Return a page of the rows that the URL's filters keep, as a template's context.

    Filters may name any of the table's columns, though the list has only those `shown`.
    """
    filters = read_filters(table, query_pairs(request))
    pairs = [(each.name, each.value) for each in filters]
    shown_table = replace(table, columns=shown or table.columns)
    page = page_of(request, shown_table.positions[failing_first(shown_table, filters)])
    return {
        "page": page,
        "listed_rows": load_listed_rows(shown_table, [int(position) for position in page]),
        "entries": [column.entry for column in shown_table.columns],
        "question": table.consensus.question if table.consensus else None,
        "chips": [
            (each.description, links.to(*pairs[:index], *pairs[index + 1 :]))
            for index, each in enumerate(filters)
        ],
        "hidden_fields": [*links.kept, *(pair for pair in pairs if pair[0] != "q")],
        "filter_query": urlencode(
            [*(pair for pair in links.kept if pair[0] == "question"), *pairs], safe=":"
        ),
    }
